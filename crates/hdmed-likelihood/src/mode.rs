//! The posterior mode of a regression with an exact likelihood, by Newton's method.

use hdmed_regression::{LogLikelihood, add_columns, newton_step};
use hdmed_study::{Adjustment, Study, UsedIn};

use crate::chain::LikelihoodChain;
use crate::parameter_steps::ParameterSteps;
use crate::working::AdjustmentPrior;

const MOST_ROUNDS: usize = 60;
const MOST_HALVINGS: i32 = 12;
/// A round that gains less log-posterior than this is the last.
const LEAST_GAIN: f64 = 1e-3;

/// A regression at its mode.
#[derive(Debug)]
pub struct Mode {
    /// One for each column.
    pub coefficients: Vec<f64>,
    /// Each sample's linear predictor.
    pub predictor: Vec<f64>,
}

impl Mode {
    /// Of the coefficients and the likelihood's free parameters, which it leaves there. `precision` gives each coefficient's
    /// normal prior, by position.
    pub fn new(
        likelihood: &mut dyn LikelihoodChain,
        columns: &[Vec<f64>],
        precision: &dyn Fn(usize) -> f64,
    ) -> Self {
        Self::find(likelihood, &Vec::from_iter(columns.iter().map(Vec::as_slice)), precision, None)
    }

    /// Of the coefficients alone, which add to an offset.
    pub fn beside(
        offset: &[f64],
        likelihood: &mut dyn LikelihoodChain,
        columns: &[&[f64]],
        precision: &dyn Fn(usize) -> f64,
    ) -> Self {
        Self::find(likelihood, columns, precision, Some(offset))
    }

    /// That of the regression on the exposure and the covariates.
    pub(crate) fn without_metabolites(likelihood: &mut dyn LikelihoodChain, study: &Study) -> Self {
        let precision = |place| AdjustmentPrior::Weak.precision(place);
        match Adjustment::new(study, UsedIn::OutcomeModel) {
            Ok(adjustment) => Self::new(likelihood, adjustment.projection().columns(), &precision),
            // A fit refuses such a study for itself.
            Err(_) => Self::new(likelihood, &[vec![1.0; study.sample_ids().len()]], &precision),
        }
    }

    /// Each sample's term there.
    pub fn terms(&self, likelihood: &dyn LikelihoodChain) -> Vec<LogLikelihood> {
        let mut terms = vec![LogLikelihood::default(); self.predictor.len()];
        likelihood.expand(&self.predictor, &mut |row, term| terms[row] = term);
        terms
    }

    fn find(
        likelihood: &mut dyn LikelihoodChain,
        columns: &[&[f64]],
        precision: &dyn Fn(usize) -> f64,
        offset: Option<&[f64]>,
    ) -> Self {
        let start = offset.map_or_else(|| vec![0.0; columns[0].len()], <[f64]>::to_vec);
        let at = |coefficients: Vec<f64>| {
            let mut predictor = start.clone();
            add_columns(&mut predictor, columns.iter().copied().zip(coefficients.iter().copied()));
            Self { coefficients, predictor }
        };
        let penalty = |mode: &Self| -> f64 {
            mode.coefficients
                .iter()
                .enumerate()
                .map(|(place, own)| precision(place) * own * own / 2.0)
                .sum()
        };
        let (mut mode, mut steps) = (at(vec![0.0; columns.len()]), ParameterSteps::default());
        let mut log_posterior = likelihood.log_density(&mode.predictor, None);
        let [mut scores, mut curvatures] = [(); 2].map(|()| vec![0.0; start.len()]);
        for _ in 0..MOST_ROUNDS {
            // Rows may depend on one another, so the step is taken on their expansion and judged by the likelihood itself.
            let before = log_posterior;
            likelihood.expand(&mode.predictor, &mut |row, term| {
                (scores[row], curvatures[row]) = (term.score, term.curvature)
            });
            let Some(step) =
                newton_step(columns, &mode.coefficients, precision, [&scores, &curvatures])
            else {
                break;
            };
            for share in (0..MOST_HALVINGS).map(|halvings| 0.5_f64.powi(halvings)) {
                let trial = at(mode
                    .coefficients
                    .iter()
                    .zip(&step)
                    .map(|(from, step)| from + share * step)
                    .collect());
                let reached = likelihood.log_density(&trial.predictor, None) - penalty(&trial);
                if reached > before - LEAST_GAIN {
                    (mode, log_posterior) = (trial, reached);
                    break;
                }
            }
            if offset.is_none() {
                let before_stretch = penalty(&mode);
                let (log_density, factor) =
                    steps.improve(likelihood, &mut mode.predictor, before_stretch, true);
                mode.coefficients.iter_mut().for_each(|own| *own *= factor);
                log_posterior = log_density - penalty(&mode);
            }
            if log_posterior - before < LEAST_GAIN {
                break;
            }
        }
        mode
    }
}
