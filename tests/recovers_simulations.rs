//! A seeded version of the validation study, with shorter chains. A target fails when the estimate
//! is more than three Monte Carlo errors short of it. So that this means something, each target also
//! names a value that must fail, and the replicates must be enough to tell the two apart.

use std::collections::BTreeSet;

use hdmed::ndarray::Array1;
use hdmed::rand::SeedableRng;
use hdmed::sim::{Experiment, Oracle, Performance, Scenario, Simulation};
use hdmed::{Analysis, ChainRng, Family, JointModel, Screen, ScreenOn, Study};

use crate::support::dense::matrix;
use crate::support::monte_carlo::{assert_mean, assert_meets};
use crate::support::toy::{self, normal};

const REPLICATES: u64 = 200;

fn pls() -> Analysis {
    Analysis::new().outcome_model(hdmed::PlsModel::new()).chains(1).warmup(200).draws(600)
}

fn joint() -> Analysis {
    pls().outcome_model(JointModel::new())
}

fn run(experiment: Experiment) -> Performance {
    Performance::new(&experiment.run(1..1 + REPLICATES, || ()).unwrap())
}

fn study(scenario: Scenario, analysis: Analysis) -> Performance {
    run(Experiment::new(Simulation::new(scenario), analysis))
}

#[test]
#[ignore = "a long calibration run"]
fn pls_recovers_s2_and_warns_in_s4() {
    let s2 = study(Scenario::S2, pls());
    assert_meets(&s2, "pathway_tpr", 0.97, 0.95);
    assert_meets(&s2, "pathway_tnr", 0.99, 0.98);
    assert_meets(&s2, "planted_coverage", 0.88, 0.84);
    assert_meets(&s2, "nie_relative_bias", -0.08, -0.1);
    assert_meets(&s2, "nie_relative_bias", 0.08, 0.1);
    assert_meets(&s2, "warning_opposed", 0.05, 0.1);
    assert_meets(&study(Scenario::S4, pls()), "warning_opposed", 0.9, 0.84);
}

#[test]
#[ignore = "a long calibration run"]
fn joint_recovers_strong_effects_of_any_sign() {
    for (scenario, false_pathways) in
        [(Scenario::S2, 0.05), (Scenario::S3, 0.05), (Scenario::S4, 0.05), (Scenario::Decoys, 0.15)]
    {
        let performance = study(scenario, joint());
        assert_meets(&performance, "pathway_tpr", 0.98, 0.96);
        assert_meets(&performance, "planted_coverage", 0.92, 0.88);
        assert_meets(&performance, "nie_coverage", 0.87, 0.8);
        assert_meets(&performance, "pathway_false", false_pathways, 2.0 * false_pathways);
    }
}

#[test]
#[ignore = "a long calibration run"]
fn joint_finds_weak_effects_and_nothing_where_there_is_nothing() {
    let s1 = study(Scenario::S1, joint());
    assert_meets(&s1, "pathway_tpr", 0.9, 0.86);
    assert_meets(&s1, "planted_coverage", 0.85, 0.8);
    for scenario in [Scenario::ExposureOnly, Scenario::OutcomeOnly] {
        assert_meets(&study(scenario, joint()), "pathway_false", 0.05, 0.1);
    }
}

#[test]
#[ignore = "a long calibration run"]
fn the_oracle_is_nominal_and_misannotation_misleads() {
    let oracle = run(Experiment::new(Simulation::new(Scenario::S3), pls()).oracle(Oracle::Slopes));
    assert_eq!([1.0; 2], ["phi_tpr", "phi_tnr"].map(|measure| oracle.get(measure).unwrap().mean));
    assert_meets(&oracle, "planted_coverage", 0.95, 0.92);
    assert_meets(&oracle, "planted_coverage", 0.95, 0.98);
    let misannotated =
        run(Experiment::new(Simulation::new(Scenario::S2).misannotated(true), pls()));
    // 14% of the 13 mediators carry their effect into other pathways.
    let carried_off = misannotated.get("pathway_false").unwrap();
    assert!(carried_off.mean > 3.0 * carried_off.error.unwrap(), "{carried_off:?}");
}

