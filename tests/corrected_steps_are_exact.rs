//! Corrected steps give the posterior that latent variables alone give, and reach it sooner.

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

/// The PLS model, with its corrected steps hidden.
struct Latent<T>(T);

impl OutcomeModel for Latent<PlsModel> {
    fn name(&self) -> &str {
        "latent"
    }

    fn start<'a>(
        &'a self,
        problem: &'a Problem,
        rng: &mut ChainRng,
    ) -> Result<Box<dyn OutcomeChain + 'a>, Error> {
        Ok(Box::new(Latent(self.0.start(problem, rng)?)))
    }
}

impl OutcomeChain for Latent<Box<dyn OutcomeChain + '_>> {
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
fn pls_agrees_with_itself_under_latent_variables() {
    let mut network = Network::new();
    ["0", "1"].into_iter().for_each(|id| network.add_members(id, [id]));
    for family in [Family::Binary, Family::Survival] {
        let (study, analysis) = (
            study(family, SAMPLES),
            Analysis::new()
                .outcome_model(PlsModel::new())
                .family(family)
                .exposure_prior(Fixed(3))
                .chains(2),
        );
        let corrected = analysis.clone().draws(20_000).fit(&study, &network).unwrap();
        let latent = analysis
            .draws(20_000)
            .outcome_model(Latent(PlsModel::new()))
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
                [&corrected, &latent].map(|fit| mean_and_error(&measure(fit)));
            assert!(
                (ours - theirs).abs() <= LIMIT * error.hypot(other),
                "{family:?} {number}: {ours} against {theirs}, +- {error} and {other}"
            );
        }
        let speed = |fit: &Fit| hdmed::diagnostics::ess_bulk(fit.nde().view()).unwrap();
        assert!(
            speed(&corrected) > 1.5 * speed(&latent),
            "{family:?}: the corrected steps were not used"
        );
    }
}

/// Latent variables make a large change of the predictor look far worse than it is, so on their own
/// they keep each chain near the selection that it first found.
#[test]
fn pls_chains_find_the_same_selection_when_effects_are_strong() {
    for family in [Family::Survival, Family::Count] {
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

/// A large study's exponentials are in single precision.
#[test]
fn the_quick_sums_are_those_of_the_terms() {
    let sizes = [(SAMPLES + 3, 1e-12), (50_000, 1e-7)];
    for (family, (samples, error)) in
        [Family::Binary, Family::Survival].into_iter().flat_map(|own| sizes.map(|size| (own, size)))
    {
        let (study, likelihood) = (study(family, samples), family.likelihood().unwrap());
        let coded = likelihood.code(&study).unwrap();
        let (chain, predictor) = (
            likelihood.start(&study, &coded),
            Vec::from_iter(normal(samples, &mut ChainRng::seed_from_u64(2)) * 3.0),
        );
        let exact: f64 =
            predictor.iter().enumerate().map(|(row, &at)| chain.term(row, at).unwrap().value).sum();
        assert!((chain.log_likelihood(&predictor) / exact - 1.0).abs() < error, "{family:?}");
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
