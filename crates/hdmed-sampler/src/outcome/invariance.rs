//! Testing one move alone, as in a whole chain the others would repair most of a wrong ratio.
//!
//! States are drawn from the exact posterior and moved once. They are independent, so whether they
//! still follow that posterior is a plain chi-squared test.

use hdmed_graph::{MetaboliteIndex, Network};
use hdmed_ising::{ChainRng, Phase};
use hdmed_study::Study;
use ndarray::Array2;
use rand::{RngExt, SeedableRng};
use rand_distr::weighted::WeightedIndex;

use super::substitutes::Substitutes;
use super::terms::{LEFT_OUT, Term};
use crate::analysis::Analysis;
use crate::problem::Problem;
use crate::response::Response;

pub(super) const PATHWAYS: [&[usize]; 3] = [&[0], &[0, 2], &[1, 2, 3]];
/// Without edges, a graph numbers its metabolites against the order of their IDs.
const IDS: [&str; 4] = ["d", "c", "b", "a"];
const DRAWS: usize = 100_000;

/// Four metabolites, of which the first two are near copies.
pub(super) fn problem(analysis: &Analysis) -> Problem {
    problem_in_doubt(analysis, &[])
}

/// The same, where the first metabolites are each one of these, with these probabilities, or none of them.
pub(super) fn problem_in_doubt(analysis: &Analysis, candidates: &[&[(usize, f64)]]) -> Problem {
    let rng = &mut ChainRng::seed_from_u64(1);
    let mut values = Array2::from_shape_simple_fn((30, 6), || rng.random::<f64>());
    let copy = &values.column(0) + 0.2 * &values.column(1);
    values.column_mut(1).assign(&copy);
    let outcome = &values.column(4) + 0.5 * &values.column(0);
    let builder = Study::builder().exposure("x", values.column(5)).outcome("y", &outcome);
    let study = builder.metabolites(IDS, values.slice(ndarray::s![.., ..4]));
    let mut network = Network::new();
    for (id, members) in PATHWAYS.iter().enumerate() {
        network.add_members(&id.to_string(), members.iter().map(|&site| IDS[site]));
    }
    let mut study = study.build().unwrap();
    for (metabolite, own) in study.metabolites_mut().iter_mut().zip(candidates) {
        metabolite.set_candidates(own.iter().map(|&(site, prior)| (IDS[site], prior))).unwrap();
    }
    analysis.prepare(&study, &network).unwrap()
}

pub(super) fn pair_the_copies(substitutes: &mut Substitutes, response: &mut Response<'_>) {
    for iteration in 0..4 {
        let copies = [0, 1].map(MetaboliteIndex::new).into_iter();
        substitutes.observe(Phase::Warmup { iteration, length: 4 }, copies, response);
    }
    assert_eq!(substitutes.pairs().len(), 1);
}

pub(super) fn flags(state: usize, count: usize) -> Vec<bool> {
    (0..count).map(|bit| state >> bit & 1 == 1).collect()
}

pub(super) fn bits(flags: &[bool]) -> usize {
    flags.iter().enumerate().map(|(bit, &flag)| usize::from(flag) << bit).sum()
}

/// Checks that `step` moves, and keeps the distribution, but not without any one of `terms`.
#[track_caller]
pub(super) fn assert_needs_each(
    terms: &[Term],
    log_weights: &[f64],
    mut step: impl FnMut(usize, &mut ChainRng) -> usize,
) {
    let weights: Vec<_> = log_weights.iter().map(|weight| weight.exp()).collect();
    let (starts, total) = (WeightedIndex::new(&weights).unwrap(), weights.iter().sum::<f64>());
    for left_out in [None].into_iter().chain(terms.iter().copied().map(Some)) {
        LEFT_OUT.set(left_out);
        let (rng, mut ends, mut moved) =
            (&mut ChainRng::seed_from_u64(1), vec![0.0; weights.len()], 0);
        for _ in 0..DRAWS {
            let start = rng.sample(&starts);
            let end = step(start, rng);
            (ends[end], moved) = (ends[end] + 1.0, moved + usize::from(end != start));
        }
        assert!(moved > DRAWS / 100, "only {moved} states moved");
        let expected = weights.iter().map(|weight| DRAWS as f64 * weight / total);
        let misfit = misfit(ends.into_iter().zip(expected));
        assert_eq!(misfit > 4.5, left_out.is_some(), "without {left_out:?}: misfit {misfit}");
    }
    LEFT_OUT.set(None);
}

/// Pearson's statistic of counts and their expectations, as a normal deviate by the approximation
/// of Wilson and Hilferty. Rare states are pooled.
fn misfit(counts: impl Iterator<Item = (f64, f64)>) -> f64 {
    let (rare, mut cells): (Vec<_>, Vec<_>) = counts.partition(|cell| cell.1 < 20.0);
    cells[0] = rare.iter().fold(cells[0], |sum, cell| (sum.0 + cell.0, sum.1 + cell.1));
    let pearson: f64 =
        cells.iter().map(|(seen, expected)| (seen - expected).powi(2) / expected).sum();
    let freedom = (cells.len() - 1) as f64;
    let variance = 2.0 / (9.0 * freedom);
    ((pearson / freedom).cbrt() - 1.0 + variance) / variance.sqrt()
}
