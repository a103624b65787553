//! Tables with one row for each sample and metabolite.

use std::collections::{HashMap, HashSet};

use hdmed_files::Error;
use hdmed_identity::describes_metabolites;
use hdmed_study::{Notes, Text};
use hdmed_table::{Cell, Table, View, fold, fold_header, quote};

use super::ids::is_row_label;
use super::join::loose;
use super::replicates::sample_of;

const MOST_COLUMNS: usize = 30;
/// So many records decide what each column is.
const LOOKED_AT: usize = 2000;
/// Words of the header of the metabolites' column, and of the values', the likeliest first.
const NAMES: [&str; 11] = [
    "metabolite",
    "compound",
    "analyte",
    "biochemical",
    "biomarker",
    "lipid",
    "feature",
    "molecule",
    "variable",
    "name",
    "key",
];
const VALUES: [&str; 10] = [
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
/// A table that would be mostly gaps is not a long one.
const MOST_CELLS_PER_ROW: usize = 20;

/// The table with one row a metabolite, if it is a long one. `ids` are the samples', in loose form. A pair that is there
/// twice gives its sample a second column, as another injection.
pub(super) fn widen(
    table: &Table,
    ids: &HashSet<String>,
    notes: &mut Notes,
) -> Result<Option<Table>, Error> {
    let view = table.by_rows();
    let Some([sample, name, value]) = roles(view, ids) else { return Ok(None) };
    let respelt = [[sample, name], [name, sample]].map(|fields| other_spellings(view, fields));
    let labels = |record: usize| {
        let texts = [sample, name].map(|field| view.text(record, field));
        [0, 1].map(|side| respelt[side].get(texts[side]).copied().unwrap_or(texts[side]))
    };
    let (mut rows, mut columns) = (HashMap::new(), HashMap::<_, Vec<usize>>::new());
    // For each column, the record of each row.
    let (mut cells, mut firsts, mut header) =
        (Vec::<Vec<Option<usize>>>::new(), Vec::new(), Vec::new());
    let (most, mut held) = (MOST_CELLS_PER_ROW * view.records().count(), 0);
    for record in view.records() {
        let [id, metabolite] = labels(record);
        let row = *rows.entry(metabolite).or_insert_with(|| (firsts.len(), firsts.push(record)).0);
        let own = columns.entry(id).or_default();
        let copy = own.partition_point(|&column| matches!(cells[column].get(row), Some(Some(_))));
        if copy == own.len() {
            own.push(header.len());
            header.push(id);
            cells.push(Vec::new());
        }
        let column = &mut cells[own[copy]];
        held += (row + 1).saturating_sub(column.len());
        if held > most {
            return Ok(None);
        }
        column.resize(column.len().max(row + 1), None);
        column[row] = Some(record);
        // Text where a number should be is told of in the file's own row.
        if view.cell(record, value) == Cell::Text {
            view.number(record, value)?;
        }
    }
    if rows.len() < 2 || rows.len() * header.len() > most {
        return Ok(None);
    }
    let is_constant = |field: usize| {
        view.records().all(|record| {
            view.text(record, field) == view.text(firsts[rows[labels(record)[1]]], field)
        })
    };
    let is_fact = |&field: &usize| {
        ![sample, name, value].contains(&field)
            && (describes_metabolites(view.name(field))
                || view.cell(firsts[0], field) == Cell::Text)
            && is_constant(field)
    };
    let facts = Vec::from_iter([name].into_iter().chain(view.fields().filter(is_fact)));
    notes.record(format!(
        "{} is a long table, of {} for each {} and {}.",
        view.path().display(),
        quote(view.name(value)),
        quote(view.name(sample)),
        quote(view.name(name))
    ));
    if let Some((other, first)) = respelt.iter().flatten().min() {
        notes.record(Text::quoting(|audience| {
            format!(
                "There, names that differ only in case or spacing were taken for one{}.",
                audience.aside(format_args!(", such as {} and {}", quote(first), quote(other)))
            )
        }));
    }
    let cell = |row: Option<usize>, place: usize| match (row, place.checked_sub(facts.len())) {
        (None, None) => view.name(facts[place]),
        (None, Some(column)) => header[column],
        (Some(row), None) => view.text(firsts[row], facts[place]),
        (Some(row), Some(column)) => {
            cells[column].get(row).copied().flatten().map_or("", |record| view.text(record, value))
        }
    };
    let width = facts.len() + header.len();
    let lines = [None].into_iter().chain((0..firsts.len()).map(Some));
    Ok(Some(table.rearranged(lines.map(|row| {
        (row.map_or(1, |row| firsts[row] + 1), (0..width).map(move |place| cell(row, place)))
    }))?))
}

/// Each label of a field that is only another spelling of an earlier one, with that one. Two that come with the same label
/// of the field `across` were measured side by side, and so are not one.
fn other_spellings(view: View<'_>, [field, across]: [usize; 2]) -> HashMap<&str, &str> {
    let (mut seen, mut firsts, mut others) = (HashSet::new(), HashMap::new(), HashMap::new());
    for text in
        view.records().map(|record| view.text(record, field)).filter(|&own| seen.insert(own))
    {
        let first = *firsts.entry(fold(text)).or_insert(text);
        others.extend((first != text).then_some((text, first)));
    }
    let mut are_one = HashSet::<_>::from_iter(others.values().copied());
    let mut spellings = HashMap::new();
    for record in view.records().take_while(|_| !others.is_empty()) {
        let text = view.text(record, field);
        let first = others.get(text).copied().unwrap_or(text);
        if are_one.contains(first)
            && *spellings.entry((first, view.text(record, across))).or_insert(text) != text
        {
            are_one.remove(first);
        }
    }
    others.retain(|_, first| are_one.contains(first));
    others
}

/// The fields of the sample, the metabolite and the value.
fn roles(view: View<'_>, ids: &HashSet<String>) -> Option<[usize; 3]> {
    (3..=MOST_COLUMNS).contains(&view.fields().len()).then_some(())?;
    let fields = Vec::from_iter(view.fields().filter(|&field| !is_row_label(view, field)));
    let count = view.records().count();
    let some = Vec::from_iter(view.records().step_by(count.div_ceil(LOOKED_AT).max(1)));
    let different = |field: usize| {
        let texts = HashSet::<_>::from_iter(view.records().map(|record| view.text(record, field)));
        HashSet::<_>::from_iter(texts.into_iter().map(fold)).len()
    };
    let is_known = |id: &str| {
        ids.contains(&loose(id)) || sample_of(id).is_some_and(|id| ids.contains(&loose(id)))
    };
    let known = |field: usize| {
        HashSet::<_>::from_iter(
            some.iter().map(|&record| view.text(record, field)).filter(|id| is_known(id)),
        )
        .len()
    };
    let sample = fields
        .iter()
        .copied()
        .rev()
        .max_by_key(|&field| known(field))
        .filter(|&field| known(field) > 1 && 2 * different(field) <= count)?;
    let is_numeric = |&field: &usize| {
        2 * some
            .iter()
            .filter(|&&record| matches!(view.cell(record, field), Cell::Text | Cell::Missing))
            .count()
            < some.len()
    };
    let (numbers, texts): (Vec<_>, Vec<_>) =
        fields.iter().copied().filter(|&field| field != sample).partition(is_numeric);
    let headed = |fields: &[usize], words: &[&str]| {
        words.iter().find_map(|word| {
            fields
                .iter()
                .copied()
                .find(|&field| fold_header(view.name(field)).split(' ').any(|own| own == *word))
        })
    };
    let only = |fields: &[usize]| if let [field] = fields { Some(*field) } else { None };
    let names = Vec::from_iter(texts.iter().copied().filter(|&field| {
        !fold_header(view.name(field)).contains("sample")
            && 2 * different(field) <= count
            && some.iter().any(|&record| view.cell(record, field) == Cell::Text)
    }));
    let name = headed(&names, &NAMES)
        .or(headed(&numbers, &NAMES[..9]))
        .or(only(&names).filter(|_| fields.len() == 3))?;
    let numbers = Vec::from_iter(numbers.into_iter().filter(|&field| field != name));
    let has_no_text =
        |&field: &usize| some.iter().all(|&record| view.cell(record, field) != Cell::Text);
    let mostly_gaps = Vec::from_iter(texts.into_iter().filter(has_no_text));
    let value = headed(&numbers, &VALUES).or(headed(&mostly_gaps, &VALUES)).or(only(&numbers))?;
    Some([sample, name, value])
}
