//! The scores of a simulation study, saved so that ranges run apart can be joined.

use std::collections::BTreeMap;
use std::path::Path;

use hdmed_files::Error;
use hdmed_files::{Rows, write_new_file};
use hdmed_sim::ReplicateScore;
use hdmed_table::{ShortRows, Table, TableOptions, quote};

const COLUMNS: [&str; 4] = ["replicate", "measure", "value", "design"];

/// Writes one row for each replicate and measure. `design` names the settings behind them.
///
/// # Errors
/// If the file exists already, or writing fails.
pub fn write_scores(
    path: impl AsRef<Path>,
    design: &str,
    scores: &[ReplicateScore],
) -> Result<(), Error> {
    let measures = scores
        .iter()
        .flat_map(|score| score.measures.iter().map(|measure| (score.replicate, measure)));
    let rows = Rows::of(measures)
        .number(COLUMNS[0], |(replicate, _)| replicate as f64)
        .text(COLUMNS[1], |(_, (measure, _))| measure)
        .number(COLUMNS[2], |(_, (_, &value))| value)
        .text(COLUMNS[3], |_| design);
    write_new_file(path.as_ref(), |output| rows.finish().write_csv(output))
}

/// Joins files written by [`write_scores`], and returns their design and scores.
///
/// # Errors
/// If a file cannot be read, the designs differ, or a replicate is there twice.
pub fn read_scores(paths: &[impl AsRef<Path>]) -> Result<(String, Vec<ReplicateScore>), Error> {
    let (mut common_design, mut scores) = (None, BTreeMap::<u64, ReplicateScore>::new());
    for path in paths {
        let table =
            Table::read(path.as_ref(), &TableOptions::default(), ShortRows::Refuse, &mut drop)?;
        let view = table.by_rows();
        let [replicate, measure, value, design] = view.required(COLUMNS)?;
        for record in view.records() {
            let expected =
                common_design.get_or_insert_with(|| view.text(record, design).to_owned());
            if view.text(record, design) != expected {
                return Err(view
                    .error(
                        record,
                        design,
                        format!("the earlier rows come from other settings: {expected}"),
                    )
                    .into());
            }
            let text = view.text(record, replicate);
            let number = text.parse().map_err(|_| {
                view.error(record, replicate, format!("{} is not a whole number", quote(text)))
            })?;
            let score = scores.entry(number).or_default();
            score.replicate = number;
            if score
                .measures
                .insert(view.text(record, measure).to_owned(), view.number(record, value)?)
                .is_some()
            {
                return Err(view
                    .error(record, replicate, format!("replicate {number} has been read already"))
                    .into());
            }
        }
    }
    Ok((common_design.unwrap_or_default(), scores.into_values().collect()))
}
