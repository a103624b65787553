//! The power of a planned study, by planting effects in people who resemble a pilot's.

mod curve;
mod pilot;

use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use hdmed_likelihood::Family;
use hdmed_sampler::Analysis;
use hdmed_sim::{Experiment, Metabolome, Performance, PlantedEffects, Scenario, Simulation};

use crate::error::{Error, Mistake};
use crate::spec::Spec;
pub use curve::PowerCurve;

/// A planned study, whose exposure has two groups of equal size.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Power {
    /// Any pilot's `metabolites`, with its `network` and `annotations`; and the `family`, the preparation and the fit's settings.
    pub spec: Spec,
    /// The numbers of people to try.
    pub sample_size: Vec<usize>,
    /// The number of simulated studies of each size.
    pub replicates: usize,
    /// The number of mediators.
    pub mediators: usize,
    /// The difference in each mediator between the two groups, in standard deviations within a group.
    pub exposure_effect: f64,
    /// The effect of one of those on the outcome: an odds, hazard or rate ratio, or else in the outcome's residual standard deviations.
    /// By default it is 1.35, or else 0.3.
    pub outcome_effect: Option<f64>,
    /// The prevalence of a binary outcome, or the share of the times that end in the event. By default it is 0.2.
    pub event_rate: Option<f64>,
}

impl Power {
    /// A hundred studies of each size, each with six mediators that the exposure moves by half a standard deviation.
    pub fn new(spec: Spec, sample_size: Vec<usize>) -> Self {
        Self {
            spec,
            sample_size,
            replicates: 100,
            mediators: 6,
            exposure_effect: 0.5,
            outcome_effect: None,
            event_rate: None,
        }
    }

    /// Whether a spec's key has a meaning here.
    pub fn takes(key: &hdmed_options::Key) -> bool {
        let of_pilot = [
            "metabolites",
            "annotations",
            "network",
            "compounds",
            "pathway_column",
            "samples_in",
            "assay",
        ];
        of_pilot.contains(&key.name)
            || key.name == "family"
            || ["Preparation", "Ambiguous files", "Sampling"].contains(&key.topic)
    }

    /// The name of the family's ratio, if it has one.
    fn ratio(&self) -> Option<String> {
        let scales = self.spec.family().likelihood()?.scales();
        scales.inverse_ratio().or(scales.ratio()).map(str::to_owned)
    }

    fn outcome_effect(&self) -> f64 {
        self.outcome_effect.unwrap_or(if self.ratio().is_some() { 1.35 } else { 0.3 })
    }

    /// `None` for a family that has no events.
    fn event_rate(&self) -> Option<f64> {
        matches!(self.spec.family(), Family::Binary | Family::Cox | Family::Survival)
            .then(|| self.event_rate.unwrap_or(0.2))
    }

    fn check(&self) -> Result<(), Error> {
        let (effect, null) = (self.outcome_effect(), f64::from(self.ratio().is_some()));
        let sizes = format!("{:?}", self.sample_size);
        let rate = self.event_rate.unwrap_or(0.2);
        let rules = [
            (
                "sample_size",
                !self.sample_size.is_empty() && self.sample_size.iter().all(|&size| size >= 20),
                "one or more sizes of at least 20",
                sizes,
            ),
            (
                "replicates",
                (2..=100_000).contains(&self.replicates),
                "from 2 to 100000",
                self.replicates.to_string(),
            ),
            (
                "exposure_effect",
                self.exposure_effect.abs() <= 5.0 && self.exposure_effect != 0.0,
                "within 5 standard deviations, and not 0",
                self.exposure_effect.to_string(),
            ),
            (
                "outcome_effect",
                effect != null && effect.abs() <= 20.0 && (null == 0.0 || effect >= 0.05),
                if null == 0.0 {
                    "within 20 standard deviations, and not 0"
                } else {
                    "a ratio from 0.05 to 20, and not 1"
                },
                effect.to_string(),
            ),
            (
                "event_rate",
                rate > 0.0 && rate <= 1.0 && (rate < 1.0 || self.spec.family() != Family::Binary),
                "a share between 0 and 1",
                rate.to_string(),
            ),
            (
                "event_rate",
                self.event_rate.is_none() || self.event_rate().is_some(),
                "left out for a family that has no events",
                rate.to_string(),
            ),
        ];
        let broken = rules
            .into_iter()
            .filter(|rule| !rule.1)
            .map(|(key, _, requirement, value)| Mistake::of_value(key, requirement, value));
        let unused = Spec::keys().iter().filter(|key| self.spec.has(key.name) && !Self::takes(key));
        let unused = unused.map(|key| {
            Mistake::new(key.name, format!("`{}` has no part in a calculation of power", key.name))
        });
        let lone = ["network", "annotations"]
            .into_iter()
            .filter(|key| self.spec.has(key) && !self.spec.has("metabolites"));
        let lone = lone.map(|key| {
            Mistake::new(key, format!("`{key}` applies only with a pilot's `metabolites`"))
        });
        Error::unless_none(broken.chain(unused).chain(lone).chain(self.spec.mistakes()).collect())
    }

    /// Simulates and fits every study. `progress` is told how many are done, of how many, and can stop them.
    ///
    /// # Errors
    /// If an option is out of range, the pilot cannot be read, or a study of some size cannot be fitted.
    pub fn run(
        &self,
        progress: impl Fn(u64, u64) -> ControlFlow<()> + Send + Sync + 'static,
    ) -> Result<PowerCurve, Error> {
        self.check()?;
        let (pilot, decisions) = pilot::read(&self.spec)?.unzip();
        let people = pilot.as_ref().map(Metabolome::sample_count);
        let slope =
            if self.ratio().is_some() { self.outcome_effect().ln() } else { self.outcome_effect() };
        let effects = PlantedEffects {
            mediators: self.mediators,
            on_metabolite: self.exposure_effect,
            on_outcome: slope,
        };
        let metabolome = pilot.unwrap_or_else(Metabolome::stand_in);
        let metabolites = metabolome.metabolite_count();
        let mut simulation =
            Simulation::in_metabolome(Scenario::Sparse, metabolome).with_effects(effects);
        if let Some(rate) = self.event_rate() {
            simulation = simulation.event_share(rate);
        }

        // Many fits average away more Monte Carlo error than one fit can afford.
        let mut spec = self.spec.clone();
        for (key, count) in [("chains", 1), ("warmup", 250), ("draws", 600)]
            .into_iter()
            .filter(|own| !self.spec.has(own.0))
        {
            spec.set(key, count)?;
        }
        let (done, total) =
            (Arc::new(AtomicU64::new(0)), (self.replicates * self.sample_size.len()) as u64);
        let so_far = Arc::clone(&done);
        let analysis = spec
            .modelled(Analysis::new())
            .on_progress(move |_| progress(so_far.load(Ordering::Relaxed), total));

        let mut sizes = self.sample_size.clone();
        sizes.sort_unstable();
        sizes.dedup();
        let mut performances = Vec::new();
        for size in sizes {
            let experiment = Experiment::new(simulation.clone().samples(size), analysis.clone());
            let scores = experiment
                .run(0..self.replicates as u64, || _ = done.fetch_add(1, Ordering::Relaxed));
            let scores = scores.map_err(|cause| Error::Analysis {
                contrast: Some(format!("{size} people")),
                cause,
            })?;
            performances.push((size, Performance::new(&scores)));
        }
        Ok(PowerCurve::new(
            self,
            (people, metabolites),
            &performances,
            decisions.unwrap_or_default(),
        ))
    }
}
