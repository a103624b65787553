//! Finding each feature's m/z and ion mode.

use std::collections::HashMap;

use hdmed_files::Error;
use hdmed_table::{View, fold, fold_header};

use super::IonMode;

const MZ_COLUMNS: [&str; 10] = [
    "mz",
    "m/z",
    "m z",
    "mzmed",
    "row m/z",
    "average mz",
    "mass to charge",
    "moverz",
    "moverz quant",
    "mass",
];
const MODE_COLUMNS: [&str; 7] =
    ["mode", "ion mode", "ionmode", "ionization mode", "ionisation mode", "polarity", "platform"];

/// An m/z, and the mode if that is known.
pub(crate) type Ion = (f64, Option<IonMode>);

/// The m/z and the mode in one row of a table, where it has them.
type Listed = (Option<f64>, Option<IonMode>);

/// What columns say of the features, by each one's header; a header may be repeated.
#[derive(Default)]
pub(crate) struct Features {
    listed: HashMap<String, Vec<Listed>>,
}

impl Features {
    /// Takes the m/z and mode columns, if any, of a table with one record a feature.
    pub(crate) fn add(&mut self, view: View<'_>, key: usize) -> Result<(), Error> {
        let (mz, mode) = (view.any_of(&MZ_COLUMNS), view.any_of(&MODE_COLUMNS));
        let mut found = HashMap::<_, Vec<_>>::new();
        for record in view.records().filter(|_| mz.or(mode).is_some()) {
            let mz =
                mz.map(|field| view.number(record, field)).transpose()?.filter(|mz| !mz.is_nan());
            found
                .entry(fold(view.text(record, key)))
                .or_default()
                .push((mz, mode.and_then(|field| mode_in(view.text(record, field)))));
        }
        self.listed.extend(found);
        Ok(())
    }

    /// The ion of the `copy`th feature with this header. Columns win over the header.
    pub(crate) fn ion(&self, header: &str, copy: usize) -> Option<Ion> {
        let rows = self.listed.get(&fold(header));
        let (mz, mode) =
            rows.and_then(|rows| rows.get(copy).or(rows.last())).copied().unwrap_or_default();
        Some((
            mz.or_else(|| mz_in_name(header))?,
            mode.or_else(|| mode_in(header).filter(|_| header.parse::<i8>().is_err())),
        ))
    }
}

fn mode_in(text: &str) -> Option<IonMode> {
    let text = text.to_lowercase();
    let says = |words: [&str; 2], signs: [&str; 3]| {
        signs.contains(&text.as_str())
            || text
                .split(|letter: char| !letter.is_alphabetic())
                .any(|word| words.iter().any(|end| word.ends_with(end)))
    };
    match (
        says(["pos", "positive"], ["+", "esi+", "1"]),
        says(["neg", "negative"], ["-", "esi-", "-1"]),
    ) {
        (true, false) => Some(IonMode::Positive),
        (false, true) => Some(IonMode::Negative),
        _ => None,
    }
}

/// The m/z in a name such as `322.0554_18.86`, `pos_322.0554_18.86` or `18.86_322.0554m/z`.
pub(crate) fn mz_in_name(name: &str) -> Option<f64> {
    let number = |word: &str| word.parse().ok().filter(|mz: &f64| mz.is_finite() && *mz > 0.0);
    let marked = name.split(['_', '@']).find_map(|word| number(word.strip_suffix("m/z")?));
    let mut words = name
        .split(['_', '@', '/'])
        .skip_while(|word| mode_in(word).is_some() || word.eq_ignore_ascii_case("mz"));
    // R puts an X before a name that starts with a digit.
    marked.or_else(|| number(words.next()?.trim_start_matches(['X', 'm', 'z'])))
}

/// Whether a column of this name says something of the features, instead of being a sample.
pub fn describes_features(name: &str) -> bool {
    let name = fold_header(name);
    MZ_COLUMNS
        .iter()
        .chain(&MODE_COLUMNS)
        .chain(&["rt", "time", "rtmed", "retention time"])
        .any(|known| *known == name)
}
