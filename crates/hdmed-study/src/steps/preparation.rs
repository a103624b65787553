//! The usual preparation of metabolite values.

use hdmed_graph::Network;
use hdmed_regression::mean_and_sd;

use super::{filling, gaps};
use crate::imputation::Imputation;

use super::step::Step;
use super::transforms::{take_logarithms, take_normal_scores};
use super::winsorising::winsorise;
use crate::checks::{self, look_raw};
use crate::columns::Metabolite;
use crate::error::Error;
use crate::notes::{Text, WarningKind};
use crate::study::Study;

/// A [`Step`] that, in this order, leaves out samples with no metabolite values,
/// takes zeros as missing if asked, leaves out metabolites with too
/// many missing values, winsorises and takes logarithms or ranks if asked, and fills the gaps. Without
/// logarithms or ranks it warns if the values look as if they need them.
#[derive(Clone, Debug)]
#[must_use]
pub struct Preparation {
    zeros_as_missing: bool,
    max_missing: f64,
    imputation: Imputation,
    log2: bool,
    rank_normal: bool,
    winsorise: bool,
}

impl Default for Preparation {
    fn default() -> Self {
        Self {
            zeros_as_missing: false,
            max_missing: Self::DEFAULT_MAX_MISSING,
            imputation: Imputation::Model,
            log2: false,
            rank_normal: false,
            winsorise: false,
        }
    }
}

impl Preparation {
    /// The default of [`max_missing`](Self::max_missing).
    pub const DEFAULT_MAX_MISSING: f64 = 0.5;

    /// Allows half of a metabolite's values to be missing, and transforms nothing.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets whether a zero means that the metabolite was not detected.
    pub fn zeros_as_missing(mut self, zeros_as_missing: bool) -> Self {
        self.zeros_as_missing = zeros_as_missing;
        self
    }

    /// Sets the largest share of a metabolite's values that may be missing.
    pub fn max_missing(mut self, share: f64) -> Self {
        self.max_missing = share;
        self
    }

    /// Sets what fills the gaps; by default, the model.
    pub fn imputation(mut self, imputation: Imputation) -> Self {
        self.imputation = imputation;
        self
    }

    /// Sets whether to take logarithms to base 2.
    pub fn log2(mut self, log2: bool) -> Self {
        self.log2 = log2;
        self
    }

    /// Sets whether to replace each metabolite by the normal scores of its ranks, last of all. That
    /// undoes skewness and extreme values whatever their cause, even in z-scores.
    pub fn rank_normal(mut self, rank_normal: bool) -> Self {
        self.rank_normal = rank_normal;
        self
    }

    /// Sets whether values over four robust standard deviations from the median are pulled in to that limit, after
    /// allowing for the exposure and the covariates.
    pub fn winsorise(mut self, winsorise: bool) -> Self {
        self.winsorise = winsorise;
        self
    }

    /// Checks the options.
    ///
    /// # Errors
    /// If one is out of range.
    pub fn check(&self) -> Result<(), Error> {
        Error::require(
            (0.0..=1.0).contains(&self.max_missing),
            "the largest missing share",
            "from 0 to 1",
            self.max_missing,
        )
    }

    /// Half of a logarithm is far below every value, so those are halved only on request, and with a warning.
    fn chosen_imputation(&self, study: &mut Study) -> Imputation {
        let is_simple = self.imputation == Imputation::Simple;
        let may_halve =
            self.imputation == Imputation::HalfMinimum || (is_simple && self.zeros_as_missing);
        let are_logged = may_halve && !self.log2 && look_logged(&study.metabolites);
        let has_gaps = || study.metabolites.iter().any(|metabolite| metabolite.gaps() > 0);
        if are_logged && !is_simple && has_gaps() {
            study.notes.warn(
                WarningKind::Input,
                "The metabolite values look logged already, and half of a logarithm is far below every value that was seen. Imputing \
                 it makes outliers that shrink the indirect effect. Use the minimum itself (`impute = minimum`).",
            );
        }
        match (are_logged, self.log2 || self.zeros_as_missing) {
            _ if !is_simple => self.imputation,
            (true, _) => Imputation::Minimum,
            (false, true) => Imputation::HalfMinimum,
            (false, false) => Imputation::Median,
        }
    }

