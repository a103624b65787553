//! From the exposure, through each finding, to the outcome.

use hdmed_diagnostics::Estimate;
use hdmed_fit::Finding;
use maud::Markup;

use super::canvas::{Anchor, BLUE, Canvas, GREY, INK, MARGIN, VERMILION, WHITE, Width, px};
use super::text::{self, LINE};
use crate::findings;
use crate::format::{count, probability, with_interval};
use crate::results::Results;

const MOST_FINDINGS: usize = 15;
/// The length of the arrows into and out of each box.
const ARROW: f64 = 26.0;

/// The exposure is above and the outcome below, with one route a row, so that no name can hide another.
pub(crate) fn flow(results: &Results<'_>, found: &[Finding], width: Width) -> Markup {
    let (mut canvas, run, summary) = (Canvas::new(width), results.fit.run(), results.summary);
    let mut routes: Vec<_> = found
        .iter()
        .take(MOST_FINDINGS)
        .map(|finding| {
            let what = format!(
                "{}, in {}",
                findings::metabolites(summary, finding),
                findings::pathways(summary, finding)
            );
            (what, Some(finding.probability), finding.effect)
        })
        .collect();
    let diffuse = findings::effects(summary).find(|effect| effect.name == "nie_diffuse");
    routes.extend(diffuse.map(|part| {
        ("Diffuse: many small mediators, or a hidden cause".to_owned(), None, part.estimate)
    }));
    routes.push((
        "Direct: not through the metabolites in the model".to_owned(),
        None,
        summary.nde.estimate,
    ));

    let rails = [2.0 * MARGIN, canvas.width - 2.0 * MARGIN];
    label(&mut canvas, Anchor::Start, &run.exposure);
    let top = canvas.y;
    let middles: Vec<_> =
        routes.iter().map(|route| draw_route(&mut canvas, rails, route)).collect();
    canvas.take(22.0);
    canvas.line((rails[0], top), (rails[0], middles[middles.len() - 1]), INK, 1.5);
    canvas.line((rails[1], middles[0]), (rails[1], canvas.y - 6.0), INK, 1.5);
    canvas.path(&format!("M{} {}l-4-8h8z", px(rails[1]), px(canvas.y)), "none", 0.0, INK);
    label(&mut canvas, Anchor::End, &run.outcome);

    canvas.take(6.0);
    if found.len() > MOST_FINDINGS {
        let more = count(found.len() - MOST_FINDINGS, "more finding");
        canvas.paragraph(
            [MARGIN, canvas.width - MARGIN],
            Anchor::Start,
            &format!("Not shown: {more}."),
        );
    }
    let meanings = [
        (VERMILION, "Raises the outcome"),
        (BLUE, "Lowers it"),
        (GREY, "Its interval reaches zero"),
    ];
    for (shade, meaning) in meanings
        .into_iter()
        .filter(|(shade, _)| routes.iter().any(|route| colour(&route.2) == *shade))
    {
        let (x, y) = canvas.legend(meaning);
        canvas.line((x - 7.0, y), (x + 7.0, y), shade, 2.5);
    }
    canvas.finish("From the exposure, through the findings, to the outcome")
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
fn draw_route(
    canvas: &mut Canvas,
    rails: [f64; 2],
    (what, chance, effect): &(String, Option<f64>, Estimate),
) -> f64 {
    let (left, right) = (rails[0] + ARROW, rails[1] - ARROW);
    let chance =
        chance.map_or(String::new(), |chance| format!("; probability {}", probability(chance)));
    let sizes = format!("Effect {}{chance}", with_interval(effect));
    let lines = [what, &sizes].map(|part| text::wrap(part, right - left - 20.0)).concat();
    let height = LINE * lines.len() as f64 + 10.0;
    canvas.take(8.0);
    let y = canvas.take(height);
    let outline = format!(
        "M{} {}H{}v{}H{}z",
        px(left),
        px(y - height / 2.0),
        px(right),
        px(height),
        px(left)
    );
    canvas.path(&outline, colour(effect), 1.5, WHITE);
    canvas.lines(left + 10.0, y, Anchor::Start, &lines);
    for (from, to) in [(rails[0], left), (right, rails[1])] {
        canvas.line((from, y), (to - 6.0, y), INK, 1.5);
        canvas.arrowhead((to, y), INK);
    }
    y
}
