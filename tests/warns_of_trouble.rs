//! Each kind of trouble is caught in at least 90% of the studies that have it, and clean ones
//! seldom get a warning.

use hdmed::ndarray::Array1;
use hdmed::rand::{RngExt, SeedableRng};
use hdmed::sim::{Experiment, Performance, Scenario, Simulation};
use hdmed::{
    Analysis, ChainRng, Exclusion, Family, JointModel, Preparation, StudyBuilder, WarningKind,
};

use crate::support::monte_carlo::assert_meets;
use crate::support::small::{Small, both_models};
use crate::support::toy::normal;

const SEEDS: u64 = 100;
const SAMPLES: usize = 200;

fn small(seed: u64) -> (Small, ChainRng) {
    let pathways: [&[usize]; 3] = [&[0, 1, 2, 3], &[4, 5, 6, 7], &[8, 9, 10, 11]];
    (Small::new(SAMPLES, &pathways, seed), ChainRng::seed_from_u64(!seed))
}

/// Each message of this kind, over studies that `spoil` makes from one in which metabolite 0 mediates.
fn messages(
    kind: WarningKind,
    family: Family,
    spoil: impl Fn(&mut Small, &mut ChainRng) -> StudyBuilder,
) -> Vec<String> {
    let analysis = Analysis::new()
        .outcome_model(hdmed::PlsModel::new())
        .family(family)
        .step(Preparation::new());
    Vec::from_iter((0..SEEDS).filter_map(|seed| {
        let (mut small, mut rng) = small(seed);
        small.mediate(0, 1.0, 0.8);
        let study = spoil(&mut small, &mut rng).nan_is_missing().build().unwrap();
        let problem = analysis.check(&study, &small.network).unwrap();
        let found = Vec::from_iter(
            problem.study().notes().warnings.iter().filter(|warning| warning.kind == kind),
        );
        assert!(found.len() <= 1, "many of one kind are one warning");
        found.first().map(|warning| warning.message.to_string())
    }))
}

#[track_caller]
fn assert_caught(
    kind: WarningKind,
    family: Family,
    names: &str,
    spoil: impl Fn(&mut Small, &mut ChainRng) -> StudyBuilder,
) {
    let messages = messages(kind, family, spoil);
    let named = messages.iter().filter(|message| message.contains(names)).count();
    assert!(named >= 90, "{kind:?}: {named} of {SEEDS} name {names}; {:?}", messages.first());
}

fn to_events(small: &mut Small, rng: &mut ChainRng) {
    small
        .y
        .mapv_inplace(|log_odds| f64::from(rng.random_bool(1.0 / (1.0 + (1.0 - log_odds).exp()))));
}

#[test]
fn a_slipped_decimal_either_way_and_two_of_them() {
    for (factor, rows) in [(10.0, 1), (0.1, 1), (10.0, 2)] {
        assert_caught(
            WarningKind::ExtremeValue,
            Family::Gaussian,
            ": 0 in sample '",
            |small, _| {
                small.m[0] += 15.0;
                (0..rows).for_each(|row| small.m[0][4 + row] *= factor);
                small.builder()
            },
        );
    }
}

#[test]
fn a_clump_in_other_units_and_zeros_that_mean_not_detected() {
    assert_caught(WarningKind::ExtremeValue, Family::Gaussian, " and 7 more (", |small, _| {
        small.m[0] += 15.0;
        (0..8).for_each(|row| small.m[0][3 * row] *= 1000.0);
        small.builder()
    });
    assert_caught(WarningKind::ExtremeValue, Family::Gaussian, "`zeros_missing`", |small, _| {
        small.m[0].mapv_inplace(|value| if value < -0.6 { 0.0 } else { value + 8.0 });
        small.builder()
    });
}

#[test]
fn skewed_z_scores() {
    assert_caught(WarningKind::Skewed, Family::Gaussian, "`rank_normal`", |small, _| {
        small.m.iter_mut().for_each(|values| *values = values.exp() - 2.0);
        small.builder()
    });
}

