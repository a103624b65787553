//! Each move keeps the posterior, and would not with a term of its ratio left out.

use hdmed_effects::Slopes;
use hdmed_graph::PathwayIndex;
use hdmed_ising::Phase;
use hdmed_regression::Predictor;

use super::*;
use crate::analysis::Analysis;
use crate::outcome::invariance::{
    PATHWAYS, assert_needs_each, bits, flags, pair_the_copies, problem, problem_in_doubt,
};
use crate::outcome::joint::rate::Rate;
use crate::outcome::joint::shrinkage::Shrinkage;
use crate::outcome::joint::{DriverContext, JointModel};
use crate::outcome::terms::Term;
use crate::problem::Composite;
use crate::response::Response;

const EXPOSED: [bool; 4] = [true, true, true, false];
const SLABS: [Slab; 2] = [Slab::new(0.1), Slab::new(2.0)];
const FAVOURED: f64 = 0.7;
const BACKGROUND: f64 = 0.2;
const OUTSIDE: f64 = 0.45;
/// What the first three metabolites may be, in the tests of uncertain identities.
const CANDIDATES: [&[(usize, f64)]; 3] =
    [&[(0, 0.4), (1, 0.4)], &[(0, 0.3), (1, 0.5)], &[(2, 0.6)]];

/// Each pathway has its own odds, and each pair of drivers a bonus.
#[derive(Clone)]
struct Uneven;

const LOG_ODDS: [f64; 3] = [-1.5, 0.3, -0.6];
const BONUS: f64 = 0.4;

impl DriverPrior for Uneven {
    fn log_odds(&self, pathway: PathwayIndex, drivers: &[bool], _: &DriverContext<'_>) -> f64 {
        let others = (0..3).filter(|&other| drivers[other] && other != pathway.get());
        LOG_ODDS[pathway.get()] + BONUS * others.count() as f64
    }
}

/// A state is four bits of *phi*, three of *g* and one for the slab.
fn unpack(state: usize) -> (Vec<bool>, Vec<bool>, Slab) {
    (flags(state, 4), flags(state >> 4, 3), SLABS[state >> 7])
}

fn log_posterior(
    (state, exposed): (usize, &[bool]),
    problem: &Problem,
    response: &mut Response<'_>,
) -> f64 {
    let (affects_outcome, drivers, slab) = unpack(state);
    let drivers = Vec::from_iter((0..3).filter(|&pathway| drivers[pathway]));
    let pairs = drivers.len() * drivers.len().saturating_sub(1) / 2;
    let of_drivers: f64 = drivers.iter().map(|&pathway| LOG_ODDS[pathway]).sum();
    let of_site = |site: usize| {
        if !exposed[site] {
            return Rate::new(BACKGROUND).log_probability(affects_outcome[site]);
        }
        let as_compound = |compound: usize| {
            let held = drivers.iter().any(|&pathway| PATHWAYS[pathway].contains(&compound));
            if held { FAVOURED } else { BACKGROUND }
        };
        let chance = match problem.identities(MetaboliteIndex::new(site)) {
            [] => as_compound(site),
            identities => {
                let chances =
                    CANDIDATES[site].iter().map(|own| as_compound(own.0)).chain([OUTSIDE]);
                chances
                    .zip(identities)
                    .map(|(chance, identity)| chance * identity.probability)
                    .sum()
            }
        };
        if affects_outcome[site] { chance.ln() } else { (1.0 - chance).ln() }
    };
    let members = Vec::from_iter(MetaboliteIndex::flagged(&affects_outcome));
    of_drivers
        + BONUS * pairs as f64
        + (0..4).map(of_site).sum::<f64>()
        + response.regression(&members, slab).log_bayes_factor()
}

type Step = fn(&mut JointChain<'_, Uneven>, &mut Iteration<'_, '_>);

fn check(terms: &[Term], step: Step) {
    check_in(&problem(&Analysis::new()), terms, step);
}

fn check_in_doubt(terms: &[Term], step: Step) {
    let analysis = Analysis::new().outcome_model(JointModel::new().background(false));
    check_in(&problem_in_doubt(&analysis, &CANDIDATES), terms, step);
}

fn chain_with_fixed_rates(problem: &Problem) -> JointChain<'_, Uneven> {
    let rng = &mut rand::SeedableRng::seed_from_u64(1);
    let mut chain = JointChain::new(problem, SLABS.into(), (Uneven, Some(5.0)), rng).unwrap();
    chain.drivers.driver_inclusion.chosen = 2;
    assert_eq!(chain.drivers.driver_inclusion.value(), FAVOURED);
    chain.drivers.baseline_rate = Rate::new(BACKGROUND);
    chain.drivers.outside_rate = Rate::new(OUTSIDE);
    chain.drivers.lone_rates.fill(OUTSIDE);
    chain
}

