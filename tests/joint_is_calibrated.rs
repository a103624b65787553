//! Simulation-based calibration: when parameters are drawn from the joint model's default prior and
//! data from them, the true values rank uniformly among the posterior draws.
//!
//! The sampler standardises, which no prior can do. So the metabolites are held fixed, with psi and
//! the exposure's effects drawn from their posterior given them, and only the outcome is simulated.
//! Its flat coefficients and its scale are arbitrary, since their priors are (nearly) invariant.

use hdmed::ndarray::{Array1, Array2};
use hdmed::rand::seq::IndexedRandom;
use hdmed::rand::{RngExt, SeedableRng};
use hdmed::{Analysis, ChainRng, Ising, JointModel, Network, OutcomeModel, Study};
use rand_distr::{Beta, StandardNormal, StudentT};

use crate::support::dense::{matrix, standardise};
use crate::support::joint_prior::*;
use crate::support::toy::normal;

const REPLICATES: u64 = 2000;
const BINS: usize = 10;
const THINNING: usize = 25;
const SAMPLES: usize = 60;
const METABOLITES: usize = 36;
/// The first 24 metabolites are in pathways of two, and the first few in one more.
const PATHWAYS: usize = 16;
const ETA: f64 = -1.0;

fn members(pathway: usize) -> [usize; 2] {
    if pathway < 12 { [2 * pathway, 2 * pathway + 1] } else { [0, pathway - 10] }
}

fn pathways_of(site: usize) -> impl Iterator<Item = usize> {
    (0..PATHWAYS).filter(move |&pathway| members(pathway).contains(&site))
}

struct Prior {
    x: Array1<f64>,
    m: Array2<f64>,
    first: LeastSquares,
    /// Each metabolite's chance of being exposed.
    exposed: Vec<f64>,
    weights: Vec<f64>,
    settings: Vec<Diffuse>,
    associated: usize,
}

fn study(x: &Array1<f64>, m: &Array2<f64>, y: &Array1<f64>) -> Study {
    let ids = (0..METABOLITES).map(|site| site.to_string());
    Study::builder().exposure("x", x).outcome("y", y).metabolites(ids, m).build().unwrap()
}

impl Prior {
    /// The metabolites share two factors, and the exposure moves one in every `spacing`.
    fn new(spacing: usize, analysis: &Analysis, network: &Network, rng: &mut ChainRng) -> Self {
        let [x, first, second] = [(); 3].map(|()| standardise(&normal(SAMPLES, rng)));
        let columns = Vec::from_iter((0..METABOLITES).map(|site| {
            let alpha = if site % spacing == 0 { rng.random_range(0.3..1.0) } else { 0.0 };
            let side = if site % 4 < 2 { 0.5 } else { -0.5 };
            standardise(&(normal(SAMPLES, rng) + alpha * &x + 0.7 * &first + side * &second))
        }));
        let m = matrix(SAMPLES, &columns);
        let problem = analysis.prepare(&study(&x, &m, &normal(SAMPLES, rng)), network).unwrap();
        let places = Vec::from_iter(
            (0..METABOLITES)
                .map(|site| problem.whole_graph().find_metabolite(&site.to_string()).unwrap()),
        );
        let mut composites = JointModel::new().composites(&problem);
        composites
            .iter_mut()
            .for_each(|one| one.weights = places.iter().map(|&place| one.weights[place]).collect());
        assert_eq!(composites.len(), if spacing == 1 { 3 } else { 2 });

        let chance = |site: usize, prior: f64| {
            1.0 / (1.0 + (-prior - problem.exposure_log_bayes_factors()[places[site]]).exp())
        };
        let (sites, screened) = (0..METABOLITES, problem.exposure_log_odds());
        let first = LeastSquares::new(&columns, &[Array1::ones(SAMPLES), x.clone()]);
        let at_first_look = Vec::from_iter(sites.clone().map(|site| chance(site, screened)));
        let counts = Vec::from_iter(sites.clone().map(|site| pathways_of(site).count()));
        Self {
            exposed: sites
                .map(|site| chance(site, if counts[site] > 0 { ETA } else { screened }))
                .collect(),
            weights: favour_weights(&composites, &first.covariance, &at_first_look, &counts),
            settings: diffuse_settings(&composites, &first.covariance),
            associated: problem.associated_with_exposure(),
            x,
            m,
            first,
        }
    }

