//! The two values of the exposure that are compared.

use hdmed_study::Part;
use hdmed_study::{Error, Notes, Scale, Study, Variable, WarningKind};
use serde::{Deserialize, Serialize};

/// The two exposure values that every effect compares.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Contrast {
    /// The value whose effect is reported (the paper's *x*).
    pub x: f64,
    /// The value that it is compared with (*x\**).
    pub reference: f64,
    /// The comparison in words, such as "arm = surgery against the reference, diet".
    pub description: String,
    /// The names of the two values, reference first, if they are categories.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub labels: Option<[String; 2]>,
    /// The group that was fitted, if a study's groups were fitted apart.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub group: Option<String>,
    /// What tells it from the other fits to its group or mixture, if there are any.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub term: Option<String>,
}

impl Contrast {
    /// A short name: the category that is compared with the reference, both if they have been swapped, or
    /// else the description. That of a group, or of a mixture's exposure, is its own.
    pub fn name(&self) -> String {
        if self.group.is_some() || self.term.is_some() {
            return Vec::from_iter(self.group.iter().chain(&self.term).map(String::as_str))
                .join(", ");
        }
        match &self.labels {
            Some([reference, other]) if self.x < self.reference => {
                format!("{other} against {reference}")
            }
            Some([_, other]) => other.clone(),
            None => self.description.clone(),
        }
    }

    /// `effects` names those that depend on where its ends are.
    pub fn warn_if_outside(&self, exposure: &[f64], effects: &str, notes: &mut Notes) {
        let is_outside = |value: f64| {
            exposure.iter().all(|&seen| seen < value) || exposure.iter().all(|&seen| seen > value)
        };
        if is_outside(self.x) || is_outside(self.reference) {
            let message = format!(
                "The contrast ({}) goes beyond every observed exposure, so the {effects} are extrapolations and may mean \
             nothing. Choose two values within the data (`contrast`).",
                self.description
            );
            notes.warn(WarningKind::Extrapolation, message);
        }
    }

    fn of(x: f64, reference: f64, description: String) -> Self {
        Self { x, reference, description, labels: None, group: None, term: None }
    }

    /// Says which of the study's several fits it is.
    #[must_use]
    pub fn within(mut self, study: &Study) -> Self {
        let Part { group, term, is_joint } = study.part().clone();
        if study.has_co_exposures() && !is_joint {
            self.description += ", given the other exposures";
        }
        if let Some([column, level]) = &group {
            self.description += &format!(", where {column} is {level}");
        }
        // Arms alone are named by their labels, which may have been swapped.
        let term = term.filter(|_| group.is_some() || self.labels.is_none());
        Self { group: group.map(|[_, level]| level), term, ..self }
    }

    /// The values are those of the log2, and the words are of the exposure itself.
    fn of_logarithms(
        name: &str,
        scale: Scale,
        chosen: Option<(f64, f64)>,
        start_matters: bool,
    ) -> Result<Self, Error> {
        let Some((x, reference)) = chosen else {
            let start = if start_matters { " from its geometric mean" } else { "" };
            let description = format!("a doubling of {name}{start}");
            return Ok(Self::of(scale.centre + 1.0, scale.centre, description));
        };
        Error::require(
            x.min(reference) > 0.0,
            "the contrast of a logged exposure",
            "above 0",
            format_args!("{x} against {reference}"),
        )?;
        let description = format!("{name} = {x} against the reference, {reference}");
        Ok(Self::of(x.log2(), reference.log2(), description))
    }

    /// `start_matters` says that some effect depends on where the step starts, as a difference in
    /// risk does.
    pub fn new(
        exposure: &Variable,
        scale: Scale,
        chosen: Option<(f64, f64)>,
        start_matters: bool,
    ) -> Result<Self, Error> {
        let name = exposure.name();
        if let Some(names) = exposure.mixed_from() {
            let description =
                format!("raising all of {} by their interquartile ranges", names.join(", "));
            return Ok(Self::of(scale.centre + 0.5, scale.centre - 0.5, description));
        } else if let Some(name) = exposure.logged_from() {
            return Self::of_logarithms(name, scale, chosen, start_matters);
        }
        if let Some((x, reference)) = chosen.filter(|_| exposure.labels().is_some()) {
            let are_codes = [(0.0, 1.0), (1.0, 0.0)].contains(&(x, reference));
            Error::require(
                are_codes,
                "the contrast of categories",
                "left out, or between their codes 0 and 1",
                format_args!("{x} against {reference}"),
            )?;
        }
        let Some((x, reference)) = chosen.or(exposure.two_levels().map(|[low, high]| (high, low)))
        else {
            let start = if start_matters { " than its mean" } else { "" };
            return Ok(Self::of(
                scale.centre + 1.0,
                scale.centre,
                format!("one unit more of {name}{start}"),
            ));
        };
        let label = |value: f64| match exposure.labels() {
            Some([zero, _]) if value == 0.0 => zero.clone(),
            Some([_, one]) if value == 1.0 => one.clone(),
            _ => value.to_string(),
        };
        let description =
            format!("{name} = {} against the reference, {}", label(x), label(reference));
        Ok(Self {
            labels: exposure.labels().map(|_| [reference, x].map(label)),
            ..Self::of(x, reference, description)
        })
    }
}
