//! Marginal likelihoods from Cholesky updates match the n x n formulas.

use approx::assert_abs_diff_eq;
use hdmed::Analysis;
use hdmed::ndarray::Array1;
use hdmed::rand::{RngExt, SeedableRng};
use hdmed::regression::{Noise, Predictor, Slab, SlabRegression, VariancePrior};

use crate::support::dense::{regress, slab};
use crate::support::monte_carlo::assert_mean;
use crate::support::toy::{self, Toy, normal};

#[test]
fn each_metabolites_bayes_factor_and_effect_match() {
    let toy = Toy::new();
    let problem = Analysis::new()
        .outcome_model(hdmed::PlsModel::new())
        .prepare(&toy.study(), &toy::network())
        .unwrap();
    for site in problem.graph().metabolites() {
        let [without, with] = [false, true].map(|exposed| {
            toy.metabolite_posterior(problem.graph().metabolite_id(site).parse().unwrap(), exposed)
        });
        assert_abs_diff_eq!(
            problem.exposure_log_bayes_factors()[site],
            with.log_marginal - without.log_marginal,
            epsilon = 1e-9
        );
        assert_abs_diff_eq!(
            problem.exposure_coefficient(site).location,
            with.slab_mean[0],
            epsilon = 1e-9
        );
    }
}

#[test]
fn the_closed_form_interval_of_alpha_holds_95_percent_of_its_draws() {
    let fit = toy::long_analysis()
        .exposure_prior(toy::Fixed(0b00100))
        .fit(&Toy::new().study(), &toy::network())
        .unwrap();
    let interval = fit.summary().metabolite("2").unwrap().alpha_if_selected;
    let draws = fit.metabolite_draws().iter().filter(|draw| draw.exposed);
    assert_mean("coverage", draws.map(|draw| f64::from(interval.covers(draw.alpha))), 0.95);
}

#[test]
fn any_sequence_of_additions_and_removals_matches() {
    let rng = &mut hdmed::ChainRng::seed_from_u64(1);
    let (y, common) = (normal(12, rng), normal(12, rng));
    // More predictors than samples, correlated, and with repeats.
    let pool = Vec::from_iter((0..15).map(|_| normal(12, rng) + &common));
    let mut regression = SlabRegression::new(
        Slab::new(3.0),
        Noise::unknown(VariancePrior::default(), 12, y.dot(&y)),
    );
    let mut included: Vec<Array1<f64>> = Vec::new();
    let null = regress(&y, &[], &[], &slab(3.0, 0)).log_marginal;
    for _ in 0..500 {
        if rng.random_range(0..24) < included.len() {
            let position = rng.random_range(0..included.len());
            included.remove(position);
            regression.remove(position);
        } else {
            let x = &pool[rng.random_range(0..pool.len())];
            regression.push(Predictor::new(
                &Vec::from_iter(included.iter().map(|other| other.dot(x))),
                x.dot(x),
                x.dot(&y),
            ));
            included.push(x.clone());
        }
        let expected = regress(&y, &[], &included, &slab(3.0, included.len())).log_marginal - null;
        assert_abs_diff_eq!(regression.log_bayes_factor(), expected, epsilon = 1e-8);
    }
}
