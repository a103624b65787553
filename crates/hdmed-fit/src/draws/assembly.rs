//! Joining the records of the chains into a fit.

use std::collections::BTreeMap;

use hdmed_graph::{MetabolicGraph, MetaboliteIndex, PathwayIndex};
use hdmed_likelihood::Comparison;
use hdmed_study::{Metabolite, Notes, WarningKind};

use super::association::Association;
use super::evidence::Evidence;
use super::fit::{
    Fit, Hyperparameter, MetaboliteDraw, MetaboliteTotals, PathwayDraws, Proxy, SparseSeries,
};
use super::identity::Doubt;
use super::map::PathwayMap;
use super::record::Record;
use super::run::Run;

/// A fit that has its draws, and awaits what only the data can add.
#[derive(Debug)]
pub struct Assembly(pub(crate) Fit);

/// What is taken from the data once the chains have ended, as a fit keeps little of it.
#[derive(Debug)]
pub struct Review {
    /// The findings that may only make up for the measurement error of another.
    pub proxies: Vec<Proxy>,
    /// The data behind the likeliest mediators.
    pub evidence: Vec<Evidence>,
    /// One for each metabolite.
    pub associations: Vec<Association>,
    /// For each metabolite, its compound's IDs in public databases.
    pub other_ids: Vec<Vec<String>>,
    /// The reactions of the pathways that hold likely mediators.
    pub maps: Vec<PathwayMap>,
    /// The fitted outcome beside the observed one.
    pub comparison: Option<Comparison>,
    /// See [`Sensitivity::strongest_covariate`](crate::Sensitivity::strongest_covariate).
    pub strongest_covariate: Option<(String, f64)>,
    /// With a permutation check, the highest pathway probability in each refit.
    pub permutation_maxima: Vec<f64>,
}

impl Assembly {
    /// Each metabolite comes with the location, scale and degrees of freedom of its alpha, and its
    /// identities as yet without draws.
    pub fn new<'a>(
        run: Run,
        mut notes: Notes,
        graph: &MetabolicGraph,
        metabolites: impl Iterator<Item = (&'a Metabolite, [f64; 3], Doubt)>,
        records: &[Record],
    ) -> Self {
        let (finished, asked) = (records.len(), run.settings.chains);
        if finished < asked {
            let message = format!(
                "The fit was cancelled: these results come from {finished} of {asked} chains."
            );
            notes.warn(WarningKind::Cancelled, message);
        }
        let mut fit = Fit {
            run,
            notes,
            overall: BTreeMap::new(),
            hyperparameters: Vec::new(),
            pathways: graph.pathways().map(|pathway| empty_pathway(graph, pathway)).collect(),
            metabolites: metabolites.map(empty_metabolite).collect(),
            metabolite_draws: Vec::new(),
            permutation_maxima: Vec::new(),
            twins: Vec::new(),
            kin: Vec::new(),
            proxies: Vec::new(),
            evidence: Vec::new(),
            maps: Vec::new(),
            comparison: None,
            strongest_covariate: None,
            diagnosed: Default::default(),
        };
        for (chain, record) in records.iter().enumerate() {
            if chain == 1 {
                fit.reserve(finished - 1);
            }
            fit.append(record);
        }
        Self(fit)
    }

    /// Gives the matches their posterior probabilities, for a model that lets identities be uncertain.
    pub fn weigh_matches(&mut self) {
        self.0.pool_matches();
        self.0.weigh_matches();
    }

    /// The notes, to add to.
    pub fn notes_mut(&mut self) -> &mut Notes {
        &mut self.0.notes
    }

    /// Each hyperparameter's name and posterior mean.
    pub fn hyperparameter_means(&self) -> impl Iterator<Item = (&str, f64)> {
        let mean = |values: &[f64]| values.iter().sum::<f64>() / values.len() as f64;
        self.0.hyperparameters.iter().map(move |series| (&*series.name, mean(&series.values)))
    }

