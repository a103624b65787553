//! The mediation diagram: from the exposure, through each finding, to the outcome.

use hdmed_diagnostics::Estimate;
use hdmed_fit::{EffectSummary, Finding};
use maud::Markup;

use super::canvas::{Anchor, BLUE, Canvas, GREY, INK, MARGIN, VERMILION, Width};
use super::text::{self, LINE};
use crate::findings;
use crate::format::{self, capitalised, count, sureness};
use crate::results::Results;

const MOST_FINDINGS: usize = 15;

/// One part of the total effect.
struct Part {
    what: String,
    size: String,
    colour: &'static str,
    /// For a finding, the estimate and the interval of each of its two steps, where they are known.
    steps: [Option<[String; 2]>; 2],
}

/// The exposure is above and the outcome below, with one route a row, so that no name can hide another.
pub(crate) fn flow(results: &Results<'_>, found: &[Finding], width: Width) -> Markup {
    let (mut canvas, parts) = (Canvas::new(width), parts(results, found));
    let rails = [3.0 * MARGIN, canvas.width - 3.0 * MARGIN];
    end_box(&mut canvas, Anchor::Start, &results.run.exposure);
    let top = canvas.y;
    let middles = Vec::from_iter(parts.iter().map(|part| draw_route(&mut canvas, rails, part)));
    canvas.take(22.0);
    canvas.line((rails[0], top), (rails[0], middles[middles.len() - 1]), INK, 1.5);
    canvas.line((rails[1], middles[0]), (rails[1], canvas.y - 6.0), INK, 1.5);
    canvas.upright_arrowhead((rails[1], canvas.y), 1.0);
    end_box(&mut canvas, Anchor::End, results.event());
    canvas.take(6.0);
    let headline = &results.summary.headline;
    let total = results.with_interval(&as_reported(&headline.total));
    let combine = if headline.ratio.is_some() { "multiply to about" } else { "add up to" };
    canvas.paragraph(
        [MARGIN, canvas.width - MARGIN],
        Anchor::Start,
        &format!("These {combine} the total effect, {total}."),
    );
    let quantity = headline
        .ratio
        .as_deref()
        .and_then(|ratio| ratio.strip_suffix(" ratio"))
        .unwrap_or("outcome");
    let meanings = [
        (VERMILION, &*format!("Raises the {quantity}")),
        (BLUE, "Lowers it"),
        (GREY, "Its direction is in doubt"),
    ];
    for (shade, meaning) in
        meanings.into_iter().filter(|own| parts.iter().any(|part| part.colour == own.0))
    {
        let (x, y) = canvas.legend(meaning);
        canvas.line((x - 7.0, y), (x + 7.0, y), shade, 2.5);
    }
    canvas.finish("From the exposure, through the findings, to the outcome")
}

fn as_reported(effect: &EffectSummary) -> Estimate {
    let mut estimate = effect.estimate;
    estimate.mean = effect.point();
    estimate
}

fn parts(results: &Results<'_>, found: &[Finding]) -> Vec<Part> {
    let (headline, null) = (&results.summary.headline, results.null());
    let noun = capitalised(headline.ratio.as_deref().unwrap_or("effect"));
    let part = |what: &str, effect: &Estimate| Part {
        what: what.to_owned(),
        size: format!("{noun} {}", results.with_interval(effect)),
        // A finding's interval ends at no effect if it is absent from some draws.
        colour: match (effect.lower < null, effect.upper > null) {
            (false, true) => VERMILION,
            (true, false) => BLUE,
            _ => GREY,
        },
        steps: [None, None],
    };
    let (shown, more) = found.split_at(found.len().min(MOST_FINDINGS));
    let mut parts = Vec::new();
    for finding in shown {
        let (lead, mut own) = (
            results.metabolite(&finding.metabolites[0]),
            part(
                &findings::metabolites(results.summary, finding),
                &finding.ratio.unwrap_or(finding.effect),
            ),
        );
        own.size += &format!("; {}", sureness(finding.probability, finding.forced));
        let first = results
            .first_step(lead)
            .map(|step| format::estimate(&step))
            .map(|[point, interval]| [point + " SD", interval]);
        let second = lead
            .slope_if_selected
            .map(|slope| format::on_scale(&results.slope(slope), headline.ratio.is_some()));
        own.steps = [first, second.map(|[point, interval]| [point + " per SD", interval])];
        parts.push(own);
    }
    if !more.is_empty() {
        let means = more.iter().map(|own| own.ratio.unwrap_or(own.effect).mean);
        let mean = if headline.ratio.is_some() { means.product() } else { means.sum() };
        let size = format!("{noun} {} on average", format::number(mean));
        parts.push(Part {
            what: count(more.len(), "more finding"),
            size,
            colour: GREY,
            steps: [None, None],
        });
    }
    parts.extend(
        headline.beyond_findings.map(|own| part("Other metabolites, none of them a finding", &own)),
    );
    parts.extend(
        headline
            .diffuse
            .map(|own| part("Diffuse: many weak mediators, or an unmeasured confounder", &own)),
    );
    parts.push(part("Direct effect", &as_reported(&headline.direct)));
    parts
}

/// The exposure's box at the left, or the outcome's at the right.
fn end_box(canvas: &mut Canvas, side: Anchor, name: &str) {
    let lines = text::wrap(name, canvas.width - 2.0 * MARGIN - 20.0);
    let (width, height) = (
        lines.iter().map(|line| text::width(line)).fold(40.0, f64::max) + 20.0,
        LINE * lines.len() as f64 + 14.0,
    );
    let (left, y) = (
        if matches!(side, Anchor::End) { canvas.width - MARGIN - width } else { MARGIN },
        canvas.take(height),
    );
    canvas.frame([left, left + width], [y - height / 2.0, y + height / 2.0], INK);
    canvas.lines(left + width / 2.0, y, Anchor::Middle, &lines);
}

/// Draws a box with its two arrows in new space, and returns its middle. On a page the arrows bear the two steps, and on a phone the box does.
fn draw_route(
    canvas: &mut Canvas,
    rails: [f64; 2],
    Part { what, size, colour, steps }: &Part,
) -> f64 {
    let arrow = if canvas.kind == Width::Page { 165.0 } else { 16.0 };
    let (left, right, mut texts) =
        (rails[0] + arrow, rails[1] - arrow, vec![what.clone(), size.clone()]);
    let is_beside = |step: &[String; 2]| step.iter().all(|own| text::width(own) + 20.0 < arrow);
    for (step, way) in steps.iter().zip(["In", "Out"]) {
        texts.extend(
            step.as_ref()
                .filter(|own| !is_beside(own))
                .map(|[point, interval]| format!("{way}: {point} ({interval})")),
        );
    }
    let lines = Vec::from_iter(texts.iter().flat_map(|own| text::wrap(own, right - left - 16.0)));
    let height = LINE * lines.len() as f64 + 10.0;
    canvas.take(8.0);
    let y = canvas.take(height);
    canvas.frame([left, right], [y - height / 2.0, y + height / 2.0], colour);
    canvas.lines(left.midpoint(right), y, Anchor::Middle, &lines);
    for ((from, to), step) in [(rails[0], left), (right, rails[1])].into_iter().zip(steps) {
        canvas.line((from, y), (to - 6.0, y), INK, 1.5);
        canvas.arrowhead((to, y), INK);
        if let Some([point, interval]) = step.as_ref().filter(|own| is_beside(own)) {
            canvas.text(from.midpoint(to), y - 10.0, Anchor::Middle, point);
            canvas.text(from.midpoint(to), y + 11.0, Anchor::Middle, &format!("({interval})"));
        }
    }
    y
}
