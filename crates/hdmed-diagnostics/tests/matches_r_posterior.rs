//! The diagnostics agree with R's posterior package; `reference/posterior.R` made the figures.

use approx::assert_abs_diff_eq;
use hdmed_diagnostics::*;
use ndarray::{Array2, array};

fn draws(case: &[f64]) -> Array2<f64> {
    let (mut state, mut value) = (1_u64, 0.0);
    Array2::from_shape_fn((case[0] as usize, case[1] as usize), |(chain, i)| {
        state = state * 48_271 % 2_147_483_647;
        value = if i == 0 { 0.0 } else { case[2] * value } + state as f64 / 2_147_483_647.0 - 0.5;
        (value + case[3] * chain as f64).max(case[4])
    })
}

#[test]
fn rhat_ess_and_summaries_match_to_1e_6() {
    let lines =
        include_str!("reference/posterior.txt").lines().filter(|line| !line.starts_with('#'));
    assert_eq!(lines.clone().count(), 8);
    for line in lines {
        let case: Vec<f64> = line.split_whitespace().map(|field| field.parse().unwrap()).collect();
        let draws = draws(&case);
        let (c, e) = (Convergence::of(draws.view()), Estimate::of(draws, 0.9).unwrap());
        let diagnostics = [c.rhat, c.ess_bulk, c.ess_tail, c.mcse_mean].map(Option::unwrap);
        let ours = [&diagnostics[..], &[e.mean, e.sd, e.lower, e.median, e.upper]].concat();
        assert_abs_diff_eq!(ours[..], case[5..], epsilon = 1e-6);
    }
}

#[test]
fn constant_short_or_infinite_draws_are_undefined() {
    let infinite = array![[1.0, 2.0, 3.0, 4.0, 5.0, f64::INFINITY]];
    for draws in [Array2::ones((4, 50)), array![[1.0, 2.0]], Array2::zeros((0, 0)), infinite] {
        assert_eq!(Convergence::of(draws.view()), Convergence::default());
    }
}

#[test]
fn chains_stuck_at_different_values_are_not_undefined() {
    let draws = Array2::from_shape_fn((2, 100), |(chain, _)| chain as f64);
    assert!(rhat(draws.view()).unwrap() > 100.0);
}

#[test]
fn false_discovery_rules_step_up_and_keep_ties_together() {
    // R: p.adjust(p, "BH") is 0.0467, 0.0613, 0.0467, 0.0467, 0.3.
    assert_eq!(
        benjamini_hochberg(&[0.01, 0.049, 0.025, 0.028, 0.3], 0.05),
        [true, false, true, true, false]
    );
    assert_eq!(bayesian_fdr_threshold(&[1.0, 0.82, 0.82], 0.1), Some(1.0));
    assert_eq!(bayesian_fdr_threshold(&[0.6], 0.1), None);
}
