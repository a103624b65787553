//! The binary family and the probit example match numerical integration, and cope with what can go
//! wrong with them.

use hdmed::ndarray::Array1;
use hdmed::rand::{RngExt, SeedableRng};
use hdmed::{
    Analysis, ChainRng, Error, Family, Fit, Ising, JointModel, Metabolite, Network, PlsModel,
    Study, WarningKind,
};
use statrs::distribution::{ContinuousCDF, Normal};

use crate::support::dense::standardise;
use crate::support::examples::probit::Probit;
use crate::support::monte_carlo::*;
use crate::support::toy::{self, Fixed, normal};

struct Case {
    x: Array1<f64>,
    m: [Array1<f64>; 2],
    y: Array1<f64>,
    /// The risk at a linear predictor, and the step of the grid that it is smooth on.
    link: fn(f64) -> f64,
    step: f64,
}

fn expit(log_odds: f64) -> f64 {
    1.0 / (1.0 + (-log_odds).exp())
}

impl Case {
    fn new() -> Self {
        let rng = &mut ChainRng::seed_from_u64(1);
        let x = standardise(&normal(30, rng));
        let first = standardise(&(normal(30, rng) + 0.6 * &x));
        let second = standardise(&(normal(30, rng) + 0.7 * &first));
        let y = (0.5 * &x + 0.8 * &first - 0.5)
            .mapv(|log_odds| f64::from(rng.random_bool(expit(log_odds))));
        Self { x, m: [first, second], y, link: expit, step: 0.35 }
    }

    /// For the trapezoid rule, which for smooth integrands that vanish at the ends is exact far
    /// beyond Monte Carlo error.
    fn grid(&self, points: i32) -> impl Iterator<Item = f64> + Clone {
        (-points..=points).map(|point| self.step * f64::from(point))
    }

    /// The normal density times the grid's step.
    fn mass(&self, value: f64, variance: f64) -> f64 {
        self.step * (-value * value / (2.0 * variance)).exp()
            / (std::f64::consts::TAU * variance).sqrt()
    }

    fn fit(&self, analysis: Analysis) -> Result<Fit, Error> {
        let builder = Study::builder().exposure("x", &self.x).outcome("y", &self.y);
        let study = builder
            .metabolite(Metabolite::new("0", &self.m[0]))
            .metabolite(Metabolite::new("1", &self.m[1]))
            .build()?;
        let mut network = Network::new();
        network.add_members("p", ["0", "1"]);
        analysis.fit(&study, &network)
    }

    /// Integrates out the intercept and the exposure's coefficient for given slopes. Returns the
    /// evidence, and its products with the mean direct effect, its square, and its risk difference.
    fn integrate(&self, slopes: [f64; 2]) -> Array1<f64> {
        let carried = slopes[0] * &self.m[0] + slopes[1] * &self.m[1];
        let mut sums = Array1::zeros(4);
        for (intercept, direct) in
            self.grid(11).flat_map(|intercept| self.grid(12).map(move |direct| (intercept, direct)))
        {
            let chances = (0..self.y.len()).map(|i| {
                (self.link)((2.0 * self.y[i] - 1.0) * (intercept + direct * self.x[i] + carried[i]))
            });
            let weight =
                chances.product::<f64>() * self.mass(intercept, 100.0) * self.mass(direct, 6.25);
            let risk = carried
                .iter()
                .map(|rest| {
                    (self.link)(intercept + direct + rest) - (self.link)(intercept - direct + rest)
                })
                .sum::<f64>()
                / 30.0;
            sums.scaled_add(
                weight,
                &Array1::from(vec![1.0, 2.0 * direct, 4.0 * direct * direct, risk]),
            );
        }
        sums
    }

    /// Takes, for each of the four selections, its slopes on a grid with their prior masses.
    fn check(&self, analysis: Analysis, priors: [Vec<([f64; 2], f64)>; 4]) {
        let fit = self.fit(analysis.contrast(1.0, -1.0).draws(60_000)).unwrap();
        let (mut evidence, mut sums, mut slope_sum) = ([0.0; 4], Array1::zeros(4), 0.0);
        for (state, &(slopes, prior)) in priors
            .iter()
            .enumerate()
            .flat_map(|(state, points)| points.iter().map(move |point| (state, point)))
        {
            let part = prior * self.integrate(slopes);
            (evidence[state], slope_sum) =
                (evidence[state] + part[0], slope_sum + part[0] * slopes[0]);
            sums += &part;
        }
        assert_distribution(
            &states(&fit, |draw| draw.affects_outcome),
            &evidence.map(|evidence| evidence / sums[0]),
        );
        assert_mean("nde", fit.nde(), sums[1] / sums[0]);
        assert_mean("nde squared", fit.nde().pow2(), sums[2] / sums[0]);
        let mut slopes = vec![0.0; fit.nde().len()];
        fit.metabolite_draws()
            .iter()
            .filter(|draw| draw.metabolite == "0")
            .for_each(|draw| slopes[draw.draw] = draw.slope);
        assert_mean("slope", slopes, slope_sum / sums[0]);
        // The integral holds each person's metabolites fixed, which is right if nothing moves them.
        if fit.nie().iter().all(|&effect| effect == 0.0) {
            assert_mean(
                "direct risk difference",
                fit.differences().unwrap()[0].clone(),
                sums[3] / sums[0],
            );
        }
    }
}

