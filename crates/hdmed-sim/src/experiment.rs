//! Many simulated studies, fitted and scored.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use hdmed_fit::SummaryOptions;
use hdmed_graph::Network;
use hdmed_ising::ChainRng;
use hdmed_likelihood::Family;
use hdmed_sampler::Analysis;
use hdmed_study::{Error, Study};
use rand::{Rng, SeedableRng};
use rayon::prelude::*;

use crate::oracle::Oracle;
use crate::score::ReplicateScore;
use crate::simulation::Simulation;

/// A simulation study of one analysis on one recipe.
#[derive(Clone, Debug)]
#[must_use]
pub struct Experiment {
    simulation: Simulation,
    analysis: Analysis,
    oracle: Option<Oracle>,
    deciding: Option<Deciding>,
    options: SummaryOptions,
}

type Decide = dyn Fn(&Study, &Network) -> Result<Analysis, Error> + Send + Sync;

#[derive(Clone)]
struct Deciding(Arc<Decide>);

impl fmt::Debug for Deciding {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("Deciding")
    }
}

impl Experiment {
    /// The analysis's seed and the replicate's number decide each replicate's data and draws.
    /// Its family, if built in, is the data's, and its threads are shared among the replicates.
    pub fn new(simulation: Simulation, analysis: Analysis) -> Self {
        let simulation = match analysis.settings().family {
            Family::Custom => simulation,
            family => simulation.family(family),
        };
        Self {
            simulation,
            analysis,
            oracle: None,
            deciding: None,
            options: SummaryOptions::default(),
        }
    }

    /// Tells the analysis each replicate's true selections.
    pub fn oracle(mut self, oracle: Oracle) -> Self {
        self.oracle = Some(oracle);
        self
    }

    /// Has each replicate's analysis made for its data, in place of the one for all.
    pub fn deciding(
        mut self,
        decide: impl Fn(&Study, &Network) -> Result<Analysis, Error> + Send + Sync + 'static,
    ) -> Self {
        self.deciding = Some(Deciding(Arc::new(decide)));
        self
    }

    /// Sets the selection rule and interval level.
    pub fn summary_options(mut self, options: SummaryOptions) -> Self {
        self.options = options;
        self
    }

    /// Runs these replicates in parallel, calling `on_done` after each. A replicate's score does
    /// not depend on which others are run, so ranges can be run apart and joined.
    ///
    /// # Errors
    /// If the recipe or the analysis is invalid, or a fit fails.
    pub fn run(
        &self,
        replicates: Range<u64>,
        on_done: impl Fn() + Sync,
    ) -> Result<Vec<ReplicateScore>, Error> {
        self.analysis.settings().with_threads(|| {
            replicates
                .into_par_iter()
                .map(|replicate| self.run_one(replicate).inspect(|_| on_done()))
                .collect()
        })
    }

    fn run_one(&self, replicate: u64) -> Result<ReplicateScore, Error> {
        let seed = ChainRng::seed_from_u64(self.analysis.settings().seed)
            .next_u64()
            .wrapping_add(replicate);
        let data = self.simulation.generate(seed)?;
        let decided =
            match self.deciding.as_ref().map(|Deciding(decide)| decide(&data.study, &data.network))
            {
                Some(Err(Error::NothingPassedScreen(_))) => {
                    return Ok(ReplicateScore::of_nothing(replicate, &data.truth));
                }
                decided => decided.transpose()?,
            };
        let mut analysis = decided
            .unwrap_or_else(|| self.analysis.clone())
            .seed(seed)
            .contrast(1.0, 0.0)
            .configure(|settings| settings.threads = None);
        if let Some((design, is_heeded)) = self.simulation.design {
            analysis = design.inform(analysis, is_heeded);
        }
        if let Some(oracle) = self.oracle {
            analysis = oracle.inform(analysis, &data.truth);
        }
        match analysis.fit(&data.study, &data.network) {
            Err(Error::NothingPassedScreen(_)) => {
                Ok(ReplicateScore::of_nothing(replicate, &data.truth))
            }
            fit => Ok(ReplicateScore::new(replicate, &fit?.summarise(self.options), &data.truth)),
        }
    }
}
