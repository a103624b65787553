//! The linear system that makes a simulated study's metabolites and outcome.

use hdmed_graph::{MetabolicGraph, MetaboliteIndex};
use hdmed_ising::ChainRng;
use hdmed_regression::{add_scaled, mean_and_sd};
use rand::RngExt;
use rand_distr::StandardNormal;

pub(crate) const DIRECT_EFFECT: f64 = -1.0;
pub(crate) const PARENT_EFFECT: f64 = 0.2;
const COVARIATE_EFFECT: f64 = 0.5;

pub(crate) struct System<'a> {
    pub(crate) graph: &'a MetabolicGraph,
    pub(crate) alpha: Vec<f64>,
    /// For a standard deviation of the sample at first; [`draw`](Self::draw) makes it for a unit.
    pub(crate) slope: Vec<f64>,
    /// That of the errors of any two exposure-associated metabolites, through one hidden factor.
    pub(crate) correlation: f64,
    pub(crate) intercept: f64,
}

pub(crate) struct Data {
    pub(crate) exposure: Vec<f64>,
    pub(crate) covariate: Vec<f64>,
    pub(crate) metabolites: Vec<Vec<f64>>,
    /// The outcome's mean, or its log-odds.
    pub(crate) predictor: Vec<f64>,
}

impl System<'_> {
    /// A metabolite's intercept, and the loadings of its own error and of the hidden factor.
    fn error_terms(&self, site: MetaboliteIndex) -> [f64; 3] {
        if self.alpha[site] == 0.0 {
            [0.0, 1.0, 0.0]
        } else {
            [1.0, (1.0 - self.correlation).sqrt(), self.correlation.sqrt()]
        }
    }

    /// Draws a sample, and restates the slopes and the intercept for unstandardised metabolites.
    pub(crate) fn draw(&mut self, samples: usize, rng: &mut ChainRng) -> Data {
        let mut normal = |mean: f64, sd: f64| {
            Vec::from_iter((0..samples).map(|_| mean + sd * rng.sample::<f64, _>(StandardNormal)))
        };
        let [exposure, covariate, factor] = [(); 3].map(|()| normal(0.0, 1.0));
        let mut predictor = vec![0.0; samples];
        add_scaled(&mut predictor, DIRECT_EFFECT, &exposure);
        add_scaled(&mut predictor, COVARIATE_EFFECT, &covariate);
        let mut metabolites: Vec<Vec<f64>> = Vec::with_capacity(self.alpha.len());
        for site in self.graph.metabolites() {
            let [intercept, own, shared] = self.error_terms(site);
            let mut values = normal(intercept, own);
            add_scaled(&mut values, shared, &factor);
            add_scaled(&mut values, self.alpha[site], &exposure);
            self.graph
                .parents(site)
                .iter()
                .for_each(|&parent| add_scaled(&mut values, PARENT_EFFECT, &metabolites[parent]));
            if self.slope[site] != 0.0 {
                let (mean, sd) = mean_and_sd(&values);
                self.slope[site] /= sd;
                self.intercept -= self.slope[site] * mean;
                add_scaled(&mut predictor, self.slope[site], &values);
            }
            metabolites.push(values);
        }
        predictor.iter_mut().for_each(|value| *value += self.intercept);
        Data { exposure, covariate, metabolites, predictor }
    }

    /// The population's risk when the exposure adds `shift` to the log-odds. Those are normal, so
    /// this is an integral in one dimension.
    pub(crate) fn risk(&self, shift: f64) -> f64 {
        let (mut mean, mut variance, mut loading) =
            (self.intercept + shift, COVARIATE_EFFECT.powi(2), 0.0);
        let mut effect = self.slope.clone();
        for site in self.graph.metabolites().rev() {
            effect[site] += PARENT_EFFECT
                * self.graph.children(site).iter().map(|&child| effect[child]).sum::<f64>();
            let [intercept, own, shared] = self.error_terms(site).map(|term| term * effect[site]);
            (mean, variance, loading) = (mean + intercept, variance + own * own, loading + shared);
        }
        let sd = (variance + loading * loading).sqrt();
        let grid = (-800..=800)
            .map(|step| f64::from(step) / 100.0)
            .map(|z| ((-z * z / 2.0).exp(), mean + sd * z));
        grid.clone().map(|(weight, log_odds)| weight / (1.0 + (-log_odds).exp())).sum::<f64>()
            / grid.map(|point| point.0).sum::<f64>()
    }
}
