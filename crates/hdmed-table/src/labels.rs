//! What a statistics package's labels say of a column's codes.

use std::collections::HashMap;

use crate::text::fold;

/// How the labels were taken.
#[derive(Clone, Debug)]
pub(crate) enum Labelled {
    /// The cells are the labels, and these are their codes, by their folded form. They are categories unless every
    /// label is a number.
    Wholly { codes: HashMap<String, f64>, are_categories: bool },
    /// The cells are the codes. These are set apart from the rest by their value or by their label, as one for "refused" is.
    Partly(Vec<(f64, String)>),
}

/// Parts of a label for an answer that was not given.
const NO_ANSWER: [&str; 17] = [
    "decline",
    "not sure",
    "not reported",
    "not recorded",
    "no response",
    "refus",
    "unknown",
    "t know",
    "not known",
    "missing",
    "no answer",
    "not answer",
    "prefer not",
    "not applicable",
    "not asked",
    "not stated",
    "not measured",
];

/// Whether a label seems to stand for a missing value.
pub fn means_no_answer(label: &str) -> bool {
    let label = fold(label);
    NO_ANSWER.iter().any(|part| label.contains(part))
}

impl Labelled {
    /// Takes a column's values, in which NaN is missing, and the label of a code.
    pub(crate) fn of_values<'a>(
        values: impl Iterator<Item = f64>,
        label: impl Fn(f64) -> Option<&'a str>,
    ) -> Option<Self> {
        let mut codes = Vec::from_iter(values.filter(|value| !value.is_nan()));
        codes.sort_by(f64::total_cmp);
        codes.dedup();
        Self::of(&Vec::from_iter(codes.into_iter().map(|code| (code, label(code)))))
    }

    /// If the cells are the labels, each one's place in the order of the codes, by its folded form.
    pub(crate) fn ranks(&self) -> Option<HashMap<String, usize>> {
        let Self::Wholly { codes, .. } = self else { return None };
        let mut order = Vec::from_iter(codes);
        order.sort_by(|a, b| a.1.total_cmp(b.1));
        Some(order.into_iter().map(|(label, _)| label.clone()).zip(0..).collect())
    }

    /// `codes` are those that occur, in order, each with any label. `None` if the labels change nothing.
    fn of(codes: &[(f64, Option<&str>)]) -> Option<Self> {
        let labels = Vec::from_iter(codes.iter().filter_map(|&(code, label)| Some((code, label?))));
        labels.first()?;
        if labels.len() == codes.len() && !is_a_scale(&labels) {
            return Some(Self::Wholly {
                are_categories: labels.iter().any(|own| own.1.trim().parse::<f64>().is_err()),
                codes: labels.iter().rev().map(|&(code, label)| (fold(label), code)).collect(),
            });
        }
        let plain = Vec::from_iter(codes.iter().filter(|own| own.1.is_none()).map(|own| own.0));
        let step = plain.windows(2).map(|pair| pair[1] - pair[0]).fold(1.0, f64::max);
        // The ends of a scale lie next to its middle, and a code for a gap lies far from it.
        let is_near = |code: f64| {
            codes.iter().any(|own| {
                own.0 != code && (own.0 - code).abs() <= 2.0 * step && (own.0 < 0.0) == (code < 0.0)
            })
        };
        let is_odd = |&(code, label): &(f64, &str)| {
            means_no_answer(label)
                || (labels.len() < codes.len()
                    && (!is_near(code)
                        || plain.iter().any(|&own| !is_near(own))
                        || (code < 0.0 && plain[0] >= 0.0)))
        };
        Some(Self::Partly(
            labels
                .iter()
                .filter(|own| is_odd(own))
                .map(|&(code, label)| (code, label.to_owned()))
                .collect(),
        ))
    }
}

/// Each level's place among them, by its folded form.
pub(crate) fn ranks_of(levels: &[String]) -> HashMap<String, usize> {
    levels.iter().enumerate().rev().map(|(rank, level)| (fold(level), rank)).collect()
}

/// Steps of one that are labelled with their own numbers, but for words at the ends.
fn is_a_scale(labels: &[(f64, &str)]) -> bool {
    let [first, middle @ .., last] = labels else { return false };
    let is_own = |&(code, label): &(f64, &str)| label.trim().parse() == Ok(code);
    let is_anchor = |end: &(f64, &str)| {
        let words = end.1.trim().trim_start_matches(&end.0.to_string()).to_lowercase();
        let is_open = words.contains(['<', '>', '+', '≤', '≥'])
            || words.split(' ').any(|word| ["or", "more", "less", "over", "under"].contains(&word));
        !words.contains(|letter: char| letter.is_ascii_digit())
            && !is_open
            && !means_no_answer(end.1)
    };
    middle.len() >= 2
        && middle.iter().all(is_own)
        && [first, last].into_iter().all(is_anchor)
        && labels.windows(2).all(|pair| pair[1].0 - pair[0].0 <= 2.0)
}
