//! The study's design: how the samples were drawn. Each scheme is one file here, and one entry in [`SCHEMES`].
//!
//! A scheme only says who stands for the population, and which rows belong together. What follows
//! from that is the same for all: [`sandwich`] for the metabolites, and [`tempering`] for the outcome.

mod case_control;
mod sandwich;
mod subjects;
mod tempering;
mod weights;

pub(crate) use sandwich::{Robust, Sandwich};
pub(crate) use tempering::{DirectError, temper};

use hdmed_fit::Settings;
use hdmed_likelihood::Likelihood;
use hdmed_study::{Error, Notes, Study, WarningKind};

const SCHEMES: &[&dyn Scheme] =
    &[&weights::Weights, &subjects::Subjects, &case_control::CaseControl];

trait Scheme {
    /// The option that asks for it, if it is asked for.
    fn option(&self, study: &Study, settings: &Settings) -> Option<&'static str>;

    /// Checks what it is given, and makes any change to the rows.
    fn prepare(
        &self,
        study: &mut Study,
        likelihood: &dyn Likelihood,
        design: &mut Design,
    ) -> Result<(), Error>;

    /// Says what the rows stand for, once they are settled.
    fn describe(
        &self,
        study: &Study,
        settings: &Settings,
        design: &mut Design,
        notes: &mut Notes,
    ) -> Result<(), Error>;
}

#[derive(Debug, Default)]
pub(crate) struct Design {
    /// Each row's weight in the population; empty for a simple random sample.
    pub(crate) population: Vec<f64>,
    /// Its weight in the outcome's regression; empty if the rows are independent and alike there.
    outcome: Vec<f64>,
    /// Each row's group, numbered from zero; empty if each is on its own.
    pub(crate) clusters: Vec<usize>,
    /// What turns the sample's linear predictors into the population's.
    pub(crate) shift: f64,
    /// Whether nothing does.
    pub(crate) hides_risks: bool,
    /// What was done, for a paper's methods.
    pub(crate) sentences: Vec<String>,
    /// The warnings that it answers.
    pub(crate) answered: Vec<WarningKind>,
}

impl Design {
    pub(crate) fn new(
        study: &mut Study,
        settings: &Settings,
        likelihood: &dyn Likelihood,
    ) -> Result<Self, Error> {
        let asked: Vec<_> = SCHEMES
            .iter()
            .filter_map(|scheme| Some((scheme, scheme.option(study, settings)?)))
            .collect();
        let (mut design, mut notes) = (Self::default(), Notes::default());
        for (scheme, option) in &asked {
            if settings.permutations > 0 {
                return Err(Error::incompatible(
                    "`permutations`",
                    option,
                    "shuffled outcomes would not keep that design",
                ));
            }
            scheme.prepare(study, likelihood, &mut design)?;
        }
        for (scheme, option) in &asked {
            scheme.describe(study, settings, &mut design, &mut notes)?;
            if !design.outcome.is_empty() && !likelihood.uses().weights {
                return Err(Error::incompatible(
                    option,
                    family(likelihood),
                    "that likelihood takes no weights",
                ));
            }
        }
        study.notes_mut().warnings.append(&mut notes.warnings);
        Ok(design)
    }

    /// Multiplies the population's weights, and keeps their mean at one over the rows that have any.
    fn weigh(&mut self, weights: impl ExactSizeIterator<Item = f64>) {
        self.population.resize(weights.len(), 1.0);
        self.population.iter_mut().zip(weights).for_each(|(own, weight)| *own *= weight);
        let counted = self.population.iter().filter(|&&weight| weight > 0.0).count() as f64;
        let mean: f64 = self.population.iter().map(|weight| weight / counted).sum();
        self.population.iter_mut().for_each(|weight| *weight /= mean);
    }

    pub(crate) fn cluster_count(&self, rows: usize) -> usize {
        self.clusters.iter().max().map_or(rows, |last| last + 1)
    }

    /// Adds up one value a row within each cluster.
    fn totals(&self, values: impl ExactSizeIterator<Item = f64>) -> Vec<f64> {
        if self.clusters.is_empty() {
            return values.collect();
        }
        let mut totals = vec![0.0; self.cluster_count(values.len())];
        self.clusters.iter().zip(values).for_each(|(&cluster, value)| totals[cluster] += value);
        totals
    }

    /// The population's mean of one value a row.
    pub(crate) fn mean(&self, values: &[f64]) -> f64 {
        if self.population.is_empty() {
            return values.iter().sum::<f64>() / values.len() as f64;
        }
        hdmed_regression::dot(&self.population, values) / self.population.iter().sum::<f64>()
    }
}

fn family(likelihood: &dyn Likelihood) -> String {
    format!("`family = {}`", likelihood.name())
}

/// How many equal parts would be as even as these are: Kish's effective sample size.
fn effective_count(parts: &[f64]) -> f64 {
    parts.iter().sum::<f64>().powi(2) / hdmed_regression::dot(parts, parts)
}
