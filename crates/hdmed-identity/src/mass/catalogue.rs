//! The masses at which a network's compounds may be seen.

use std::collections::BTreeMap;

use hdmed_graph::Network;

use super::adduct::Adduct;
use super::features::Form;
use super::features::Peak;
use super::formula::PROTON;

/// One form of one formula.
pub(crate) struct Entry<'a> {
    mass: f64,
    /// `None` for the neutral molecule.
    pub(crate) adduct: Option<&'a Adduct>,
    /// The place of the adduct in the list, or zero for the neutral molecule.
    pub(super) kind: usize,
    pub(super) formula: usize,
}

/// An entry that fits a feature.
#[derive(Clone, Copy)]
pub(crate) struct Hit {
    pub(super) entry: usize,
    /// The observed mass less the expected, in parts per million.
    pub(crate) error: f64,
}

pub(crate) struct Catalogue<'a> {
    /// In order of mass.
    pub(super) entries: Vec<Entry<'a>>,
    /// For each formula, its compounds with the number of pathways that each is in.
    pub(super) isomers: Vec<Vec<(&'a str, usize)>>,
    pub(super) ppm: f64,
    /// So many of the adducts are tried for any feature, and the rest only where a file states them.
    usual: usize,
}

impl<'a> Catalogue<'a> {
    /// Every compound in a pathway, as itself and as each adduct.
    pub(crate) fn new(network: &'a Network, [usual, stated]: [&'a [Adduct]; 2], ppm: f64) -> Self {
        let is_new = |own: &&Adduct| usual.iter().all(|known| known.ion_type() != own.ion_type());
        let adducts = Vec::from_iter(usual.iter().chain(stated.iter().filter(is_new)));
        let mut pathways = BTreeMap::<&str, usize>::new();
        for member in network.pathways().flat_map(|(_, pathway)| pathway.members()) {
            *pathways.entry(member).or_default() += 1;
        }
        // An acid and its anion are one formula, so formulas are told by the masses of their ions.
        let (protonated, mut by_masses) = (Adduct::protonated(), BTreeMap::new());
        for (id, count) in pathways {
            let Some(compound) = network.compound(id) else { continue };
            let mz = |adduct: &Adduct| {
                adduct.mz(compound.formula.as_deref()?, compound.charge.unwrap_or(0))
            };
            let neutral = mz(&protonated).map(|mz| mz - PROTON);
            let masses = [neutral].into_iter().chain(adducts.iter().copied().map(mz));
            let Some(masses) = masses.collect::<Option<Vec<_>>>() else { continue };
            let key = Vec::from_iter(masses.iter().map(|mass| (mass * 1e6).round() as i64));
            by_masses.entry(key).or_insert((masses, Vec::new())).1.push((id, count));
        }
        let (mut entries, mut isomers) = (Vec::new(), Vec::new());
        for (formula, (masses, compounds)) in by_masses.into_values().enumerate() {
            let forms = [None].into_iter().chain(adducts.iter().copied().map(Some));
            let own = masses.into_iter().zip(forms).enumerate();
            entries.extend(own.map(|(kind, (mass, adduct))| Entry { mass, adduct, kind, formula }));
            isomers.push(compounds);
        }
        entries.retain(|entry| entry.mass > 0.0);
        entries.sort_by(|a, b| a.mass.total_cmp(&b.mass));
        Self { entries, isomers, ppm, usual: usual.len() }
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    /// The entries that fit a peak. If its stated adduct fits one, or comes with a name, no other adduct is tried.
    pub(crate) fn hits(&self, peak: Peak) -> impl Iterator<Item = Hit> {
        let ion_type = |hit: &Hit| self.entries[hit.entry].adduct.map(Adduct::ion_type);
        let is_stated = move |hit: &Hit| peak.stated.is_some() && ion_type(hit) == peak.stated;
        let trusts_file = peak.stated.is_some()
            && (peak.is_named || self.near(peak.mass, peak.form).any(|hit| is_stated(&hit)));
        self.near(peak.mass, peak.form).filter(move |hit| match (ion_type(hit), peak.charges) {
            (None, _) => true,
            _ if trusts_file => is_stated(hit),
            (Some(ion), Some(charges)) => ion.charge.abs() == charges,
            (Some(_), None) => self.entries[hit.entry].kind <= self.usual,
        })
    }

    /// The entries of this form that are within the tolerance of a mass.
    fn near(&self, mass: f64, form: Form) -> impl Iterator<Item = Hit> {
        let error = move |entry: &Entry<'_>| (mass - entry.mass) / entry.mass * 1e6;
        let first = self.entries.partition_point(|entry| error(entry) > self.ppm);
        let near = (first..).zip(&self.entries[first..]);
        near.take_while(move |(_, entry)| error(entry) >= -self.ppm)
            .filter(move |(_, entry)| match entry.adduct {
                Some(adduct) => form == Form::Either || form == Form::Ion(adduct.mode()),
                None => form == Form::Neutral,
            })
            .map(move |(place, entry)| Hit { entry: place, error: error(entry) })
    }

    /// A hit's compounds, and the form in which they fit.
    pub(crate) fn compounds(
        &self,
        hit: Hit,
    ) -> impl Iterator<Item = (&'a str, Option<&'a Adduct>)> {
        let entry = &self.entries[hit.entry];
        self.isomers[entry.formula].iter().map(|&(id, _)| (id, entry.adduct))
    }
}
