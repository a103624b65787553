//! Generating a study.

use std::collections::BTreeSet;
use std::sync::Arc;

use hdmed_graph::{Measured, Network};
use hdmed_ising::ChainRng;
use hdmed_likelihood::Family;
use hdmed_study::{Error, Metabolite, Study, StudyBuilder, require_memory};
use rand::SeedableRng;

use crate::delivery::add_gaps;
use crate::design::SimulatedDesign;
use crate::layout::Layout;
use crate::metabolome::Metabolome;
use crate::observation::Observation;
use crate::planting::PlantedEffects;
use crate::planting::Planting;
use crate::scenario::Scenario;
use crate::simulated::Simulated;
use crate::system::System;
use crate::truth::Truth;

const DECOY_EFFECT: f64 = 0.7;

/// A recipe for simulated studies. The default sizes are the paper's: 100 samples, 265 metabolites
/// and 60 pathways.
#[derive(Clone, Debug)]
#[must_use]
pub struct Simulation {
    scenario: Scenario,
    samples: Option<usize>,
    network: Source,
    misannotated: bool,
    confidence: Option<f64>,
    gaps: [f64; 2],
    observation: Observation,
    chosen: Option<PlantedEffects>,
    /// With whether the study says all that it takes to heed it.
    pub(crate) design: Option<(SimulatedDesign, bool)>,
}

#[derive(Clone, Debug)]
enum Source {
    Random { metabolites: usize, pathways: usize },
    Given { network: Network, measured: Vec<Measured>, planted: Vec<String> },
    Measured(Arc<Metabolome>),
}

/// A value is held as it is drawn, in the study, and in the table that is written.
const BYTES_PER_VALUE: f64 = 32.0;

impl Simulation {
    /// The scenario, on a network drawn anew for each seed; or, if it
    /// [needs a metabolome](Scenario::needs_metabolome), in [`Metabolome::stand_in`].
    pub fn new(scenario: Scenario) -> Self {
        if scenario.needs_metabolome() {
            return Self::in_metabolome(scenario, Metabolome::stand_in());
        }
        Self::with_source(scenario, Source::Random { metabolites: 265, pathways: 60 })
    }

    /// The scenario, planted in measured metabolites. By default every sample is used.
    pub fn in_metabolome(scenario: Scenario, metabolome: Metabolome) -> Self {
        Self::with_source(scenario, Source::Measured(Arc::new(metabolome)))
    }

    fn with_source(scenario: Scenario, network: Source) -> Self {
        Self {
            scenario,
            samples: None,
            network,
            misannotated: false,
            confidence: None,
            gaps: [0.0; 2],
            design: None,
            observation: Observation {
                family: Family::Gaussian,
                log_normal: false,
                event_share: None,
            },
            chosen: None,
        }
    }

    /// Sets the number of samples.
    pub fn samples(mut self, samples: usize) -> Self {
        self.samples = Some(samples);
        self
    }

    /// Sets the outcome's distribution, whose linear predictor has the same effects in each.
    ///
    /// Log-odds average -2. Times are exponential, and half are censored, as the column `event` says.
    /// Counts have a dispersion of 0.2, and Student t errors 3 degrees of freedom.
    pub fn family(mut self, family: Family) -> Self {
        self.observation.family = family;
        self
    }

    /// Draws the people by a design, and says whether the study and its [`Experiment`](crate::Experiment) heed it. The
    /// scenario must be one that is planted in a metabolome.
    pub fn design(mut self, design: SimulatedDesign, is_heeded: bool) -> Self {
        self.design = Some((design, is_heeded));
        self
    }

    /// Plants these effects in new people, who have the metabolome's correlations, in place of the scenario's in its own rows.
    pub fn with_effects(mut self, effects: PlantedEffects) -> Self {
        self.chosen = Some(effects);
        self
    }

    /// Sets the share of people who have a binary outcome, or whose time ends in the event.
    pub fn event_share(mut self, share: f64) -> Self {
        self.observation.event_share = Some(share);
        self
    }

