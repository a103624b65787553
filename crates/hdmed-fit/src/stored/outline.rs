//! A fit apart from its series, which are most of it and are better kept as bytes than as text.

use hdmed_study::Error;
use serde::{Deserialize, Deserializer, Serialize};

use super::checked;
use super::packing::{Packer, Unpacker};
use crate::draws::Fit;
use crate::draws::fit::{Hyperparameter, MetaboliteTotals, PathwayDraws, SparseSeries};

/// All of a [`Fit`] but its series of draws. Its serialised form is the fit's, with those left empty.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(transparent)]
pub struct Outline(Fit);

impl<'de> Deserialize<'de> for Outline {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        checked::unchecked(deserializer).map(Self)
    }
}

impl Fit {
    /// Appends the fit's series to `bytes`, and returns the rest of it.
    pub fn pack(&self, bytes: &mut Vec<u8>) -> Outline {
        let mut packer = Packer::new(bytes, self.draw_count());
        for values in
            self.overall.values().chain(self.hyperparameters.iter().map(|series| &series.values))
        {
            packer.values(values, &[]);
        }
        let shares = self.pathways.iter().map(|pathway| &pathway.share);
        for series in self.pathways.iter().map(|pathway| &pathway.effect).chain(shares) {
            packer.positions(&series.draws);
            packer.values(&series.values, &series.draws);
        }
        self.pathways
            .iter()
            .flat_map(|pathway| &pathway.driver)
            .for_each(|draws| packer.positions(draws));
        for metabolite in &self.metabolites {
            packer.positions(&metabolite.carried.draws);
            for values in [
                &metabolite.slopes,
                &metabolite.interactions,
                &metabolite.effects,
                &metabolite.carried.values,
            ] {
                packer.values(values, &[]);
            }
        }
        for identity in self.metabolites.iter().flat_map(|metabolite| &metabolite.doubt.identities)
        {
            packer.positions(&identity.draws);
        }
        Outline(self.without_series())
    }

    fn without_series(&self) -> Self {
        let pathway = |pathway: &PathwayDraws| PathwayDraws {
            id: pathway.id.clone(),
            name: pathway.name.clone(),
            members: pathway.members.clone(),
            edges: pathway.edges.clone(),
            effect: SparseSeries::default(),
            share: SparseSeries::default(),
            driver: pathway.driver.as_ref().map(|_| Vec::new()),
        };
        let metabolite = |metabolite: &MetaboliteTotals| MetaboliteTotals {
            id: metabolite.id.clone(),
            name: metabolite.name.clone(),
            compounds: metabolite.compounds.clone(),
            slopes: Vec::new(),
            effects: Vec::new(),
            carried: SparseSeries::default(),
            interactions: Vec::new(),
            doubt: metabolite.doubt.without_series(),
            other_ids: metabolite.other_ids.clone(),
            ..*metabolite
        };
        let named = |series: &Hyperparameter| Hyperparameter {
            name: series.name.clone(),
            values: Vec::new(),
        };
        Self {
            diagnosed: Default::default(),
            run: self.run.clone(),
            notes: self.notes.clone(),
            overall: self.overall.keys().map(|&series| (series, Vec::new())).collect(),
            hyperparameters: self.hyperparameters.iter().map(named).collect(),
            pathways: self.pathways.iter().map(pathway).collect(),
            metabolites: self.metabolites.iter().map(metabolite).collect(),
            metabolite_draws: self.metabolite_draws.clone(),
            permutation_maxima: self.permutation_maxima.clone(),
            twins: self.twins.clone(),
            kin: self.kin.clone(),
            proxies: self.proxies.clone(),
            evidence: self.evidence.clone(),
            maps: self.maps.clone(),
            comparison: self.comparison.clone(),
            strongest_covariate: self.strongest_covariate.clone(),
        }
    }
}

impl Outline {
    /// The whole fit, with its series from the start of `bytes`, which is moved past them.
    ///
    /// # Errors
    /// If the bytes are not those that [`Fit::pack`] made with this outline.
    pub fn unpack(self, bytes: &mut &[u8]) -> Result<Fit, Error> {
        let Self(mut fit) = self;
        fill(&mut fit, bytes).ok_or_else(|| {
            Error::Failed("the fit's draws are cut short, or are another's".to_owned())
        })?;
        fit.checked().map_err(Error::Failed)
    }
}

fn fill(fit: &mut Fit, bytes: &mut &[u8]) -> Option<()> {
    let mut unpacker = Unpacker::new(bytes)?;
    for values in fit
        .overall
        .values_mut()
        .chain(fit.hyperparameters.iter_mut().map(|series| &mut series.values))
    {
        *values = unpacker.values(&[])?;
    }
    for is_share in [false, true] {
        for pathway in &mut fit.pathways {
            let draws = unpacker.positions()?;
            let series = SparseSeries { values: unpacker.values(&draws)?, draws };
            *if is_share { &mut pathway.share } else { &mut pathway.effect } = series;
        }
    }
    for draws in fit.pathways.iter_mut().flat_map(|pathway| &mut pathway.driver) {
        *draws = unpacker.positions()?;
    }
    for MetaboliteTotals { slopes, interactions, effects, carried, .. } in &mut fit.metabolites {
        carried.draws = unpacker.positions()?;
        for values in [slopes, interactions, effects, &mut carried.values] {
            *values = unpacker.values(&[])?;
        }
    }
    for identity in
        fit.metabolites.iter_mut().flat_map(|metabolite| &mut metabolite.doubt.identities)
    {
        identity.draws = unpacker.positions()?;
    }
    Some(())
}
