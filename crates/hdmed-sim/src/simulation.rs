//! Generating a study.

use std::collections::BTreeSet;

use hdmed_graph::{Measured, Network};
use hdmed_ising::ChainRng;
use hdmed_regression::{add_scaled, mean_and_sd};
use hdmed_sampler::{Error, Metabolite, Study};
use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;

use crate::layout::Layout;
use crate::{Scenario, Truth};

pub(crate) const DIRECT_EFFECT: f64 = -1.0;
pub(crate) const PARENT_EFFECT: f64 = 0.2;
const DECOY_EFFECT: f64 = 0.7;
const CORRELATION: f64 = 0.8;
const COVARIATE_EFFECT: f64 = 0.5;
const INTERCEPT: f64 = 5.0;

/// A recipe for simulated studies. The default sizes are the paper's: 100 samples, 265 metabolites
/// and 60 pathways.
#[derive(Clone, Debug)]
#[must_use]
pub struct Simulation {
    scenario: Scenario,
    samples: usize,
    network: Source,
    misannotated: bool,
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
        }
    }

    /// Sets the number of samples.
    pub fn samples(mut self, samples: usize) -> Self {
        self.samples = samples;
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
        let graph = &layout.graph;

        let (mut alpha, mut slope) =
            (vec![0.0; graph.metabolite_count()], vec![0.0; graph.metabolite_count()]);
        let (alphas, slopes) = self.scenario.effects();
        for &(number, site) in &layout.active {
            (alpha[site], slope[site]) = (alphas[number], slopes[number]);
        }
        let (also_exposed, effect) = match self.scenario {
            Scenario::Decoys => (layout.decoys(rng), DECOY_EFFECT),
            Scenario::Bystanders => (layout.bystanders(rng), DECOY_EFFECT),
            Scenario::Correlated => (layout.up_to_a_third(rng), alphas[0]),
            _ => (BTreeSet::new(), 0.0),
        };
        also_exposed.into_iter().for_each(|site| alpha[site] = effect);

        let mut normal = |mean: f64| {
            Vec::from_iter((0..self.samples).map(|_| mean + rng.sample::<f64, _>(StandardNormal)))
        };
        let (exposure, covariate, mut outcome) = (normal(0.0), normal(0.0), normal(INTERCEPT));
        add_scaled(&mut outcome, DIRECT_EFFECT, &exposure);
        add_scaled(&mut outcome, COVARIATE_EFFECT, &covariate);
        let hidden_factor = (self.scenario == Scenario::Correlated).then(|| normal(0.0));
        let mut columns: Vec<Vec<f64>> = Vec::with_capacity(graph.metabolite_count());
        for site in graph.metabolites() {
            let mut values = normal(if alpha[site] == 0.0 { 0.0 } else { 1.0 });
            if let Some(factor) = hidden_factor.as_ref().filter(|_| alpha[site] != 0.0) {
                values.iter_mut().for_each(|value| *value *= (1.0 - CORRELATION).sqrt());
                add_scaled(&mut values, CORRELATION.sqrt(), factor);
            }
            add_scaled(&mut values, alpha[site], &exposure);
            graph
                .parents(site)
                .iter()
                .for_each(|&parent| add_scaled(&mut values, PARENT_EFFECT, &columns[parent]));
            if slope[site] != 0.0 {
                // The scenario's slope is for a standard deviation of this sample.
                let (mean, sd) = mean_and_sd(&values);
                slope[site] /= sd;
                outcome
                    .iter_mut()
                    .zip(&values)
                    .for_each(|(outcome, value)| *outcome += slope[site] * (value - mean));
            }
            columns.push(values);
        }

        let ids = if self.misannotated { layout.misannotated_ids(rng) } else { layout.ids() };
        let mut metabolites: Vec<_> =
            ids.iter().zip(columns).map(|(&id, values)| Metabolite::new(id, &values)).collect();
        metabolites.sort_by(|a, b| a.id().cmp(b.id()));
        let study = Study::builder()
            .sample_ids((1..=self.samples).map(|number| format!("S{number}")))
            .exposure("exposure", &exposure)
            .outcome("outcome", &outcome)
            .covariate("covariate", &covariate);
        let study = metabolites
            .into_iter()
            .fold(study, |study, metabolite| study.metabolite(metabolite))
            .build()?;
        Ok(Simulated {
            study,
            truth: Truth::new(&layout, &ids, &alpha, &slope),
            network: layout.network,
        })
    }
}
