//! From keys to the library's own settings.

use hdmed_output::read_fits;
use hdmed_study::{Baseline, Confirmation};
use std::path::Path;

use hdmed_fit::{SelectionRule, SummaryOptions};
use hdmed_graph::{Currency, GraphOptions};
use hdmed_io::Inputs;
use hdmed_ising::{Independent, Ising};
use hdmed_likelihood::Family;
use hdmed_networks::read_currency;
use hdmed_sampler::{Analysis, BuiltInModel, BuiltInPriors, JointModel};
use hdmed_study::{Curves, Exclusion, ExtraColumn};

use crate::error::Error;
use hdmed_options::{Model, Prior};

use crate::spec::Spec;
use hdmed_options::ALL;

/// The value of `currency` that names no file.
pub(crate) const NO_CURRENCY: &str = "none";

/// The fewest and the most draws of a chain whose length was not chosen.
const FEWEST_DRAWS: usize = 1000;
const MOST_DRAWS: usize = 40_000;

impl Spec {
    /// The reader of its tables.
    ///
    /// # Errors
    /// As for [`check`](Self::check).
    pub fn inputs(&self) -> Result<Inputs, Error> {
        self.check()?;
        let mut options = self.options.clone();
        options.family = self.family();
        Ok(Inputs::from(options))
    }

    /// Its steps, models and settings, which a program may then change, as by a prior of its own.
    ///
    /// # Errors
    /// If a key has a mistake, or the file of `currency` cannot be read.
    pub fn analysis(&self) -> Result<Analysis, Error> {
        self.check_options()?;
        let exclusion =
            Exclusion::default().metabolites(&self.exclude).samples(&self.exclude_samples);
        let mut prepared = Analysis::new();
        if exclusion != Exclusion::default() {
            prepared = prepared.step(exclusion);
        }
        let is_straight = |name: &String| self.is_linear(name);
        let curves = Curves::default()
            .covariates(&self.curved)
            .log_exposure(self.log_exposure)
            .direct_effect(
                self.model == Model::Joint
                    && !self.is_linear(ALL)
                    && !self.exposure.iter().any(is_straight),
            )
            .within_means(self.model == Model::Joint && !self.is_linear(ALL));
        let preparation =
            self.preparation().winsorise(self.model == Model::Joint && !self.no_winsorise);
        prepared = prepared.step(preparation.clone());
        if self.baseline.is_some() {
            prepared = prepared.step(Baseline::new(preparation, self.change));
        }
        if let Some(folder) = &self.confirm {
            prepared = prepared.step(confirmation(folder)?);
        }
        prepared = prepared.step(curves);
        let graph = self.graph_options()?;
        Ok(self.modelled(prepared).configure(|settings| settings.graph = graph))
    }

    /// Its rule of selection and its level of intervals.
    ///
    /// # Errors
    /// If either is not between 0 and 1.
    pub fn summary_options(&self) -> Result<SummaryOptions, hdmed_study::Error> {
        SummaryOptions::new(
            self.fdr.map_or(SelectionRule::Threshold(self.threshold), SelectionRule::Fdr),
            self.level,
        )
    }

    pub(crate) fn set_summary_options(&mut self, options: SummaryOptions) {
        self.reset("threshold");
        self.reset("fdr");
        _ = match options.rule() {
            SelectionRule::Fdr(rate) => self.give("fdr", rate.into()),
            SelectionRule::Threshold(threshold) => self.give("threshold", threshold.into()),
            _ => Ok(()),
        };
        self.options.level = options.level();
    }

    pub(crate) fn extra_columns(&self) -> Vec<ExtraColumn> {
        self.family().likelihood().map(|likelihood| likelihood.extra_columns()).unwrap_or_default()
    }

    fn outcome_model(&self) -> BuiltInModel {
        match self.model {
            Model::Pls => {
                BuiltInModel::Pls { sweeps: self.outcome_sweeps, slab_variance: self.slab_variance }
            }
            // The earlier findings are the whole model.
            Model::Joint if self.confirm.is_some() => BuiltInModel::Joint(
                JointModel::new()
                    .common_effect(false)
                    .background(false)
                    .signature(false)
                    .missed_mediators(false)
                    .uncertain_identity(false),
            ),
            Model::Joint => BuiltInModel::Joint(
                JointModel::new()
                    .common_effect(!self.no_common_effect)
                    .every_metabolite(!self.no_outside_pathways)
                    .background(!self.no_background)
                    .signature(!self.no_signature)
                    .unshrunk_exposure(!self.no_unshrunk_exposure)
                    .missed_mediators(!self.no_missed_mediators)
                    .uncertain_identity(!self.no_uncertain_identity),
            ),
        }
    }

