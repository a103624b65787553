//! Known effects, planted in a [`Metabolome`].
//!
//! With `R` its shuffled rows and `X` a fresh two-level exposure, `M = R + X alpha` and the outcome's
//! predictor is `0.5 X + M b + hidden`. So the indirect effect is exactly `alpha . b`.

use hdmed_ising::ChainRng;
use hdmed_likelihood::Family;
use hdmed_regression::{add_scaled, dot};
use hdmed_study::{Error, Metabolite, Study};
use rand::RngExt;
use rand::seq::{IndexedRandom, index};
use rand_distr::StandardNormal;

use crate::design::{Person, Population, SimulatedDesign};
use crate::metabolome::Metabolome;
use crate::observation::Observation;
use crate::scenario::Scenario;
use crate::simulated::Simulated;
use crate::truth::{TruePathway, Truth};

const DIRECT_EFFECT: f64 = 0.5;
const ALPHA: f64 = 0.8;
const SLOPE: f64 = 0.3;
const LARGEST_DENSE_SLOPE: f64 = 0.06;
/// The log-odds of a binary outcome at the reference.
const LOG_ODDS: f64 = -1.5;
/// Three members are planted in each of two pathways with this many.
const SIZES: std::ops::RangeInclusive<usize> = 4..=15;

/// Mediators of one chosen size. They are in pathways, three in each, as far as there are pathways for them.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct PlantedEffects {
    /// How many.
    pub mediators: usize,
    /// The difference in each between the exposure's two groups, in standard deviations within a group.
    pub on_metabolite: f64,
    /// The effect of one of those on the outcome's linear predictor.
    pub on_outcome: f64,
}

pub(crate) struct Planting<'a> {
    metabolome: &'a Metabolome,
    alpha: Vec<f64>,
    slope: Vec<f64>,
    /// The positions of the pathways that were chosen to hold the mediators.
    chosen: Vec<usize>,
    has_hidden_cause: bool,
}

impl<'a> Planting<'a> {
    pub(crate) fn new(
        metabolome: &'a Metabolome,
        scenario: Scenario,
        rng: &mut ChainRng,
    ) -> Result<Self, Error> {
        use Scenario::{Broad, Confounded, Dense, Hidden, Sparse, Unmatched, Weak};

        let zeros = vec![0.0; metabolome.metabolites.len()];
        let is_broad = !matches!(scenario, Sparse | Weak | Scenario::Single | Scenario::Scattered);
        if is_broad && metabolome.signature == zeros {
            return Err(Error::Failed(format!(
                "{scenario} needs a signature, but the phenotype moves no metabolite by a quarter of a standard deviation"
            )));
        }
        let mut planting = Self {
            metabolome,
            alpha: if is_broad { metabolome.signature.clone() } else { zeros.clone() },
            slope: zeros,
            chosen: Vec::new(),
            has_hidden_cause: matches!(scenario, Hidden | Confounded),
        };
        match scenario {
            Sparse | Broad | Confounded => {
                (0..2).try_for_each(|_| planting.plant_together(3, [ALPHA, SLOPE], rng))?
            }
            Weak => (0..2)
                .try_for_each(|_| planting.plant_together(3, [ALPHA / 2.0, SLOPE / 2.0], rng))?,
            Unmatched => planting.plant_outside(rng)?,
            Scenario::Single => planting.plant_apart(1, rng)?,
            Scenario::Scattered => planting.plant_apart(6, rng)?,
            Dense => {
                for (slope, alpha) in
                    planting.slope.iter_mut().zip(&planting.alpha).filter(|pair| *pair.1 != 0.0)
                {
                    *slope = rng.random_range(0.0..LARGEST_DENSE_SLOPE).copysign(*alpha);
                }
            }
            _ => {}
        }
        Ok(planting)
    }

    pub(crate) fn of_effects(
        metabolome: &'a Metabolome,
        PlantedEffects { mediators, on_metabolite, on_outcome }: PlantedEffects,
        rng: &mut ChainRng,
    ) -> Result<Self, Error> {
        let count = metabolome.metabolites.len();
        Error::require(
            (1..=count).contains(&mediators),
            "the number of mediators",
            format_args!("from 1 to the {count} metabolites"),
            mediators,
        )?;
        let mut planting = Self {
            metabolome,
            alpha: vec![0.0; count],
            slope: vec![0.0; count],
            chosen: Vec::new(),
            has_hidden_cause: false,
        };
        let (mut left, sizes) = (mediators, [on_metabolite, on_outcome]);
        while left > 0 && planting.plant_together(left.min(3), sizes, rng).is_ok() {
            left -= left.min(3);
        }
        let free = Vec::from_iter((0..count).filter(|&site| planting.slope[site] == 0.0));
        Vec::from_iter(free.sample(rng, left))
            .into_iter()
            .for_each(|&site| planting.plant(site, sizes, rng));
        Ok(planting)
    }

