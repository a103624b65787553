//! Which columns of a long table hold the sample, the metabolite and the values.

use std::collections::HashSet;

use hdmed_table::{Cell, View, fold, fold_header};

use crate::study::ids::{is_named_as_id, is_row_label};
use crate::study::join::loose;
use crate::study::replicates::sample_of;

const MOST_COLUMNS: usize = 200;
/// So many records decide what each column is.
const LOOKED_AT: usize = 2000;
/// Words of the header of the metabolites' column, the likeliest first. Any but the last two may head numbers.
const NAMES: [&str; 12] = [
    "metabolite",
    "compound",
    "analyte",
    "assay",
    "biochemical",
    "biomarker",
    "lipid",
    "feature",
    "molecule",
    "variable",
    "name",
    "key",
];
/// Words of the header of a column of values.
const VALUES: [&str; 11] = [
    "npx",
    "value",
    "abundance",
    "concentration",
    "conc",
    "intensity",
    "area",
    "amount",
    "result",
    "measurement",
    "height",
];

pub(super) struct Roles {
    pub(super) sample: usize,
    pub(super) name: usize,
    /// One or more, the default first.
    pub(super) values: Vec<usize>,
}

/// How the column of samples is known.
pub(super) enum SampleColumn<'r> {
    /// By the IDs of another table, in loose form.
    Holds(&'r HashSet<String>),
    /// The table stands alone. It has this field of IDs, if the user named one, and these of the study's variables.
    Beside(Option<usize>, &'r [usize]),
}

/// The fields that have one of the words in their headers: by the word's place, and a header of just that word first.
fn headed(view: View<'_>, fields: &[usize], words: &[&str]) -> Vec<usize> {
    let rank = |field: usize| {
        let header = fold_header(view.name(field));
        let place = words.iter().position(|word| header.split(' ').any(|own| own == *word))?;
        Some((place, header != words[place], field))
    };
    let mut ranked = Vec::from_iter(fields.iter().copied().filter_map(rank));
    ranked.sort_unstable();
    ranked.into_iter().map(|own| own.2).collect()
}

/// `None` if the table is not a long one.
pub(super) fn find(view: View<'_>, samples: &SampleColumn<'_>) -> Option<Roles> {
    (3..=MOST_COLUMNS).contains(&view.fields().len()).then_some(())?;
    let variables =
        if let SampleColumn::Beside(_, variables) = samples { variables } else { &[][..] };
    let fields = Vec::from_iter(
        view.fields().filter(|field| !is_row_label(view, *field) && !variables.contains(field)),
    );
    (fields.len() == 3 || !headed(view, &fields, &NAMES).is_empty()).then_some(())?;
    let count = view.records().count();
    let some = Vec::from_iter(view.records().step_by(count.div_ceil(LOOKED_AT).max(1)));
    let repeats = |field: usize| {
        let texts = HashSet::<_>::from_iter(view.records().map(|record| view.text(record, field)));
        2 * HashSet::<_>::from_iter(texts.into_iter().map(fold)).len() <= count
    };
    let sample = match samples {
        SampleColumn::Holds(ids) => {
            let is_known = |id: &&str| {
                ids.contains(&loose(id)) || sample_of(id).is_some_and(|id| ids.contains(&loose(id)))
            };
            let known = |field: usize| {
                HashSet::<_>::from_iter(
                    some.iter().map(|&record| view.text(record, field)).filter(is_known),
                )
                .len()
            };
            fields
                .iter()
                .copied()
                .rev()
                .max_by_key(|&field| known(field))
                .filter(|&field| known(field) > 1)
        }
        SampleColumn::Beside(named, _) => {
            let others = Vec::from_iter(fields.iter().copied().filter(|&field| {
                fold_header(view.name(field)).contains("sample")
                    || headed(view, &[field], &NAMES).is_empty()
            }));
            named
                .or(others.iter().copied().find(|&field| is_named_as_id(view.name(field))))
                .or(others.first().copied())
        }
    };
    let sample = sample.filter(|&field| repeats(field))?;
    let has = |field: usize, cell: Cell| {
        some.iter().filter(|&&record| view.cell(record, field) == cell).count()
    };
    let is_numeric =
        |&field: &usize| 2 * (has(field, Cell::Text) + has(field, Cell::Missing)) < some.len();
    let (mut numbers, texts): (Vec<_>, Vec<_>) =
        fields.iter().copied().filter(|&field| field != sample).partition(is_numeric);
    let may_name = |&field: &usize| {
        !fold_header(view.name(field)).contains("sample") && has(field, Cell::Text) > 0
    };
    let names = Vec::from_iter(texts.iter().copied().filter(may_name));
    // Without headers that say so, only a table of three columns that stands beside another is taken for a long one.
    let is_bare = matches!(samples, SampleColumn::Holds(_));
    let only_name =
        names.first().copied().filter(|_| is_bare && names.len() == 1 && fields.len() == 3);
    let mut candidates = headed(view, &names, &NAMES)
        .into_iter()
        .chain(headed(view, &numbers, &NAMES[..10]))
        .chain(only_name);
    let name = candidates.find(|&field| repeats(field))?;
    numbers.retain(|&field| field != name);
    let mostly_gaps =
        Vec::from_iter(texts.into_iter().filter(|&field| has(field, Cell::Text) == 0));
    let mut values =
        [headed(view, &numbers, &VALUES), headed(view, &mostly_gaps, &VALUES)].concat();
    let is_normalised = |field: &usize| {
        fold_header(view.name(*field)).split(' ').any(|word| word.starts_with("norm"))
    };
    values.extend(Vec::from_iter(
        numbers.iter().filter(|field| is_normalised(field) && !values.contains(field)),
    ));
    values.sort_by_key(|field| !is_normalised(field));
    if values.is_empty() && is_bare && numbers.len() == 1 {
        values = numbers;
    }
    (!values.is_empty()).then_some(Roles { sample, name, values })
}
