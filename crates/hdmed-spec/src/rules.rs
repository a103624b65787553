//! Which keys need which, and which do not combine.

use hdmed_likelihood::Uses;
use hdmed_options::{ALL, kind_named};
use hdmed_sampler::Analysis;
use hdmed_study::ExtraColumn;
use hdmed_table::fold;

use crate::error::{Error, Mistake};
use crate::spec::{Spec, families_with};
use hdmed_options::Value;
use hdmed_options::{Model, Prior};

/// Keys that the data decide, unless they are given. For these, to give the usual value is to choose it.
pub(crate) const DECIDED_IF_OPEN: [&str; 5] =
    ["family", "log2", "zeros_missing", "rank_normal", "interaction"];

/// Keys, the condition under which they mean anything, and that in words.
type Condition = (&'static [&'static str], fn(&Spec) -> bool, &'static str);

const CONDITIONS: &[Condition] = &[
    (
        &["event_levels", "horizon", "competing"],
        |spec| spec.extras.contains_key(ExtraColumn::EVENT.key),
        "with `event`",
    ),
    (
        &["samples_in", "average_replicates"],
        |spec| !spec.metabolites.0.is_empty(),
        "with `metabolites`",
    ),
    (&["within_subject"], |spec| spec.subject.is_some(), "with `subject`"),
    (
        &["mixture"],
        |spec| {
            spec.mixture.len() > 1
                && spec
                    .mixture
                    .iter()
                    .enumerate()
                    .all(|(place, own)| !spec.mixture[..place].contains(own))
        },
        "to two or more different columns",
    ),
    (&["visit"], |spec| spec.at.is_some(), "with `at`"),
    (&["at"], |spec| spec.visit.is_some(), "with `visit`"),
    (
        &["baseline", "outcome_at"],
        |spec| spec.at.is_some() && spec.subject.is_some(),
        "with `subject`, `visit` and `at`",
    ),
    (
        &["baseline"],
        |spec| spec.baseline.as_deref().map(fold) != spec.at.as_deref().map(fold),
        "to another visit than `at`",
    ),
    (&["change"], |spec| spec.baseline.is_some(), "with `baseline`"),
    (&["confirm"], |spec| spec.model == Model::Joint, "to `model = joint`"),
    (&["prevalence"], |spec| spec.case_control, "with `case_control`"),
    (
        &["ppm", "adducts", "ion_mode", "neutral_masses"],
        |spec| spec.untargeted,
        "with `untargeted`",
    ),
    (
        &["ion_mode"],
        |spec| spec.ion_mode.0.len() <= 1 || spec.ion_mode.0.len() == spec.metabolites.0.len(),
        "once, or once for each of `metabolites`",
    ),
    (&["confidence_column"], |spec| !spec.untargeted, "to named metabolites, without `untargeted`"),
    (&["screen_on"], |spec| spec.screen_fdr.is_some(), "with `screen_fdr`"),
    (&["eta_exposure", "eta_outcome"], |spec| spec.prior == Prior::Ising, "to `prior = ising`"),
    (&["eta_outcome", "outcome_sweeps"], |spec| spec.model == Model::Pls, "to `model = pls`"),
    (
        &[
            "no_common_effect",
            "no_outside_pathways",
            "no_background",
            "no_signature",
            "no_unshrunk_exposure",
            "no_missed_mediators",
            "no_uncertain_identity",
        ],
        |spec| spec.model == Model::Joint,
        "to `model = joint`",
    ),
    (&["threshold"], |spec| spec.fdr.is_none(), "without `fdr`"),
];

/// Two ways to say one thing. When one spec overrides another, either takes the other's place.
const RIVALS: [[&str; 2]; 6] = [
    ["log2", "no_log2"],
    ["exposure", "mixture"],
    ["normalise", "normalise_by"],
    ["threshold", "fdr"],
    ["contrast", "exposure_levels"],
    ["reference", "exposure_levels"],
];

