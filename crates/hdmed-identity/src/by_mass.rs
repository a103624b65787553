//! The settings of matching by mass.

use crate::mass::{Adduct, IonMode};

/// How untargeted features are matched to compounds by mass.
#[derive(Clone, Debug, PartialEq)]
#[must_use]
pub struct MassMatching {
    pub(crate) ppm: f64,
    pub(crate) adducts: Vec<Adduct>,
    pub(crate) mode: Option<IonMode>,
    pub(crate) neutral_masses: bool,
}

impl Default for MassMatching {
    fn default() -> Self {
        Self {
            ppm: Self::DEFAULT_PPM,
            adducts: Self::DEFAULT_ADDUCTS.iter().flat_map(|name| name.parse()).collect(),
            mode: None,
            neutral_masses: false,
        }
    }
}

impl MassMatching {
    /// The default of [`ppm`](Self::ppm).
    pub const DEFAULT_PPM: f64 = 10.0;
    /// The default of [`adducts`](Self::adducts).
    pub const DEFAULT_ADDUCTS: &[&str] = &["M+H", "M+Na", "M-H"];

    /// Within 10 ppm, as M+H, M+Na or M-H.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the tolerance, in parts per million.
    pub fn ppm(mut self, ppm: f64) -> Self {
        self.ppm = ppm;
        self
    }

    /// Sets the adducts. Each one more finds more true compounds, and more by chance.
    pub fn adducts(mut self, adducts: impl IntoIterator<Item = Adduct>) -> Self {
        self.adducts = adducts.into_iter().collect();
        self
    }

    /// Sets the mode of features for which the files give none. Without it, both are tried.
    pub fn mode(mut self, mode: IonMode) -> Self {
        self.mode = Some(mode);
        self
    }

    /// Sets whether the masses are those of neutral molecules, and not the m/z of their ions.
    pub fn neutral_masses(mut self, are_neutral: bool) -> Self {
        self.neutral_masses = are_neutral;
        self
    }

    /// Whether the ion mode is given, or none is needed.
    pub fn has_mode(&self) -> bool {
        self.mode.is_some() || self.neutral_masses
    }

    /// Checks the options.
    ///
    /// # Errors
    /// If one is out of range.
    pub fn check(&self) -> Result<(), hdmed_study::Error> {
        hdmed_study::Error::require(
            self.ppm > 0.0 && self.ppm <= 1000.0,
            "the mass tolerance",
            "above 0 and at most 1000 ppm",
            self.ppm,
        )
    }
}
