//! Where the model does not fit the study, a warning says so, and what it advises takes the false mediator away.

use hdmed_study::WarningKind::{self, *};
use rand_distr::Uniform;

use crate::made::{AS_GIVEN, Made, Values, assert_reaches, covers, finds, risk, shares};

const STUDIES: u64 = 100;
const FAMILIES: [&str; 5] = ["gaussian", "student-t", "binary", "count", "survival"];

/// Takes `y`, less its noise, for a family's linear predictor, and gives the keys for that.
fn as_family(made: &mut Made, family: &str) -> String {
    let predictor = made.y.clone();
    made.y = match family {
        "binary" => made.events(&(&predictor - predictor.mean().unwrap())),
        "count" => made.counts(&(0.5 * predictor + 1.0).exp()),
        "survival" => made.times(&(0.5 * predictor)),
        _ => predictor + made.normal(),
    };
    made.set("died", &Values::from_shape_fn(made.y.len(), |row| f64::from(row % 5 > 0)));
    format!("family = '{family}'; {}", if family == "survival" { "event = 'died'; " } else { "" })
}

/// `m0` seems to mediate but does not. The warning must spell the advice as it is given here.
#[track_caller]
fn assert_mended(
    kind: WarningKind,
    [keys, says, advice]: [&str; 3],
    make: impl Fn(u64) -> Made + Sync,
) {
    let [warned, fooled, mended, quiet] = shares(STUDIES, |seed| {
        let made = make(seed);
        let after = made.fit(&format!("{keys}{advice}"));
        [
            made.warning(keys, kind).is_some_and(|message| message.contains(says)),
            finds(&made.fit(&format!("{AS_GIVEN}{keys}")), "m0"),
            !finds(&after, "m0"),
            after.warnings.iter().all(|warning| warning.kind != kind),
        ]
    });
    assert!(fooled > 0.5, "{advice}: there is no fault to mend, {fooled}");
    assert_reaches(&format!("{advice}: warned"), warned, 0.95, STUDIES);
    assert_reaches(&format!("{advice}: mended"), mended, 0.97, STUDIES);
    assert_reaches(&format!("{advice}: then quiet"), quiet, 0.97, STUDIES);
}

fn with_curved_age(seed: u64, family: &str) -> (Made, String) {
    let mut made = Made::new(500, seed);
    let age = made.draw(Uniform::new(20.0, 80.0).unwrap()).round();
    let curve = (&age - 50.0).pow2() / 300.0;
    made.set("age", &age);
    made.y = 0.5 * &made.x + &curve;
    made.m[0] += &(&made.x + &curve);
    let keys = as_family(&mut made, family) + "covariates = ['age']; ";
    (made, keys)
}

#[test]
#[ignore = "a long calibration run"]
fn a_curved_covariate() {
    let keys = with_curved_age(0, "gaussian").1;
    assert_mended(CurvedEffect, [&keys, "`curved = age`", "curved = ['age']"], |seed| {
        with_curved_age(seed, "gaussian").0
    });
}

#[test]
fn a_curved_covariate_in_every_family() {
    for family in FAMILIES {
        let [warned, mended] = shares(6, |seed| {
            let (made, keys) = with_curved_age(seed, family);
            [
                made.warning(&keys, CurvedEffect).is_some(),
                !finds(&made.fit(&format!("{keys}curved = ['age']")), "m0"),
            ]
        });
        assert!(warned > 0.8 && mended > 0.8, "{family}: {warned}, {mended}");
    }
}

#[test]
fn an_exposure_that_acts_by_its_logarithm() {
    assert_mended(CurvedEffect, ["", "`log_exposure`", "log_exposure = true"], |seed| {
        let mut made = Made::new(500, seed);
        let logs = made.normal();
        made.x = logs.exp();
        made.m[0] += &logs;
        made.y += &logs;
        made
    });
}

#[test]
fn a_logged_exposures_effect_is_for_a_doubling_or_for_the_contrast_in_its_own_units() {
    let mut made = Made::new(500, 1);
    made.x = made.normal();
    made.mediate(0, 1.0, 0.5);
    let plain = made.fit("").nie.estimate.mean;
    made.x = made.x.exp2();
    let logged = |keys| made.fit(&format!("log_exposure = true; {keys}")).nie.estimate.mean;
    assert!(
        (logged("") - plain).abs() < 0.01
            && (logged("contrast = [8, 2]") - 2.0 * plain).abs() < 0.02
    );
    made.x[7] = 0.0;
    let refusal = made.spec("log_exposure = true").run().unwrap_err().to_string();
    assert!(refusal.contains("above zero") && refusal.contains("s7"), "{refusal}");
}

