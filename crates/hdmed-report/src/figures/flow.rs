//! From the exposure, through each finding, to the outcome.

use hdmed_diagnostics::Estimate;
use hdmed_fit::{Finding, Summary};
use maud::Markup;

use super::canvas::{Anchor, BLUE, Canvas, GREY, INK, MARGIN, VERMILION, Width};
use super::text::{self, LINE};
use crate::findings;
use crate::format::{count, number, probability, with_interval};
use crate::results::Results;

const MOST_FINDINGS: usize = 15;
/// A part that is below this share of the total's standard deviation is an error of rounding.
const ROUNDING: f64 = 1e-6;
/// The length of the arrows into and out of each box.
const ARROW: f64 = 26.0;

/// The exposure is above and the outcome below, with one route a row, so that no name can hide another.
pub(crate) fn flow(results: &Results<'_>, found: &[Finding], width: Width) -> Markup {
    let (mut canvas, run, summary) = (Canvas::new(width), &results.run, results.summary);
    let routes = parts(summary, found);

    let rails = [2.0 * MARGIN, canvas.width - 2.0 * MARGIN];
    label(&mut canvas, Anchor::Start, &run.exposure);
    let top = canvas.y;
    let middles: Vec<_> =
        routes.iter().map(|route| draw_route(&mut canvas, rails, route)).collect();
    canvas.take(22.0);
    canvas.line((rails[0], top), (rails[0], middles[middles.len() - 1]), INK, 1.5);
    canvas.line((rails[1], middles[0]), (rails[1], canvas.y - 6.0), INK, 1.5);
    canvas.upright_arrowhead((rails[1], canvas.y), 1.0);
    label(&mut canvas, Anchor::End, &run.outcome);

    canvas.take(6.0);
    let total =
        format!("These add up to the total effect, {}.", with_interval(&summary.te.estimate));
    canvas.paragraph([MARGIN, canvas.width - MARGIN], Anchor::Start, &total);
    let meanings = [
        (VERMILION, "Raises the outcome"),
        (BLUE, "Lowers it"),
        (GREY, "Its direction is in doubt"),
    ];
    for (shade, meaning) in
        meanings.into_iter().filter(|(shade, _)| routes.iter().any(|route| route.colour == *shade))
    {
        let (x, y) = canvas.legend(meaning);
        canvas.line((x - 7.0, y), (x + 7.0, y), shade, 2.5);
    }
    canvas.finish("From the exposure, through the findings, to the outcome")
}

/// One part of the total effect.
struct Part {
    what: String,
    size: String,
    colour: &'static str,
}

impl Part {
    fn new(what: &str, effect: &Estimate) -> Self {
        Self { what: what.to_owned(), size: with_interval(effect), colour: colour(effect) }
    }
}

/// Their means add up to that of the total effect.
fn parts(summary: &Summary, found: &[Finding]) -> Vec<Part> {
    let (shown, more) = found.split_at(found.len().min(MOST_FINDINGS));
    let mut parts = Vec::from_iter(shown.iter().map(|finding| {
        let what = format!(
            "{}, in {}",
            findings::metabolites(summary, finding),
            findings::pathways(summary, finding)
        );
        let mut part = Part::new(&what, &finding.effect);
        part.size += &format!("; probability {}", probability(finding.probability));
        part
    }));
    let diffuse = findings::effects(summary).find(|effect| effect.name == "nie_diffuse");
    let rest = summary.nie.mean()
        - diffuse.map_or(0.0, |part| part.mean())
        - shown.iter().map(|own| own.effect.mean).sum::<f64>();
    if rest.abs() > ROUNDING * summary.te.estimate.sd {
        let what = match more.len() {
            0 => "Other metabolites, none of them a finding".to_owned(),
            more => format!("{}, and other metabolites", count(more, "more finding")),
        };
        parts.push(Part { what, size: format!("{} on average", number(rest)), colour: GREY });
    }
    parts.extend(diffuse.map(|part| {
        Part::new("Diffuse: many small mediators, or an unmeasured confounder", &part.estimate)
    }));
    parts.push(Part::new("Natural direct effect", &summary.nde.estimate));
    parts
}

fn label(canvas: &mut Canvas, anchor: Anchor, name: &str) {
    let lines = text::wrap(name, canvas.width - 2.0 * MARGIN);
    let x = if matches!(anchor, Anchor::End) { canvas.width - MARGIN } else { MARGIN };
    let y = canvas.take(LINE * lines.len() as f64 + 6.0);
    canvas.lines(x, y, anchor, &lines);
}

fn colour(effect: &Estimate) -> &'static str {
    match (effect.covers(0.0), effect.mean > 0.0) {
        (true, _) => GREY,
        (false, true) => VERMILION,
        (false, false) => BLUE,
    }
}

/// Draws a box with its two arrows in new space, and returns its middle.
fn draw_route(canvas: &mut Canvas, rails: [f64; 2], Part { what, size, colour }: &Part) -> f64 {
    let (left, right) = (rails[0] + ARROW, rails[1] - ARROW);
    let sizes = format!("Effect {size}");
    let lines = [what, &sizes].map(|part| text::wrap(part, right - left - 20.0)).concat();
    let height = LINE * lines.len() as f64 + 10.0;
    canvas.take(8.0);
    let y = canvas.take(height);
    canvas.frame([left, right], [y - height / 2.0, y + height / 2.0], colour);
    canvas.lines(left + 10.0, y, Anchor::Start, &lines);
    for (from, to) in [(rails[0], left), (right, rails[1])] {
        canvas.line((from, y), (to - 6.0, y), INK, 1.5);
        canvas.arrowhead((to, y), INK);
    }
    y
}
