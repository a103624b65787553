//! Columns find their compounds by ID or name, and never by accident.

use hdmed_files::Error;
use hdmed_io::Panel;
use hdmed_networks::read_network;
use hdmed_study::{Notes, WarningKind};
use hdmed_table::TableOptions;

use crate::support::*;

const COMPOUNDS: &str = "id,name,hmdb,chebi\nC00022,pyruvate(1-),HMDB0000243,15361\nC00186,L-lactate,HMDB00190,CHEBI:422\n";

/// Each matched header as `header=compounds`.
fn matched(
    headers: &str,
    annotations: Option<&str>,
    network: &str,
) -> Result<(Vec<String>, Notes), Error> {
    matched_in(headers, annotations, [network, COMPOUNDS])
}

pub(crate) fn matched_in(
    headers: &str,
    annotations: Option<&str>,
    [network, compounds]: [&str; 2],
) -> Result<(Vec<String>, Notes), Error> {
    let (folder, options, mut notes) = (Folder::new(), TableOptions::default(), Notes::default());
    let network = read_network(
        &[folder.put("network.csv", network), folder.put("compounds.csv", compounds)],
        &options,
        &mut notes,
    )?;
    let table = folder
        .put("table.csv", format!("id,{headers}\ns1{}\n", ",1".repeat(headers.split(',').count())));
    let annotations = annotations.map(|text| folder.put("annotations.csv", text));
    let measured = annotations
        .into_iter()
        .fold(Panel::new(table), Panel::annotations)
        .read(&network, &mut notes)?;
    Ok((
        measured
            .iter()
            .map(|metabolite| format!("{}={}", metabolite.id(), metabolite.compounds().join("+")))
            .collect(),
        notes,
    ))
}

#[test]
fn a_header_may_be_any_id_or_a_name() {
    for header in [
        "C00022",
        "cpd:c00022",
        "HMDB00243",
        "hmdb0000243",
        "HMDB:0000243",
        "hmdb:HMDB00243",
        "ChEBI 15361",
        "pyruvate (PYR)*",
        "pyruvate (3:0)",
        "2-oxopropanoate (pyruvic acid)",
        "CHEBI:15361",
        "C00022_Pyr",
        "Pyr (C00022)",
        "Pyruvic acid",
        "P::pyruvate*",
    ] {
        assert_eq!(matched(header, None, NETWORK).unwrap().0, [format!("{header}=C00022")]);
    }
    let (found, notes) = matched("lactate,D-lactate,lactose,a,b,c,d", None, NETWORK).unwrap();
    assert_eq!(
        (found, notes.dropped.len(), notes.warnings[0].kind),
        (vec!["lactate=C00186".to_owned()], 6, WarningKind::FewMatches)
    );
}

#[test]
fn annotations_win_over_a_header_that_looks_like_an_id() {
    let annotations =
        "key,KEGG ID,HMDB\nC00022,C00186,\nC00186,,\nv3,,HMDB00243\nv4,\"C00022,C00186\",\n";
    let (found, _) = matched("C00022,C00186,v3,v4", Some(annotations), NETWORK).unwrap();
    assert_eq!(found, ["C00022=C00186", "v3=C00022", "v4=C00022+C00186"]);
    // A table of names alone says nothing against the headers.
    assert_eq!(
        matched("C00022", Some("id,name\nC00022,first\n"), NETWORK).unwrap().0,
        ["C00022=C00022"]
    );
    assert_refused(
        matched("C00022", Some("key,kegg\nother,C00001\n"), NETWORK),
        "no column holds the metabolite table's headers",
    );
}

#[test]
fn vendor_numbers_are_not_taken_for_kegg_ids() {
    assert_refused(matched("C00022,C48762,C1105", None, NETWORK), "probably a vendor's numbers");
    let names = "key,name\nC00022,lactate\nC48762,x\nC1105,y\n";
    assert_eq!(matched("C00022,C48762,C1105", Some(names), NETWORK).unwrap().0, ["C00022=C00186"]);
}

#[test]
fn two_columns_for_one_compound_are_both_kept() {
    let (found, notes) = matched("C00022,pyruvate,C00022", None, NETWORK).unwrap();
    assert_eq!(found, ["C00022=C00022", "pyruvate=C00022", "C00022 #2=C00022"]);
    assert!(notes.steps.iter().any(|step| step.contains("Several metabolites match 'C00022'")));
}

#[test]
fn a_compound_table_links_databases() {
    assert_eq!(
        matched("C00186", None, "pathway,member\nset,HMDB00190\n").unwrap().0,
        ["C00186=HMDB0000190"]
    );
}

#[test]
fn mirror_images_do_not_match() {
    let network = "pathway,member\nset,D-ribose\nset,glucose\nset,alanine\n";
    assert_eq!(
        matched("ribose,L-ribose,L-glucose,L-alanine", None, network).unwrap().0,
        ["ribose=D-ribose", "L-alanine=alanine"]
    );
}
