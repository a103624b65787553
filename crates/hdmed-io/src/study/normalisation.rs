//! Undoing each sample's dilution.

use hdmed_options::Options;
use std::ops::Range;

use hdmed_files::Error;
use hdmed_study::{Metabolite, Notes};
use hdmed_study::{look_raw, median};
use hdmed_table::{View, fold, quote};

use super::quotients::{self, FEWEST_METABOLITES};

/// How each sample's dilution is undone, before anything else is done to its values.
///
/// Abundances are divided by it. From values that are logged already, as told by their size and skewness, its
/// logarithm is subtracted. A zero, for not detected, stays zero.
pub(super) struct Normalisation {
    /// A column of the samples table, or else a metabolite: creatinine or osmolality, say.
    ///
    /// With none, it is the median, over each table's metabolites, of the sample's value over the median sample's (probabilistic
    /// quotient normalisation). No one metabolite can rule that, as one can rule a sum. It is then taken again without
    /// those that the exposure evidently moves, up to half, as they would shift it a little in all the others.
    column: Option<String>,
    /// Whether the values are known not to be logged yet, however they look.
    are_abundances: bool,
}

impl Normalisation {
    /// `None` unless the options ask for one.
    pub(super) fn of(options: &Options) -> Option<Self> {
        (options.normalise.is_some() || options.normalise_by.is_some())
            .then(|| Self { column: options.normalise_by.clone(), are_abundances: options.log2 })
    }

    /// `tables` has each metabolite table with its part of the metabolites, whose samples are these records.
    pub(super) fn apply(
        &self,
        (samples, records): (View<'_>, &[usize]),
        exposure: &str,
        tables: &[(View<'_>, Range<usize>)],
        metabolites: &mut [Metabolite],
        notes: &mut Notes,
    ) -> Result<(), Error> {
        notes.settings.normalise =
            Some(self.column.as_deref().unwrap_or("median quotient").to_owned());
        let scales = tables
            .iter()
            .map(|table| Scale::of(&metabolites[table.1.clone()], self.are_abundances));
        let scales = Vec::from_iter(scales);
        let mut divisor = None;
        let given = self.column.as_ref().map(|name| {
            let own = metabolites.iter().position(|metabolite| fold(metabolite.id()) == fold(name));
            divisor = own.filter(|_| {
                samples.named(name).is_empty()
                    || tables.iter().any(|table| table.0.path() == samples.path())
            });
            match divisor {
                Some(place) => {
                    let scale = tables
                        .iter()
                        .zip(&scales)
                        .find(|table| table.0.1.contains(&place))
                        .map(|table| *table.1);
                    let scale = scale.unwrap_or(Scale::Abundances);
                    Ok((
                        scale,
                        Vec::from_iter(
                            metabolites[place].as_slice().iter().map(|&value| scale.log(value)),
                        ),
                    ))
                }
                None => {
                    Ok::<_, Error>((Scale::Abundances, logs_of_column(samples, name, records)?))
                }
            }
        });
        let given = given.transpose()?;
        for ((view, places), scale) in tables.iter().zip(scales) {
            let metabolites = &mut metabolites[places.clone()];
            let (what, logs) = match (&self.column, &given) {
                (Some(name), Some((own, logs)))
                    if (*own == Scale::Abundances) == (scale == Scale::Abundances) =>
                {
                    (quote(name), centred(logs.clone()))
                }
                (Some(name), _) => {
                    let message = format!(
                        "only one of these values and {} looks logged, so one cannot be divided by the other; give the abundances with `log2`, or use `normalise = median-quotient`",
                        quote(name)
                    );
                    return Err(Error::in_file(view.path(), message));
                }
                _ if metabolites.len() < FEWEST_METABOLITES => {
                    let message = format!(
                        "median quotients need at least {FEWEST_METABOLITES} metabolites in a table; use a column (`normalise_by`)"
                    );
                    return Err(Error::in_file(view.path(), message));
                }
                _ => {
                    let levels = quotients::levels(samples, samples.field(exposure)?, records);
                    let logs = metabolites
                        .iter()
                        .map(|own| own.as_slice().iter().map(|&value| scale.log(value)).collect());
                    let (logs, moved) = quotients::of_unmoved(logs.collect(), &levels);
                    let without = if moved > 0 {
                        format!(
                            " (without the metabolites that differ most with {exposure}: {moved})"
                        )
                    } else {
                        String::new()
                    };
                    (
                        format!(
                            "its median quotient{without}, which is probabilistic quotient normalisation (PQN)"
                        ),
                        logs,
                    )
                }
            };
            metabolites.iter_mut().for_each(|metabolite| scale.undo(metabolite, &logs));
            let table = if tables.len() > 1 {
                format!("{}: ", view.path().display())
            } else {
                String::new()
            };
            let how = if scale == Scale::Abundances {
                ""
            } else {
                ", by subtraction, as the values look logged"
            };
            let lost = match logs.iter().filter(|log| log.is_nan()).count() {
                0 => String::new(),
                count => format!(" That is missing in {count} samples, which then have no values."),
            };
            notes.method(format!("{table}Each sample was normalised by {what}{how}.{lost}"));
        }
        // Rounding must not leave it a trace of variance, to be standardised into a metabolite of noise.
        if let Some(place) = divisor {
            let level = median(metabolites[place].as_slice().iter().copied());
            metabolites[place]
                .values_mut()
                .mapv_inplace(|value| if value.is_nan() { value } else { level });
        }
        Ok(())
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Scale {
    Abundances,
    /// Logarithms that are all positive, among which a zero is a value that was not detected.
    PositiveLogs,
    Logs,
}

impl Scale {
    fn of(metabolites: &[Metabolite], are_abundances: bool) -> Self {
        if are_abundances || look_raw(metabolites) {
            Self::Abundances
        } else if metabolites.iter().flat_map(Metabolite::as_slice).any(|&value| value < 0.0) {
            Self::Logs
        } else {
            Self::PositiveLogs
        }
    }

    /// NaN for a value that says nothing of the dilution.
    fn log(self, value: f64) -> f64 {
        match self {
            Self::Logs => value,
            _ if value <= 0.0 => f64::NAN,
            Self::PositiveLogs => value,
            Self::Abundances => value.ln(),
        }
    }

    fn undo(self, metabolite: &mut Metabolite, logs: &[f64]) {
        for (value, log) in metabolite.values_mut().iter_mut().zip(logs) {
            *value = match self {
                Self::Abundances => *value * (-log).exp(),
                Self::PositiveLogs if *value == 0.0 => 0.0 * log,
                _ => *value - log,
            };
        }
    }
}

fn logs_of_column(samples: View<'_>, name: &str, records: &[usize]) -> Result<Vec<f64>, Error> {
    let field = samples.field(name)?;
    let values = samples.numbers(field, records)?;
    match values.iter().position(|&value| value <= 0.0) {
        Some(row) => Err(samples
            .error(
                records[row],
                field,
                "a sample cannot be divided by a value that is not above zero",
            )
            .into()),
        None => Ok(values.into_iter().map(f64::ln).collect()),
    }
}

/// The median sample is left as it is.
fn centred(mut logs: Vec<f64>) -> Vec<f64> {
    let centre = median(logs.iter().copied());
    logs.iter_mut().for_each(|log| *log -= centre);
    logs
}
