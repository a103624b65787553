//! Everything that is computed once and shared by the chains.

use hdmed_likelihood::LikelihoodChain;
use std::fmt;
use std::panic::AssertUnwindSafe;
use std::sync::Arc;

use hdmed_design::Design;
use hdmed_fit::Settings;
use hdmed_graph::{MetabolicGraph, MetaboliteIndex};
use hdmed_ising::PriorContext;
use hdmed_likelihood::{Contrast, Likelihood, Scales};
use hdmed_regression::StudentT;
use hdmed_study::{Scale, Study};
use ndarray::ArrayView1;

use super::components;
use super::components::{COMPONENT, Component};
use super::double_selection::DoubleSelectionControls;
use super::features::Coeluting;
use super::first_stage::FirstStage;
use super::identities::Identity;
use super::intermediates::Intermediates;
use super::needs::Needs;
use super::outcome::Outcome;
use super::regressors::Regressors;

/// A study that is ready to sample: checked, standardised and placed in its graph.
///
/// Metabolites have mean zero and variance one, and so has the exposure unless it has two levels.
/// An [`OutcomeModel`](crate::OutcomeModel) works in these units, and on the scale of the
/// [`Likelihood`]'s linear predictor.
pub struct Problem {
    pub(crate) settings: Settings,
    pub(crate) needs: Needs,
    /// The metabolites in pathways, which is all that a selection prior is shown.
    pub(crate) graph: MetabolicGraph,
    /// The same, followed by any that the model takes from outside them.
    pub(crate) whole_graph: MetabolicGraph,
    /// Of each metabolite in a pathway; empty if all are certain.
    pub(crate) identities: Vec<Vec<Identity>>,
    /// If any is uncertain, how sure it is that the exposure moves pathways' members together.
    pub(crate) clustering: f64,
    pub(crate) coeluting: Coeluting,
    pub(crate) contrast: Contrast,
    pub(crate) exposure_scale: Scale,
    pub(crate) design: Design,
    pub(crate) intermediates: Intermediates,
    pub(crate) first_stage: FirstStage,
    pub(crate) regressors: Regressors,
    pub(crate) outcome: Outcome,
    /// If the model [needs](Needs::missed_mediators) them.
    pub(crate) controls: Option<DoubleSelectionControls>,
    pub(crate) scales: Scales,
    pub(crate) left_out: Option<Study>,
    /// A problem is never changed, so a panic cannot leave it half done.
    pub(crate) likelihood: AssertUnwindSafe<Arc<dyn Likelihood>>,
}

impl fmt::Debug for Problem {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Problem")
            .field("settings", &self.settings)
            .field("regressors", &self.regressors)
            .field("outcome", &self.outcome)
            .field("likelihood", &self.likelihood.name())
            .finish_non_exhaustive()
    }
}

impl Problem {
    /// With [`Settings::interaction`](hdmed_fit::Settings::interaction), the index of a metabolite's product with the exposure. It serves
    /// in a [`Response`](crate::Response) as a metabolite's does, and its slope goes to
    /// [`Slopes::add_interaction`](hdmed_effects::Slopes::add_interaction).
    #[inline]
    pub fn product_with_exposure(&self, metabolite: MetaboliteIndex) -> Option<MetaboliteIndex> {
        self.settings.interaction.then(|| self.regressors.product_column(metabolite))
    }

    /// The settings of the analysis.
    pub fn settings(&self) -> &Settings {
        &self.settings
    }

    /// The exposure values that are compared.
    pub fn contrast(&self) -> &Contrast {
        &self.contrast
    }

    /// The contrast's length in the sampler's units of exposure.
    pub(crate) fn exposure_step(&self) -> f64 {
        (self.contrast.x - self.contrast.reference) / self.exposure_scale.unit
    }

    /// The study after its steps. Its metabolites are those of the whole graph, in order and
    /// standardised.
    pub fn study(&self) -> &Study {
        &self.regressors.study
    }

