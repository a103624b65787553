//! The exposure's effect on a metabolite by weighted least squares, with a cluster-robust (sandwich) variance.
//!
//! With the rows of the design `X` and of the metabolite `y` scaled by the square roots of the weights, let `a` be the
//! exposure's column of `X (X'X)^-1`, and `e` the residuals. Summing over the clusters `g`,
//!
//! ```text
//! estimate = a'y,    variance = sum of (c_g a_g'e_g)^2
//! ```

use hdmed_regression::dot;
use hdmed_study::Strata;
use hdmed_study::{Adjustment, Error, Study, UsedIn};

use crate::design::{Design, effective_count};

/// What the metabolites' regressions share.
#[derive(Debug)]
pub struct Sandwich<'a> {
    design: &'a Design,
    strata: Option<Strata>,
    /// Its rows are scaled by the roots of the weights.
    pub adjustment: Adjustment,
    /// What each scaled value adds to the estimate.
    influence: Vec<f64>,
    /// Each cluster's leverage correction, `c_g = 1 / sqrt(max(0.1, 1 - h_g))`, where `h_g = a_g'H_gg a_g / a_g'a_g`
    /// for the hat matrix `H`. With one row in each cluster this is HC2, apart from the floor.
    corrections: Vec<f64>,
    /// Satterthwaite's degrees of freedom for a variance that the clusters share so unevenly.
    pub freedom: f64,
}

/// One metabolite's regression.
#[derive(Debug)]
pub struct Robust {
    /// The exposure's effect.
    pub estimate: f64,
    /// That of its error.
    pub variance: f64,
    /// That variance, over the one that least squares would report.
    pub design_effect: f64,
}

impl<'a> Sandwich<'a> {
    /// `None` for a simple random sample.
    pub fn new(study: &Study, design: &'a Design) -> Result<Option<Self>, Error> {
        if design.population.is_empty() {
            return Ok(None);
        }
        let weights = &design.population;
        let adjustment =
            Adjustment::weighted(study, UsedIn::ExposureModel, weights).map_err(|error| {
                Error::Failed(format!("among the samples that stand for the population, {error}"))
            })?;
        let (projection, width) = (adjustment.projection(), adjustment.width());
        let mut last = vec![0.0; width];
        last[width - 1] = 1.0;
        projection.factor().solve_lower(&mut last);
        projection.factor().solve_upper(&mut last);
        let row =
            |row: usize| Vec::from_iter(projection.columns().iter().map(|column| column[row]));
        let influence: Vec<_> =
            (0..weights.len()).map(|position| dot(&row(position), &last)).collect();

        // A cluster's leverage on its own part, as if its samples were all alike.
        let mut pulls = vec![vec![0.0; width]; design.cluster_count(weights.len())];
        for (position, &share) in influence.iter().enumerate() {
            let pull =
                &mut pulls[design.clusters.get(position).map_or(position, |&cluster| cluster)];
            hdmed_regression::add_scaled(pull, share, &row(position));
        }
        let squares = design.totals(influence.iter().map(|share| share * share));
        let correction = |(mut pull, &square): (Vec<f64>, &f64)| {
            projection.factor().solve_lower(&mut pull);
            if square > 0.0 {
                (1.0 - dot(&pull, &pull) / square).max(0.1).sqrt().recip()
            } else {
                0.0
            }
        };
        let corrections = pulls.into_iter().zip(&squares).map(correction).collect();
        let shares = design
            .totals(influence.iter().zip(weights).map(|(share, weight)| share * share * weight));
        let freedom = (effective_count(&shares) - 1.0)
            .clamp(4.0, adjustment.degrees_of_freedom() as f64)
            .round();
        let strata = study.strata(UsedIn::ExposureModel).cloned();
        Ok(Some(Self { design, strata, adjustment, influence, corrections, freedom }))
    }

    /// The values, centred within any strata, times the roots of their weights.
    pub fn scale(&self, values: &[f64]) -> Vec<f64> {
        let (mut values, weights) = (values.to_vec(), &self.design.population);
        self.strata.iter().for_each(|strata| strata.centre(&mut values, |row| weights[row]));
        values
            .iter_mut()
            .zip(&self.adjustment.projection().columns()[0])
            .for_each(|(value, root)| *value *= root);
        values
    }

    /// The effective residual degrees of freedom: the geometric mean of Kish's effective numbers of rows and of
    /// clusters, less the number of columns, and at least 4.
    pub fn effective_residual_df(&self) -> f64 {
        let weights = &self.design.population;
        let counts = [
            effective_count(weights),
            effective_count(&self.design.totals(weights.iter().copied())),
        ];
        ((counts[0] * counts[1]).sqrt() - self.adjustment.width() as f64).max(4.0)
    }

    /// Takes values that have been [scaled](Self::scale). It also returns each cluster's part of the error,
    /// whose squares add up to the variance.
    pub fn regress(&self, scaled: &[f64]) -> (Robust, Vec<f64>) {
        let residuals = self.adjustment.projection().residuals(scaled);
        let mut parts = self.design.totals(
            self.influence.iter().zip(&residuals).map(|(share, residual)| share * residual),
        );
        parts.iter_mut().zip(&self.corrections).for_each(|(part, correction)| *part *= correction);
        let plain = dot(&self.influence, &self.influence) * dot(&residuals, &residuals)
            / self.adjustment.degrees_of_freedom() as f64;
        let variance = dot(&parts, &parts);
        let design_effect =
            Some(variance / plain).filter(|own| *own > 1e-6 && own.is_finite()).unwrap_or(1.0);
        (Robust { estimate: dot(&self.influence, scaled), variance, design_effect }, parts)
    }
}
