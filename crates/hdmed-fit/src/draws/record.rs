//! What one chain leaves behind.

use std::collections::BTreeMap;

use hdmed_graph::{MetaboliteIndex, PathwayIndex};

use super::fit::MetaboliteDraw;
use super::series::Series;

/// Nothing here has an entry for every metabolite in every draw.
#[derive(Debug, Default)]
#[allow(missing_docs)]
pub struct Record {
    pub overall: BTreeMap<Series, Vec<f64>>,
    pub hyperparameters: Vec<(String, Vec<f64>)>,
    /// The draw and the pathway's effect, whenever a pathway is selected.
    pub effects: Vec<(u32, PathwayIndex, f64)>,
    pub shares: Vec<(u32, PathwayIndex, f64)>,
    /// A metabolite's slope whenever it has one, and the effect that it carries if it is on a route.
    pub slopes: Vec<(MetaboliteIndex, f64, Option<f64>)>,
    /// The draw and that effect, whenever a route reaches the outcome from the metabolite.
    pub carried: Vec<(u32, MetaboliteIndex, f64)>,
    /// In those draws, the position of its identity, if that is uncertain.
    pub identities: Vec<(u32, MetaboliteIndex, usize)>,
    /// For each identity of each metabolite, the sum of its conditional probabilities less the first.
    pub identity_shifts: Vec<Vec<f64>>,
    /// The contrast's change in a metabolite's slope, whenever it makes one.
    pub interactions: Vec<(MetaboliteIndex, f64)>,
    /// The sum of each metabolite's and each composite's slopes.
    pub slope_sums: Vec<f64>,
    pub exposed: Vec<u32>,
    pub affects_outcome: Vec<u32>,
    pub mediator: Vec<u32>,
    /// For each pathway, how often each member was in its member set.
    pub members: Vec<Vec<u32>>,
    /// The draw, whenever a pathway is both selected and a driver, if the model has drivers.
    pub drivers: Option<Vec<(u32, PathwayIndex)>>,
    pub metabolite_draws: Vec<MetaboliteDraw>,
    /// The sum of each sample's linear predictors, if the likelihood has a use for them, over so many draws.
    pub predictor: Vec<f64>,
    pub predictions: usize,
}

impl Record {
    /// The number of draws so far.
    pub fn draw_count(&self) -> usize {
        self.overall.get(&Series::Nie).map_or(0, Vec::len)
    }

    /// The share of the draws that select the most probable pathway.
    pub fn highest_pathway_probability(&self) -> f64 {
        let mut counts = vec![0_u32; self.members.len()];
        self.effects.iter().for_each(|&(_, pathway, _)| counts[pathway] += 1);
        f64::from(counts.into_iter().max().unwrap_or(0)) / self.draw_count() as f64
    }
}
