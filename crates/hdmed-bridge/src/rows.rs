//! Sample IDs for tables in memory, whose rows may have names or nothing but their order.

use std::collections::HashSet;

use hdmed::io::Column;
use hdmed::io::internal::{describes_features, identifies_metabolites};

use crate::data::{Arguments, Columns, Data};
use crate::failure::{Cause, Failure};

const ROW_NAMES: &str = ".row";
/// The argument that holds what an AnnData or a SummarizedExperiment says of its metabolites.
const FEATURES: &str = ".features";
/// The argument that is given if the tables' rows are known to be in different orders.
const UNALIGNED: &str = ".unaligned";
/// The column in which mice numbers the rows of each completed data set.
const MICE_ROWS: &str = ".id";
const ID_WORDS: [&str; 5] = ["sample", "subject", "patient", "participant", "identifier"];

/// Makes row names a column. A table of metabolites that names no samples takes those of `samples`, in order.
pub(crate) fn name_rows(arguments: &mut Arguments) -> Result<(), Failure> {
    adopt_features(arguments);
    let is_unaligned = arguments.take(UNALIGNED).is_some();
    let mut samples = match arguments.take("samples") {
        Some(Data::Table(columns)) => Some(columns),
        other => {
            arguments.0.extend(other.map(|path| ("samples".to_owned(), path)));
            None
        }
    };
    let had_names = samples.as_mut().is_some_and(|samples| keep_names(samples, "sample"));
    let mut metabolites = arguments.take("metabolites");
    let mut unnamed = Vec::new();
    for table in metabolites.iter_mut().flat_map(tables) {
        let is_unnamed = names_no_samples(table, samples.as_deref().unwrap_or_default());
        keep_names(table, "sample");
        unnamed.extend(is_unnamed.then_some(table));
    }
    match &mut samples {
        Some(_) if !unnamed.is_empty() && is_unaligned => {
            return Err(Failure::new(
                Cause::Input,
                "`metabolites` has no sample IDs, and its index is not that of `samples`; give both their IDs, or the same index",
            ));
        }
        Some(samples) if !unnamed.is_empty() => {
            let (name, ids) = sample_ids(samples, had_names, arguments)?;
            for table in unnamed {
                let rows = table.first().map_or(0, |own| own.1.len());
                if rows != ids.len() {
                    return Err(Failure::new(
                        Cause::Input,
                        format!(
                            "`metabolites` has no sample IDs, so it needs a row for each of the {} samples, in the order of `samples`; it has {rows}",
                            ids.len()
                        ),
                    ));
                }
                prepend(table, "sample", ids.clone());
            }
            arguments.take("sample_id");
            arguments.0.push(("sample_id".to_owned(), Data::Text(name)));
        }
        None if !unnamed.is_empty() => {
            return Err(Failure::new(
                Cause::Input,
                "`metabolites` needs sample IDs, as row names or a first column, to be joined to the file of `samples`",
            ));
        }
        Some(samples) if metabolites.is_none() && arguments.get("imputation").is_none() => {
            sample_ids(samples, had_names, arguments)?;
        }
        _ => {}
    }
    for (key, data) in &mut arguments.0 {
        for table in tables(data) {
            if key == "annotations" {
                keep_names(table, "metabolite");
            }
            table.retain(|own| own.0 != ROW_NAMES);
        }
    }
    arguments.0.extend(samples.map(|columns| ("samples".to_owned(), Data::Table(columns))));
    arguments.0.extend(metabolites.map(|data| ("metabolites".to_owned(), data)));
    Ok(())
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

fn tables(data: &mut Data) -> impl Iterator<Item = &mut Columns> {
    data.each_mut()
        .iter_mut()
        .filter_map(|own| if let Data::Table(columns) = own { Some(columns) } else { None })
}

/// Returns whether the table had row names.
fn keep_names(table: &mut Columns, name: &str) -> bool {
    let names = table.first().is_some_and(|own| own.0 == ROW_NAMES).then(|| table.remove(0).1);
    names.filter(has_names).map(|names| prepend(table, name, names)).is_some()
}

fn has_names(column: &Column) -> bool {
    matches!(column, Column::Text(names) if names.iter().any(Option::is_some))
}

/// Returns the name, which has gained dots if it was taken.
fn prepend(table: &mut Columns, name: &str, column: Column) -> String {
    let mut name = name.to_owned();
    while table.iter().any(|own| own.0.eq_ignore_ascii_case(&name)) {
        name.insert(0, '.');
    }
    table.insert(0, (name.clone(), column));
    name
}

/// Pairing by order is wrong in silence if the table has IDs after all, so anything that may be one counts.
fn names_no_samples(table: &Columns, samples: &[(String, Column)]) -> bool {
    let may_be_ids = |(place, (name, column)): (usize, &(String, Column))| {
        matches!(column, Column::Text(_) | Column::Categories { .. })
            || ((place == 0 || is_named_as_id(name) || samples.iter().any(|own| own.0 == *name))
                && is_whole(column))
    };
    match table.first() {
        Some((name, names)) if name == ROW_NAMES => !has_names(names),
        _ => !table.iter().enumerate().any(may_be_ids),
    }
}

fn is_whole(column: &Column) -> bool {
    column
        .numbers()
        .is_some_and(|values| values.iter().all(|value| value.is_nan() || value.fract() == 0.0))
}

fn is_named_as_id(name: &str) -> bool {
    let name = name.to_lowercase();
    let is_chemical = ["acid", "lipid", "oid"].iter().any(|ending| name.ends_with(ending));
    (name.ends_with("id") && !is_chemical) || ID_WORDS.iter().any(|word| name.contains(word))
}

/// The name and the values of the column of IDs, which is made from the rows' numbers if there is none.
fn sample_ids(
    samples: &mut Columns,
    had_names: bool,
    arguments: &Arguments,
) -> Result<(String, Column), Failure> {
    let is_imputed = arguments.get("imputation").is_some();
    let asked = match arguments.get("sample_id") {
        Some(Data::Text(name)) => Some(name.as_str()),
        _ => is_imputed.then_some(MICE_ROWS),
    };
    if let Some(asked) = asked {
        let found = samples.iter().find(|own| own.0 == asked);
        let found = found.or_else(|| samples.iter().find(|own| own.0.eq_ignore_ascii_case(asked)));
        let (name, column) = found.ok_or_else(|| {
            Failure::new(
                Cause::Input,
                format!("`samples` has no column '{asked}' of sample IDs (`sample_id`)"),
            )
        })?;
        let mut ids = texts(column);
        if is_imputed {
            let mut seen = HashSet::new();
            ids.retain(|id| seen.insert(id.clone()));
        }
        return Ok((name.clone(), Column::Text(ids)));
    }
    let holds_ids = |(name, column): &&(String, Column)| {
        let ids = texts(column);
        let is_distinct = ids.iter().flatten().collect::<HashSet<_>>().len() == ids.len();
        had_names
            || (is_distinct
                && (column.numbers().is_none() || (is_whole(column) && is_named_as_id(name))))
    };
    Ok(samples.first().filter(holds_ids).cloned().unwrap_or_else(|| {
        let rows = samples.first().map_or(0, |own| own.1.len());
        let numbers = Column::Integers((1..).take(rows).map(Some).collect());
        (prepend(samples, "sample", numbers.clone()), numbers)
    }))
}

fn texts(column: &Column) -> Vec<Option<String>> {
    match column {
        Column::Text(texts) => texts.clone(),
        Column::Categories { levels, codes } => {
            codes.iter().map(|code| levels.get((*code)?).cloned()).collect()
        }
        Column::Integers(values) => {
            values.iter().map(|own| own.map(|own| own.to_string())).collect()
        }
        Column::Flags(values) => values.iter().map(|own| own.map(|own| own.to_string())).collect(),
        _ => {
            let numbers = column.numbers().unwrap_or_default();
            numbers.iter().map(|own| (!own.is_nan()).then(|| own.to_string())).collect()
        }
    }
}