fn move_to(chain: &mut JointChain<'_, Uneven>, state: usize, response: &mut Response<'_>) {
    let (affects_outcome, drivers, slab) = unpack(state);
    let given = &mut Given { response, background: &mut chain.background };
    chain.trial.rebuild(&Vec::from_iter(MetaboliteIndex::flagged(&affects_outcome)), slab, given);
    chain.adopt_trial();
    for pathway in chain.graph.pathways() {
        if chain.drivers.is_driver[pathway] != drivers[pathway] {
            chain.drivers.flip(pathway);
        }
    }
}

fn check_in(problem: &Problem, terms: &[Term], step: Step) {
    let (response, slopes) = (&mut Response::new(problem), &mut Slopes::new(problem.graph()));
    let mut chain = chain_with_fixed_rates(problem);
    for scan in [&mut chain.site_scan, &mut chain.driver_scan] {
        scan.set(|flip| [[2, 0], [0, 1], [0, 0], [1, 0]][flip % 4]);
    }
    pair_the_copies(&mut chain.substitutes, response);
    let exact = Vec::from_iter(
        (0..1 << 8).map(|state| log_posterior((state, &EXPOSED), problem, response)),
    );
    assert_needs_each(terms, &exact, |state, rng| {
        move_to(&mut chain, state, response);
        let phase = Phase::Sampling;
        step(
            &mut chain,
            &mut Iteration {
                exposed: &EXPOSED,
                response,
                slopes,
                phase,
                rng,
                second_stage: Default::default(),
            },
        );
        bits(&chain.affects_outcome)
            | bits(&chain.drivers.is_driver) << 4
            | usize::from(chain.active.slab() == SLABS[1]) << 7
    });
}

#[test]
fn the_slab() {
    check(&[Term::Slab], |chain, iteration| chain.update_slab(iteration));
}

#[test]
fn single_sites() {
    check(&[Term::Hastings], |chain, iteration| chain.update_sites(iteration));
}

#[test]
fn exchanges_of_substitutes() {
    check(&[Term::Substitute, Term::RoleOfMembers, Term::RoleOfDrivers], |chain, iteration| {
        chain.exchange_substitutes(iteration).unwrap();
    });
}

#[test]
fn drivers_and_their_rivals() {
    check(
        &[Term::Hastings, Term::Replay, Term::RoleOfMembers, Term::RoleOfDrivers],
        |chain, iteration| {
            chain.update_drivers(iteration).unwrap();
            chain.exchange_rivals(iteration).unwrap();
        },
    );
}

#[test]
fn sites_and_substitutes_of_uncertain_identity() {
    check_in_doubt(&[Term::NoneOfThese], |chain, iteration| {
        chain.update_sites(iteration);
        chain.exchange_substitutes(iteration).unwrap();
    });
}

#[test]
fn drivers_of_members_of_uncertain_identity() {
    check_in_doubt(&[Term::NoneOfThese, Term::SharedCandidates], |chain, iteration| {
        chain.update_drivers(iteration).unwrap();
        chain.exchange_rivals(iteration).unwrap();
    });
}

/// Each metabolite has its own log-odds of being exposure-associated, and each pair of those that are a bonus.
struct Attracting(Vec<bool>);

const FIELD: [f64; 4] = [-0.5, -1.0, 0.4, -1.3];

impl ExposureSelection for Attracting {
    fn exposed(&self) -> &[bool] {
        &self.0
    }

    fn log_odds(&self, site: MetaboliteIndex) -> Result<f64, PriorError> {
        let others = MetaboliteIndex::flagged(&self.0).filter(|&other| other != site);
        Ok(FIELD[site.get()] + BONUS * others.count() as f64)
    }

    fn set(&mut self, site: MetaboliteIndex, is_exposed: bool) {
        self.0[site] = is_exposed;
    }
}