    /// Both effects get one random sign, so that every mediator adds to the indirect effect.
    fn plant(&mut self, site: usize, [alpha, slope]: [f64; 2], rng: &mut ChainRng) {
        let sign = if rng.random() { 1.0 } else { -1.0 };
        (self.alpha[site], self.slope[site]) = (sign * alpha, sign * slope);
    }

    fn plant_together(
        &mut self,
        count: usize,
        sizes: [f64; 2],
        rng: &mut ChainRng,
    ) -> Result<(), Error> {
        let pathways = &self.metabolome.pathways;
        let free = |pathway: usize| {
            Vec::from_iter(
                pathways[pathway].1.iter().copied().filter(|&site| self.slope[site] == 0.0),
            )
        };
        let suits = |&pathway: &usize| {
            SIZES.contains(&pathways[pathway].1.len())
                && !self.chosen.contains(&pathway)
                && free(pathway).len() >= 3
        };
        let candidates: Vec<_> = (0..pathways.len()).filter(suits).collect();
        let &pathway = candidates.choose(rng).ok_or_else(|| {
            Error::Failed("the scenario needs two pathways that each have 4 to 15 measured metabolites, three of them its own".to_owned())
        })?;
        for &site in free(pathway).sample(rng, count) {
            self.plant(site, sizes, rng);
        }
        self.chosen.push(pathway);
        Ok(())
    }

    fn plant_apart(&mut self, count: usize, rng: &mut ChainRng) -> Result<(), Error> {
        let mut free = self.metabolome.in_pathway();
        for _ in 0..count {
            let &site = Vec::from_iter((0..free.len()).filter(|&site| free[site]))
                .choose(rng)
                .ok_or_else(|| {
                    Error::Failed(format!(
                        "the scenario needs {count} metabolites that share no pathway"
                    ))
                })?;
            self.plant(site, [ALPHA, SLOPE], rng);
            let shared = self.metabolome.pathways.iter().filter(|own| own.1.contains(&site));
            shared.flat_map(|own| &own.1).for_each(|&other| free[other] = false);
        }
        Ok(())
    }

    fn plant_outside(&mut self, rng: &mut ChainRng) -> Result<(), Error> {
        let in_pathway = self.metabolome.in_pathway();
        let sites: Vec<_> = (0..in_pathway.len())
            .filter(|&site| !in_pathway[site] && self.alpha[site] != 0.0)
            .collect();
        Error::require(
            sites.len() >= 6,
            "the number of signature metabolites in no pathway",
            "at least 6",
            sites.len(),
        )?;
        sites.sample(rng, 6).for_each(|&site| self.slope[site] = SLOPE.copysign(self.alpha[site]));
        Ok(())
    }

    pub(crate) fn generate(
        &self,
        samples: usize,
        observation: Observation,
        rng: &mut ChainRng,
    ) -> Result<Simulated, Error> {
        let (metabolome, most) = (self.metabolome, self.metabolome.sample_count());
        Error::require(
            samples <= most,
            "the number of samples",
            format_args!("at most the table's {most}"),
            samples,
        )?;
        // Every row counts towards the true risks, whichever are drawn.
        let at_reference = self.at_reference(rng);
        let rows = index::sample(rng, most, samples).into_vec();
        let exposure: Vec<_> = rows.iter().map(|_| f64::from(rng.random::<bool>())).collect();
        let truth = self.truth((observation.family == Family::Binary).then_some(&at_reference));
        let level =
            if observation.family == Family::Count { observation.intercept() } else { LOG_ODDS };
        let predictors =
            rows.iter().zip(&exposure).map(|(&row, x)| level + at_reference[row] + truth.te() * x);
        let mut builder = observation
            .add(Study::builder(), [&Vec::from_iter(predictors), &exposure], rng)
            .sample_ids((1..=samples).map(|number| format!("S{number}")))
            .exposure("exposure", &exposure);
        for (source, &alpha) in metabolome.metabolites.iter().zip(&self.alpha) {
            let values =
                rows.iter().zip(&exposure).map(|(&row, x)| source.as_slice()[row] + alpha * x);
            builder = builder.metabolite(self.delivered(source, values.collect(), &rows));
        }
        Ok(Simulated {
            study: builder.nan_is_missing().build()?,
            network: metabolome.network.clone(),
            truth,
        })
    }

