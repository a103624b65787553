//! Samples that were injected more than once.

use std::collections::HashMap;

/// What may stand between a sample's ID and the number of its injection.
const WORDS: [&str; 7] = ["replicate", "injection", "rep", "inj", "run", "r", ""];

/// An ID without the number or the letter of an injection, as in `S01_2`, `S01-rep2`, `S01.b` or `S01b`.
pub(super) fn sample_of(id: &str) -> Option<&str> {
    const GAPS: [char; 5] = ['_', '-', '.', ' ', '#'];
    let before = id.trim_end_matches(|letter: char| letter.is_ascii_digit());
    let stem = match id.len() - before.len() {
        0 => id
            .strip_suffix(['a', 'b', 'c', 'd', 'e', 'A', 'B', 'C', 'D', 'E'])
            .filter(|stem| !stem.ends_with(char::is_alphabetic))?,
        1 | 2 => {
            let without = |word: &str| {
                let rest = if word.is_empty() { before } else { before.trim_end_matches(GAPS) };
                let (stem, end) = rest.split_at_checked(rest.len().checked_sub(word.len())?)?;
                (end.eq_ignore_ascii_case(word)
                    && (stem.ends_with(GAPS)
                        || (!word.is_empty() && !stem.ends_with(char::is_alphabetic))))
                .then_some(stem)
            };
            WORDS.into_iter().find_map(without)?
        }
        _ => return None,
    };
    Some(stem.trim_end_matches(GAPS)).filter(|stem| !stem.is_empty())
}

/// A metabolite table's records of some samples.
pub(super) struct Injections {
    /// Sample after sample.
    pub(super) records: Vec<usize>,
    /// Where each sample's end.
    ends: Vec<usize>,
}

impl Injections {
    /// `later` has, under a sample's first record, its others.
    pub(super) fn new(firsts: &[usize], later: &HashMap<usize, Vec<usize>>) -> Self {
        let (mut records, mut ends) = (Vec::new(), Vec::new());
        for first in firsts {
            records.push(*first);
            records.extend(later.get(first).into_iter().flatten());
            ends.push(records.len());
        }
        Self { records, ends }
    }

    fn spans(&self) -> impl Iterator<Item = std::ops::Range<usize>> {
        [0].iter().chain(&self.ends).zip(&self.ends).map(|(&start, &end)| start..end)
    }

    pub(super) fn of_samples(&self) -> impl Iterator<Item = &[usize]> {
        self.spans().map(|span| &self.records[span])
    }

    /// From one value a record to the mean of each sample's that are not missing.
    pub(super) fn average(&self, values: Vec<f64>) -> Vec<f64> {
        let mean = |span: std::ops::Range<usize>| {
            let known = values[span].iter().filter(|value| !value.is_nan());
            known.clone().sum::<f64>() / known.count() as f64
        };
        if self.ends.len() == values.len() { values } else { self.spans().map(mean).collect() }
    }
}
