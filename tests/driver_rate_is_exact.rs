//! The default prior on drivers matches numerical integration.

use hdmed::rand::SeedableRng;
use hdmed::sim::{Scenario, Simulation};
use hdmed::{Analysis, ChainRng, DriverContext, DriverPrior, Phase, SharedRate};

use crate::support::monte_carlo::assert_mean;

#[test]
fn the_rate_is_generous_only_when_few_metabolites_are_exposed() {
    for (scenario, generous) in [(Scenario::S2, 0.25), (Scenario::Decoys, 0.0)] {
        let data = Simulation::new(scenario).generate(1).unwrap();
        let problem = Analysis::new()
            .outcome_model(hdmed::PlsModel::new())
            .prepare(&data.study, &data.network)
            .unwrap();
        let (context, rng) = (DriverContext::new(&problem), &mut ChainRng::seed_from_u64(1));
        // Of the eight pathways that count, two are drivers.
        let drivers = Vec::from_iter((0..60).map(|pathway| pathway % 4 == 0));
        let (idle, mut prior) =
            (Vec::from_iter((0..60).map(|pathway| pathway >= 8)), SharedRate::default());
        let mut draws = Vec::new();
        for _ in 0..50_000 {
            prior.update_hyperparameters(&drivers, &idle, &context, Phase::Sampling, rng);
            prior.hyperparameters(&mut |_, rate| draws.push(rate));
        }
        let moment = |power: i32| {
            let rates = (0..10_000).map(|step| (f64::from(step) + 0.5) / 10_000.0);
            let prior =
                |rest: f64| generous * 6.0 * rest.powi(5) + (1.0 - generous) * 30.0 * rest.powi(29);
            rates.map(|pi| prior(1.0 - pi) * pi.powi(2 + power) * (1.0 - pi).powi(6)).sum::<f64>()
        };
        assert_mean(scenario.name(), draws, moment(1) / moment(0));
    }
}
