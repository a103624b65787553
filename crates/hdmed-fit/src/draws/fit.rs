//! The result of sampling.

use std::collections::BTreeMap;

use hdmed_diagnostics::{Convergence, Estimate};
use hdmed_likelihood::Comparison;
use hdmed_study::Notes;
use ndarray::{Array2, Axis};
use serde::{Deserialize, Serialize};

use super::association::Association;
use super::diagnosed::Diagnosed;
use super::evidence::Evidence;
use super::identity::Doubt;
use super::map::PathwayMap;
use super::run::Run;
use super::series::Series;

/// A metabolite's state in one draw. Those with no entry are unselected and have no effects.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct MetaboliteDraw {
    /// The zero-based draw, counted on through the chains.
    pub draw: usize,
    /// The metabolite's ID.
    pub metabolite: String,
    /// Whether the exposure moves it directly (the paper's *psi*).
    pub exposed: bool,
    /// Whether it affects the outcome (*phi*).
    pub affects_outcome: bool,
    /// The contrast's direct effect on it, in its standard deviations.
    pub alpha: f64,
    /// Its effect on the outcome, for one standard deviation.
    pub slope: f64,
}

/// A named quantity with a value in every draw, chain after chain.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Hyperparameter {
    pub(crate) name: String,
    pub(crate) values: Vec<f64>,
}

/// A quantity that is zero in the draws not listed.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct SparseSeries {
    pub(crate) draws: Vec<u32>,
    pub(crate) values: Vec<f64>,
}

impl SparseSeries {
    pub(crate) fn estimate(&self, length: usize, level: f64) -> Estimate {
        Estimate::with_zeros(&self.values, length - self.values.len(), level).unwrap_or_default()
    }

    pub(crate) fn add_to(&self, sums: &mut [f64]) {
        self.draws.iter().zip(&self.values).for_each(|(&draw, value)| sums[draw as usize] += value);
    }

    pub(crate) fn dense(&self, length: usize) -> Vec<f64> {
        let mut dense = vec![0.0; length];
        self.draws
            .iter()
            .zip(&self.values)
            .for_each(|(&draw, &value)| dense[draw as usize] = value);
        dense
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct PathwayDraws {
    pub(crate) id: String,
    pub(crate) name: String,
    /// Each member's position among the metabolites, and how often it was in the member set.
    pub(crate) members: Vec<(usize, u32)>,
    /// Parent and child, as positions among the members.
    pub(crate) edges: Vec<(usize, usize)>,
    /// Listed in exactly the draws that select the pathway.
    pub(crate) effect: SparseSeries,
    pub(crate) share: SparseSeries,
    /// The draws in which it was both selected and a driver, if the model has drivers.
    pub(crate) driver: Option<Vec<u32>>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct MetaboliteTotals {
    pub(crate) id: String,
    pub(crate) name: String,
    pub(crate) compounds: Vec<String>,
    pub(crate) ambiguous: bool,
    pub(crate) exposed: u32,
    pub(crate) affects_outcome: u32,
    pub(crate) mediator: u32,
    /// The location, scale and degrees of freedom of alpha's exact posterior if selected.
    pub(crate) alpha: [f64; 3],
    /// The share of its values that was filled; unknown before format 6.
    #[serde(default)]
    pub(crate) filled: Option<f64>,
    /// Its slope in each draw that gave it one, and the effect that it carries in those of them in
    /// which it is on a route (in format 1, in them all).
    pub(crate) slopes: Vec<f64>,
    pub(crate) effects: Vec<f64>,
    /// That effect, in exactly the draws in which a route reaches the outcome from it.
    #[serde(default)]
    pub(crate) carried: SparseSeries,
    /// The contrast's change in its slope, in each draw that has one.
    #[serde(default)]
    pub(crate) interactions: Vec<f64>,
    #[serde(default, skip_serializing_if = "Doubt::is_absent")]
    pub(crate) doubt: Doubt,
    /// Whether it is in the model by assumption.
    #[serde(default)]
    pub(crate) forced: bool,
    /// Both are absent before format 7.
    #[serde(default)]
    pub(crate) association: Option<Association>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) other_ids: Vec<String>,
}

/// A likely mediator whose slope would vanish if a stronger one were measured with this reliability.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Proxy {
    /// Its position among the metabolites.
    pub site: usize,
    /// That of the stronger one.
    pub of: usize,
    /// The share of that one's residual variance that is not error.
    pub reliability: f64,
}

/// The posterior draws of an analysis, on the scale of its likelihood's linear predictor: the
/// outcome's units, or the log-odds of a binary one. See [`summary`](Self::summary).
///
/// Its serialised form is the body of a saved fit. What any release wrote stays readable, so a
/// field added to it, or to anything in it, needs a default.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Fit {
    pub(crate) run: Run,
    pub(crate) notes: Notes,
    /// Format 1 has neither the indirect effect's parts nor the draws that findings are made from.
    pub(crate) overall: BTreeMap<Series, Vec<f64>>,
    pub(crate) hyperparameters: Vec<Hyperparameter>,
    pub(crate) pathways: Vec<PathwayDraws>,
    pub(crate) metabolites: Vec<MetaboliteTotals>,
    pub(crate) metabolite_draws: Vec<MetaboliteDraw>,
    pub(crate) permutation_maxima: Vec<f64>,
    /// The positions of likely mediators that the data can hardly tell apart.
    pub(crate) twins: Vec<[usize; 2]>,
    /// And of likelier ones that are alike enough to share one mediator's evidence.
    pub(crate) kin: Vec<[usize; 2]>,
    /// The likeliest explanation first.
    pub(crate) proxies: Vec<Proxy>,
    pub(crate) evidence: Vec<Evidence>,
    pub(crate) maps: Vec<PathwayMap>,
    pub(crate) comparison: Option<Comparison>,
    pub(crate) strongest_covariate: Option<(String, f64)>,
    #[serde(skip)]
    pub(crate) diagnosed: Diagnosed,
}

