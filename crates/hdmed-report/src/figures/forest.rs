//! The overall effects, and those of the findings and named pathways, with their intervals.

use hdmed_diagnostics::Estimate;
use maud::Markup;

use super::axis::Axis;
use super::canvas::{BLUE, Canvas, GREY, INK, VERMILION, Width};
use super::rows::Rows;
use crate::findings;
use crate::format::capitalised;
use crate::results::Results;

const MOST_OF_A_KIND: usize = 15;
const KINDS: [(&str, &str); 3] =
    [(INK, "Overall effect"), (BLUE, "Through a finding"), (VERMILION, "Through a named pathway")];

pub(crate) fn forest(results: &Results<'_>, width: Width) -> Markup {
    let (mut canvas, summary, headline) =
        (Canvas::new(width), results.summary, &results.summary.headline);
    let mut entries = Vec::<(String, Estimate, &str)>::new();
    for (name, effect) in
        [("Total", &headline.total), ("Direct", &headline.direct), ("Indirect", &headline.indirect)]
    {
        let mut estimate = effect.estimate;
        estimate.mean = effect.point();
        entries.push((name.to_owned(), estimate, INK));
    }
    for finding in summary.findings().iter().take(MOST_OF_A_KIND) {
        entries.push((
            findings::metabolites(summary, finding),
            finding.ratio.unwrap_or(finding.effect),
            BLUE,
        ));
    }
    for named in summary.named_pathways.iter().take(MOST_OF_A_KIND) {
        let name = summary.pathway(&named.id).map_or(&named.id, |own| &own.name);
        entries.push((name.clone(), named.ratio.unwrap_or(named.effect), VERMILION));
    }

    let values = Vec::from_iter(entries.iter().map(|entry| results.with_interval(&entry.1)));
    let rows = Rows::new(
        &canvas,
        entries.iter().map(|entry| &*entry.0),
        values.iter().map(String::as_str),
    );
    let ends = entries.iter().flat_map(|(_, own, _)| [own.lower, own.mean, own.upper]);
    let axis = Axis::of_effects(ends.chain([results.null()]), rows.plot, headline.ratio.is_some());
    for ((name, effect, colour), value) in entries.iter().zip(values) {
        let [top, bottom] = rows.add(&mut canvas, name, &[value]);
        let (null, y) = (axis.at(results.null()), top.midpoint(bottom));
        canvas.line((null, top), (null, bottom), GREY, 1.0);
        canvas.line((axis.at(effect.lower), y), (axis.at(effect.upper), y), colour, 2.0);
        canvas.circle((axis.at(effect.mean), y), 4.0, colour, colour);
    }
    axis.draw_below(
        &mut canvas,
        &format!("{}, with {} interval", capitalised(&results.scale()), results.level()),
    );
    for (colour, meaning) in KINDS
        .into_iter()
        .filter(|kind| entries.len() > 3 && entries.iter().any(|entry| entry.2 == kind.0))
    {
        let place = canvas.legend(meaning);
        canvas.circle(place, 4.0, colour, colour);
    }
    canvas.finish("The total, direct and indirect effects")
}
