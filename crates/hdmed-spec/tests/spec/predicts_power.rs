//! The power that a pilot predicts is that seen in other people of the same cohort.

use std::ops::ControlFlow;

use hdmed_sampler::{Analysis, JointModel};
use hdmed_sim::{Experiment, Metabolome, Performance, Scenario, Simulation};
use hdmed_spec::{Power, Spec};

const STUDIES: usize = 200;

#[test]
#[ignore = "needs the real data"]
fn half_of_qmdiab_predicts_the_other_half() {
    let (folder, data) = (tempfile::tempdir().unwrap(), std::env::var("HDMED_DATA").unwrap());
    let table = std::fs::read_to_string(format!("{data}/cohorts/qmdiab/plasma.csv")).unwrap();
    let [pilot, held_out] = [0, 1].map(|half| {
        let lines = table.lines().enumerate().filter(|(row, _)| *row == 0 || row % 2 == half);
        let path = folder.path().join(format!("{half}.csv"));
        std::fs::write(&path, Vec::from_iter(lines.map(|own| own.1)).join("\n")).unwrap();
        Spec::new()
            .with_all(
                [
                    ("annotations", format!("{data}/cohorts/qmdiab/plasma_annotations.csv")),
                    ("network", format!("{data}/networks/human-gem")),
                ]
                .map(|(key, path)| (key, path.into())),
            )
            .and_then(|spec| spec.with("metabolites", path))
            .unwrap()
    });
    let keys = [
        ("samples", &*format!("{data}/cohorts/qmdiab/phenotypes.csv")),
        ("exposure", "GENDER"),
        ("outcome", "AGE"),
    ];
    let (mut study, network) = held_out
        .with_all(keys.map(|(key, value)| (key, value.into())))
        .unwrap()
        .inputs()
        .unwrap()
        .read_all()
        .unwrap()
        .into_first();
    study.admit_unmatched();
    let people = Metabolome::new(&study, network).unwrap();
    // These scenarios plant effects of fixed sizes in the people's own rows.
    for (scenario, exposure_effect, outcome_effect, size) in
        [(Scenario::Sparse, 0.8, 0.3, 100), (Scenario::Weak, 0.4, 0.15, 150)]
    {
        let mut power = Power::new(pilot.clone(), vec![size]);
        (power.replicates, power.exposure_effect, power.outcome_effect) =
            (STUDIES, exposure_effect, Some(outcome_effect));
        let predicted = power.run(|_, _| ControlFlow::Continue(())).unwrap().table();
        let analysis = Analysis::new()
            .outcome_model(JointModel::new())
            .chains(1)
            .warmup(250)
            .draws(600)
            .seed(2);
        let scores = Experiment::new(
            Simulation::in_metabolome(scenario, people.clone()).samples(size),
            analysis,
        )
        .run(0..STUDIES as u64, || ());
        let seen = Performance::new(&scores.unwrap());
        for (column, measure) in
            [("power_indirect", "nie_detected"), ("power_mediator", "mediator_tpr")]
        {
            let [mean, error] = [column, &format!("{column}_mcse")]
                .map(|name| predicted.column(name).unwrap().numbers().unwrap()[0]);
            let seen = seen.iter().find(|own| own.0 == measure).unwrap().1;
            println!("{scenario:?}, {column}: predicted {mean:.3} ({error:.3}), seen {seen:?}");
            assert!(
                (mean - seen.mean).abs() <= 3.0 * error.hypot(seen.error.unwrap()),
                "{scenario:?}, {column}"
            );
        }
    }
}
