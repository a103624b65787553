//! A finding of an earlier fit, which this study is to test.

use serde::{Deserialize, Serialize};

/// One finding of the earlier fit.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct EarlierFinding {
    /// Its metabolites, most probable first.
    pub metabolites: Vec<KnownAs>,
    /// Its indirect effect on the linear predictor, and the ends of that interval.
    pub effect: [f64; 3],
    /// The same as ratios, if that fit had any.
    pub ratio: Option<[f64; 3]>,
    /// That fit's two categories of the exposure, and of the outcome, if it had them. The reference is first.
    pub levels: [Option<[String; 2]>; 2],
    /// The ID of the metabolite that stands for it in this study, if any does.
    pub measured_as: Option<String>,
}

/// All by which a metabolite can be known again.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct KnownAs {
    /// Its ID in its own study.
    pub id: String,
    /// Its name.
    pub name: String,
    /// The IDs of its compound, in its network and in public databases; none unless it is sure to be one compound.
    pub compounds: Vec<String>,
}
