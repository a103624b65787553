//! From arrays to a checked study.

use std::collections::BTreeSet;

use ndarray::{AsArray, Ix2};

use crate::columns::{Covariate, Form, Metabolite, UsedIn, Variable};
use crate::companions::{Companions, OtherArms};
use crate::error::Error;
use crate::extra_column::ExtraColumn;
use crate::notes::Notes;
use crate::part::Part;
use crate::study::Study;
use crate::validation::{check_distinct, check_length};

/// Collects the columns of a [`Study`]. Columns are ndarray arrays or views, slices or vectors.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct StudyBuilder {
    sample_ids: Option<Vec<String>>,
    exposure: Option<Variable>,
    outcome: Option<Variable>,
    exposure_labels: Option<[String; 2]>,
    outcome_labels: Option<[String; 2]>,
    companions: Companions,
    covariates: Vec<Covariate>,
    metabolites: Vec<Metabolite>,
    unmatched: Vec<Metabolite>,
    unmatched_may_be_phenotypes: bool,
    groupings: Vec<(String, Vec<String>)>,
    nan_is_missing: bool,
    has_baselines: bool,
    notes: Notes,
    error: Option<Error>,
}

impl StudyBuilder {
    /// Names the samples; by default they are numbered from one.
    pub fn sample_ids(mut self, ids: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.sample_ids = Some(ids.into_iter().map(Into::into).collect());
        self
    }

