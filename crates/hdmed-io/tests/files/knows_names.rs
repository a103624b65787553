//! Names are matched by the rules of chemical naming, and panels by their own.

use hdmed_io::Inputs;
use hdmed_sampler::{Analysis, JointModel};

use crate::matches_compounds::matched_in;
use crate::support::Shorthand;
use crate::support::*;

const COMPOUNDS: &str = "id,name,kegg\n\
    lys,L-lysine,C00047\nurea,urea,\nchol,cholesterol,\nakg,2-oxoglutarate,\nghb,4-hydroxybutanoate,\nahb,(S)-2-hydroxybutanoate,\n\
    r,(R)-3-hydroxypentanoate,\ns,(S)-3-hydroxypentanoate,\nring,2-hydroxyphenylacetate,\nprop,propanoate,\nrha,L-rhamnose,\n\
    C00022,pyruvate,\ntg,TAG pool,C00422\nC19999,rhamnose,\n";

/// What each name matches, on its own beside one that always does.
fn compound(name: &str) -> String {
    let members = COMPOUNDS
        .lines()
        .skip(1)
        .filter_map(|line| line.split(',').next())
        .filter(|&id| id != "C19999");
    let network =
        format!("pathway,member\n{}", String::from_iter(members.map(|id| format!("P,{id}\n"))));
    let found = matched_in(
        "C00022,v",
        Some(&format!("key,name\nv,\"{}\"\n", name.replace('"', ""))),
        [&network, COMPOUNDS],
    );
    found
        .ok()
        .and_then(|own| Some(own.0.iter().find_map(|own| own.strip_prefix("v="))?.to_owned()))
        .unwrap_or_default()
}

#[test]
fn a_unit_a_derivative_or_a_trivial_name_is_no_other_compound() {
    for (name, wanted) in [
        ("Lysine [nmol/mL]", "lys"),
        ("Urea (mg/dl)", "urea"),
        ("Cholesterol_mmol_L", "chol"),
        ("Lysine.umol.L.", "lys"),
        ("Lysine µM", "lys"),
        ("UREA MG/DL", "urea"),
        ("Urea, mmol/mol creatinine", "urea"),
        ("L-Lysine, 4TMS derivative", "lys"),
        ("Urea 2TMS", "urea"),
        ("Cholesterol TMS", "chol"),
        ("Rhamnose (1MEOX) (4TMS) BP", "rha"),
        ("Lysine 3 TBDMS", "lys"),
        ("alpha-Ketoglutaric acid (1MEOX) (2TMS)", "akg"),
        ("gamma-hydroxybutyric acid", "ghb"),
        ("α-OH-butyrate", "ahb"),
        ("2-hydroxybutyrate", "ahb"),
        ("propionic acid", "prop"),
        ("(R)-3-hydroxyvalerate", "r"),
    ] {
        assert_eq!(compound(name), wanted, "{name}");
    }
}

#[test]
fn what_may_be_another_compound_is_not_matched() {
    for name in [
        "3-hydroxyvalerate",
        "(R)-2-hydroxybutyrate",
        "alpha-hydroxyphenylacetate",
        "Lysine methyl ester",
        "Lysine/urea",
        "Cholesterol 2",
        "beta-hydroxybutyrate",
    ] {
        assert_eq!(compound(name), "", "{name}");
    }
}

#[test]
fn an_id_with_no_d_or_l_is_the_one_form_that_is_meant() {
    let network = "pathway,member\nP,lys\nP,rha\n";
    assert_eq!(
        matched_in("C16440,C19999", None, [network, COMPOUNDS]).unwrap().0,
        ["C16440=lys", "C19999=rha"]
    );
}

fn with_headers(folder: &Folder, headers: &[&str]) -> Inputs {
    let header = Vec::from_iter(headers.iter().map(|own| format!("\"{own}\""))).join(",");
    let cells = |row: usize| {
        Vec::from_iter(
            (0..headers.len())
                .map(|place| ((row + 3) * (place + 7) * (row + place) % 31).to_string()),
        )
        .join(",")
    };
    folder.put(
        "samples.csv",
        table("arm,y,age,site", 30, |row| {
            format!("{},{},{row},{}", row % 2, row * row % 11, row % 3)
        }),
    );
    folder.put("metabolites.csv", table(&header, 30, cells));
    folder.inputs().network(folder.put("more.csv", "pathway,member\nfat,C00422\nfat,C00041\n"))
}

