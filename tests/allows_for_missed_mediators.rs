//! The joint model's interval for the indirect effect allows for mediators that it does not select.

use hdmed::rand::SeedableRng;
use hdmed::sim::{Experiment, Performance, Scenario, Simulation};
use hdmed::{Analysis, ChainRng, Family, Fit, JointModel, Metabolite};

use crate::support::monte_carlo::assert_meets;
use crate::support::small::Small;
use crate::support::toy::normal;

fn joint(allowed: bool) -> Analysis {
    let model = JointModel::new().missed_mediators(allowed);
    Analysis::new().outcome_model(model).chains(1).warmup(200).draws(500)
}

fn largest(differences: hdmed::ndarray::Array2<f64>) -> f64 {
    differences.iter().fold(0.0, |largest, difference| difference.abs().max(largest))
}

#[test]
fn only_the_diffuse_part_and_the_direct_effect_change() {
    for family in
        [Family::Gaussian, Family::Binary, Family::Survival, Family::Count, Family::StudentT]
    {
        let data = Simulation::new(Scenario::Broad).samples(80).family(family).generate(1).unwrap();
        let [without, with] = [false, true].map(|allowed| {
            joint(allowed)
                .family(family)
                .warmup(20)
                .draws(40)
                .fit(&data.study, &data.network)
                .unwrap()
        });
        let [before, after] = [&without, &with].map(Fit::summary);
        // A pathway's marginal odds ratio is a share of the whole indirect effect's, and so may change.
        let pathways = |own: &hdmed::Summary| {
            Vec::from_iter(own.pathways.iter().map(|own| (own.pip, own.effect)))
        };
        let metabolites = |own: &hdmed::Summary| {
            Vec::from_iter(
                own.metabolites.iter().map(|own| (own.pip_mediator, own.slope_if_selected)),
            )
        };
        assert_eq!(
            (pathways(&before), metabolites(&before)),
            (pathways(&after), metabolites(&after))
        );
        assert_eq!(before.effect("nie_without_diffuse"), after.effect("nie_without_diffuse"));
        assert!(largest(with.te() - without.te()) < 1e-12, "{family:?}");
        assert!(largest(with.nie_parts().fold(with.nie(), |left, part| left - part.1)) < 1e-12);
        assert!(largest(with.nie() - without.nie()) > 0.1, "{family:?}");
    }
}

#[test]
fn it_needs_no_warm_up() {
    let data =
        Simulation::new(Scenario::Broad).samples(80).family(Family::Binary).generate(1).unwrap();
    let [without, with] = [false, true].map(|allowed| {
        joint(allowed)
            .family(Family::Binary)
            .warmup(0)
            .draws(10)
            .fit(&data.study, &data.network)
            .unwrap()
    });
    assert!((with.nie() - without.nie()).iter().all(|change| change.is_finite() && *change != 0.0));
}

/// A score of them all would be a copy of the exposure, and could take any part of the direct effect.
#[test]
fn thousands_of_unmoved_metabolites_hardly_widen_it() {
    let (mut small, rng) = (Small::new(100, &[&[0, 1]], 1), &mut ChainRng::seed_from_u64(2));
    small.mediate(0, 1.5, 1.0);
    let noise = (0..3000).map(|number| Metabolite::new(format!("n{number}"), &normal(100, rng)));
    let study =
        noise.fold(small.builder(), |builder, own| builder.metabolite(own)).build().unwrap();
    let [without, with] = [false, true].map(|allowed| {
        joint(allowed).fit(&study, &small.network).unwrap().summary().nie.estimate.sd
    });
    // Twenty are taken singly. With z-scores near 3, each adds 3^2 x 4 / 100^2 to the variance.
    assert!(with.powi(2) - without.powi(2) < 1.5 * 20.0 * 0.0036, "{with} against {without}");
}

#[test]
#[ignore = "a long calibration run"]
fn it_covers_where_mediators_are_missed() {
    for (simulation, family) in [
        (Simulation::new(Scenario::Weak), Family::Gaussian),
        (Simulation::new(Scenario::Broad).samples(80), Family::Gaussian),
        (Simulation::new(Scenario::Weak), Family::Survival),
    ] {
        let [without, with] = [false, true].map(|allowed| {
            let experiment = Experiment::new(simulation.clone(), joint(allowed).family(family));
            Performance::new(&experiment.run(1..201, || ()).unwrap())
        });
        assert_meets(&with, "nie_coverage", 0.9, 0.8);
        let mean = |performance: &Performance, measure| performance.get(measure).unwrap().mean;
        assert!(mean(&without, "nie_coverage") < 0.8, "{family:?}");
        assert!(mean(&with, "nie_rmse") < mean(&without, "nie_rmse"), "{family:?}");
    }
}
