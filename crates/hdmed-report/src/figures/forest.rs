//! The overall and the pathway effects, with their intervals.

use hdmed_diagnostics::Estimate;
use maud::Markup;

use super::axis::Axis;
use super::canvas::{BLUE, Canvas, GREY, INK, VERMILION, WHITE, Width};
use super::rows::Rows;
use super::text::LINE;
use crate::format;
use crate::results::Results;

/// A mark's outline, its fill and its meaning.
type Style = (&'static str, &'static str, &'static str);

const OVERALL: Style = (INK, INK, "Overall effect");
const AVERAGED: Style = (BLUE, BLUE, "Pathway effect, model-averaged");
const IF_SELECTED: Style =
    (VERMILION, WHITE, "Pathway effect conditional on selection (shown where that is in doubt)");

pub(crate) fn forest(results: &Results<'_>, width: Width) -> Markup {
    let (mut canvas, summary) = (Canvas::new(width), results.summary);
    let overall = [
        ("Total", &summary.te),
        ("Natural direct", &summary.nde),
        ("Natural indirect", &summary.nie),
    ];
    let overall = overall.map(|(name, effect)| (name, vec![(effect.estimate, OVERALL)]));
    let pathways = results.leading(0, 15).into_iter().map(|pathway| {
        let if_selected = pathway
            .effect_if_selected
            .filter(|_| pathway.pip < 0.99)
            .map(|effect| (effect, IF_SELECTED));
        (
            pathway.name.as_str(),
            [(pathway.effect, AVERAGED)].into_iter().chain(if_selected).collect(),
        )
    });
    let entries: Vec<(&str, Vec<(Estimate, Style)>)> =
        overall.into_iter().chain(pathways).collect();
    let marks = || entries.iter().flat_map(|entry| &entry.1);

    let values: Vec<_> = marks().map(|mark| format::with_interval(&mark.0)).collect();
    let rows =
        Rows::new(&canvas, entries.iter().map(|entry| entry.0), values.iter().map(String::as_str));
    let axis = Axis::new(
        marks().flat_map(|(effect, _)| [effect.lower, effect.mean, effect.upper]).chain([0.0]),
        rows.plot,
    );
    for (name, marks) in &entries {
        let [top, bottom] = rows.add(
            &mut canvas,
            name,
            &Vec::from_iter(marks.iter().map(|mark| format::with_interval(&mark.0))),
        );
        canvas.line((axis.at(0.0), top), (axis.at(0.0), bottom), GREY, 1.0);
        for (line, (effect, (outline, fill, _))) in (0..).zip(marks) {
            let y =
                top.midpoint(bottom) + LINE * (f64::from(line) - (marks.len() - 1) as f64 / 2.0);
            canvas.line((axis.at(effect.lower), y), (axis.at(effect.upper), y), outline, 2.0);
            canvas.circle((axis.at(effect.mean), y), 4.0, outline, fill);
        }
    }
    axis.draw_below(
        &mut canvas,
        &format!("Effect on {}, with {} interval", results.unit(), results.level()),
    );
    for (outline, fill, meaning) in [OVERALL, AVERAGED, IF_SELECTED]
        .into_iter()
        .filter(|&style| marks().any(|mark| mark.1 == style))
    {
        let place = canvas.legend(meaning);
        canvas.circle(place, 4.0, outline, fill);
    }
    canvas.finish("Direct, indirect and pathway effects")
}