    /// Each with the probability that it mediates, highest first.
    pub fn likely_mediators(&self) -> Vec<(MetaboliteIndex, f64)> {
        let with_probability =
            |site| (MetaboliteIndex::new(site), self.0.frequency(self.0.mediating(site).len()));
        self.0.likely_mediators().into_iter().map(with_probability).collect()
    }

    /// The probabilities that each pathway is selected, that each metabolite is exposed, and that it
    /// affects the outcome.
    pub fn inclusion(&self) -> [Vec<f64>; 3] {
        let Self(fit) = self;
        let metabolites = |count: fn(&MetaboliteTotals) -> u32| {
            fit.metabolites.iter().map(|totals| fit.frequency(count(totals) as usize)).collect()
        };
        [
            fit.pathways.iter().map(|pathway| fit.frequency(pathway.effect.draws.len())).collect(),
            metabolites(|totals| totals.exposed),
            metabolites(|totals| totals.affects_outcome),
        ]
    }

    /// Takes the pairs of likely mediators that the data can hardly tell apart, and those that are alike enough to share one
    /// mediator's evidence. Returns the credible sets that follow, each with its probability.
    pub fn credible_sets(&mut self, [twins, kin]: [Vec<[usize; 2]>; 2]) -> Vec<(Vec<usize>, f64)> {
        (self.0.twins, self.0.kin) = (twins, kin);
        self.0
            .groups()
            .into_iter()
            .map(|group| (group.members, self.0.frequency(group.count)))
            .collect()
    }

    /// The number of draws, over all chains.
    pub fn draw_count(&self) -> usize {
        self.0.draw_count()
    }

    /// Whether the model has drivers.
    pub fn has_drivers(&self) -> bool {
        self.0.pathways.iter().any(|pathway| pathway.driver.is_some())
    }

    /// The whole fit.
    pub fn finish(mut self, review: Review) -> Fit {
        let Review {
            associations,
            other_ids,
            maps,
            proxies,
            evidence,
            comparison,
            strongest_covariate,
            permutation_maxima,
        } = review;
        let (finished, asked) = (permutation_maxima.len(), self.0.run.settings.permutations);
        if finished < asked {
            let message =
                format!("The permutation check was cancelled after {finished} of {asked} refits.");
            self.0.notes.warn(WarningKind::Cancelled, message);
        }
        for ((metabolite, association), ids) in
            self.0.metabolites.iter_mut().zip(associations).zip(other_ids)
        {
            (metabolite.association, metabolite.other_ids) = (Some(association), ids);
        }
        Fit {
            maps,
            proxies,
            evidence,
            comparison,
            strongest_covariate,
            permutation_maxima,
            ..self.0
        }
    }
}

impl Fit {
    /// Makes room for so many more chains like the first. A series that grows is copied each time it doubles.
    fn reserve(&mut self, chains: usize) {
        fn grow<T>(values: &mut Vec<T>, chains: usize) {
            values.reserve_exact(values.len() * chains * 9 / 8);
        }
        let of_pathways =
            self.pathways.iter_mut().flat_map(|own| [&mut own.effect, &mut own.share]);
        for series in of_pathways.chain(self.metabolites.iter_mut().map(|own| &mut own.carried)) {
            grow(&mut series.draws, chains);
            grow(&mut series.values, chains);
        }
        let of_metabolites =
            self.metabolites.iter_mut().flat_map(|own| [&mut own.slopes, &mut own.effects]);
        let hyperparameters = self.hyperparameters.iter_mut().map(|own| &mut own.values);
        of_metabolites
            .chain(hyperparameters)
            .chain(self.overall.values_mut())
            .for_each(|values| grow(values, chains));
    }

