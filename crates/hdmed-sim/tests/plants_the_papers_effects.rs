//! The design gives the true effects of the paper's Table 1.

use approx::assert_abs_diff_eq;
use hdmed_likelihood::Family;
use hdmed_sim::{Scenario, Simulation};

#[test]
fn true_effects_match_closed_forms_in_a_large_sample() {
    // A metabolite with no parent has variance 1 + alpha^2, so it carries alpha theta / sd.
    let carried = |alpha: f64, theta: f64| alpha * theta / (1.0 + alpha * alpha).sqrt();
    // Metabolite 7 inherits 0.2 of metabolite 5.
    let child = 0.84 * 0.7 / (1.04 + 0.84 * 0.84_f64).sqrt();
    let samples = 40_000;
    // A sample's standard deviation has relative error 1 / sqrt(2n).
    let tolerance = 4.0 * 3.0 / (2.0 * samples as f64).sqrt();
    for (scenario, id, expected) in [
        (Scenario::S1, "C", 4.0 * carried(0.5, 0.3)),
        (Scenario::S2, "B", 2.0 * carried(0.7, 0.7) + child),
        (Scenario::S3, "A", 0.0),
        (Scenario::S4, "A", carried(1.5, 1.5) + carried(-2.0, 2.0)),
    ] {
        let truth =
            Simulation::new(scenario).samples(samples).size(40, 12).generate(1).unwrap().truth;
        assert_eq!(
            Vec::from_iter(truth.pathways.iter().map(|pathway| &pathway.id)),
            ["A", "B", "C", "D"]
        );
        assert_abs_diff_eq!(truth.pathway(id).unwrap().effect, expected, epsilon = tolerance);
        assert_abs_diff_eq!(
            truth.pathways.iter().map(|pathway| pathway.effect).sum::<f64>(),
            truth.nie,
            epsilon = 1e-12
        );
    }
}

#[test]
fn null_scenarios_mediate_nothing_and_decoys_add_only_exposed_metabolites() {
    let truth = |scenario| Simulation::new(scenario).generate(1).unwrap().truth;
    for scenario in [Scenario::ExposureOnly, Scenario::OutcomeOnly] {
        assert_eq!((truth(scenario).nie, truth(scenario).pathways.len()), (0.0, 0));
    }
    let decoys = truth(Scenario::Decoys);
    assert_eq!((decoys.pathways.len(), decoys.affects_outcome.len()), (4, 13));
    assert!(decoys.exposed.len().abs_diff(13 + 30) <= 3);
}

#[test]
fn true_risk_differences_match_a_large_samples_events() {
    for scenario in [Scenario::S2, Scenario::Correlated] {
        let data = Simulation::new(scenario)
            .family(Family::Binary)
            .samples(400_000)
            .size(45, 12)
            .generate(1)
            .unwrap();
        let (exposure, outcome) = (data.study.exposure().values(), data.study.outcome().values());
        // The exposure is unconfounded, so the total effect shows among those exposed near 1 and 0.
        let [(low, low_variance), (high, high_variance)] = [0.0, 1.0].map(|level| {
            let events = Vec::from_iter(
                exposure
                    .iter()
                    .zip(outcome)
                    .filter(|(x, _)| (*x - level).abs() < 0.03)
                    .map(|(_, y)| *y),
            );
            let risk = events.iter().sum::<f64>() / events.len() as f64;
            (risk, risk * (1.0 - risk) / events.len() as f64)
        });
        let [direct, indirect] = data.truth.risk_differences.unwrap();
        assert_abs_diff_eq!(
            high - low,
            direct + indirect,
            epsilon = 4.0 * (low_variance + high_variance).sqrt()
        );
    }
}

#[test]
fn weak_is_sparse_with_a_quarter_of_the_effect() {
    let [sparse, weak] = [Scenario::Sparse, Scenario::Weak]
        .map(|scenario| Simulation::new(scenario).generate(1).unwrap().truth);
    assert_eq!((&weak.exposed, &weak.affects_outcome), (&sparse.exposed, &sparse.exposed));
    assert!((weak.nie - 6.0 * 0.4 * 0.15).abs() < 1e-12);
}
