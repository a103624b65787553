//! From keys to the library's own settings.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use hdmed_fit::{SelectionRule, SummaryOptions};
use hdmed_graph::{Currency, GraphOptions};
use hdmed_identity::MassMatching;
use hdmed_io::{Inputs, Normalisation};
use hdmed_ising::{Independent, Ising, SelectionPrior};
use hdmed_likelihood::Family;
use hdmed_networks::read_currency;
use hdmed_sampler::{Analysis, JointModel, PlsModel};
use hdmed_study::{Curves, Exclusion, ExtraColumn, Preparation, Screen, UsedIn, WarningKind};
use hdmed_table::TableOptions;

use crate::choices::{Model, Prior};
use crate::error::Error;
use crate::field::Source;
use crate::rules::{ALL, kind_named};
use crate::spec::Spec;

/// The value of `currency` that names no file.
pub(crate) const NO_CURRENCY: &str = "none";

/// The most draws of a chain whose length was not chosen.
const MOST_DRAWS: usize = 40_000;

impl Spec {
    /// The reader of its tables.
    ///
    /// # Errors
    /// As for [`check`](Self::check).
    pub fn inputs(&self) -> Result<Inputs, Error> {
        self.check()?;
        let mut options = self.table_options();
        let mut place = |key: &str, sources: &[Source]| {
            let of_one = |(number, source): (usize, &Source)| match source {
                Source::File(path) => path.clone(),
                Source::Memory(frame) => {
                    let number =
                        if sources.len() > 1 { format!(" {number}") } else { String::new() };
                    let name = PathBuf::from(format!("{key}{number} (in memory)"));
                    options = std::mem::take(&mut options).with_frame(&name, Arc::clone(frame));
                    name
                }
            };
            Vec::from_iter((1..).zip(sources).map(of_one))
        };
        let [exposure, outcome] =
            [self.exposure.as_ref().or(self.mixture.first()), self.outcome.as_ref()]
                .map(|column| column.cloned().unwrap_or_default());
        let samples = place("samples", self.samples.as_slice()).pop().unwrap_or_default();
        let mut inputs = Inputs::new(&samples, exposure, outcome)
            .covariates(UsedIn::Both, &self.covariates)
            .covariates(UsedIn::ExposureModel, &self.exposure_covariates)
            .covariates(UsedIn::OutcomeModel, &self.outcome_covariates)
            .categorical(&self.categorical)
            .competing(&self.competing)
            .average_replicates(self.average_replicates)
            .doubt_conflicts(
                self.model == Model::Joint
                    && !self.no_uncertain_identity
                    && !self.accepts(WarningKind::DoubtfulMatch),
            )
            .mixed_with(self.mixture.iter().skip(1));
        // To call a column curved is to adjust for it.
        let adjusted = [&self.covariates, &self.exposure_covariates, &self.outcome_covariates];
        let is_new = |name: &&String| {
            !adjusted.iter().copied().flatten().any(|own| own.eq_ignore_ascii_case(name))
        };
        inputs = inputs.covariates(UsedIn::Both, self.curved.iter().filter(is_new));
        inputs = self.normalisation().into_iter().fold(inputs, Inputs::normalise);
        // One table given for both is read once, as one file would be.
        let tables = place("metabolites", &self.metabolites.0).into_iter().zip(&self.metabolites.0);
        for (number, (path, source)) in tables.enumerate() {
            let path = if Some(source) == self.samples.as_ref() { samples.clone() } else { path };
            inputs = inputs.add_metabolites(path, self.ion_mode.0.get(number).copied());
        }
        inputs = place("annotations", self.annotations.as_slice())
            .into_iter()
            .fold(inputs, Inputs::annotations);
        inputs = place("network", &self.network).into_iter().fold(inputs, Inputs::network);
        inputs = place("compounds", &self.compounds).into_iter().fold(inputs, Inputs::network);
        for extra in self.extra_columns() {
            inputs = self
                .extras
                .get(extra.key)
                .into_iter()
                .fold(inputs, |inputs, column| inputs.extra(extra, column));
        }
        inputs = self.subject.iter().fold(inputs, Inputs::subject);
        if let Some((column, at)) = self.visit.as_ref().zip(self.at.as_ref()) {
            inputs = inputs.visit(column, at);
        }
        inputs = self.by.iter().fold(inputs, Inputs::by);
        inputs = self.weights.iter().fold(inputs, Inputs::weights);
        inputs = self.imputation.iter().fold(inputs, Inputs::imputation);
        inputs = self.pathway_column.iter().fold(inputs, Inputs::pathway_column);
        inputs = self.confidence_column.iter().fold(inputs, Inputs::confidence_column);
        inputs = self.reference.iter().fold(inputs, Inputs::reference);
        inputs = self.sample_id.iter().fold(inputs, Inputs::sample_id);
        inputs = self.horizon.into_iter().fold(inputs, Inputs::horizon);
        inputs = self.samples_in.into_iter().fold(inputs, Inputs::orientation);
        inputs = self.mass_matching().into_iter().fold(inputs, Inputs::by_mass);
        inputs = self
            .event_levels
            .iter()
            .fold(inputs, |inputs, [censored, event]| inputs.event_levels(censored, event));
        inputs = self
            .exposure_levels
            .iter()
            .fold(inputs, |inputs, [reference, other]| inputs.exposure_levels(reference, other));
        inputs =
            inputs.outcome_levels(&self.outcome_levels).ordinal(self.family == Family::Ordinal);
        Ok(inputs.table_options(options))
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
        let prepared = prepared
            .step(self.preparation().winsorise(self.model == Model::Joint && !self.no_winsorise))
            .step(curves);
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
        self.level = options.level();
    }

