//! Untargeted features find their compounds by mass.

use hdmed_files::Error;
use hdmed_identity::Adduct;
use hdmed_io::Inputs;
use hdmed_study::Study;

use crate::support::Keys;
use crate::support::Shorthand;
use crate::support::*;

/// Leucine and isoleucine are isomers; lactate is given as its anion; "acyl" has no definite mass.
const COMPOUNDS: &str = "id,formula,charge\nleu,C6H13NO2,0\nile,C6H13NO2,0\nlac,C3H5O3,-1\ncholine,C5H14NO,1\nacyl,C6H13NO2R,0\n";

#[test]
fn adducts_have_their_tabulated_masses() {
    // Glucose, 180.06339 Da, with the mass differences of the usual adduct tables.
    for (adduct, expected) in [
        ("M+H", 181.07067),
        ("M-H", 179.05611),
        ("M+Na", 203.05261),
        ("M+NH4", 198.09721),
        ("M+Cl", 215.03279),
        ("M+FA-H", 225.06159),
        ("M-H2O+H", 163.06010),
        ("[2M+H]+", 361.13406),
        ("[M+2H]2+", 91.03897),
    ] {
        let mz = adduct.parse::<Adduct>().unwrap().mz("C6H12O6", 0).unwrap();
        assert!((mz - expected).abs() < 2e-5, "{adduct}: {mz}");
    }
    for text in ["", "M", "M++", "H+M", "M+H2O", "M+Qq", "[M+H", "M+é", "0M+H"] {
        assert!(text.parse::<Adduct>().is_err(), "{text}");
    }
}

/// Takes the leading cells of the header and of each feature's row.
fn read(
    header: &str,
    features: &[&str],
    annotations: Option<&str>,
    matching: Keys,
) -> Result<Study, Error> {
    let folder = Folder::new();
    let rows: String =
        features.iter().map(|feature| format!("{feature},1,2,3,4,5,6,7,8\n")).collect();
    let inputs = Inputs::new(folder.path("samples.csv"), "arm", "y")
        .metabolites(
            folder.put("features.csv", format!("{header},s1,s2,s3,s4,s5,s6,s7,s8\n{rows}")),
        )
        .network(folder.put("sets.gmt", "p\t\tleu\tile\tlac\tcholine\tacyl\n"))
        .network(folder.put("compounds.csv", COMPOUNDS));
    Ok(annotations
        .map(|text| folder.put("annotations.csv", text))
        .into_iter()
        .fold(inputs.by_mass(&matching), Inputs::annotations)
        .first_study()?
        .0)
}

fn compounds(study: &Study) -> Vec<String> {
    study.metabolites().iter().map(|metabolite| metabolite.compounds().join("+")).collect()
}

#[test]
fn mz_and_mode_come_from_names_columns_or_annotations() {
    let annotations = "feature,MASS,PLATFORM\na,132.1019,LC/MS Pos Early\nb,89.0244,LC/MS Neg\nc,104.1070,LC/MS Pos\nd,132.1019,LC/MS Neg\n";
    for (header, features, annotations) in [
        (
            "name",
            ["pos_132.1019_1.5", "89.0244_2.5_neg", "2.9_104.1070m/z", "132.1019_3_neg"],
            None,
        ),
        (
            "name,m/z,polarity",
            ["a,132.1019,+", "b,89.0244,-", "c,104.1070,+", "d,132.1019,-"],
            None,
        ),
        (
            "mz,mode",
            ["132.1019,positive", "89.0244,negative", "104.1070,positive", "132.1019,negative"],
            None,
        ),
        ("name", ["a", "b", "c", "d"], Some(annotations)),
    ] {
        let study = read(header, &features, annotations, Keys::new()).unwrap();
        assert_eq!(compounds(&study), ["ile+leu", "lac", "choline"], "{features:?}");
        assert_eq!(study.notes().matches.len(), 4);
    }
}

#[test]
fn the_tolerance_and_the_mode_decide() {
    // Leucine's M+H is 132.10191: these are 9 ppm above, 11 above and 9 below.
    let features = ["132.10310_1", "132.10336_2", "132.10072_3"];
    let study = read("name", &features, None, Keys::new()).unwrap();
    assert_eq!(
        Vec::from_iter(study.notes().matches.iter().map(|found| found.ppm.unwrap().round())),
        [9.0, 9.0, -9.0, -9.0]
    );
    assert!(study.notes().warnings[0].message.contains("no known ion mode"));
    assert_eq!(
        read("name", &features, None, vec![("ppm", 12.0.into())]).unwrap().metabolites().len(),
        3
    );
    assert_refused(
        read("name", &features, None, vec![("ion_mode", "negative".into())]),
        "no feature is within 10 ppm",
    );
}

#[test]
fn what_cannot_be_an_accurate_mass_is_refused() {
    for (feature, message) in [
        ("leucine", "no feature has an m/z"),
        ("1.5_132.1019", "as retention times are"),
        ("132.1_5", "too coarse"),
    ] {
        assert_refused(read("name", &[feature], None, Keys::new()), message);
    }
}

#[test]
fn a_permanent_cation_is_found_with_or_without_its_charge() {
    for (adduct, charge) in [("M+H", 1), ("M+H", 0), ("M+", 1), ("[M]+", 0)] {
        let choline =
            adduct.parse::<hdmed_identity::Adduct>().unwrap().mz("C5H14NO", charge).unwrap();
        assert!((choline - 104.106_99).abs() < 1e-4, "{adduct} at {charge}: {choline}");
    }
}
