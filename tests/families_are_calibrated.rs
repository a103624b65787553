//! Simulation-based calibration of every family that is not Gaussian, in the joint model.
//!
//! An intercept whose prior is flat, or nearly so, is held fixed. The Weibull centres the prior of its shape by a first fit,
//! which no prior can do, so here that centre is held at one.

use std::collections::BTreeMap;
use std::sync::Arc;

use hdmed::ndarray::Array1;
use hdmed::rand::seq::IndexedRandom;
use hdmed::rand::{RngExt, SeedableRng};
use hdmed::{
    AdjustmentPrior, Analysis, ChainRng, CodedOutcome, Error, Family, JointModel, Likelihood,
    LikelihoodChain, Network, Scales, Study, Uses,
};
use rand_distr::{Beta, Gamma, StandardNormal};

use crate::support::dense::{matrix, standardise};
use crate::support::families::observe;
use crate::support::toy::{Fixed, normal};

const REPLICATES: u64 = 1200;
const BINS: usize = 10;
const THINNING: usize = 30;
/// The usual number, and that of a study in which 2% have the event.
const SAMPLES: [usize; 2] = [30, 500];
const METABOLITES: usize = 3;

struct Unscaled(Arc<dyn Likelihood>);

impl Likelihood for Unscaled {
    fn name(&self) -> &str {
        self.0.name()
    }

    fn scales(&self) -> Scales {
        Scales::linked("Weibull", "log time")
    }

    fn extra_columns(&self) -> Vec<hdmed::ExtraColumn> {
        self.0.extra_columns()
    }

    fn uses(&self) -> Uses {
        self.0.uses()
    }

    fn adjustment_prior(&self) -> AdjustmentPrior {
        self.0.adjustment_prior()
    }

    fn linear_outcome(&self, study: &Study) -> Option<Vec<f64>> {
        self.0.linear_outcome(study)
    }

    fn code(&self, study: &Study) -> Result<CodedOutcome, Error> {
        Ok(CodedOutcome::new(study.outcome().values().ln().to_vec(), 1.0))
    }

    fn start<'a>(
        &self,
        study: &'a Study,
        outcome: &'a CodedOutcome,
    ) -> Box<dyn LikelihoodChain + 'a> {
        self.0.start(study, outcome)
    }
}

/// The same study, ended at the event that makes 2%.
fn stopped_early(study: &mut Study) {
    let (times, mut sorted) = (study.outcome().as_slice().to_vec(), Vec::new());
    let events = study.events().unwrap().as_slice().to_vec();
    sorted.extend(times.iter().zip(&events).filter(|own| *own.1 == 1.0).map(|own| *own.0));
    sorted.sort_by(f64::total_cmp);
    let end = *sorted.iter().take(times.len() / 50).next_back().unwrap_or(&f64::MAX);
    study
        .set_events(
            times.iter().zip(events).map(|(&time, event)| event * f64::from(time <= end)).collect(),
        )
        .unwrap();
    study.set_outcome(times.iter().map(|time| time.min(end)).collect()).unwrap();
}

