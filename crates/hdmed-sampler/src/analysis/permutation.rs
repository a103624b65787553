//! The permutation check: how high a pathway's probability gets when the outcome owes nothing to the metabolites.
//!
//! `--permutations N` fits N more times, one chain each, with the outcome's residuals on the exposure and covariates
//! shuffled: within arms if the exposure has two levels, and otherwise freely, which assumes a constant variance. A
//! binary outcome or a count is redrawn from its fit, and so is a grade, and a time's residual under a Weibull moves with its event. Every step, a screen
//! included, runs again.

use std::collections::HashSet;

use hdmed_graph::Network;
use hdmed_ising::ChainRng;
use hdmed_likelihood::NullStudies;
use hdmed_study::{Error, Study};

use super::Analysis;
use crate::problem::Problem;
use crate::run::{Sampler, finished};

/// A study, and the source of its null outcomes.
pub(super) struct PermutationCheck {
    study: Study,
    null_outcomes: NullStudies,
}

impl PermutationCheck {
    /// `None` if no permutations are asked for. Samples that a step left out must not lend their outcomes to the others.
    pub(super) fn new(study: &Study, problem: &Problem) -> Result<Option<Self>, Error> {
        if problem.settings.permutations == 0 {
            return Ok(None);
        }
        let used = HashSet::<_>::from_iter(problem.study().sample_ids());
        let mut study = study.clone();
        study.drop_samples(|study, row| {
            (!used.contains(&study.sample_ids()[row])).then(String::new)
        });
        let null_outcomes = problem.likelihood.null_studies(&study)?;
        Ok(Some(Self { study, null_outcomes }))
    }

    /// The highest pathway probability under each null outcome, from one chain each. The steps run
    /// again too, since one of them may have looked at the outcome.
    pub(super) fn maxima(
        &self,
        analysis: &Analysis,
        network: &Network,
        sampler: &Sampler<'_>,
        generators: Vec<ChainRng>,
    ) -> Result<Vec<f64>, Error> {
        finished(generators, |mut rng| {
            sampler.monitor.check()?;
            let mut study = self.study.clone();
            (self.null_outcomes)(&mut study, &mut rng)?;
            match analysis.make_problem(study, network, &sampler.monitor) {
                // Chance has left nothing to fit, and so no finding.
                Err(
                    Error::NothingPassedScreen(_)
                    | Error::NoMetaboliteInNetwork { .. }
                    | Error::Constant { .. }
                    | Error::Collinear { .. },
                ) => Ok(0.0),
                problem => Ok(sampler
                    .run(&problem?, rng, analysis.settings.draws)?
                    .highest_pathway_probability()),
            }
        })
    }
}
