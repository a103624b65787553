//! Late entry, competing events, matched sets, crossovers, groups and mixtures.

use hdmed_fit::Summary;
use hdmed_study::WarningKind::*;
use hdmed_table::Column;
use rand_distr::{Exp1, Uniform};

use crate::cohorts::{self, SURVIVAL};
use crate::made::{Made, Values, assert_reaches, covers, means, shares};

const STUDIES: u64 = 200;
const MATCHED: &str = "family = 'binary'; matched_set = 'set'; ";
const WITHIN: &str = "subject = 'person'; within_subject = true; ";
const MIXTURE: &str = "mixture = ['a', 'b', 'c']; ";

/// `fit` gives the fits that ignore the design and that heed it, and the true indirect effect.
#[track_caller]
fn assert_heeded(design: &str, fit: impl Fn(u64) -> ([Summary; 2], f64) + Sync) {
    let [ignored, fooled, covered, false_pathways] = means(STUDIES, |seed| {
        let (fits, truth) = fit(seed);
        let [[a, b], [c, d]] = fits.map(|own| {
            [
                f64::from(covers(&own, "nie", truth)),
                own.selected().filter(|own| own.id != "p0").count() as f64,
            ]
        });
        [a, b, c, d]
    });
    println!(
        "{design}: ignored, coverage is {ignored} with {fooled} false pathways; heeded, there are {false_pathways}"
    );
    assert_reaches(design, covered, 0.95, STUDIES);
    assert!(
        (ignored < 0.8 || fooled > 0.5) && covered < 0.995 && false_pathways <= 0.1,
        "{design}"
    );
}

#[test]
#[ignore = "a long calibration run"]
fn late_entry() {
    assert_heeded("late entry", |seed| {
        (
            ["accept = ['late_entry']", "entry = 'entry'; draws = 1500"]
                .map(|keys| cohorts::late_entry(seed).fit(&format!("{SURVIVAL}{keys}"))),
            -0.08,
        )
    });
}

/// Without its mediator this study seems to have almost no shape, so that fit says nothing of how far to step.
#[test]
fn the_shape_mixes_under_late_entry_when_the_mediators_are_strong() {
    let mut made = Made::new(6000, 1);
    made.y.fill(0.0);
    made.mediate(0, 1.0, 5.0);
    let (times, entry) =
        (made.y.exp() * made.draw(Exp1), made.draw(Uniform::new(30.0, 60.0).unwrap()));
    made.y = &entry + times.map(|time| time.clamp(1e-9, 10.0));
    made.set("died", &times.map(|&time| f64::from(time < 10.0)));
    made.set("entry", &entry);
    let summary = made.fit(&format!("{SURVIVAL}entry = 'entry'; draws = 1000"));
    let shape = summary.hyperparameters.iter().find(|own| own.name == "shape").unwrap();
    assert!(shape.convergence.ess_bulk.unwrap() > 100.0, "{shape:?}");
    assert!((shape.estimate.mean - 1.0).abs() < 4.0 * shape.estimate.sd, "{shape:?}");
}

#[test]
#[ignore = "a long calibration run"]
fn competing_events() {
    assert_heeded("competing events", |seed| {
        (
            ["event = 'either'", "competing = ['2']"]
                .map(|keys| cohorts::competing(seed).fit(&format!("{SURVIVAL}{keys}"))),
            -0.4,
        )
    });
}

#[test]
#[ignore = "a long calibration run"]
fn matched_sets() {
    let kinds: [(&[[usize; 2]], _, _); 3] = [
        (&[[1, 1]], 200, "covariates = ['age']"),
        (&[[1, 3]], 120, ""),
        (&[[2, 4], [3, 2], [1, 2]], 90, ""),
    ];
    for (sizes, sets, keys) in kinds {
        assert_heeded(&format!("matched sets {sizes:?}"), |seed| {
            let made = cohorts::matched(sizes, sets, seed);
            (
                [
                    made.fit("family = 'binary'; case_control = true"),
                    made.fit(&format!("{MATCHED}{keys}")),
                ],
                0.6,
            )
        });
    }
}

