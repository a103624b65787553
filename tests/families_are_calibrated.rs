//! Simulation-based calibration of the survival, count and Student t families, in the joint model.
//!
//! The intercept is held fixed, since its prior is nearly flat. The survival family scales its priors
//! by a first fit, which no prior can do, so here that scale is held at one.

use std::collections::BTreeMap;
use std::sync::Arc;

use hdmed::ndarray::Array1;
use hdmed::rand::seq::IndexedRandom;
use hdmed::rand::{RngExt, SeedableRng};
use hdmed::{
    Analysis, ChainRng, CodedOutcome, Error, Family, JointModel, Likelihood, LikelihoodChain,
    Network, Scales, Study, Uses,
};
use rand_distr::{Beta, Gamma, StandardNormal};

use crate::support::dense::{matrix, standardise};
use crate::support::families::observe;
use crate::support::toy::{Fixed, normal};

const REPLICATES: u64 = 1200;
const BINS: usize = 10;
const THINNING: usize = 60;
const SAMPLES: usize = 30;
const METABOLITES: usize = 3;

struct Unscaled(Arc<dyn Likelihood>);

impl Likelihood for Unscaled {
    fn name(&self) -> &str {
        self.0.name()
    }

    fn scales(&self) -> Scales {
        Scales::linked("Weibull", "log time")
    }

    fn uses(&self) -> Uses {
        self.0.uses()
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

/// `prior` draws the family's own parameter, and `reported` is the power of it that `name` has.
fn check(
    analysis: Analysis,
    family: Family,
    (name, reported): (&str, i32),
    prior: impl Fn(&mut ChainRng) -> f64,
) {
    let (rng, mut network) = (&mut ChainRng::seed_from_u64(1), Network::new());
    let ids = || (0..METABOLITES).map(|site| site.to_string());
    network.add_members("p", ids());
    let x = standardise(&normal(SAMPLES, rng));
    let m = matrix(
        SAMPLES,
        &Vec::from_iter(ids().map(|_| standardise(&(normal(SAMPLES, rng) + 0.4 * &x)))),
    );
    let analysis = analysis.chains(1).warmup(300).draws((BINS - 1) * THINNING).contrast(1.0, 0.0);
    let analysis = analysis
        .exposure_prior(Fixed(0))
        .outcome_model(JointModel::new().missed_mediators(false).p0_shape(3.0));
    let analysis = analysis.configure(|settings| settings.keep_metabolite_draws = true);
    let mut ranks = BTreeMap::<_, [f64; BINS]>::new();
    for seed in 0..REPLICATES {
        let mut normal = |variance: f64| variance.sqrt() * rng.sample::<f64, _>(StandardNormal);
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
        let study =
            observe(builder, family, &(direct * &x + m.dot(&slopes)), own, rng).build().unwrap();
        let fit = match analysis.clone().seed(seed).fit(&study, &network) {
            // To pass over data of some kind biases nothing.
            Err(Error::Constant { .. }) => continue,
            fit => fit.unwrap(),
        };
        let mut first = vec![0.0; fit.nde().len()];
        let of_first = fit.metabolite_draws().iter().filter(|draw| draw.metabolite == "0");
        of_first.for_each(|draw| first[draw.draw] = draw.slope);
        let series = |name: &str| {
            Vec::from_iter(fit.hyperparameters().find(|series| series.0 == name).unwrap().1)
        };
        for (name, draws, truth) in [
            ("nde", Vec::from_iter(fit.nde()), direct),
            ("slope", first, slopes[0]),
            ("p0", series("outcome_p0"), rate),
            (name, series(name), own.powi(reported)),
        ] {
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
        assert!(expected > 100.0 && chi_squared < 33.72, "{name}: ranks {counts:?}");
    }
}

/// The first draw that falls within the bounds.
fn within(bounds: std::ops::Range<f64>, draw: impl FnMut() -> f64) -> f64 {
    std::iter::repeat_with(draw).find(|value| bounds.contains(value)).unwrap()
}

#[test]
#[ignore = "a long calibration run"]
fn survival() {
    let analysis = Analysis::new()
        .outcome_model(hdmed::PlsModel::new())
        .likelihood(Unscaled(Family::Survival.likelihood().unwrap()));
    check(analysis, Family::Survival, ("shape", -1), |rng| {
        rng.sample::<f64, _>(StandardNormal).exp()
    });
}

#[test]
#[ignore = "a long calibration run"]
fn counts() {
    check(
        Analysis::new().outcome_model(hdmed::PlsModel::new()).family(Family::Count),
        Family::Count,
        ("dispersion", -1),
        |rng| within(-5.0..6.9, || 1.5 + 2.0 * rng.sample::<f64, _>(StandardNormal)).exp(),
    );
}

#[test]
#[ignore = "a long calibration run"]
fn student_t() {
    check(
        Analysis::new().outcome_model(hdmed::PlsModel::new()).family(Family::StudentT),
        Family::StudentT,
        ("degrees_of_freedom", 1),
        |rng| within(1.0..403.0, || rng.sample(Gamma::new(2.0, 10.0).unwrap())),
    );
}