#[test]
fn a_metabolite_that_one_arm_lacks() {
    assert_caught(WarningKind::MissingByExposure, Family::Gaussian, "; left out)", |small, _| {
        small.mediate(1, 3.0, 0.0);
        small.m[1].mapv_inplace(|value| if value < 3.6 { f64::NAN } else { value });
        small.builder()
    });
}

#[test]
fn copies_of_the_outcome_and_of_a_covariate() {
    assert_caught(WarningKind::CopiesOutcome, Family::Gaussian, ": 5 (", |small, _| {
        small.m[5] = 18.0 * &small.y + &small.m[5];
        small.builder()
    });
    assert_caught(WarningKind::CopiesOutcome, Family::Gaussian, ": 5 (rank", |small, _| {
        small.m[5] = 18.0 * &small.y + &small.m[5];
        small.y = small.y.exp();
        small.builder()
    });
    assert_caught(WarningKind::CopiesCovariate, Family::Gaussian, ": 0 by lab (", |small, rng| {
        let lab = 80.0 + 10.0 * &small.m[0] + normal(SAMPLES, rng);
        small.builder().covariate("age", &normal(SAMPLES, rng)).covariate("lab", &lab)
    });
}

#[test]
fn labels_that_sort_the_wrong_way() {
    let labelled = |zero: &'static str, one: &'static str| {
        move |small: &mut Small, rng: &mut ChainRng| {
            to_events(small, rng);
            small.builder().outcome_labels(zero, one)
        }
    };
    for (zero, one) in [
        ("case", "control"),
        ("Cancer", "Normal"),
        ("CRC", "Healthy donor"),
        ("diabetic", "non-diabetic"),
        ("Event", "Event-free"),
        ("High", "Low"),
        ("Low dose", "Placebo"),
    ] {
        assert_caught(
            WarningKind::ReferenceLevel,
            Family::Binary,
            &format!("`outcome_levels = {one},{zero}`"),
            labelled(zero, one),
        );
    }
    for (zero, one) in [("no", "yes"), ("Alive", "Dead"), ("control", "patient"), ("A", "B")] {
        assert!(
            messages(WarningKind::ReferenceLevel, Family::Binary, labelled(zero, one)).is_empty()
        );
    }
    assert_caught(
        WarningKind::ReferenceLevel,
        Family::Gaussian,
        "`reference = placebo`",
        |small, _| small.builder().exposure_labels("drug", "placebo"),
    );
}

#[test]
fn numbered_arms_and_batches() {
    assert_caught(WarningKind::NumberedExposure, Family::Gaussian, "only 3", |small, _| {
        small.x = Array1::from_shape_fn(SAMPLES, |row| (1 + row % 3) as f64);
        small.builder()
    });
    let with_column = |spread: f64| {
        move |small: &mut Small, rng: &mut ChainRng| {
            let (numbers, effects) =
                (Array1::from_shape_fn(SAMPLES, |row| (row / 10) as f64), normal(20, rng));
            small.y += &numbers.mapv(|number| 0.1 * number + spread * effects[number as usize]);
            small.builder().covariate("wave", &numbers)
        }
    };
    assert_caught(
        WarningKind::NumberedCovariate,
        Family::Gaussian,
        "wave (20 values)",
        with_column(1.0),
    );
    assert!(
        messages(WarningKind::NumberedCovariate, Family::Gaussian, with_column(0.0)).len() <= 1
    );
}

