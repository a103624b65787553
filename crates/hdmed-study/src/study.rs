//! A study whose shapes and values have been checked.

use std::collections::HashSet;

use hdmed_graph::{Measured, Network};

use crate::columns::{Covariate, Metabolite, Variable};
use crate::companions::Companions;
use crate::error::Error;
use crate::notes::{DroppedKind, Notes, Text};

/// An exposure, an outcome, covariates and metabolites, measured on the same samples.
///
/// Every sample has the exposure, the outcome and each covariate.
#[derive(Clone, Debug, PartialEq)]
pub struct Study {
    pub(crate) sample_ids: Vec<String>,
    pub(crate) exposure: Variable,
    pub(crate) outcome: Variable,
    pub(crate) companions: Companions,
    pub(crate) covariates: Vec<Covariate>,
    pub(crate) metabolites: Vec<Metabolite>,
    pub(crate) unmatched: Vec<Metabolite>,
    pub(crate) unmatched_may_be_phenotypes: bool,
    /// Named labels of the samples, which no model uses but a check does.
    pub(crate) groupings: Vec<(String, Vec<String>)>,
    pub(crate) screened_out: (Vec<Measured>, usize),
    pub(crate) screened_out_of_no_pathway: usize,
    pub(crate) notes: Notes,
}

impl Study {
    /// The samples' IDs.
    pub fn sample_ids(&self) -> &[String] {
        &self.sample_ids
    }

    /// The exposure (the paper's *X*).
    pub fn exposure(&self) -> &Variable {
        &self.exposure
    }

    /// The outcome (*Y*).
    pub fn outcome(&self) -> &Variable {
        &self.outcome
    }

    /// The covariates (*Z*), without the intercept.
    pub fn covariates(&self) -> &[Covariate] {
        &self.covariates
    }

    /// The metabolites (*M*).
    pub fn metabolites(&self) -> &[Metabolite] {
        &self.metabolites
    }

    /// The metabolites, to change.
    pub fn metabolites_mut(&mut self) -> &mut [Metabolite] {
        &mut self.metabolites
    }

    /// The metabolites that are [set aside](crate::StudyBuilder::unmatched) for matching no compound.
    pub fn unmatched(&self) -> &[Metabolite] {
        &self.unmatched
    }

    /// Moves the [`unmatched`](Self::unmatched) metabolites in with the others, and off the list
    /// of what was left out.
    pub fn admit_unmatched(&mut self) {
        let ids: HashSet<_> = self.unmatched.iter().map(Metabolite::id).collect();
        self.notes
            .dropped
            .retain(|item| item.kind != DroppedKind::Metabolite || !ids.contains(&*item.id));
        self.metabolites.append(&mut self.unmatched);
    }

    /// A copy with only the metabolites that `keep` picks, unmatched ones among them. Its notes list
    /// only the others, as left out.
    #[must_use]
    pub fn with_only(&self, keep: impl Fn(&Metabolite) -> bool) -> Self {
        let all = self.metabolites.iter().chain(&self.unmatched);
        let mut notes = Notes::default();
        for other in all.clone().filter(|metabolite| !keep(metabolite)) {
            notes.leave_out(DroppedKind::Metabolite, &other.id, "it was not picked");
        }
        Self {
            sample_ids: self.sample_ids.clone(),
            exposure: self.exposure.clone(),
            outcome: self.outcome.clone(),
            companions: self.companions.clone(),
            covariates: self.covariates.clone(),
            metabolites: all.filter(|metabolite| keep(metabolite)).cloned().collect(),
            unmatched: Vec::new(),
            unmatched_may_be_phenotypes: self.unmatched_may_be_phenotypes,
            groupings: Vec::new(),
            screened_out: Default::default(),
            screened_out_of_no_pathway: 0,
            notes,
        }
    }

    /// Marks the metabolite with this ID or name as always exposed and always affecting the outcome,
    /// and returns its ID. A [`Screen`](crate::Screen) then keeps it.
    ///
    /// # Errors
    /// Unless exactly one is so called.
    pub fn force(&mut self, name: &str, network: &Network) -> Result<String, Error> {
        let all = self.metabolites.iter_mut().chain(&mut self.unmatched);
        let mut called: Vec<_> =
            all.filter(|metabolite| metabolite.is_called(name, network)).collect();
        if called.iter().any(|metabolite| metabolite.id == name) {
            called.retain(|metabolite| metabolite.id == name);
        }
        match &mut called[..] {
            [only] => {
                only.forced = true;
                Ok(only.id.clone())
            }
            [] => Err(Error::NotFound {
                kind: DroppedKind::Metabolite,
                name: name.to_owned(),
                purpose: "keep in the model",
            }),
            [first, second, ..] => Err(Error::unusable_metabolite(
                name,
                format!(
                    "'{name}' is the name of both '{}' and '{}'; give the ID of the one to keep in the model",
                    first.id, second.id
                ),
            )),
        }
    }

