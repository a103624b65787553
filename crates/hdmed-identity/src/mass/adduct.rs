//! The ions that a molecule can form.

use std::fmt;
use std::str::FromStr;

use hdmed_study::Error;

use super::formula::{ELECTRON, HYDROGEN, is_cation, leading_count, mass};

/// The sign of the ions that an instrument records.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum IonMode {
    /// Cations.
    Positive,
    /// Anions.
    Negative,
}

/// An adduct, parsed from the usual notation: `M+H`, `M-H`, `M+Na`, `M+FA-H`, `M+`, `[2M+H]+`, `[M+2H]2+`.
///
/// ```
/// let adduct: hdmed_identity::Adduct = "M+H".parse()?;
/// assert!((adduct.mz("C6H13NO2", 0).unwrap() - 132.1019).abs() < 1e-4); // leucine
/// # Ok::<(), hdmed_study::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Adduct {
    name: String,
    molecules: f64,
    added_mass: f64,
    charge: f64,
}

/// What tells one adduct from another, however each is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct IonType {
    molecules: i64,
    added_microdaltons: i64,
    pub(crate) charge: i64,
}

impl Adduct {
    pub(crate) fn ion_type(&self) -> IonType {
        IonType {
            molecules: self.molecules as i64,
            added_microdaltons: (1e6 * self.added_mass).round() as i64,
            charge: self.charge as i64,
        }
    }

    /// Whether it is M+H or M-H, which some programs write for every feature that they know nothing of.
    pub(crate) fn is_default(&self) -> bool {
        self.molecules == 1.0
            && self.charge.abs() == 1.0
            && self.added_mass == self.charge * HYDROGEN
    }

    /// The mode in which it is seen.
    pub fn mode(&self) -> IonMode {
        if self.charge > 0.0 { IonMode::Positive } else { IonMode::Negative }
    }

    /// M+H, which every compound with a definite formula has.
    pub(super) fn protonated() -> Self {
        Self { name: "M+H".to_owned(), molecules: 1.0, added_mass: HYDROGEN, charge: 1.0 }
    }

    /// Its m/z for a compound; `None` unless the formula is definite.
    ///
    /// Models give the form that a compound has in the cell. Its charge is taken to come from
    /// protons, so M is the formula less that many hydrogens. A permanent cation such as choline
    /// is then found as M+H, and as M+ too. Its charge need not be given: no neutral molecule has
    /// its formula.
    pub fn mz(&self, formula: &str, charge: i32) -> Option<f64> {
        let charge = f64::from(if charge == 0 && is_cation(formula)? { 1 } else { charge });
        let is_ion_already = self.added_mass == 0.0 && self.charge == charge;
        let neutral = mass(formula)? - if is_ion_already { 0.0 } else { charge * HYDROGEN };
        Some(
            (self.molecules * neutral + self.added_mass - self.charge * ELECTRON)
                / self.charge.abs(),
        )
    }

    fn parse(text: &str) -> Option<Self> {
        let name = text.trim();
        let (body, stated) = match name.strip_prefix('[') {
            Some(inside) => inside.split_once(']')?,
            None if ["M+", "M-"].contains(&name) => name.split_at(1),
            None => (name, ""),
        };
        let (molecules, body) = leading_count(body)?;
        let (mut added_mass, mut charge, mut terms) = (0.0, 0.0, body.strip_prefix('M')?);
        while !terms.is_empty() {
            let sign = sign(terms.get(..1)?)?;
            let (term, rest) =
                terms[1..].split_at(terms[1..].find(['+', '-']).unwrap_or(terms.len() - 1));
            let (count, group) = leading_count(term)?;
            let (formula, group_charge) = match group {
                "H" | "Li" | "Na" | "K" | "NH4" => (group, 1.0),
                "Cl" | "Br" | "HCOO" | "CH3COO" => (group, -1.0),
                "FA" => ("CH2O2", 0.0),
                "Hac" | "HAc" => ("C2H4O2", 0.0),
                "ACN" => ("C2H3N", 0.0),
                _ => (group, 0.0),
            };
            (added_mass, charge, terms) = (
                added_mass + sign * count * mass(formula)?,
                charge + sign * count * group_charge,
                rest,
            );
        }
        if !stated.is_empty() {
            let (size, rest) = leading_count(stated)?;
            charge = size * sign(rest)?;
        }
        (charge != 0.0 && molecules > 0.0).then(|| Self {
            name: name.to_owned(),
            molecules,
            added_mass,
            charge,
        })
    }
}

fn sign(text: &str) -> Option<f64> {
    [("+", 1.0), ("-", -1.0)].into_iter().find(|sign| sign.0 == text).map(|sign| sign.1)
}

impl FromStr for Adduct {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        Self::parse(text).ok_or_else(|| Error::InvalidSetting {
            setting: "an adduct",
            requirement: "a charged ion such as M+H, M-H, M+Na, M+FA-H or [M+2H]2+".to_owned(),
            value: text.to_owned(),
        })
    }
}

impl fmt::Display for Adduct {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(&self.name)
    }
}
