//! Everything that is computed once and shared by the chains.

use hdmed_graph::{MetabolicGraph, MetaboliteIndex, Network};
use hdmed_ising::PriorContext;
use hdmed_regression::{Noise, StudentT, VariancePrior, dot};
use ndarray::ArrayView1;

use super::adjustment::Adjustment;
use super::exposure::{ExposureModel, count_associated};
use super::units::Scale;
use super::{family, panel};
use crate::{Contrast, Error, Metabolite, Notes, Settings, Study, UsedIn, Variable};

/// A study that is ready to sample: checked, standardised and placed in its graph.
///
/// Metabolites and the outcome have mean zero and variance one, and so has the exposure unless it
/// has two levels. An [`OutcomeModel`](crate::OutcomeModel) works in these units, or on the log-odds
/// of a binary outcome.
#[derive(Debug)]
pub struct Problem {
    pub(crate) design: Design,
    pub(crate) outcome: Outcome,
}

/// The part that does not involve the outcome's values.
#[derive(Debug)]
pub(crate) struct Design {
    pub(crate) settings: Settings,
    pub(crate) graph: MetabolicGraph,
    pub(crate) metabolites: Vec<Metabolite>,
    pub(crate) exposure_model: ExposureModel,
    screened_out: (usize, usize),
    sample_ids: Vec<String>,
    pub(crate) exposure_name: String,
    pub(crate) exposure_scale: Scale,
    pub(crate) exposure_covariates: Vec<String>,
    pub(crate) contrast: Contrast,
    /// The outcome regression's flat columns, and each metabolite's coordinates in them.
    pub(crate) adjustment: Adjustment,
    coordinates: Vec<f64>,
    pub(crate) notes: Notes,
}

#[derive(Debug)]
pub(crate) struct Outcome {
    pub(crate) variable: Variable,
    /// The outcome as 0 and 1, if it is binary.
    pub(crate) events: Option<Vec<f64>>,
    /// The user's units in one of the sampler's.
    pub(crate) unit: f64,
    pub(crate) coordinates: Vec<f64>,
    pub(crate) noise: Noise,
    /// *M'y*, and the same with the exposure and covariates projected out.
    products: Vec<f64>,
    pub(crate) adjusted_products: Vec<f64>,
    associated: usize,
}

impl Problem {
    pub(crate) fn new(
        mut study: Study,
        network: &Network,
        settings: &Settings,
    ) -> Result<Self, Error> {
        study.check_columns(true)?;
        let for_exposure = Adjustment::new(&study, UsedIn::ExposureModel)?;
        let adjustment = Adjustment::new(&study, UsedIn::OutcomeModel)?;
        let exposure_scale = Scale::of_exposure(&study.exposure)?;

        let mut settings = settings.clone();
        let freedom = for_exposure.degrees_of_freedom();
        let max_parents = settings.graph.max_parents.unwrap_or((freedom / 5).clamp(1, 20));
        let most = freedom - 3;
        Error::require(
            max_parents <= most,
            "the cap on parents",
            format_args!("at most {most} for these samples"),
            max_parents,
        )?;
        settings.graph.max_parents = Some(max_parents);

        let (mut graph, metabolites) = panel::place(&mut study, network, &settings.graph)?;
        let exposure_model = ExposureModel::new(&mut graph, &metabolites, &for_exposure, &settings);
        panel::note_dropped(&graph, max_parents, &mut study.notes);
        let design = Design {
            coordinates: metabolites
                .iter()
                .flat_map(|metabolite| adjustment.projection.coordinates(&metabolite.values))
                .collect(),
            contrast: Contrast::new(&study.exposure, exposure_scale, &settings)?,
            screened_out: study.screened_out,
            sample_ids: study.sample_ids,
            exposure_name: study.exposure.name,
            exposure_covariates: for_exposure.covariate_names,
            notes: study.notes,
            settings,
            graph,
            metabolites,
            exposure_model,
            exposure_scale,
            adjustment,
        };
        Self::with_outcome(design, study.outcome)
    }

    fn with_outcome(mut design: Design, variable: Variable) -> Result<Self, Error> {
        let scale = Scale::of(&variable)?;
        let events = design.settings.family.events(&variable)?;
        family::review(&mut design, &variable, events.as_deref());
        let adjustment = &design.adjustment;
        let values = scale.apply_all(&variable.values);
        let outcome = adjustment.project(&values);
        let unexplained = dot(&values, &values) - dot(&outcome.coordinates, &outcome.coordinates);
        if unexplained < 1e-9 * values.len() as f64 {
            let others =
                adjustment.covariate_names.iter().chain([&design.exposure_name]).cloned().collect();
            return Err(Error::Collinear { column: variable.name, others });
        }
        let columns: Vec<_> = design
            .metabolites
            .iter()
            .map(|metabolite| adjustment.project(&metabolite.values))
            .collect();
        let products: Vec<_> = columns.iter().map(|column| dot(column.values, &values)).collect();
        let adjusted = columns
            .iter()
            .zip(&products)
            .map(|(column, product)| product - dot(&column.coordinates, &outcome.coordinates));
        let outcome = Outcome {
            adjusted_products: adjusted.collect(),
            associated: count_associated(
                &columns,
                &outcome,
                adjustment,
                design.settings.sparsity_fdr,
            ),
            noise: Noise::unknown(
                VariancePrior::default(),
                adjustment.degrees_of_freedom(),
                unexplained,
            ),
            coordinates: outcome.coordinates,
            variable,
            unit: if events.is_some() { 1.0 } else { scale.unit },
            events,
            products,
        };
        Ok(Self { design, outcome })
    }

    /// The settings of the analysis.
    pub fn settings(&self) -> &Settings {
        &self.design.settings
    }

    /// The graph of the metabolites in the model.
    #[inline]
    pub fn graph(&self) -> &MetabolicGraph {
        &self.design.graph
    }

    /// The number of samples.
    pub fn sample_count(&self) -> usize {
        self.outcome.variable.values.len()
    }

    /// The numbers of metabolites and pathways, with those that a [`Screen`](crate::Screen) left
    /// out. A prior that judged sparsity by the survivors alone would find them all likely.
    pub fn counts_before_screening(&self) -> (usize, usize) {
        let (metabolites, pathways) = self.design.screened_out;
        (self.graph().metabolite_count() + metabolites, self.graph().pathway_count() + pathways)
    }

    pub(crate) fn into_sample_ids(self) -> Vec<String> {
        self.design.sample_ids
    }

    /// A metabolite's standardised values.
    pub fn metabolite(&self, metabolite: MetaboliteIndex) -> ArrayView1<'_, f64> {
        self.design.metabolites[metabolite].values()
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
            self.design.exposure_model.associated,
            self.counts_before_screening().0,
        )
    }

    /// What a prior on the metabolites that affect the outcome (*phi*) is told.
    pub fn outcome_context(&self) -> PriorContext<'_> {
        PriorContext::new(self.graph(), self.outcome.associated, self.counts_before_screening().0)
    }
}

impl Design {
    #[inline]
    pub(crate) fn values(&self, metabolite: MetaboliteIndex) -> &[f64] {
        &self.metabolites[metabolite].values
    }
    #[inline]
    pub(crate) fn coordinates(&self, metabolite: MetaboliteIndex) -> &[f64] {
        let width = self.adjustment.width();
        &self.coordinates[metabolite.get() * width..][..width]
    }

    /// The contrast's length in the sampler's units of exposure.
    pub(crate) fn exposure_step(&self) -> f64 {
        (self.contrast.x - self.contrast.reference) / self.exposure_scale.unit
    }
}