/// Sums that were weighted by the controls' own estimates would seem to protect, by about -1 here.
#[test]
fn a_broad_exposure_makes_no_indirect_effect_in_a_case_control_study() {
    let [bias] = means(20, |seed| {
        let mut made = Made::new(240, seed);
        made.y = Values::from_shape_fn(240, |row| f64::from(row < 120));
        made.m = (0..200)
            .map(|place| made.normal() + if place < 60 { 0.5 } else { 0.0 } * &made.x)
            .collect();
        [made
            .fit("family = 'binary'; case_control = true; warmup = 100; draws = 200")
            .nie
            .estimate
            .mean]
    });
    // Each estimate has an SD of about 0.5.
    assert!(bias.abs() < 0.35, "{bias}");
}

#[test]
#[ignore = "a long calibration run"]
fn crossovers() {
    for visits in [2, 4] {
        assert_heeded(&format!("{visits} visits"), |seed| {
            (
                ["subject = 'person'; accept = ['within_and_between']; ", WITHIN].map(|keys| {
                    cohorts::crossover(visits, seed)
                        .fit(&format!("{keys}covariates = ['period', 'age']"))
                }),
                0.5,
            )
        });
    }
}

#[test]
#[ignore = "a long calibration run"]
fn groups_and_their_difference() {
    assert_heeded("groups", |seed| {
        (
            ["", "by = 'sex'"]
                .map(|keys| cohorts::sexes(seed).fit(&format!("covariates = ['sex']; {keys}"))),
            0.6,
        )
    });
    let [covered] = shares(STUDIES, |seed| {
        let table = cohorts::sexes(seed).run("by = 'sex'").table("differences").unwrap();
        let of_nie = |name| {
            if let Some(Column::Numbers(values)) = table.column(name) {
                values[1]
            } else {
                f64::NAN
            }
        };
        assert_eq!(
            ["contrast", "against"].map(|name| table.column(name).unwrap()),
            ["M", "F"].map(|level| Column::of_texts([level; 3])).each_ref()
        );
        [(of_nie("lower")..of_nie("upper")).contains(&-1.2)]
    });
    assert_reaches("difference between groups", covered, 0.95, STUDIES);
}

#[test]
#[ignore = "a long calibration run"]
fn mixtures() {
    assert_heeded("mixture", |seed| {
        let (made, exposures) = cohorts::mixture(seed);
        let [a, b, _] = exposures.map(|values| {
            let mut sorted = values.to_vec();
            sorted.sort_by(f64::total_cmp);
            sorted[300] - sorted[100]
        });
        (
            [made.fit("exposure = 'c'; contrast = [0.675, -0.675]"), made.fit(MIXTURE)],
            0.25 * a + 0.15 * b,
        )
    });
    let results = cohorts::mixture(1).0.run(MIXTURE);
    assert_eq!(
        Vec::from_iter(results.contrasts().iter().map(|own| own.0.run().contrast.name())),
        ["mixture", "a", "b", "c"]
    );
    assert!(results.report().html().contains("each exposure raised by its interquartile range"));
}

#[test]
fn a_mixture_is_not_said_to_be_adjusted_for_its_own_exposures() {
    let text = hdmed_report::in_brief(&cohorts::mixture(1).0.run(MIXTURE).contrasts());
    assert!(
        Vec::from_iter(text.split_whitespace()).join(" ").contains("adjusted for no covariate"),
        "{text}"
    );
}

#[test]
fn the_time_of_entry_is_described_once_though_it_is_a_covariate_too() {
    let results = cohorts::late_entry(1).run(&format!("{SURVIVAL}entry = 'entry'"));
    let run = results.contrasts()[0].0.run();
    let described =
        run.descriptives.iter().flat_map(|own| &own.variables).filter(|own| own.name == "entry");
    assert_eq!(
        (described.count(), run.exposure_covariates.contains(&"entry".to_owned())),
        (1, true)
    );
}

#[test]
fn a_mixture_of_logarithms_is_that_of_the_logged_columns() {
    let (mut made, exposures) = cohorts::mixture(1);
    let effects = |made: &Made, keys| {
        Vec::from_iter(
            made.run(&format!("{MIXTURE}{keys}"))
                .contrasts()
                .iter()
                .map(|own| own.1.te.estimate.mean),
        )
    };
    let plain = effects(&made, "");
    ["a", "b", "c"].iter().zip(exposures).for_each(|(name, values)| made.set(name, &values.exp2()));
    assert!(
        effects(&made, "log_exposure = true").iter().zip(plain).all(|(a, b)| (a - b).abs() < 0.02)
    );
}