    /// Sets whether survival times are log-normal instead, so that the Weibull model is wrong.
    pub fn log_normal(mut self, log_normal: bool) -> Self {
        self.observation.log_normal = log_normal;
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

    /// Gives every metabolite this [prior probability](Metabolite::set_confidence) that its ID is right.
    pub fn confidence(mut self, prior: f64) -> Self {
        self.confidence = Some(prior);
        self
    }

    /// Blanks the lowest share `below_limit` of each metabolite's values, and each other value with the probability `at_random`.
    /// Nothing else in the study changes.
    pub fn gaps(mut self, at_random: f64, below_limit: f64) -> Self {
        self.gaps = [at_random, below_limit];
        self
    }

    /// Generates the study of this seed.
    ///
    /// # Errors
    /// If the study or the network is too small for the scenario, or a planted pathway is unknown.
    pub fn generate(&self, seed: u64) -> Result<Simulated, Error> {
        let mut simulated = self.generate_as_named(seed)?;
        for share in self.gaps {
            Error::require(
                (0.0..1.0).contains(&share),
                "a share of gaps",
                "from 0 to below 1",
                share,
            )?;
        }
        if self.gaps != [0.0; 2] {
            add_gaps(&mut simulated.study, self.gaps, &mut ChainRng::seed_from_u64(!seed));
        }
        if let Some(prior) = self.confidence {
            simulated
                .study
                .metabolites_mut()
                .iter_mut()
                .try_for_each(|own| own.set_confidence(prior))?;
        }
        Ok(simulated)
    }

    fn generate_as_named(&self, seed: u64) -> Result<Simulated, Error> {
        let samples = self.samples.unwrap_or(match &self.network {
            Source::Measured(metabolome) => metabolome.sample_count(),
            _ => 100,
        });
        Error::require(samples >= 10, "the number of samples", "at least 10", samples)?;
        let metabolites = match &self.network {
            Source::Random { metabolites, .. } => *metabolites,
            Source::Given { measured, .. } => measured.len(),
            Source::Measured(metabolome) => metabolome.metabolite_count(),
        };
        require_memory(
            BYTES_PER_VALUE * samples as f64 * (metabolites + 10) as f64,
            "the number of samples",
            samples,
        )?;
        if self.observation.log_normal && self.observation.family != Family::Survival {
            return Err(Error::Failed(
                "only a survival outcome has times to make log-normal".to_owned(),
            ));
        }
        let rng = &mut ChainRng::seed_from_u64(seed);
        let (scenario, is_measured) = (self.scenario, matches!(self.network, Source::Measured(_)));
        if scenario.needs_metabolome() != is_measured || (is_measured && self.misannotated) {
            let needs = if scenario.needs_metabolome() {
                "is planted in a table of metabolites as it is, with no other network, size or mis-annotation"
            } else {
                "draws its own metabolites, and cannot be planted in a table's values"
            };
            return Err(Error::Failed(format!("the scenario {scenario} {needs}")));
        }
        let layout = match &self.network {
            Source::Measured(metabolome) if let Some(effects) = self.chosen => {
                let people = metabolome.new_people(samples, rng);
                return Planting::of_effects(&people, effects, rng)?.generate(
                    samples,
                    self.observation,
                    rng,
                );
            }
            Source::Measured(metabolome) => {
                let planting = Planting::new(metabolome, scenario, rng)?;
                return match self.design {
                    Some(design) => planting.generate_under(design, samples, rng),
                    None => planting.generate(samples, self.observation, rng),
                };
            }
            _ if self.design.is_some() => {
                return Err(Error::Failed(format!(
                    "a design needs a scenario that is planted in a metabolome, such as sparse, and not {scenario}"
                )));
            }
            Source::Random { metabolites, pathways } => {
                Layout::random(*metabolites, *pathways, rng)?
            }
            Source::Given { network, measured, planted } => {
                Layout::planted(network, measured, planted, rng)?
            }
        };
        let mut system = self.system(&layout, rng);
        let data = system.draw(samples, rng);
        let builder =
            self.observation.add(Study::builder(), [&data.predictor, &data.exposure], rng);

        let ids = if self.misannotated { layout.misannotated_ids(rng) } else { layout.ids() };
        let mut metabolites: Vec<_> = ids
            .iter()
            .zip(data.metabolites)
            .map(|(&id, values)| Metabolite::new(id, &values))
            .collect();
        metabolites.sort_by(|a, b| a.id().cmp(b.id()));
        let builder = builder
            .sample_ids((1..=samples).map(|number| format!("S{number}")))
            .exposure("exposure", &data.exposure)
            .covariate("covariate", &data.covariate);
        let study = metabolites.into_iter().fold(builder, StudyBuilder::metabolite).build()?;
        let truth = Truth::new(&system, &layout.planted, &ids, self.observation.family);
        Ok(Simulated { study, truth, network: layout.network })
    }

    fn system<'a>(&self, layout: &'a Layout, rng: &mut ChainRng) -> System<'a> {
        let zeros = vec![0.0; layout.graph.metabolite_count()];
        let mut system = System {
            graph: &layout.graph,
            alpha: zeros.clone(),
            slope: zeros,
            correlation: if self.scenario == Scenario::Correlated { 0.8 } else { 0.0 },
            intercept: self.observation.intercept(),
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
