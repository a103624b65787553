//! What is known of a metabolite whose identity is in doubt.

/// One thing that a metabolite may be.
#[derive(Clone, Debug, PartialEq)]
pub struct Candidate {
    /// Mostly one. A name that is right or wrong as a whole may stand for several.
    pub compounds: Vec<String>,
    /// Its prior probability.
    pub prior: f64,
}

/// An untargeted feature.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Feature {
    /// Its m/z, or its neutral mass.
    pub mass: f64,
    /// Which of those it is.
    pub is_neutral: bool,
    /// If it is one of several ions of one compound, the number that they share, and its rank among
    /// them. The lowest rank speaks for them best.
    pub group: Option<(usize, usize)>,
}
