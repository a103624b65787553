//! The Cox, Weibull, ordinal, count and Student t families match numerical integration of their exact
//! likelihoods, for one metabolite that may or may not affect the outcome.

use hdmed::ndarray::Array1;
use hdmed::rand::SeedableRng;
use hdmed::{ChainRng, CodedOutcome, Family, Fit, JointModel, Metabolite, Network, Study};
use statrs::function::gamma::{gamma, gamma_lr, ln_gamma};

use crate::support::dense::standardise;
use crate::support::families::observe;
use crate::support::monte_carlo::assert_mean;
use crate::support::toy::{self, Fixed, normal};

const SAMPLES: usize = 24;

struct Case {
    x: Array1<f64>,
    m: Array1<f64>,
    study: Study,
    coded: CodedOutcome,
    fit: Fit,
}

fn density(value: f64, variance: f64) -> f64 {
    (-value * value / (2.0 * variance)).exp() / (std::f64::consts::TAU * variance).sqrt()
}

/// The trapezoid rule on such a grid is exact far beyond Monte Carlo error.
fn grid(step: f64, from: i32, to: i32) -> impl Iterator<Item = f64> + Clone {
    (from..=to).map(move |point| step * f64::from(point))
}

impl Case {
    fn new(family: Family, level: f64, own: f64) -> Self {
        let rng = &mut ChainRng::seed_from_u64(1);
        let [x, m] = [(); 2].map(|()| standardise(&normal(SAMPLES, rng)));
        let builder = Study::builder().exposure("x", &x).metabolite(Metabolite::new("0", &m));
        let study =
            observe(builder, family, &(level + 0.3 * &x + 0.4 * &m), own, rng).build().unwrap();
        let mut network = Network::new();
        network.add_members("p", ["0"]);
        let model = JointModel::new()
            .common_effect(false)
            .unshrunk_exposure(false)
            .missed_mediators(false)
            .p0_shape(1.0);
        let analysis = toy::long_analysis().draws(50_000).family(family).contrast(1.0, 0.0);
        let fit =
            analysis.exposure_prior(Fixed(0)).outcome_model(model).fit(&study, &network).unwrap();
        Self { x, m, coded: family.likelihood().unwrap().code(&study).unwrap(), study, fit }
    }

    /// Checks the means of the selection, the slope, the direct effect and its square, and returns
    /// those of `extras`, which takes the predictors, the direct effect and the own parameters.
    ///
    /// `own` lists the family's parameters, each with its log prior and the SD in which slabs are
    /// measured. A Weibull's prior of the direct effect is in that SD too.
    fn check<P>(
        &self,
        step: f64,

        own: &[(P, f64, f64)],
        log_likelihood: impl Fn(&Array1<f64>, &P) -> f64,
        extras: impl Fn(&Array1<f64>, f64, &P) -> [f64; 2],
    ) -> [f64; 2] {
        let (mut sums, unit) = ([0.0; 7], self.coded.unit);
        let line = grid(step, -13, 13);
        for (slope, selected) in line.clone().map(|slope| (slope, true)).chain([(0.0, false)]) {
            let slab = |sd: f64| {
                (0..6)
                    .map(|power| density(slope, sd * sd * 0.2 * f64::from(1 << power)) / 6.0)
                    .sum::<f64>()
            };
            let priors = Vec::from_iter(
                own.iter().map(|own| if selected { step * slab(own.2) } else { 1.0 }),
            );
            for (intercept, direct) in line.clone().flat_map(|a| line.clone().map(move |b| (a, b)))
            {
                let predictor = intercept + direct * &self.x + slope * &self.m;
                for ((parameter, log_prior, sd), prior) in own.iter().zip(&priors) {
                    let vague = match self.fit.run().settings.family {
                        Family::StudentT => 1.0,
                        Family::Survival | Family::Cox => density(direct, 6.25 * sd * sd),
                        _ => density(intercept, 100.0) * density(direct, 6.25),
                    };
                    let weight =
                        (log_likelihood(&predictor, parameter) + log_prior).exp() * prior * vague;
                    let [first, second] = if weight > 1e-9 * sums[0] {
                        extras(&predictor, direct, parameter)
                    } else {
                        [0.0; 2]
                    };
                    let values = [
                        1.0,
                        f64::from(selected),
                        unit * slope,
                        unit * direct,
                        (unit * direct).powi(2),
                        first,
                        second,
                    ];
                    sums.iter_mut().zip(values).for_each(|(sum, value)| *sum += weight * value);
                }
            }
        }
        let [_, selected, slope, direct, square, first, second] = sums.map(|sum| sum / sums[0]);
        let mut slopes = vec![0.0; self.fit.nde().len()];
        self.fit.metabolite_draws().iter().for_each(|draw| slopes[draw.draw] = draw.slope);
        assert!((0.05..0.98).contains(&selected), "the selection is too sure to test: {selected}");
        assert_mean("selected", slopes.iter().map(|&slope| f64::from(slope != 0.0)), selected);
        assert_mean("slope", slopes, slope);
        assert_mean("nde", self.fit.nde(), direct);
        assert_mean("nde squared", self.fit.nde().pow2(), square);
        [first, second]
    }

