//! Generating a study.

use std::collections::BTreeSet;

use hdmed_graph::{Measured, Network};
use hdmed_ising::{ChainRng, Coin};
use hdmed_sampler::{Error, Family, Metabolite, Study, StudyBuilder};
use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;

use crate::layout::Layout;
use crate::system::System;
use crate::{Scenario, Truth};

const DECOY_EFFECT: f64 = 0.7;

/// A recipe for simulated studies. The default sizes are the paper's: 100 samples, 265 metabolites
/// and 60 pathways.
#[derive(Clone, Debug)]
#[must_use]
pub struct Simulation {
    scenario: Scenario,
    samples: usize,
    network: Source,
    misannotated: bool,
    family: Family,
}

#[derive(Clone, Debug)]
enum Source {
    Random { metabolites: usize, pathways: usize },
    Given { network: Network, measured: Vec<Measured>, planted: Vec<String> },
}

/// A simulated study, whose variables are named `exposure`, `outcome` and `covariate`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Simulated {
    /// The data.
    pub study: Study,
    /// The network to fit it with.
    pub network: Network,
    /// The true effects.
    pub truth: Truth,
}

impl Simulation {
    /// The scenario, on a network drawn anew for each seed.
    pub fn new(scenario: Scenario) -> Self {
        Self {
            scenario,
            samples: 100,
            network: Source::Random { metabolites: 265, pathways: 60 },
            misannotated: false,
            family: Family::Gaussian,
        }
    }

    /// Sets the number of samples.
    pub fn samples(mut self, samples: usize) -> Self {
        self.samples = samples;
        self
    }

    /// Sets the outcome's distribution. A binary outcome has the same effects on its log-odds,
    /// which average -2.
    pub fn family(mut self, family: Family) -> Self {
        self.family = family;
        self
    }

    /// Sets the size of the random network. The number of mediators stays the same.
    pub fn size(mut self, metabolites: usize, pathways: usize) -> Self {
        self.network = Source::Random { metabolites, pathways };
        self
    }

    /// Uses a real network instead of a random one, with the compounds whose IDs are `measured`.
    ///
    /// The scenario's pathways A to D are played by up to four `planted` pathways, or if none is
    /// named by random ones. Their mediators are drawn anew for each seed.
    pub fn on_network(
        mut self,
        network: Network,
        measured: impl IntoIterator<Item = impl Into<String>>,
        planted: &[String],
    ) -> Self {
        let measured: BTreeSet<String> = measured.into_iter().map(Into::into).collect();
        self.network = Source::Given {
            network,
            measured: measured.into_iter().map(Measured::new).collect(),
            planted: planted.to_vec(),
        };
        self
    }

    /// Sets whether about 14% of the metabolites carry each other's IDs, as in the paper's
    /// experiment on mis-annotation. The truth follows the columns, under their wrong IDs.
    pub fn misannotated(mut self, misannotated: bool) -> Self {
        self.misannotated = misannotated;
        self
    }

    /// Generates the study of this seed.
    ///
    /// # Errors
    /// If the study or the network is too small for the scenario, or a planted pathway is unknown.
    pub fn generate(&self, seed: u64) -> Result<Simulated, Error> {
        Error::require(self.samples >= 10, "the number of samples", "at least 10", self.samples)?;
        let rng = &mut ChainRng::seed_from_u64(seed);
        let layout = match &self.network {
            Source::Random { metabolites, pathways } => {
                Layout::random(*metabolites, *pathways, rng)?
            }
            Source::Given { network, measured, planted } => {
                Layout::planted(network, measured, planted, rng)?
            }
        };
        let mut system = self.system(&layout, rng);
        let data = system.draw(self.samples, rng);
        let mut observe = |predictor: &f64| match self.family {
            Family::Binary => f64::from(Coin::default().toss(*predictor, rng)),
            _ => predictor + rng.sample::<f64, _>(StandardNormal),
        };
        let outcome: Vec<_> = data.predictor.iter().map(&mut observe).collect();

        let ids = if self.misannotated { layout.misannotated_ids(rng) } else { layout.ids() };
        let mut metabolites: Vec<_> = ids
            .iter()
            .zip(data.metabolites)
            .map(|(&id, values)| Metabolite::new(id, &values))
            .collect();
        metabolites.sort_by(|a, b| a.id().cmp(b.id()));
        let builder = Study::builder()
            .sample_ids((1..=self.samples).map(|number| format!("S{number}")))
            .exposure("exposure", &data.exposure)
            .outcome("outcome", &outcome)
            .covariate("covariate", &data.covariate);
        let study = metabolites.into_iter().fold(builder, StudyBuilder::metabolite).build()?;
        let truth = Truth::new(&system, &layout.planted, &ids, self.family);
        Ok(Simulated { study, truth, network: layout.network })
    }

    fn system<'a>(&self, layout: &'a Layout, rng: &mut ChainRng) -> System<'a> {
        let zeros = vec![0.0; layout.graph.metabolite_count()];
        let mut system = System {
            graph: &layout.graph,
            alpha: zeros.clone(),
            slope: zeros,
            correlation: if self.scenario == Scenario::Correlated { 0.8 } else { 0.0 },
            intercept: if self.family == Family::Binary { -2.0 } else { 5.0 },
        };
        let (alphas, slopes) = self.scenario.effects();
        for &(number, site) in &layout.active {
            (system.alpha[site], system.slope[site]) = (alphas[number], slopes[number]);
        }
        let (also_exposed, effect) = match self.scenario {
            Scenario::Decoys => (layout.decoys(rng), DECOY_EFFECT),
            Scenario::Bystanders => (layout.bystanders(rng), DECOY_EFFECT),
            Scenario::Correlated => (layout.up_to_a_third(rng), alphas[0]),
            _ => (BTreeSet::new(), 0.0),
        };
        also_exposed.into_iter().for_each(|site| system.alpha[site] = effect);
        system
    }
}
