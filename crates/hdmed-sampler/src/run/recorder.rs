//! Turning each kept state of a chain into effects and counts, in the user's units.

use hdmed_effects::{Effects, Slopes};
use hdmed_fit::MetaboliteDraw;
use hdmed_fit::{Record, Series};
use hdmed_ising::ChainRng;
use hdmed_regression::add_scaled;
use hdmed_study::Error;
use rand::SeedableRng;

use super::effects::EffectSampler;
use super::exposed::Exposed;
use super::identities::Identities;
use super::outcome_stage::OutcomeStage;
use super::overall::OverallSampler;
use super::routes::{Routes, State};
use crate::memory;
use crate::outcome::ExposureSelection;

use crate::problem::Problem;

/// Room is set aside for this many sparse entries a draw; pages never written cost no memory.
const ENTRIES_PER_DRAW: usize = 256;
/// The mean predictor serves only checks and figures, and is taken over one draw in so many.
const PREDICTED_EVERY: u32 = 8;

pub(super) struct Recorder<'a> {
    problem: &'a Problem,
    record: Record,
    sampler: EffectSampler<'a>,
    overall: OverallSampler<'a>,
    /// With an interaction or uncertain identities, room for the slopes at the contrast's exposed end, and in
    /// the pathways that hold them in this draw.
    at_exposed: Option<Slopes<'a>>,
    identities: Identities<'a>,
    effects: Effects<'a>,
    routes: Routes<'a>,
    /// Draws that are made only on request come from here, so that asking changes nothing else.
    extra_rng: ChainRng,
}

impl<'a> Recorder<'a> {
    pub(super) fn new(
        problem: &'a Problem,
        exposure: &Exposed<'_>,
        stage: &OutcomeStage<'_>,
        rng: &mut ChainRng,
    ) -> Result<Self, Error> {
        let (graph, draws) = (problem.whole_graph(), problem.settings().draws);
        let outcome = &stage.draw.model;
        let (metabolites, pathways) = (graph.metabolite_count(), graph.pathway_count());
        if outcome.affects_outcome().len() != metabolites {
            let found = outcome.affects_outcome().len();
            return Err(Error::Shape {
                column: "affects_outcome".to_owned(),
                expected: metabolites,
                found,
            });
        }
        let mut names = Vec::new();
        stage.draw.likelihood.parameters(1.0, &mut |name, _| names.push(name.to_owned()));
        exposure.hyperparameters(&mut |name, _| names.push(format!("exposure_{name}")));
        outcome.hyperparameters(&mut |name, _| names.push(format!("outcome_{name}")));
        let room = |most: usize| (draws * most.min(ENTRIES_PER_DRAW)).min(1 << 21);
        let is_in_doubt = !problem.identities.is_empty();
        let record = Record {
            overall: Series::ALL.map(|series| (series, Vec::with_capacity(draws))).into(),
            interactions: Vec::with_capacity(if problem.settings().interaction {
                room(metabolites)
            } else {
                0
            }),
            slope_sums: vec![0.0; metabolites + problem.composites().count()],
            hyperparameters: names
                .into_iter()
                .map(|name| (name, Vec::with_capacity(draws)))
                .collect(),
            effects: Vec::with_capacity(room(pathways)),
            shares: Vec::with_capacity(room(pathways)),
            slopes: Vec::with_capacity(room(metabolites)),
            carried: Vec::with_capacity(room(metabolites)),
            identities: Vec::with_capacity(if is_in_doubt { room(metabolites) } else { 0 }),
            identity_shifts: problem.identities.iter().map(|own| vec![0.0; own.len()]).collect(),
            exposed: vec![0; metabolites],
            affects_outcome: vec![0; metabolites],
            mediator: vec![0; metabolites],
            members: graph
                .pathways()
                .map(|pathway| vec![0; graph.members(pathway).len()])
                .collect(),
            drivers: outcome.drivers().map(|_| Vec::with_capacity(room(pathways))),
            metabolite_draws: Vec::new(),
            predictions: 0,
            predictor: vec![0.0; if stage.is_gaussian() { 0 } else { problem.sample_count() }],
        };
        Ok(Self {
            problem,
            record,
            sampler: EffectSampler::new(problem),
            overall: OverallSampler::new(problem),
            at_exposed: (problem.settings().interaction || is_in_doubt).then(|| Slopes::new(graph)),
            identities: Identities::new(problem),
            effects: Effects::new(graph),
            routes: Routes::new(problem),
            extra_rng: ChainRng::from_rng(rng),
        })
    }

