//! The fitted outcome, laid over the observed one.

use std::fmt::Write;

use hdmed_likelihood::Comparison;
use maud::Markup;

use super::axis::Axis;
use super::canvas::{Anchor, CHAIN_COLOURS, Canvas, MARGIN, Width, px};
use super::text::LINE;

const HEIGHT: f64 = 220.0;
const THIN: f64 = 1.0;
const THICK: f64 = 2.5;

pub(crate) fn comparison(comparison: &Comparison, outcome: &str, width: Width) -> Markup {
    let mut canvas = Canvas::new(width);
    canvas.paragraph([MARGIN, canvas.width - MARGIN], Anchor::Start, &comparison.quantity);
    let points = || comparison.curves.iter().flat_map(|curve| &curve.1);
    let top = canvas.y + LINE;
    let up = Axis::new(points().flat_map(|point| [point[1], point[2], 0.0]), [top + HEIGHT, top]);
    let edge = up.draw_beside(&mut canvas, MARGIN);
    let across =
        Axis::new(points().map(|point| point[0]), [edge + 4.0, canvas.width - 3.0 * MARGIN]);
    let curves = || comparison.curves.iter().zip(CHAIN_COLOURS.iter().cycle());
    for ((_, points), colour) in curves() {
        let (mut steps, mut smooth) = (String::new(), String::from("M"));
        for point in points {
            let [x, observed, fitted] =
                [across.at(point[0]), up.at(point[1]), up.at(point[2])].map(px);
            _ = if steps.is_empty() {
                write!(steps, "M{x} {observed}")
            } else {
                write!(steps, "H{x}V{observed}")
            };
            _ = write!(smooth, "{x} {fitted} ");
        }
        canvas.path(&steps, colour, THIN, "none");
        canvas.path(&smooth, colour, THICK, "none");
    }
    canvas.y = top + HEIGHT + 6.0;
    across.draw_below(
        &mut canvas,
        &format!("{outcome}. Thin steps: {}. Thick curves: fitted", comparison.method),
    );
    for ((name, _), colour) in curves() {
        let (x, y) = canvas.legend(name);
        canvas.line((x - 8.0, y), (x + 8.0, y), colour, THICK);
    }
    canvas.finish("The fitted outcome against the observed")
}
