//! Codes and phrases that may stand for "no answer". Only the user knows, and fitted as values they shrink or reverse an effect.

use std::collections::{BTreeMap, BTreeSet};

use hdmed_study::WarningKind;
use hdmed_study::{Choice, FEWEST_NAMED, Proposal, Reading};
use hdmed_table::{Cell, View, fold, means_no_answer, quote};

use super::codes::nines;
use super::phenotypes::Phenotypes;
use super::variables::is_text;

/// What questionnaires put above the real answers.
const HIGH_CODES: [f64; 14] = [
    77.0, 88.0, 97.0, 98.0, 99.0, 777.0, 888.0, 997.0, 998.0, 999.0, 7777.0, 8888.0, 9999.0,
    99999.0,
];
/// There are at most so many different codes, in at most this share of the rows.
const MOST_CODES: usize = 5;
const MOST_SHARE: f64 = 0.3;

/// One question for all the study's variables, and one for any rare category of the exposure. If the table is `imputed`, it has
/// each sample several times.
pub(super) fn questions(
    view: View<'_>,
    phenotypes: &Phenotypes,
    is_imputed: bool,
) -> Vec<Proposal> {
    let records = Vec::from_iter(view.records());
    let names = phenotypes.variables().filter(|name| !phenotypes.groups_by(name));
    let fields = BTreeSet::from_iter(names.filter_map(|name| view.field(name).ok()));
    let (mut seen, mut missing) = (Vec::new(), Vec::new());
    for field in fields {
        let (name, codes) = (view.name(field), codes_in(view, field, &records));
        let listed =
            codes.iter().map(|code| quote(code)).reduce(|list, next| format!("{list}, {next}"));
        seen.extend(listed.map(|codes| format!("{codes} in {name}")));
        missing.extend(codes.iter().map(|code| format!("{name}={code}")));
    }
    let of_codes = (!seen.is_empty()).then(|| question(&seen.join("; "), missing));
    of_codes
        .into_iter()
        .chain(rare_arms(view, phenotypes, &records).filter(|_| !is_imputed))
        .collect()
}

/// `missing` are the values of that key which would declare what was `seen`.
pub(super) fn question(seen: &str, missing: impl IntoIterator<Item = String>) -> Proposal {
    let readings = [
        Reading::new("those are missing values", [Choice::of("missing", missing)]),
        Reading::as_given("those are real values", WarningKind::MissingCode),
    ];
    let text = format!(
        "These look like codes for no answer: {seen}. Fitted as real values, they distort every effect."
    );
    Proposal::ask(WarningKind::MissingCode, text, readings)
}

/// A category of a few samples among three or more, which is as likely a typing error.
fn rare_arms(view: View<'_>, phenotypes: &Phenotypes, records: &[usize]) -> Option<Proposal> {
    let field = view
        .field(&phenotypes.exposure.column)
        .ok()
        .filter(|&field| is_text(view, field, records))?;
    let mut sizes = BTreeMap::new();
    for label in records
        .iter()
        .filter_map(|&record| view.given(record, field))
        .filter(|label| !means_no_answer(label))
    {
        sizes.entry(fold(label)).or_insert((label, 0)).1 += 1;
    }
    let (rare, common): (Vec<_>, Vec<_>) =
        sizes.into_values().partition(|(_, size)| *size < FEWEST_NAMED);
    (common.len() >= 2 && (1..=MOST_CODES).contains(&rare.len())).then_some(())?;
    let name = view.name(field);
    let listed =
        Vec::from_iter(rare.iter().map(|(label, size)| format!("{} in {size}", quote(label))))
            .join(", ");
    let readings = [
        Reading::new(
            "those samples should be left out",
            [Choice::of("missing", rare.iter().map(|(label, _)| format!("{name}={label}")))],
        ),
        Reading::as_given("you want that comparison all the same", WarningKind::SmallArm),
    ];
    let text = format!(
        "A category of {name} has too few samples to compare: {listed}. If it is a typing error, correct it."
    );
    Some(Proposal::ask(WarningKind::SmallArm, text, readings).unless(&["exposure_levels"]))
}

/// As the file spells them.
fn codes_in(view: View<'_>, field: usize, records: &[usize]) -> Vec<String> {
    let cells = |is_wanted: fn(Cell) -> bool| {
        records.iter().copied().filter(move |&record| is_wanted(view.cell(record, field)))
    };
    let words = BTreeSet::from_iter(
        cells(|cell| cell == Cell::Text).map(|record| view.text(record, field)),
    );
    let phrases = words.into_iter().filter(|word| means_no_answer(word)).map(str::to_owned);
    let values = Vec::from_iter(
        cells(|cell| matches!(cell, Cell::Number(_)))
            .filter_map(|record| view.number(record, field).ok()),
    );
    let labelled = view.odd_codes(field).map(|(code, _)| *code);
    let mut numbers = Vec::from_iter(
        labelled.chain(nines(&values)).chain(negative_codes(&values)).chain(high_codes(&values)),
    );
    numbers.sort_by(f64::total_cmp);
    numbers.dedup();
    phrases.chain(numbers.iter().map(f64::to_string)).collect()
}

/// A few whole numbers below zero, in a column that is otherwise never negative and does not run on into them.
fn negative_codes(values: &[f64]) -> Vec<f64> {
    let (mut codes, others): (Vec<f64>, Vec<f64>) = values.iter().partition(|&&value| value < 0.0);
    let count = |wanted: f64| values.iter().filter(|&&value| value == wanted).count();
    let (rows, least) = (codes.len(), codes.iter().copied().fold(0.0, f64::min));
    codes.sort_by(f64::total_cmp);
    codes.dedup();
    if codes.len() > MOST_CODES
        || codes.iter().any(|code| code.fract() != 0.0)
        || rows as f64 > MOST_SHARE * values.len() as f64
    {
        // Among measurements of either sign, only a code far below them all stands out.
        let is_far = [-99.0, -999.0, -9999.0].contains(&least)
            && codes.get(1).is_some_and(|next| *next > least / 2.0);
        return Vec::from_iter(is_far.then_some(least));
    }
    let levels = BTreeSet::from_iter(others.iter().map(|value| value.to_bits())).len();
    let has_gap = codes.iter().any(|code| count(code + 1.0) == 0)
        && !(codes == [-1.0] && others.iter().all(|&value| value == 1.0));
    let has_fractions =
        2 * others.iter().filter(|value| value.fract() != 0.0).count() > others.len();
    // A count piles up at zero, where a change would thin out towards it.
    let has_floor = levels >= 5 && 10 * count(0.0) >= 8 * count(1.0) && 3 * rows < count(0.0);
    if has_gap || has_fractions || has_floor { codes } else { Vec::new() }
}

/// Numbers such as 99 or 999, far above the rest.
fn high_codes(values: &[f64]) -> Vec<f64> {
    let others = || values.iter().copied().filter(|value| !HIGH_CODES.contains(value));
    let [least, most] = [f64::min, f64::max].map(|pick| others().fold(f64::NAN, pick));
    let is_code = |&code: &f64| match values.iter().filter(|&&value| value == code).count() {
        0 => false,
        1 => code - most > 3.0 * (most - least),
        rows => {
            code - most > (most - least) / 2.0 && (rows as f64) < MOST_SHARE * values.len() as f64
        }
    };
    HIGH_CODES.into_iter().filter(is_code).collect()
}
