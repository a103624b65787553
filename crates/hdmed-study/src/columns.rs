//! The named columns of a study.

use std::collections::HashSet;

use hdmed_graph::Network;
use ndarray::{ArrayView1, ArrayViewMut1, AsArray};

use crate::error::Error;
use crate::identity::{Candidate, Feature};
use crate::notes::Audience;
use crate::values::{SomeValues, Values};

/// An exposure, an outcome or a covariate.
#[derive(Clone, Debug, PartialEq)]
pub struct Variable {
    pub(crate) name: String,
    pub(crate) values: Vec<f64>,
    pub(crate) labels: Option<[String; 2]>,
    pub(crate) form: Form,
}

/// What has been made of a variable.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Form {
    Plain,
    /// One of the columns of a spline.
    Curved,
    /// The log2 of the variable of this name.
    Logged(String),
    /// A covariate that is another exposure of a mixture.
    CoExposure,
    /// A confounder of the metabolites and the outcome that the exposure affects.
    Intermediate,
    /// The mean of these exposures, each over its interquartile range.
    Mixture(Vec<String>),
}

impl Variable {
    /// The name of the variable whose log2 this is, if it is one.
    pub fn logged_from(&self) -> Option<&str> {
        if let Form::Logged(name) = &self.form { Some(name) } else { None }
    }

    pub(crate) fn new<'a>(name: impl Into<String>, values: impl AsArray<'a, f64>) -> Self {
        Self { name: name.into(), values: values.into().to_vec(), labels: None, form: Form::Plain }
    }

    /// Whether it is a confounder that the exposure affects.
    pub fn is_intermediate(&self) -> bool {
        self.form == Form::Intermediate
    }

    /// Its name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The name of the table's column that it came from. An indicator's own name adds its category to that.
    pub fn column(&self) -> &str {
        column_of(&self.name)
    }

    /// One value a sample.
    pub fn values(&self) -> ArrayView1<'_, f64> {
        ArrayView1::from(&self.values)
    }

    /// The values, as a slice.
    #[inline]
    pub fn as_slice(&self) -> &[f64] {
        &self.values
    }

    /// What 0 and 1 stand for, if they were given labels.
    pub fn labels(&self) -> Option<&[String; 2]> {
        self.labels.as_ref()
    }

    /// The label of 0 or of 1, as this audience may read it.
    pub(crate) fn label_to(&self, level: usize, audience: Audience) -> Option<String> {
        let people = self.values.iter().filter(|&&value| value == level as f64).count();
        Some(audience.category(format_args!("'{}'", self.labels()?[level]), people))
    }

    /// How many different values it has, apart from gaps.
    pub(crate) fn distinct(&self) -> usize {
        let known = self.values.iter().filter(|value| !value.is_nan());
        HashSet::<_>::from_iter(known.map(|value| (value + 0.0).to_bits())).len()
    }

    /// Whether each value is a whole number, or a gap.
    pub(crate) fn is_whole(&self) -> bool {
        self.values.iter().all(|value| value.is_nan() || value.fract() == 0.0)
    }

    /// The lower and the higher value, if there are exactly two.
    pub fn two_levels(&self) -> Option<[f64; 2]> {
        let first = *self.values.first()?;
        let second = *self.values.iter().find(|&&value| value != first)?;
        let only_these = self.values.iter().all(|&value| value == first || value == second);
        only_these.then(|| [first.min(second), first.max(second)])
    }
}

/// The column that a covariate of this name came from: `race` for `race=Asian`, and `age` for `age (curve 1)`.
pub fn column_of(covariate: &str) -> &str {
    let name = covariate.rsplit_once(" (curve ").map_or(covariate, |(name, _)| name);
    name.split_once('=').map_or(name.trim_end_matches(" less the mixture"), |(column, _)| column)
}

/// Which of the two regressions a covariate enters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum UsedIn {
    /// Both.
    Both,
    /// Only that of the metabolites on the exposure.
    ExposureModel,
    /// Only that of the outcome.
    OutcomeModel,
}

/// A variable to adjust for.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Covariate {
    /// Its name and values.
    pub variable: Variable,
    /// Where it is adjusted for.
    pub used_in: UsedIn,
}

/// What filling a metabolite's gaps has done to it.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Filled {
    /// The share of its values that was filled.
    pub share: f64,
    /// The exposure's effect on it has one plus this times the variance that its filled values would suggest.
    pub excess_variance: f64,
}

/// A measured metabolite or feature.
#[derive(Clone, Debug, PartialEq)]
pub struct Metabolite {
    pub(crate) id: String,
    pub(crate) name: Option<String>,
    pub(crate) compounds: Vec<String>,
    pub(crate) ambiguous: bool,
    pub(crate) candidates: Vec<Candidate>,
    pub(crate) feature: Option<Feature>,
    pub(crate) forced: bool,
    /// Which of the study's tables it came from.
    pub(crate) table: usize,
    /// Why it is to be left out unless it is forced.
    pub(crate) redundancy: Option<&'static str>,
    /// For each sample, whether its missing value is below the limit of detection; empty if none is.
    pub(crate) below_limit: Vec<bool>,
    /// Its values in the other arms, if the study is one contrast of several and no step has changed its own.
    pub(crate) elsewhere: SomeValues,
    /// Its values at each sample's baseline, as they were read, until a step has used them.
    pub(crate) baseline: Option<Box<Self>>,
    pub(crate) filled: Filled,
    pub(crate) values: Values,
}