    /// The same under a design, whose people are drawn with replacement.
    pub(crate) fn generate_under(
        &self,
        (design, is_heeded): (SimulatedDesign, bool),
        samples: usize,
        rng: &mut ChainRng,
    ) -> Result<Simulated, Error> {
        let (at_reference, truth) = (&self.at_reference(rng), self.truth(None));
        let (people, mut builder) =
            design.draw(Population { at_reference, truth: &truth, rng }, samples, is_heeded)?;
        let rows = Vec::from_iter(people.iter().map(|person| person.rows[1]));
        for (source, &alpha) in self.metabolome.metabolites.iter().zip(&self.alpha) {
            let value = |&Person { rows, dose, .. }: &Person| {
                let [first, second] = rows.map(|row| source.as_slice()[row]);
                alpha * dose
                    + if rows[0] == rows[1] {
                        first
                    } else {
                        (first + second) / std::f64::consts::SQRT_2
                    }
            };
            builder = builder.metabolite(self.delivered(
                source,
                people.iter().map(value).collect(),
                &rows,
            ));
        }
        Ok(Simulated {
            study: builder.nan_is_missing().build()?,
            network: self.metabolome.network.clone(),
            truth,
        })
    }

    fn delivered(&self, source: &Metabolite, mut values: Vec<f64>, rows: &[usize]) -> Metabolite {
        self.metabolome
            .flaws
            .get(source.id())
            .iter()
            .for_each(|flaws| flaws.apply(&mut values, rows));
        source.with_values(values)
    }

    /// What each row's own metabolites, and any unmeasured confounder, add to the linear predictor.
    fn at_reference(&self, rng: &mut ChainRng) -> Vec<f64> {
        let mut sums = self.hidden_cause(rng);
        for (metabolite, &slope) in self.metabolome.metabolites.iter().zip(&self.slope) {
            add_scaled(&mut sums, slope, metabolite.as_slice());
        }
        sums
    }

    /// A random mix of the leading components with variance one, or zeros.
    fn hidden_cause(&self, rng: &mut ChainRng) -> Vec<f64> {
        let mut cause = vec![0.0; self.metabolome.sample_count()];
        if self.has_hidden_cause {
            let components = &self.metabolome.components;
            let mix: Vec<f64> = components.iter().map(|_| rng.sample(StandardNormal)).collect();
            for (weight, component) in mix.iter().zip(components) {
                add_scaled(&mut cause, weight / dot(&mix, &mix).sqrt(), component);
            }
        }
        cause
    }

    /// Takes each person's log-odds at the reference, less the intercept, if the outcome is binary.
    fn truth(&self, log_odds: Option<&Vec<f64>>) -> Truth {
        let Metabolome { metabolites, pathways, .. } = self.metabolome;
        let nie = dot(&self.alpha, &self.slope);
        let ids = |effects: &[f64]| {
            let planted = metabolites.iter().zip(effects).filter(|pair| *pair.1 != 0.0);
            planted.map(|(metabolite, _)| metabolite.id().to_owned()).collect()
        };
        let mediating = pathways
            .iter()
            .enumerate()
            .filter(|(_, pathway)| pathway.1.iter().any(|&site| self.slope[site] != 0.0));
        let mediating = mediating.map(|(position, (id, members))| TruePathway {
            id: id.clone(),
            effect: members.iter().map(|&site| self.alpha[site] * self.slope[site]).sum(),
            planted: self
                .chosen
                .iter()
                .zip(('A'..='Z').cycle())
                .find(|pair| *pair.0 == position)
                .map(|pair| pair.1),
        });
        Truth {
            nde: DIRECT_EFFECT,
            nie,
            risk_differences: log_odds.map(|log_odds| {
                let people = log_odds.iter().map(|log_odds| (LOG_ODDS + log_odds, 1.0));
                let risks = hdmed_effects::RiskDifferences::new(DIRECT_EFFECT, nie, people);
                [risks.direct, risks.indirect]
            }),
            counts: (metabolites.len(), pathways.len()),
            pathways: mediating.collect(),
            exposed: ids(&self.alpha),
            affects_outcome: ids(&self.slope),
            compounds: self.metabolome.true_compounds.clone(),
        }
    }
}
