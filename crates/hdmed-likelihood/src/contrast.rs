//! The two values of the exposure that are compared.

use hdmed_study::{Error, Notes, Scale, Variable, WarningKind};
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
}

impl Contrast {
    /// A short name: the category that is compared with the reference, both if they have been swapped, or
    /// else the description.
    pub fn name(&self) -> String {
        match &self.labels {
            Some([reference, other]) if self.x < self.reference => {
                format!("{other} against {reference}")
            }
            Some([_, other]) => other.clone(),
            None => self.description.clone(),
        }
    }

    /// `effects` names those that depend on where its ends are.
    #[doc(hidden)]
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
            return Ok(Self {
                x: scale.centre + 1.0,
                reference: scale.centre,
                description,
                labels: None,
            });
        };
        Error::require(
            x.min(reference) > 0.0,
            "the contrast of a logged exposure",
            "above 0",
            format_args!("{x} against {reference}"),
        )?;
        let description = format!("{name} = {x} against the reference, {reference}");
        Ok(Self { x: x.log2(), reference: reference.log2(), description, labels: None })
    }

    /// `start_matters` says that some effect depends on where the step starts, as a difference in
    /// risk does.
    #[doc(hidden)]
    pub fn new(
        exposure: &Variable,
        scale: Scale,
        chosen: Option<(f64, f64)>,
        start_matters: bool,
    ) -> Result<Self, Error> {
        let name = exposure.name();
        if let Some(name) = exposure.logged_from() {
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
            return Ok(Self {
                x: scale.centre + 1.0,
                reference: scale.centre,
                description: format!("one unit more of {name}{start}"),
                labels: None,
            });
        };
        let label = |value: f64| match exposure.labels() {
            Some([zero, _]) if value == 0.0 => zero.clone(),
            Some([_, one]) if value == 1.0 => one.clone(),
            _ => value.to_string(),
        };
        Ok(Self {
            x,
            reference,
            labels: exposure.labels().map(|_| [reference, x].map(label)),
            description: format!(
                "{name} = {} against the reference, {}",
                label(x),
                label(reference)
            ),
        })
    }
}
