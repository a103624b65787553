//! A pathway's graph as an arc diagram: one metabolite a line, so that no name can hide another.

use hdmed_fit::PathwaySummary;
use maud::Markup;

use super::canvas::{Anchor, Canvas, GREY, MARGIN, VERMILION, WHITE, Width, px};
use super::text::{self, LINE};
use crate::results::{Member, Results};

const MOST_MEMBERS: usize = 60;
const LARGEST_RADIUS: f64 = 10.0;
const SMALLEST_RADIUS: f64 = 2.5;
/// A metabolite selected less often than this is drawn as if it never were.
const VISIBLE_SHARE: f64 = 0.01;

pub(crate) fn graph(results: &Results<'_>, pathway: &PathwaySummary, width: Width) -> Markup {
    let (mut canvas, members) = (Canvas::new(width), results.members(pathway));
    let order = order(&members, &pathway.edges);
    let right = canvas.width - MARGIN;
    canvas.paragraph([MARGIN, right], Anchor::Start, &pathway.name);
    canvas.take(6.0);

    let arc_room = if pathway.edges.is_empty() { 0.0 } else { canvas.width * 0.17 };
    let x = MARGIN + arc_room + 2.0 * LARGEST_RADIUS;
    let (label_x, mut nodes) = (x + LARGEST_RADIUS + 8.0, vec![None; members.len()]);
    for &position in &order {
        let member = &members[position];
        let visible = member.share >= VISIBLE_SHARE;
        let lines = text::wrap(
            &if visible {
                format!("{}, {}", member.name(), member.percent())
            } else {
                member.name()
            },
            right - label_x,
        );
        let radius = if visible {
            (LARGEST_RADIUS * member.share.sqrt()).max(SMALLEST_RADIUS)
        } else {
            SMALLEST_RADIUS
        };
        let y = canvas.take((LINE * lines.len() as f64).max(2.0 * radius) + 5.0);
        canvas.lines(label_x, y, Anchor::Start, &lines);
        canvas.circle(
            (x, y),
            radius,
            if visible { VERMILION } else { GREY },
            if visible { VERMILION } else { WHITE },
        );
        nodes[position] = Some((x - radius - 2.0, y));
    }
    for (from, to) in
        pathway.edges.iter().filter_map(|&(parent, child)| nodes[parent].zip(nodes[child]))
    {
        // An arc leaves just below its parent and arrives just above its child, so that one that
        // leaves is never mistaken for one that arrives.
        let (start, end) = (from.1 + 3.0, to.1 - 3.0);
        let bend =
            px(x - LARGEST_RADIUS - 6.0 - 1.25 * arc_room * (end - start) / (end - start + 120.0));
        let [left, start, end, arrival] = [from.0, start, end, to.0 - 6.0].map(px);
        canvas.path(
            &format!("M{left} {start}C{bend} {start} {bend} {end} {arrival} {end}"),
            GREY,
            1.2,
            "none",
        );
        canvas.arrowhead((to.0, end), GREY);
    }

    canvas.take(10.0);
    if members.len() > order.len() {
        canvas.paragraph(
            [MARGIN, right],
            Anchor::Start,
            &format!("The {} least often selected are not shown.", members.len() - order.len()),
        );
    }
    let place = canvas.legend("Area: how often it is on the route, when the pathway is selected");
    canvas.circle(place, 6.0, VERMILION, VERMILION);
    if !pathway.edges.is_empty() {
        let (x, y) = canvas.legend("From substrate to product");
        canvas.line((x - 8.0, y), (x + 3.0, y), GREY, 1.2);
        canvas.arrowhead((x + 8.0, y), GREY);
    }
    canvas.finish(&format!("The metabolites of {}", pathway.name))
}

/// The members to draw, top to bottom: joined ones together with parents first, and the groups
/// with the most often selected member first.
fn order(members: &[Member<'_>], edges: &[(usize, usize)]) -> Vec<usize> {
    let mut group: Vec<_> = (0..members.len()).collect();
    for &(parent, child) in edges {
        let (kept, merged) = (group[parent], group[child]);
        group.iter_mut().filter(|label| **label == merged).for_each(|label| *label = kept);
    }
    let mut order: Vec<_> = (0..members.len()).collect();
    order.sort_by(|&a, &b| {
        members[b]
            .share
            .total_cmp(&members[a].share)
            .then(members[a].metabolite.name.cmp(&members[b].metabolite.name))
    });
    order.truncate(MOST_MEMBERS);
    let ranked = order.clone();
    order.sort_by_key(|&member| {
        (ranked.iter().position(|&other| group[other] == group[member]), member)
    });
    order
}
