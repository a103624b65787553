//! A large study is sampled by shorter ways, which must give the same answers.

use hdmed::ndarray::{Array1, Axis};
use hdmed::rand::SeedableRng;
use hdmed::sim::{Scenario, Simulation};
use hdmed::{Analysis, ChainRng, Family, JointModel, Metabolite, Network, Study};

use crate::support::dense::{invert, matrix};
use crate::support::families::observe;
use crate::support::monte_carlo::assert_mean;
use crate::support::toy::normal;

/// Enough for a study to be large.
const PEOPLE: usize = 17_000;

/// The posterior is then the normal of a logistic regression, to a hundredth of its deviation.
#[test]
fn a_binary_fit_has_the_mean_and_variance_of_maximum_likelihood() {
    let rng = &mut ChainRng::seed_from_u64(1);
    let x = normal(PEOPLE, rng);
    let mediator = normal(PEOPLE, rng) + 0.5 * &x;
    let builder = Study::builder().exposure("x", &x).metabolite(Metabolite::new("0", &mediator));
    let study = observe(builder, Family::Binary, &(0.8 * &mediator), 1.0, rng).build().unwrap();
    let mut network = Network::new();
    network.add_members("0", ["0"]);

    let design = matrix(PEOPLE, &[Array1::ones(PEOPLE), x, mediator]);
    let (mut mode, mut variance) = (Array1::zeros(3), 0.0);
    for _ in 0..10 {
        let risks = design.dot(&mode).mapv(|at: f64| 1.0 / (1.0 + (-at).exp()));
        let weighted = &design * &(&risks * (1.0 - &risks)).insert_axis(Axis(1));
        let covariance = invert(&design.t().dot(&weighted)).0;
        mode += &covariance.dot(&design.t().dot(&(&study.outcome().values() - &risks)));
        variance = covariance[[1, 1]];
    }

    let analysis = Analysis::new().family(Family::Binary).outcome_model(JointModel::new());
    let analysis = analysis.always(["0"]).contrast(1.0, 0.0).chains(2).warmup(200).draws(1500);
    let direct = analysis.fit(&study, &network).unwrap().nde();
    assert_mean("direct effect", direct.iter().copied(), mode[1]);
    assert_mean("its variance", direct.iter().map(|own| (own - mode[1]).powi(2)), variance);
}

/// Left out of a regression, its many mediators would make the times seem too varied for a Weibull.
#[test]
fn many_mediators_are_not_taken_for_heavy_tails() {
    let simulation = Simulation::new(Scenario::S2).samples(10_000).family(Family::Survival);
    let data = simulation.generate(1).unwrap();
    let problem = Analysis::new().family(Family::Survival).prepare(&data.study, &data.network);
    let steps = problem.unwrap().study().notes().steps.join(" ");
    assert!(steps.contains("censored") && !steps.contains("sandwich"), "{steps}");
}
