//! With uncertain identities the joint model matches exact enumeration, in which none is summed out.

use hdmed::ndarray::{Array1, Array2};
use hdmed::{Analysis, Ising, JointModel, MetaboliteIndex, Network, Problem, Study};

use crate::support::dense::{regress, slab};
use crate::support::joint_prior::{LeastSquares, RATES, beta_bernoulli, few_drivers};
use crate::support::monte_carlo::*;
use crate::support::small::{Small, both_models};
use crate::support::toy::{self, SITES, Toy};

const ETA: f64 = -0.2;
/// The pathways of the compounds a to d, as bits.
const COMPOUNDS: [(&str, usize); 4] = [("a", 0b001), ("b", 0b011), ("c", 0b100), ("d", 0b110)];
/// Each metabolite's candidates. The fourth is certain, and the fifth in no pathway.
const CANDIDATES: [&[(usize, f64)]; SITES] =
    [&[(0, 0.5), (2, 0.2)], &[(1, 0.3), (2, 0.4)], &[(3, 0.6)], &[(3, 1.0)], &[]];

fn network() -> Network {
    let mut network = Network::new();
    for pathway in 0..3 {
        let members = COMPOUNDS.iter().filter(|compound| has(compound.1, pathway));
        network.add_members(&format!("p{pathway}"), members.map(|compound| compound.0));
    }
    network
}

fn with_candidates(mut study: Study, candidates: &[&[(usize, f64)]]) -> Study {
    for (metabolite, own) in study.metabolites_mut().iter_mut().zip(candidates) {
        metabolite.set_candidates(own.iter().map(|&(id, prior)| (COMPOUNDS[id].0, prior))).unwrap();
    }
    study
}

fn place(problem: &Problem, site: usize) -> MetaboliteIndex {
    problem.whole_graph().find_metabolite(&site.to_string()).unwrap()
}

fn logistic(log_odds: f64) -> f64 {
    1.0 / (1.0 + (-log_odds).exp())
}

/// Every choice of one position below each count.
fn choices(counts: &[usize]) -> Vec<Vec<usize>> {
    counts.iter().fold(vec![Vec::new()], |all, &count| {
        all.iter()
            .flat_map(|start| (0..count).map(move |last| [&start[..], &[last]].concat()))
            .collect()
    })
}

struct State {
    exposed: usize,
    affects_outcome: usize,
    drivers: usize,
    identities: Vec<usize>,
}

impl State {
    fn pathways(&self, site: usize) -> usize {
        CANDIDATES[site].get(self.identities[site]).map_or(0, |own| COMPOUNDS[own.0].1)
    }

    fn mediates_in(&self, pathway: usize) -> bool {
        (0..SITES).any(|site| {
            has(self.exposed & self.affects_outcome, site) && has(self.pathways(site), pathway)
        })
    }

    /// Of the drivers and the selection, with the rates integrated out. `lone` has the rate of each doubtful
    /// metabolite, if it is none of its candidates.
    fn prior(&self, lone: &[f64; 3]) -> f64 {
        let mut of_lone = 1.0;
        let (mut counts, drivers) = ([[0; 2]; 3], self.drivers.count_ones());
        for site in 0..SITES {
            let place = match (has(self.exposed, site), self.pathways(site)) {
                (true, 0) if site < lone.len() => {
                    of_lone *=
                        if has(self.affects_outcome, site) { lone[site] } else { 1.0 - lone[site] };
                    continue;
                }
                (true, 0) => 2,
                (true, pathways) if pathways & self.drivers != 0 => 1,
                _ => 0,
            };
            counts[place][usize::from(has(self.affects_outcome, site))] += 1;
        }
        let [other, favoured, outside] = counts;
        let of_favoured =
            RATES.map(|q| q.powi(favoured[1] as i32) * (1.0 - q).powi(favoured[0] as i32));
        of_lone
            * few_drivers(drivers, 3 - drivers)
            * beta_bernoulli(SITES as f64, other[1], other[0])
            * of_favoured.iter().sum::<f64>()
            * beta_bernoulli(10.0, outside[1], outside[0])
    }
}

