//! What only looks like a match is not made, or is made with a warning and its rivals.

use hdmed_study::{Notes, WarningKind};

use crate::matches_compounds::matched_in;
use crate::support::*;

const COMPOUNDS: &str = "id,name,synonyms,kegg,hmdb\n\
    a1,L-Alanine,,C00041,HMDB00161\na2,D-Alanine,D-Ala,C00133,\ns2,D-Serine,,,\nt2,Trichloroacetate,TCA,,\ncit,citrate,,C00158,HMDB00094\n\
    u,Urea,,,\np,Pi,,,\natp,ATP,,,\nc,carnitine,,,\nb,bilirubin,,,\nsm,sphingomyelin,,,\nl,linolenate,,,\n\
    x1,cortol,shared name;cortolone,,\nx2,cortolone,shared name,,\nr1,D-ribitol,,,\nr2,L-ribitol,,,\nout,outsider,,,\n\
    g1,glutathione,GSH,,\ng2,glutathione disulfide,GSSG;oxidized glutathione,,\nic,isocitrate,,,\n";

fn matched(headers: &str, annotations: Option<&str>) -> (Vec<String>, Notes) {
    let ids = COMPOUNDS
        .lines()
        .skip(1)
        .filter_map(|line| line.split(',').next())
        .filter(|&id| id != "out");
    let network =
        format!("pathway,member\n{}", String::from_iter(ids.map(|id| format!("P,{id}\n"))));
    matched_in(headers, annotations, [&network, COMPOUNDS]).unwrap()
}

fn doubts(notes: &Notes) -> String {
    let doubts = notes.warnings.iter().filter(|warning| warning.kind == WarningKind::DoubtfulMatch);
    doubts.map(|warning| warning.message.to_string()).collect()
}

#[test]
fn an_abbreviation_matches_only_as_a_compounds_very_name() {
    let (found, notes) = matched("Ala,TCA,Cit,PI,urea,ATP,cit", None);
    assert_eq!(found, ["urea=u", "ATP=atp", "cit=cit"]);
    assert!(
        doubts(&notes).contains("'TCA' may be Trichloroacetate [t2]; 'Cit' may be citrate [cit]")
    );
    assert!(notes.dropped[1].reason.contains("too short"));
    assert_eq!(matched("Ala,Gly,Ser,Val,Leu", None).0, ["Ala=a1"]);
}

#[test]
fn a_name_never_takes_another_form_or_its_whole_class() {
    let others = "serine,ribitol,carnitine (C5),carnitine (d3),bilirubin (E),bilirubin (2),sphingomyelin (34:1),linolenate (18:3n3 or 6)";
    assert_eq!(matched(&format!("alanine,{others}"), None).0, ["alanine=a1"]);
}

#[test]
fn a_bracket_that_makes_another_compound_is_part_of_the_name() {
    let right = [
        "glutathione (GSH)=g1",
        "glutathione (GSSG)=g2",
        "glutathione (oxidized)=g2",
        "citrate (iso)=ic",
        "citrate (TCA)=cit",
        "L.Alanine=a1",
    ];
    let headers = right.map(|pair| pair.split_once('=').unwrap().0).join(",");
    let others = "carnitine (O-acetyl),cortol (3-glucuronide),bilirubin (conjugated)";
    assert_eq!(matched(&format!("{headers},{others}"), None).0, right);
}

#[test]
fn a_shared_synonym_warns_and_yields_to_a_name() {
    let (found, notes) = matched("shared name,cortolone", None);
    assert_eq!(found, ["shared name=x1+x2", "cortolone=x2"]);
    assert_eq!(notes.matches[2].rivals, ["cortol [x1]"]);
    assert!(
        doubts(&notes).contains("'shared name' is cortol [x1] and")
            && !doubts(&notes).contains("'cortolone'")
    );
}

#[test]
fn an_id_that_disagrees_is_told_of() {
    for (row, compound, rival) in [
        ("citrate,C00041,", "a1", Some("citrate [cit]")),
        ("outsider,C00041,", "a1", Some("outsider [out]")),
        (",C00041,HMDB00094", "a1", Some("citrate [cit]")),
        ("citrate,C09999,", "cit", Some("C09999")),
        ("alanine,C00041,HMDB00161", "a1", None),
        ("a name of our own,C00041,", "a1", None),
    ] {
        let (found, notes) = matched("v", Some(&format!("key,name,kegg,hmdb\nv,{row}\n")));
        assert_eq!(
            (found, notes.matches[0].rivals.first().map(String::as_str)),
            (vec![format!("v={compound}")], rival),
            "{row}"
        );
        // An ID that the network does not know is listed, but contradicts nothing.
        let is_known = rival.is_some_and(|rival| rival.contains('['));
        assert_eq!(doubts(&notes).contains("disagrees"), is_known, "{row}");
    }
}

#[test]
fn a_bare_number_is_an_id_only_if_nothing_speaks_against_it() {
    let bare = ["pathway,member\nA,3\nA,90001\nB,90007\n", "id,name\nx,y\n"];
    let found = |headers, annotations, network| {
        matched_in(headers, annotations, network)
            .map(|(found, notes)| (found.join(" "), !doubts(&notes).is_empty()))
    };
    assert_eq!(
        found("90001,90007", None, bare).unwrap(),
        ("90001=90001 90007=90007".into(), false)
    );
    assert_eq!(found("CHEBI:90007", None, bare).unwrap().0, "CHEBI:90007=90007");
    assert_eq!(
        found("90001,3", Some("COMP_ID,chebi\n90001,90007\n3,\n"), bare).unwrap().0,
        "90001=90007"
    );
    assert_refused(
        found("90001", Some("key,name\n90001,glucose\n"), bare),
        "no metabolite matches",
    );
    assert_refused(found("1,2,3,4,5,6", None, bare), "no metabolite matches");
    assert_eq!(found("90001,17,5000", None, bare).unwrap(), ("90001=90001".into(), true));

    let prefixed = ["pathway,member\nA,CHEBI:90001\n", bare[1]];
    assert_eq!(found("90001,17", None, prefixed).unwrap(), ("90001=CHEBI:90001".into(), true));
    assert_refused(found("90001,17,300,4000,50000,600", None, prefixed), "no metabolite matches");
}

#[test]
fn repeated_headers_keep_their_own_annotations() {
    let (found, _) = matched("unknown,unknown", Some("key,kegg\nunknown,C00041\nunknown,C00158\n"));
    assert_eq!(found, ["unknown=a1", "unknown #2=cit"]);
}
