//! Power against the number of people.

use super::axis::Axis;
use super::canvas::{Anchor, CHAIN_COLOURS, Canvas, GREY, MARGIN, Width, px};
use super::text::LINE;

const HEIGHT: f64 = 260.0;

/// A curve's name, and its sample sizes, each with the power and its Monte Carlo error.
type Curve<'a> = (&'a str, Vec<(f64, f64, f64)>);

/// Draws curves of power, as SVG. Each has a name, and its sample sizes with the power and its Monte Carlo error.
pub fn power_figure(curves: &[Curve<'_>]) -> String {
    let mut canvas = Canvas::new(Width::Page);
    canvas.paragraph(
        [MARGIN, canvas.width - MARGIN],
        Anchor::Start,
        "Power, with two Monte Carlo errors to each side",
    );
    let top = canvas.y + LINE;
    let up = Axis::new([0.0, 1.0], [top + HEIGHT, top]);
    let ends = [up.draw_beside(&mut canvas, MARGIN) + 12.0, canvas.width - 4.0 * MARGIN];
    let across = Axis::new(curves.iter().flat_map(|curve| &curve.1).map(|point| point.0), ends);
    canvas.line((ends[0], up.at(0.8)), (ends[1], up.at(0.8)), GREY, 0.6);
    let curves = || curves.iter().filter(|curve| !curve.1.is_empty()).zip(CHAIN_COLOURS);
    for ((_, points), colour) in curves() {
        let places = Vec::from_iter(
            points
                .iter()
                .map(|&(size, power, _)| format!("{} {}", px(across.at(size)), px(up.at(power)))),
        );
        canvas.path(&format!("M{}", places.join("L")), colour, 2.0, "none");
        for &(size, power, error) in points {
            let [low, high] = [-2.0, 2.0]
                .map(|side| (across.at(size), up.at((power + side * error).clamp(0.0, 1.0))));
            canvas.line(low, high, colour, 1.0);
            canvas.circle((across.at(size), up.at(power)), 3.5, colour, colour);
        }
    }
    canvas.y = top + HEIGHT + 10.0;
    across.draw_below(&mut canvas, "People");
    for ((name, _), colour) in curves() {
        let place = canvas.legend(name);
        canvas.circle(place, 3.5, colour, colour);
    }
    canvas.finish("Power against the number of people").into_string()
}
