//! Each move keeps the posterior, and would not with a term of its ratio left out.

use hdmed_effects::Slopes;
use hdmed_ising::{Clusters, Phase, PriorContext};

use super::*;
use crate::analysis::Analysis;
use crate::outcome::invariance::{assert_needs_each, bits, flags, pair_the_copies, problem};
use crate::response::Response;

const LOG_ODDS: [f64; 4] = [-1.0, 0.5, 0.0, -0.5];

#[derive(Clone)]
struct Uneven;

impl SelectionPrior for Uneven {
    fn log_odds(&self, site: MetaboliteIndex, _: &[bool], _: &PriorContext<'_>) -> f64 {
        LOG_ODDS[site.get()]
    }

    fn draw_clusters(
        &mut self,
        selected: &[bool],
        _: &PriorContext<'_>,
        clusters: &mut Clusters,
        _: &mut ChainRng,
    ) {
        if selected[0] == selected[3] {
            clusters.push([0, 3].map(MetaboliteIndex::new), LOG_ODDS[0] + LOG_ODDS[3]);
        }
    }
}

#[test]
fn exchanges_of_substitutes() {
    check(&[Term::Substitute], |chain, iteration| chain.exchange_substitutes(false, iteration));
}

#[test]
fn single_sites() {
    check(&[Term::Hastings], |chain, iteration| chain.update_sites(0..4, true, iteration));
}

#[test]
fn stretches_of_sites_between_rounds_of_the_prior() {
    check(&[Term::Hastings, Term::Screened], |chain, iteration| {
        chain.stretch = 3;
        chain.update_in_stretches(iteration)
    });
}

#[test]
fn clusters_that_the_prior_chooses() {
    check(&[Term::Screened], |chain, iteration| {
        (chain.stretch, chain.clusters_are_due) = (3, false);
        chain.update_clusters(true, iteration);
        Ok(())
    });
}

fn check(
    terms: &[Term],
    step: fn(&mut PlsChain<'_, Uneven>, &mut Iteration<'_, '_>) -> Result<(), Error>,
) {
    let (problem, exposed) =
        (problem(&Analysis::new().outcome_model(crate::outcome::PlsModel::new())), &[true; 4]);
    let (response, slopes) = (&mut Response::new(&problem), &mut Slopes::new(problem.graph()));
    let rng = &mut rand::SeedableRng::seed_from_u64(1);
    let mut chain = PlsChain::new(&PlsModel::with_prior(Uneven), &problem, rng).unwrap();
    pair_the_copies(&mut chain.substitutes, response);
    chain.scan.set(|site| [[2, 0], [0, 1]][site % 2]);
    let exact = Vec::from_iter((0..1 << 4).map(|state| {
        let selected = flags(state, 4);
        chain.likelihood.rebuild(exposed, &selected, response);
        let prior: f64 = MetaboliteIndex::flagged(&selected).map(|site| LOG_ODDS[site.get()]).sum();
        prior + chain.likelihood.log_bayes_factor
    }));
    assert_needs_each(terms, &exact, |state, rng| {
        chain.selection.selected_mut().copy_from_slice(&flags(state, 4));
        let iteration = &mut Iteration {
            exposed,
            response,
            slopes,
            phase: Phase::Sampling,
            rng,
            second_stage: Default::default(),
        };
        chain.begin(iteration);
        step(&mut chain, iteration).unwrap();
        bits(chain.selection.selected())
    });
}
