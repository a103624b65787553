//! Names that the network spells otherwise, or that a program has rewritten.

use hdmed_io::Panel;
use hdmed_networks::read_network;
use hdmed_study::Notes;
use hdmed_table::TableOptions;

use crate::matches_compounds::matched_in;
use crate::support::*;

const COMPOUNDS: &str = "id,name,kegg\npyr,pyruvate,C00022\na,PLP,C00018\nb,NMA,C02918\nc,bpg,C01159\nd,dodecanoylcarnitine,\ne,\"N,N'-diacetylchitobiose\",\n\
    f,fa161,C08362\ng,nt,C00130\nh,polyol,C01697\nk,kyn,C00328\nala,aa1,C00041\nval,aa2,C00183\nx,\"1,7-dimethylxanthine\",\n";

fn network() -> String {
    format!(
        "pathway,member\n{}",
        String::from_iter(
            COMPOUNDS
                .lines()
                .skip(1)
                .map(|line| format!("P,{}\n", line.split(',').next().unwrap()))
        )
    )
}

#[test]
fn an_everyday_or_a_cleaned_name_finds_its_compound_and_a_near_one_does_not() {
    for (name, wanted) in [
        ("Pyridoxal 5'-phosphate", "a"),
        ("pyridoxal.5..phosphate", "a"),
        ("x1_methylnicotinamide", "b"),
        ("X2.3.diphosphoglycerate", "c"),
        ("x1_7_dimethylxanthine", "x"),
        ("x17_dimethylxanthine", ""),
        ("Lauroylcarnitine", "d"),
        ("AC_C12", "d"),
        ("AC_C12:1", ""),
        ("n_n_diacetylchitobiose", "e"),
        ("palmitoleic_acid_16_1n7", "f"),
        ("inosine_5_monophosphate_imp", "g"),
        ("inosine_5_monophosphate_standard", ""),
        ("Imp", ""),
        ("mannitol/dulcitol", "h"),
        ("kynurenine/kynurenate", ""),
        ("D-kynurenine", ""),
    ] {
        let found = matched_in(
            "pyruvate,v",
            Some(&format!("key,name\nv,{name}\n")),
            [&network(), COMPOUNDS],
        )
        .unwrap()
        .0;
        assert_eq!(
            found.iter().find_map(|own| own.strip_prefix("v=")).unwrap_or(""),
            wanted,
            "{name}"
        );
    }
}

#[test]
fn uk_biobank_is_known_by_titles_and_by_the_names_of_its_tools() {
    let fields = [
        (23_460, "Alanine"),
        (23_467, "Valine"),
        (23_472, "Pyruvate"),
        (23_490, "Phospholipids in Very Large VLDL"),
        (23_480, "Glycoprotein Acetyls"),
        (20_281, "Spectrometer-corrected alanine"),
    ];
    let forms: [fn(usize, &str) -> String; 3] = [
        |_, title| format!("{title} | Instance 0"),
        |_, title| format!("{}...Instance.0", title.replace([' ', '-'], ".")),
        |field, title| format!("{}_f{field}_0_0", title.to_lowercase().replace([' ', '-'], "_")),
    ];
    for form in forms {
        let headers = Vec::from_iter(fields.iter().map(|(field, title)| form(*field, title)));
        let (found, notes) =
            matched_in(&format!("{},p23650_i0", headers.join(",")), None, [&network(), COMPOUNDS])
                .unwrap();
        assert!(
            found[0].contains("=ala") && found[1].contains("=val") && found[2].contains("=pyr"),
            "{found:?}"
        );
        assert!(
            notes.steps.iter().any(|step| step.starts_with("2 of them repeat"))
                && notes.steps.iter().any(|step| step.starts_with("7 columns")),
            "{:?}",
            notes.steps
        );
    }
}

#[test]
fn a_stated_adduct_or_charge_decides_between_compounds_of_one_mass() {
    let folder = Folder::new();
    // Alanine with ammonium has the mass of `other` with a proton.
    let files = [
        folder.put("n.csv", "pathway,member\nP,ala\nP,other\n"),
        folder.put("c.csv", "id,name,formula\nala,alanine,C3H7NO2\nother,other,C3H10N2O2\n"),
    ];
    let network = read_network(&files, &TableOptions::default(), &mut Notes::default()).unwrap();
    let rows = "id,mz,Adduct type,Charge,s1,s2\nf1,107.0815,[M+NH4]+,1,1,2\nf2,107.0815,[M+H]+,1,2,1\nf3,107.0815,,2,1,3\nf4,45.5311,,2,4,1\nf5,107.0815,[M+K]+,1,5,1\nf6,107.0815,,1,5,1\n";
    let panel = Panel::new(folder.put("t.csv", rows))
        .by_mass(hdmed_identity::MassMatching::new().mode(hdmed_identity::IonMode::Positive));
    let found = panel.read(&network, &mut Notes::default()).unwrap();
    assert_eq!(
        Vec::from_iter(found.iter().map(|own| format!(
            "{}={}",
            own.id(),
            own.compounds().join("+")
        ))),
        ["f1=ala", "f2=other", "f4=ala", "f5=other", "f6=other"]
    );
}