/// A key, those that it cannot be combined with, and what to do.
const CLASHES: &[(&str, &[&str], &str)] = &[
    ("exposure_levels", &["contrast", "reference"], "give only one"),
    ("normalise", &["normalise_by"], "give only one"),
    ("log2", &["no_log2"], "give only one"),
    ("mixture", &["exposure"], "give only one"),
    (
        "mixture",
        &["exposure_levels", "reference", "contrast"],
        "its exposures are numbers, which it raises by their interquartile ranges",
    ),
    (
        "confirm",
        &["always", "screen_fdr", "permutations"],
        "a confirmation fits the earlier findings, and no others",
    ),
    (
        "within_subject",
        &["baseline"],
        "that compares all of a subject's visits, and this takes one",
    ),
    ("mixture", &["by"], "the groups' interquartile ranges would differ"),
    ("mixture", &["interaction", "screen_fdr"], "that is for one exposure"),
    ("entry", &["horizon"], "no mean survival is reported, as no one is seen from time 0"),
    (
        "within_subject",
        &["weights", "interaction"],
        "each subject's own mean is taken away, which leaves no place for it",
    ),
    (
        "matched_set",
        &["weights", "subject", "interaction", "prevalence"],
        "a conditional fit compares the members of each set, and has no place for it",
    ),
    ("log_exposure", &["exposure_levels", "reference"], "categories have no logarithm"),
    (
        "case_control",
        &["weights"],
        "make the weights undo the sampling of cases too, and give only those",
    ),
    (
        "screen_fdr",
        &["weights", "subject", "matched_set"],
        "its tests are for a simple sample, so fit without it",
    ),
    (
        "permutations",
        &["weights", "subject", "case_control", "matched_set", "entry", "strata"],
        "shuffled outcomes would not keep that design",
    ),
    ("permutations", &["imputation"], "run the check on one completed data set"),
];

impl Spec {
    /// Finds every mistake that shows without the data. No file is opened.
    ///
    /// # Errors
    /// [`Error::Mistakes`], with them all.
    pub fn check(&self) -> Result<(), Error> {
        Error::unless_none([self.omissions(), self.mistakes()].concat())
    }

    /// The same, but for inputs that are not named.
    pub fn check_options(&self) -> Result<(), Error> {
        Error::unless_none(self.mistakes())
    }

    /// Sets several keys, as a front end does with its arguments.
    ///
    /// # Errors
    /// If any is unknown or has a value of the wrong kind. The other keys' mistakes are then listed too.
    pub fn with_all<'a>(
        mut self,
        values: impl IntoIterator<Item = (&'a str, Value)>,
    ) -> Result<Self, Error> {
        let mut mistakes = Vec::from_iter(
            values.into_iter().filter_map(|(key, value)| self.give(key, value).err()),
        );
        if !mistakes.is_empty() {
            mistakes.extend(self.mistakes());
        }
        Error::unless_none(mistakes).map(|()| self)
    }

    /// Takes every key that was set in `other`, as the program's flags override a file. One way of saying a
    /// thing replaces the other, as `fdr` does `threshold`.
    pub fn override_with(&mut self, other: &Self) {
        for [first, second] in RIVALS.into_iter().flat_map(|[a, b]| [[a, b], [b, a]]) {
            if other.given.contains(first) {
                self.reset(second);
            }
        }
        other.given.iter().for_each(|key| self.copy(key, other));
    }

    /// The condition under which a key would mean anything, if it does not hold.
    pub(crate) fn unmet_condition(&self, key: &str) -> Option<String> {
        if self.extras.contains_key(key)
            && self.extra_columns().iter().all(|column| column.key != key)
        {
            return Some(format!("to {}", families_with(key)));
        }
        let unmet = CONDITIONS.iter().find(|(keys, holds, _)| keys.contains(&key) && !holds(self));
        unmet.map(|(.., words)| (*words).to_owned())
    }

    fn omissions(&self) -> Vec<Mistake> {
        let needed = [
            ("samples", self.samples.is_some(), "the table of samples"),
            (
                "exposure",
                self.exposure.is_some() || !self.mixture.is_empty(),
                "the column of the exposure",
            ),
            ("outcome", self.outcome.is_some(), "the column of the outcome"),
            (
                "network",
                !self.network.is_empty()
                    || self.pathway_column.is_some()
                    || self.model == Model::Joint,
                "the PLS model fits pathways, so it takes a network or `pathway_column`",
            ),
        ];
        let extras = self.extra_columns().into_iter().filter(|column| column.required);
        let extras =
            extras.map(|column| (column.key, self.extras.contains_key(column.key), column.what));
        let omitted = needed.into_iter().chain(extras).filter(|(_, is_there, _)| !is_there);
        omitted
            .map(|(key, _, what)| Mistake::new(key, format!("`{key}` is needed: {what}")))
            .collect()
    }