    /// `missed` is the part of the draw's direct effect that belongs to mediators it has not selected.
    pub(super) fn record(
        &mut self,
        exposure: &Exposed<'a>,
        stage: &OutcomeStage<'a>,
        missed: f64,
        rng: &mut ChainRng,
    ) -> Result<(), Error> {
        let (problem, draw) = (self.problem, self.record.draw_count() as u32);
        let mut at_exposed = self.at_exposed.take();
        if let Some(slopes) = &mut at_exposed {
            slopes.set_at_exposure(&stage.draw.slopes, self.overall.levels[1]);
            self.identities.weigh(
                exposure.exposed(),
                &*stage.draw.model,
                &mut self.record.identity_shifts,
            );
            self.identities.draw(
                (exposure.exposed(), &*stage.draw.model),
                &stage.draw.slopes,
                slopes,
                rng,
            );
        }
        let state = &State {
            unit: stage.draw.unit(problem),
            identities: &self.identities,
            exposure,
            outcome: &*stage.draw.model,
            slopes: at_exposed.as_ref().unwrap_or(&stage.draw.slopes),
        };
        self.sampler.draw(
            exposure.exposed(),
            (state.slopes, &stage.draw.predictor),
            &mut self.effects,
            rng,
        );
        self.effects.reassign(missed);

        let (unit, record) = (stage.draw.unit(problem) * problem.exposure_step(), &mut self.record);
        if !(unit * self.effects.total()).is_finite() {
            return Err(Error::Failed(format!(
                "the outcome model gave an effect that is not finite in draw {}",
                draw + 1
            )));
        }
        self.overall.draw(stage, state.slopes, &self.effects, rng, |series, value| {
            record.overall.entry(series).or_default().push(value)
        });
        record
            .shares
            .extend(self.effects.shares().map(|(pathway, share)| (draw, pathway, unit * share)));
        record
            .interactions
            .extend(stage.draw.slopes.interactions().map(|(site, change)| (site, unit * change)));
        state
            .slopes
            .iter()
            .chain(state.slopes.diffuse())
            .for_each(|(site, slope)| record.slope_sums[site] += slope);
        if draw.is_multiple_of(PREDICTED_EVERY) {
            add_scaled(&mut record.predictor, 1.0, &stage.draw.predictor);
            record.predictions += 1;
        }
        count(&mut record.exposed, exposure.exposed());
        count(&mut record.affects_outcome, state.outcome.affects_outcome());
        self.routes.record(state, &self.effects, draw, unit, record);
        if problem.settings.keep_metabolite_draws {
            Self::record_metabolites(problem, state, (&self.effects, &mut self.extra_rng), record);
        }
        self.at_exposed = at_exposed;
        self.record_hyperparameters(exposure, stage)
    }

    fn record_hyperparameters(
        &mut self,
        exposure: &Exposed<'_>,
        stage: &OutcomeStage<'_>,
    ) -> Result<(), Error> {
        let (mut reported, draws, series) =
            (0, self.record.draw_count(), &mut self.record.hyperparameters);
        let mut push = |_: &str, value: f64| {
            if let Some((_, values)) = series.get_mut(reported).filter(|_| value.is_finite()) {
                values.push(value);
            }
            reported += 1;
        };
        stage.draw.likelihood.parameters(stage.draw.residual_sd, &mut push);
        exposure.hyperparameters(&mut push);
        stage.draw.model.hyperparameters(&mut push);
        match series.iter().find(|(_, values)| values.len() != draws) {
            Some((name, _)) => Err(Error::Failed(format!(
                "the hyperparameter {name} was not reported, or is not finite"
            ))),
            None if reported > series.len() => Err(Error::Failed(
                "a hyperparameter was reported that was not there at the start".to_owned(),
            )),
            None => Ok(()),
        }
    }

    fn record_metabolites(
        problem: &Problem,
        state: &State<'_, '_>,
        (effects, rng): (&Effects<'_>, &mut ChainRng),
        record: &mut Record,
    ) {
        let draw = record.draw_count() - 1;
        let mut slopes = vec![0.0; problem.whole_graph.metabolite_count()];
        state.slopes.iter().for_each(|(site, slope)| slopes[site] = slope * state.unit);
        for site in problem.whole_graph.metabolites() {
            let (exposed, affects_outcome) =
                (state.exposure.exposed()[site], state.outcome.affects_outcome()[site]);
            if exposed || affects_outcome || slopes[site] != 0.0 {
                let alpha = effects.exposure_coefficient(site).unwrap_or_else(|| {
                    let mut from_parents = vec![0.0; problem.whole_graph.parents(site).len()];
                    problem.first_stage.model.regressions[site].draw(
                        exposed,
                        &mut from_parents,
                        rng,
                    )
                });
                let mut state = MetaboliteDraw::default();
                (state.draw, state.metabolite) =
                    (draw, problem.whole_graph.metabolite_id(site).to_owned());
                (state.exposed, state.affects_outcome) = (exposed, affects_outcome);
                (state.alpha, state.slope) = (alpha * problem.exposure_step(), slopes[site]);
                record.metabolite_draws.push(state);
            }
        }
    }

    pub(super) fn bytes_per_draw(&self) -> f64 {
        memory::bytes_per_draw(&self.record)
    }

    /// Gives up the record, which must be [restored](Self::restore) before another draw.
    pub(super) fn lend(&mut self) -> Record {
        self.record.overall.retain(|_, values| !values.is_empty());
        std::mem::take(&mut self.record)
    }

    pub(super) fn restore(&mut self, record: Record) {
        self.record = record;
    }
}

fn count(counts: &mut [u32], flags: &[bool]) {
    counts.iter_mut().zip(flags).for_each(|(count, &flag)| *count += u32::from(flag));
}
