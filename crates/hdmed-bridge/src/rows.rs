//! What the packages say of their tables beyond the columns: row labels, features, and the order of an event's levels.

use std::collections::HashSet;

use hdmed::io::Column;
use hdmed_identity::{describes_features, identifies_metabolites};
use hdmed_io::{is_event_order_credible, is_named_as_id};

use crate::data::{Arguments, Data, NamedColumns};

/// The column of a table's row names or index. The library decides whether they are IDs.
const ROW_LABELS: &str = ".row";
/// The column of its automatic row numbers, which matter only beside another table's labels.
const POSITIONS: &str = ".position";
/// The argument that holds what an AnnData or a SummarizedExperiment says of its metabolites.
const FEATURES: &str = ".features";
/// The argument that holds what it says of its samples, if they have another table too.
const OBSERVATIONS: &str = ".observations";
/// The argument that holds the levels of a factor that R's `Surv` was given as the event.
const EVENT_ORDER: &str = ".event_order";

/// The argument that names the assay or the layer that was read, and then the others.
const ASSAYS: &str = ".assays";

pub(crate) fn take_assays(arguments: &mut Arguments) -> Vec<String> {
    let mut names = arguments.take(ASSAYS).unwrap_or(Data::List(Vec::new()));
    names
        .each_mut()
        .iter()
        .filter_map(|own| if let Data::Text(name) = own { Some(name.clone()) } else { None })
        .collect()
}

/// Turns all that into the spec's own keys and columns.
pub(crate) fn translate(arguments: &mut Arguments) {
    adopt_features(arguments);
    adopt_observed_ids(arguments);
    adopt_event_order(arguments);
    let is_of_samples = |key: &str| ["samples", "metabolites"].contains(&key);
    let of_samples = arguments.0.iter_mut().filter(|(key, _)| is_of_samples(key));
    let has_labels = of_samples
        .flat_map(|(_, data)| tables(data))
        .any(|table| table.iter().any(|(name, own)| name == ROW_LABELS && !is_worded(own)));
    for (key, data) in &mut arguments.0 {
        for table in tables(data) {
            table.retain(|(name, column)| match name.as_str() {
                POSITIONS => is_of_samples(key) && has_labels,
                ROW_LABELS => is_of_samples(key) || (key == "annotations" && is_worded(column)),
                _ => true,
            });
            // Words are IDs beyond doubt, and belong first.
            if let Some(place) =
                table.iter().position(|(name, own)| name == ROW_LABELS && is_worded(own))
            {
                let (_, labels) = table.remove(place);
                prepend(table, if key == "annotations" { "metabolite" } else { "sample" }, labels);
            }
        }
    }
}

/// Its first column of IDs joins its values, whose own names may be only numbers.
fn adopt_observed_ids(arguments: &mut Arguments) {
    let Some(Data::Table(observed)) = arguments.take(OBSERVATIONS) else { return };
    let ids = observed.into_iter().find(|(name, column)| is_named_as_id(name) && !repeats(column));
    let values = arguments
        .0
        .iter_mut()
        .filter(|(key, _)| key == "metabolites")
        .flat_map(|(_, data)| tables(data))
        .next();
    if let Some(((name, ids), values)) = ids.zip(values) {
        prepend(values, &name, ids);
    }
}

fn repeats(column: &Column) -> bool {
    let different = match column {
        Column::Text(texts) => HashSet::<_>::from_iter(texts).len(),
        Column::Categories { codes, .. } => HashSet::<_>::from_iter(codes).len(),
        other => HashSet::<_>::from_iter(
            other.numbers().unwrap_or_default().iter().map(|number| number.to_bits()),
        )
        .len(),
    };
    different < column.len()
}

fn adopt_event_order(arguments: &mut Arguments) {
    if let Some(Data::List(levels)) = arguments.take(EVENT_ORDER)
        && let [Data::Text(first), Data::Text(second)] = &levels[..]
        && is_event_order_credible([first, second])
    {
        arguments.0.push(("event_levels".to_owned(), Data::List(levels)));
    }
}

/// They become the annotations, if none are given and the fit has a use for them.
fn adopt_features(arguments: &mut Arguments) {
    let Some(Data::Table(columns)) = arguments.take(FEATURES) else { return };
    let is_untargeted = arguments.get("untargeted") == Some(&Data::Flag(true));
    let is_asked_for = |name: &str| {
        ["pathway_column", "confidence_column"].iter().any(|key| matches!(arguments.get(key), Some(Data::Text(own)) if own.eq_ignore_ascii_case(name)))
    };
    let is_of_use = |(name, _): &(String, Column)| {
        identifies_metabolites(name)
            || (is_untargeted && describes_features(name))
            || is_asked_for(name)
    };
    if arguments.get("annotations").is_none() && columns.iter().any(is_of_use) {
        arguments.0.push(("annotations".to_owned(), Data::Table(columns)));
    }
}

fn tables(data: &mut Data) -> impl Iterator<Item = &mut NamedColumns> {
    data.each_mut()
        .iter_mut()
        .filter_map(|own| if let Data::Table(columns) = own { Some(columns) } else { None })
}

fn is_worded(labels: &Column) -> bool {
    matches!(labels, Column::Text(labels) if labels.iter().flatten().any(|label| label.parse::<i64>().is_err()))
}

/// The name gains dots if it is taken.
fn prepend(table: &mut NamedColumns, name: &str, column: Column) {
    let mut name = name.to_owned();
    while table.iter().any(|own| own.0.eq_ignore_ascii_case(&name)) {
        name.insert(0, '.');
    }
    table.insert(0, (name, column));
}
