//! Everything that is computed once and shared by the chains.

use std::fmt;
use std::panic::AssertUnwindSafe;
use std::sync::Arc;

use hdmed_graph::{MetabolicGraph, MetaboliteIndex, Network};
use hdmed_ising::PriorContext;
use hdmed_regression::{StudentT, dot};
use ndarray::ArrayView1;

use super::components;
use super::design::Design;
use super::outcome::Outcome;
use crate::sampling::Sampling;
use crate::{
    Component, Composite, Contrast, Error, Likelihood, Needs, Scales, Settings, Study, Warning,
    WarningKind,
};

/// A study that is ready to sample: checked, standardised and placed in its graph.
///
/// Metabolites have mean zero and variance one, and so has the exposure unless it has two levels.
/// An [`OutcomeModel`](crate::OutcomeModel) works in these units, and on the scale of the
/// [`Likelihood`]'s linear predictor.
pub struct Problem {
    pub(crate) design: Design,
    pub(crate) outcome: Outcome,
    pub(crate) scales: Scales,
    pub(crate) left_out: Option<Study>,
    /// A problem is never changed, so a panic cannot leave it half done.
    pub(crate) likelihood: AssertUnwindSafe<Arc<dyn Likelihood>>,
}

impl fmt::Debug for Problem {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Problem")
            .field("design", &self.design)
            .field("outcome", &self.outcome)
            .field("likelihood", &self.likelihood.name())
            .finish_non_exhaustive()
    }
}

impl Problem {
    pub(crate) fn new(
        mut study: Study,
        network: &Network,
        settings: &Settings,
        likelihood: Arc<dyn Likelihood>,
        needs: Needs,
    ) -> Result<Self, Error> {
        match_columns(&study, &*likelihood)?;
        study.validate()?;
        let rows = study.sample_ids().len();
        let sampling = Sampling::new(&mut study, settings, &*likelihood)?;
        if study.sample_ids().len() < rows {
            study.set_linear_outcome(likelihood.linear_outcome(&study).unwrap_or_default());
        }
        let scales = likelihood.scales_for(&study);
        let scales = if sampling.hides_risks { scales.without_difference() } else { scales };
        let mut design = Design::new(study, network, settings.clone(), sampling, &scales, needs)?;
        let outcome = Outcome::new(&design, &*likelihood)?;
        design.sampling.sentences.extend(outcome.tempering.map(|(effect, _)| {
            format!("The outcome's log-likelihood was divided by its design effect, {effect:.2}.")
        }));
        design.study.notes_mut().steps.extend_from_slice(&design.sampling.sentences);
        Ok(Self {
            design,
            outcome,
            scales,
            left_out: None,
            likelihood: AssertUnwindSafe(likelihood),
        })
    }

    /// Adds the warnings of the study's checks, and then the likelihood's.
    pub(crate) fn review(&mut self) -> Result<(), Error> {
        let Design { study, contrast, sampling, settings, .. } = &mut self.design;
        let regress =
            |columns: &[Vec<f64>]| self.likelihood.regress(study, &self.outcome.coded, columns);
        let is_open = |warning: &Warning| {
            !(sampling.answered.contains(&warning.kind)
                || (settings.interaction && warning.kind == WarningKind::Interaction))
        };
        let warnings = study.check_with(regress)?.warnings;
        let mut notes = std::mem::take(study.notes_mut());
        notes.warnings.extend(warnings.into_iter().filter(is_open));
        let earlier = notes.warnings.len();
        self.likelihood.review(study, contrast, &mut notes)?;
        let differences = self.scales.mean().map(|mean| format!("{mean} differences"));
        if let Some(effects) =
            differences.or_else(|| settings.interaction.then(|| "effects".to_owned()))
        {
            contrast.warn_if_outside(study.exposure().as_slice(), &effects, &mut notes);
        }
        let added = notes.warnings.split_off(earlier);
        notes.warnings.extend(added.into_iter().filter(is_open));
        *study.notes_mut() = notes;
        Ok(())
    }

    pub(crate) fn add(&mut self, composite: &Composite) -> Result<(), Error> {
        self.design.add(composite)?;
        self.take_in_columns();
        Ok(())
    }

    /// Comes after the last composite.
    pub(crate) fn add_products(&mut self) {
        self.design.add_products();
        self.take_in_columns();
    }

    fn take_in_columns(&mut self) {
        let Self { design, outcome, .. } = self;
        for site in
            (outcome.adjusted_products.len()..design.columns().count()).map(MetaboliteIndex::new)
        {
            let product = dot(design.values(site), &outcome.coded.values)
                - dot(design.coordinates(site), &outcome.coordinates);
            outcome.adjusted_products.push(product);
        }
    }

    /// With [`Settings::interaction`], the index of a metabolite's product with the exposure. It serves
    /// in a [`Response`](crate::Response) as a metabolite's does, and its slope goes to
    /// [`Slopes::add_interaction`](hdmed_effects::Slopes::add_interaction).
    #[inline]
    pub fn product_with_exposure(&self, metabolite: MetaboliteIndex) -> Option<MetaboliteIndex> {
        self.design.settings.interaction.then(|| self.design.product_column(metabolite))
    }

    /// The settings of the analysis.
    pub fn settings(&self) -> &Settings {
        &self.design.settings
    }

