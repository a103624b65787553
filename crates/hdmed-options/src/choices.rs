//! The keys that take one of a few words.

use hdmed_graph::CycleRemoval;
use hdmed_identity::IonMode;
use hdmed_likelihood::Family;
use hdmed_pls::Reach;
use hdmed_study::{Imputation, ScreenOn};
use hdmed_table::DecimalMark;

use crate::field::{Field, Misfit};
use crate::key::Kind;
use crate::value::Value;

/// The model of the outcome.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Model {
    /// One score a pathway.
    Pls,
    /// A slope for each metabolite.
    Joint,
}

/// The prior on which metabolites are selected.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Prior {
    /// Neighbours tend to be selected together.
    Ising,
    /// Beta-Bernoulli.
    Independent,
}

/// How each sample's dilution is estimated.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Normalise {
    /// Probabilistic quotient normalisation.
    MedianQuotient,
}

/// How a metabolite table is laid out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Orientation {
    /// One row a sample, and one column a metabolite.
    SamplesInRows,
    /// One column a sample, and one row a metabolite.
    SamplesInColumns,
}

impl Choice for Normalise {
    fn all() -> Vec<(Self, String, String)> {
        vec![(
            Self::MedianQuotient,
            "median-quotient".to_owned(),
            "By the median of a sample's ratios to the median sample".to_owned(),
        )]
    }
}

/// A type whose every value has a word, and may have a line of help.
trait Choice: Sized + PartialEq {
    fn all() -> Vec<(Self, String, String)>;
}

impl<T: Choice> Field for T {
    const KIND: Kind = Kind::Text;

    fn read(value: Value) -> Result<Self, Misfit> {
        let found =
            Self::all().into_iter().find(|(_, word, _)| value == Value::from(word.as_str()));
        found.map(|(choice, ..)| choice).ok_or_else(|| {
            let words = Vec::from_iter(Self::all().into_iter().map(|(_, word, _)| word));
            (format!("one of {}", words.join(", ")), value)
        })
    }

    fn write(&self) -> Option<Value> {
        Self::all().into_iter().find(|(choice, ..)| choice == self).map(|(_, word, _)| word.into())
    }

    fn choices() -> Vec<(String, String)> {
        Self::all().into_iter().map(|(_, word, help)| (word, help)).collect()
    }
}

impl Choice for Family {
    fn all() -> Vec<(Self, String, String)> {
        let named = |&family: &Self| {
            let likelihood = family.likelihood()?;
            Some((
                family,
                likelihood.name().to_owned(),
                format!("By {} regression", likelihood.scales().regression()),
            ))
        };
        Self::ALL.iter().filter_map(named).collect()
    }
}

macro_rules! choices {
    ($($type:ident { $($variant:ident = $word:literal $(: $help:literal)?,)* })*) => {$(
        impl Choice for $type {
            fn all() -> Vec<(Self, String, String)> {
                vec![$((Self::$variant, $word.to_owned(), concat!("" $(, $help)?).to_owned())),*]
            }
        }
    )*};
}

choices! {
    Model {
        Joint = "joint": "A slope for each metabolite",
        Pls = "pls": "The published method: one score a pathway",
    }
    Prior {
        Ising = "ising": "Neighbours in the network tend to be selected together",
        Independent = "independent": "Beta-Bernoulli, which ignores the network",
    }
    Reach {
        Auto = "auto": "A child, and in the joint model any descendant along reactions that the data bear out",
        Child = "child",
        Descendant = "descendant",
    }
    Orientation {
        SamplesInRows = "rows",
        SamplesInColumns = "columns",
    }
    Imputation {
        Model = "model": "A regression that tells values below the limit of detection from those lost at random",
        Simple = "simple": "Half-minimum with `log2` or `zeros_missing`, but minimum if the values are logged already; else median",
        HalfMinimum = "half-minimum": "For abundances below the limit of detection",
        Minimum = "minimum": "For such abundances, already logged",
        Median = "median": "For changes, scores and values missing at random",
        Refuse = "none": "Make a missing value an error",
    }
    IonMode {
        Positive = "positive",
        Negative = "negative",
    }
    ScreenOn {
        Exposure = "exposure",
        Outcome = "outcome": "Uses the outcome twice",
        Both = "both": "Both associations, as in the paper; uses the outcome twice",
    }
    CycleRemoval {
        Greedy = "greedy": "Keep the edges that most reactions support",
        DepthFirst = "depth-first": "The paper's depth-first search",
    }
    DecimalMark {
        Point = "point",
        Comma = "comma",
    }
}