#[test]
#[ignore = "a long calibration run"]
fn a_curved_slope_is_told_from_an_interaction_under_subjects_and_weights_too() {
    for keys in ["", "subject = 'person'", "weights = 'w'"] {
        let told = shares(STUDIES / 2, |seed| {
            [(CurvedSlope, Interaction), (Interaction, CurvedSlope)].map(|(kind, other)| {
                let mut made = Made::new(600, seed);
                if keys.contains("subject") {
                    made.cluster(2, 0.3);
                }
                let weights = made.draw(Uniform::new(0.5, 1.5).unwrap());
                made.set("w", &weights);
                made.mediate(0, 1.2, 0.2);
                made.y += &if kind == CurvedSlope {
                    0.4 * made.m[0].pow2()
                } else {
                    0.9 * &made.x * &made.m[0]
                };
                made.warning(keys, kind).is_some() && made.warning(keys, other).is_none()
            })
        });
        assert_reaches(&format!("{keys} curved slope"), told[0], 0.95, STUDIES / 2);
        assert_reaches(&format!("{keys} interaction"), told[1], 0.95, STUDIES / 2);
    }
}

#[test]
fn an_exposure_below_its_limit_is_kept_in_either_spelling() {
    let mut made = Made::new(200, 1);
    made.x = 0.2 * made.normal().exp();
    let least = made.x.iter().copied().filter(|&value| value >= 0.1).fold(1.0, f64::min);
    for (spelling, limit) in [("<0.1", 0.1), ("< 0.1", 0.1), ("<LOD", least)] {
        made.label(
            "x",
            made.x.map(|&value| if value < 0.1 { spelling.to_owned() } else { value.to_string() }),
        );
        let problem = made.spec("").prepare().unwrap().remove(0);
        let wanted =
            made.x.map(|&value| if value < 0.1 { limit / std::f64::consts::SQRT_2 } else { value });
        assert_eq!(problem.study().exposure().values(), wanted);
        assert!(
            problem
                .study()
                .notes()
                .steps
                .iter()
                .any(|step| step.contains(&format!("at the limit ({limit}")))
        );
    }
}

/// `m0` affects the outcome, and the exposure leaves it alone.
fn diluted(seed: u64) -> Made {
    let mut made = Made::new(300, seed);
    made.mediate(0, 0.0, 1.0);
    let dilution = (0.5 * made.normal() - 0.7 * &made.x).exp2();
    made.m.iter_mut().for_each(|values| *values = 100.0 * (0.5 * &*values).exp2() * &dilution);
    made.set("creatinine", &dilution);
    made
}

#[test]
fn diluted_samples() {
    assert_mended(
        SampleScale,
        ["log2 = true; ", "`normalise = median-quotient`", "normalise = 'median-quotient'"],
        diluted,
    );
    assert_mended(
        SampleScale,
        ["log2 = true; ", "`normalise_by`", "normalise_by = 'creatinine'"],
        diluted,
    );
}

#[test]
fn normalising_logged_values_subtracts_what_would_have_been_divided_by() {
    let mut made = diluted(1);
    let values = |made: &Made, keys| {
        made.spec(&format!("normalise = 'median-quotient'; {keys}")).prepare().unwrap()[0]
            .study()
            .metabolites()[3]
            .values()
            .to_owned()
    };
    let divided = values(&made, "log2 = true");
    made.m.iter_mut().for_each(|values| *values = values.log2());
    assert!((values(&made, "") - divided).abs().sum() < 1e-9);
}

#[test]
fn samples_scaled_to_a_total() {
    assert_mended(
        SampleScale,
        ["log2 = true; ", "same sum", "normalise = 'median-quotient'"],
        |seed| {
            let mut made = Made::new(300, seed);
            made.mediate(0, 0.0, 1.0);
            made.m[7] += &(10.0 + 2.5 * &made.x);
            made.m.iter_mut().for_each(|values| *values = (0.5 * &*values).exp2());
            let total = made.m.iter().fold(Values::zeros(300), |total, values| total + values);
            made.m.iter_mut().for_each(|values| *values *= &(1000.0 / &total));
            made
        },
    );
}

#[test]
fn logged_values_are_not_halved() {
    let mut made = Made::new(200, 1);
    made.m.iter_mut().for_each(|values| {
        values.mapv_inplace(|value| if value < -1.3 { 0.0 } else { 16.0 + value })
    });
    // The values of a problem are standardised, and halves would be three standard deviations down.
    let problem = made.spec("zeros_missing = true").prepare().unwrap().remove(0);
    assert!(
        problem
            .study()
            .metabolites()
            .iter()
            .all(|metabolite| metabolite.values().iter().all(|&value| value > -2.0))
    );
    let warning = made.warning("zeros_missing = true; impute = 'half-minimum'", Input).unwrap();
    assert!(warning.contains("`impute = minimum`"), "{warning}");
}