#[test]
fn rows_that_repeat_a_person() {
    let repeat = |small: &mut Small, rng: &mut ChainRng| {
        small.x = Array1::from_shape_fn(SAMPLES, |row| (row / 4 % 2) as f64);
        for values in &mut small.m {
            let people = normal(SAMPLES / 4, rng);
            *values += &Array1::from_shape_fn(SAMPLES, |row| people[row / 4]);
        }
    };
    assert_caught(
        WarningKind::RepeatedSamples,
        Family::Gaussian,
        "x and y (50 groups",
        |small, rng| {
            repeat(small, rng);
            small.y = Array1::from_shape_fn(SAMPLES, |row| small.y[row / 4 * 4]);
            small.builder()
        },
    );
    assert_caught(
        WarningKind::RepeatedSamples,
        Family::Gaussian,
        "person (50 groups",
        |small, rng| {
            repeat(small, rng);
            small.builder().grouping("person", (0..SAMPLES).map(|row| (row / 4).to_string()))
        },
    );
    let fours = || (0..SAMPLES).map(|row| (row / 4).to_string());
    assert_caught(WarningKind::RepeatedSamples, Family::Gaussian, "PatientNo (50", |small, _| {
        small.builder().grouping("PatientNo", fours())
    });
    assert_caught(
        WarningKind::RepeatedSamples,
        Family::Gaussian,
        "whose outcomes",
        |small, rng| {
            let people = 2.0 * normal(SAMPLES / 4, rng);
            small.y += &Array1::from_shape_fn(SAMPLES, |row| people[row / 4]);
            small.builder().grouping("key", fours())
        },
    );
    let rounded = messages(WarningKind::RepeatedSamples, Family::Gaussian, |small, _| {
        small.y = (5.0 * &small.y).round();
        small.builder()
    });
    assert!(rounded.is_empty(), "an outcome that is only rounded repeats no one");
}

#[test]
fn a_case_control_sample_is_not_told_to_report_risks() {
    let sample = |small: &mut Small, _: &mut ChainRng| {
        let mut sorted = small.y.to_vec();
        sorted.sort_by(f64::total_cmp);
        small.y.mapv_inplace(|value| f64::from(value >= sorted[150]));
        small.builder()
    };
    assert_caught(WarningKind::CaseControl, Family::Binary, "50 and 150 samples", sample);
    assert!(messages(WarningKind::CommonOutcome, Family::Binary, sample).is_empty());
}

#[test]
fn an_interaction_that_cancels_the_main_effect() {
    for (family, size) in [(Family::Gaussian, 0.8), (Family::Binary, 2.0)] {
        assert_caught(WarningKind::Interaction, family, ": 3 (p", |small, rng| {
            small.mediate(3, 1.0, 0.0);
            small.y += &(size * (2.0 * &small.x - 1.0) * (&small.m[3] - 0.5));
            if family == Family::Binary {
                to_events(small, rng);
            }
            small.builder()
        });
    }
}

#[test]
fn a_finding_that_one_or_two_samples_make() {
    for (analysis, rows) in both_models().iter().flat_map(|analysis| [(analysis, 1), (analysis, 2)])
    {
        let analysis = analysis.clone().chains(1).draws(300);
        let caught = (0..SEEDS).filter(|&seed| {
            let (mut small, _) = small(seed);
            small.mediate(0, 2.0, 0.0);
            for row in 1..=rows {
                (small.m[0][row], small.y[row]) = (11.0, 12.0);
            }
            let summary = small.fit(&analysis).summary();
            let ids = Vec::from_iter((2..2 + rows).map(|number| number.to_string()));
            let is_named = summary
                .findings
                .iter()
                .flatten()
                .any(|finding| ids.iter().all(|id| finding.rests_on.contains(id)));
            let cured =
                small.fit(&analysis.clone().step(Exclusion::default().samples(ids))).summary();
            is_named
                && summary
                    .warnings
                    .iter()
                    .any(|warning| warning.kind == WarningKind::InfluentialSample)
                && cured.selected().count() == 0
        });
        let caught = caught.count();
        assert!(caught >= 90, "{rows} samples, {analysis}: {caught}");
    }
}

#[test]
#[ignore = "a long calibration run"]
fn clean_studies_seldom_get_a_warning() {
    let joint = Analysis::new().outcome_model(JointModel::new()).chains(1).warmup(100).draws(200);
    let studies = [
        (Scenario::S1, 100),
        (Scenario::S3, 100),
        (Scenario::S4, 40),
        (Scenario::ExposureOnly, 30),
        (Scenario::Decoys, 400),
    ];
    let scores = studies.into_iter().flat_map(|(scenario, samples)| {
        Experiment::new(Simulation::new(scenario).samples(samples), joint.clone())
            .run(0..100, || ())
            .unwrap()
    });
    assert_meets(&Performance::new(&Vec::from_iter(scores)), "warning_of_data", 0.05, 0.08);
}