#[test]
fn selections_identities_pathways_and_effects() {
    let (toy, model) = (
        Toy::with_substitutes(),
        JointModel::new().common_effect(false).missed_mediators(false).p0_shape(SITES as f64),
    );
    let analysis =
        toy::long_analysis().exposure_prior(Ising::new().eta(ETA)).outcome_model(model.clone());
    let study = with_candidates(toy.study(), &CANDIDATES);
    let problem = analysis.prepare(&study, &network()).unwrap();
    let priors =
        Vec::from_iter((0..SITES).map(|site| match problem.identities(place(&problem, site)) {
            [] => vec![1.0],
            identities => identities.iter().map(|identity| identity.probability).collect(),
        }));
    let flat = toy.adjustment();
    let factors = Vec::from_iter(toy.m.iter().map(|values| {
        let with =
            |x: &[Array1<f64>]| regress(values, &flat[..2], x, &slab(10.0, x.len())).log_marginal;
        with(&flat[2..]) - with(&[])
    }));
    let exposed = |site: usize| logistic(problem.exposure_log_odds() + factors[site]);
    let candidates = |site: usize| {
        CANDIDATES[site].iter().zip(&priors[site]).map(|(own, prior)| (COMPOUNDS[own.0].1, prior))
    };
    let members = |pathway| {
        (0..4)
            .map(|site| {
                exposed(site)
                    * candidates(site)
                        .filter(|own| has(own.0, pathway))
                        .map(|own| own.1)
                        .sum::<f64>()
            })
            .sum::<f64>()
    };
    let evident = (0..3).map(|pathway| 1.0 - 0.5_f64.powf(members(pathway))).sum::<f64>() as u32;
    let pi = few_drivers(1, evident) / few_drivers(0, evident);
    // So few metabolites cannot show that the exposure follows the pathways, so none shares p1. The mean of q is 0.6.
    let lone = [0, 1, 2].map(|site| {
        let in_driver = candidates(site)
            .map(|(pathways, prior)| prior * (1.0 - (1.0 - pi).powi(pathways.count_ones() as i32)));
        0.5 / SITES as f64
            + 0.6 * in_driver.sum::<f64>() / candidates(site).map(|own| own.1).sum::<f64>()
    });

    // For each selection, its evidence and each metabolite's mean slope, over the slabs.
    let outcomes = Vec::from_iter((0..1 << SITES).map(|phi| {
        let sites = Vec::from_iter((0..SITES).filter(|&site| has(phi, site)));
        let columns = Vec::from_iter(sites.iter().map(|&site| toy.m[site].clone()));
        let (mut total, mut slopes) = (0.0, [0.0; SITES]);
        for slab in model.slabs() {
            let fit =
                regress(&toy.y, &flat, &columns, &(Array2::eye(sites.len()) * slab.variance()));
            total += fit.log_marginal.exp();
            sites
                .iter()
                .zip(&fit.slab_mean)
                .for_each(|(&site, slope)| slopes[site] += slope * fit.log_marginal.exp());
        }
        (total, slopes.map(|slope| slope / total))
    }));
    let counts = [vec![1 << SITES, 1 << SITES, 8], priors.iter().map(Vec::len).collect()].concat();
    let all = Vec::from_iter(choices(&counts).into_iter().map(|own| State {
        exposed: own[0],
        affects_outcome: own[1],
        drivers: own[2],
        identities: own[3..].to_vec(),
    }));
    let weights = normalise(all.iter().map(|state| {
        let of_site = |site: usize| {
            let log_odds = if site == 4 { problem.exposure_log_odds() } else { ETA };
            f64::from(has(state.exposed, site)) * (log_odds + factors[site])
                + priors[site][state.identities[site]].ln()
        };
        (0..SITES).map(of_site).sum::<f64>()
            + (state.prior(&lone) * outcomes[state.affects_outcome].0).ln()
    }));
    let mean = |of: &dyn Fn(&State) -> f64| {
        all.iter().zip(&weights).map(|(state, weight)| weight * of(state)).sum::<f64>()
    };

    let fit = analysis.fit(&study, &network()).unwrap();
    let mut pairs = vec![0.0; 1 << (2 * SITES)];
    all.iter().zip(&weights).for_each(|(state, weight)| {
        pairs[state.exposed << SITES | state.affects_outcome] += weight
    });
    let sampled = states(&fit, |draw| draw.exposed)
        .into_iter()
        .zip(states(&fit, |draw| draw.affects_outcome));
    assert_distribution(&Vec::from_iter(sampled.map(|(psi, phi)| psi << SITES | phi)), &pairs);

    let alphas = LeastSquares::new(&toy.m, &flat).effects;
    let carried = |state: &State, part: &dyn Fn(usize) -> f64| -> f64 {
        (0..SITES)
            .map(|site| {
                part(state.pathways(site)) * alphas[site] * outcomes[state.affects_outcome].1[site]
            })
            .sum()
    };
    let outside = fit.nie_parts().find(|part| part.0 == "nie_outside_pathways").unwrap().1;
    assert_mean(
        "outside",
        outside,
        mean(&|state| carried(state, &|pathways| f64::from(pathways == 0))),
    );
    let (summary, mut error) = (fit.summary(), 0.0_f64);
    for position in 0..3 {
        let id = format!("p{position}");
        let part = |pathways: usize| {
            f64::from(has(pathways, position)) / f64::from(pathways.count_ones().max(1))
        };
        assert_mean("share", fit.pathway_share(&id).unwrap(), mean(&|state| carried(state, &part)));
        let selected = fit.pathway_effect(&id).unwrap().mapv(|effect| f64::from(effect != 0.0));
        assert_mean("pip", selected, mean(&|state| f64::from(state.mediates_in(position))));
        let pathway = summary.pathway(&id).unwrap();
        let exact =
            mean(&|state| f64::from(state.mediates_in(position) && has(state.drivers, position)));
        error = error.max(pathway.driver_convergence.mcse_mean.unwrap());
        assert!(
            (pathway.pip_driver.unwrap() - exact).abs() <= LIMIT * error,
            "{pathway:?}, exact {exact}"
        );
    }
    // A conditional probability moves with the drivers, and varies less than they do.
    let mut furthest = 0.0_f64;
    for site in 0..3 {
        for identity in &summary.metabolite(&site.to_string()).unwrap().identities {
            let is_it = |own: &(usize, f64)| identity.compounds == [COMPOUNDS[own.0].0];
            let position =
                CANDIDATES[site].iter().position(is_it).unwrap_or(CANDIDATES[site].len());
            let exact = mean(&|state| f64::from(state.identities[site] == position));
            assert!(
                (identity.probability - exact).abs() <= LIMIT * error,
                "{identity:?}, exact {exact}"
            );
            furthest = furthest.max((exact - priors[site][position]).abs());
        }
    }
    assert!(furthest > 2.0 * LIMIT * error, "the posterior is too near the prior to test anything");
}