    /// The graph of the metabolites that are in a pathway.
    #[inline]
    pub fn graph(&self) -> &MetabolicGraph {
        &self.graph
    }

    /// The graph of all the metabolites in the model. It is [`graph`](Self::graph), followed by
    /// those in no pathway if the model [needs every one](Needs::every_metabolite).
    #[inline]
    pub fn whole_graph(&self) -> &MetabolicGraph {
        &self.whole_graph
    }

    /// What a metabolite may be, if the model [allows for that](Needs::uncertain_identity); nothing if its
    /// identity is certain. The graph has it in the pathways of them all, with no edges.
    #[inline]
    pub fn identities(&self, metabolite: MetaboliteIndex) -> &[Identity] {
        self.identities.get(metabolite.get()).map_or(&[], Vec::as_slice)
    }

    /// The metabolites that have [`identities`](Self::identities).
    pub(crate) fn in_doubt(&self) -> impl Iterator<Item = MetaboliteIndex> {
        (0..self.identities.len())
            .map(MetaboliteIndex::new)
            .filter(|&site| !self.identities[site].is_empty())
    }

    /// The probability that its identity is one that is in no pathway; zero if it is certain.
    pub(crate) fn probability_outside(&self, metabolite: MetaboliteIndex) -> f64 {
        let outside = self.identities(metabolite).iter().filter(|own| own.pathways.is_empty());
        outside.map(|own| own.probability).sum()
    }

    /// The probability that the exposure moves each metabolite, on its own evidence.
    pub(crate) fn exposure_probabilities(&self) -> Vec<f64> {
        let prior = self.exposure_log_odds();
        self.exposure_log_bayes_factors()
            .iter()
            .map(|factor| 1.0 / (1.0 + (-prior - factor).exp()))
            .collect()
    }

    /// The name of each of the model's [composites](crate::OutcomeModel::composites), and its
    /// index, which serves in a [`Response`](crate::Response) as a metabolite's does.
    pub fn composites(&self) -> impl Iterator<Item = (&'static str, MetaboliteIndex)> {
        let indices = (self.whole_graph().metabolite_count()..).map(MetaboliteIndex::new);
        self.regressors.composite_names.iter().copied().zip(indices)
    }

    /// The composites that are [shared components](Self::shared_components).
    pub(crate) fn components(&self) -> impl Iterator<Item = MetaboliteIndex> {
        self.composites().filter(|(name, _)| *name == COMPONENT).map(|(_, site)| site)
    }

    /// The study of the metabolites that are not in the model for being in no pathway, after the
    /// same steps. It is there in [`OutcomeModel::review`](crate::OutcomeModel::review), if any
    /// came through them.
    pub fn left_out(&self) -> Option<&Study> {
        self.left_out.as_ref()
    }

    /// Up to `most` leading principal components, in O(`most` n K). Those that independent
    /// metabolites could give are left out, as are those that rest on only a few metabolites.
    pub fn shared_components(&self, most: usize) -> Vec<Component> {
        components::shared(&self.first_stage.residuals, self.regressors.columns(), most)
    }

    /// The exposure's effect on a metabolite along every path, by least squares.
    pub fn total_effect(&self, metabolite: MetaboliteIndex) -> StudentT {
        self.first_stage.errors().total_effect(self.regressors.columns(), metabolite)
    }

    /// The exposure's effect on a metabolite, as a weight for it in a column of the outcome's regression.
    pub(crate) fn effect_for_weighing(&self, metabolite: MetaboliteIndex) -> StudentT {
        self.first_stage.for_choosing().total_effect(self.regressors.columns(), metabolite)
    }

    /// That of a flat column's coefficient, where the outcome's variance is known.
    #[inline]
    pub(crate) fn prior_precision(&self, position: usize) -> f64 {
        const HELD_AT_ZERO: f64 = 1e12;
        if position == 0 && self.design.is_conditional {
            HELD_AT_ZERO
        } else {
            self.likelihood.adjustment_prior().precision(position)
        }
    }