fn check_joint(case: &Case, analysis: Analysis) {
    let (grid, mass) = (|points| case.grid(points), |value, variance| case.mass(value, variance));
    // Nothing is exposed, so each metabolite has the background rate, which is Beta(1, 2).
    let slab = |slopes: &[f64]| {
        [0.2, 0.4, 0.8, 1.6, 3.2, 6.4]
            .iter()
            .map(|&h| slopes.iter().map(|&slope| mass(slope, h)).product::<f64>() / 6.0)
            .sum::<f64>()
    };
    let priors = [
        vec![([0.0; 2], 0.5)],
        grid(14).map(|b| ([b, 0.0], slab(&[b]) / 6.0)).collect(),
        grid(14).map(|b| ([0.0, b], slab(&[b]) / 6.0)).collect(),
        grid(14).flat_map(|a| grid(14).map(move |b| ([a, b], slab(&[a, b]) / 6.0))).collect(),
    ];
    case.check(
        analysis.exposure_prior(Fixed(0)).outcome_model(
            JointModel::new().common_effect(false).missed_mediators(false).p0_shape(2.0),
        ),
        priors,
    );
}

#[test]
fn the_joint_model() {
    check_joint(&Case::new(), toy::long_analysis().family(Family::Binary));
}

#[test]
fn the_probit_example() {
    // Its coefficients are about 0.6 of the logistic ones, and so is their spread.
    let case = Case { link: |z| Normal::standard().cdf(z), step: 0.22, ..Case::new() };
    check_joint(&case, toy::long_analysis().likelihood(Probit));
}

#[test]
fn a_likelihood_of_ones_own_names_the_results_and_survives_saving() {
    let (case, analysis) =
        (Case::new(), Analysis::new().outcome_model(PlsModel::new()).likelihood(Probit).draws(100));
    let (fit, folder) = (case.fit(analysis.clone()).unwrap(), tempfile::tempdir().unwrap());
    hdmed::spec::Results::from(vec![fit.clone()]).save(folder.path()).unwrap();
    assert_eq!(hdmed::io::read_fit(folder.path()).unwrap().0, fit);
    let read = |name| std::fs::read_to_string(folder.path().join(name)).unwrap();
    let effects = read("effects.csv");
    assert!(effects.contains(",probit,") && effects.contains("\nnie_risk_difference,"));
    assert!(!effects.contains("odds") && read("report.html").contains("by probit regression"));
    let refusal = case.fit(analysis.permutations(1)).unwrap_err().to_string();
    assert_eq!(refusal, "the probit likelihood has no permutation check");
}

#[test]
fn the_pls_model() {
    let case = Case::new();
    let products = case.m.each_ref().map(|values| values.dot(&case.y));
    let along = |weights: [f64; 2]| {
        case.grid(18)
            .map(|theta| (weights.map(|weight| theta * weight), case.mass(theta, 10.0)))
            .collect()
    };
    let priors = [
        vec![([0.0; 2], 1.0)],
        along([1.0, 0.0]),
        along([0.0, 1.0]),
        along(products.map(|product| product / products[0].hypot(products[1]))),
    ];
    case.check(
        toy::long_analysis()
            .family(Family::Binary)
            .exposure_prior(Fixed(0b11))
            .outcome_model(PlsModel::with_prior(Ising::new().eta(0.0))),
        priors,
    );
}

fn warnings(fit: &Fit) -> Vec<WarningKind> {
    fit.notes().warnings.iter().map(|warning| warning.kind).collect()
}

#[test]
fn the_family_is_checked_against_the_outcome() {
    let (mut case, binary) = (
        Case::new(),
        Analysis::new().outcome_model(PlsModel::new()).draws(50).family(Family::Binary),
    );
    assert_eq!(
        warnings(&case.fit(Analysis::new().outcome_model(PlsModel::new()).draws(50)).unwrap()),
        [WarningKind::TwoValuedOutcome]
    );
    assert_eq!(
        warnings(&case.fit(binary.clone().permutations(3)).unwrap()),
        [WarningKind::CommonOutcome, WarningKind::FewEvents]
    );
    case.y = Array1::from_shape_fn(30, |row| if row % 10 == 0 { 2.0 } else { 1.0 });
    assert_eq!(warnings(&case.fit(binary.clone()).unwrap()), [WarningKind::FewEvents]);
    assert_eq!(
        warnings(&case.fit(binary.clone().contrast(50.0, 0.0)).unwrap()),
        [WarningKind::FewEvents, WarningKind::Extrapolation]
    );
    case.y[1] = 3.0;
    assert_eq!(
        case.fit(binary).unwrap_err(),
        Error::NotBinary { column: "y".into(), values: vec![1.0, 2.0, 3.0] }
    );
}

#[test]
fn separation_gives_finite_answers_and_a_warning() {
    let mut case = Case::new();
    for cause in [case.x.clone(), case.m[1].clone()] {
        case.y = cause.mapv(|value| f64::from(value > 0.0));
        for analysis in [
            Analysis::new().outcome_model(PlsModel::new()),
            Analysis::new().outcome_model(JointModel::new()),
        ] {
            let fit = case.fit(analysis.draws(1000).family(Family::Binary)).unwrap();
            assert!(warnings(&fit).contains(&WarningKind::Separation));
            assert!(
                fit.summary()
                    .effects()
                    .all(|effect| (effect.estimate.upper - effect.estimate.lower).is_finite())
            );
        }
    }
}