/// Each pathway responds or not, and then its members are exposed at a high or a low rate.
#[test]
fn what_the_exposure_says_of_identities() {
    const OWN: [&[(usize, f64)]; 8] = [
        &[(0, 0.7)],
        &[(0, 0.8)],
        &[(0, 1.0)],
        &[(2, 0.6)],
        &[(2, 0.9)],
        &[(2, 1.0)],
        &[(2, 1.0)],
        &[(2, 1.0)],
    ];
    let (mut small, mut network) = (Small::new(80, &[], 1), Network::new());
    [0, 1, 2, 3].into_iter().for_each(|site| small.mediate(site, 1.2, 0.0));
    ["a", "c"].into_iter().for_each(|id| network.add_members(id, [id]));
    let study = with_candidates(small.builder().build().unwrap(), &OWN);
    let problem = both_models()[1].prepare(&study, &network).unwrap();
    let factors = problem.exposure_log_bayes_factors();
    let overall =
        (factors.iter().map(|factor| logistic(problem.exposure_log_odds() + factor)).sum::<f64>()
            + 0.5)
            / 13.0;

    let mut rates = vec![([overall; 2], 0.5, 16.0)];
    for (low, high) in [0.03, 0.1, 0.3, 0.6]
        .into_iter()
        .flat_map(|low| [0.1, 0.3, 0.5, 0.8].map(|high| (low, high)))
    {
        let (low, high) = (low * overall, overall + high * (1.0 - overall));
        rates.push(([low, high], (overall - low) / (high - low), 1.0));
    }
    let (mut total, mut right) = (0.0, [0.0; 8]);
    for (rates, chance, mut weight, state) in
        rates.iter().flat_map(|&(a, b, c)| (0..1 << 10).map(move |state| (a, b, c, state)))
    {
        weight *= [8, 9]
            .map(|bit| if has(state, bit) { chance } else { 1.0 - chance })
            .iter()
            .product::<f64>();
        for (site, own) in OWN.iter().enumerate() {
            let (pathway, prior) = own[0];
            let responds = usize::from(has(state, 8 + pathway / 2));
            let (prior, rate) =
                if has(state, site) { (prior, rates[responds]) } else { (1.0 - prior, overall) };
            weight *= prior * (rate * factors[place(&problem, site)].exp() + 1.0 - rate);
        }
        total += weight;
        (0..8).for_each(|site| right[site] += weight * f64::from(has(state, site)));
    }
    for site in [0, 1, 3, 4] {
        let found = problem.identities(place(&problem, site))[0].probability;
        assert!(
            (found - right[site] / total).abs() < 1e-9,
            "{site}: {found} against {}",
            right[site] / total
        );
    }
    assert!(
        right[0] / total > 0.75 && right[3] / total < 0.55,
        "company must tell: {right:?} of {total}"
    );
}