#[test]
fn a_design_that_is_not_declared_is_noticed_and_a_declared_one_is_not() {
    let noticed = shares(40, |seed| {
        let (mut late, crossover, sexes) =
            (cohorts::late_entry(seed), cohorts::crossover(2, seed), cohorts::sexes(seed));
        let is_noticed = |made: &Made, keys: &str, advice: &str, kind| {
            let key = format!("`{}`", advice.split(' ').next().unwrap());
            made.warning(keys, kind).is_some_and(|own| own.contains(&key))
                && made.warning(&format!("{keys}{advice}"), kind).is_none()
        };
        let by_column = is_noticed(&late, SURVIVAL, "entry = 'entry'", LateEntry);
        late.label("entry", late.x.map(|_| "unknown"));
        [
            by_column,
            late.warning(SURVIVAL, LateEntry).is_some_and(|own| own.contains("as ages would")),
            cohorts::competing(seed)
                .warning(&format!("{SURVIVAL}competing = ['2']"), LateEntry)
                .is_none(),
            is_noticed(
                &crossover,
                "subject = 'person'; ",
                "within_subject = true",
                WithinAndBetween,
            ),
            is_noticed(&sexes, "covariates = ['sex']; ", "by = 'sex'", EffectModifier),
            is_noticed(
                &cohorts::matched(&[[1, 3]], 40, seed),
                "family = 'binary'; case_control = true; covariates = ['set']; ",
                "matched_set = 'set'",
                FewEvents,
            ),
        ]
    });
    (0..)
        .zip(noticed)
        .for_each(|(place, share)| assert_reaches(&format!("noticed {place}"), share, 0.95, 40));
}

#[test]
fn sets_and_subjects_with_nothing_to_compare_are_left_out_and_counted() {
    let notes = |made: Made, keys: &str| {
        made.spec(&format!("{keys}exclude_samples = ['s0', 's3']")).prepare().unwrap()[0]
            .study()
            .notes()
            .clone()
    };
    for (notes, told, reasons) in [
        (
            notes(cohorts::matched(&[[1, 1]], 30, 1), MATCHED),
            "2 sets with no case or no control",
            ["has no case", "has no control"],
        ),
        (notes(cohorts::crossover(2, 1), WITHIN), "2 with only one sample", ["only sample"; 2]),
    ] {
        assert!(notes.steps.iter().any(|step| step.contains(told)), "{:?}", notes.steps);
        for (id, reason) in ["s1", "s2"].into_iter().zip(reasons) {
            assert!(
                notes.dropped.iter().any(|own| own.id == id && own.reason.contains(reason)),
                "{:?}",
                notes.dropped
            );
        }
    }
}

#[test]
fn what_cannot_be_fitted_is_refused_by_name() {
    let mut backwards = cohorts::late_entry(1);
    backwards.y[7] = 20.0;
    let mut fixed = cohorts::crossover(2, 1);
    fixed.cluster(2, 0.0);
    let (times, sets) = (cohorts::competing(1), cohorts::matched(&[[1, 1]], 30, 1));
    for (made, keys, words) in [
        (&backwards, format!("{SURVIVAL}entry = 'entry'"), ["sample 's7'", "not before its exit"]),
        (&backwards, format!("{SURVIVAL}entry = 'entry'; horizon = 80"), ["`entry`", "`horizon`"]),
        (&times, SURVIVAL.to_owned(), ["two values", "`competing`"]),
        (&times, format!("{SURVIVAL}competing = ['3']"), ["'3'", "never holds"]),
        (&sets, format!("{MATCHED}interaction = true"), ["`matched_set`", "`interaction`"]),
        (&sets, "matched_set = 'set'; family = 'gaussian'".to_owned(), ["`matched_set`", "binary"]),
        (&fixed, WITHIN.to_owned(), ["'x' never differs", "'person'"]),
        (
            &fixed,
            format!("{WITHIN}family = 'student-t'"),
            ["`within_subject`", "`family = student-t`"],
        ),
        (&fixed, "subject = 'person'; by = 'period'".to_owned(), ["`by`", "`subject`"]),
        (&fixed, "by = 'age'".to_owned(), ["`by`", "from 2 to 12"]),
        (&fixed, format!("{MIXTURE}by = 'period'"), ["`mixture`", "`by`"]),
        (&fixed, "exposure = 'x,period'".to_owned(), ["several columns", "`mixture`"]),
    ] {
        let refusal = made.spec(&keys).run().unwrap_err().to_string();
        assert!(words.iter().all(|word| refusal.contains(word)), "{keys}: {refusal}");
    }
}
