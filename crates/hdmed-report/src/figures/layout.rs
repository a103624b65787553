//! Where a map's nodes and arrows go. Each connected part is laid out in layers by dagre, and the parts are set in rows.

use dagre::graph::Graph;
use dagre::{EdgeLabel, LayoutOptions, NodeLabel, RankDir};
use hdmed_fit::MapStep;

type Point = (f64, f64);

const GAP: f64 = 14.0;

#[derive(Default)]
pub(super) struct Layout {
    /// Each node with its centre, and each step with the points that it passes.
    pub(super) nodes: Vec<(usize, Point)>,
    pub(super) steps: Vec<(MapStep, Vec<Point>)>,
    pub(super) size: Point,
}

impl Layout {
    /// Takes the nodes to draw, in order of importance, and every node's width and height. It is no wider than `room` if its parts allow.
    pub(super) fn new(nodes: &[usize], sizes: &[Point], steps: &[MapStep], room: f64) -> Self {
        let (mut whole, mut corner) = (Self::default(), (0.0, 0.0));
        let mut parts = connected_parts(nodes, steps);
        parts.sort_by_key(|part| part.len() == 1);
        for part in parts {
            let mut own = Self::of_part(&part, sizes, steps, RankDir::LR);
            if own.size.0 > room {
                let upright = Self::of_part(&part, sizes, steps, RankDir::TB);
                own = if upright.size.0 < own.size.0 { upright } else { own };
            }
            if corner.0 > 0.0 && corner.0 + own.size.0 > room {
                corner = (0.0, whole.size.1 + GAP);
            }
            whole.size =
                (whole.size.0.max(corner.0 + own.size.0), whole.size.1.max(corner.1 + own.size.1));
            own.shift(corner);
            corner.0 += own.size.0 + GAP;
            whole.nodes.append(&mut own.nodes);
            whole.steps.append(&mut own.steps);
        }
        whole
    }

    pub(super) fn shift(&mut self, (right, down): Point) {
        let points = self
            .nodes
            .iter_mut()
            .map(|own| &mut own.1)
            .chain(self.steps.iter_mut().flat_map(|own| &mut own.1));
        points.for_each(|point| *point = (point.0 + right, point.1 + down));
    }

    fn of_part(part: &[usize], sizes: &[Point], steps: &[MapStep], direction: RankDir) -> Self {
        let mut graph = Graph::with_options(dagre::graph::GraphOptions {
            directed: true,
            multigraph: true,
            compound: true,
        });
        for &node in part {
            let (width, height) = sizes[node];
            graph.set_node(
                node.to_string(),
                Some(NodeLabel { width, height, ..NodeLabel::default() }),
            );
        }
        let steps = Vec::from_iter(
            steps.iter().filter(|step| part.contains(&step.from) && part.contains(&step.to)),
        );
        for step in &steps {
            graph.set_edge(
                step.from.to_string(),
                step.to.to_string(),
                Some(EdgeLabel::default()),
                None,
            );
        }
        let options = LayoutOptions {
            rankdir: direction,
            nodesep: GAP,
            edgesep: 6.0,
            ranksep: 2.0 * GAP,
            ..LayoutOptions::default()
        };
        dagre::layout(&mut graph, Some(options));

        let centre = |&node: &usize| {
            graph.node(&node.to_string()).and_then(|own| Some((node, (own.x?, own.y?))))
        };
        let route = |step: &MapStep| {
            let points = &graph.edge(&step.from.to_string(), &step.to.to_string(), None)?.points;
            Some((*step, points.iter().map(|point| (point.x, point.y)).collect()))
        };
        let mut layout = Self {
            nodes: part.iter().filter_map(centre).collect(),
            steps: steps.into_iter().filter_map(route).collect(),
            size: (0.0, 0.0),
        };
        let corners = layout.nodes.iter().flat_map(|&(node, (x, y))| {
            [-0.5, 0.5].map(|side| (x + side * sizes[node].0, y + side * sizes[node].1))
        });
        let (mut low, mut high) = ((f64::MAX, f64::MAX), (f64::MIN, f64::MIN));
        for (x, y) in corners.chain(layout.steps.iter().flat_map(|own| own.1.iter().copied())) {
            (low, high) = ((low.0.min(x), low.1.min(y)), (high.0.max(x), high.1.max(y)));
        }
        layout.shift((-low.0, -low.1));
        Self { size: (high.0 - low.0, high.1 - low.1), ..layout }
    }
}

/// In the order of their first nodes.
fn connected_parts(nodes: &[usize], steps: &[MapStep]) -> Vec<Vec<usize>> {
    let (mut left, mut parts) = (nodes.to_vec(), Vec::new());
    while !left.is_empty() {
        let (mut part, mut next) = (vec![left.remove(0)], 0);
        while let Some(&node) = part.get(next) {
            let is_joined = |other: &mut usize| {
                steps
                    .iter()
                    .any(|step| [(node, *other), (*other, node)].contains(&(step.from, step.to)))
            };
            part.extend(left.extract_if(.., is_joined));
            next += 1;
        }
        parts.push(part);
    }
    parts
}
