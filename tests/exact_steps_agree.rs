//! Exact steps give the posterior that a model without them gives, and reach it sooner.

use hdmed::rand::SeedableRng;
use hdmed::sim::{Scenario, Simulation};
use hdmed::{
    Analysis, ChainRng, Error, Family, Fit, Iteration, Metabolite, Network, OutcomeChain,
    OutcomeModel, PlsModel, Problem, Study,
};

use crate::support::families::observe;
use crate::support::monte_carlo::{LIMIT, mean_and_error};
use crate::support::toy::{Fixed, normal};

const SAMPLES: usize = 2000;

/// The PLS model, with its exact steps hidden. It then takes latent variables, or an importance chain.
struct UpdateOnly<T>(T);

impl OutcomeModel for UpdateOnly<PlsModel> {
    fn name(&self) -> &str {
        "latent"
    }

    fn start<'a>(
        &'a self,
        problem: &'a Problem,
        rng: &mut ChainRng,
    ) -> Result<Box<dyn OutcomeChain + 'a>, Error> {
        Ok(Box::new(UpdateOnly(self.0.start(problem, rng)?)))
    }
}

impl OutcomeChain for UpdateOnly<Box<dyn OutcomeChain + '_>> {
    fn update(&mut self, iteration: &mut Iteration<'_, '_>) -> Result<f64, Error> {
        self.0.update(iteration)
    }

    fn affects_outcome(&self) -> &[bool] {
        self.0.affects_outcome()
    }
}

/// Few events keep the likelihood far enough from a quadratic for the correction to matter.
fn study(family: Family, samples: usize) -> Study {
    let rng = &mut ChainRng::seed_from_u64(1);
    let [x, first, second] = [(); 3].map(|()| normal(samples, rng));
    let (first, second) = (first + 0.5 * &x, second + 0.5 * &x);
    let builder = Study::builder()
        .exposure("x", &x)
        .metabolite(Metabolite::new("0", &first))
        .metabolite(Metabolite::new("1", &second));
    let (level, size) = if family == Family::Binary { (-5.5, 1.0) } else { (1.0, 0.15) };
    observe(builder, family, &(level + size * (0.8 * &first + 0.6 * &second)), 1.0, rng)
        .build()
        .unwrap()
}

#[test]
#[ignore = "long chains on large studies"]
fn pls_agrees_with_itself_without_exact_steps() {
    let mut network = Network::new();
    ["0", "1"].into_iter().for_each(|id| network.add_members(id, [id]));
    for family in [Family::Binary, Family::Survival, Family::Cox, Family::StudentT] {
        let (study, analysis) = (
            study(family, SAMPLES),
            Analysis::new()
                .outcome_model(PlsModel::new())
                .family(family)
                .exposure_prior(Fixed(3))
                .chains(2),
        );
        let exact = analysis.clone().draws(20_000).fit(&study, &network).unwrap();
        let latent = analysis
            .draws(20_000)
            .outcome_model(UpdateOnly(PlsModel::new()))
            .fit(&study, &network)
            .unwrap();
        let measures: [fn(&Fit) -> Vec<f64>; 4] = [
            |fit| fit.nie().into_iter().collect(),
            |fit| fit.nde().into_iter().map(|direct| direct * direct).collect(),
            |fit| fit.pathway_effect("0").unwrap().into_iter().collect(),
            |fit| {
                fit.pathway_effect("1")
                    .unwrap()
                    .into_iter()
                    .map(|effect| f64::from(effect != 0.0))
                    .collect()
            },
        ];
        for (number, measure) in measures.into_iter().enumerate() {
            let [(ours, error), (theirs, other)] =
                [&exact, &latent].map(|fit| mean_and_error(&measure(fit)));
            assert!(
                (ours - theirs).abs() <= LIMIT * error.hypot(other),
                "{family:?} {number}: {ours} against {theirs}, +- {error} and {other}"
            );
        }
        let speed = |fit: &Fit| hdmed::diagnostics::ess_bulk(fit.nde().view()).unwrap();
        assert!(
            family != Family::Binary || speed(&exact) > 1.5 * speed(&latent),
            "{family:?}: the exact steps were not used"
        );
    }
}

