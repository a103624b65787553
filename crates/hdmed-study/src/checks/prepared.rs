//! What the checks of a prepared study share.

use hdmed_regression::{LogLikelihood, dot};

use crate::adjustment::Adjustment;
use crate::columns::{Metabolite, UsedIn};
use crate::error::Error;
use crate::notes::WarningKind;
use crate::scale::Scale;
use crate::study::Study;

pub(super) type Regress<'a> = &'a dyn Fn(&[Vec<f64>]) -> Option<Vec<LogLikelihood>>;

pub(super) struct Prepared<'a> {
    pub(super) study: &'a Study,
    pub(super) regress: Regress<'a>,
    /// That of the outcome's regression.
    pub(super) adjustment: Adjustment,
    /// What it leaves of the standardised outcome.
    pub(super) residuals: Vec<f64>,
    /// The metabolites that vary.
    pub(super) columns: Vec<Column<'a>>,
    /// The kinds of warning that have been given so far.
    pub(super) warned: Vec<WarningKind>,
}

/// A metabolite, with the moments of its standardised values.
pub(super) struct Column<'a> {
    pub(super) metabolite: &'a Metabolite,
    pub(super) scale: Scale,
    pub(super) skewness: f64,
    /// The largest distance of a value from the mean.
    pub(super) reach: f64,
    /// The share of its variance that the adjustment leaves.
    pub(super) unexplained: f64,
    /// Its correlation with the outcome, given the adjustment.
    pub(super) with_outcome: f64,
    /// A rough normal score for its slope changing with the exposure.
    pub(super) with_product: f64,
}

impl Column<'_> {
    pub(super) fn name(&self) -> &str {
        self.metabolite.label()
    }

    pub(super) fn values(&self) -> Vec<f64> {
        self.scale.apply_all(self.metabolite.as_slice())
    }
}

impl<'a> Prepared<'a> {
    pub(super) fn new(study: &'a Study, regress: Regress<'a>) -> Result<Self, Error> {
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
            columns.push(Column {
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
        Ok(Self { study, regress, adjustment, residuals, columns, warned })
    }

    pub(super) fn samples(&self) -> f64 {
        self.residuals.len() as f64
    }

    /// Whether chance would seldom leave any metabolite's regression so small a share of a variance.
    pub(super) fn is_beyond_chance(&self, unexplained: f64) -> bool {
        let freedom = self.adjustment.degrees_of_freedom() as f64 - 1.0;
        unexplained.powf(freedom / 2.0) * (self.columns.len() as f64) < 0.001
    }
}
