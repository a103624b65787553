//! Pathways ranked by inclusion probability.

use hdmed_fit::SelectionRule;
use maud::Markup;

use super::axis::Axis;
use super::canvas::{BLUE, Canvas, GREY, INK, PALE, Width};
use super::rows::Rows;
use crate::format;
use crate::results::Results;

const BAR: f64 = 13.0;

pub(crate) fn ranking(results: &Results<'_>, width: Width) -> Markup {
    let (mut canvas, pathways) = (Canvas::new(width), results.leading(10, 25));
    let rows = Rows::new(
        &canvas,
        pathways.iter().map(|pathway| pathway.name.as_str()),
        [">0.999"].into_iter(),
    );
    let axis = Axis::new([0.0, 1.0], rows.plot);
    let threshold = match results.summary.options.rule() {
        SelectionRule::Threshold(threshold) => Some(threshold),
        _ => None,
    };
    for pathway in &pathways {
        let [top, bottom] =
            rows.add(&mut canvas, &pathway.name, &[format::probability(pathway.pip)]);
        let y = top.midpoint(bottom);
        canvas.line((axis.at(0.0), y), (axis.at(1.0), y), PALE, BAR);
        canvas.line(
            (axis.at(0.0), y),
            (axis.at(pathway.pip), y),
            if pathway.selected { BLUE } else { GREY },
            BAR,
        );
        if let Some(x) = threshold.map(|threshold| axis.at(threshold)) {
            canvas.line((x, top), (x, bottom), INK, 1.0);
        }
        if let Some(driver) = pathway.pip_driver {
            canvas.diamond((axis.at(driver), y));
        }
    }
    axis.draw_below(&mut canvas, "Posterior inclusion probability (PIP)");

    for (selected, colour, label) in [(true, BLUE, "Selected"), (false, GREY, "Not selected")] {
        if pathways.iter().any(|pathway| pathway.selected == selected) {
            let (x, y) = canvas.legend(label);
            canvas.line((x - 7.0, y), (x + 7.0, y), colour, 10.0);
        }
    }
    if let Some(threshold) = threshold {
        let (x, y) = canvas.legend(&format!("Threshold, {threshold}"));
        canvas.line((x, y - 6.0), (x, y + 6.0), INK, 1.0);
    }
    if results.has_drivers() {
        let place = canvas.legend("Probability of being a driver");
        canvas.diamond(place);
    }
    canvas.finish("Pathways ranked by probability")
}