    /// Sets the exposure.
    pub fn exposure<'a>(mut self, name: impl Into<String>, values: impl AsArray<'a, f64>) -> Self {
        self.exposure = Some(Variable::new(name, values));
        self
    }

    /// Says what 0 and 1 stand for in an exposure coded so.
    pub fn exposure_labels(mut self, zero: impl Into<String>, one: impl Into<String>) -> Self {
        self.exposure_labels = Some([zero.into(), one.into()]);
        self
    }

    /// Sets the outcome.
    pub fn outcome<'a>(mut self, name: impl Into<String>, values: impl AsArray<'a, f64>) -> Self {
        self.outcome = Some(Variable::new(name, values));
        self
    }

    /// Says what 0 and 1 stand for in an outcome coded so.
    pub fn outcome_labels(mut self, zero: impl Into<String>, one: impl Into<String>) -> Self {
        self.outcome_labels = Some([zero.into(), one.into()]);
        self
    }

    /// Sets a column that the likelihood declares.
    pub fn extra<'a>(
        mut self,
        column: ExtraColumn,
        name: impl Into<String>,
        values: impl AsArray<'a, f64>,
    ) -> Self {
        self.companions.extras.insert(column.key, Variable::new(name, values));
        self
    }

    /// Makes the outcome a time: `values` are 1 where it ended in the event, and 0 where it was
    /// censored.
    pub fn events<'a>(self, name: impl Into<String>, values: impl AsArray<'a, f64>) -> Self {
        self.extra(ExtraColumn::EVENT, name, values)
    }

    /// Sets the time up to which mean survival is taken. By default it is the times' 90th percentile.
    pub fn horizon(mut self, time: f64) -> Self {
        self.companions.horizon = Some(time);
        self
    }

    /// Sets what is added to the logarithm of each count's mean: the log of its time at risk.
    pub fn offset<'a>(self, name: impl Into<String>, values: impl AsArray<'a, f64>) -> Self {
        self.extra(ExtraColumn::OFFSET, name, values)
    }

    /// Sets each sample's sampling or propensity weight. Only their ratios matter.
    pub fn weights<'a>(mut self, name: impl Into<String>, values: impl AsArray<'a, f64>) -> Self {
        self.companions.weights = Some(Variable::new(name, values));
        self
    }

    /// Labels each sample with its person, family or centre. Samples with one label may be alike.
    pub fn subjects(
        mut self,
        name: impl Into<String>,
        labels: impl IntoIterator<Item = impl Into<String>>,
    ) -> Self {
        let labels: Vec<String> = labels.into_iter().map(Into::into).collect();
        let known = Vec::from_iter(BTreeSet::from_iter(&labels));
        let numbers =
            labels.iter().map(|label| known.partition_point(|&other| other < label) as f64);
        self.companions.subjects = Some(Variable::new(name, &Vec::from_iter(numbers)));
        self
    }

    /// Adds a covariate to both regressions. The intercept is always there.
    pub fn covariate<'a>(self, name: impl Into<String>, values: impl AsArray<'a, f64>) -> Self {
        self.covariate_in(UsedIn::Both, name, values)
    }

    /// Adds a covariate to the regressions named.
    pub fn covariate_in<'a>(
        mut self,
        used_in: UsedIn,
        name: impl Into<String>,
        values: impl AsArray<'a, f64>,
    ) -> Self {
        self.covariates.push(Covariate { variable: Variable::new(name, values), used_in });
        self
    }

    /// Adds metabolites from a matrix with one row a sample and one column for each ID.
    pub fn metabolites<'a>(
        mut self,
        ids: impl IntoIterator<Item = impl Into<String>>,
        values: impl AsArray<'a, f64, Ix2>,
    ) -> Self {
        let (ids, values): (Vec<String>, _) =
            (ids.into_iter().map(Into::into).collect(), values.into());
        if let Err(error) = check_length("metabolite IDs", values.ncols(), ids.len()) {
            self.error = Some(error);
        }
        self.metabolites.extend(
            ids.into_iter().zip(values.columns()).map(|(id, column)| Metabolite::new(id, column)),
        );
        self
    }

    /// Adds one metabolite.
    pub fn metabolite(mut self, metabolite: Metabolite) -> Self {
        self.metabolites.push(metabolite);
        self
    }

    /// Sets aside a metabolite that matches no compound. Only a model that uses every metabolite
    /// takes it in, and only then do the steps of a fit see it.
    pub fn unmatched(mut self, mut metabolite: Metabolite) -> Self {
        (metabolite.compounds, metabolite.ambiguous) = (Vec::new(), false);
        self.unmatched.push(metabolite);
        self
    }

    /// Says whether the [`unmatched`](Self::unmatched) columns came from a table that also holds
    /// phenotypes. If so, [`Study::check`] warns when they are taken in.
    pub fn unmatched_may_be_phenotypes(mut self, may_be: bool) -> Self {
        self.unmatched_may_be_phenotypes = may_be;
        self
    }

    /// Says that each metabolite's values go on to these samples, of the exposure's other levels.
    pub fn other_arms(mut self, ids: Vec<String>, outcome: Vec<f64>, exposure: Vec<f64>) -> Self {
        self.companions.other_arms = OtherArms { ids, outcome, exposure };
        self
    }

    /// Says that each metabolite's values end with one for each sample's [baseline](crate::Baseline).
    pub fn baselines(mut self, has_baselines: bool) -> Self {
        self.has_baselines = has_baselines;
        self
    }

    /// Adds a confounder of the metabolites and the outcome that the exposure affects. The effects are then interventional.
    pub fn intermediate<'a>(
        mut self,
        name: impl Into<String>,
        values: impl AsArray<'a, f64>,
    ) -> Self {
        let variable = Variable { form: Form::Intermediate, ..Variable::new(name, values) };
        self.covariates.push(Covariate { variable, used_in: UsedIn::OutcomeModel });
        self
    }

    /// Says which of a study's several fits this is.
    pub fn part(mut self, part: Part) -> Self {
        self.companions.part = part;
        self
    }

    /// Adds another exposure of a mixture, as a covariate.
    pub fn co_exposure(mut self, name: &str, values: &[f64]) -> Self {
        let variable = Variable { form: Form::CoExposure, ..Variable::new(name, values) };
        self.covariates.push(Covariate { variable, used_in: UsedIn::Both });
        self
    }

    /// Adds a column that no model uses, so that a check can see whether one should.
    pub fn spare(mut self, name: &str, values: &[f64], labels: Option<[String; 2]>) -> Self {
        self.companions.spare.push(Variable { labels, ..Variable::new(name, values) });
        self
    }

    /// Gives all the exposure's categories, and says whether its order and the outcome's are the user's own.
    pub fn categories(mut self, arms: Vec<String>, is_order_chosen: [bool; 2]) -> Self {
        (self.companions.arms, self.companions.is_order_chosen) = (arms, is_order_chosen);
        self
    }

    /// Says that the outcome numbers ordered categories.
    pub fn graded(mut self, is_graded: bool) -> Self {
        self.companions.is_graded = is_graded;
        self
    }

    /// The values of the exposure and of each covariate so far, with any gaps.
    pub fn predictors(&self) -> Vec<&[f64]> {
        let covariates = self.covariates.iter().map(|covariate| &covariate.variable);
        self.exposure.iter().chain(covariates).map(Variable::as_slice).collect()
    }

    /// Adds a label for each sample, such as its person or batch. No model uses it, but
    /// [`Study::check`] warns if samples with one label are alike.
    pub fn grouping(
        mut self,
        name: impl Into<String>,
        labels: impl IntoIterator<Item = impl Into<String>>,
    ) -> Self {
        self.groupings.push((name.into(), labels.into_iter().map(Into::into).collect()));
        self
    }

    /// Takes NaN as a missing value instead of an error.
    ///
    /// A sample that lacks the exposure, the outcome or a covariate is then left out and listed.
    /// A missing metabolite value must be dealt with by a [`Step`](crate::Step).
    pub fn nan_is_missing(mut self) -> Self {
        self.nan_is_missing = true;
        self
    }

    /// Starts the study's notes with these.
    pub fn notes(mut self, notes: Notes) -> Self {
        self.notes = notes;
        self
    }

    /// Checks the columns and makes the study.
    ///
    /// # Errors
    /// If a part is absent, lengths differ, a name is repeated or a value is not finite.
    pub fn build(self) -> Result<Study, Error> {
        self.error.map_or(Ok(()), Err)?;
        let exposure = Variable {
            labels: self.exposure_labels,
            ..self.exposure.ok_or(Error::Incomplete("exposure"))?
        };
        let outcome = Variable {
            labels: self.outcome_labels,
            ..self.outcome.ok_or(Error::Incomplete("outcome"))?
        };
        if self.metabolites.is_empty() {
            return Err(Error::Incomplete("metabolites"));
        }
        let samples = exposure.values.len();
        let sample_ids =
            self.sample_ids.unwrap_or_else(|| (1..=samples).map(|row| row.to_string()).collect());
        let (covariates, metabolites, notes) = (self.covariates, self.metabolites, self.notes);
        let mut study = Study {
            sample_ids,
            exposure,
            outcome,
            covariates,
            metabolites,
            companions: self.companions,
            unmatched: self.unmatched,
            unmatched_may_be_phenotypes: self.unmatched_may_be_phenotypes,
            groupings: self.groupings,
            screened_out: Default::default(),
            screened_out_of_no_pathway: 0,
            notes,
        };

        check_length("sample IDs", samples, study.sample_ids.len())?;
        if let Some(subjects) = study.subjects() {
            check_length(&subjects.name, samples, subjects.values.len())?;
        }
        for (name, labels) in &study.groupings {
            check_length(name, samples, labels.len())?;
        }
        check_distinct("sample", study.sample_ids.iter())?;
        // The time of entry may be a covariate too.
        let entry = study
            .extra(ExtraColumn::ENTRY)
            .filter(|entry| study.covariates.iter().any(|own| own.variable.name == entry.name));
        let variables =
            study.variables().filter(|&own| !entry.is_some_and(|entry| std::ptr::eq(own, entry)));
        check_distinct("variable", variables.map(|variable| &variable.name))?;
        if self.has_baselines {
            study.set_baselines_aside();
        }
        study.set_other_arms_aside();
        study.check_columns(self.nan_is_missing)?;
        study.drop_samples(|study, row| {
            let missing = study.variables().find(|variable| variable.values[row].is_nan())?;
            Some(format!("'{}' is missing", missing.name))
        });
        Ok(study)
    }
}

impl Study {
    /// Starts building a study.
    pub fn builder() -> StudyBuilder {
        StudyBuilder::default()
    }
}