#[test]
fn weights_made_from_a_column_that_is_no_covariate() {
    assert_mended(
        UnadjustedWeights,
        ["weights = 'ipw'; ", "no covariate: age", "covariates = ['age']"],
        |seed| {
            let mut made = Made::new(600, seed);
            let age = made.normal();
            made.x = made.events(&(0.8 * &age));
            made.set("ipw", &(1.0 / (0.8 * &age * (2.0 * &made.x - 1.0)).mapv(risk)));
            made.set("age", &age);
            made.m[0] += &(&made.x + &age);
            made.y += &(0.5 * &made.x + &age);
            made
        },
    );
}

#[test]
fn a_covariate_that_the_exposure_moves_gives_both_total_effects() {
    let [warned, covered] = shares(STUDIES, |seed| {
        let mut made = Made::new(400, seed);
        let bmi = made.normal() + &made.x;
        made.set("bmi", &bmi);
        made.mediate(0, 1.0, 0.4);
        made.y.scaled_add(0.8, &bmi);
        let difference = (&made.y * (2.0 * &made.x - 1.0)).sum() / 200.0;
        let says = |message: String| {
            [2, 3]
                .iter()
                .any(|digits| message.contains(&format!("but {difference:.digits$} without it")))
        };
        [
            made.warning("covariates = ['bmi']", MovedCovariate).is_some_and(says),
            covers(&made.fit(""), "te", 1.2),
        ]
    });
    assert_reaches("moved covariate: warned", warned, 0.95, STUDIES);
    assert_reaches("moved covariate: covered without it", covered, 0.95, STUDIES);
}

#[test]
fn ordered_grades() {
    let mut made = Made::new(200, 1);
    made.y = made.y.map(|value| (value + 2.0).floor().clamp(0.0, 3.0));
    assert!(made.warning("", OrdinalOutcome).unwrap().contains("only 4 whole-number values"));
    made.label("y", made.y.map(|&grade| ["absent", "mild", "moderate", "severe"][grade as usize]));
    let family = |made: &Made, keys| made.run(keys).contrasts()[0].0.run().likelihood.clone();
    assert_eq!(family(&made, ""), "ordinal");
    assert_eq!(family(&made, "outcome_levels = ['absent', 'severe']"), "binary");
    let in_words = made.fit("").nde.estimate;
    made.label("y", made.y.map(|&grade| ["d", "a", "c", "b"][grade as usize]));
    let refusal = made.spec("").run().unwrap_err().to_string();
    assert!(
        refusal.contains("no evident order") && refusal.contains("`outcome_levels`"),
        "{refusal}"
    );
    assert_eq!(made.fit("outcome_levels = ['d', 'a', 'c', 'b']").nde.estimate, in_words);
}

#[test]
#[ignore = "a long calibration run"]
fn clean_studies_of_every_family_seldom_draw_these_warnings() {
    for family in FAMILIES {
        let [quiet, unwidened] = shares(STUDIES, |seed| {
            let mut made = Made::new([60, 150, 400][seed as usize % 3], seed);
            let [age, bmi] = [made.normal(), made.normal()];
            if seed % 2 == 0 {
                made.x = made.normal() + 0.2 * &age;
            }
            made.set("age", &age);
            made.set("bmi", &bmi);
            made.label("sex", (0..age.len()).map(|row| ["F", "M"][row / 2 % 2]));
            made.m[4] += &bmi;
            made.y = 0.3 * (&made.x + &age + &bmi);
            made.mediate(0, 1.0, 0.6);
            let keys = as_family(&mut made, family) + "covariates = ['age', 'bmi', 'sex']";
            let problem = made.spec(&keys).prepare().unwrap().remove(0);
            let (notes, kinds) = (
                problem.study().notes(),
                [
                    CurvedEffect,
                    CurvedSlope,
                    SampleScale,
                    MovedCovariate,
                    OrdinalOutcome,
                    LateEntry,
                    EffectModifier,
                ],
            );
            [
                notes.warnings.iter().all(|warning| !kinds.contains(&warning.kind)),
                notes.steps.iter().all(|step| !step.contains("sandwich")),
            ]
        });
        assert_reaches(&format!("{family}: quiet"), quiet, 0.98, STUDIES);
        assert_reaches(&format!("{family}: not widened"), unwidened, 0.95, STUDIES);
    }
}
