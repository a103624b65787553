//! A named metabolite is as sure as its laboratory or its user says.

use hdmed_files::Error;
use hdmed_study::Study;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::made::deliveries::{ALL, Size};
use crate::support::Shorthand;
use crate::support::*;

const NAMES: &str = "id,name,formula\nC00022,pyruvate,C3H4O3\nC00186,lactate,C3H6O3\n";

fn priors(study: &Study) -> Vec<f64> {
    study.notes().matches.iter().map(|found| found.prior.unwrap()).collect()
}

fn with_column(header: &str, cells: [&str; 2]) -> Result<Vec<f64>, Error> {
    let folder = Folder::new();
    let table = format!("id\t{header}\nC00022\t{}\nC00186\t{}\n", cells[0], cells[1]);
    let inputs = folder.inputs().annotations(folder.put("sure.tsv", table));
    Ok(priors(&inputs.with("confidence_column", header).first_study()?.0))
}

#[test]
fn a_column_holds_probabilities_or_levels() {
    for (header, cells, expected) in [
        ("p", ["0.86", "1"], [0.86, 1.0]),
        ("p", ["0", "1"], [0.0, 1.0]),
        ("p", ["75%", ""], [0.75, 1.0]),
        ("confidence level", ["0.9", "1"], [0.9, 1.0]),
        ("p", ["3", "1"], [0.5, 1.0]),
        ("MSI", ["Level 2a", "MSI:4"], [0.8, 0.3]),
        ("p", ["2b", "5.0"], [0.8, 0.1]),
    ] {
        assert_eq!(with_column(header, cells).unwrap(), expected, "{cells:?}");
    }
    for cells in
        [["0.5", "2"], ["1", "86"], ["1", "-2"], ["1", "likely"], ["1", "120%"], ["1", "2.5"]]
    {
        assert_refused(with_column("p", cells), "row 3");
    }
    assert_refused(Folder::new().inputs().with("confidence_column", "p").first_study(), "'p'");
}

#[test]
fn a_laboratorys_marks_are_read_and_do_not_hide_the_name() {
    for (header, expected) in [
        ("pyruvate", 1.0),
        ("pyruvate*", 0.8),
        ("pyruvate**", 0.5),
        ("w/o MS2:Pyruvic acid", 0.5),
        ("no MS2: pyruvate", 0.5),
        ("low score: Pyruvic acid; LC-ESI-QTOF; MS2; CE", 0.5),
        ("Pyruvic acid; PlaSMA ID-12", 1.0),
    ] {
        let folder = Folder::new();
        folder.put("metabolites.csv", METABOLITES.replace("C00022", header));
        let (study, _) =
            folder.inputs().network(folder.put("names.csv", NAMES)).first_study().unwrap();
        assert_eq!(priors(&study), [expected, 1.0], "{header}");
        let is_told = study.notes().steps.iter().any(|step| step.contains("tentative"));
        assert_eq!(is_told, expected < 1.0, "{header}");
    }
    // Two names are no library's record.
    let folder = Folder::new();
    folder.put("metabolites.csv", METABOLITES.replace("C00022", "pyruvate; malonaldehydate"));
    assert_eq!(
        priors(&folder.inputs().network(folder.put("names.csv", NAMES)).first_study().unwrap().0),
        [1.0]
    );
}

#[test]
fn mztab_gives_its_reliability_and_its_scan_polarity() {
    let made =
        ALL.iter().find(|made| made.0 == "mzTab-M").unwrap().1(Size { samples: 8, metabolites: 2 });
    let text = String::from_utf8(made)
        .unwrap()
        .replace("chemical_name", "reliability")
        .replace("C00022\tnull", "C00022\t2b");
    let folder = Folder::new();
    let inputs = folder.inputs().network(folder.put("names.csv", NAMES));
    folder.put("metabolites.csv", &text);
    assert_eq!(priors(&inputs.first_study().unwrap().0), [0.8, 1.0]);

    let by_mass = |polarity: &str| {
        let scans =
            format!("2.0.0-M\nMTD\tms_run[1]-scan_polarity[1]\t[MS, MS: {polarity} scan, ]");
        folder.put("metabolites.csv", text.replace("[M-H]-", "null").replace("2.0.0-M", &scans));
        inputs.clone().with("untargeted", true).first_study()
    };
    assert_eq!(by_mass("1000129, negative").unwrap().0.notes().warnings, []);
    assert_refused(by_mass("1000130, positive"), "no feature is within");
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 100, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn any_cell_is_a_probability_or_is_refused(cell in "(level|MSI|é)?[ :-]?[0-9.e-]{0,4}[ab%]?") {
        if let Ok(priors) = with_column("p", ["1", &cell]) {
            prop_assert!(priors[0] == 1.0 && (0.0..=1.0).contains(&priors[1]), "{:?}", priors);
        }
    }
}

#[test]
fn a_doubtful_name_puts_its_own_pathways_in_doubt_too() {
    let folder = Folder::new();
    let inputs = folder
        .inputs()
        .annotations(folder.put("sure.csv", "id,p,group\nC00022,0.4,acids\nC00186,1,acids\n"));
    let (study, _) = inputs
        .with("confidence_column", "p")
        .with("pathway_column", "group")
        .first_study()
        .unwrap();
    assert_eq!(priors(&study), [0.4, 1.0, 0.4, 1.0]);
}