/// Here a state has four bits of *psi* in place of the slab's.
#[test]
fn drivers_with_the_exposure_of_their_members() {
    let analysis = Analysis::new().outcome_model(JointModel::new().background(false));
    for problem in &[problem(&Analysis::new()), problem_in_doubt(&analysis, &CANDIDATES)] {
        let (response, mut chain) = (&mut Response::new(problem), chain_with_fixed_rates(problem));
        chain.is_exposure_in_doubt = vec![true, false, true, true];
        let exact = Vec::from_iter((0..1 << 11).map(|state| {
            let exposed = flags(state >> 7, 4);
            let sites = Vec::from_iter((0..4).filter(|&site| exposed[site]));
            let pairs = sites.len() * sites.len().saturating_sub(1) / 2;
            sites.iter().map(|&site| FIELD[site]).sum::<f64>()
                + BONUS * pairs as f64
                + log_posterior((state % 128, &exposed), problem, response)
        }));
        assert_needs_each(&[Term::Replay, Term::RoleOfMembers], &exact, |state, rng| {
            let exposure = &mut Attracting(flags(state >> 7, 4));
            move_to(&mut chain, state % 128, response);
            chain.find_doubtful();
            chain.flip_with_exposure(exposure, rng).unwrap();
            bits(&chain.affects_outcome)
                | bits(&chain.drivers.is_driver) << 4
                | bits(&exposure.0) << 7
        });
    }
}

/// Over the 22 settings of the components and the two of the signature, with two metabolites active.
#[test]
fn the_background() {
    let mut problem = problem(&Analysis::new());
    let weights = [[0.5, 0.5, 0.5, 0.5], [0.1, -0.3, 0.9, -0.3], [0.9, 0.0, -0.4, 0.2]];
    let composites = ["component", "component", "signature"].into_iter().zip(weights);
    let composites = composites.map(|(name, weights)| Composite::new(name, weights.into()));
    problem = problem.with_composites(&Vec::from_iter(composites)).unwrap();
    let (response, slopes) = (&mut Response::new(&problem), &mut Slopes::new(problem.graph()));
    let rng = &mut rand::SeedableRng::seed_from_u64(1);
    let mut chain = JointChain::new(&problem, SLABS.into(), (Uneven, Some(5.0)), rng).unwrap();
    let mut states = Vec::new();
    for (signature, chance) in [(0.0, 0.8), (0.5, 0.2)] {
        states.push((Shrinkage { share: 0.0, power: 0, signature }, chance / 2.0));
        for (step, power) in (0..7).flat_map(|step| (0..3).map(move |power| (step, power))) {
            let share = 0.05 * f64::from(1 << step);
            states.push((Shrinkage { share, power, signature }, chance / 42.0));
        }
    }
    // The same evidence by another way: one regression on all the columns, each scaled by its prior.
    let members = [0, 2].map(MetaboliteIndex::new);
    let exact = Vec::from_iter(states.iter().map(|&(shrinkage, chance): &(_, f64)| {
        let slabs = members.map(|site| (site, SLABS[1].variance().sqrt()));
        let columns =
            Vec::from_iter(chain.shrinkage_prior.standard_deviations(shrinkage).chain(slabs));
        let mut regression = response.regression(&[], Slab::new(1.0));
        for (position, &(site, sd)) in columns.iter().enumerate() {
            let products = columns[..=position]
                .iter()
                .map(|&(other, by)| sd * by * response.product(site, other));
            let products = Vec::from_iter(products);
            regression.push(Predictor::new(
                &products[..position],
                products[position],
                sd * response.with_outcome(site),
            ));
        }
        chance.ln() + regression.log_bayes_factor()
    }));
    assert_needs_each(&[Term::Background, Term::GivenBackground], &exact, |state, rng| {
        chain.background.set(states[state].0, response);
        chain.trial.rebuild(
            &members,
            SLABS[1],
            &mut Given { response, background: &mut chain.background },
        );
        chain.adopt_trial();
        let phase = Phase::Sampling;
        chain.update_shrinkage(&mut Iteration {
            exposed: &EXPOSED,
            response,
            slopes,
            phase,
            rng,
            second_stage: Default::default(),
        });
        states.iter().position(|state| state.0 == chain.background.shrinkage).unwrap()
    });
}

#[test]
fn a_cached_bayes_factor_follows_the_flag_of_interaction() {
    let mut problem = problem(&Analysis::new());
    problem.settings.interaction = true;
    let problem = problem.with_composites(&[]).unwrap();
    let (response, rng) = (&mut Response::new(&problem), &mut rand::SeedableRng::seed_from_u64(1));
    let mut chain = JointChain::new(&problem, SLABS.into(), (Uneven, Some(5.0)), rng).unwrap();
    chain.refactorise(response);
    let site = problem.graph().metabolites().find(|&site| !chain.affects_outcome[site]).unwrap();
    let [without, with] = [false, true].map(|interacts| {
        chain.set_interacts(site, interacts);
        chain.evidence_for(site, response)
    });
    assert_ne!(without, with);
}