impl Fit {
    /// What was fitted, and how.
    pub fn run(&self) -> &Run {
        &self.run
    }

    /// What was read, changed and left out. The warnings are those about the data and the model;
    /// a [`Summary`](crate::Summary) has these and those about the draws.
    pub fn notes(&self) -> &Notes {
        &self.notes
    }

    /// The number of chains that finished, over all imputations.
    pub fn chain_count(&self) -> usize {
        self.draw_count() / self.run.settings.draws
    }

    /// The draws of the natural direct effect, one row a chain.
    pub fn nde(&self) -> Array2<f64> {
        self.by_chain(&self.overall[&Series::Nde])
    }

    /// The draws of the natural indirect effect, one row a chain.
    pub fn nie(&self) -> Array2<f64> {
        self.by_chain(&self.overall[&Series::Nie])
    }

    /// The name and the draws of each part of the indirect effect: `nie_in_pathways`,
    /// `nie_outside_pathways` and `nie_diffuse`. A fit saved in format 1 has none.
    pub fn nie_parts(&self) -> impl Iterator<Item = (&str, Array2<f64>)> {
        let names = ["nie_in_pathways", "nie_outside_pathways", "nie_diffuse"];
        names.into_iter().zip(
            self.series(Series::PARTS).into_iter().flatten().map(|values| self.by_chain(values)),
        )
    }

    /// With an interaction, the name and the draws of each of the four parts of the total effect:
    /// `cde`, `interaction_reference`, `interaction_mediated` and `nie_pure`. The first two add up to
    /// the direct effect, and the others to the indirect.
    pub fn four_ways(&self) -> Option<[(&str, Array2<f64>); 4]> {
        let [pure, controlled, _] =
            self.series(Series::INTERACTION)?.map(|values| self.by_chain(values));
        let (reference, mediated) = (self.nde() - &controlled, self.nie() - &pure);
        Some([
            ("cde", controlled),
            ("interaction_reference", reference),
            ("interaction_mediated", mediated),
            ("nie_pure", pure),
        ])
    }

    /// The draws of the total effect, one row a chain.
    pub fn te(&self) -> Array2<f64> {
        self.nde() + self.nie()
    }

    /// The draws of the direct and of the indirect effect as differences in the outcome's mean, one
    /// row a chain, if the likelihood [reports them](hdmed_likelihood::Scales::with_difference).
    pub fn differences(&self) -> Option<[Array2<f64>; 2]> {
        Some(self.series(Series::DIFFERENCES)?.map(|values| self.by_chain(values)))
    }

    /// The same for any [second mean](hdmed_likelihood::Scales::with_second_difference).
    pub fn second_differences(&self) -> Option<[Array2<f64>; 2]> {
        Some(self.series(Series::SECOND_DIFFERENCES)?.map(|values| self.by_chain(values)))
    }

    /// Each hyperparameter's name and draws, one row a chain.
    pub fn hyperparameters(&self) -> impl Iterator<Item = (&str, Array2<f64>)> {
        self.hyperparameters
            .iter()
            .map(|series| (series.name.as_str(), self.by_chain(&series.values)))
    }

