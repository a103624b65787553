//! Measured metabolites, made ready to have effects planted in them.

use hdmed_ising::ChainRng;
use rand::RngExt;
use rand_distr::StandardNormal;
use std::collections::{BTreeMap, HashMap};
use std::fmt;

use crate::delivery::Flaws;
use hdmed_graph::{GraphOptions, Measured, MetabolicGraph, Network};
use hdmed_regression::{add_scaled, dot, leading_eigenpairs, mean_and_sd};
use hdmed_study::{Adjustment, Error, Metabolite, Scale, Study, UsedIn};

/// A phenotype's effect is part of its signature if it is above this many standard deviations.
const SIGNATURE_FROM: f64 = 0.25;
const HIDDEN_COMPONENTS: usize = 3;

/// A table of metabolites with its known phenotypes removed. It keeps the correlations, the tails
/// and the unmatched columns, which independent simulated metabolites lack.
#[derive(Clone)]
pub struct Metabolome {
    /// Standardised residuals, with their IDs and compounds.
    pub(crate) metabolites: Vec<Metabolite>,
    /// The phenotype's effect on each; zero where it is small.
    pub(crate) signature: Vec<f64>,
    /// The leading principal components, standardised.
    pub(crate) components: Vec<Vec<f64>>,
    pub(crate) network: Network,
    /// Each pathway's ID, and its members' positions.
    pub(crate) pathways: Vec<(String, Vec<usize>)>,
    /// By each metabolite's ID, if it is [known as](Self::known_as) another.
    pub(crate) true_compounds: BTreeMap<String, Vec<String>>,
    /// By each metabolite's ID, if studies are to have it [as delivered](Self::as_delivered).
    pub(crate) flaws: HashMap<String, Flaws>,
}

impl fmt::Debug for Metabolome {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "Metabolome({self})")
    }
}

/// Its sizes, in words.
impl fmt::Display for Metabolome {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            formatter,
            "{} metabolites of {} people, {} in {} pathways and {} in the signature",
            self.metabolites.len(),
            self.sample_count(),
            self.in_pathway().iter().filter(|&&inside| inside).count(),
            self.pathways.len(),
            self.signature.iter().filter(|&&effect| effect != 0.0).count()
        )
    }
}

impl Metabolome {
    /// Removes the study's exposure and covariates from its metabolites, by least squares. Its
    /// outcome is not used, nor are metabolites that are still [set aside](Study::admit_unmatched).
    ///
    /// The exposure's effects, where they are above a quarter of a standard deviation, become the
    /// *signature*. They are those of its two levels, or else of two of its standard deviations.
    ///
    /// # Errors
    /// If a value is missing, or the phenotypes cannot be told apart.
    pub fn new(study: &Study, network: Network) -> Result<Self, Error> {
        let adjustment = Adjustment::new(study, UsedIn::ExposureModel)?;
        let (projection, last) = (adjustment.projection(), adjustment.width() - 1);
        let step = if study.exposure().two_levels().is_some() { 1.0 } else { 2.0 };
        let per_coordinate = step / projection.coordinates(adjustment.exposure())[last];
        let (mut metabolites, mut signature) = (Vec::new(), Vec::new());

        for metabolite in study.metabolites() {
            metabolite.require_complete(study.sample_ids())?;
            // A column that the phenotypes determine has nothing left to plant an effect in.
            let Some(scale) = Scale::standard(metabolite.as_slice()) else { continue };
            let values = scale.apply_all(metabolite.as_slice());
            let residuals = projection.residuals(&values);

            let (_, sd) = mean_and_sd(&residuals);
            if sd > 1e-6 {
                let effect = per_coordinate * projection.coordinates(&values)[last];
                signature.push(if effect.abs() > SIGNATURE_FROM { effect } else { 0.0 });
                let mut kept = metabolite.clone();
                kept.values_mut()
                    .iter_mut()
                    .zip(residuals)
                    .for_each(|(value, residual)| *value = residual / sd);
                metabolites.push(kept);
            }
        }
        if metabolites.is_empty() {
            return Err(Error::Incomplete("metabolite that varies apart from its phenotypes"));
        }
        let (pathways, components) = (pathways(&metabolites, &network), components(&metabolites));
        Ok(Self {
            metabolites,
            signature,
            components,
            network,
            pathways,
            true_compounds: BTreeMap::new(),
            flaws: HashMap::new(),
        })
    }

