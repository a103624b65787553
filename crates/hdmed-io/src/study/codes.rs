//! Numbers that may stand for a missing value.

use hdmed_study::{Notes, Text, WarningKind};
use hdmed_table::{View, means_no_answer, quote, some_of};

const NEGATIVE: [f64; 3] = [-99.0, -999.0, -9999.0];
/// What questionnaires put for "unknown" or "refused".
const NINES: [f64; 12] = [7.0, 8.0, 9.0, 77.0, 88.0, 97.0, 98.0, 99.0, 999.0, -7.0, -8.0, -9.0];

/// Returns the code, if it warns.
pub(super) fn warn_of_negative(
    view: View<'_>,
    field: usize,
    values: &[f64],
    notes: &mut Notes,
) -> Option<f64> {
    let &code = values.iter().find(|value| NEGATIVE.contains(value))?;
    (!values.iter().any(|&value| value != code && value < code / 2.0)).then_some(())?;
    warn(view, field, code, &code.to_string(), notes);
    Some(code)
}

/// Looks in a column whose other values are a few common answers, from 0 to 5.
pub(super) fn nines(values: &[f64]) -> Vec<f64> {
    let (mut answers, mut codes) = ([0; 6], Vec::new());
    for &value in values.iter().filter(|value| !value.is_nan()) {
        if (0.0..=5.0).contains(&value) && value.fract() == 0.0 {
            answers[value as usize] += 1;
        } else if NINES.contains(&value) {
            codes.push(value);
        } else {
            return Vec::new();
        }
    }
    // The tail of a count is rare, and leaves no such gap.
    let are_codes = answers.iter().rposition(|&count| count > 0).is_some_and(|top| {
        codes.iter().all(|code| code.abs() >= top as f64 + 4.0)
            && 20 * answers[top] >= values.len()
            && 4 * codes.len() <= values.len()
    });
    if are_codes { codes } else { Vec::new() }
}

pub(super) fn warn_of_nines(view: View<'_>, field: usize, values: &[f64], notes: &mut Notes) {
    if let Some(&code) = nines(values).first() {
        warn(view, field, code, &for_column(view, field, code), notes);
    }
}

fn warn(view: View<'_>, field: usize, code: f64, advice: &str, notes: &mut Notes) {
    let message = format!(
        "{} in {} holds {code}, which was read as a number. If it stands for a missing value, say so (`missing = {advice}`).",
        quote(view.name(field)),
        view.path().display()
    );
    notes.warn(WarningKind::Input, message);
}

/// The value of `missing` that is for this field alone.
fn for_column(view: View<'_>, field: usize, word: impl std::fmt::Display) -> String {
    format!("{}={word}", view.name(field)).replace(',', "\\,")
}

/// Warns of a code that a statistics package's labels set apart from the field's other numbers. Returns whether there is one.
pub(super) fn warn_of_labelled(view: View<'_>, field: usize, notes: &mut Notes) -> bool {
    let Some((code, label)) = view.odd_codes(field).last() else { return false };
    let message = format!(
        "In {}, only some values of {} have labels, such as {code} for {}, so all were read as numbers. If that one stands for a \
         missing value, say so (`missing = {}`).",
        view.path().display(),
        quote(view.name(field)),
        quote(label),
        for_column(view, field, code)
    );
    let shared = format!(
        "Only some values of {} have labels, so all were read as numbers, though one may stand for a missing value.",
        quote(view.name(field))
    );
    notes.warn(WarningKind::Input, Text::new(shared, message));
    true
}

/// Warns of a word that was kept as a category, though it may stand for a missing value.
pub(super) fn warn_of_category(view: View<'_>, field: usize, word: &str, notes: &mut Notes) {
    let advice = format!("`missing = {}`", for_column(view, field, word));
    let name = view.name(field);
    let message = Text::new(
        format!("In {name}, a word that may stand for a missing value was read as a category."),
        format!(
            "In {name}, {} was read as a category. If it stands for a missing value, say so ({advice}).",
            quote(word)
        ),
    );
    notes.warn(WarningKind::Input, message);
}

/// The label of a coded category that seems to be no answer.
pub(super) fn unanswered<'a>(view: View<'a>, field: usize, records: &[usize]) -> Option<&'a str> {
    let labels = records
        .iter()
        .filter(|_| view.holds_categories(field))
        .filter_map(|&record| view.given(record, field));
    std::collections::BTreeSet::from_iter(labels).into_iter().find(|label| means_no_answer(label))
}

/// A code for a missing value that was declared for every column, if it lies among this field's own values.
pub(super) fn code_in_range(
    view: View<'_>,
    field: usize,
    records: &[usize],
    values: &[f64],
) -> Option<f64> {
    let gaps = records.iter().zip(values).filter(|own| own.1.is_nan());
    let mut codes = gaps.filter_map(|(&record, _)| view.hidden_number(record, field)).peekable();
    codes.peek()?;
    let [least, most] =
        [f64::min, f64::max].map(|pick| values.iter().copied().fold(f64::NAN, pick));
    // A zero below positive values is a code for not detected.
    codes.find(|&code| {
        (code > 0.0 || least < code)
            && (least - (most - least) / 4.0..=most + (most - least) / 4.0).contains(&code)
            && most - least > 10.0_f64.min(code.abs() / 10.0)
    })
}

pub(super) fn warn_of_code_in_range<'a>(
    names: impl IntoIterator<Item = &'a str>,
    code: f64,
    notes: &mut Notes,
) {
    let message = format!(
        "The code {code} was taken as missing in {} too, where it lies among the other values and may be real. Give it only for the columns \
         that use it (`missing = COLUMN={code}`).",
        some_of(names)
    );
    notes.warn(WarningKind::Input, message);
}