    /// A column that matches no compound must not stop the fit for want of a logarithm.
    fn take_zeros_as_missing(&self, study: &mut Study) -> Option<String> {
        let metabolites = study.metabolites.iter_mut().filter(|metabolite| {
            self.zeros_as_missing
                || (self.log2 && metabolite.compounds.is_empty() && least(metabolite) == 0.0)
        });
        let mut zeros = 0;
        for metabolite in metabolites {
            zeros += metabolite.values.iter().filter(|&&value| value == 0.0).count();
            metabolite
                .everywhere()
                .filter(|value| **value == 0.0)
                .for_each(|value| *value = f64::NAN);
        }
        let whose = if self.zeros_as_missing { "" } else { " of unmatched metabolites" };
        (self.zeros_as_missing || zeros > 0)
            .then(|| format!("{zeros} zeros{whose} were taken as missing."))
    }

    /// Such a column may be no abundance at all.
    fn drop_unsuited_outsiders(&self, study: &mut Study, imputation: Imputation) -> Option<String> {
        let halves = imputation == Imputation::HalfMinimum;
        let dropped = study.drop_metabolites(|metabolite| {
            let least = least(metabolite);
            let unsuited = least < 0.0 && (self.log2 || (halves && metabolite.gaps() > 0));
            (unsuited && metabolite.compounds.is_empty()).then(|| {
                Text::new(
                    "it has negative values",
                    format!(
                        "it matches no compound, and goes down to {least}, as no abundance does"
                    ),
                )
            })
        });
        (dropped > 0)
            .then(|| format!("{dropped} unmatched metabolites were left out for negative values."))
    }
}

/// Whether most are neither large nor skewed, and either go below zero or lie far above it.
fn look_logged(metabolites: &[Metabolite]) -> bool {
    let is_off_zero = |metabolite: &&Metabolite| {
        let (least, (_, sd)) =
            (least(metabolite), mean_and_sd(&Vec::from_iter(metabolite.observed())));
        least < 0.0 || least > 2.0 * sd
    };
    !look_raw(metabolites) && 2 * metabolites.iter().filter(is_off_zero).count() > metabolites.len()
}

fn least(metabolite: &Metabolite) -> f64 {
    metabolite.observed().fold(f64::INFINITY, f64::min)
}

impl Step for Preparation {
    fn apply(&self, study: &mut Study, _: &Network) -> Result<String, Error> {
        self.check()?;
        if self.log2 || self.zeros_as_missing {
            super::negatives::mark(study);
        }
        study.notes.settings.zeros_as_missing = Some(self.zeros_as_missing);
        study.notes.settings.max_missing = Some(self.max_missing);
        study.notes.settings.log2 = Some(self.log2);
        study.notes.settings.rank_normal = Some(self.rank_normal);
        let mut done = Vec::new();
        let unmeasured = study.drop_samples(|study, row| {
            let has_none = study.metabolites.len() > 1
                && study.metabolites.iter().all(|metabolite| metabolite.values[row].is_nan());
            has_none.then(|| "it has no metabolite values".to_owned())
        });
        study.drop_from_other_arms(|study, row| {
            let lacks = |metabolite: &Metabolite| {
                metabolite.elsewhere.get(row).is_some_and(|value| value.is_nan())
            };
            study.metabolites.len() > 1 && study.metabolites.iter().all(lacks)
        });
        if unmeasured > 0 {
            done.push(format!(
                "{unmeasured} samples were left out for having no metabolite values."
            ));
        }
        done.extend(self.take_zeros_as_missing(study));
        let dropped = gaps::drop_sparse(study, self.max_missing, self.imputation);
        if dropped > 0 {
            done.push(format!(
                "{dropped} metabolites were left out for missing over {:.0}% of their values.",
                100.0 * self.max_missing
            ));
        }
        let imputation = self.chosen_imputation(study);
        done.extend(self.drop_unsuited_outsiders(study, imputation));
        if study.metabolites.is_empty() {
            return Err(Error::NothingLeft(done.join(" ")));
        }
        checks::of_measurements(study, self.log2 || self.rank_normal);
        if self.winsorise && !self.rank_normal {
            study.notes.settings.winsorise = Some(true);
            done.extend(winsorise(study, self.log2));
        }
        done.extend(imputation.apply(study)?);
        if self.log2 {
            take_logarithms(study)?;
            done.push("Metabolite values were transformed to log2.".to_owned());
        }
        if self.rank_normal {
            take_normal_scores(study, imputation == Imputation::Model);
            done.push(
                "Metabolite values were replaced by the normal scores of their ranks.".to_owned(),
            );
        }
        if imputation == Imputation::Model {
            done.extend(filling::fill(study));
        }
        Ok(if done.is_empty() {
            "Metabolite values were used as given.".to_owned()
        } else {
            done.join(" ")
        })
    }
}