impl Metabolite {
    /// A metabolite with one value a sample, taken to be the network's compound of the same ID.
    pub fn new<'a>(id: impl Into<String>, values: impl AsArray<'a, f64>) -> Self {
        let id = id.into();
        Self {
            compounds: vec![id.clone()],
            id,
            name: None,
            ambiguous: false,
            candidates: Vec::new(),
            feature: None,
            forced: false,
            table: 0,
            redundancy: None,
            below_limit: Vec::new(),
            elsewhere: SomeValues::default(),
            baseline: None,
            filled: Filled::default(),
            values: values.into().to_vec().into(),
        }
    }

    /// The same metabolite, measured again.
    #[must_use]
    pub fn with_values(&self, values: Vec<f64>) -> Self {
        let (id, name, compounds) = (self.id.clone(), self.name.clone(), self.compounds.clone());
        Self {
            id,
            name,
            compounds,
            ambiguous: self.ambiguous,
            candidates: self.candidates.clone(),
            feature: self.feature,
            forced: self.forced,
            table: self.table,
            redundancy: self.redundancy,
            below_limit: Vec::new(),
            elsewhere: SomeValues::default(),
            baseline: None,
            filled: Filled::default(),
            values: values.into(),
        }
    }

    /// Its ID, which is unique in the study.
    pub fn id(&self) -> &str {
        &self.id
    }

    /// Its readable name, if it was given one.
    pub fn name(&self) -> Option<&str> {
        self.name.as_deref()
    }

    /// Its name, or else its ID.
    pub fn label(&self) -> &str {
        self.name.as_deref().unwrap_or(&self.id)
    }

    /// Says that the value in this zero-based row is missing for being below the limit of
    /// detection, so that [`Preparation`](crate::Preparation) fills it with a low value. A row that
    /// it does not have is ignored.
    pub fn mark_below_limit(&mut self, row: usize) {
        if let Some(value) = self.values.get_mut(row) {
            *value = f64::NAN;
            self.below_limit.resize(self.values.len(), false);
            self.below_limit[row] = true;
        }
    }

    /// Says that a fit is to leave it out, for this reason, unless it is forced in.
    pub fn set_redundant(&mut self, reason: &'static str) {
        self.redundancy = Some(reason);
    }

    /// Says which of several tables it came from, as each may be on a scale of its own.
    pub fn set_table(&mut self, table: usize) {
        self.table = table;
    }

    /// Why it repeats another metabolite, if it does and is not forced.
    pub fn redundancy(&self) -> Option<&'static str> {
        self.redundancy.filter(|_| !self.forced)
    }

    /// Sets the name shown in results; by default that is the network's name for the compound.
    pub fn set_name(&mut self, name: impl Into<String>) {
        self.name = Some(name.into());
    }

    /// The IDs of the network compounds that it may be.
    pub fn compounds(&self) -> &[String] {
        &self.compounds
    }

    /// Sets the compounds that it may be. With several it is still one variable, placed in the
    /// pathways of them all and marked as ambiguous in the results. To weigh them instead, see
    /// [`set_candidates`](Self::set_candidates).
    pub fn set_compounds(&mut self, compounds: impl IntoIterator<Item = impl Into<String>>) {
        self.compounds = compounds.into_iter().map(Into::into).collect();
        self.compounds.sort();
        self.compounds.dedup();
        self.ambiguous = self.compounds.len() > 1;
        self.candidates.clear();
    }

    /// Whether it could be any of several compounds.
    pub fn is_ambiguous(&self) -> bool {
        self.ambiguous
    }

    /// Overrides the mark of ambiguity, as when several compounds are one substance under the IDs
    /// of different databases.
    pub fn set_ambiguous(&mut self, ambiguous: bool) {
        self.ambiguous = ambiguous;
    }

    /// Whether it is [always in the model](crate::Study::force).
    pub fn is_forced(&self) -> bool {
        self.forced
    }

    /// Whether this is its ID or its name. A warning calls one that has no name of its own by its
    /// compound's, so that counts too.
    pub(crate) fn is_called(&self, name: &str, network: &Network) -> bool {
        let compounds =
            self.compounds.iter().filter_map(|id| network.compound(id)?.name.as_deref());
        [self.id(), self.label()].into_iter().chain(compounds).any(|known| known == name)
    }

    /// One value a sample; NaN is a missing value.
    pub fn values(&self) -> ArrayView1<'_, f64> {
        ArrayView1::from(&*self.values)
    }

    /// The values, as a slice.
    #[inline]
    pub fn as_slice(&self) -> &[f64] {
        &self.values
    }

    /// What filling its gaps has done to it.
    #[inline]
    pub fn filled(&self) -> Filled {
        self.filled
    }

    /// Its values in every arm.
    pub(crate) fn everywhere(&mut self) -> impl Iterator<Item = &mut f64> {
        self.values.iter_mut().chain(self.elsewhere.to_mut())
    }

    /// The values that are not missing, in every arm.
    pub(crate) fn observed(&self) -> impl Iterator<Item = f64> {
        self.values.iter().copied().chain(self.elsewhere.iter()).filter(|value| !value.is_nan())
    }

    /// How many values are missing.
    pub(crate) fn gaps(&self) -> usize {
        self.values.iter().filter(|value| value.is_nan()).count()
    }

    /// Checks that no value is missing.
    ///
    /// # Errors
    /// Names the first of `sample_ids` whose value is.
    pub fn require_complete(&self, sample_ids: &[String]) -> Result<(), Error> {
        match self.values.iter().zip(sample_ids).find(|(value, _)| value.is_nan()) {
            Some((_, sample)) => {
                Err(Error::MissingValue { column: self.id.clone(), sample: sample.clone() })
            }
            None => Ok(()),
        }
    }

    /// The values, to change.
    pub fn values_mut(&mut self) -> ArrayViewMut1<'_, f64> {
        self.elsewhere = SomeValues::default();
        ArrayViewMut1::from(&mut *self.values)
    }
}
