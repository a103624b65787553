//! What the checks of a prepared study share.

use std::cell::OnceCell;
use std::fmt;

use hdmed_regression::{LogLikelihood, dot};

use crate::adjustment::Adjustment;
use crate::columns::{Metabolite, UsedIn};
use crate::error::Error;
use crate::notes::WarningKind;
use crate::scale::Scale;
use crate::study::Study;

type OnColumns<'a, T> = &'a dyn Fn(&[Vec<f64>]) -> Option<T>;

/// The outcome's regression on some columns, by its own likelihood.
#[derive(Clone, Copy)]
pub struct Fitter<'a> {
    /// Each sample's weighted log-likelihood at the mode.
    pub regress: OnColumns<'a, Vec<LogLikelihood>>,
    /// The contrast's effect, when the exposure is the last column.
    pub total: OnColumns<'a, f64>,
    /// What that is measured in, unless it is the outcome itself.
    pub scale: Option<&'a str>,
}

impl fmt::Debug for Fitter<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Fitter").field("scale", &self.scale).finish_non_exhaustive()
    }
}

/// A normal score that few of many metabolites pass by chance.
pub(super) const EVIDENT: f64 = 3.0;

pub(super) struct Prepared<'a> {
    pub(super) study: &'a Study,
    pub(super) fitter: Fitter<'a>,
    /// That of the outcome's regression.
    pub(super) adjustment: Adjustment,
    /// What it leaves of the standardised outcome.
    pub(super) residuals: Vec<f64>,
    /// The metabolites that vary.
    pub(super) columns: Vec<MetaboliteMoments<'a>>,
    /// The kinds of warning that have been given so far.
    pub(super) warned: Vec<WarningKind>,
    /// The slopes that are not one line, once a check has asked.
    pub(super) slopes: OnceCell<Vec<Departure>>,
}

/// A metabolite whose slope is curved, or else changes with the exposure.
pub(super) struct Departure {
    pub(super) column: usize,
    pub(super) is_curved: bool,
    pub(super) p_value: f64,
}

/// A metabolite, with the moments of its standardised values.
pub(super) struct MetaboliteMoments<'a> {
    pub(super) metabolite: &'a Metabolite,
    pub(super) scale: Scale,
    pub(super) skewness: f64,
    /// The largest distance of a value from the mean.
    pub(super) reach: f64,
    /// The share of its variance that the adjustment leaves.
    pub(super) unexplained: f64,
    /// Its correlation with the outcome, given the adjustment.
    pub(super) with_outcome: f64,
    /// The normal score of the exposure's effect on it.
    pub(super) with_exposure: f64,
    /// Rough normal scores for its slope changing with the exposure, and with its own value.
    pub(super) with_product: f64,
    pub(super) with_square: f64,
}

impl MetaboliteMoments<'_> {
    pub(super) fn name(&self) -> &str {
        self.metabolite.label()
    }

    pub(super) fn values(&self) -> Vec<f64> {
        self.scale.apply_all(self.metabolite.as_slice())
    }
}

impl<'a> Prepared<'a> {
    pub(super) fn new(study: &'a Study, fitter: Fitter<'a>) -> Result<Self, Error> {
        let adjustment = Adjustment::new(study, UsedIn::OutcomeModel)?;
        let outcome = study.linear_outcome();
        let outcome = Scale::of(&outcome)?.apply_all(&outcome.values);
        let residuals = adjustment.projection().residuals(&outcome);
        let products: Vec<_> =
            residuals.iter().zip(adjustment.exposure()).map(|(y, x)| y * x).collect();
        let squared: Vec<_> = products.iter().map(|product| product * product).collect();
        let (total, outcome_squares) = (outcome.len() as f64 - 1.0, dot(&residuals, &residuals));
        let (mut columns, mut values, mut squares) = (Vec::new(), outcome.clone(), outcome);
        for metabolite in &study.metabolites {
            let Some(scale) = Scale::standard(&metabolite.values) else {
                metabolite.require_complete(&study.sample_ids)?;
                continue;
            };
            let inverse = scale.unit.recip();
            for ((value, square), raw) in
                values.iter_mut().zip(&mut squares).zip(&metabolite.values)
            {
                *value = (raw - scale.centre) * inverse;
                *square = *value * *value;
            }
            let coordinates = adjustment.projection().coordinates(&values);
            let left = (total - dot(&coordinates, &coordinates)).max(1e-12 * total);
            let with_exposure = coordinates[coordinates.len() - 1]
                * (adjustment.degrees_of_freedom() as f64 / left).sqrt();
            let with_square = || dot(&squares, &residuals) / (2.0 * outcome_squares).sqrt();
            columns.push(MetaboliteMoments {
                with_exposure,
                with_square: if with_exposure.abs() > EVIDENT { with_square() } else { 0.0 },
                metabolite,
                scale,
                skewness: dot(&values, &squares) / total,
                // Squares order as their bits do, which compare faster.
                reach: f64::from_bits(
                    squares.iter().map(|square| square.to_bits()).max().unwrap_or(0),
                )
                .sqrt(),
                unexplained: left / total,
                with_outcome: dot(&values, &residuals) / (left * outcome_squares).sqrt(),
                with_product: dot(&values, &products) / dot(&squares, &squared).sqrt(),
            });
        }
        let warned = study.notes.warnings.iter().map(|warning| warning.kind).collect();
        Ok(Self { study, fitter, slopes: OnceCell::new(), adjustment, residuals, columns, warned })
    }

    pub(super) fn samples(&self) -> f64 {
        self.residuals.len() as f64
    }

    pub(super) fn has_warned(&self, kinds: &[WarningKind]) -> bool {
        kinds.iter().any(|kind| self.warned.contains(kind))
    }

    /// The few metabolites that are most evidently associated with both the exposure and the outcome.
    pub(super) fn likely_mediators(&self) -> Vec<&MetaboliteMoments<'a>> {
        let root = (self.adjustment.degrees_of_freedom() as f64).sqrt();
        let weaker = |column: &MetaboliteMoments<'_>| {
            column.with_exposure.abs().min(root * column.with_outcome.abs())
        };
        let mut likely =
            Vec::from_iter(self.columns.iter().filter(|column| weaker(column) > EVIDENT));
        likely.sort_by(|a, b| weaker(b).total_cmp(&weaker(a)));
        likely.truncate(4);
        likely
    }

    /// Whether chance would seldom leave any metabolite's regression so small a share of a variance.
    pub(super) fn is_beyond_chance(&self, unexplained: f64) -> bool {
        let freedom = self.adjustment.degrees_of_freedom() as f64 - 1.0;
        unexplained.powf(freedom / 2.0) * (self.columns.len() as f64) < 0.001
    }
}
