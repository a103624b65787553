//! Telling a slope that changes with the exposure from one that is curved.
//!
//! The exposure moves a metabolite along its curve, so a curved slope looks like an interaction. But the indirect
//! effect is then the same at either level of the exposure, and a model with an interaction gets it wrong.

use std::collections::BTreeSet;

use super::prepared::{Departure, EVIDENT, MetaboliteMoments, Prepared};
use super::wording::worst_first;
use crate::notes::WarningKind;

/// Only the best few by a rough score get the full tests.
const MOST_CANDIDATES: usize = 4;
/// For a product and for a square, over all the metabolites by Bonferroni.
const LEVEL_OF_PRODUCT: f64 = 0.02;
const LEVEL_OF_SQUARE: f64 = 0.002;
/// For one of them given the other.
const GIVEN_THE_OTHER: f64 = 0.01;
/// A square that is no mistaken interaction must explain this share of the residual variance.
const LEAST_SHARE: f64 = 0.02;

impl Prepared<'_> {
    fn departures(&self) -> &[Departure] {
        self.slopes.get_or_init(|| {
            // The tests would take rows that repeat a person for independent, and another curve for these.
            if self.has_warned(&[WarningKind::RepeatedSamples, WarningKind::CurvedEffect]) {
                return Vec::new();
            }
            let best = |score: fn(&MetaboliteMoments<'_>) -> f64, least: f64, most: usize| {
                let size = |&place: &usize| score(&self.columns[place]).abs();
                let mut places =
                    Vec::from_iter((0..self.columns.len()).filter(|place| size(place) > least));
                places.sort_by(|a, b| size(b).total_cmp(&size(a)));
                places.into_iter().take(most)
            };
            let candidates = best(|own| own.with_product, 2.0, MOST_CANDIDATES).chain(best(
                |own| own.with_square,
                EVIDENT,
                2,
            ));
            BTreeSet::from_iter(candidates)
                .into_iter()
                .filter_map(|place| self.departure(place))
                .collect()
        })
    }

    fn departure(&self, column: usize) -> Option<Departure> {
        let values = self.columns[column].values();
        let own = self.adjustment.projection().residuals(&values);
        let product =
            Vec::from_iter(own.iter().zip(self.adjustment.exposure()).map(|(m, x)| m * x));
        let square = Vec::from_iter(values.iter().map(|value| value * value));
        let (regression, residuals) =
            self.of_outcome(&[self.adjustment.projection().columns(), &[own]].concat())?;
        // Each alone, and then the other given it.
        let [[of_product, square_given], [of_square, product_given]] =
            [[&*product, &square], [&square, &product]].map(|order| {
                let directions = regression.directions(&order);
                [
                    regression.test(&directions[..directions.len().min(1)], 0, &residuals),
                    regression.test(&directions, 1, &residuals),
                ]
            });
        let passes = |p_value: f64, level: f64| p_value * (self.columns.len() as f64) < level;
        let is_curved = if passes(of_product.p_value, LEVEL_OF_PRODUCT) {
            square_given.p_value < product_given.p_value.min(0.1)
                && product_given.p_value > GIVEN_THE_OTHER
        } else {
            let is_evident = passes(of_square.p_value, LEVEL_OF_SQUARE)
                && square_given.p_value < GIVEN_THE_OTHER;
            (is_evident
                && of_square.share > LEAST_SHARE
                && self.columns[column].with_exposure.abs() > EVIDENT)
                .then_some(true)?
        };
        Some(Departure {
            column,
            is_curved,
            p_value: if is_curved { of_square.p_value } else { of_product.p_value },
        })
    }

    /// Those of one kind, worst first.
    pub(super) fn list_departures(&self, are_curved: bool) -> Option<String> {
        let faults = self.departures().iter().filter(|own| own.is_curved == are_curved);
        let describe = |own: &Departure| {
            format!("{} (p = {:.0e})", self.columns[own.column].name(), own.p_value)
        };
        worst_first(faults.map(|own| (-own.p_value, describe(own))).collect())
    }
}
