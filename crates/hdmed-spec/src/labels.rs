//! What the answer and the report call the columns.

use hdmed_fit::Fit;
use hdmed_table::{fold, some_of};

use crate::error::{Error, Mistake};

/// Each `COL=TEXT` as the column, spelt as it is among `columns`, and its label.
pub(crate) fn resolve(labels: &[String], columns: &[&str]) -> Result<Vec<(String, String)>, Error> {
    let of_one = |label: &String| {
        // A column's name may hold the sign too.
        let mut readings = label.match_indices('=').map(|(at, _)| (&label[..at], &label[at + 1..]));
        let found = readings.find_map(|(name, text)| {
            Some((columns.iter().find(|own| fold(own) == fold(name))?, text))
        });
        let requirement =
            || format!("for a column of the model ({})", some_of(columns.iter().copied()));
        let (column, text) = found
            .ok_or_else(|| Mistake::of_value("label", requirement(), format_args!("'{label}'")))?;
        Ok(((*column).to_owned(), text.trim().to_owned()))
    };
    labels.iter().map(of_one).collect()
}

/// The columns that the fits name.
pub(crate) fn columns_of(fits: &[Fit]) -> Vec<&str> {
    let mut columns = Vec::new();
    for fit in fits {
        let (run, settings) = (fit.run(), &fit.notes().settings);
        let covariates = run.exposure_covariates.iter().chain(&run.outcome_covariates);
        columns.extend(
            [&run.exposure, &run.outcome]
                .into_iter()
                .chain(covariates)
                .map(|own| hdmed_study::column_of(own)),
        );
        columns.extend(settings.by.iter().chain(&settings.mixture).map(String::as_str));
    }
    columns.dedup();
    columns
}

pub(crate) fn apply(labels: &[(String, String)], fits: &mut [Fit]) {
    for (column, label) in labels {
        fits.iter_mut().for_each(|fit| fit.set_label(column, label));
    }
}