    fn append(&mut self, record: &Record) {
        let offset = self.draw_count();
        for (&series, values) in &record.overall {
            self.overall.entry(series).or_default().extend(values);
        }
        for &(site, change) in &record.interactions {
            self.metabolites[site].interactions.push(change);
        }
        for (position, (name, values)) in record.hyperparameters.iter().cloned().enumerate() {
            match self.hyperparameters.get_mut(position) {
                Some(series) => series.values.extend(values),
                None => self.hyperparameters.push(Hyperparameter { name, values }),
            }
        }
        let push = |series: &mut SparseSeries, draw: u32, value: f64| {
            series.draws.push(offset as u32 + draw);
            series.values.push(value);
        };
        for &(draw, pathway, value) in &record.effects {
            push(&mut self.pathways[pathway].effect, draw, value);
        }
        for &(draw, pathway, value) in &record.shares {
            push(&mut self.pathways[pathway].share, draw, value);
        }
        for &(draw, site, value) in &record.carried {
            push(&mut self.metabolites[site].carried, draw, value);
        }
        for &(draw, site, identity) in &record.identities {
            self.metabolites[site].doubt.identities[identity].draws.push(offset as u32 + draw);
        }
        for (metabolite, shifts) in self.metabolites.iter_mut().zip(&record.identity_shifts) {
            metabolite
                .doubt
                .identities
                .iter_mut()
                .zip(shifts)
                .for_each(|(own, shift)| own.shift += shift);
        }
        for (pathway, counts) in self.pathways.iter_mut().zip(&record.members) {
            pathway.members.iter_mut().zip(counts).for_each(|(member, count)| member.1 += count);
        }
        if let Some(drivers) = &record.drivers {
            self.pathways.iter_mut().for_each(|pathway| _ = pathway.driver.get_or_insert_default());
            for &(draw, pathway) in drivers {
                self.pathways[pathway].driver.get_or_insert_default().push(offset as u32 + draw);
            }
        }
        for &(site, slope, effect) in &record.slopes {
            self.metabolites[site].slopes.push(slope);
            self.metabolites[site].effects.extend(effect);
        }
        for (site, metabolite) in self.metabolites.iter_mut().enumerate() {
            metabolite.exposed += record.exposed[site];
            metabolite.affects_outcome += record.affects_outcome[site];
            metabolite.mediator += record.mediator[site];
        }
        let states = record.metabolite_draws.iter().cloned();
        self.metabolite_draws
            .extend(states.map(|state| MetaboliteDraw { draw: offset + state.draw, ..state }));
    }
}

fn empty_pathway(graph: &MetabolicGraph, pathway: PathwayIndex) -> PathwayDraws {
    let members = graph.members(pathway);
    let position = |site| members.partition_point(|&member| member < site);
    let edges = graph.pathway_edges(pathway).iter().map(|&edge| graph.edges()[edge]);
    PathwayDraws {
        id: graph.pathway_id(pathway).to_owned(),
        name: graph.pathway_name(pathway).to_owned(),
        members: members.iter().map(|member| (member.get(), 0)).collect(),
        edges: edges.map(|edge| (position(edge.parent), position(edge.child))).collect(),
        effect: SparseSeries::default(),
        share: SparseSeries::default(),
        driver: None,
    }
}

fn empty_metabolite(
    (metabolite, alpha, doubt): (&Metabolite, [f64; 3], Doubt),
) -> MetaboliteTotals {
    MetaboliteTotals {
        id: metabolite.id().to_owned(),
        name: metabolite.label().to_owned(),
        compounds: metabolite.compounds().to_vec(),
        ambiguous: metabolite.is_ambiguous(),
        exposed: 0,
        affects_outcome: 0,
        mediator: 0,
        alpha,
        filled: Some(metabolite.filled().share),
        slopes: Vec::new(),
        effects: Vec::new(),
        carried: SparseSeries::default(),
        interactions: Vec::new(),
        doubt,
        forced: metabolite.is_forced(),
        association: None,
        other_ids: Vec::new(),
    }
}
