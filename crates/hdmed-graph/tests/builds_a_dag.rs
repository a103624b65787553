//! The graph is acyclic, maximal and independent of input order.

use hdmed_graph::*;
use petgraph::{algo::is_cyclic_directed, graph::DiGraph};
use proptest::{prelude::*, test_runner::RngSeed};

type Row = (u8, Vec<u8>, Vec<u8>, bool);

fn network<'a>(rows: impl Iterator<Item = &'a (usize, Row)>) -> Network {
    let names = |ids: &[u8]| ids.iter().map(|id| format!("m{id}")).collect::<Vec<_>>();
    let mut network = Network::new();
    for (id, (pathway, from, to, reversible)) in rows {
        let reaction = Reaction::new(format!("r{id}"), names(from), names(to));
        network.add_reaction(&format!("p{pathway}"), reaction.reversible(*reversible));
    }
    network
}

fn is_cyclic<'a>(edges: impl Iterator<Item = &'a Edge>) -> bool {
    let pairs = edges.map(|edge| (edge.parent.get() as u32, edge.child.get() as u32));
    is_cyclic_directed(&DiGraph::<(), ()>::from_edges(pairs))
}

fn named(graph: &MetabolicGraph) -> Vec<(&str, &str, u32)> {
    let id = |k| graph.metabolite_id(k);
    let mut edges: Vec<_> =
        graph.edges().iter().map(|e| (id(e.parent), id(e.child), e.weight)).collect();
    edges.sort();
    edges
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn any_network_gives_one_maximal_dag(
        rows in prop::collection::vec(
            (0..4u8, prop::collection::vec(0..12u8, 1..3), prop::collection::vec(0..12u8, 1..3), any::<bool>()), 1..25),
        columns in Just((0..12).collect::<Vec<u8>>()).prop_shuffle(),
        depth_first in any::<bool>(),
        cap in prop::option::of(0..4usize),
    ) {
        let rows: Vec<_> = rows.into_iter().enumerate().collect();
        let mut options = GraphOptions::default();
        options.max_parents = cap;
        if depth_first {
            options.cycle_removal = CycleRemoval::DepthFirst;
        }
        let measured = |ids: &[u8]| ids.iter().map(|id| Measured::new(format!("m{id}"))).collect::<Vec<_>>();
        let graph = MetabolicGraph::new(&network(rows.iter()), &measured(&Vec::from_iter(0..12)), &options);
        prop_assert_eq!(&graph, &MetabolicGraph::new(&network(rows.iter().rev()), &measured(&columns), &options));

        prop_assert!(graph.edges().iter().all(|edge| edge.parent < edge.child));
        prop_assert!(graph.metabolites().all(|k| graph.parents(k).len() <= cap.unwrap_or(usize::MAX)));
        for dropped in graph.dropped_edges() {
            let edge = dropped.edge;
            prop_assert!(graph.neighbours(edge.parent).contains(&edge.child));
            match dropped.reason {
                DropReason::Cycle => prop_assert!(is_cyclic(graph.edges().iter().chain([&edge]))),
                _ => prop_assert_eq!(Some(graph.parents(edge.child).len()), cap),
            }
        }
        for pathway in graph.pathways() {
            let inside = |k| graph.members(pathway).contains(&k);
            let induced = graph.edges().iter().filter(|edge| inside(edge.parent) && inside(edge.child));
            prop_assert!(induced.eq(graph.pathway_edges(pathway).iter().map(|&edge| &graph.edges()[edge])));
        }
    }
}

#[test]
fn weights_count_distinct_reactions_and_currency_makes_no_edges() {
    let mut network = Network::new();
    network.add_reaction("p", Reaction::new("r1", ["a", "C00002"], ["b"]));
    network.add_reaction("q", Reaction::new("r1", ["a", "C00002"], ["b"]));
    network.add_reaction("q", Reaction::new("r2", ["b"], ["a"]).reversible(true));
    let measured = ["a", "b", "C00002", "stray"].map(Measured::new);
    let mut options = GraphOptions::default();
    let graph = MetabolicGraph::new(&network, &measured, &options);
    assert_eq!(graph.metabolite_count(), 3);
    assert_eq!(named(&graph), [("a", "b", 2)]);

    options.currency = Currency::none();
    let graph = MetabolicGraph::new(&network, &measured, &options);
    assert_eq!(named(&graph), [("C00002", "b", 1), ("a", "b", 2)]);
}

#[test]
fn the_two_methods_break_a_cycle_in_their_own_ways() {
    let edges = [Edge::new(0, 1, 1), Edge::new(1, 2, 5), Edge::new(2, 0, 5)];
    let cycle = Some(DropReason::Cycle);
    assert_eq!(remove_cycles(&edges, CycleRemoval::Greedy, None), [cycle, None, None]);
    assert_eq!(remove_cycles(&edges, CycleRemoval::DepthFirst, None), [None, None, cycle]);
}

#[test]
fn a_measurement_of_several_compounds_is_one_node_without_a_loop() {
    let mut network = Network::new();
    network.add_reaction("p", Reaction::new("isomerase", ["a"], ["b"]));
    network.add_reaction("q", Reaction::new("r", ["b"], ["c"]));
    let measured =
        [Measured::matching("f", ["a", "b"]), Measured::matching("g", ["b"]), Measured::new("c")];
    let graph = MetabolicGraph::new(&network, &measured, &GraphOptions::default());
    assert_eq!(named(&graph), [("f", "c", 1), ("g", "c", 1)]);
    assert_eq!(graph.pathways_of(graph.find_metabolite("f").unwrap()).len(), 2);
}

#[test]
fn interactions_are_undirected_and_size_limits_are_reported() {
    let mut network = Network::new();
    network.add_members("pair", ["a", "b"]);
    network.add_members("single", ["c"]);
    network.add_interaction("b", "a");
    let mut options = GraphOptions::default();
    options.min_pathway_size = 2;
    let graph = MetabolicGraph::new(&network, &["a", "b", "c"].map(Measured::new), &options);
    assert_eq!((graph.metabolite_count(), graph.edges().len(), graph.links().len()), (2, 0, 1));
    assert_eq!(graph.dropped_pathways(), [("single".to_owned(), 1)]);
}
