//! Analyses that are told which metabolites are selected.

use std::collections::BTreeSet;

use hdmed_graph::MetaboliteIndex;
use hdmed_ising::{ChainRng, PriorContext, PriorError, SelectionPrior};
use hdmed_regression::Slab;
use hdmed_sampler::{Analysis, Iteration, Needs, OutcomeChain, OutcomeModel, PlsModel, Problem};
use hdmed_study::Error;

use crate::truth::Truth;

/// How an oracle, which knows the selections, estimates the effects.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Oracle {
    /// With one PLS score a pathway, as the paper's does.
    Pls,
    /// With a slope for each metabolite, as the data were made.
    Slopes,
}

impl Oracle {
    /// Replaces the priors and outcome model of `analysis` with the truth's selections.
    pub fn inform(self, analysis: Analysis, truth: &Truth) -> Analysis {
        let known = |ids: &BTreeSet<String>| Known { ids: ids.clone(), flags: Vec::new() };
        let analysis = analysis.exposure_prior(known(&truth.exposed));
        match self {
            Self::Pls => analysis
                .outcome_model(PlsModel::with_prior(known(&truth.affects_outcome)).sweeps(1)),
            Self::Slopes => analysis.outcome_model(known(&truth.affects_outcome)),
        }
    }
}

#[derive(Clone)]
struct Known {
    ids: BTreeSet<String>,
    flags: Vec<bool>,
}

impl SelectionPrior for Known {
    fn start(&mut self, context: &PriorContext<'_>, _: &mut ChainRng) -> Result<(), PriorError> {
        let graph = context.graph();
        self.flags =
            graph.metabolites().map(|site| self.ids.contains(graph.metabolite_id(site))).collect();
        Ok(())
    }

    fn log_odds(&self, site: MetaboliteIndex, _: &[bool], _: &PriorContext<'_>) -> f64 {
        if self.flags[site] { f64::INFINITY } else { f64::NEG_INFINITY }
    }
}

impl OutcomeModel for Known {
    fn name(&self) -> &str {
        "oracle"
    }

    fn needs(&self) -> Needs {
        let mut needs = Needs::default();
        needs.every_metabolite = true;
        needs
    }

    fn start<'a>(
        &'a self,
        problem: &'a Problem,
        rng: &mut ChainRng,
    ) -> Result<Box<dyn OutcomeChain + 'a>, Error> {
        let mut chain = self.clone();
        SelectionPrior::start(&mut chain, &PriorContext::new(problem.whole_graph(), 1, 1), rng)?;
        Ok(Box::new(chain))
    }
}

impl OutcomeChain for Known {
    fn update(
        &mut self,
        Iteration { response, slopes, rng, .. }: &mut Iteration<'_, '_>,
    ) -> Result<f64, Error> {
        let sites: Vec<_> = MetaboliteIndex::flagged(&self.flags).collect();
        let (regression, mut coefficients) =
            (response.regression(&sites, Slab::new(10.0)), Vec::new());
        let residual_sd = regression.draw(&mut coefficients, rng);
        sites.into_iter().zip(coefficients).for_each(|(site, slope)| slopes.add(site, slope));
        Ok(residual_sd)
    }

    fn affects_outcome(&self) -> &[bool] {
        &self.flags
    }
}
