//! What a warning advises can be done, settles the warning, and leaves the answer no worse.

use std::collections::BTreeSet;

use hdmed_study::WarningKind::{self, *};

use crate::made::{AS_GIVEN, Made, Values, means};

const STUDIES: u64 = 8;

/// A study in which `m0` carries an effect of 1 is spoilt, and fitted with some keys and then with the advice too.
struct Case {
    kind: WarningKind,
    spoil: fn(&mut Made),
    keys: &'static str,
    advice: &'static str,
}

const fn case(
    kind: WarningKind,
    keys: &'static str,
    advice: &'static str,
    spoil: fn(&mut Made),
) -> Case {
    Case { kind, spoil, keys, advice }
}

fn unlog(made: &mut Made) {
    made.m.iter_mut().for_each(|values| *values = 1000.0 * values.exp());
}

/// The outcome's noise becomes the logistic's.
fn to_events(made: &mut Made, intercept: f64) {
    made.y = made.events(&(&made.m[0] + intercept));
}

const CASES: &[Case] = &[
    case(Unlogged, "", "log2 = true", unlog),
    case(Unlogged, "", "log2 = true; zeros_missing = true", |made| {
        unlog(made);
        made.m.iter_mut().for_each(|values| {
            values.mapv_inplace(|value| if value < 150.0 { 0.0 } else { value })
        });
    }),
    case(Skewed, "", "rank_normal = true", |made| {
        made.m.iter_mut().for_each(|values| *values = values.exp() - 2.0)
    }),
    case(ExtremeValue, "", "rank_normal = true", |made| made.m[0][3] += 100.0),
    case(ExtremeValue, "", "zeros_missing = true", |made| {
        made.m.iter_mut().for_each(|values| *values += 15.0);
        made.m[0].mapv_inplace(|value| if value < 14.0 { 0.0 } else { value });
    }),
    case(Input, "zeros_missing = true; impute = 'half-minimum'", "impute = 'minimum'", |made| {
        made.m.iter_mut().for_each(|values| {
            values.mapv_inplace(|value| if value < -1.3 { 0.0 } else { value + 15.0 })
        });
    }),
    case(Input, "", "missing = ['-999']", |made| (0..3).for_each(|row| made.y[row] = -999.0)),
    case(MissingByExposure, "impute = 'simple'", "exclude = ['m5']", |made| {
        made.m[5] = Values::from_shape_fn(made.x.len(), |row| {
            if row % 4 == 1 { f64::NAN } else { made.m[5][row] }
        });
    }),
    case(InfluentialSample, "", "exclude_samples = ['s1']", |made| {
        made.m[6].scaled_add(1.0, &made.x);
        (made.m[6][1], made.y[1]) = (8.0, 22.0);
    }),
    case(CopiesOutcome, "", "exclude = ['m5']", |made| made.m[5].scaled_add(18.0, &made.y)),
    case(CopiesCovariate, "covariates = ['lab']", "covariates = []", |made| {
        made.set("lab", &(10.0 * &made.m[0] + &made.m[11]))
    }),
    case(ReferenceLevel, "", "reference = 'placebo'", |made| {
        made.label("x", made.x.map(|&x| if x == 1.0 { "drug" } else { "placebo" }))
    }),
    case(NumberedExposure, "", "categorical = ['x']", |made| {
        made.set("x", &Values::from_shape_fn(made.x.len(), |row| [0.0, 1.0, 2.0, 1.0][row % 4]));
    }),
    case(NumberedCovariate, "covariates = ['batch']", "categorical = ['batch']", |made| {
        let batch = Values::from_shape_fn(made.x.len(), |row| (row / 2 % 5) as f64);
        made.m[0] += &(2.0 * (&batch % 2.0));
        made.y += &(6.0 * (&batch % 2.0));
        made.set("batch", &batch);
    }),
    case(RepeatedSamples, "", "subject = 'person'", |made| {
        made.keep(&Vec::from_iter((0..600).map(|row| row / 2)));
        made.m[1] = made.normal();
        made.label("person", (0..600).map(|row| format!("p{}", row / 2)));
    }),
    case(TwoValuedOutcome, "", "family = 'binary'", |made| to_events(made, -0.5)),
    case(OrdinalOutcome, "", "family = 'ordinal'", |made| {
        let uniform = made.times(&Values::zeros(made.y.len())).mapv(|time| (-time * time).exp());
        let latent = &made.m[0] + uniform.mapv(|u| (u / (1.0 - u)).ln());
        made.y = latent.mapv(|value| (value / 1.5 + 1.5).floor().clamp(0.0, 3.0));
    }),
    case(CaseControl, "family = 'binary'", "case_control = true", |made| {
        to_events(made, -2.5);
        made.label("y", made.y.map(|&y| if y == 1.0 { "Case" } else { "A control" }));
    }),
    case(PoorFit, "family = 'student-t'", "family = 'count'", |made| {
        made.y = made.counts(&(&made.m[0] - 1.0).exp())
    }),
    case(Interaction, "model = 'pls'", "interaction = true; model = 'joint'", |made| {
        made.y -= &((1.0 - &made.x) * &made.m[0])
    }),
    case(Extrapolation, "family = 'binary'; contrast = [9, 0]", "contrast = [1, 0]", |made| {
        to_events(made, -0.5);
        made.x = &made.x.clone() + 0.01 * made.normal();
    }),
    case(
        Extrapolation,
        "family = 'survival'; event = 'died'; horizon = 9000",
        "horizon = 2",
        |made| {
            made.y = made.times(&made.m[0].clone());
            made.set("died", &Values::ones(made.y.len()));
        },
    ),
    case(OpposedMembers, "model = 'pls'", "model = 'joint'", |made| {
        made.mediate(1, 2.0, -1.0);
        made.mediate(2, 2.0, 1.0);
    }),
    case(NotConverged, "warmup = 5; draws = 20", "warmup = 1000; draws = 8000", |_| {}),
];

