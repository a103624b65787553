//! A pathway as a map of its reactions, with the direction of each measured member's two associations.

use hdmed_fit::{AssociationSummary, MapStep, MetaboliteSummary, PathwaySummary};
use maud::Markup;

use super::canvas::{Anchor, BLUE, Canvas, GREY, INK, MARGIN, VERMILION, WHITE, Width, px};
use super::layout::Layout;
use super::text::{self, LINE};
use crate::results::Results;

/// An association is marked as evident below this false discovery rate.
pub(super) const FDR: f64 = 0.05;

const MOST_MEMBERS: usize = 40;
/// Layers take longer than in proportion to the arrows, and more of those could not be read.
const MOST_STEPS: usize = 120;
/// A name is wrapped at the first of these widths, unless that would cut a word; and at the second in any case.
const USUAL_NAME: f64 = 120.0;
const WIDEST_NAME: f64 = 270.0;
/// The room for a triangle at each end of a box.
const END: f64 = 18.0;
const RING: f64 = 10.0;

/// An association's sign, and whether it is evident.
type Direction = Option<(f64, bool)>;

pub(crate) fn map(results: &Results<'_>, pathway: &PathwaySummary, width: Width) -> Markup {
    let members = Vec::from_iter(pathway.members.iter().map(|own| results.metabolite(&own.id)));
    let stored = results.fit.map(&pathway.id);
    let intermediates = stored.map_or(&[][..], |own| &own.intermediates);
    let edges = || {
        pathway.edges.iter().map(|&(from, to)| MapStep { from, to, is_reversible: false }).collect()
    };
    let (nodes, steps) =
        shown(&members, intermediates.len(), stored.map_or_else(edges, |own| own.steps.clone()));

    let wrapped = |own: &&MetaboliteSummary| {
        text::wrap(&own.label(), text::least_width(&own.label()).clamp(USUAL_NAME, WIDEST_NAME))
    };
    let names = Vec::from_iter(members.iter().map(wrapped));
    let size = |lines: &Vec<String>| {
        (
            lines.iter().map(|line| text::width(line)).fold(0.0, f64::max) + 2.0 * END,
            LINE * lines.len() as f64 + 8.0,
        )
    };
    let sizes =
        Vec::from_iter(names.iter().map(size).chain(intermediates.iter().map(|_| (RING, RING))));

    let mut canvas = Canvas::new(width);
    let mut layout = Layout::new(&nodes, &sizes, &steps, canvas.width - 2.0 * MARGIN);
    layout.shift((MARGIN, canvas.y));
    canvas.take(layout.size.1 + 14.0);
    for (step, points) in layout.steps.iter().filter(|own| own.1.len() > 1) {
        let places = Vec::from_iter(points.iter().map(|(x, y)| format!("{} {}", px(*x), px(*y))));
        canvas.path(&format!("M{}", places.join("L")), GREY, 1.2, "none");
        canvas.tip(points[points.len() - 2], points[points.len() - 1], GREY);
        if step.is_reversible {
            canvas.tip(points[1], points[0], GREY);
        }
    }
    for &(node, centre) in &layout.nodes {
        match members.get(node) {
            Some(own) => draw_member(
                &mut canvas,
                (centre, sizes[node]),
                &names[node],
                own.finding.is_some(),
                directions(results, own),
            ),
            None => canvas.ring(centre, &intermediates[node - members.len()]),
        }
    }
    legend(
        &mut canvas,
        results,
        members.len().saturating_sub(MOST_MEMBERS),
        layout.nodes.iter().any(|own| own.0 >= members.len()),
    );
    canvas.width = canvas.width.max((layout.size.0 + 2.0 * MARGIN).ceil());
    canvas.finish(&format!("A map of {}", pathway.name))
}