#[test]
fn a_lipid_joins_its_class_in_any_dialect() {
    let lipids = [
        ("PI(18:0/20:4)", "PI"),
        ("PE 16:0_22:6", "PE"),
        ("PC aa C36:2", "PC"),
        ("PC ae C36:2", "PC-O"),
        ("lysoPC a C18:2", "LPC"),
        ("SM (OH) C22:1", "SM-OH"),
        ("TAG54:3-FA18:1", "TG"),
        ("C58:6 TAG", "TG"),
        ("C36:4 PE plasmalogen", "PE-P"),
        ("PE(P-18:0/20:4)", "PE-P"),
        ("PC O-38:5", "PC-O"),
        ("PE(38:4p)", "PE-P"),
        ("Cer(d18:1/24:0)", "Cer"),
        ("HexCer 42:2;O2", "HexCer"),
        ("PS.40.6.", "PS"),
        ("DG_36_2", "DG"),
        ("CAR 16:0", "CAR"),
        ("PC 34:1|PC 16:0_18:1", "PC"),
        ("PC1", ""),
        ("PC 15:0_18:1(d7)", ""),
        ("PCB 12:1", ""),
        ("palmitate (16:0)", ""),
        ("PE.1", ""),
    ];
    let folder = Folder::new();
    let (study, network) = with_headers(&folder, &lipids.map(|own| own.0)).first_study().unwrap();
    for (name, class) in lipids {
        let sets = network
            .pathways()
            .filter(|(_, pathway)| pathway.members().any(|member| member == name));
        assert_eq!(String::from_iter(sets.map(|own| own.0)), class, "{name}");
    }
    let generic =
        study.metabolites().iter().filter(|own| own.compounds().contains(&"C00422".to_owned()));
    assert_eq!(
        Vec::from_iter(generic.map(|own| own.name().unwrap())),
        ["TAG54:3-FA18:1", "C58:6 TAG"]
    );
}

#[test]
fn panels_that_are_turned_off_stay_off() {
    let folder = Folder::new();
    let has_class = |inputs: Inputs| {
        let (_, network) =
            inputs.covariates(hdmed_study::UsedIn::Both, ["age"]).first_study().unwrap();
        network.pathways().any(|(id, _)| id == "PC")
    };
    let inputs =
        with_headers(&folder, &["PC 34:1", "PC 36:2", "PC 38:4", "PE 34:1", "PE 36:2", "C00041"]);
    assert!(has_class(inputs.clone()) && !has_class(inputs.without_panels()));
}

#[test]
fn the_nmr_panel_goes_by_its_codes_or_its_fields_and_repeats_nothing() {
    let codes = [
        "L-HDL-P",
        "L_HDL_L",
        "L.HDL.PL",
        "L_HDL_C",
        "L_HDL_CE",
        "L_HDL_FC",
        "L_HDL_TG",
        "L-HDL-TG %",
        "Pyruvate",
        "ApoB",
    ];
    let fields = [23558, 23559, 23560, 23561, 23562, 23563, 23564, 23638, 23472, 23439]
        .map(|field| format!("f.{field}.0.0"));
    let mut fields = Vec::from_iter(fields.iter().map(String::as_str));
    fields.push("p23472_i1");
    for headers in [&codes[..], &fields] {
        let folder = Folder::new();
        let (study, network) = with_headers(&folder, headers).first_study().unwrap();
        let sets = Vec::from_iter(network.pathways().map(|own| own.0));
        assert_eq!(
            sets,
            [
                "Apolipoproteins",
                "Glycolysis related metabolites",
                "HDL particles",
                "L-HDL particles",
                "fat",
                "glycolysis"
            ]
        );
        let analysis = Analysis::new()
            .outcome_model(JointModel::new())
            .configure(|settings| settings.always = vec![headers[3].to_owned()]);
        let problem = analysis.check(&study, &network).unwrap();
        let is_kept = |id: &&str| problem.study().metabolites().iter().any(|own| own.id() == *id);
        assert_eq!(
            Vec::from_iter((0..headers.len()).filter(|&place| !is_kept(&headers[place]))),
            [1, 7, 10][..headers.len() - 8]
        );
    }
}
