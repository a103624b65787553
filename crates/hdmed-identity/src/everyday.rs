//! The everyday, systematic and abbreviated names of commonly measured metabolites, for a network that spells them otherwise.

use std::collections::HashMap;
use std::sync::LazyLock;

use crate::names::{Form, bare, is_short, loose};

const TABLE: &str = include_str!("everyday.tsv");

/// One row of the table.
pub(crate) struct KnownCompound {
    /// That of the neutral molecule.
    pub(crate) formula: &'static str,
    /// KEGG's IDs, and then HMDB's.
    pub(crate) ids: Vec<&'static str>,
    pub(crate) names: Vec<&'static str>,
}

pub(crate) static COMPOUNDS: LazyLock<Vec<KnownCompound>> = LazyLock::new(|| {
    let row = |line: &'static str| {
        let mut cells = line.split('\t');
        Some(KnownCompound {
            formula: cells.next()?,
            ids: cells.next()?.split_whitespace().collect(),
            names: cells.next()?.split('|').collect(),
        })
    };
    TABLE.lines().filter(|line| !line.starts_with('#')).filter_map(row).collect()
});

/// The rows that have each loose name, whatever its form.
static BY_NAME: LazyLock<HashMap<String, Vec<&'static KnownCompound>>> = LazyLock::new(|| {
    let mut by_name = HashMap::<_, Vec<&KnownCompound>>::new();
    for compound in COMPOUNDS.iter() {
        for name in &compound.names {
            let rows = by_name.entry(loose(name).1).or_default();
            if !rows.iter().any(|&row| std::ptr::eq(row, compound)) {
                rows.push(compound);
            }
        }
    }
    by_name
});

impl KnownCompound {
    /// An abbreviation must be spelt as the table has it, and a mirror image must be the one that the row is of.
    fn is_called(&self, name: &str) -> bool {
        let (form, stem) = loose(name);
        let letters = |text: &str| text.replace(|letter: char| !letter.is_alphanumeric(), "");
        let mut alike = self.names.iter().filter(|own| loose(own).1 == stem);
        if is_short(name) {
            let is_word = |own: &str| own.chars().all(char::is_lowercase);
            alike.any(|own| letters(own) == letters(bare(name)) || is_word(own))
        } else if form == Form::Unsaid {
            alike.any(|own| loose(own).0 == Form::Unsaid)
        } else {
            self.names.iter().any(|own| loose(own).0 == form)
        }
    }
}

/// The compounds of this name. There are several if it does not tell isomers apart, as `mannitol/sorbitol` does not.
pub(crate) fn called(name: &str) -> Vec<&'static KnownCompound> {
    let of_one = |name: &str| {
        let rows = BY_NAME.get(&loose(name).1).into_iter().flatten();
        Vec::from_iter(rows.copied().filter(|own| own.is_called(name)))
    };
    match name.split_once('/').map(|(first, second)| [first, second].map(of_one)) {
        // Two compounds of different formulas would be a ratio.
        Some([first, second])
            if first.first().zip(second.first()).is_some_and(|(a, b)| a.formula == b.formula) =>
        {
            [first, second].concat()
        }
        _ => of_one(name),
    }
}

#[cfg(test)]
#[path = "everyday_tests.rs"]
mod tests;