    fn parameter(&self, name: &str) -> Vec<f64> {
        self.fit.hyperparameters().find(|series| series.0 == name).unwrap().1.into_iter().collect()
    }
}

#[test]
fn survival() {
    let case = Case::new(Family::Survival, -0.5, 0.8);
    let (times, events, unit) = (
        Array1::from(case.coded.values.clone()),
        case.study.events().unwrap().values(),
        case.coded.unit,
    );
    assert!((8.0..20.0).contains(&events.sum()));
    let words = case.fit.run().scales.qualified_mean().unwrap();
    let horizon: f64 = words.trim_matches(|letter: char| !letter.is_ascii_digit()).parse().unwrap();
    let centre = case.study.outcome().as_slice()[0].ln() - unit * times[0];
    let lived = |predictor: f64, scale: f64| {
        let typical = (centre + unit * predictor).exp();
        typical * gamma(1.0 + scale) * gamma_lr(scale, (horizon / typical).powf(scale.recip()))
    };
    let own = Vec::from_iter(grid(0.16, -7, 8).map(|log| (log.exp(), -log * log / 2.0, log.exp())));
    let [shape, difference] = case.check(
        0.22,
        &own,
        |predictor, &scale| {
            let x = (&times - predictor) / scale;
            events.dot(&(&x - scale.ln())) - x.exp().sum()
        },
        |predictor, direct, &scale| {
            let gains = (predictor - direct * &case.x)
                .mapv(|at| lived(at + direct, scale * unit) - lived(at, scale * unit));
            [(scale * unit).recip(), gains.mean().unwrap()]
        },
    );
    assert_mean("shape", case.parameter("shape"), shape);
    assert_mean("restricted mean", case.fit.differences().unwrap()[0].clone(), difference);
}

/// The intercept has no part in the partial likelihood, and these times have no ties.
#[test]
fn cox() {
    let case = Case::new(Family::Cox, -0.5, 1.0);
    let (times, events) = (case.study.outcome().values(), case.study.events().unwrap().values());
    let partial = |predictor: &Array1<f64>, (): &()| {
        let at_risk = |time: f64| {
            times
                .iter()
                .zip(predictor)
                .filter(|own| *own.0 >= time)
                .map(|own| own.1.exp())
                .sum::<f64>()
        };
        (0..SAMPLES).map(|row| events[row] * (predictor[row] - at_risk(times[row]).ln())).sum()
    };
    case.check(0.22, &[((), 0.0, 1.0)], partial, |_, _, ()| [0.0; 2]);
}