    /// The covariance of two metabolites or composites, given the exposure and the covariates.
    pub fn residual_covariance(&self, a: MetaboliteIndex, b: MetaboliteIndex) -> f64 {
        let residuals = &self.first_stage.residuals;
        residuals.product(self.regressors.columns(), a, b) / residuals.degrees_of_freedom()
    }

    /// How many metabolites of the whole graph a marginal screen finds associated with the exposure.
    pub fn associated_with_exposure(&self) -> usize {
        self.first_stage.model.associated[1]
    }

    /// The number of metabolites of the whole graph, with those that a screen left out.
    pub fn metabolites_before_screening(&self) -> usize {
        let (study, needs) = (self.study(), self.needs);
        let outsiders = if needs.every_metabolite { study.screened_out_of_no_pathway() } else { 0 };
        study.metabolites().len() + study.screened_out().0 + outsiders
    }

    /// The prior log-odds that the exposure moves a metabolite, from that screen. It is the
    /// whole prior of a metabolite in no pathway.
    pub fn exposure_log_odds(&self) -> f64 {
        PriorContext::new(
            self.graph(),
            self.associated_with_exposure(),
            self.metabolites_before_screening(),
        )
        .screened_log_odds()
    }

    /// The metabolites of the whole graph that are [always in the model](Settings::always). The
    /// exposure moves them in every draw, and a model that [can](Needs::forces) has them affect
    /// the outcome.
    pub fn forced(&self) -> impl Iterator<Item = MetaboliteIndex> {
        let metabolites = self.regressors.study.metabolites();
        self.whole_graph().metabolites().filter(|&site| metabolites[site].is_forced())
    }

    /// The number of samples.
    pub fn sample_count(&self) -> usize {
        self.regressors.study.sample_ids().len()
    }

    /// A chain's own state of the likelihood.
    pub(crate) fn start_likelihood(&self) -> Box<dyn LikelihoodChain + '_> {
        self.likelihood.start(&self.regressors.study, &self.outcome.coded)
    }

    /// The numbers of metabolites in pathways and of pathways, with those that a
    /// [`Screen`](hdmed_study::Screen) left out. A prior that judged sparsity by the survivors alone would find them all likely.
    pub fn counts_before_screening(&self) -> (usize, usize) {
        let (metabolites, pathways) = self.regressors.study.screened_out();
        (self.graph().metabolite_count() + metabolites, self.graph().pathway_count() + pathways)
    }

    /// A metabolite's standardised values.
    pub fn metabolite(&self, metabolite: MetaboliteIndex) -> ArrayView1<'_, f64> {
        self.regressors.study.metabolites()[metabolite].values()
    }

    /// Each metabolite's inner product with the standardised outcome (*M'y*).
    pub fn outcome_products(&self) -> &[f64] {
        &self.outcome.products
    }

    /// Each metabolite's log Bayes factor for being moved by the exposure directly.
    pub fn exposure_log_bayes_factors(&self) -> &[f64] {
        &self.first_stage.model.log_bayes_factors
    }

    /// The posterior of the exposure's direct effect on a metabolite, given that it has one.
    pub fn exposure_coefficient(&self, metabolite: MetaboliteIndex) -> StudentT {
        self.first_stage.model.regressions[metabolite].slab_posterior()
    }

    /// What a prior on the exposure-associated metabolites (*psi*) is told.
    pub fn exposure_context(&self) -> PriorContext<'_> {
        PriorContext::new(
            self.graph(),
            self.first_stage.model.associated[0],
            self.counts_before_screening().0,
        )
    }

    /// What a prior on the metabolites that affect the outcome (*phi*) is told.
    pub fn outcome_context(&self) -> PriorContext<'_> {
        PriorContext::new(self.graph(), self.outcome.associated, self.counts_before_screening().0)
    }
}