#[test]
fn with_every_identity_certain_nothing_changes() {
    let fit = |study: &Study, allowed| {
        let analysis =
            Analysis::new().draws(300).outcome_model(JointModel::new().uncertain_identity(allowed));
        let summary = analysis.fit(study, &toy::network()).unwrap().summary();
        (summary.nie, summary.pathways)
    };
    let mut study = Toy::new().study();
    let plain = fit(&study, false);
    study.metabolites_mut()[1].set_confidence(1.0).unwrap();
    study.metabolites_mut()[2].set_candidates([("2", 1.0)]).unwrap();
    assert_eq!(fit(&study, true), plain);
    study.metabolites_mut()[1].set_confidence(0.5).unwrap();
    assert_eq!(fit(&study, false), plain);
    assert_ne!(fit(&study, true), plain);
}

#[test]
fn what_is_no_probability_is_refused() {
    let mut study = Toy::new().study();
    let metabolite = &mut study.metabolites_mut()[0];
    assert!(
        metabolite.set_confidence(1.5).is_err() && metabolite.set_confidence(f64::NAN).is_err()
    );
    assert!(metabolite.set_candidates([("a", 0.7), ("b", 0.7)]).is_err());
    assert!(metabolite.set_candidates([("a", -0.1)]).is_err());
    assert_eq!(metabolite.compounds(), ["0"]);
}

#[test]
fn a_driver_group_carries_a_mediator_only_while_it_is_a_member() {
    let mut small = Small::new(300, &[&[0, 1, 2], &[3]], 2);
    (0..4).for_each(|site| small.mediate(site, 1.0, 0.6));
    let mut study = small.builder().build().unwrap();
    study.metabolites_mut()[2].set_candidates([("2", 0.4), ("3", 0.6)]).unwrap();
    let summary = both_models()[1].fit(&study, &small.network).unwrap().summary();
    let effect = |id: &str| summary.metabolite(id).unwrap().effect_if_selected.unwrap().mean;
    let doubtful = &summary.metabolite("2").unwrap().identities;
    let inside = doubtful.iter().find(|identity| identity.compounds == ["2"]).unwrap().probability;
    let group = summary.drivers().iter().find(|group| group.pathways == ["p0"]).unwrap();
    let expected = effect("0") + effect("1") + inside * effect("2");
    // Its identity is drawn afresh in each of 4,000 draws, so the error is under 0.005.
    assert!(inside < 0.7 && (group.effect.mean - expected).abs() < 0.025, "{group:?}, {expected}");
}

#[test]
fn to_mediate_alone_is_no_evidence_of_identity() {
    for (prior, exposed) in [(0.8, &[][..]), (0.5, &[]), (0.2, &[]), (0.8, &[3, 6, 9])] {
        let mut small = Small::new(200, &[&[0, 1, 2], &[3, 4, 5], &[6, 7, 8], &[9, 10, 11]], 3);
        small.mediate(0, 1.0, 0.8);
        exposed.iter().for_each(|&site| small.mediate(site, 1.0, 0.0));
        let mut study = small.builder().build().unwrap();
        study.metabolites_mut().iter_mut().for_each(|own| own.set_confidence(prior).unwrap());
        let summary = both_models()[1].fit(&study, &small.network).unwrap().summary();
        assert!(
            (summary.pathway("p0").unwrap().pip - prior).abs() < 0.1,
            "{prior}: {:?}",
            summary.metabolite("0")
        );
    }
}
