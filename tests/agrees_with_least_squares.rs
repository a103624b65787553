//! The total effect is that of least squares, and intervals allow for correlated mediators.

use hdmed::ndarray::Array1;
use hdmed::sim::{Scenario, Simulation};
use hdmed::{Analysis, Estimate, JointModel, PlsModel, Study};

use crate::support::dense::standardise;
use crate::support::joint_prior::LeastSquares;
use crate::support::monte_carlo::assert_mean;
use crate::support::small::{Small, both_models};
use crate::support::toy::Fixed;

/// The total effect's distance from least squares in standard errors, and its SD over that error.
fn against_least_squares(total: &Estimate, study: &Study) -> (f64, f64) {
    let covariates =
        study.covariates().iter().map(|covariate| covariate.variable.values().to_owned());
    let ones = Array1::ones(study.sample_ids().len());
    let flat = Vec::from_iter(
        [ones].into_iter().chain(covariates).chain([study.exposure().values().to_owned()]),
    );
    let fitted = LeastSquares::new(&[study.outcome().values().to_owned()], &flat);
    let error = fitted.variance_of(&Array1::ones(1)).sqrt();
    ((total.mean - fitted.effects[0]).abs() / error, total.sd / error)
}

#[test]
fn the_total_effect_whatever_is_selected() {
    let [_, joint] = both_models();
    for &scenario in Scenario::ALL {
        let data = Simulation::new(scenario).generate(1).unwrap();
        let total = joint.fit(&data.study, &data.network).unwrap().summary().te.estimate;
        let (distance, ratio) = against_least_squares(&total, &data.study);
        assert!(distance < 0.25 && (ratio - 1.0).abs() < 0.1, "{scenario}: {distance}, {ratio}");
    }
}

#[test]
fn mediators_that_are_too_weakly_exposed_to_select_still_count() {
    let mut small = Small::new(200, &[&[0, 1, 2, 3], &[4, 5, 6, 7], &[8, 9, 10, 11]], 1);
    (0..8).for_each(|site| small.mediate(site, 0.25, 0.5));
    let distance = |unshrunk| {
        let fit = small
            .fit(&Analysis::new().outcome_model(JointModel::new().unshrunk_exposure(unshrunk)));
        against_least_squares(&fit.summary().te.estimate, &small.builder().build().unwrap()).0
    };
    assert!(
        distance(true) < 0.25 && distance(false) > 0.25,
        "{}, {}",
        distance(true),
        distance(false)
    );
}

/// The residuals are held one way when samples are few and another when they are many.
#[test]
fn the_exposures_effects_are_drawn_with_the_mediators_correlation() {
    for samples in [40, 400] {
        let mut small = Small::new(samples, &[&[0, 1, 2, 3], &[4, 5, 6, 7, 8, 9, 10]], 1);
        let shared = small.m[11].clone();
        for site in 0..4 {
            small.m[site] += &shared;
            small.mediate(site, 2.0, 1.0);
        }
        let columns = Vec::from_iter(small.m.iter().map(standardise));
        let exact = LeastSquares::new(&columns, &[Array1::ones(samples), small.x.clone()]);
        let analysis = Analysis::new()
            .outcome_model(PlsModel::new())
            .exposure_prior(Fixed(0b1111))
            .configure(|settings| {
                (settings.keep_metabolite_draws, settings.exposure_slab_variance) = (true, 1e6);
            });
        let pls = small.fit(&analysis.clone().outcome_model(PlsModel::with_prior(Fixed(0b1111))));
        let joint = small.fit(&analysis.outcome_model(JointModel::new().background(false)));
        for fit in [&pls, &joint] {
            let errors = |site: usize| {
                let draws = fit
                    .metabolite_draws()
                    .iter()
                    .filter(|draw| draw.metabolite == site.to_string());
                Array1::from_iter(draws.map(|draw| draw.alpha - exact.effects[site]))
            };
            // Each has its own variance, so they are not jointly t; but their signs are the normal's.
            let [own, other, both] = [[0, 0], [1, 1], [0, 1]].map(|at| exact.covariance[at]);
            let alike = (errors(0) * errors(1)).mapv(|product| f64::from(product > 0.0));
            assert_mean(
                "signs alike",
                alike,
                0.5 + (both / (own * other).sqrt()).asin() / std::f64::consts::PI,
            );
        }
        // Given its slopes, the joint model's indirect effect is a draw from their sum's regression.
        let errors =
            joint.metabolite_draws().chunk_by(|a, b| a.draw == b.draw).zip(joint.nie()).map(
                |(states, nie)| {
                    let mut drawn = Array1::zeros(12);
                    states.iter().for_each(|state| {
                        drawn[state.metabolite.parse::<usize>().unwrap()] = state.slope
                    });
                    (nie - exact.effects.dot(&drawn)).powi(2) / exact.variance_of(&drawn)
                },
            );
        assert_mean("squared t", errors, exact.freedom / (exact.freedom - 2.0));
    }
}
