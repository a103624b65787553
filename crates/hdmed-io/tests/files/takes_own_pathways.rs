//! A table's own columns give its compounds, and its pathways.

use hdmed_graph::Network;
use hdmed_io::Inputs;
use hdmed_study::{Study, WarningKind};

use crate::support::Shorthand;
use crate::support::*;

const TABLE: &str = "name,KEGG,Sub.pathway,s1,s2,s3,s4,s5,s6,s7,s8\n\
    first,C00022,\"Sugars; small\",1,5,2,6,3,8,1,9\nsecond,C00022,Fats; Acids,2,4,2,7,3,1,1,9\n\
    third,,Fats,3,5,2,6,4,8,2,7\nfourth,,NA,1,3,2,9,3,8,4,9\nfifth,,Acids,7,3,2,9,3,8,4,1\n";

/// Each pathway with the metabolites in it.
fn sets((study, network): &(Study, Network)) -> Vec<String> {
    let set = |(id, pathway): (&str, &hdmed_graph::Pathway)| {
        let inside = study.metabolites().iter().filter(|one| {
            pathway.members().any(|member| one.compounds().iter().any(|own| own == member))
        });
        format!("{id}: {}", Vec::from_iter(inside.map(|one| one.id())).join(" "))
    };
    network.pathways().map(set).collect()
}

#[test]
fn an_own_column_of_ids_is_used_and_one_of_pathways_is_pointed_out() {
    let folder = Folder::new();
    folder.put("metabolites.csv", TABLE);
    let read = folder.inputs().first_study().unwrap();
    assert_eq!(sets(&read), ["glycolysis: first second"]);
    let notes = read.0.notes();
    assert_eq!(
        Vec::from_iter(notes.dropped.iter().map(|item| &item.id)),
        ["s5", "third", "fourth", "fifth"]
    );
    assert!(
        notes.warnings[0].kind == WarningKind::FewMatches
            && notes.warnings[0].message.contains("`pathway_column = Sub.pathway`")
    );

    folder.put(
        "metabolites.csv",
        METABOLITES.replace("id,C00022,C00186\n", "id,a,b\nKEGG,C00186,\n"),
    );
    assert_eq!(sets(&folder.inputs().first_study().unwrap()), ["glycolysis: a"]);
}

#[test]
fn a_column_of_pathways_stands_alone_or_joins_a_network() {
    let folder = Folder::new();
    let alone = Inputs::new(folder.path("samples.csv"), "arm", "y")
        .metabolites(folder.put("metabolites.csv", TABLE));
    let own = ["Acids: second fifth", "Fats: second third", "Sugars; small: first"];
    let read = alone.clone().with("pathway_column", "sub.pathway").first_study().unwrap();
    assert_eq!(sets(&read), own);
    assert_eq!((read.0.unmatched()[0].id(), read.0.notes().warnings.len()), ("fourth", 0));
    assert_refused(
        alone.with("pathway_column", "Sub pathway").first_study(),
        "did you mean 'Sub.pathway'",
    );

    let both = folder.inputs().with("pathway_column", "Sub.pathway").read_all().unwrap();
    let both = (both.contrasts[0][0].clone(), both.network);
    assert_eq!(sets(&both), [&own[..], &["glycolysis: first second"]].concat());
    assert!(both.0.metabolites().iter().all(|one| !one.is_ambiguous()));

    folder.put("metabolites.csv", METABOLITES);
    let annotated =
        folder.inputs().annotations(folder.put("groups.csv", "key,group\nC00022,A\nC00186,B\n"));
    assert_eq!(
        sets(&annotated.with("pathway_column", "group").first_study().unwrap())[..2],
        ["A: C00022", "B: C00186"]
    );
}
