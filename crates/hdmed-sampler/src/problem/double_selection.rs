//! Where a mediator that the selection has missed is most likely to be.
//!
//! Leaving a metabolite out biases the indirect effect by its slope times the exposure's effect on it. So,
//! as in double selection (Belloni, Chernozhukov and Hansen, 2014), these are chosen without the outcome.

use hdmed_diagnostics::benjamini_hochberg;
use hdmed_graph::MetaboliteIndex;
use hdmed_regression::StudentT;

use super::columns::ColumnSet;
use super::first_stage::FirstStage;

/// Each single metabolite widens the interval, so a small study affords fewer.
const MOST_SINGLES: usize = 20;
const FREEDOM_PER_SINGLE: f64 = 5.0;
/// The z-score that a single metabolite needs.
const SINGLE_FROM: f64 = 2.5;
/// The prior variances of their slopes and of the standardised score's, over the residual variance.
const SINGLE_VARIANCE: f64 = 0.1;
const SCORE_VARIANCE: f64 = 0.5;
/// The z-score that a part in the score needs. It must also pass this false discovery rate, or else a level at
/// which chance admits this many metabolites for each degree of freedom. Otherwise the errors of thousands of
/// unmoved metabolites would add up to a copy of the exposure.
const SCORE_FROM: f64 = 1.5;
const SCORE_RATE: f64 = 0.5;
const BY_CHANCE: f64 = 0.125;
/// A metabolite with a smaller standard error than this is determined by the exposure and the covariates.
const LEAST_ERROR: f64 = 1e-6;
/// Keeps a z-score finite for a metabolite that the components determine.
const LEAST_OWN_SHARE: f64 = 0.01;

/// A metabolite, and the exposure's effect on it.
type Moved = (MetaboliteIndex, StudentT);

/// The control variables that the allowance for missed mediators adds to the outcome's regression. Each is scaled by
/// the prior SD of its slope.
#[derive(Debug)]
pub(crate) struct DoubleSelectionControls {
    /// The metabolites that the exposure most clearly moves on their own, each with its scale.
    pub(crate) singles: Vec<(MetaboliteIndex, f64)>,
    /// The weights of one sum of all that it may move.
    pub(crate) score: Vec<(MetaboliteIndex, f64)>,
}

impl DoubleSelectionControls {
    /// `components` are columns whose residuals are uncorrelated with one another.
    pub(super) fn new(
        stage: &FirstStage,
        columns: ColumnSet<'_>,
        components: &[MetaboliteIndex],
    ) -> Self {
        let sites = (0..columns.metabolite_count()).map(MetaboliteIndex::new);
        let mut moved = Vec::from_iter(
            sites.map(|site| (site, stage.for_choosing().total_effect(columns, site))),
        );
        // One that is forced has its slope in every draw.
        moved.retain(|&(site, effect)| {
            effect.scale > LEAST_ERROR && !columns.metabolites[site].is_forced()
        });
        Self {
            singles: singles(stage, columns, &moved, components),
            score: score(stage, columns, &moved),
        }
    }
}

/// A broad exposure moves whole clusters, which the score serves for. Their members would fill this list
/// with one signal, so each metabolite is judged by what the components leave of it.
fn singles(
    stage: &FirstStage,
    columns: ColumnSet<'_>,
    moved: &[Moved],
    components: &[MetaboliteIndex],
) -> Vec<(MetaboliteIndex, f64)> {
    let product = |a, b| stage.residuals.product(columns, a, b);
    let components = Vec::from_iter(components.iter().map(|&site| (site, product(site, site))));
    let own_z = |&(site, effect): &Moved| {
        let (mut own, mut explained) = (effect.location, 0.0);
        for &(component, squares) in &components {
            let loading = product(site, component) / squares;
            own -= loading * stage.for_choosing().least_squares(component);
            explained += loading * loading * squares;
        }
        let share = (1.0 - explained / product(site, site)).max(LEAST_OWN_SHARE);
        (site, own.abs() / (effect.scale * share.sqrt()))
    };
    let mut ranked = Vec::from_iter(moved.iter().map(own_z).filter(|own| own.1 > SINGLE_FROM));
    ranked.sort_by(|a, b| b.1.total_cmp(&a.1));
    let most = MOST_SINGLES
        .min((stage.residuals.degrees_of_freedom() / FREEDOM_PER_SINGLE).round() as usize);
    ranked.iter().take(most).map(|&(site, _)| (site, SINGLE_VARIANCE.sqrt())).collect()
}

/// The weights `t_k max(0, 1 - c^2 / z_k^2)`, for the exposure's effect `t_k` and its z-score `z_k`. The threshold `c`
/// is the largest `|z_k|` that fails both tests described at `SCORE_FROM`, and at least that constant. The weights are
/// then scaled so that the score's residual variance is `SCORE_VARIANCE`.
fn score(
    stage: &FirstStage,
    columns: ColumnSet<'_>,
    moved: &[Moved],
) -> Vec<(MetaboliteIndex, f64)> {
    let z = |effect: &StudentT| (effect.location / effect.scale).abs();
    let passed =
        benjamini_hochberg(&Vec::from_iter(moved.iter().map(|own| own.1.p_value())), SCORE_RATE);
    let level = BY_CHANCE * stage.residuals.degrees_of_freedom() / moved.len() as f64;
    let left_out =
        moved.iter().zip(passed).filter(|(own, passed)| !passed && own.1.p_value() > level);
    let cut = left_out.map(|((_, effect), _)| z(effect)).fold(SCORE_FROM, f64::max);
    let weigh =
        |(site, effect): &Moved| (*site, effect.location * (1.0 - (cut / z(effect)).powi(2)));
    let weights = moved.iter().filter(|own| z(&own.1) > cut).map(weigh);
    let variance =
        stage.residuals.variance(columns, weights.clone(), &mut stage.residuals.origin());
    let scale = (SCORE_VARIANCE / variance).sqrt();
    weights.filter(|_| scale.is_finite()).map(|(site, weight)| (site, scale * weight)).collect()
}