    /// The exposure values that are compared.
    pub fn contrast(&self) -> &Contrast {
        &self.design.contrast
    }

    /// The study after its steps. Its metabolites are those of the whole graph, in order and
    /// standardised.
    pub fn study(&self) -> &Study {
        &self.design.study
    }

    /// The graph of the metabolites that are in a pathway.
    #[inline]
    pub fn graph(&self) -> &MetabolicGraph {
        &self.design.graph
    }

    /// The graph of all the metabolites in the model. It is [`graph`](Self::graph), followed by
    /// those in no pathway if the model [needs every one](Needs::every_metabolite).
    #[inline]
    pub fn whole_graph(&self) -> &MetabolicGraph {
        &self.design.whole_graph
    }

    /// The name of each of the model's [composites](crate::OutcomeModel::composites), and its
    /// index, which serves in a [`Response`](crate::Response) as a metabolite's does.
    pub fn composites(&self) -> impl Iterator<Item = (&'static str, MetaboliteIndex)> {
        let indices = (self.whole_graph().metabolite_count()..).map(MetaboliteIndex::new);
        self.design.composite_names.iter().copied().zip(indices)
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
        components::shared(&self.design.residuals, self.design.columns(), most)
    }

    /// The exposure's effect on a metabolite along every path, by least squares.
    pub fn total_effect(&self, metabolite: MetaboliteIndex) -> StudentT {
        self.design.errors().total_effect(self.design.columns(), metabolite)
    }

    /// The covariance of two metabolites or composites, given the exposure and the covariates.
    pub fn residual_covariance(&self, a: MetaboliteIndex, b: MetaboliteIndex) -> f64 {
        let residuals = &self.design.residuals;
        residuals.product(self.design.columns(), a, b) / residuals.degrees_of_freedom()
    }

    /// How many metabolites of the whole graph a first look finds associated with the exposure.
    pub fn associated_with_exposure(&self) -> usize {
        self.design.exposure_model.associated[1]
    }

    /// The number of metabolites of the whole graph, with those that a screen left out.
    pub fn metabolites_before_screening(&self) -> usize {
        let Design { study, needs, .. } = &self.design;
        let outsiders = if needs.every_metabolite { study.screened_out_of_no_pathway() } else { 0 };
        study.metabolites().len() + study.screened_out().0 + outsiders
    }

    /// The prior log-odds that the exposure moves a metabolite, from that first look. It is the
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
        let metabolites = self.design.study.metabolites();
        self.whole_graph().metabolites().filter(|&site| metabolites[site].is_forced())
    }

    /// The number of samples.
    pub fn sample_count(&self) -> usize {
        self.design.study.sample_ids().len()
    }

    /// The numbers of metabolites in pathways and of pathways, with those that a
    /// [`Screen`](crate::Screen) left out. A prior that judged sparsity by the survivors alone would find them all likely.
    pub fn counts_before_screening(&self) -> (usize, usize) {
        let (metabolites, pathways) = self.design.study.screened_out();
        (self.graph().metabolite_count() + metabolites, self.graph().pathway_count() + pathways)
    }

    /// A metabolite's standardised values.
    pub fn metabolite(&self, metabolite: MetaboliteIndex) -> ArrayView1<'_, f64> {
        self.design.study.metabolites()[metabolite].values()
    }

    /// Each metabolite's inner product with the standardised outcome (*M'y*).
    pub fn outcome_products(&self) -> &[f64] {
        &self.outcome.products
    }

    /// Each metabolite's log Bayes factor for being moved by the exposure directly.
    pub fn exposure_log_bayes_factors(&self) -> &[f64] {
        &self.design.exposure_model.log_bayes_factors
    }

    /// The posterior of the exposure's direct effect on a metabolite, given that it has one.
    pub fn exposure_coefficient(&self, metabolite: MetaboliteIndex) -> StudentT {
        self.design.exposure_model.regressions[metabolite].slab_posterior()
    }

    /// What a prior on the exposed metabolites (*psi*) is told.
    pub fn exposure_context(&self) -> PriorContext<'_> {
        PriorContext::new(
            self.graph(),
            self.design.exposure_model.associated[0],
            self.counts_before_screening().0,
        )
    }

    /// What a prior on the metabolites that affect the outcome (*phi*) is told.
    pub fn outcome_context(&self) -> PriorContext<'_> {
        PriorContext::new(self.graph(), self.outcome.associated, self.counts_before_screening().0)
    }
}

/// Checks that the study has the columns that the likelihood needs, and none that it would ignore.
fn match_columns(study: &Study, likelihood: &dyn Likelihood) -> Result<(), Error> {
    let (declared, name) = (likelihood.extra_columns(), likelihood.name());
    let unused = study.extra_keys().find(|&key| declared.iter().all(|column| column.key != key));
    let horizon = study.horizon().filter(|_| !likelihood.uses().events).map(|_| "horizon");
    if let Some(key) = unused.or(horizon) {
        let remedy = "leave it out, or choose the family that it belongs to";
        return Err(Error::incompatible(format!("`{key}`"), format!("`family = {name}`"), remedy));
    }
    match declared.iter().find(|&&column| column.required && study.extra(column).is_none()) {
        Some(&column) => Err(Error::MissingColumn { likelihood: name.to_owned(), column }),
        None => Ok(()),
    }
}
