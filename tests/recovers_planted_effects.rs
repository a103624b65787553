//! Effects planted in a metabolome are recovered: in the generated stand-in, and in real plasma.

use hdmed::io::Inputs;
use hdmed::sim::{Experiment, Metabolome, Performance, Scenario, Simulation};
use hdmed::{Analysis, JointModel, UsedIn};

use crate::support::monte_carlo::assert_meets;
use crate::support::real_data;

fn study(
    scenario: Scenario,
    metabolome: &Metabolome,
    analysis: Analysis,
    replicates: u64,
) -> Performance {
    let simulation = Simulation::in_metabolome(scenario, metabolome.clone());
    let experiment = Experiment::new(simulation, analysis.chains(1).warmup(200).draws(500));
    Performance::new(&experiment.run(1..1 + replicates, || ()).unwrap())
}

fn joint(model: JointModel) -> Analysis {
    Analysis::new().outcome_model(model)
}

#[test]
fn the_planted_effects_are_what_least_squares_finds_on_average() {
    let simulation = Simulation::new(Scenario::Broad);
    let errors = (0..200).map(|seed| {
        let data = simulation.generate(seed).unwrap();
        approx::assert_relative_eq!(data.truth.nie, 6.0 * 0.8 * 0.3);
        let (x, y) = (data.study.exposure().values(), data.study.outcome().values());
        x.dot(&y) / x.sum() - (1.0 - &x).dot(&y) / (1.0 - &x).sum() - data.truth.te()
    });
    crate::support::monte_carlo::assert_mean("difference of the arms, less the truth", errors, 0.0);
}

/// Each part mends one scenario, and is missed there when it is switched off.
#[test]
#[ignore = "a long calibration run"]
fn each_part_of_the_joint_model_is_needed_in_the_stand_in() {
    let (metabolome, model) = (Metabolome::stand_in(), JointModel::new);
    for (scenario, without, measure, target, bad) in [
        (Scenario::Hidden, model().background(false).signature(false), "finding_false", 0.3, 1.0),
        (
            Scenario::Unmatched,
            model().every_metabolite(false).missed_mediators(false),
            "nie_coverage",
            0.9,
            0.7,
        ),
        (
            Scenario::Dense,
            model().signature(false).missed_mediators(false),
            "nie_coverage",
            0.9,
            0.7,
        ),
    ] {
        let with = study(scenario, &metabolome, joint(model()), 50);
        assert_meets(&with, measure, target, bad);
        assert_meets(&with, "pathway_false", 0.3, 1.0);
        let without = study(scenario, &metabolome, joint(without), 20).get(measure).unwrap();
        assert!(
            (without.mean - target) * (bad - target).signum() > 3.0 * without.error.unwrap(),
            "{scenario}: {without:?}"
        );
    }
}

#[test]
#[ignore = "a long calibration run"]
fn pls_warns_of_a_hidden_cause_and_seldom_without_one() {
    let metabolome = Metabolome::stand_in();
    assert_meets(
        &study(
            Scenario::Hidden,
            &metabolome,
            Analysis::new().outcome_model(hdmed::PlsModel::new()),
            20,
        ),
        "warning_stand_ins",
        0.9,
        0.6,
    );
    assert_meets(
        &study(
            Scenario::Sparse,
            &metabolome,
            Analysis::new().outcome_model(hdmed::PlsModel::new()),
            50,
        ),
        "warning_stand_ins",
        0.1,
        0.3,
    );
    // Every metabolite is in a pathway here, so only a component can tell.
    let correlated = Experiment::new(
        Simulation::new(Scenario::Correlated),
        Analysis::new().outcome_model(hdmed::PlsModel::new()).chains(1).warmup(100).draws(200),
    );
    assert_meets(
        &Performance::new(&correlated.run(1..11, || ()).unwrap()),
        "warning_stand_ins",
        0.9,
        0.6,
    );
}

#[test]
#[ignore = "needs the real data"]
fn the_joint_model_in_qmdiab() {
    let file = |name: &str| real_data(&format!("cohorts/qmdiab/{name}.csv"));
    let inputs = Inputs::new(file("phenotypes"), "T2D", "")
        .configure(|options| options.outcome = None)
        .covariates(UsedIn::Both, ["AGE", "GENDER", "BMI"]);
    let inputs = inputs.metabolites(file("plasma")).annotations(file("plasma_annotations"));
    let (mut cohort, network) =
        inputs.network(real_data("networks/kgml-hsa")).read_all().unwrap().into_first();
    cohort.admit_unmatched();
    let metabolome = Metabolome::new(&cohort, network).unwrap();
    for &scenario in Scenario::ALL.iter().filter(|scenario| scenario.needs_metabolome()) {
        let performance = study(scenario, &metabolome, joint(JointModel::new()), 200);
        assert_meets(&performance, "pathway_false", 0.3, 0.7);
        assert_meets(&performance, "te_coverage", 0.92, 0.85);
        match scenario {
            Scenario::Confounded => assert_meets(&performance, "pathway_tpr", 0.8, 0.73),
            Scenario::Hidden => {
                assert_meets(&performance, "nie_without_diffuse_coverage", 0.9, 0.82)
            }
            _ => assert_meets(&performance, "nie_coverage", 0.9, 0.82),
        }
        if matches!(scenario, Scenario::Sparse | Scenario::Broad) {
            assert_meets(&performance, "pathway_tpr", 0.95, 0.91);
        }
    }
}
