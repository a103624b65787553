//! Every metabolite's association with the exposure, against its association with the outcome.

use hdmed_fit::MetaboliteSummary;
use maud::Markup;

use super::axis::Axis;
use super::canvas::{Anchor, BLUE, Canvas, GREY, MARGIN, VERMILION, WHITE, Width};
use super::map::FDR;
use super::text::{self, LINE};
use crate::format::{capitalised, count};
use crate::results::Results;

const HEIGHT: f64 = 300.0;
const MOST_NAMED: usize = 15;
/// A slope with this many times the median standard error, as of a metabolite that few samples have, would squeeze the rest into a line.
const UNSURE: f64 = 5.0;

pub(crate) fn associations(results: &Results<'_>, width: Width) -> Markup {
    let (mut canvas, headline) = (Canvas::new(width), &results.summary.headline);
    let point = |own: &MetaboliteSummary| {
        let (change, slope) =
            (own.with_exposure?.coefficient.estimate, own.with_outcome?.coefficient.estimate);
        Some((
            change,
            if headline.ratio.is_some() {
                (headline.log_ratio_per_slope * slope).exp()
            } else {
                slope
            },
        ))
    };
    let all = results.summary.metabolites.iter().filter_map(|own| Some((own, point(own)?)));
    let error = |own: &MetaboliteSummary| own.with_outcome.map_or(0.0, |own| own.coefficient.se);
    let mut errors = Vec::from_iter(all.clone().map(|own| error(own.0)));
    errors.sort_by(f64::total_cmp);
    let largest = UNSURE * errors.get(errors.len() / 2).unwrap_or(&0.0);
    let (points, unsure): (Vec<_>, Vec<_>) =
        all.partition(|own| own.0.finding.is_some() || error(own.0) <= largest);

    let title = format!("{}, for one SD of the metabolite", capitalised(&results.scale()));
    canvas.paragraph([MARGIN, canvas.width - MARGIN], Anchor::Start, &title);
    let top = canvas.y + LINE;
    let heights = points.iter().map(|own| own.1.1).chain([results.null()]);
    let up = Axis::of_effects(heights, [top + HEIGHT, top], headline.ratio.is_some());
    let ends = [up.draw_beside(&mut canvas, MARGIN) + 10.0, canvas.width - 3.0 * MARGIN];
    let across = Axis::new(points.iter().map(|own| own.1.0).chain([0.0]), ends);
    canvas.line((ends[0], up.at(results.null())), (ends[1], up.at(results.null())), GREY, 0.6);
    canvas.line((across.at(0.0), top), (across.at(0.0), top + HEIGHT), GREY, 0.6);

    let place = |&(_, (x, y)): &(_, _)| (across.at(x), up.at(y));
    let has_both = |own: &MetaboliteSummary| {
        [own.with_exposure, own.with_outcome].iter().flatten().all(|own| own.fdr < FDR)
    };
    canvas.dots(points.iter().filter(|own| !has_both(own.0)).map(place), GREY);
    canvas.dots(points.iter().filter(|own| has_both(own.0)).map(place), BLUE);
    let found = Vec::from_iter(points.iter().filter(|own| own.0.finding.is_some()));
    found.iter().for_each(|own| {
        canvas.circle(place(own), 3.5, VERMILION, if own.0.selected { VERMILION } else { WHITE })
    });

    // Each finding's first metabolite is named beside its point, on whichever side has room.
    let mut taken = Vec::from_iter(
        found.iter().map(|own| place(own)).map(|(x, y)| ([x - 4.0, x + 4.0], y, 4.0)),
    );
    for finding in results.summary.findings().iter().take(MOST_NAMED) {
        let Some(own) = found.iter().find(|own| own.0.id == finding.metabolites[0]) else {
            continue;
        };
        let (name, (x, y)) = (Vec::from_iter(text::words(&own.0.name)).join(" "), place(own));
        let length = text::width(&name);
        let sides = [
            ([x + 7.0, x + 7.0 + length], Anchor::Start),
            ([x - 7.0 - length, x - 7.0], Anchor::End),
        ];
        let mut spots = [0.0, -12.0, 12.0]
            .into_iter()
            .flat_map(|shift| sides.map(|(span, anchor)| (span, y + shift, anchor)));
        let is_free = |&([left, right], y, _): &([f64; 2], f64, _)| {
            let is_inside =
                left > ends[0] && right < canvas.width && (top - 4.0..top + HEIGHT).contains(&y);
            is_inside
                && taken.iter().all(|(span, other, half)| {
                    span[1] < left
                        || span[0] > right
                        || (other - y).abs() >= half + LINE / 2.0 - 1.0
                })
        };
        if let Some((span, y, anchor)) = spots.find(is_free) {
            canvas.text(span[usize::from(matches!(anchor, Anchor::End))], y, anchor, &name);
            taken.push((span, y, LINE / 2.0));
        }
    }

    canvas.y = top + HEIGHT + 10.0;
    across.draw_below(
        &mut canvas,
        &format!("Change in the metabolite, in SD, for {}", results.run.contrast.description),
    );
    let both = format!("Both associations have a false discovery rate below {FDR}");
    for (colour, fill, meaning, is_there) in [
        (VERMILION, VERMILION, "A probable mediator", found.iter().any(|own| own.0.selected)),
        (VERMILION, WHITE, "Another member of a finding", found.iter().any(|own| !own.0.selected)),
        (BLUE, BLUE, &both, points.iter().any(|own| has_both(own.0) && own.0.finding.is_none())),
    ] {
        if is_there {
            let place = canvas.legend(meaning);
            canvas.circle(place, 3.0, colour, fill);
        }
    }
    if !unsure.is_empty() {
        let note = format!(
            "Not drawn: {} whose slope on the outcome is very unsure.",
            count(unsure.len(), "metabolite")
        );
        canvas.paragraph([MARGIN, canvas.width - MARGIN], Anchor::Start, &note);
    }
    canvas.finish("Each metabolite's two associations")
}
