//! Reading which times ended in the event. A coding that could mean either is refused.

use hdmed_files::Error;
use hdmed_study::{Audience, Notes, Text};
use hdmed_table::{fold, fold_header, quote, some_of};

use super::variables::VariableColumn;

/// Words for a censored time and for an event, whatever the column is called.
const STATES: [&[&str]; 2] = [
    &[
        "alive",
        "living",
        "survived",
        "survivor",
        "censored",
        "censor",
        "no event",
        "event free",
        "event-free",
    ],
    &[
        "dead",
        "died",
        "death",
        "deceased",
        "expired",
        "event",
        "failed",
        "failure",
        "relapse",
        "relapsed",
        "recurred",
        "progressed",
    ],
];
/// And answers to the question that its name asks.
const ANSWERS: [&[&str]; 2] = [&["0", "false", "f", "no", "n"], &["1", "true", "t", "yes", "y"]];
/// With such a name, a yes may mean that there was no event.
const OPPOSITES: [&str; 5] = ["cens", "cnsr", "alive", "surviv", "free"];
/// Unless it also has one of these.
const PLAIN: [&str; 5] = ["event", "status", "death", "dead", "died"];

/// Whether the order of a factor's two levels can be trusted to be the censored one's and then the event's, as R's `Surv`
/// takes it. Known words come first, and an alphabetical order may be no one's choice.
pub fn is_event_order_credible(levels: [&str; 2]) -> bool {
    let [first, second] = levels.map(fold);
    let [of_first, of_second] = [&first, &second].map(|word| {
        [STATES, ANSWERS]
            .iter()
            .find_map(|words| words.iter().position(|words| words.contains(&word.as_str())))
    });
    match (of_first, of_second) {
        _ if levels == ["1", "2"] => true,
        (Some(0), None) | (None, Some(1)) => true,
        (None, None) => first > second,
        _ => false,
    }
}

/// 1 for each sample with the event, and 0 for the others. `levels` are the censored one's and the
/// event's, if they were given. A `competing` event counts as a censored time.
pub(super) fn code(
    column: &VariableColumn<'_>,
    samples: &[usize],
    levels: Option<&[String; 2]>,
    competing: &[String],
    notes: &mut Notes,
) -> Result<Vec<f64>, Error> {
    let word =
        |text: &str| text.parse::<f64>().map_or_else(|_| fold(text), |number| number.to_string());
    let among =
        |words: [&[&str]; 2], word: &str| words.iter().position(|words| words.contains(&word));
    let header = fold_header(column.name());
    let has = |parts: &[&str]| parts.iter().any(|part| header.contains(part));
    let may_be_opposite = has(&OPPOSITES[..2]) || (has(&OPPOSITES) && !has(&PLAIN));
    let competes = |text: &str| competing.iter().any(|code| word(code) == word(text));
    if let Some(code) = competing
        .iter()
        .find(|code| (0..column.len()).all(|sample| word(column.text(sample)) != word(code)))
    {
        return Err(column.error_for(
            0,
            format!("`competing` names {}, which this column never holds", quote(code)),
        ));
    }
    let meaning = |text: &str| match levels {
        _ if competes(text) => Some(0),
        Some(levels) => levels.iter().position(|level| word(level) == word(text)),
        // cBioPortal writes 0:LIVING and 1:DECEASED.
        None => among(STATES, word(text).trim_start_matches(['0', '1']).trim_start_matches(':'))
            .or(among(ANSWERS, &word(text)).filter(|_| !may_be_opposite)),
    };
    let spellings = |event| {
        let texts = samples.iter().map(|&sample| column.text(sample));
        std::collections::BTreeSet::from_iter(
            texts.filter(|text| !competes(text) && (event == 2 || meaning(text) == Some(event))),
        )
    };
    let code = |&sample: &usize| {
        meaning(column.text(sample)).map(|event| event as f64).ok_or_else(|| {
            let (text, all) = (quote(column.text(sample)), spellings(2));
            let problem = if levels.is_some() || all.len() > 2 {
                format!("an event has two values, but here is {text} among {}; name any codes of other events (`competing`), or recode the column", some_of(all))
            } else {
                format!("{text} could mean the event or a censored time; say which is which (`event_levels = CENSORED,EVENT`)")
            };
            column.error_for(sample, problem)
        })
    };
    let events = samples.iter().map(code).collect::<Result<Vec<_>, _>>()?;
    let [censored, ended] = [0, 1].map(spellings);
    if !ended.is_empty() {
        notes.record(Text::quoting(|audience| {
            let others = match censored.len() {
                0 => String::new(),
                _ => format!(
                    ", and {} a censored time",
                    listed(column, censored.iter().copied(), audience)
                ),
            };
            format!(
                "In {}, {} is the event{others}.",
                column.name(),
                listed(column, ended.iter().copied(), audience)
            )
        }));
    }
    if !competing.is_empty() {
        notes.method(Text::quoting(|audience| format!( "{} times ended in a competing event ({}) and count as censored, so the effects are cause-specific.",
            samples.iter().filter(|&&sample| competes(column.text(sample))).count(),
            listed(column, competing.iter().map(String::as_str), audience))));
    }
    Ok(events)
}

fn listed<'a>(
    column: &VariableColumn<'_>,
    labels: impl Iterator<Item = &'a str>,
    audience: Audience,
) -> String {
    let labels = Vec::from_iter(labels.map(|label| column.category_to(label, audience)));
    some_of(labels.iter().map(String::as_str))
}
