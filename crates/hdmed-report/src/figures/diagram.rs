//! The causal diagram that the analysis assumes.

use maud::Markup;

use super::canvas::{Anchor, Canvas, GREY, INK, MARGIN, Width};
use super::text::{self, LINE};
use crate::format::count;
use crate::results::Results;

const PADDING: f64 = 6.0;
/// The length of an arrow between two boxes.
const ARROW: f64 = 26.0;

/// The covariates are above the exposure, the metabolites and the outcome, and the direct effect runs beneath.
pub(crate) fn diagram(results: &Results<'_>, width: Width) -> Markup {
    let (mut canvas, run) = (Canvas::new(width), &results.run);
    let (left, right) = (MARGIN, canvas.width - MARGIN);
    let size = (right - left - 2.0 * ARROW) / 3.0;
    let columns = [0.0, 1.0, 2.0]
        .map(|place| left + place * (size + ARROW))
        .map(|start| [start, start + size]);
    let middles = columns.map(|[start, end]| start.midpoint(end));
    if let Some(names) = results.adjusted_for() {
        boxes(&mut canvas, &[([left, right], format!("Covariates: {names}"))], GREY);
        let top = canvas.y;
        canvas.take(ARROW);
        let has = results.covariates.each_ref().map(|names| !names.is_empty());
        for (x, _) in middles.into_iter().zip([true, has[0], has[1]]).filter(|own| own.1) {
            canvas.line((x, top), (x, canvas.y - 6.0), INK, 1.5);
            canvas.upright_arrowhead((x, canvas.y), 1.0);
        }
    }
    let names = [
        run.exposure.clone(),
        count(results.summary.metabolites.len(), "metabolite"),
        run.outcome.clone(),
    ];
    let y = boxes(&mut canvas, &Vec::from_iter(columns.into_iter().zip(names)), INK);
    for [_, end] in &columns[..2] {
        canvas.line((*end, y), (end + ARROW - 6.0, y), INK, 1.5);
        canvas.arrowhead((end + ARROW, y), INK);
    }
    let top = canvas.y;
    canvas.take(ARROW);
    let corners = [
        (middles[0], top),
        (middles[0], canvas.y),
        (middles[2], canvas.y),
        (middles[2], top + 6.0),
    ];
    corners.windows(2).for_each(|pair| canvas.line(pair[0], pair[1], INK, 1.5));
    canvas.upright_arrowhead((middles[2], top), -1.0);
    canvas.take(4.0);
    canvas.paragraph(
        [left, right],
        Anchor::Middle,
        &results.intermediates().map_or("Natural direct effect".to_owned(), |names| {
            format!("Interventional direct effect, with any path through {names} alone")
        }),
    );
    canvas.finish("The assumed causal diagram")
}

/// Draws a row of boxes in new space, and returns its middle.
fn boxes(canvas: &mut Canvas, row: &[([f64; 2], String)], colour: &str) -> f64 {
    let texts = Vec::from_iter(
        row.iter().map(|([left, right], text)| text::wrap(text, right - left - PADDING)),
    );
    let height = LINE * texts.iter().map(Vec::len).max().unwrap_or(1) as f64 + 2.0 * PADDING;
    let y = canvas.take(height);
    for ((edges, _), lines) in row.iter().zip(&texts) {
        canvas.frame(*edges, [y - height / 2.0, y + height / 2.0], colour);
        canvas.lines(edges[0].midpoint(edges[1]), y, Anchor::Middle, lines);
    }
    y
}
