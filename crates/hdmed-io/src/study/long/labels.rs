//! The different texts of one column of a long table, each with a number.

use std::collections::{HashMap, HashSet};

use hdmed_table::{View, fold};

/// A column as a factor.
pub(super) struct Labels<'a> {
    /// For each record, the number of its label.
    pub(super) codes: Vec<u32>,
    /// For each label, its text and its first record.
    pub(super) firsts: Vec<(&'a str, usize)>,
    /// A label that was taken for another spelling of an earlier one, with that one.
    pub(super) respelt: Option<[&'a str; 2]>,
}

impl<'a> Labels<'a> {
    /// Two records have one label if they agree in `field`, and in any `key` beside it.
    pub(super) fn new(view: View<'a>, field: usize, key: Option<usize>) -> Self {
        let (mut known, mut firsts) = (HashMap::new(), Vec::new());
        let code = |record: usize| {
            let text = view.text(record, field);
            *known.entry((text, key.map(|key| view.text(record, key)))).or_insert_with(|| {
                firsts.push((text, record));
                firsts.len() as u32 - 1
            })
        };
        Self { codes: view.records().map(code).collect(), firsts, respelt: None }
    }

    /// Makes labels one that differ only in case or spacing. Two that come with the same label `across` were measured side by
    /// side, and so are not one.
    pub(super) fn merge_spellings(&mut self, across: &[u32]) {
        let mut by_folded = HashMap::new();
        let first = |(code, &(text, _)): (u32, &(&'a str, usize))| {
            let (first, spelling) = *by_folded.entry(fold(text)).or_insert((code, text));
            if spelling == text { code } else { first }
        };
        let mut targets = Vec::from_iter((0..).zip(&self.firsts).map(first));
        let mut are_one = HashSet::<_>::from_iter(
            (0..).zip(&targets).filter(|(code, target)| code != *target).map(|own| *own.1),
        );
        if are_one.is_empty() {
            return;
        }
        let mut seen = HashMap::new();
        for (&code, &other) in self.codes.iter().zip(across) {
            let target = targets[code as usize];
            if are_one.contains(&target) && *seen.entry((target, other)).or_insert(code) != code {
                are_one.remove(&target);
            }
        }
        let all = std::mem::take(&mut self.firsts);
        for (code, &first) in all.iter().enumerate() {
            let target = targets[code];
            targets[code] = if target as usize != code && are_one.contains(&target) {
                self.respelt.get_or_insert([all[target as usize].0, first.0]);
                targets[target as usize]
            } else {
                self.firsts.push(first);
                self.firsts.len() as u32 - 1
            };
        }
        self.codes.iter_mut().for_each(|code| *code = targets[*code as usize]);
    }

    /// The first record whose `field` differs from that of its label's first record.
    pub(super) fn varies(&self, view: View<'_>, field: usize) -> Option<usize> {
        let differs = |&(record, &code): &(usize, &u32)| {
            view.text(record, field) != view.text(self.firsts[code as usize].1, field)
        };
        view.records().zip(&self.codes).find(differs).map(|own| own.0)
    }
}
