//! What the samples table's other columns, and its names, mean for the study.

use std::collections::BTreeMap;

use hdmed_study::is_named_as_phenotype;
use hdmed_study::{DroppedKind, Notes, StudyBuilder};
use hdmed_table::{Cell, View, fold, fold_header};

use super::ids::{holds_other_ids, is_row_label};
use super::join::Keyed;
use super::variables::is_text;

const GROUP_WORDS: [&str; 33] = [
    "center",
    "hospital",
    "household",
    "set",
    "stratum",
    "match",
    "visit",
    "time",
    "timepoint",
    "week",
    "month",
    "wave",
    "day",
    "subj",
    "mouse",
    "infant",
    "child",
    "volunteer",
    "record",
    "id",
    "subject",
    "person",
    "patient",
    "participant",
    "individual",
    "donor",
    "animal",
    "family",
    "pair",
    "batch",
    "plate",
    "site",
    "centre",
];
/// Only so many columns at each end are looked at, since a table may hold thousands of metabolites too.
const MOST_COLUMNS: usize = 60;
const MOST_SPARE_LEVELS: usize = 6;

/// The fields that may be metabolites: not the IDs, nor a second copy of a column in `used`. A
/// column that only shares such a name, as a later measurement does, is one.
pub(super) fn metabolite_fields(
    [(samples, records), (measured, measured_records)]: [(Keyed<'_>, &[usize]); 2],
    used: &[&str],
    notes: &mut Notes,
) -> Vec<usize> {
    let is_same_table = samples.view.path() == measured.view.path();
    let is_copy = |field| {
        let own = samples.view.field(measured.view.name(field));
        own.is_ok_and(|own| {
            records.iter().zip(measured_records).all(|(&a, &b)| {
                let cells = (samples.view.cell(a, own), measured.view.cell(b, field));
                matches!(cells, (Cell::Number(a), Cell::Number(b)) if a == b)
                    || fold(samples.view.text(a, own)) == fold(measured.view.text(b, field))
            })
        })
    };
    let mut fields: Vec<_> = measured
        .view
        .fields()
        .filter(|&field| Some(field) != measured.id_field && !is_row_label(measured.view, field))
        .collect();
    fields.retain(|&field| {
        let name = measured.view.name(field);
        if holds_other_ids(measured.view, field) {
            notes.leave_out(DroppedKind::Metabolite, name, "it is a column of IDs");
            return false;
        }
        let is_used = used.contains(&name) && (is_same_table || is_copy(field));
        if is_used && !is_same_table {
            notes.leave_out(
                DroppedKind::Metabolite,
                name,
                "it repeats the samples table's column of that name",
            );
        }
        !is_used
    });
    fields
}

/// The first and the last columns. In a table that holds the metabolites too, the variables were merged in before or after them.
fn at_either_end(view: View<'_>) -> impl Iterator<Item = usize> {
    let last = view.fields().len().saturating_sub(MOST_COLUMNS);
    view.fields().filter(move |&field| field < MOST_COLUMNS || field >= last)
}

/// Hands the checks each unused column that may say which rows belong together.
pub(super) fn add_groupings(
    builder: StudyBuilder,
    view: View<'_>,
    records: &[usize],
    used: &[&str],
) -> StudyBuilder {
    let may_group = |&field: &usize| {
        let header = fold_header(view.name(field));
        !used.contains(&view.name(field))
            && !is_row_label(view, field)
            && (GROUP_WORDS.iter().any(|word| {
                header.split(' ').any(|part| part.starts_with(word) || part.ends_with(word))
            }) || is_text(view, field, records))
    };
    at_either_end(view).filter(may_group).fold(builder, |builder, field| {
        // A row with no label is in a group of its own.
        let label =
            |&record: &usize| view.given(record, field).map_or_else(|| format!("\0{record}"), fold);
        builder.grouping(view.name(field), records.iter().map(label))
    })
}

/// Hands the checks each unused column of numbers, and an indicator of each level of one of a few categories. Of a table that
/// also holds the metabolites, those are the columns that stand among the variables, or that look like phenotypes.
pub(super) fn add_spare(
    mut builder: StudyBuilder,
    (Keyed { view, id_field, .. }, holds_metabolites): (Keyed<'_>, bool),
    records: &[usize],
    used: &[&str],
) -> StudyBuilder {
    let is_used = |field: usize| used.contains(&view.name(field));
    let last_variable =
        view.fields().rfind(|&field| is_used(field)).filter(|last| 2 * last < view.fields().len());
    let unused = at_either_end(view)
        .filter(|&field| Some(field) != id_field && !is_used(field) && !is_row_label(view, field));
    for field in unused {
        let name = view.name(field);
        if let Ok(values) = view.numbers(field, records) {
            let is_indicator = || values.iter().all(|value| [0.0, 1.0, 2.0].contains(value));
            if !holds_metabolites
                || Some(field) < last_variable
                || is_named_as_phenotype(name)
                || is_indicator()
            {
                builder = builder.spare(name, &values, None);
            }
            continue;
        }
        let labels = Vec::from_iter(records.iter().map(|&record| view.given(record, field)));
        let mut levels = BTreeMap::new();
        for label in labels.iter().flatten() {
            if levels.len() <= MOST_SPARE_LEVELS {
                levels.entry(fold(label)).or_insert(*label);
            }
        }
        let indicator = |level: &str| {
            Vec::from_iter(
                labels.iter().map(|own| own.map_or(f64::NAN, |own| f64::from(fold(own) == level))),
            )
        };
        match &Vec::from_iter(levels)[..] {
            [(_, zero), (level, one)] => {
                builder = builder.spare(
                    name,
                    &indicator(level),
                    Some([zero, one].map(|&label| label.to_owned())),
                )
            }
            levels if levels.len() <= MOST_SPARE_LEVELS => {
                builder = levels.iter().fold(builder, |builder, (level, _)| {
                    builder.spare(&format!("{name}={level}"), &indicator(level), None)
                });
            }
            _ => {}
        }
    }
    builder
}