    pub(crate) fn extra_columns(&self) -> Vec<ExtraColumn> {
        self.family().likelihood().map(|likelihood| likelihood.extra_columns()).unwrap_or_default()
    }

    /// Whether the user wants this column to enter as a straight line.
    pub(crate) fn is_linear(&self, column: &str) -> bool {
        self.linear.iter().any(|name| name == ALL || name.eq_ignore_ascii_case(column))
    }

    /// Whether the user has said that the command is right in this respect.
    pub(crate) fn accepts(&self, kind: WarningKind) -> bool {
        self.accept.iter().any(|name| name == ALL || kind_named(name) == Some(kind))
    }

    pub(crate) fn screen(&self) -> Option<Screen> {
        self.screen_fdr.map(|rate| Screen::new(rate, self.screen_on))
    }

    fn with_models<P: SelectionPrior>(
        &self,
        analysis: Analysis,
        [exposure, outcome]: [P; 2],
    ) -> Analysis {
        let analysis = analysis.exposure_prior(exposure);
        match self.model {
            Model::Pls => analysis.outcome_model(
                PlsModel::with_prior(outcome)
                    .sweeps(self.outcome_sweeps)
                    .slab_variance(self.slab_variance),
            ),
            Model::Joint => analysis.outcome_model(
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
                    (self.chains, self.warmup, self.draws.unwrap_or(settings.draws));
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
        match self.prior {
            Prior::Ising => {
                self.with_models(analysis, [self.eta_exposure, self.eta_outcome].map(ising))
            }
            Prior::Independent => {
                self.with_models(analysis, [Independent::new(), Independent::new()])
            }
        }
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

    /// How the values are transformed and filled.
    pub fn preparation(&self) -> Preparation {
        let preparation = Preparation::new()
            .log2(self.log2)
            .rank_normal(self.rank_normal)
            .zeros_as_missing(self.zeros_missing)
            .max_missing(self.max_missing);
        preparation.imputation(self.impute)
    }

    /// How the samples are normalised, if they are.
    pub fn normalisation(&self) -> Option<Normalisation> {
        let chosen = self.normalise_by.as_ref().map(Normalisation::by);
        Some(
            chosen
                .or(self.normalise.map(|_| Normalisation::median_quotient()))?
                .of_abundances(self.log2),
        )
    }

    /// How features are matched by mass, if they are.
    pub fn mass_matching(&self) -> Option<MassMatching> {
        let matching = MassMatching::new()
            .ppm(self.ppm)
            .adducts(self.adducts.clone())
            .neutral_masses(self.neutral_masses);
        self.untargeted.then(|| match self.ion_mode.0[..] {
            [mode] => matching.mode(mode),
            _ => matching,
        })
    }

    /// How tables are read.
    pub fn table_options(&self) -> TableOptions {
        let mut options = TableOptions::default();
        options.decimal_mark = self.decimal;
        options.encoding.clone_from(&self.encoding);
        options.missing.clone_from(&self.missing);
        options.not_missing.clone_from(&self.not_missing);
        options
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