#[test]
fn grades() {
    let case = Case::new(Family::Ordinal, 0.0, 1.5);
    let grades = case.study.outcome().values();
    // The cuts' mean is zero, by weights that are the variances of being above each.
    let [low, high] = [0.5, 1.5].map(|cut| grades.mapv(|grade| f64::from(grade > cut)).var(0.0));
    let own = Vec::from_iter(grid(0.15, -14, 12).map(|log| (log.exp(), -log * log / 8.0, 1.0)));
    let log_likelihood = |predictor: &Array1<f64>, gap: &f64| {
        let cuts = [
            f64::NEG_INFINITY,
            -gap * high / (low + high),
            gap * low / (low + high),
            f64::INFINITY,
        ];
        let above = |cut: usize, at: f64| 1.0 / (1.0 + (cuts[cut] - at).exp());
        grades
            .iter()
            .zip(predictor)
            .map(|(&grade, &at)| (above(grade as usize, at) - above(grade as usize + 1, at)).ln())
            .sum()
    };
    let [gap, _] = case.check(0.22, &own, log_likelihood, |_, _, &gap| [gap, 0.0]);
    assert_mean("gap", case.parameter("width_of_grade_2"), gap);
}

#[test]
fn counts() {
    for (level, size, step) in [(0.0, 2.0, 0.19), (4.0, 1.2, 0.17)] {
        let case = Case::new(Family::Count, level, size);
        let (counts, offsets) =
            (case.study.outcome().values(), case.study.offset().unwrap().values());
        let offsets = &offsets + (counts.sum() / offsets.exp().sum()).ln();
        let own = Vec::from_iter(grid(0.23, -10, 30).map(|log| {
            let ways = counts
                .mapv(|count| {
                    ln_gamma(count + log.exp()) - ln_gamma(log.exp()) - ln_gamma(count + 1.0)
                })
                .sum();
            // The prior ends at the last point, which so has half a step.
            (
                log.exp(),
                ways - (log - 1.5).powi(2) / 8.0 - if log > 6.8 { 2_f64.ln() } else { 0.0 },
                1.0,
            )
        }));
        let [log_size, _] = case.check(
            step,
            &own,
            |predictor, &size| {
                let means = (predictor + &offsets).exp();
                counts.dot(&(&means / (&means + size)).ln())
                    + size * (size / (&means + size)).ln().sum()
            },
            |_, _, size| [size.ln(), 0.0],
        );
        assert_mean(
            "log size",
            case.parameter("dispersion").iter().map(|value| -value.ln()),
            log_size,
        );
    }
}

#[test]
fn student_t() {
    let case = Case::new(Family::StudentT, 0.0, 2.5);
    let values = Array1::from(case.coded.values.clone());
    // The prior of the degrees of freedom ends at 1, so its points are the middles of their steps.
    let pairs =
        grid(0.2, -8, 6).flat_map(|a| grid(0.3, 0, 15).map(move |b| (a.exp(), (b + 0.15).exp())));
    let own = Vec::from_iter(pairs.map(|(sd, freedom)| {
        let each =
            ln_gamma((freedom + 1.0) / 2.0) - ln_gamma(freedom / 2.0) - (freedom.sqrt() * sd).ln();
        let prior = 2.0 * freedom.ln() - 0.1 * freedom - 0.02 * sd.ln() - 0.01 / (sd * sd);
        ((sd, freedom), prior + SAMPLES as f64 * each, sd)
    }));
    let [sd, log_freedom] = case.check(
        0.17,
        &own,
        |predictor, &(sd, freedom)| {
            let terms = values
                .iter()
                .zip(predictor)
                .map(|(value, at)| 1.0 + ((value - at) / sd).powi(2) / freedom);
            -(freedom + 1.0) / 2.0 * terms.product::<f64>().ln()
        },
        |_, _, &(sd, freedom)| [sd * case.coded.unit, freedom.ln()],
    );
    assert_mean("sigma", case.parameter("sigma"), sd);
    assert_mean(
        "freedom",
        case.parameter("degrees_of_freedom").iter().map(|value| value.ln()),
        log_freedom,
    );
}
