//! Tempering the outcome's likelihood by a design effect, which gives a pseudo-posterior.
//!
//! With weights or clusters, the weighted likelihood misstates the information in the sample. A slope's design effect
//! is its sandwich variance over its variance by that likelihood. The log-likelihood is divided by one such number,
//! `D`, for all slopes. So `D` is conservative: the mean design effect of the metabolites in a pilot fit, or that of
//! the larger half of the others' if it is more.
//!
//! **The design effect.** With weights or repeated subjects, the outcome's weighted likelihood claims a precision that
//! the sample does not have. Its logarithm is therefore divided by a design effect D. D comes from a pilot fit, by maximum
//! likelihood, that holds the exposure, the covariates and the metabolites that evidently predict the outcome:
//!
//! ```text
//! D_k = (sandwich variance of the slope of metabolite k) / (its variance by the weighted likelihood)
//! D0  = max(mean of the larger half of the D_k outside the pilot fit, mean of the D_k within it)
//! D   = max(D0, 1)
//! ```
//!
//! One number must serve every slope, which is why it is a cautious one. Weights that depend on the outcome can make the
//! true design effect far less than 1. So with weights and at least 100 subjects, a `D0` below 1 gives
//! `D = min(1.25 D0, 1)` instead.
//!
//! The direct effect can have a quite different design effect, so the spread of its draws is then rescaled to its own
//! sandwich variance. Unless the outcome is Gaussian the spread can only be widened, so the interval is conservative when
//! the exposure varies within subjects. In counting the degrees of freedom that remain, a covariate uses one up only to
//! the extent that it varies between subjects. The result is a pseudo-posterior, justified by its
//! coverage.

use hdmed_likelihood::{CodedOutcome, Likelihood};
use hdmed_regression::{Projection, dot};
use hdmed_study::{Adjustment, Error, Study};
use ndarray::Array2;

use crate::design::Design;

/// Mediators are taken out of the residuals first, this many at a time.
const ROUNDS: usize = 4;
const PER_ROUND: usize = 5;
/// Weights that depend on the outcome, as those that undo the sampling of cases, make the likelihood
/// claim less than it knows. A design effect below one is believed with this many clusters, and by
/// this margin.
const MANY_CLUSTERS: usize = 100;
const MARGIN: f64 = 1.25;

/// The direct effect's own design effect, which is large if the exposure varies only between
/// clusters, and small if only within them.
#[derive(Clone, Copy, Debug)]
pub struct DirectError {
    /// Its sandwich variance.
    pub robust_variance: f64,
    /// The variance that the tempered likelihood gives it.
    pub model_variance: f64,
}

/// What was done to the outcome's likelihood.
#[derive(Clone, Copy, Debug)]
pub struct Tempering {
    /// The design effect that its weights were divided by.
    pub effect: f64,
    /// The direct effect's own.
    pub direct: DirectError,
}

/// Sets the outcome's weights. `None` if the design needs none.
pub fn temper(
    study: &Study,
    adjustment: &Adjustment,
    design: &Design,
    likelihood: &dyn Likelihood,
    outcome: &mut CodedOutcome,
) -> Result<Option<Tempering>, Error> {
    if design.outcome.is_empty() {
        return Ok(None);
    }
    outcome.weights.clone_from(&design.outcome);
    let (flat, metabolites) = (adjustment.projection().columns(), study.metabolites());
    let with = |sites: &[usize]| {
        [flat.to_vec(), sites.iter().map(|&site| metabolites[site].as_slice().to_vec()).collect()]
            .concat()
    };
    let fit = |sites: &[usize]| {
        let columns = with(sites);
        let terms = likelihood.regress(study, outcome, &columns)?;
        let (scores, roots) =
            terms.iter().map(|term| (term.score, term.curvature.max(1e-12).sqrt())).unzip();
        let mut pilot = Pilot { design, scores, roots, columns: 0.0 };
        let projection = pilot.projection(&columns)?;
        pilot.columns = pilot.between_clusters(&projection);
        Some((projection, pilot))
    };
    let failure = || {
        Error::Failed(format!(
            "the {} likelihood could not be fitted under the study's weights",
            likelihood.name()
        ))
    };
    let ((mut projection, mut pilot), mut sites) = (fit(&[]).ok_or_else(failure)?, Vec::new());
    let spare_freedom = flat.len() as f64 - pilot.columns;
    let clusters = design.cluster_count(outcome.values.len());
    let (most, mut effects) = (clusters / 5, Vec::new());
    let may_be_small = clusters >= MANY_CLUSTERS && study.weights().is_some();
    let bounded = |effect: f64| {
        effect.max(if may_be_small && effect > 0.0 { (MARGIN * effect).min(1.0) } else { 1.0 })
    };
    for round in 0..=ROUNDS {
        let free = (0..metabolites.len()).filter(|site| !sites.contains(site));
        let mut slopes: Vec<_> = free
            .filter_map(|site| {
                Some((site, pilot.slope(&projection, metabolites[site].as_slice())?))
            })
            .collect();
        effects = slopes.iter().map(|(_, slope)| slope.design_effect).collect();
        let evident =
            bounded(cautious(&mut effects)) * (2.0 * (metabolites.len() as f64).ln()).max(4.0);
        slopes.retain(|(_, slope)| slope.squared_score > evident);
        slopes.sort_by(|a, b| b.1.squared_score.total_cmp(&a.1.squared_score));
        let more = slopes
            .iter()
            .take(PER_ROUND.min(most.saturating_sub(sites.len())))
            .map(|slope| slope.0);
        let wider = [sites.clone(), more.collect()].concat();
        let Some(next) =
            (round < ROUNDS && wider.len() > sites.len()).then(|| fit(&wider)).flatten()
        else {
            break;
        };
        ((projection, pilot), sites) = (next, wider);
    }
    // A mediator's slope can have a design effect of its own, when the weights depend on the outcome.
    let own = sites.iter().filter_map(|&site| {
        let others: Vec<_> = sites.iter().copied().filter(|&other| other != site).collect();
        Some(
            pilot
                .slope(&pilot.projection(&with(&others))?, metabolites[site].as_slice())?
                .design_effect,
        )
    });
    let own: Vec<_> = own.collect();
    let effect =
        bounded(cautious(&mut effects).max(own.iter().sum::<f64>() / own.len().max(1) as f64));
    let direct = pilot
        .projection(&flat[..flat.len() - 1])
        .and_then(|others| pilot.slope(&others, adjustment.exposure()));
    let direct = direct.ok_or_else(failure)?;
    outcome.spare_freedom = spare_freedom;
    outcome.weights.iter_mut().for_each(|weight| *weight /= effect);
    let direct = DirectError {
        robust_variance: direct.design_effect / direct.information,
        model_variance: effect / direct.information,
    };
    Ok(Some(Tempering { effect, direct }))
}

