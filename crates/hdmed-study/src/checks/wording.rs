//! The words of a column's name, and many faults of one kind as one warning.

const CODES: [&str; 11] = [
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

/// Whether a name has one of these words, in any case.
pub(super) fn has_word(name: &str, words: &[&str]) -> bool {
    name.to_lowercase()
        .split(|letter: char| !letter.is_alphabetic())
        .any(|part| words.contains(&part))
}

pub(super) fn is_named_as_groups(name: &str) -> bool {
    has_word(name, &CODES)
}
