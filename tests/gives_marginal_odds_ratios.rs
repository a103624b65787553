//! The marginal total odds ratio is that of logistic regression, standardised over the covariate.

use hdmed::ndarray::Array1;
use hdmed::rand::{RngExt, SeedableRng};
use hdmed::{Analysis, ChainRng, Family, JointModel, Metabolite, Network, Study};

use crate::support::dense::{invert, matrix};
use crate::support::toy::normal;

const SAMPLES: usize = 600;
const STUDIES: u64 = 20;

fn risk(log_odds: f64) -> f64 {
    1.0 / (1.0 + (-log_odds).exp())
}

/// The log odds ratio by Newton's method, and its standard error by the delta method.
fn standardised(x: &Array1<f64>, z: &Array1<f64>, y: &Array1<f64>) -> [f64; 2] {
    let columns = |x: Array1<f64>| matrix(SAMPLES, &[Array1::ones(SAMPLES), z.clone(), x]);
    let (observed, mut coefficients) = (columns(x.clone()), Array1::zeros(3));
    let covariance = |coefficients: &Array1<f64>| {
        let weights = observed.dot(coefficients).mapv(|at| risk(at) * risk(-at));
        invert(&(&observed.t() * &weights).dot(&observed)).0
    };
    for _ in 0..20 {
        let score = observed.t().dot(&(y - observed.dot(&coefficients).mapv(risk)));
        coefficients += &covariance(&coefficients).dot(&score);
    }
    let [unexposed, exposed] = [0.0, 1.0].map(|level| {
        let everyone = columns(Array1::from_elem(SAMPLES, level));
        let risks = everyone.dot(&coefficients).mapv(risk);
        let mean = risks.mean().unwrap();
        let gradient = everyone.t().dot(&(&risks * (1.0 - &risks))) / SAMPLES as f64;
        ((mean / (1.0 - mean)).ln(), gradient / (mean * (1.0 - mean)))
    });
    let gradient = exposed.1 - unexposed.1;
    [exposed.0 - unexposed.0, gradient.dot(&covariance(&coefficients).dot(&gradient)).sqrt()]
}

#[test]
fn where_the_conditional_one_is_far_larger() {
    let mut network = Network::new();
    network.add_members("p", ["m"]);
    let analysis = Analysis::new().outcome_model(JointModel::new()).family(Family::Binary);
    let mut squares = [0.0; 3];
    for seed in 1..=STUDIES {
        let rng = &mut ChainRng::seed_from_u64(seed);
        let (x, z) = (Array1::from_shape_fn(SAMPLES, |row| (row % 2) as f64), normal(SAMPLES, rng));
        let mediator = normal(SAMPLES, rng) + 0.7 * &x;
        let y = (0.5 * &x + 0.6 * &z + 2.0 * &mediator - 1.0)
            .mapv(|at| f64::from(rng.random_bool(risk(at))));
        let study = Study::builder().exposure("x", &x).covariate("z", &z).outcome("y", &y);
        let study = study.metabolite(Metabolite::new("m", &mediator)).build().unwrap();
        let summary = analysis
            .clone()
            .chains(1)
            .warmup(100)
            .draws(1000)
            .fit(&study, &network)
            .unwrap()
            .summary();
        let [estimate, error] = standardised(&x, &z, &y);
        let [total, direct, indirect, conditional] =
            ["te_marginal", "nde_marginal", "nie_marginal", "te"]
                .map(|name| summary.effect(&format!("{name}_odds_ratio")).unwrap().point().ln());
        let gaps = [total - estimate, direct + indirect - total, conditional - estimate];
        squares.iter_mut().zip(gaps).for_each(|(sum, gap)| *sum += (gap / error).powi(2));
        // The mediator carries 1.4 of the conditional 1.9.
        assert!((indirect - 1.4 / 1.9 * total).abs() < 4.0 * error, "{summary}");
    }
    let [total, parts, conditional] = squares.map(|sum| (sum / STUDIES as f64).sqrt());
    assert!(total < 0.25 && parts < 0.25 && conditional > 2.0, "{total}, {parts}, {conditional}");
}