/// The nodes to draw, with the likeliest mediators first, and the steps among them.
fn shown(
    members: &[&MetaboliteSummary],
    intermediates: usize,
    mut steps: Vec<MapStep>,
) -> (Vec<usize>, Vec<MapStep>) {
    let mut nodes = Vec::from_iter(0..members.len());
    nodes.sort_by(|&a, &b| members[b].pip_mediator.total_cmp(&members[a].pip_mediator));
    nodes.truncate(MOST_MEMBERS);
    nodes.extend(members.len()..members.len() + intermediates);
    steps.retain(|step| nodes.contains(&step.from) && nodes.contains(&step.to));
    steps.truncate(MOST_STEPS);
    // An unmeasured compound that has lost the member at one end of its way leads nowhere.
    let leads_nowhere = |steps: &[MapStep], node: usize| {
        node >= members.len()
            && steps.iter().filter(|own| [own.from, own.to].contains(&node)).count() < 2
    };
    while let Some(place) = nodes.iter().position(|&node| leads_nowhere(&steps, node)) {
        let node = nodes.remove(place);
        steps.retain(|step| step.from != node && step.to != node);
    }
    (nodes, steps)
}

/// With the exposure, and with the outcome. A fit that was saved without associations has them only where its own model selects them.
fn directions(results: &Results<'_>, own: &MetaboliteSummary) -> [Direction; 2] {
    let tested = |association: Option<AssociationSummary>| {
        association.map(|own| (own.coefficient.estimate, own.fdr < FDR))
    };
    let selected = |estimate: Option<f64>, pip: f64| {
        estimate
            .filter(|_| pip >= 0.5 && !results.summary.has_associations())
            .map(|own| (own, true))
    };
    let first =
        tested(own.with_exposure).or(selected(Some(own.alpha_if_selected.mean), own.pip_exposure));
    let second = tested(own.with_outcome)
        .or(selected(own.slope_if_selected.map(|slope| slope.mean), own.pip_outcome));
    let second = second.map(|(slope, is_evident)| {
        (slope * results.summary.headline.log_ratio_per_slope, is_evident)
    });
    [first, second].map(|own| own.map(|(estimate, is_evident)| (estimate.signum(), is_evident)))
}

fn draw_direction(canvas: &mut Canvas, place: (f64, f64), (sign, is_evident): (f64, bool)) {
    let colour = if sign > 0.0 { VERMILION } else { BLUE };
    canvas.triangle(place, sign, colour, if is_evident { colour } else { WHITE });
}

fn draw_member(
    canvas: &mut Canvas,
    ((x, y), (width, height)): ((f64, f64), (f64, f64)),
    name: &[String],
    mediates: bool,
    directions: [Direction; 2],
) {
    let outline = format!(
        "M{} {}h{}v{}h-{2}z",
        px(x - width / 2.0),
        px(y - height / 2.0),
        px(width),
        px(height)
    );
    let (stroke, thickness, fill) =
        if mediates { (INK, 2.5, MEDIATOR) } else { (GREY, 1.0, WHITE) };
    canvas.path(&outline, stroke, thickness, fill);
    canvas.lines(x, y, Anchor::Middle, name);
    for (side, direction) in [-1.0, 1.0].into_iter().zip(directions) {
        direction
            .into_iter()
            .for_each(|own| draw_direction(canvas, (x + side * (width / 2.0 - 10.0), y), own));
    }
}

const MEDIATOR: &str = "#fff4c2";

fn legend(canvas: &mut Canvas, results: &Results<'_>, hidden: usize, has_intermediates: bool) {
    let (x, y) = canvas.legend("In a finding");
    canvas.path(&format!("M{} {}h14v10h-14z", x - 7.0, px(y - 5.0)), INK, 2.0, MEDIATOR);
    for (sign, words) in [(1.0, "Positive"), (-1.0, "Negative")] {
        let place = canvas.legend(&format!(
            "{words} association: on the left with the exposure, on the right with the outcome"
        ));
        draw_direction(canvas, place, (sign, true));
    }
    if results.summary.has_associations() {
        let place = canvas.legend(&format!("Hollow: its false discovery rate is {FDR} or more"));
        canvas.triangle(place, 1.0, GREY, WHITE);
    }
    if has_intermediates {
        let place = canvas.legend("An unmeasured compound on the shortest way between two members");
        canvas.circle(place, 4.0, GREY, WHITE);
    }
    if hidden > 0 {
        canvas.legend(&format!(
            "The {hidden} members that are least likely to mediate are not shown."
        ));
    }
}