    fn simulate(&self, rng: &mut ChainRng) -> (Study, Vec<(&'static str, f64)>) {
        let is_generous = self.associated < 25 && rng.random_bool(0.25);
        let shapes = [if is_generous { 6 } else { 12 }, METABOLITES].map(|shape| shape as f64);
        let [pi, p0, p1] = [shapes[0], shapes[1], self.associated.max(20) as f64 / 2.0]
            .map(|shape| rng.sample(Beta::new(1.0, shape).unwrap()));
        let (q, slab) =
            (*RATES.choose(rng).unwrap(), *JointModel::new().slabs().choose(rng).unwrap());
        let common = slab.common_variance().sqrt() * rng.sample::<f64, _>(StandardNormal);
        let drivers = Vec::from_iter((0..PATHWAYS).map(|_| rng.random_bool(pi)));
        let own = Array1::from_shape_fn(METABOLITES, |site| {
            let chance = match rng.random_bool(self.exposed[site]) {
                true if pathways_of(site).any(|pathway| drivers[pathway]) => q * self.weights[site],
                true if pathways_of(site).count() == 0 => p1,
                _ => p0,
            };
            let slope = self.first.effects[site].signum() * common
                + slab.variance().sqrt() * rng.sample::<f64, _>(StandardNormal);
            f64::from(rng.random_bool(chance)) * slope
        });
        let setting = self.settings.choose_weighted(rng, |setting| setting.chance).unwrap();
        let diffuse = setting.root.dot(&normal(setting.root.ncols(), rng));
        let outside = &own
            * &Array1::from_shape_fn(METABOLITES, |site| f64::from(pathways_of(site).count() == 0));
        let all = &own + &diffuse;
        let y = normal(SAMPLES, rng) + 0.5 * &self.x + self.m.dot(&all);
        let mut carried = |slopes: &Array1<f64>| {
            let error = rng.sample(StudentT::new(self.first.freedom).unwrap());
            self.first.effects.dot(slopes) + self.first.variance_of(slopes).sqrt() * error
        };
        let mut truths = vec![
            ("nie", carried(&all)),
            ("nie_outside_pathways", carried(&outside)),
            ("nie_diffuse", carried(&diffuse)),
            ("nde", 0.5),
            ("sigma", 1.0),
            ("outcome_pi", pi),
            ("outcome_p0", p0),
            ("outcome_p1", p1),
            ("outcome_q", q),
            ("outcome_h", slab.variance()),
            ("outcome_tau", slab.common_variance()),
            ("outcome_lambda", setting.lambda),
        ];
        truths.extend(
            (self.associated >= 25).then_some(("outcome_signature", f64::from(setting.signature))),
        );
        (study(&self.x, &self.m, &y), truths)
    }
}

fn check(spacing: usize) {
    let (rng, mut network) = (&mut ChainRng::seed_from_u64(1), Network::new());
    for pathway in 0..PATHWAYS {
        network.add_members(&format!("p{pathway}"), members(pathway).map(|site| site.to_string()));
    }
    let analysis = Analysis::new()
        .outcome_model(hdmed::PlsModel::new())
        .chains(1)
        .warmup(150)
        .draws((BINS - 1) * THINNING);
    let analysis = analysis
        .exposure_prior(Ising::new().eta(ETA))
        .outcome_model(JointModel::new().missed_mediators(false).p0_shape(METABOLITES as f64));
    let prior = Prior::new(spacing, &analysis, &network, rng);
    let mut ranks = std::collections::BTreeMap::<_, [f64; BINS]>::new();
    for seed in 0..REPLICATES {
        let (study, truths) = prior.simulate(rng);
        let fit = analysis.clone().seed(seed).fit(&study, &network).unwrap();
        let all = Vec::from_iter(
            fit.hyperparameters()
                .chain(fit.nie_parts())
                .chain([("nie", fit.nie()), ("nde", fit.nde())]),
        );
        for (name, truth) in truths {
            let draws =
                all.iter().find(|series| series.0 == name).unwrap().1.iter().step_by(THINNING);
            let (below, tied) = (
                draws.clone().filter(|&&draw| draw < truth).count(),
                draws.filter(|&&draw| draw == truth).count(),
            );
            ranks.entry(name).or_default()[below + rng.random_range(0..=tied)] += 1.0;
        }
    }
    let expected = REPLICATES as f64 / BINS as f64;
    for (name, counts) in ranks {
        let chi_squared: f64 =
            counts.iter().map(|count| (count - expected).powi(2) / expected).sum();
        // R: qchisq(1 - 1e-4, 9)
        assert!(chi_squared < 33.72, "{name}: ranks {counts:?}");
    }
}

#[test]
#[ignore = "a long calibration run"]
fn when_the_exposure_moves_a_few_metabolites() {
    check(4);
}

#[test]
#[ignore = "a long calibration run"]
fn when_it_moves_them_all() {
    check(1);
}
