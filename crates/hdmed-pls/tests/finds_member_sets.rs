//! Member sets follow the paper's Figure 1 and equation 3.

use hdmed_graph::*;
use hdmed_pls::{MemberSets, Reach};

fn member_set(reach: Reach, exposed: &[&str], affects_outcome: &[&str]) -> Vec<String> {
    let ids = ["M1", "M2", "M3", "M4", "M5"];
    let mut network = Network::new();
    network.add_members("p", ids);
    network.add_reaction("p", Reaction::new("r1", ["M1"], ["M2"]));
    network.add_reaction("p", Reaction::new("r2", ["M2"], ["M3"]));
    let graph = MetabolicGraph::new(&network, &ids.map(Measured::new), &GraphOptions::default());
    let flags = |on: &[&str]| {
        Vec::from_iter(graph.metabolites().map(|k| on.contains(&graph.metabolite_id(k))))
    };
    let mut members = Vec::new();
    MemberSets::new(&graph, reach).append(
        PathwayIndex::new(0),
        &flags(exposed),
        &flags(affects_outcome),
        &mut members,
    );
    members.iter().map(|&k| graph.metabolite_id(k).to_owned()).collect()
}

#[test]
fn figure_1_gives_m1_m2_m3() {
    assert_eq!(member_set(Reach::Child, &["M1", "M2"], &["M1", "M3"]), ["M1", "M2", "M3"]);
}

#[test]
fn a_child_joins_a_parent_that_is_a_mediator_itself() {
    assert_eq!(member_set(Reach::Child, &["M1"], &["M1", "M2"]), ["M1", "M2"]);
}

#[test]
fn a_grandchild_needs_the_wider_reach() {
    assert!(member_set(Reach::Child, &["M1"], &["M3"]).is_empty());
    assert_eq!(member_set(Reach::Descendant, &["M1"], &["M3"]), ["M1", "M3"]);
}

#[test]
fn effects_do_not_run_upstream_or_across() {
    assert!(member_set(Reach::Descendant, &["M3", "M4"], &["M1", "M2", "M5"]).is_empty());
}
