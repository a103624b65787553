//! The indirect effect against the correlation of errors.

use hdmed_diagnostics::Estimate;
use hdmed_fit::Sensitivity;
use maud::Markup;

use super::axis::Axis;
use super::canvas::{Anchor, BLUE, Canvas, GREY, MARGIN, PALE, VERMILION, Width, px};
use super::text::LINE;
use crate::results::Results;

const HEIGHT: f64 = 190.0;

pub(crate) fn sensitivity(
    results: &Results<'_>,
    sensitivity: &Sensitivity,
    width: Width,
) -> Markup {
    let mut canvas = Canvas::new(width);
    canvas.paragraph(
        [MARGIN, canvas.width - MARGIN],
        Anchor::Start,
        &format!("Natural indirect effect on {}", results.unit()),
    );
    // The curve runs away at the ends, which are shown only if it needs them to reach zero.
    let reach = (sensitivity.rho_at_zero.estimate.median.abs() + 0.1).max(0.7);
    let points: Vec<_> = sensitivity.curve.iter().filter(|point| point.0.abs() <= reach).collect();
    let top = canvas.y + LINE;
    let up = Axis::new(
        points.iter().flat_map(|(_, nie)| [nie.lower, nie.upper, nie.mean, 0.0]),
        [top + HEIGHT, top],
    );
    let edge = up.draw_beside(&mut canvas, MARGIN);
    let ends = [edge + 4.0, canvas.width - 3.0 * MARGIN];
    let across = Axis::new(points.iter().map(|point| point.0), ends);
    let line = |part: fn(&Estimate) -> f64| {
        Vec::from_iter(
            points
                .iter()
                .map(|(rho, nie)| format!("{} {}", px(across.at(*rho)), px(up.at(part(nie))))),
        )
    };
    let mut upper = line(|nie| nie.upper);
    upper.reverse();
    canvas.path(
        &format!("M{} {}z", line(|nie| nie.lower).join(" "), upper.join(" ")),
        "none",
        0.0,
        PALE,
    );
    canvas.line((ends[0], up.at(0.0)), (ends[1], up.at(0.0)), GREY, 1.0);
    canvas.line((across.at(0.0), top), (across.at(0.0), top + HEIGHT), GREY, 1.0);
    canvas.path(&format!("M{}", line(|nie| nie.mean).join(" ")), BLUE, 2.5, "none");
    let covariate = sensitivity.strongest_covariate.as_ref().filter(|(_, rho)| *rho <= reach);
    for x in covariate.iter().flat_map(|(_, rho)| [-rho, *rho]).map(|rho| across.at(rho)) {
        canvas.line((x, top), (x, top + HEIGHT), VERMILION, 1.5);
    }
    canvas.y = top + HEIGHT + 6.0;
    across.draw_below(
        &mut canvas,
        &format!("Correlation of the errors (rho); the band is the {} interval", results.level()),
    );
    if let Some((name, _)) = covariate {
        let (x, y) = canvas.legend(&format!("An unmeasured confounder as strong as {name}"));
        canvas.line((x, y - 6.0), (x, y + 6.0), VERMILION, 1.5);
    }
    canvas.finish("Sensitivity to an unmeasured confounder")
}