/// Each of these is followed in the tests named, or asks for what only the analyst has.
const ELSEWHERE: [&str; 18] = [
    // heeds_cohort_designs
    "late_entry",
    "within_and_between",
    "effect_modifier",
    "few_events",
    // notices_misfit
    "curved_effect",
    "sample_scale",
    "unadjusted_weights",
    "moved_covariate",
    // The program's doubts_identities, checks_a_study and reads_designs; the library's recovers_planted_effects and reports_findings
    "chance_matches",
    "uncertain_identity",
    "spare_column",
    "missing_covariates",
    "stand_ins",
    "outcome_used_twice",
    // Better IDs, or other covariates
    "doubtful_match",
    "few_matches",
    "weak_design",
    "common_outcome",
];

#[test]
fn following_the_advice() {
    let mut failures = Vec::<&&str>::new();
    for Case { kind, spoil, keys, advice } in CASES {
        let [warned, settled, before, after] = means(STUDIES, |seed| {
            let mut made = Made::new(300, seed);
            made.mediate(0, 1.0, 1.0);
            spoil(&mut made);
            let [before, after] =
                [format!("{AS_GIVEN}{keys}"), format!("{AS_GIVEN}{keys}; {advice}")]
                    .map(|keys| made.fit(&keys));
            let names = |message: &str| {
                advice
                    .split("; ")
                    .all(|own| message.contains(&format!("`{}", own.split(' ').next().unwrap())))
            };
            for warning in &before.warnings {
                assert!(
                    warning.message.matches(". ").count() < 3,
                    "over three sentences: {warning}"
                );
            }
            [
                f64::from(
                    before
                        .warnings
                        .iter()
                        .any(|warning| warning.kind == *kind && names(&warning.message)),
                ),
                f64::from(after.warnings.iter().all(|warning| warning.kind != *kind)),
                (before.nie.estimate.mean - 1.0).abs(),
                (after.nie.estimate.mean - 1.0).abs(),
            ]
        });
        println!(
            "{kind:?} {advice}: warned {warned}, settled {settled}, error {before:.2} then {after:.2}"
        );
        // Sampling error alone leaves an estimate about 0.15 from the truth, and a mean of these within 0.05 of that.
        failures.extend(
            (warned < 0.7 || settled < 0.8 || after > before.max(0.25) + 0.05).then_some(advice),
        );
    }
    assert!(failures.is_empty(), "{failures:?}");
}

const CHECKS: &str = include_str!("../../../../docs/checks.md");

/// Each kind in that part's tables, and whether its cure names a flag.
fn documented(part: &'static str) -> Vec<(&'static str, bool)> {
    let rows = part.lines().filter_map(|line| line.strip_prefix("| `")?.split_once('`'));
    rows.map(|(kind, rest)| (kind, rest.rsplit(" | ").next().unwrap().contains("`--"))).collect()
}

#[test]
fn the_manual_lists_every_kind_of_warning() {
    // The error for an unknown kind lists the known ones.
    let error = serde_json::from_str::<WarningKind>("\"\"").unwrap_err().to_string();
    let kinds = BTreeSet::from_iter(error.split('`').skip(3).step_by(2));
    assert!(kinds.contains("not_converged"));
    assert_eq!(BTreeSet::from_iter(documented(CHECKS).into_iter().map(|row| row.0)), kinds);
}

#[test]
fn every_cure_that_names_a_flag_is_followed() {
    let followed =
        Vec::from_iter(CASES.iter().map(|case| serde_json::to_value(case.kind).unwrap()));
    for (kind, _) in
        documented(CHECKS.split_once("## Warnings").unwrap().1).into_iter().filter(|row| row.1)
    {
        assert!(followed.contains(&kind.into()) || ELSEWHERE.contains(&kind), "{kind}");
    }
}
