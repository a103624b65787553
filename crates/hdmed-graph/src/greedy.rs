//! The greedy ordering of Eades, Lin and Smyth, with edge weights.

use std::collections::BTreeSet;

use crate::edge::Edge;

/// Which node leaves next: sinks, then sources, then the one with most weight out over in.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Priority {
    Sink,
    Source,
    Deficit(i64),
}

#[derive(Clone, Default)]
struct Node {
    weight_in: i64,
    weight_out: i64,
    edges: Vec<Edge>,
}

impl Node {
    fn priority(&self) -> Priority {
        match (self.weight_in, self.weight_out) {
            (_, 0) => Priority::Sink,
            (0, _) => Priority::Source,
            (weight_in, weight_out) => Priority::Deficit(weight_in - weight_out),
        }
    }
}

/// Orders the nodes so that little weight points backward. Ties go to the lower position.
pub(crate) fn greedy_order(count: usize, edges: impl Iterator<Item = Edge>) -> Vec<usize> {
    let mut nodes = vec![Node::default(); count];
    for edge in edges {
        nodes[edge.parent].weight_out += i64::from(edge.weight);
        nodes[edge.child].weight_in += i64::from(edge.weight);
        nodes[edge.parent].edges.push(edge);
        nodes[edge.child].edges.push(edge);
    }
    let mut queue: BTreeSet<_> = nodes.iter().map(Node::priority).zip(0..).collect();
    let (mut front, mut back) = (Vec::new(), Vec::new());
    while let Some((priority, next)) = queue.pop_first() {
        if priority == Priority::Sink {
            back.push(next)
        } else {
            front.push(next)
        }
        for edge in std::mem::take(&mut nodes[next].edges) {
            let outgoing = edge.parent.get() == next;
            let other = if outgoing { edge.child } else { edge.parent }.get();
            let node = &mut nodes[other];
            if queue.remove(&(node.priority(), other)) {
                *if outgoing { &mut node.weight_in } else { &mut node.weight_out } -=
                    i64::from(edge.weight);
                queue.insert((node.priority(), other));
            }
        }
    }
    front.extend(back.into_iter().rev());
    front
}
