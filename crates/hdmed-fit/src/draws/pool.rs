//! Joining the fits of several completed data sets into one.

use std::collections::BTreeSet;

use hdmed_study::Error;

use super::association::{Association, Coefficient};
use super::fit::{Fit, MetaboliteDraw, MetaboliteTotals, SparseSeries};

/// Their draws follow one another as further chains. The notes and the figures' data are the
/// first's, with any kind of warning that only a later one has.
///
/// # Errors
/// If they differ in their metabolites, or one was cancelled.
pub fn pool(fits: Vec<Fit>) -> Result<Fit, Error> {
    let count = fits.len();
    if count > 1 && fits.iter().any(|fit| fit.chain_count() < fit.run.settings.chains) {
        return Err(Error::Cancelled);
    }
    let mut fits = fits.into_iter();
    let mut pooled = fits.next().ok_or(Error::Cancelled)?;
    let mut alphas: Vec<_> =
        pooled.metabolites.iter().map(|metabolite| vec![metabolite.alpha]).collect();
    let mut associations = vec![pooled.associations()];
    for (number, fit) in (2..).zip(fits) {
        associations.push(fit.associations());
        pooled.require_same_panel(&fit, number)?;
        alphas
            .iter_mut()
            .zip(&fit.metabolites)
            .for_each(|(alphas, metabolite)| alphas.push(metabolite.alpha));
        pooled.absorb(fit);
    }
    if count > 1 {
        pooled
            .metabolites
            .iter_mut()
            .zip(alphas)
            .for_each(|(metabolite, alphas)| metabolite.alpha = mixture(&alphas));
        for (site, metabolite) in pooled.metabolites.iter_mut().enumerate() {
            let each = || associations.iter().map(|own| own[site]);
            metabolite.association = Some(Association {
                exposure: Coefficient::pooled(each().map(|own| own.exposure)),
                outcome: Coefficient::pooled(each().map(|own| own.outcome)),
            });
        }
        let sentence = format!(
            "Each of {count} completed data sets was fitted, their draws were pooled, and convergence was judged within each."
        );
        pooled.notes.record(sentence.clone());
        pooled.run.design.push(sentence);
        pooled.run.imputations = Some(count);
        if pooled.notes.matches.iter().any(|found| found.probability.is_some()) {
            pooled.weigh_matches();
        }
    }
    Ok(pooled)
}

impl Fit {
    fn associations(&self) -> Vec<Association> {
        self.metabolites.iter().map(|own| own.association.unwrap_or_default()).collect()
    }

    fn require_same_panel(&self, other: &Self, number: usize) -> Result<(), Error> {
        let ids = |fit: &Self| {
            Vec::from_iter(fit.metabolites.iter().map(|metabolite| metabolite.id.clone()))
        };
        let [ours, theirs] = [ids(self), ids(other)];
        let mut pairs = self.metabolites.iter().zip(&other.metabolites);
        if ours == theirs
            && pairs.all(|(a, b)| a.compounds == b.compounds)
            && self.pathway_ids().eq(other.pathway_ids())
        {
            return Ok(());
        }
        let [ours, theirs] = [ours, theirs].map(BTreeSet::from_iter);
        let odd = ours
            .symmetric_difference(&theirs)
            .next()
            .map_or("the network".to_owned(), |id| format!("metabolite '{id}'"));
        let reason = format!(
            "{odd} is not used alike in data sets 1 and {number} of the imputations, so they cannot be pooled; leave it out (`exclude`), and use no screen"
        );
        Err(Error::ImputationsDiffer { data_sets: [1, number], reason })
    }

    fn absorb(&mut self, mut other: Self) {
        let offset = self.draw_count();
        let counts = [offset, other.draw_count()];
        for (ours, theirs) in self.metabolites.iter_mut().zip(&mut other.metabolites) {
            ours.doubt.absorb(std::mem::take(&mut theirs.doubt), counts);
        }
        for (series, values) in other.overall {
            self.overall.entry(series).or_default().extend(values);
        }
        // One data set may have a background, and another none.
        self.hyperparameters.retain_mut(|ours| {
            let theirs = other.hyperparameters.iter_mut().find(|theirs| theirs.name == ours.name);
            theirs.map(|theirs| ours.values.append(&mut theirs.values)).is_some()
        });
        for (ours, theirs) in self.pathways.iter_mut().zip(other.pathways) {
            ours.effect.absorb(theirs.effect, offset);
            ours.share.absorb(theirs.share, offset);
            ours.members
                .iter_mut()
                .zip(theirs.members)
                .for_each(|(ours, theirs)| ours.1 += theirs.1);
            if let Some((ours, theirs)) = ours.driver.as_mut().zip(theirs.driver) {
                ours.extend(theirs.iter().map(|draw| draw + offset as u32));
            }
        }
        self.metabolites
            .iter_mut()
            .zip(other.metabolites)
            .for_each(|(ours, theirs)| ours.absorb(theirs, offset));
        self.metabolite_draws.extend(
            other
                .metabolite_draws
                .into_iter()
                .map(|state| MetaboliteDraw { draw: offset + state.draw, ..state }),
        );
        for evidence in other.evidence {
            if self.evidence(&evidence.metabolite).is_none() {
                self.evidence.push(evidence);
            }
        }
        for map in other.maps {
            if self.map(&map.pathway).is_none() {
                self.maps.push(map);
            }
        }
        for warning in other.notes.warnings {
            if !self.notes.has_warning(warning.kind) {
                self.notes.warnings.push(warning);
            }
        }
        self.twins.append(&mut other.twins);
        self.kin.append(&mut other.kin);
        self.proxies.append(&mut other.proxies);
    }
}

impl SparseSeries {
    fn absorb(&mut self, other: Self, offset: usize) {
        self.draws.extend(other.draws.iter().map(|draw| draw + offset as u32));
        self.values.extend(other.values);
    }
}

impl MetaboliteTotals {
    fn absorb(&mut self, other: Self, offset: usize) {
        self.exposed += other.exposed;
        self.affects_outcome += other.affects_outcome;
        self.mediator += other.mediator;
        self.slopes.extend(other.slopes);
        self.effects.extend(other.effects);
        self.interactions.extend(other.interactions);
        self.carried.absorb(other.carried, offset);
    }
}

/// One Student t for several, by Rubin's rule for the variance.
fn mixture(each: &[[f64; 3]]) -> [f64; 3] {
    let count = each.len() as f64;
    let mean = each.iter().map(|own| own[0]).sum::<f64>() / count;
    let within = each.iter().map(|own| own[1] * own[1]).sum::<f64>() / count;
    let between = each.iter().map(|own| (own[0] - mean).powi(2)).sum::<f64>() / (count - 1.0);
    [mean, (within + (1.0 + 1.0 / count) * between).sqrt(), each[0][2]]
}
