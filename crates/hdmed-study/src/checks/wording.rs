//! The words of a column's name, and many faults of one kind as one warning.

const CODES: [&str; 14] = [
    "hospital",
    "instrument",
    "operator",
    "batch",
    "plate",
    "site",
    "centre",
    "center",
    "clinic",
    "cohort",
    "region",
    "lab",
    "race",
    "ethnicity",
];
const MOST_NAMED: usize = 3;

/// Lists the worst few of some described faults, each with how bad it is; `None` if there are none.
pub(crate) fn worst_first(mut faults: Vec<(f64, String)>) -> Option<String> {
    faults.sort_by(|a, b| b.0.total_cmp(&a.0));
    let mut named: Vec<_> = faults.iter().take(MOST_NAMED).map(|fault| fault.1.clone()).collect();
    named.extend(
        (faults.len() > MOST_NAMED).then(|| format!("and {} more", faults.len() - MOST_NAMED)),
    );
    (!named.is_empty()).then(|| named.join("; "))
}

/// The words of a name, in lower case. A capital after a small letter starts one.
pub(super) fn words(name: &str) -> impl Iterator<Item = String> {
    let mut spaced = String::new();
    for letter in name.chars() {
        if letter.is_uppercase() && spaced.ends_with(char::is_lowercase) {
            spaced.push(' ');
        }
        spaced.push(if letter.is_alphabetic() { letter } else { ' ' });
    }
    Vec::from_iter(spaced.split_whitespace().map(str::to_lowercase)).into_iter()
}

/// Whether a name has one of these words, in any case.
pub(super) fn has_word(name: &str, wanted: &[&str]) -> bool {
    words(name).any(|word| wanted.contains(&word.as_str()))
}

pub(super) fn is_named_as_groups(name: &str) -> bool {
    has_word(name, &CODES)
}
