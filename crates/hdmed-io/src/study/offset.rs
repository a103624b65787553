//! Reading each count's time at risk, which some tables hold as it is and others as its logarithm.

use hdmed_files::Error;
use hdmed_study::Notes;
use hdmed_table::{fold_header, quote};

use super::variables::VariableColumn;

/// Whole words of a name. `logged_days` is a time.
const LOGARITHMS: [&str; 7] = ["log", "ln", "logtime", "logdays", "logmonths", "logyears", "logpy"];
const OTHER_BASES: [&str; 2] = ["log2", "log10"];

/// The logarithms. The column holds them already if its name says so, or if so many of its values are
/// negative that they can be no slip.
pub(super) fn code(
    column: &VariableColumn<'_>,
    samples: &[usize],
    notes: &mut Notes,
) -> Result<Vec<f64>, Error> {
    let values = column.numbers(samples)?;
    let header = fold_header(column.name());
    let has_word = |known: &[&str]| {
        header.split(|letter: char| !letter.is_alphanumeric()).any(|word| known.contains(&word))
    };
    if has_word(&OTHER_BASES) {
        let problem = "an offset must be the time at risk or its natural logarithm, and this name says another base";
        return Err(hdmed_study::Error::unusable_column(
            "offset",
            column.name(),
            problem.to_owned(),
        )
        .into());
    }
    if has_word(&LOGARITHMS)
        || 20 * values.iter().filter(|&&value| value < 0.0).count() > values.len().max(20)
    {
        notes.method(format!(
            "{} was taken as the natural logarithm of the time at risk.",
            column.name()
        ));
        return Ok(values);
    }
    if let Some((&sample, _)) = samples.iter().zip(&values).find(|(_, value)| **value <= 0.0) {
        let problem = format!(
            "a time at risk must be above zero, not {}; if the column holds logarithms, begin its name with 'log_'",
            quote(column.text(sample))
        );
        return Err(column.error_for(sample, problem));
    }
    notes.method(format!(
        "{} was taken as the time at risk, and its logarithm is the offset.",
        column.name()
    ));
    Ok(values.into_iter().map(f64::ln).collect())
}