    /// Takes so much of a column from a covariate, by its position.
    pub fn subtract_from_covariate(&mut self, position: usize, factor: f64, values: &[f64]) {
        hdmed_regression::add_scaled(
            &mut self.covariates[position].variable.values,
            -factor,
            values,
        );
    }

    /// Forgets the values of the [`unmatched`](Self::unmatched) metabolites.
    pub fn discard_unmatched(&mut self) {
        self.unmatched = Vec::new();
        // Nor are the other arms' values needed, once the steps have run.
        self.metabolites.iter_mut().for_each(|own| own.elsewhere = Default::default());
    }

    /// Leaves out, and lists, each metabolite for which `reason` gives one. Returns how many.
    pub fn drop_metabolites<Reason: Into<Text>>(
        &mut self,
        mut reason: impl FnMut(&Metabolite) -> Option<Reason>,
    ) -> usize {
        let before = self.metabolites.len();
        self.metabolites.retain(|metabolite| {
            reason(metabolite)
                .map(|reason| self.notes.leave_out(DroppedKind::Metabolite, &metabolite.id, reason))
                .is_none()
        });
        before - self.metabolites.len()
    }

    /// Leaves out, and lists, each sample for whose zero-based row `reason` gives one.
    /// Returns how many.
    pub fn drop_samples<Reason: Into<Text>>(
        &mut self,
        mut reason: impl FnMut(&Self, usize) -> Option<Reason>,
    ) -> usize {
        let reasons: Vec<_> =
            (0..self.sample_ids.len()).map(|row| reason(self, row).map(Reason::into)).collect();
        if reasons.iter().all(Option::is_none) {
            return 0;
        }
        for (id, reason) in self.sample_ids.iter().zip(&reasons) {
            if let Some(reason) = reason {
                self.notes.leave_out(DroppedKind::Sample, id, reason.clone());
            }
        }
        keep_rows(&mut self.sample_ids, &reasons);
        let covariates = self.covariates.iter_mut().map(|covariate| &mut covariate.variable);
        for variable in covariates.chain([&mut self.exposure, &mut self.outcome]) {
            keep_rows(&mut variable.values, &reasons);
        }
        self.metabolites.iter_mut().chain(&mut self.unmatched).for_each(|metabolite| {
            keep_rows(&mut metabolite.values, &reasons);
            keep_rows(&mut metabolite.below_limit, &reasons);
            if let Some(baseline) = &mut metabolite.baseline {
                keep_rows(&mut baseline.values, &reasons);
                keep_rows(&mut baseline.below_limit, &reasons);
            }
        });
        self.companions.columns_mut().for_each(|values| keep_rows(values, &reasons));
        self.groupings.iter_mut().for_each(|(_, labels)| keep_rows(labels, &reasons));
        reasons.len() - self.sample_ids.len()
    }

    /// How many members of pathways, and how many whole pathways, a [`Screen`](crate::Screen) has
    /// left out.
    pub fn screened_out(&self) -> (usize, usize) {
        (self.screened_out.0.len(), self.screened_out.1)
    }

    /// Those members, which still count towards the sizes of their pathways.
    pub fn screened_out_members(&self) -> &[Measured] {
        &self.screened_out.0
    }

    /// How many metabolites in no pathway it has left out.
    pub fn screened_out_of_no_pathway(&self) -> usize {
        self.screened_out_of_no_pathway
    }

    /// What has been read, changed and left out so far. A fit carries these on.
    pub fn notes(&self) -> &Notes {
        &self.notes
    }

    /// The notes, to add to.
    pub fn notes_mut(&mut self) -> &mut Notes {
        &mut self.notes
    }

    pub(crate) fn variables(&self) -> impl Iterator<Item = &Variable> + Clone {
        [&self.exposure, &self.outcome]
            .into_iter()
            .chain(self.companions.variables())
            .chain(self.covariates.iter().map(|covariate| &covariate.variable))
    }
}

pub(crate) fn keep_rows<T, Reason>(column: &mut Vec<T>, reasons: &[Option<Reason>]) {
    let mut reasons = reasons.iter();
    column.retain(|_| reasons.next().is_some_and(Option::is_none));
}