/// The mean of the larger half.
fn cautious(effects: &mut [f64]) -> f64 {
    effects.sort_by(f64::total_cmp);
    let larger = &effects[effects.len() / 2..];
    larger.iter().sum::<f64>() / larger.len().max(1) as f64
}

/// A regression at its mode.
struct Pilot<'a> {
    design: &'a Design,
    scores: Vec<f64>,
    /// Of the curvatures.
    roots: Vec<f64>,
    /// How many of the clusters' degrees of freedom it uses up.
    columns: f64,
}

struct Slope {
    information: f64,
    /// Over the information.
    squared_score: f64,
    design_effect: f64,
}

impl Pilot<'_> {
    fn projection(&self, columns: &[Vec<f64>]) -> Option<Projection> {
        let scaled = |(row, column): (usize, usize)| self.roots[row] * columns[column][row];
        Projection::new(Array2::from_shape_fn([self.roots.len(), columns.len()], scaled).view())
            .ok()
    }

    /// The leverage of the clusters' means, in all: one for a column that is constant within them, and nothing for one
    /// whose means are all alike.
    fn between_clusters(&self, projection: &Projection) -> f64 {
        if self.design.clusters.is_empty() {
            return projection.columns().len() as f64;
        }
        let totals = |column: &[f64]| {
            self.design.totals(column.iter().zip(&self.roots).map(|(value, root)| value * root))
        };
        let sums = Vec::from_iter(projection.columns().iter().map(|column| totals(column)));
        let leverage = |(cluster, size): (usize, f64)| {
            let mut own = Vec::from_iter(sums.iter().map(|sums| sums[cluster]));
            projection.factor().solve_lower(&mut own);
            dot(&own, &own) / size
        };
        totals(&self.roots).into_iter().enumerate().map(leverage).sum()
    }

    /// The score test for adding the column `values` to `others`; `None` if they determine it. Its design effect is
    /// the cluster-robust variance of the score over the information. With the scores `U_g` of `G` clusters, and `p`
    /// degrees of freedom used, that variance is `(G + 2) / (G - min(p, G / 2)) * sum of (U_g - mean(U))^2`.
    fn slope(&self, others: &Projection, values: &[f64]) -> Option<Slope> {
        let scaled: Vec<_> =
            values.iter().zip(&self.roots).map(|(value, root)| value * root).collect();
        let own = others.residuals(&scaled);
        let information =
            Some(dot(&own, &own)).filter(|&left| left > 1e-9 * dot(&scaled, &scaled))?;
        let parts = self
            .design
            .totals((0..own.len()).map(|row| own[row] * self.scores[row] / self.roots[row]));
        let (clusters, score) = (parts.len() as f64, parts.iter().sum::<f64>());
        // Residuals are too small by the columns fitted, and the variance is itself an estimate.
        let correction = (clusters + 2.0) / (clusters - self.columns.min(clusters / 2.0));
        let variance = correction * (dot(&parts, &parts) - score * score / clusters);
        Some(Slope {
            information,
            squared_score: score * score / information,
            design_effect: variance / information,
        })
    }
}