    /// Without the list of currency metabolites, which may need a file.
    fn plain_graph_options(&self) -> GraphOptions {
        let mut options = GraphOptions::default();
        (options.cycle_removal, options.max_parents) = (self.cycle_removal, self.max_parents);
        (options.min_pathway_size, options.max_pathway_size) =
            (self.min_pathway_size, self.max_pathway_size);
        options
    }
}

/// The parts, for the program's commands that take only some keys. They check nothing.
impl Spec {
    /// Adds any screen, the models and the settings.
    pub fn modelled(&self, analysis: Analysis) -> Analysis {
        let analysis =
            self.screen().into_iter().fold(analysis, Analysis::step).configure(|settings| {
                (settings.family, settings.reach) = (self.family(), self.reach);
                (settings.chains, settings.warmup, settings.draws) =
                    (self.chains, self.warmup, self.draws.unwrap_or(FEWEST_DRAWS));
                (settings.seed, settings.threads) = (self.seed, self.threads);
                (settings.case_control, settings.prevalence) = (self.case_control, self.prevalence);
                settings.graph = self.plain_graph_options();
                settings.exposure_slab_variance = self.slab_variance;
                settings.always.clone_from(&self.always);
                settings.contrast = self.contrast.map(Into::into);
                (settings.interaction, settings.within_subject) =
                    (self.interaction, self.within_subject);
                settings.permutations = self.permutations;
                settings.keep_metabolite_draws = self.keep_metabolite_draws;
            });
        let analysis =
            if self.draws.is_none() { analysis.until_converged(MOST_DRAWS) } else { analysis };
        let ising = |eta: Option<f64>| {
            eta.into_iter().fold(Ising::new().auxiliary_sweeps(self.auxiliary_sweeps), Ising::eta)
        };
        let priors = match self.prior {
            Prior::Ising => {
                BuiltInPriors::Ising([self.eta_exposure, self.eta_outcome].map(ising).into())
            }
            Prior::Independent => {
                BuiltInPriors::Independent([Independent::new(), Independent::new()])
            }
        };
        self.outcome_model().in_analysis(analysis, priors)
    }

    /// The family that was given, or else the one that the other options belong to.
    pub fn family(&self) -> Family {
        let declares = |family: &&Family| {
            let columns = family.likelihood().map(|own| own.extra_columns()).unwrap_or_default();
            columns.iter().any(|column| self.extras.contains_key(column.key))
        };
        let implied = Family::ALL
            .iter()
            .find(declares)
            .copied()
            .or(self.case_control.then_some(Family::Binary));
        implied.filter(|_| !self.given.contains("family")).unwrap_or(self.family)
    }

    /// How the network becomes a graph.
    ///
    /// # Errors
    /// If the list of currency metabolites cannot be read.
    pub fn graph_options(&self) -> Result<GraphOptions, Error> {
        let mut options = self.plain_graph_options();
        match &self.currency {
            Some(path) if path == Path::new(NO_CURRENCY) => options.currency = Currency::none(),
            Some(path) => options.currency = read_currency(path)?,
            None => {}
        }
        Ok(options)
    }
}

/// The step that tests the findings of the fit in this folder.
fn confirmation(folder: &Path) -> Result<Confirmation, Error> {
    let (fits, options) = read_fits(folder)?;
    let refused = |reason: &str| hdmed_files::Error::in_file(folder, reason).into();
    let [fit] = &fits[..] else {
        return Err(refused(
            "this fit has several contrasts, and `confirm` tests the findings of one; fit that one on its own",
        ));
    };
    let findings = fit.findings_to_confirm(&fit.summarise(options));
    if findings.is_empty() {
        Err(refused("this fit has no finding, so `confirm` has nothing to test"))
    } else {
        Ok(Confirmation::new(findings))
    }
}