/// `prior` draws the family's own parameter, and `parameter` has its name, if any, with the power of it that is reported.
fn check(
    family: Family,
    is_rare: bool,
    parameter: Option<(&str, i32)>,
    prior: impl Fn(&mut ChainRng) -> f64,
) {
    let (rng, mut network, samples) =
        (&mut ChainRng::seed_from_u64(1), Network::new(), SAMPLES[usize::from(is_rare)]);
    let ids = || (0..METABOLITES).map(|site| site.to_string());
    network.add_members("p", ids());
    let x = standardise(&normal(samples, rng));
    let m = matrix(
        samples,
        &Vec::from_iter(ids().map(|_| standardise(&(normal(samples, rng) + 0.4 * &x)))),
    );
    let analysis = match family {
        Family::Survival => Analysis::new().likelihood(Unscaled(family.likelihood().unwrap())),
        _ => Analysis::new().family(family),
    };
    let analysis = analysis.chains(1).warmup(300).draws((BINS - 1) * THINNING).contrast(1.0, 0.0);
    let analysis = analysis
        .exposure_prior(Fixed(0))
        .outcome_model(JointModel::new().missed_mediators(false).p0_shape(3.0));
    let analysis = analysis.configure(|settings| settings.keep_metabolite_draws = true);
    let has_times = matches!(family, Family::Survival | Family::Cox);
    let mut ranks = BTreeMap::<_, [f64; BINS]>::new();
    let mut seed = 0;
    while seed < REPLICATES {
        let mut normal = |variance: f64| variance.sqrt() * rng.sample::<f64, _>(StandardNormal);
        let intercept =
            if matches!(family, Family::Binary | Family::Ordinal) || (is_rare && !has_times) {
                normal(100.0)
            } else {
                0.0
            };
        let (direct, common, own_parts) =
            (normal(6.25), normal(1.0), [(); METABOLITES].map(|()| normal(1.0)));
        let (rate, slab) = (
            rng.sample(Beta::new(1.0, 3.0).unwrap()),
            *JointModel::new().slabs().choose(rng).unwrap(),
        );
        let slopes = Array1::from_shape_fn(METABOLITES, |site| {
            let shared = x.dot(&m.column(site)).signum() * slab.common_variance().sqrt() * common;
            f64::from(rng.random_bool(rate)) * (shared + slab.variance().sqrt() * own_parts[site])
        });
        let (own, builder) =
            (prior(rng), Study::builder().exposure("x", &x).metabolites(ids(), &m));
        // The Weibull's priors are on the log hazard, and its effects on log time.
        let unit = if family == Family::Survival { own } else { 1.0 };
        let predictor = unit * (intercept + direct * &x + m.dot(&slopes));
        let mut study = observe(builder, family, &predictor, own, rng).build().unwrap();
        if is_rare && has_times {
            stopped_early(&mut study);
        }
        // To pass over data of some kind biases nothing.
        let count =
            |value: f64| study.outcome().as_slice().iter().filter(|&&own| own == value).count();
        let lacks_a_grade = family == Family::Ordinal && [0.0, 1.0, 2.0].map(count).contains(&0);
        let is_too_common_or_rare =
            is_rare && !has_times && !(8..=12).contains(&(samples - count(0.0)));
        let has_underflow =
            has_times && !study.outcome().as_slice().iter().all(|time| time.is_normal());
        if lacks_a_grade
            || has_underflow
            || is_too_common_or_rare
            || (!has_times && [0.0, 1.0].map(count).contains(&samples))
        {
            continue;
        }
        seed += 1;
        let fit = match analysis.clone().seed(seed).fit(&study, &network) {
            Err(Error::Constant { .. } | Error::Collinear { .. }) => continue,
            fit => fit.unwrap(),
        };
        let mut first = vec![0.0; fit.nde().len()];
        let of_first = fit.metabolite_draws().iter().filter(|draw| draw.metabolite == "0");
        of_first.for_each(|draw| first[draw.draw] = draw.slope);
        let series = |name: &str| {
            Vec::from_iter(fit.hyperparameters().find(|series| series.0 == name).unwrap().1)
        };
        let of_family = parameter.map(|(name, power)| (name, series(name), own.powi(power)));
        for (name, draws, truth) in [
            ("nde", Vec::from_iter(fit.nde()), unit * direct),
            ("slope", first, unit * slopes[0]),
            ("p0", series("outcome_p0"), rate),
        ]
        .into_iter()
        .chain(of_family)
        {
            let count = |keep: fn(&f64, &f64) -> bool| {
                draws.iter().step_by(THINNING).filter(|draw| keep(draw, &truth)).count()
            };
            ranks.entry(name).or_default()
                [count(f64::lt) + rng.random_range(0..=count(f64::eq))] += 1.0;
        }
    }
    for (name, counts) in ranks {
        let expected = counts.iter().sum::<f64>() / BINS as f64;
        let chi_squared: f64 =
            counts.iter().map(|count| (count - expected).powi(2) / expected).sum();
        // R: qchisq(1 - 1e-4, 9)
        assert!(
            expected > 100.0 && chi_squared < 33.72,
            "{name}, rare {is_rare}: ranks {counts:?}"
        );
    }
}

/// The first draw that falls within the bounds.
fn within(bounds: std::ops::Range<f64>, draw: impl FnMut() -> f64) -> f64 {
    std::iter::repeat_with(draw).find(|value| bounds.contains(value)).unwrap()
}

#[test]
#[ignore = "a long calibration run"]
fn binary() {
    for is_rare in [false, true] {
        check(Family::Binary, is_rare, None, |_| 1.0);
    }
}

#[test]
#[ignore = "a long calibration run"]
fn cox() {
    for is_rare in [false, true] {
        check(Family::Cox, is_rare, None, |_| 1.0);
    }
}

#[test]
#[ignore = "a long calibration run"]
fn weibull() {
    for is_rare in [false, true] {
        check(Family::Survival, is_rare, Some(("shape", -1)), |rng| {
            rng.sample::<f64, _>(StandardNormal).exp()
        });
    }
}

#[test]
#[ignore = "a long calibration run"]
fn grades() {
    for is_rare in [false, true] {
        check(Family::Ordinal, is_rare, Some(("width_of_grade_2", 1)), |rng| {
            (2.0 * rng.sample::<f64, _>(StandardNormal)).exp()
        });
    }
}

#[test]
#[ignore = "a long calibration run"]
fn counts() {
    for is_rare in [false, true] {
        check(Family::Count, is_rare, Some(("dispersion", -1)), |rng| {
            within(-5.0..6.9, || 1.5 + 2.0 * rng.sample::<f64, _>(StandardNormal)).exp()
        });
    }
}

#[test]
#[ignore = "a long calibration run"]
fn student_t() {
    check(Family::StudentT, false, Some(("degrees_of_freedom", 1)), |rng| {
        within(1.0..403.0, || rng.sample(Gamma::new(2.0, 10.0).unwrap()))
    });
}
