//! From a study that has been through its steps to a problem.

use std::panic::AssertUnwindSafe;
use std::sync::Arc;

use hdmed_design::{Sandwich, Tempering, design_of};
use hdmed_fit::Settings;
use hdmed_graph::{MetaboliteIndex, Network};
use hdmed_likelihood::{Contrast, Likelihood};
use hdmed_pls::Reach;
use hdmed_regression::{Projection, dot};
use hdmed_study::Fitter;
use hdmed_study::{
    Adjustment, Error, ExtraColumn, Notes, Scale, Study, UsedIn, Warning, WarningKind,
};
use ndarray::Array2;

use super::columns::ColumnSet;
use super::double_selection::DoubleSelectionControls;
use super::first_stage::{FirstStage, cap_on_parents};
use super::identities::identities;
use super::identity_prior;
use super::intermediates::Intermediates;
use super::needs::{Composite, Needs};
use super::outcome::Outcome;
use super::placing;
use super::prepared::Problem;
use super::regressors::Regressors;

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
        study.mix_exposures()?;
        let rows = study.sample_ids().len();
        let mut design = design_of(&mut study, settings, &*likelihood)?;
        if study.sample_ids().len() < rows {
            study.set_linear_outcome(likelihood.linear_outcome(&study).unwrap_or_default());
        }
        let intermediates = Intermediates::take_out_exposure(&mut study, &design)?;
        let scales = likelihood.scales_for(&study);
        let scales = if design.hides_risks { scales.without_difference() } else { scales };
        let for_exposure = Adjustment::new(&study, UsedIn::ExposureModel)?;
        let for_outcome = Adjustment::new(&study, UsedIn::OutcomeModel)?;
        let exposure_scale = Scale::of_exposure(study.exposure())?;

        let (sandwich, mut settings) = (Sandwich::new(&study, &design)?, settings.clone());
        let freedom = sandwich.as_ref().map_or(for_exposure.degrees_of_freedom(), |sandwich| {
            sandwich.effective_residual_df() as usize
        });
        let max_parents = cap_on_parents(settings.graph.max_parents, freedom)?;
        settings.graph.max_parents = Some(max_parents);
        if settings.reach == Reach::Auto && !needs.long_routes {
            settings.reach = Reach::Child;
        }
        let (mut graph, coeluting) = placing::place(&mut study, network, &settings.graph, needs)?;
        let identities =
            needs.uncertain_identity.then(|| identities(study.metabolites(), &graph, network));
        let identities =
            identities.filter(|all| all.iter().any(|own| !own.is_empty())).unwrap_or_default();
        let columns = ColumnSet { metabolites: study.metabolites(), composites: &[] };
        let (mut first_stage, whole_graph) =
            FirstStage::new(&mut graph, columns, for_exposure, sandwich.as_ref(), &settings);
        // A stratified likelihood is the same for centred columns, and its approximation is better. But a product with the exposure is not.
        if design.is_conditional
            || (study.extra(ExtraColumn::STRATA).is_some() && !settings.interaction)
        {
            study.centre_metabolites();
        }
        if design.oversamples_cases {
            first_stage.fit_on_cases_and_controls(
                for_outcome.clone(),
                ColumnSet { metabolites: study.metabolites(), composites: &[] },
            );
        }
        placing::note_dropped(&graph, max_parents, study.notes_mut());

        let start_matters = scales.mean().is_some() || settings.interaction;
        let pooled = study.exposure_of_all_groups();
        let contrast =
            Contrast::new(&pooled, Scale::of_exposure(&pooled)?, settings.contrast, start_matters)?
                .within(&study);
        let mut regressors = Regressors::new(study, for_outcome, exposure_scale);
        let outcome = Outcome::new(
            &regressors,
            &design,
            &*likelihood,
            graph.metabolite_count(),
            settings.sparsity_fdr,
        )?;
        design.sentences.extend(outcome.tempering.map(|Tempering { effect, .. }| {
            format!("The outcome's log-likelihood was divided by its design effect, {effect:.2}.")
        }));
        design
            .sentences
            .iter()
            .for_each(|sentence| regressors.study.notes_mut().record(&**sentence));
        let mut problem = Self {
            settings,
            needs,
            graph,
            whole_graph,
            identities,
            clustering: 0.0,
            coeluting,
            contrast,
            exposure_scale,
            design,
            intermediates,
            first_stage,
            regressors,
            outcome,
            controls: None,
            scales,
            left_out: None,
            likelihood: AssertUnwindSafe(likelihood),
        };
        if !problem.identities.is_empty() {
            let (exposed, Self { identities, graph, first_stage, .. }) =
                (problem.exposure_probabilities(), &mut problem);
            problem.clustering = identity_prior::update_given_exposure(
                identities,
                graph,
                &first_stage.model.log_bayes_factors,
                &exposed,
            );
        }
        Ok(problem)
    }

    /// With the warnings of the study's checks, and then the likelihood's.
    pub(crate) fn checked(mut self) -> Result<Self, Error> {
        let unit = self.outcome.coded.unit * self.exposure_step();
        let study = &mut self.regressors.study;
        let (contrast, design, settings) = (&self.contrast, &self.design, &self.settings);
        let regress =
            |columns: &[Vec<f64>]| self.likelihood.regress(study, &self.outcome.coded, columns);
        let is_open = |warning: &Warning| {
            !(design.answered.contains(&warning.kind)
                || (settings.interaction && warning.kind == WarningKind::Interaction))
        };
        let total = |columns: &[Vec<f64>]| {
            let predictor = self.likelihood.predict(study, &self.outcome.coded, columns)?;
            let design = Array2::from_shape_fn([columns.len(), predictor.len()], |(at, row)| {
                columns[at][row]
            });
            let projection = Projection::new(design.t()).ok()?;
            let mut coefficients = projection.coordinates(&predictor);
            projection.factor().solve_upper(&mut coefficients);
            Some(coefficients.last()? * unit)
        };
        let fitter = Fitter { regress: &regress, total: &total, scale: self.scales.predictor() };
        let Notes { warnings, mut proposals, .. } = study.check_by(fitter)?;
        proposals.retain(|proposal| !design.answered.contains(&proposal.kind));
        let mut notes = std::mem::take(study.notes_mut());
        notes.warnings.extend(warnings.into_iter().filter(is_open));
        notes.proposals = proposals;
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
        Ok(self)
    }

    /// With the model's composites, and then all that must follow them.
    pub(crate) fn with_composites(mut self, composites: &[Composite]) -> Result<Self, Error> {
        for composite in composites {
            self.regressors.add(composite)?;
            self.first_stage.push(self.regressors.columns(), &composite.weights);
        }
        self.controls = self.needs.missed_mediators.then(|| {
            let components = Vec::from_iter(self.components());
            DoubleSelectionControls::new(&self.first_stage, self.regressors.columns(), &components)
        });
        if self.settings.interaction {
            self.regressors.add_products();
        }
        self.take_in_columns();
        Ok(self)
    }

    fn take_in_columns(&mut self) {
        let Self { regressors, outcome, .. } = self;
        let first = outcome.adjusted_products.len();
        for (site, product) in (first..)
            .map(MetaboliteIndex::new)
            .zip(regressors.multiply(first, &outcome.coded.values))
        {
            outcome
                .adjusted_products
                .push(product - dot(regressors.coordinates(site), &outcome.coordinates));
        }
    }
}

/// Checks that the study has the columns that the likelihood needs, and none that it would ignore.
fn match_columns(study: &Study, likelihood: &dyn Likelihood) -> Result<(), Error> {
    let (declared, name) = (likelihood.extra_columns(), likelihood.name());
    let unused = study
        .extras()
        .map(|(key, _)| key)
        .find(|&key| declared.iter().all(|column| column.key != key));
    let horizon =
        study.horizon().filter(|_| !declared.contains(&ExtraColumn::EVENT)).map(|_| "horizon");
    if let Some(key) = unused.or(horizon) {
        let remedy = "leave it out, or choose the family that it belongs to";
        return Err(Error::incompatible(format!("`{key}`"), format!("`family = {name}`"), remedy));
    }
    match declared.iter().find(|&&column| column.required && study.extra(column).is_none()) {
        Some(&column) => Err(Error::MissingColumn { likelihood: name.to_owned(), column }),
        None => Ok(()),
    }
}
