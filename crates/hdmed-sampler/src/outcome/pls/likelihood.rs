//! The marginal likelihood of the outcome given the pathway scores.

use hdmed_effects::Slopes;
use hdmed_graph::{MetabolicGraph, MetaboliteIndex, PathwayIndex};
use hdmed_ising::ChainRng;
use hdmed_pls::Scores;
use hdmed_regression::{Noise, Predictor, Slab, SlabRegression};

use super::products::ScoreProducts;
use crate::outcome::model::Iteration;
use crate::outcome::slope_prior::{Part, SlopePrior};
use crate::problem::Problem;
use crate::response::Response;

/// Keeps a regression in step with the distinct scores, one predictor for each.
pub(super) struct ScoreLikelihood<'a> {
    pub(super) graph: &'a MetabolicGraph,
    pub(super) scores: Scores<'a>,
    products: ScoreProducts<'a>,
    slab: Slab,
    current: SlabRegression,
    trial: SlabRegression,
    /// How many of the first predictors are the same in both.
    alike: usize,
    pub(super) log_bayes_factor: f64,
    /// These are exposed, and so reached, and every change to them comes through here.
    forced: Vec<MetaboliteIndex>,
    scratch: Vec<f64>,
}

impl<'a> ScoreLikelihood<'a> {
    pub(super) fn new(problem: &'a Problem, slab: Slab) -> Self {
        let graph = problem.graph();
        let regression =
            || SlabRegression::with_capacity(slab, Noise::UNIT, graph.pathway_count().min(512));
        Self {
            graph,
            scores: Scores::new(graph, problem.settings().reach, problem.outcome_products()),
            products: ScoreProducts::new(problem),
            slab,
            current: regression(),
            trial: regression(),
            alike: 0,
            log_bayes_factor: 0.0,
            forced: problem.forced().collect(),
            scratch: Vec::with_capacity(graph.pathway_count() + 1),
        }
    }

    /// Starts afresh, which also clears the rounding error of earlier updates.
    pub(super) fn rebuild(
        &mut self,
        exposed: &[bool],
        affects_outcome: &[bool],
        response: &mut Response<'_>,
    ) {
        self.scores.rebuild(exposed, affects_outcome);
        self.products.choose(response);
        self.trial.reset(self.slab, response.noise());
        self.alike = 0;
        self.log_bayes_factor = self.push_from(0, response);
        std::mem::swap(&mut self.current, &mut self.trial);
    }

    /// Flips `sites`, and keeps the flip if `keep` says so on seeing the log-likelihood ratio, and the second stage confirms it.
    pub(super) fn try_flip(
        &mut self,
        sites: &[MetaboliteIndex],
        affects_outcome: &mut [bool],
        Iteration { exposed, response, rng, second_stage, .. }: &mut Iteration<'_, '_>,
        keep: impl FnOnce(f64, &mut ChainRng) -> bool,
    ) {
        if self.flip(sites, exposed, affects_outcome, response, |gain| keep(gain, rng))
            && !second_stage.confirms(&|prior| self.slope_prior(prior), response, rng)
        {
            self.flip(sites, exposed, affects_outcome, response, |_| true);
        }
    }

    /// Returns whether the scores have changed.
    pub(super) fn flip(
        &mut self,
        sites: &[MetaboliteIndex],
        exposed: &[bool],
        affects_outcome: &mut [bool],
        response: &mut Response<'_>,
        keep: impl FnOnce(f64) -> bool,
    ) -> bool {
        if self.forced.iter().any(|site| sites.contains(site)) {
            return false;
        }
        sites.iter().for_each(|&site| affects_outcome[site] ^= true);
        let before = self.scores.len();
        let proposed =
            self.scores.propose(sites.iter().copied(), exposed, affects_outcome).then(|| {
                self.trial.copy_beyond(&self.current, std::mem::replace(&mut self.alike, before));
                for position in self.scores.gone().rev() {
                    self.trial.remove(position);
                    self.alike = position;
                }
                self.push_from(before, response)
            });
        if keep(proposed.map_or(0.0, |proposed| proposed - self.log_bayes_factor)) {
            self.products.accept(&self.scores);
            self.scores.accept();
            if let Some(proposed) = proposed {
                self.log_bayes_factor = proposed;
                std::mem::swap(&mut self.current, &mut self.trial);
            }
            return proposed.is_some();
        }
        self.scores.reject();
        sites.iter().for_each(|&site| affects_outcome[site] ^= true);
        false
    }

    /// Adds the scores from `first` on to the trial regression, and returns its log Bayes factor.
    fn push_from(&mut self, first: usize, response: &mut Response<'_>) -> f64 {
        for position in first..self.scores.len() {
            let score = self.scores.get(position);
            self.products.of_new(&self.scores, position, response, &mut self.scratch);
            let with_itself = self.scratch.pop().unwrap_or(0.0);
            let with_outcome =
                score.terms().map(|(member, weight)| weight * response.with_outcome(member)).sum();
            self.trial.push(Predictor::new(&self.scratch, with_itself, with_outcome));
        }
        self.trial.log_bayes_factor()
    }

    /// Each member of each pathway's set, in index order.
    pub(super) fn members(&self) -> impl Iterator<Item = (PathwayIndex, MetaboliteIndex)> {
        let pathways = self.graph.pathways();
        let scored = pathways.filter_map(|pathway| Some((pathway, self.scores.position(pathway)?)));
        scored.flat_map(|(pathway, position)| {
            self.scores.get(position).members().iter().map(move |&member| (pathway, member))
        })
    }

    /// A term for each distinct score. Its key is the first of the pathways that share it.
    pub(super) fn slope_prior(&self, prior: &mut SlopePrior) {
        for position in 0..self.scores.len() {
            let (score, mut sharers) = (
                self.scores.get(position),
                self.graph
                    .pathways()
                    .filter(|&own| self.scores.position(own) == Some(position))
                    .peekable(),
            );
            let (key, scale) = (
                sharers.peek().map_or(0, |first| first.get()),
                self.slab.variance().sqrt() / score.sharers() as f64,
            );
            let parts = |pathway| {
                score.terms().map(move |(column, weight)| Part {
                    column,
                    weight: scale * weight,
                    through: Some(pathway),
                })
            };
            prior.add_parts(key, sharers.take(score.sharers()).flat_map(parts));
        }
    }

    /// Draws the scores' coefficients as slopes, and returns the residual standard deviation.
    pub(super) fn draw(&mut self, slopes: &mut Slopes<'_>, rng: &mut ChainRng) -> f64 {
        let residual_sd = self.current.draw(&mut self.scratch, rng);
        for pathway in self.graph.pathways() {
            if let Some(position) = self.scores.position(pathway) {
                let score = self.scores.get(position);
                let coefficient = self.scratch[position] / score.sharers() as f64;
                score.terms().for_each(|(member, weight)| {
                    slopes.add_through(pathway, member, coefficient * weight)
                });
            }
        }
        residual_sd
    }
}