    /// Makes the studies that are planted in it know its metabolites only as these of the same IDs, such as
    /// the same columns matched by mass. The truth stays that of its own compounds.
    ///
    /// # Errors
    /// If one is not among them.
    pub fn known_as(mut self, metabolites: &[Metabolite]) -> Result<Self, Error> {
        let by_id = HashMap::<_, _>::from_iter(metabolites.iter().map(|own| (own.id(), own)));
        for metabolite in &mut self.metabolites {
            let known = by_id.get(metabolite.id()).ok_or_else(|| {
                Error::Failed(format!(
                    "the metabolome's '{}' is not among those that it is to be known as",
                    metabolite.id()
                ))
            })?;
            self.true_compounds
                .entry(metabolite.id().to_owned())
                .or_insert_with(|| metabolite.compounds().to_vec());
            *metabolite = known.with_values(metabolite.as_slice().to_vec());
        }
        Ok(self)
    }

    /// Makes the studies that are planted in it have the table's own gaps, spikes and skew. `prepared` is the study that it was
    /// made from, and `delivered` the same before its [`Preparation`](hdmed_study::Preparation).
    #[must_use]
    pub fn as_delivered(self, prepared: &Study, delivered: &Study) -> Self {
        Self { flaws: Flaws::of_each(prepared, delivered), ..self }
    }

    /// So many new people, whose metabolites have the same correlations.
    ///
    /// Each is a sum of random rows with random signs, which keeps every covariance, plus a little noise of their own. Without that, a
    /// small pilot's people would all lie in a space of few dimensions.
    pub(crate) fn new_people(&self, count: usize, rng: &mut ChainRng) -> Self {
        const ROWS: usize = 16;
        let noise = (3.0 / self.sample_count() as f64).min(0.2);
        let weight = ((1.0 - noise) / ROWS as f64).sqrt();
        let pick = |_| {
            (rng.random_range(0..self.sample_count()), if rng.random() { weight } else { -weight })
        };
        let picks = Vec::from_iter((0..count * ROWS).map(pick));
        let mut draw = |own: &Metabolite| {
            let person = |picks: &[(usize, f64)]| {
                let mixed: f64 =
                    picks.iter().map(|&(row, weight)| weight * own.as_slice()[row]).sum();
                mixed + noise.sqrt() * rng.sample::<f64, _>(StandardNormal)
            };
            own.with_values(picks.chunks(ROWS).map(person).collect())
        };
        Self {
            metabolites: self.metabolites.iter().map(&mut draw).collect(),
            signature: self.signature.clone(),
            components: Vec::new(),
            network: self.network.clone(),
            pathways: self.pathways.clone(),
            true_compounds: self.true_compounds.clone(),
            flaws: HashMap::new(),
        }
    }

    /// The number of samples.
    pub fn sample_count(&self) -> usize {
        self.metabolites[0].as_slice().len()
    }

    /// The number of metabolites.
    pub fn metabolite_count(&self) -> usize {
        self.metabolites.len()
    }

    pub(crate) fn in_pathway(&self) -> Vec<bool> {
        let mut flags = vec![false; self.metabolites.len()];
        self.pathways.iter().flat_map(|pathway| &pathway.1).for_each(|&site| flags[site] = true);
        flags
    }
}

fn pathways(metabolites: &[Metabolite], network: &Network) -> Vec<(String, Vec<usize>)> {
    let measured = metabolites
        .iter()
        .map(|metabolite| Measured::matching(metabolite.id(), metabolite.compounds()));
    let graph = MetabolicGraph::new(network, &Vec::from_iter(measured), &GraphOptions::default());
    let positions: HashMap<_, _> = metabolites.iter().map(Metabolite::id).zip(0..).collect();
    let members =
        |pathway| graph.members(pathway).iter().map(|&site| positions[graph.metabolite_id(site)]);
    graph
        .pathways()
        .map(|pathway| (graph.pathway_id(pathway).to_owned(), members(pathway).collect()))
        .collect()
}

fn components(metabolites: &[Metabolite]) -> Vec<Vec<f64>> {
    let samples = metabolites[0].as_slice().len();
    let pairs = leading_eigenpairs(samples, HIDDEN_COMPONENTS, |scores, product| {
        product.fill(0.0);
        for values in metabolites.iter().map(Metabolite::as_slice) {
            add_scaled(product, dot(values, scores), values);
        }
    });
    let length = (samples as f64 - 1.0).sqrt();
    pairs
        .into_iter()
        .map(|(_, scores)| scores.iter().map(|score| score * length).collect())
        .collect()
}
