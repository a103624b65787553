//! Making a directed graph acyclic while dropping no edge needlessly.

use std::cmp::Reverse;

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::{DfsPostOrder, Walker};
use serde::{Deserialize, Serialize};

use crate::edge::Edge;
use crate::greedy::greedy_order;
use crate::index::MetaboliteIndex;

/// How to choose the edges that break cycles.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum CycleRemoval {
    /// A weighted greedy feedback arc set, which tends to keep the best-supported edges.
    #[default]
    Greedy,
    /// Drop the back edges of a depth-first search in ID order, as the paper does.
    DepthFirst,
}

/// Why an edge is not in the DAG.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum DropReason {
    /// It would close a cycle.
    Cycle,
    /// Its child already has as many parents as allowed.
    TooManyParents,
    /// The caller found that the parent adds nothing, or copies the child.
    Redundant,
}

/// Decides for each edge whether it stays (`None`) or why it goes.
///
/// The kept edges are acyclic, give no node more than `max_parents` parents, and are maximal:
/// any dropped edge would break one of those two rules. Edges with more reactions are preferred,
/// then those whose parent has fewer edges, as it is the more specific. The result does not depend
/// on the order of `edges`, which must be distinct.
///
/// Takes O(E log V), plus one search of a strongly connected component per backward edge.
///
/// ```
/// use hdmed_graph::{CycleRemoval, DropReason, Edge, remove_cycles};
///
/// let edges = [Edge::new(0, 1, 1), Edge::new(1, 0, 3)];
/// let fate = remove_cycles(&edges, CycleRemoval::Greedy, None);
/// assert_eq!(fate, [Some(DropReason::Cycle), None]);
/// ```
pub fn remove_cycles(
    edges: &[Edge],
    method: CycleRemoval,
    max_parents: Option<usize>,
) -> Vec<Option<DropReason>> {
    let count = edges.iter().map(|edge| edge.parent.max(edge.child).get() + 1).max().unwrap_or(0);
    let graph = to_petgraph(count, edges);
    let mut component = vec![0; count];
    for (label, nodes) in kosaraju_scc(&graph).iter().enumerate() {
        nodes.iter().for_each(|node| component[node.index()] = label);
    }
    let on_a_cycle = |edge: &Edge| component[edge.parent] == component[edge.child];
    let order = match method {
        CycleRemoval::Greedy => greedy_order(count, edges.iter().copied().filter(on_a_cycle)),
        CycleRemoval::DepthFirst => depth_first_order(&graph),
    };
    let mut rank = vec![0; count];
    order.iter().enumerate().for_each(|(place, &node)| rank[node] = place);
    let backward = |edge: &Edge| on_a_cycle(edge) && rank[edge.parent] >= rank[edge.child];

    let mut degree = vec![0_usize; count];
    for edge in edges {
        degree[edge.parent] += 1;
        degree[edge.child] += 1;
    }
    let mut queue: Vec<_> = edges.iter().enumerate().collect();
    queue.sort_unstable_by_key(|&(_, edge)| {
        (backward(edge), Reverse(edge.weight), degree[edge.parent], *edge)
    });

    let mut fate = vec![None; edges.len()];
    let mut parents = vec![0; count];
    let mut kept = Paths::new(count);
    for (position, edge) in queue {
        if backward(edge) && kept.connects(edge.child, edge.parent) {
            fate[position] = Some(DropReason::Cycle);
        } else if max_parents.is_some_and(|cap| parents[edge.child] >= cap) {
            fate[position] = Some(DropReason::TooManyParents);
        } else {
            parents[edge.child] += 1;
            if on_a_cycle(edge) {
                kept.children[edge.parent].push(edge.child);
            }
        }
    }
    fate
}

/// Orders the nodes so that each kept edge points forward.
pub(crate) fn topological_order(count: usize, edges: &[Edge]) -> Vec<usize> {
    depth_first_order(&to_petgraph(count, edges))
}

fn to_petgraph(count: usize, edges: &[Edge]) -> DiGraph<(), ()> {
    let mut sorted = edges.to_vec();
    sorted.sort_unstable();
    let mut graph = DiGraph::with_capacity(count, edges.len());
    let nodes: Vec<_> = (0..count).map(|_| graph.add_node(())).collect();
    graph.extend_with_edges(sorted.iter().map(|edge| (nodes[edge.parent], nodes[edge.child])));
    graph
}

/// Reverse postorder, in which only the search's back edges point backward.
fn depth_first_order(graph: &DiGraph<(), ()>) -> Vec<usize> {
    let mut search = DfsPostOrder::empty(graph);
    let mut order = Vec::with_capacity(graph.node_count());
    for root in graph.node_indices() {
        search.move_to(root);
        order.extend((&mut search).iter(graph).map(NodeIndex::index));
    }
    order.reverse();
    order
}

/// Reachability over the kept edges. Visits are stamped, so a search costs only what it touches.
struct Paths {
    children: Vec<Vec<MetaboliteIndex>>,
    visited: Vec<usize>,
    searches: usize,
}

impl Paths {
    fn new(count: usize) -> Self {
        Self { children: vec![Vec::new(); count], visited: vec![0; count], searches: 0 }
    }

    fn connects(&mut self, from: MetaboliteIndex, to: MetaboliteIndex) -> bool {
        self.searches += 1;
        let mut stack = vec![from];
        while let Some(node) = stack.pop() {
            if node == to || self.children[node].contains(&to) {
                return true;
            }
            for &child in &self.children[node] {
                if std::mem::replace(&mut self.visited[child], self.searches) != self.searches {
                    stack.push(child);
                }
            }
        }
        false
    }
}
