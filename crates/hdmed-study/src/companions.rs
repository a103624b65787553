//! The columns that say how the outcome was observed, and how the samples were drawn.

use std::collections::BTreeMap;

use crate::columns::Variable;
use crate::part::Part;
use crate::strata::Strata;

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Companions {
    /// By the key of each one's [`ExtraColumn`](crate::ExtraColumn).
    pub(crate) extras: BTreeMap<&'static str, Variable>,
    pub(crate) horizon: Option<f64>,
    pub(crate) weights: Option<Variable>,
    /// Numbered from zero, in the order of their labels.
    pub(crate) subjects: Option<Variable>,
    /// Empty when the outcome itself will do.
    pub(crate) linear_outcome: Vec<f64>,
    /// Columns that no model uses, but that a check may find a role for. They may have gaps.
    pub(crate) spare: Vec<Variable>,
    pub(crate) other_arms: OtherArms,
    /// All the exposure's categories, if it has more than two.
    pub(crate) arms: Vec<String>,
    /// Whether the user has put the categories of the exposure, and of the outcome, in an order of their own.
    pub(crate) is_order_chosen: [bool; 2],
    /// Whether the outcome was read from categories that are ordered grades.
    pub(crate) is_graded: bool,
    pub(crate) part: Part,
    pub(crate) sampling: Sampling,
    /// Set only once the rows are settled.
    pub(crate) strata: Option<Strata>,
}

/// What a step must know of the design, beyond the study's columns.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Sampling {
    /// If cases were oversampled, their share of the population; zero for a rare outcome.
    pub(crate) prevalence: Option<f64>,
    pub(crate) is_within_subject: bool,
}

/// The samples of the exposure's other levels, and of other groups. Each metabolite has its own values for them.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct OtherArms {
    pub(crate) ids: Vec<String>,
    pub(crate) outcome: Vec<f64>,
    /// Empty unless they differ only in their group.
    pub(crate) exposure: Vec<f64>,
}

impl Companions {
    pub(crate) fn variables(&self) -> impl Iterator<Item = &Variable> + Clone {
        self.extras.values().chain(&self.weights)
    }

    pub(crate) fn columns_mut(&mut self) -> impl Iterator<Item = &mut Vec<f64>> {
        let variables = self
            .extras
            .values_mut()
            .chain(&mut self.weights)
            .chain(&mut self.subjects)
            .chain(&mut self.spare);
        variables.map(|variable| &mut variable.values).chain([&mut self.linear_outcome])
    }
}
