//! The prior probability of each compound that fits a feature's mass.
//!
//! First comes the formula: its odds against a chance match rest on how far its adduct stands above
//! chance in this table, and on its mass error. Then its probability is shared among the network's
//! isomers, and one that the network lacks, which no shift of the masses can reveal.
//!
//! **The prior of a match by mass** has two parts.
//!
//! 1. The odds that its formula is right are the adduct's matches above chance over its chance matches, in that table.
//!    With 20 matches or more, they are multiplied by the likelihood ratio of its mass error: true errors are normal,
//!    with a fitted mean and an SD of at least a tenth of the tolerance, but for a tenth that are uniform, as chance ones
//!    are. Ions of one compound that agree on a formula multiply their odds.
//! 2. That probability is shared among the formula's isomers, each weighted by its number of pathways up to 6, and one that
//!    the network lacks, with a weight of 1. Shifted masses cannot reveal such an isomer. If more features claim a mass
//!    than it has isomers, they share those isomers' weight.

use std::collections::BTreeMap;
use std::f64::consts::TAU;

use super::catalogue::{Catalogue, Hit};
use super::chance::Tally;
use super::features::Peak;

/// An isomer weighs as many pathways as it is in, up to this, since central compounds are the ones
/// that get measured. All those that the network lacks weigh one together.
const HEAVIEST: usize = 6;
/// The share of true matches whose error may be anywhere within the tolerance.
const STRAY: f64 = 0.1;
/// With fewer matches than this, their errors say nothing.
const FEWEST_ERRORS: usize = 20;

/// For each group of one table's features, its compounds and their probabilities. A group is the
/// hits of all its features, and `peaks` are all those that were looked up.
pub(crate) fn priors<'a>(
    groups: &[Vec<Hit>],
    peaks: &[Peak],
    catalogue: &Catalogue<'a>,
) -> Vec<Vec<(&'a str, f64)>> {
    let odds = Odds::new(groups.iter().flatten().copied(), peaks, catalogue);
    let formulas = Vec::from_iter(groups.iter().map(|hits| odds.formulas(hits)));
    let mut claims = BTreeMap::<usize, f64>::new();
    for &(entry, probability) in formulas.iter().flatten() {
        *claims.entry(entry).or_default() += probability;
    }
    let compounds = |&(entry, probability): &(usize, f64)| {
        let isomers = &catalogue.isomers[catalogue.entries[entry].formula];
        let weights = isomers.iter().map(|&(id, pathways)| (id, pathways.min(HEAVIEST) as f64));
        // Features at one mass that are not one compound must be different isomers.
        let crowding = (claims[&entry] / isomers.len() as f64).max(1.0);
        let total = 1.0 + crowding * weights.clone().map(|(_, weight)| weight).sum::<f64>();
        weights.map(move |(id, weight)| (id, probability * weight / total))
    };
    formulas.iter().map(|own| own.iter().flat_map(compounds).collect()).collect()
}

/// The odds that a hit has the right formula.
struct Odds<'c, 'a> {
    catalogue: &'c Catalogue<'a>,
    /// Before its error is seen, by the kind of its entry.
    by_kind: BTreeMap<usize, f64>,
    /// The mean and the standard deviation of the true matches' errors.
    errors: Option<(f64, f64)>,
}

impl<'c, 'a> Odds<'c, 'a> {
    fn new(hits: impl Iterator<Item = Hit>, peaks: &[Peak], catalogue: &'c Catalogue<'a>) -> Self {
        let (hits, kind_of) = (Vec::from_iter(hits), |hit: &Hit| catalogue.entries[hit.entry].kind);
        let mut odds = Self { catalogue, by_kind: BTreeMap::new(), errors: None };
        for kind in hits.iter().map(kind_of) {
            odds.by_kind.entry(kind).or_insert_with(|| {
                let Tally { found, chance } = Tally::of(peaks, catalogue.ppm, |peak, mass| {
                    catalogue
                        .hits(Peak { mass, ..*peak })
                        .filter(|hit| kind_of(hit) == kind)
                        .count()
                });
                ((found as f64 - chance).max(0.0) + 0.5) / (chance.min(found as f64) + 0.5)
            });
        }
        if hits.len() >= FEWEST_ERRORS {
            (0..30).for_each(|_| odds.errors = Some(odds.fit_errors(&hits)));
        }
        odds
    }

    /// One step of EM. The spread is at least a tenth of the tolerance, as a library's masses have none.
    fn fit_errors(&self, hits: &[Hit]) -> (f64, f64) {
        let weights = Vec::from_iter(hits.iter().map(|&hit| {
            let odds = self.of(hit);
            odds / (1.0 + odds) * (1.0 - STRAY / self.density_ratio(hit))
        }));
        let total = weights.iter().sum::<f64>().max(f64::MIN_POSITIVE);
        let mean_of = |value: &dyn Fn(f64) -> f64| {
            hits.iter().zip(&weights).map(|(hit, weight)| weight * value(hit.error)).sum::<f64>()
                / total
        };
        let mean = mean_of(&|error| error);
        (mean, mean_of(&|error| (error - mean).powi(2)).sqrt().max(self.catalogue.ppm / 10.0))
    }

    /// The density of its error if it is true, over that if it is chance.
    fn density_ratio(&self, hit: Hit) -> f64 {
        self.errors.map_or(1.0, |(mean, sd)| {
            let normal = (-((hit.error - mean) / sd).powi(2) / 2.0).exp() / (sd * TAU.sqrt());
            STRAY + (1.0 - STRAY) * normal * 2.0 * self.catalogue.ppm
        })
    }

    fn of(&self, hit: Hit) -> f64 {
        self.by_kind[&self.catalogue.entries[hit.entry].kind] * self.density_ratio(hit)
    }

    /// Each formula of a group's hits, as its first entry, with its probability. Two adducts that agree
    /// on a formula support one another.
    fn formulas(&self, hits: &[Hit]) -> Vec<(usize, f64)> {
        let mut products = BTreeMap::new();
        for &hit in hits {
            let formula = self.catalogue.entries[hit.entry].formula;
            products.entry(formula).or_insert((hit.entry, 1.0)).1 *= 1.0 + self.of(hit);
        }
        let odds =
            products.values().map(|&(entry, product)| (entry, f64::min(product - 1.0, 1e12)));
        let total = 1.0 + odds.clone().map(|(_, odds)| odds).sum::<f64>();
        odds.map(|(entry, odds)| (entry, odds / total)).collect()
    }
}