    /// The IDs of the pathways, in order.
    pub fn pathway_ids(&self) -> impl ExactSizeIterator<Item = &str> {
        self.pathways.iter().map(|pathway| pathway.id.as_str())
    }

    /// The draws of a pathway's effect, one row a chain; zero where it is not selected.
    pub fn pathway_effect(&self, id: &str) -> Option<Array2<f64>> {
        Some(self.in_chains(self.pathway(id)?.effect.dense(self.draw_count())))
    }

    /// For each pathway in order, the zero-based draws that select it, counted on through the chains,
    /// and its effect in them. Unlike [`pathway_effect`](Self::pathway_effect), it holds no zeros.
    pub fn pathway_effects(&self) -> impl ExactSizeIterator<Item = (&[u32], &[f64])> {
        self.pathways.iter().map(|pathway| (&pathway.effect.draws[..], &pathway.effect.values[..]))
    }

    /// The draws of a pathway's share of the indirect effect, one row a chain.
    pub fn pathway_share(&self, id: &str) -> Option<Array2<f64>> {
        Some(self.in_chains(self.pathway(id)?.share.dense(self.draw_count())))
    }

    /// Every metabolite's state in every draw; empty unless
    /// [`keep_metabolite_draws`](crate::Settings::keep_metabolite_draws) was set.
    pub fn metabolite_draws(&self) -> &[MetaboliteDraw] {
        &self.metabolite_draws
    }

    /// The data behind a metabolite, if it is one of the likeliest mediators.
    pub fn evidence(&self, metabolite: &str) -> Option<&Evidence> {
        self.evidence.iter().find(|evidence| evidence.metabolite == metabolite)
    }

    /// The reactions of a pathway that holds a likely mediator. `None` for others, and before format 7.
    pub fn map(&self, pathway: &str) -> Option<&PathwayMap> {
        self.maps.iter().find(|map| map.pathway == pathway)
    }

    /// Says what the answer and the report are to call a column.
    pub fn set_label(&mut self, column: &str, label: &str) {
        self.run.labels.insert(column.to_owned(), label.to_owned());
    }

    /// The fitted outcome beside the observed one, if the likelihood gives that.
    pub fn comparison(&self) -> Option<&Comparison> {
        self.comparison.as_ref()
    }

    /// The highest pathway probability in each refit of the permutation check.
    pub fn permutation_maxima(&self) -> &[f64] {
        &self.permutation_maxima
    }

    /// Diagnostics within each imputation: the worst R-hat, and the effective sample size that all would
    /// have if each were as poor as the worst.
    pub(crate) fn diagnose(&self, draws: &Array2<f64>) -> Convergence {
        let Some(count) = self.run.imputations else { return self.diagnosed.of(draws.view()) };
        let each: Vec<_> = draws
            .axis_chunks_iter(Axis(0), draws.nrows() / count)
            .map(|own| self.diagnosed.of(own))
            .collect();
        let all = |part: fn(&Convergence) -> Option<f64>| each.iter().filter_map(part);
        let mut pooled = Convergence::default();
        pooled.rhat = all(|own| own.rhat).reduce(f64::max);
        pooled.ess_bulk =
            all(|own| own.ess_bulk).reduce(f64::min).map(|least| least * count as f64);
        pooled.ess_tail =
            all(|own| own.ess_tail).reduce(f64::min).map(|least| least * count as f64);
        pooled.mcse_mean =
            all(|own| own.mcse_mean).reduce(f64::hypot).map(|error| error / count as f64);
        pooled
    }

    /// The draws of each of these, if the fit has them all.
    pub(crate) fn series<const N: usize>(&self, wanted: [Series; N]) -> Option<[&[f64]; N]> {
        let has_all = wanted.iter().all(|series| self.overall.contains_key(series));
        has_all.then(|| wanted.map(|series| &self.overall[&series][..]))
    }

    pub(crate) fn draw_count(&self) -> usize {
        self.overall.get(&Series::Nie).map_or(0, Vec::len)
    }

    pub(crate) fn frequency(&self, count: usize) -> f64 {
        count as f64 / self.draw_count() as f64
    }

    fn pathway(&self, id: &str) -> Option<&PathwayDraws> {
        self.pathways.iter().find(|pathway| pathway.id == id)
    }

    pub(crate) fn by_chain(&self, values: &[f64]) -> Array2<f64> {
        self.in_chains(values.to_vec())
    }

    pub(crate) fn in_chains(&self, values: Vec<f64>) -> Array2<f64> {
        Array2::from_shape_vec((self.chain_count(), self.run.settings.draws), values)
            .expect("a series has every draw")
    }
}
