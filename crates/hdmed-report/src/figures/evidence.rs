//! Each finding's metabolite against the exposure, and against the outcome.

use hdmed_diagnostics::Estimate;
use hdmed_fit::Line;
use hdmed_fit::{Evidence, Run};
use maud::Markup;

use super::axis::Axis;
use super::canvas::INK;
use super::canvas::{Anchor, BLUE, Canvas, MARGIN, PALE, VERMILION, Width};
use super::text::LINE;
use crate::discretion;
use crate::format::count;
use crate::results::Results;

const HEIGHT: f64 = 130.0;

/// The two panels of a finding stand side by side on a page, and one above the other on a phone.
pub(crate) fn evidence(results: &Results<'_>, shown: &[&Evidence], width: Width) -> Markup {
    let (mut canvas, run) = (Canvas::new(width), &results.run);
    let (left, right) = (MARGIN, canvas.width - MARGIN);
    let halves = match width {
        Width::Page => [[left, canvas.width / 2.0 - MARGIN], [canvas.width / 2.0 + MARGIN, right]],
        Width::Phone => [[left, right]; 2],
    };
    let scores = run.scales.scores().map_or(String::new(), |scores| format!(" ({scores})"));
    let outcome = format!("{}{scores}, adjusted", run.outcome);
    for evidence in shown {
        let name = results
            .summary
            .metabolite(&evidence.metabolite)
            .map_or(&evidence.metabolite, |metabolite| &metabolite.name);
        let rests = if evidence.rests_on.is_empty() {
            String::new()
        } else if results.shows_samples {
            format!(": rests on {}", evidence.rests_on.join(" and "))
        } else {
            format!(": rests on {}", count(evidence.rests_on.len(), "sample"))
        };
        let shown = |points: &[[f64; 2]]| {
            if results.shows_samples { points.to_vec() } else { discretion::means(points) }
        };
        canvas.line((left, canvas.y), (right, canvas.y), PALE, 1.0);
        canvas.take(4.0);
        canvas.paragraph([left, right], Anchor::Middle, &format!("{name}{rests}"));
        let panels = [
            (
                spread_out(&shown(&evidence.against_exposure)),
                [&run.exposure, "Metabolite, in SD"],
                levels(run, evidence),
            ),
            (shown(&evidence.against_outcome), ["Metabolite in SD, adjusted", &outcome], None),
        ];
        let (top, mut bottom) = (canvas.y, canvas.y);
        let from_points = || {
            [&evidence.against_exposure, &evidence.against_outcome]
                .map(|own| Line::through(own.iter().copied()))
        };
        let lines = evidence.lines.map_or_else(from_points, |lines| lines.map(Some));
        for ((edges, (points, titles, levels)), line) in halves.into_iter().zip(panels).zip(lines) {
            let ends = levels.as_ref().map_or_else(
                || points.iter().map(|point| point[0]).collect(),
                |own| vec![own[0].0, own[1].0],
            );
            let band = line
                .map(|line| band(&line, &ends, results.summary.options.level()))
                .unwrap_or_default();
            canvas.y = if width == Width::Page { top } else { bottom };
            panel(
                &mut canvas,
                edges,
                (&points, &band),
                if results.shows_samples { evidence.rests_on.len() } else { 0 },
                titles,
                levels,
            );
            bottom = bottom.max(canvas.y);
        }
        canvas.y = bottom + 8.0;
    }
    if results.shows_samples && shown.iter().any(|evidence| !evidence.rests_on.is_empty()) {
        let place = canvas.legend("A sample on which the finding rests");
        canvas.circle(place, 4.5, VERMILION, VERMILION);
    }
    canvas.finish("The samples behind each finding")
}

/// The line's height and interval, from the least of these places to the greatest.
fn band(line: &Line, ends: &[f64], level: f64) -> Vec<(f64, Estimate)> {
    let Some((low, high)) =
        ends.iter().copied().reduce(f64::min).zip(ends.iter().copied().reduce(f64::max))
    else {
        return Vec::new();
    };
    let places = Vec::from_iter((0..=12).map(|step| low + (high - low) * f64::from(step) / 12.0));
    places.iter().copied().zip(line.at(&places, level)).collect()
}

/// Moves the points of a two-level exposure a little to each side, so that they can be seen.
fn spread_out(points: &[[f64; 2]]) -> Vec<[f64; 2]> {
    let (low, high) = points
        .iter()
        .fold((f64::MAX, f64::MIN), |(low, high), point| (low.min(point[0]), high.max(point[0])));
    let room = if points.iter().all(|point| [low, high].contains(&point[0])) {
        0.3 * (high - low)
    } else {
        0.0
    };
    (0..)
        .zip(points)
        .map(|(row, &[x, y])| [x + room * ((f64::from(row) * 0.618_034).fract() - 0.5), y])
        .collect()
}

/// The values of a two-level exposure, with their names.
type Levels = [(f64, String); 2];

fn levels(run: &Run, evidence: &Evidence) -> Option<Levels> {
    let values = [run.contrast.reference, run.contrast.x];
    let [reference, other] =
        run.contrast.labels.clone().unwrap_or(values.map(|value| value.to_string()));
    evidence
        .against_exposure
        .iter()
        .all(|point| values.contains(&point[0]))
        .then_some([(values[0], reference), (values[1], other)])
}

/// The first `flagged` points are marked.
fn panel(
    canvas: &mut Canvas,
    [left, right]: [f64; 2],
    (points, band): (&[[f64; 2]], &[(f64, Estimate)]),
    flagged: usize,
    [below, beside]: [&str; 2],
    levels: Option<Levels>,
) {
    canvas.paragraph([left, right], Anchor::Start, beside);
    let top = canvas.y + LINE / 2.0 + 4.0;
    let up = Axis::new(
        points
            .iter()
            .map(|point| point[1])
            .chain(band.iter().flat_map(|own| [own.1.lower, own.1.upper])),
        [top + HEIGHT, top],
    );
    let edge = up.draw_beside(canvas, left);
    // Each level has the middle of its half.
    let ends = levels.iter().flat_map(|[(a, _), (b, _)]| [1.5 * a - 0.5 * b, 1.5 * b - 0.5 * a]);
    let across =
        Axis::new(points.iter().map(|point| point[0]).chain(ends), [edge + 10.0, right - 28.0]);
    let mut places = points.iter().map(|point| (across.at(point[0]), up.at(point[1])));
    let marked: Vec<_> = places.by_ref().take(flagged).collect();
    let placed = band
        .iter()
        .map(|(x, own)| (across.at(*x), [own.mean, own.lower, own.upper].map(|y| up.at(y))));
    if !band.is_empty() {
        canvas.band(&Vec::from_iter(placed), INK);
    }
    canvas.dots(places, BLUE);
    marked.into_iter().for_each(|place| canvas.circle(place, 4.5, VERMILION, VERMILION));
    canvas.y = top + HEIGHT + 10.0;
    match levels {
        Some(levels) => across.draw_levels(canvas, &levels, below),
        None => across.draw_between(canvas, [left, right], below),
    }
}
