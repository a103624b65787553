//! The samples of a delivery, or its metabolites, and what it says of each.

use std::collections::HashSet;

use hdmed_table::{Sheet, fold_header};

/// The most bytes that the facts may take, since a small file can ask for a large rectangle of them.
const MAX_BYTES: usize = 256 << 20;

/// The rows, or the columns, of a sheet.
pub(super) struct Side {
    pub(super) places: Vec<usize>,
    /// Each fact's name, and its value for each place. The first is the ID.
    pub(super) facts: Vec<(String, Vec<String>)>,
    /// The ID of each that was left out, and why.
    pub(super) left_out: Vec<(String, String)>,
    bytes: usize,
}

impl Side {
    pub(super) fn new(places: impl IntoIterator<Item = usize>) -> Self {
        Self {
            places: places.into_iter().collect(),
            facts: Vec::new(),
            left_out: Vec::new(),
            bytes: 0,
        }
    }

    pub(super) fn is_too_large(&self) -> bool {
        self.bytes > MAX_BYTES
    }

    /// Adds a fact, from its value at each place. One with no name is passed over.
    pub(super) fn add<'a>(&mut self, name: &str, mut value: impl FnMut(usize) -> &'a str) {
        if !name.is_empty() && !self.is_too_large() {
            let values = self.places.iter().map(|&place| {
                let value = value(place).trim();
                self.bytes += size_of::<String>() + value.len();
                if self.bytes > MAX_BYTES { String::new() } else { value.to_owned() }
            });
            let values = values.collect();
            self.facts.push((name.to_owned(), values));
        }
    }

    /// For a side of rows, adds these columns under their names in the row `header`.
    pub(super) fn add_columns(
        &mut self,
        sheet: &Sheet,
        header: usize,
        columns: impl IntoIterator<Item = usize>,
    ) {
        for column in columns {
            self.add(sheet.text(header, column), |row| sheet.text(row, column));
        }
    }

    /// For a side of columns, adds these rows under their names in the column `labels`.
    pub(super) fn add_rows(
        &mut self,
        sheet: &Sheet,
        labels: usize,
        rows: impl IntoIterator<Item = usize>,
    ) {
        for row in rows {
            self.add(sheet.text(row, labels), |column| sheet.text(row, column));
        }
    }

    fn position(&self, folded: &str) -> Option<usize> {
        self.facts.iter().position(|fact| fold_header(&fact.0) == folded)
    }

    /// Makes the ID the first of these facts whose values all differ, or else the first that is there.
    pub(super) fn identify_by(&mut self, names: &[&str]) {
        let there = names.iter().filter_map(|name| self.position(name));
        let differ = |&fact: &usize| {
            let mut seen = HashSet::new();
            self.facts[fact].1.iter().all(|value| !value.is_empty() && seen.insert(value))
        };
        if let Some(fact) = there.clone().find(differ).or(there.clone().next()) {
            self.facts[..=fact].rotate_right(1);
        }
    }

    /// Makes the ID of each the first of these facts that it has, or else its number.
    pub(super) fn label_by(&mut self, names: &[&str]) {
        let facts: Vec<_> = names.iter().filter_map(|name| self.position(name)).collect();
        let label = |index: usize| {
            let mut values = facts.iter().map(|&fact| &self.facts[fact].1[index]);
            let given = values.find(|value| !["", "null", "NA"].contains(&value.as_str()));
            given.cloned().unwrap_or_else(|| format!("feature {}", index + 1))
        };
        let labels = (0..self.places.len()).map(label).collect();
        self.facts.insert(0, ("key".to_owned(), labels));
    }

    /// The same for a side of rows, with any text in the sheet's first column as the last resort.
    pub(super) fn label_by_name(&mut self, sheet: &Sheet, names: &[&str]) {
        const FIRST: &str = "first column";
        self.add(FIRST, |row| {
            Some(sheet.text(row, 0))
                .filter(|text| !["true", "false"].contains(&&*text.to_lowercase()))
                .unwrap_or("")
        });
        self.label_by(&[names, &[FIRST]].concat());
    }

    /// Adds the name and the KEGG ID that a vendor means by each of its abbreviations.
    pub(super) fn spell_out<'a>(
        &mut self,
        vocabulary: &[[&'a str; 3]],
        code: impl Fn(usize) -> &'a str,
    ) {
        let entry = |place| vocabulary.iter().find(|entry| entry[0] == code(place));
        self.add("name", |place| entry(place).map_or("", |entry| entry[1]));
        self.add("kegg", |place| entry(place).map_or("", |entry| entry[2]));
    }

    /// Leaves out each for which there is a reason, given its value of any fact whose folded name `is_about`.
    pub(super) fn leave_out(
        &mut self,
        is_about: impl Fn(&str) -> bool,
        reason: impl Fn(&str) -> Option<String>,
    ) {
        self.leave_out_unless(is_about, reason, |_, _| false);
    }

    /// The same, unless `spares` says so of any of its IDs, given the reason.
    pub(super) fn leave_out_unless(
        &mut self,
        is_about: impl Fn(&str) -> bool,
        reason: impl Fn(&str) -> Option<String>,
        mut spares: impl FnMut(&str, &str) -> bool,
    ) {
        let is_id = |name: &str| {
            ["sample", "identif"].iter().any(|word| name.contains(word)) && !is_about(name)
        };
        let ids = Vec::from_iter(
            self.facts
                .iter()
                .enumerate()
                .filter(|(place, fact)| *place == 0 || is_id(&fold_header(&fact.0)))
                .map(|own| &own.1.1),
        );
        let facts: Vec<_> =
            self.facts.iter().filter(|fact| is_about(&fold_header(&fact.0))).collect();
        let mut is_kept = vec![true; self.places.len()];
        for (index, is_kept) in is_kept.iter_mut().enumerate() {
            if let Some(reason) = facts.iter().find_map(|fact| reason(&fact.1[index]))
                && !ids.iter().any(|ids| spares(&ids[index], &reason))
            {
                self.left_out.push((self.facts[0].1[index].clone(), reason));
                *is_kept = false;
            }
        }
        keep(&mut self.places, &is_kept);
        self.facts.iter_mut().for_each(|fact| keep(&mut fact.1, &is_kept));
    }
}

fn keep<T>(values: &mut Vec<T>, is_kept: &[bool]) {
    let mut is_kept = is_kept.iter();
    values.retain(|_| is_kept.next() == Some(&true));
}

/// The reason to leave out a sample of a vendor's type, unless that is the study's own.
pub(super) fn unless_of_study(kind: &str) -> Option<String> {
    let is_own = ["", "sample", "unknown"].iter().any(|own| kind.eq_ignore_ascii_case(own));
    (!is_own).then(|| format!("its type is {}", hdmed_table::quote(kind)))
}