    pub(crate) fn mistakes(&self) -> Vec<Mistake> {
        // Keys join a sound spec one by one, so the library's own checks find each value that is out of range.
        let (mut sound, mut mistakes) = (Self::default(), Vec::new());
        for key in Self::keys().iter().map(|key| key.name).filter(|key| self.has(key)) {
            let mut trial = sound.clone();
            trial.copy(key, self);
            match (self.unmet_condition(key), trial.check_ranges()) {
                (Some(condition), _) => {
                    mistakes.push(Mistake::new(key, format!("`{key}` applies only {condition}")))
                }
                (None, Err(hdmed_study::Error::InvalidSetting { requirement, value, .. })) => {
                    mistakes.push(Mistake::of_value(key, requirement, value))
                }
                (None, Err(other)) => mistakes.push(Mistake::new(key, format!("`{key}`: {other}"))),
                (None, Ok(())) => sound = trial,
            }
        }
        mistakes.extend(self.clashes());
        let adjusted =
            [&self.covariates, &self.exposure_covariates, &self.outcome_covariates, &self.curved];
        let twice = self
            .intermediate
            .iter()
            .filter(|name| adjusted.iter().copied().flatten().any(|own| fold(own) == fold(name)));
        mistakes.extend(twice.map(|name| Mistake::new("intermediate", format!("'{name}' is both a covariate and `intermediate`; if the exposure affects it, give it only as the latter"))));
        let unsound = self.label.iter().filter(|own| {
            !own.split_once('=')
                .is_some_and(|(column, text)| !column.trim().is_empty() && !text.trim().is_empty())
        });
        mistakes.extend(unsound.map(|own| {
            Mistake::of_value(
                "label",
                "a column and its label, as in hba1c=HbA1c",
                format_args!("'{own}'"),
            )
        }));
        let unknown = self.accept.iter().filter(|kind| *kind != ALL && kind_named(kind).is_none());
        mistakes.extend(unknown.map(|kind| {
            Mistake::of_value(
                "accept",
                "kinds of check, such as case_control",
                format_args!("'{kind}'"),
            )
        }));
        mistakes
    }

    fn check_ranges(&self) -> Result<(), hdmed_study::Error> {
        use hdmed_study::Error;
        self.modelled(Analysis::new()).check_settings()?;
        self.summary_options()?;
        self.preparation().check()?;
        self.screen().iter().try_for_each(|screen| screen.check())?;
        self.mass_matching().iter().try_for_each(|matching| matching.check())?;
        let sweeps = self.auxiliary_sweeps.min(self.outcome_sweeps);
        Error::require(sweeps > 0, "sweeps", "at least 1", sweeps)?;
        self.horizon.iter().try_for_each(|&time| {
            Error::require(time > 0.0, "the horizon", "a time above 0", time)
        })?;
        let (is_known, name) =
            (self.table_options().has_known_encoding(), self.encoding.as_deref().unwrap_or(""));
        Error::require(
            is_known,
            "the encoding",
            "a known encoding, such as shift_jis",
            format_args!("'{name}'"),
        )
    }

    fn clashes(&self) -> impl Iterator<Item = Mistake> {
        let is_on = |key: &str| self.has(key) && self.get(key) != Some(0.into());
        let pairs = CLASHES.iter().flat_map(|&(key, others, remedy)| {
            others.iter().map(move |other| (key, other, remedy))
        });
        let pairs = pairs.filter(move |(key, other, _)| is_on(key) && is_on(other));
        let mut found: Vec<_> =
            pairs.map(|(key, other, remedy)| (key, format!("`{other}`"), remedy)).collect();
        if self.interaction && self.model == Model::Pls {
            found.push((
                "interaction",
                "`model = pls`".to_owned(),
                "use `model = joint`, in which each metabolite has its own slope",
            ));
        }
        if let Some(likelihood) = self.family().likelihood()
            && let Uses { case_control: false, .. } = likelihood.uses()
            && self.case_control
        {
            let remedy = "use `family = binary`, or give the inverse of each sample's chance of selection (`weights`)";
            found.push(("case_control", format!("`family = {}`", likelihood.name()), remedy));
        }
        if let Some(likelihood) = self
            .family()
            .likelihood()
            .filter(|own| self.within_subject && !own.uses().within_subject)
        {
            found.push((
                "within_subject",
                format!("`family = {}`", likelihood.name()),
                "use `family = gaussian`, or `subject` alone",
            ));
        }
        found.into_iter().map(|(key, other, remedy)| {
            Mistake::new(
                key,
                hdmed_study::Error::incompatible(format_args!("`{key}`"), other, remedy)
                    .to_string(),
            )
        })
    }
}