#[test]
fn permutations_set_real_pathways_apart_from_chance() {
    let data = Simulation::new(Scenario::S2).generate(1).unwrap();
    let real = joint().permutations(19).fit(&data.study, &data.network).unwrap();
    assert_eq!(real.permutation_maxima().len(), 19);
    let summary = real.summary();
    let beyond_chance =
        summary.pathways.iter().filter(|pathway| pathway.permutation_p == Some(0.05));
    let planted = BTreeSet::from_iter(data.truth.pathways.iter().map(|pathway| &pathway.id));
    assert!(!planted.is_empty());
    assert_eq!(BTreeSet::from_iter(beyond_chance.map(|pathway| &pathway.id)), planted);
    assert_eq!(BTreeSet::from_iter(summary.selected().map(|pathway| &pathway.id)), planted);
    assert_eq!(summary.pathways.last().unwrap().permutation_p, Some(1.0));
}

#[test]
#[ignore = "a long calibration run"]
fn permutation_p_values_are_uniform_when_no_metabolite_matters() {
    let p_values = (0..200).map(|seed| {
        let data = Simulation::new(Scenario::ExposureOnly)
            .samples(40)
            .size(30, 12)
            .generate(seed)
            .unwrap();
        let fit = joint()
            .warmup(50)
            .draws(200)
            .seed(seed)
            .permutations(4)
            .fit(&data.study, &data.network)
            .unwrap();
        fit.summary().pathways[0].permutation_p.unwrap()
    });
    assert_mean("mean of 0.2, 0.4, ..., 1", p_values, 0.6);
}

#[test]
#[ignore = "a long calibration run"]
fn joint_recovers_a_binary_outcome() {
    let analysis = joint().family(Family::Binary).warmup(100).draws(300);
    let performance = run(Experiment::new(Simulation::new(Scenario::S2).samples(500), analysis));
    assert_meets(&performance, "pathway_tpr", 0.9, 0.87);
    assert_meets(&performance, "nie_risk_difference_coverage", 0.88, 0.81);
}

#[test]
fn a_screen_keeps_what_is_associated_and_warns_if_it_used_the_outcome() {
    let data = Simulation::new(Scenario::S2).samples(1000).generate(1).unwrap();
    for (on, warnings) in [(ScreenOn::Exposure, 0), (ScreenOn::Both, 1)] {
        let fit = joint().step(Screen::new(1e-6, on)).fit(&data.study, &data.network).unwrap();
        assert_eq!(
            data.truth.exposed,
            fit.summary().metabolites.into_iter().map(|metabolite| metabolite.id).collect()
        );
        assert_eq!((fit.notes().dropped.len(), fit.notes().warnings.len()), (252, warnings));
    }
    // The survivors are judged as a share of all that were screened.
    let sparsity = |analysis: Analysis| {
        analysis.prepare(&data.study, &data.network).unwrap().exposure_context().screened_log_odds()
    };
    approx::assert_relative_eq!(
        sparsity(pls().step(Screen::new(1e-6, ScreenOn::Exposure))),
        (13.0_f64 / 252.0).ln(),
        epsilon = 1e-12
    );
    let screened = joint()
        .step(Screen::new(1e-6, ScreenOn::Exposure))
        .prepare(&data.study, &data.network)
        .unwrap();
    assert_eq!(screened.counts_before_screening(), (265, 60));
    let nothing = study(Scenario::OutcomeOnly, joint().step(Screen::new(1e-9, ScreenOn::Exposure)));
    assert_eq!(
        [0.0; 2],
        ["pathway_false", "phi_tpr"].map(|measure| nothing.get(measure).unwrap().mean)
    );
}

#[test]
#[ignore = "a long calibration run"]
fn permutation_p_values_stay_uniform_when_one_arm_is_more_variable() {
    let p_values = (0..200).map(|seed| {
        let rng = &mut ChainRng::seed_from_u64(seed);
        let arm = Array1::from_shape_fn(40, |row| f64::from(row < 10));
        let mut column = || normal(40, rng) * (1.0 + 2.0 * &arm) + 3.0 * &arm;
        let builder = Study::builder().exposure("arm", &arm).outcome("y", &column());
        let study = builder
            .metabolites(["0", "1", "2", "3", "4"], &matrix(40, &[(); 5].map(|()| column())))
            .build()
            .unwrap();
        let fit = joint()
            .warmup(50)
            .draws(400)
            .seed(seed)
            .permutations(4)
            .fit(&study, &toy::network())
            .unwrap();
        fit.summary().pathways[0].permutation_p.unwrap()
    });
    assert_mean("mean of 0.2, 0.4, ..., 1", p_values, 0.6);
}
