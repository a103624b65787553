//! Looking up each feature's m/z among the ions of a network's compounds.

use std::collections::HashMap;
use std::path::Path;

use hdmed_files::Error;
use hdmed_graph::Network;
use hdmed_study::{Metabolite, Notes, WarningKind};
use hdmed_table::some_of;

use crate::mass::{Adduct, Features, Ion, IonMode};
use crate::matcher::{Matched, is_matched, new_match};

/// How untargeted features are matched to compounds by mass.
#[derive(Clone, Debug, PartialEq)]
#[must_use]
pub struct MassMatching {
    ppm: f64,
    adducts: Vec<Adduct>,
    mode: Option<IonMode>,
}

impl Default for MassMatching {
    fn default() -> Self {
        Self {
            ppm: Self::DEFAULT_PPM,
            adducts: Self::DEFAULT_ADDUCTS.iter().flat_map(|name| name.parse()).collect(),
            mode: None,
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

    #[doc(hidden)]
    pub fn check(&self) -> Result<(), hdmed_study::Error> {
        hdmed_study::Error::require(
            self.ppm > 0.0 && self.ppm <= 1000.0,
            "the mass tolerance",
            "above 0 and at most 1000 ppm",
            self.ppm,
        )
    }

    /// Gives each feature every compound that fits. A feature's only compound on entry must be its
    /// header.
    pub(crate) fn apply(
        &self,
        path: &Path,
        metabolites: &mut [Metabolite],
        features: &Features,
        network: &Network,
        notes: &mut Notes,
    ) -> Result<Matched, Error> {
        self.check()?;
        let (ions, candidates) =
            (self.ions(path, metabolites, features)?, self.candidates(network));
        if candidates.is_empty() {
            return Err(Error::in_file(
                path,
                "matching by mass needs formulas, and the network has none; use SBML, or add a compound table (`compounds`)",
            ));
        }
        for (metabolite, ion) in metabolites.iter_mut().zip(&ions) {
            let Some((mz, mode)) = *ion else {
                metabolite.set_compounds([""; 0]);

                continue;
            };
            let error = |expected: f64| (mz - expected) / expected * 1e6;
            let near = candidates[candidates.partition_point(|ion| error(ion.0) > self.ppm)..]
                .iter()
                .take_while(|ion| error(ion.0) >= -self.ppm);
            let fitting: Vec<_> =
                near.filter(|ion| mode.is_none_or(|mode| mode == ion.2.mode())).collect();
            metabolite.set_compounds(fitting.iter().map(|ion| ion.1));
            for &&(expected, compound, adduct) in &fitting {
                let mut found = new_match(metabolite, compound, "mass", mz.to_string(), network);
                (found.adduct, found.ppm) = (Some(adduct.to_string()), Some(error(expected)));
                notes.matches.push(found);
            }
        }
        let matched: Vec<_> =
            metabolites.iter().filter(|metabolite| is_matched(metabolite)).collect();
        self.report(&matched, &ions, notes);
        let reason = |ion: &Option<Ion>| {
            if ion.is_some() { "no compound in a pathway has its mass" } else { "it has no m/z" }
        };
        Ok(Matched {
            is_cautious: false,
            reasons: ions.iter().map(reason).map(str::to_owned).collect(),
            failure: format!("no feature is within {} ppm of a compound in the network", self.ppm),
        })
    }

    fn ions(
        &self,
        path: &Path,
        metabolites: &[Metabolite],
        features: &Features,
    ) -> Result<Vec<Option<Ion>>, Error> {
        let (headers, mut copies) = (
            metabolites.iter().flat_map(Metabolite::compounds).map(String::as_str),
            HashMap::new(),
        );
        let ions = headers.clone().map(|header| {
            features.ion(header, *copies.entry(header).and_modify(|copy| *copy += 1).or_insert(0))
        });
        let ions: Vec<_> = ions.map(|ion| ion.map(|(mz, mode)| (mz, mode.or(self.mode)))).collect();
        let mostly = |is: &dyn Fn(f64) -> bool| {
            2 * ions.iter().flatten().filter(|ion| is(ion.0)).count()
                > ions.iter().flatten().count()
        };
        let trouble = if ions.iter().all(Option::is_none) {
            "no feature has an m/z: give a column named mz, or names such as 322.0554_18.86"
        } else if mostly(&|mz| mz < 50.0) {
            "most of what should be m/z is below 50, as retention times are: put the m/z first, or in a column named mz"
        } else if self.ppm < 100.0 && mostly(&|mz| ((mz * 100.0).round() - mz * 100.0).abs() < 1e-6)
        {
            "most m/z values have under three decimals, which is too coarse for the tolerance"
        } else {
            return Ok(ions);
        };
        Err(Error::in_file(path, format!("{trouble}; the features are {}", some_of(headers))))
    }

    /// The m/z of every adduct of every compound in a pathway, in order.
    fn candidates<'a>(&'a self, network: &'a Network) -> Vec<(f64, &'a str, &'a Adduct)> {
        let mut candidates = Vec::new();
        for (id, compound) in
            network.members().into_iter().filter_map(|id| Some((id, network.compound(id)?)))
        {
            let mz = |adduct: &Adduct| {
                adduct
                    .mz(compound.formula.as_deref()?, compound.charge.unwrap_or(0))
                    .filter(|&mz| mz > 0.0)
            };
            candidates
                .extend(self.adducts.iter().filter_map(|adduct| Some((mz(adduct)?, id, adduct))));
        }
        candidates.sort_by(|a, b| a.0.total_cmp(&b.0));
        candidates
    }

    fn report(&self, matched: &[&Metabolite], ions: &[Option<Ion>], notes: &mut Notes) {
        let adducts: Vec<_> = self.adducts.iter().map(Adduct::to_string).collect();
        notes.add_setting("ppm", self.ppm);
        notes.add_setting("adducts", adducts.join(","));
        self.mode
            .into_iter()
            .for_each(|mode| notes.add_setting("ion_mode", format_args!("{mode:?}")));
        notes.steps.push(format!(
            "{} of {} features matched a compound in a pathway by mass, within {} ppm as {}; {} of them matched several.",
            matched.len(),
            ions.len(),
            self.ppm,
            adducts.join(", "),
            matched.iter().filter(|metabolite| metabolite.compounds().len() > 1).count()
        ));
        let unknown = ions.iter().flatten().filter(|ion| ion.1.is_none()).count();
        if unknown > 0 {
            let message = format!(
                "{unknown} features have no known ion mode, so both were tried, which adds chance matches. Give it (`ion_mode`)."
            );
            notes.warn(WarningKind::Input, message);
        }
    }
}
