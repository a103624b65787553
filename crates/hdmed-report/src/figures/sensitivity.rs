//! The indirect effect against the correlation of errors.

use hdmed_diagnostics::Estimate;
use hdmed_fit::Sensitivity;
use hdmed_study::column_of;
use maud::Markup;

use super::axis::Axis;
use super::canvas::{Anchor, BLUE, Canvas, GREY, MARGIN, VERMILION, Width};
use super::text::LINE;
use crate::labels;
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
        &format!("Indirect {}", results.scale()),
    );
    // The curve runs away at the ends, which are shown only if it needs them to reach zero.
    let reach = (sensitivity.rho_at_zero.estimate.median.abs() + 0.1).max(0.7);
    let (headline, null) = (&results.summary.headline, results.null());
    let rescaled = |nie: Estimate| {
        if headline.ratio.is_some() { nie.exponential(headline.log_ratio_per_unit) } else { nie }
    };
    let points = sensitivity.curve.iter().filter(|point| point.0.abs() <= reach);
    let points = Vec::from_iter(points.map(|&(rho, nie)| (rho, rescaled(nie))));
    let top = canvas.y + LINE;
    let up = Axis::of_effects(
        points.iter().flat_map(|(_, nie)| [nie.lower, nie.upper, nie.mean, null]),
        [top + HEIGHT, top],
        headline.ratio.is_some(),
    );
    let edge = up.draw_beside(&mut canvas, MARGIN);
    let ends = [edge + 4.0, canvas.width - 3.0 * MARGIN];
    let across = Axis::new(points.iter().map(|point| point.0), ends);
    let placed = points.iter().map(|(rho, nie)| {
        (across.at(*rho), [nie.mean, nie.lower, nie.upper].map(|own| up.at(own)))
    });
    canvas.band(&Vec::from_iter(placed), BLUE);
    canvas.line((ends[0], up.at(null)), (ends[1], up.at(null)), GREY, 1.0);
    canvas.line((across.at(0.0), top), (across.at(0.0), top + HEIGHT), GREY, 1.0);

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
        let (x, y) = canvas.legend(&format!(
            "An unmeasured confounder as strong as {}",
            labels::of(&results.run, column_of(name))
        ));
        canvas.line((x, y - 6.0), (x, y + 6.0), VERMILION, 1.5);
    }
    canvas.finish("Sensitivity to an unmeasured confounder")
}
