//! All that comes before sampling.

use hdmed::io::Column;
use hdmed::spec::{Error, Spec, respell};
use hdmed_report::printable;

use super::keys::with_all;
use super::reply::{table, warnings};
use crate::data::{Arguments, Data};
use crate::failure::Failure;
use crate::language::Language;

const MOST_LISTED: usize = 10;

pub(super) fn check(mut arguments: Arguments, language: Language) -> Result<Data, Failure> {
    crate::rows::translate(&mut arguments);
    let mut preview = with_all(Spec::new(), arguments)?.preview()?;
    let spelt = |text: &str| printable(&respell(text, language.spelling()));
    let asked = preview
        .questions
        .take()
        .map(|own| format!("\nA fit would stop: {}\n", Error::Questions(own)));
    let notes = Vec::from_iter(preview.problems.iter().map(|problem| problem.study().notes()));
    // Every contrast has the same matches.
    let (matches, dropped) =
        notes.first().map_or((&[][..], &[][..]), |notes| (&notes.matches, &notes.dropped));
    let mut all = Vec::new();
    for (problem, notes) in preview.problems.iter().zip(&notes) {
        let contrast = (preview.problems.len() > 1).then(|| problem.contrast().name());
        all.extend(notes.warnings.iter().cloned().map(|mut warning| {
            warning.message = spelt(&warning.message).into();
            (contrast.clone(), warning)
        }));
    }
    let matches = table([
        ("metabolite", Column::of_texts(matches.iter().map(|own| &own.metabolite))),
        ("compound", Column::of_texts(matches.iter().map(|own| &own.compound))),
        ("name", Column::Text(matches.iter().map(|own| own.name.clone()).collect())),
        ("by", Column::of_texts(matches.iter().map(|own| &own.by))),
    ])?;
    let left_out = table([
        ("kind", Column::of_texts(dropped.iter().map(|own| own.kind.to_string()))),
        ("id", Column::of_texts(dropped.iter().map(|own| &own.id))),
        ("reason", Column::of_texts(dropped.iter().map(|own| spelt(&own.reason)))),
    ])?;
    Ok(Data::record([
        (
            "summary",
            Data::Text(spelt(&(preview.describe(MOST_LISTED) + &asked.unwrap_or_default()))),
        ),
        ("matches", matches),
        ("left_out", left_out),
        (
            "warnings",
            warnings(&Vec::from_iter(
                all.iter().map(|(contrast, warning)| (contrast.clone(), warning)),
            ))?,
        ),
    ]))
}