#[test]
fn pls_chains_find_the_same_selection_when_effects_are_strong() {
    for family in [Family::Survival, Family::Count, Family::Cox] {
        for seed in 11..15 {
            let simulation = Simulation::new(Scenario::S2).samples(500).family(family);
            let data = simulation.generate(seed).unwrap();
            let analysis = Analysis::new()
                .outcome_model(PlsModel::new())
                .family(family)
                .warmup(400)
                .draws(400);
            let fit = analysis.fit(&data.study, &data.network).unwrap();
            for (name, draws) in [("nie", fit.nie()), ("nde", fit.nde())] {
                let rhat = hdmed::diagnostics::rhat(draws.view()).unwrap();
                assert!(rhat < 1.1, "{family:?}, seed {seed}: R-hat of {name} is {rhat}");
            }
        }
    }
}

/// The metabolite matters much to the outcome, and the exposure moves it in about half of the draws.
#[test]
fn a_rejected_step_leaves_no_slope_on_what_is_no_longer_exposed() {
    const PEOPLE: usize = 300;
    let rng = &mut ChainRng::seed_from_u64(4);
    let x = normal(PEOPLE, rng);
    let noise = normal(PEOPLE, rng);
    let mediator = &noise + (0.14 - noise.dot(&x) / x.dot(&x)) * &x;
    let builder = Study::builder().exposure("x", &x).metabolite(Metabolite::new("0", &mediator));
    let study = observe(builder, Family::Binary, &(0.6 * &mediator), 1.0, rng).build().unwrap();
    let mut network = Network::new();
    network.add_members("0", ["0"]);
    let analysis = Analysis::new()
        .outcome_model(PlsModel::new())
        .family(Family::Binary)
        .configure(|settings| settings.keep_metabolite_draws = true);
    let fit = analysis.draws(1000).fit(&study, &network).unwrap();
    let (exposed, rest): (Vec<_>, Vec<_>) =
        fit.metabolite_draws().iter().partition(|draw| draw.exposed);
    assert!(exposed.len().min(rest.len()) > 200, "{} and {}", exposed.len(), rest.len());
    assert_eq!(rest.iter().filter(|draw| draw.slope != 0.0).count(), 0);
}

/// The sums are in single precision.
#[test]
fn each_familys_scores_are_the_derivatives_of_its_log_density() {
    for &family in Family::ALL.iter().filter(|&&family| family != Family::Gaussian) {
        let (study, likelihood) = (study(family, SAMPLES + 3), family.likelihood().unwrap());
        let (coded, rng) = (likelihood.code(&study).unwrap(), &mut ChainRng::seed_from_u64(2));
        let (mut chain, [predictor, direction]) =
            (likelihood.start(&study, &coded), [(); 2].map(|()| normal(SAMPLES + 3, rng)));
        let mut scores = vec![0.0; SAMPLES + 3];
        chain.log_density(predictor.as_slice().unwrap(), Some(&mut scores));
        chain.expand(predictor.as_slice().unwrap(), &mut |row, term| {
            assert!((term.score - f64::from(scores[row])).abs() < 1e-5 * (1.0 + term.score.abs()))
        });
        let [below, above] = [-0.01, 0.01].map(|step| {
            chain.log_density((&predictor + step * &direction).as_slice().unwrap(), None)
        });
        let slope: f64 =
            scores.iter().zip(&direction).map(|(&score, own)| f64::from(score) * own).sum();
        assert!(
            ((above - below) / 0.02 - slope).abs() < 0.05 + 1e-3 * slope.abs(),
            "{family:?}: {slope}"
        );
    }
}

/// The start, which has no mediators, is over a hundred posterior deviations from the true shape.
#[test]
fn a_large_study_finds_its_weibull_shape_in_a_short_warm_up() {
    const PEOPLE: usize = 20_000;
    const SHAPE: f64 = 4.0;
    let rng = &mut ChainRng::seed_from_u64(3);
    let x = normal(PEOPLE, rng);
    let mediator = normal(PEOPLE, rng) + 0.5 * &x;
    let builder = Study::builder().exposure("x", &x).metabolite(Metabolite::new("0", &mediator));
    let study = observe(builder, Family::Survival, &mediator, SHAPE.recip(), rng).build().unwrap();
    let mut network = Network::new();
    network.add_members("0", ["0"]);
    let analysis = Analysis::new()
        .outcome_model(PlsModel::new())
        .family(Family::Survival)
        .exposure_prior(Fixed(3))
        .chains(2);
    let fit = analysis.warmup(24).draws(24).fit(&study, &network).unwrap();
    let (_, shapes) = fit.hyperparameters().find(|(name, _)| name.ends_with("shape")).unwrap();
    // Half have events, and the variance of a log shape is under one over their number.
    let (found, error) = (shapes.mean().unwrap(), (2.0 / PEOPLE as f64).sqrt());
    assert!((found / SHAPE).ln().abs() < LIMIT * error, "{found}");
}
