//! Intervals hold the truth where the model's own variance, or one contrast's own samples, would mislead.

use hdmed_fit::{Fit, Summary};
use ndarray::ArrayView1;
use rand::RngExt;
use rand_distr::Gamma;

use crate::made::{Made, Values, assert_reaches, covers, finds, means, risk, shares};

const STUDIES: u64 = 200;
const ARMS: [&str; 3] = ["control", "dose_low", "dose_top"];

#[track_caller]
fn assert_covers<const N: usize>(
    what: &str,
    truths: [(&str, f64); N],
    fit: impl Fn(u64) -> Summary + Sync,
) {
    let covered = shares(STUDIES, |seed| {
        let summary = fit(seed);
        truths.map(|(effect, truth)| covers(&summary, effect, truth))
    });
    for ((effect, _), share) in truths.into_iter().zip(covered) {
        assert_reaches(&format!("{what}, {effect}"), share, 0.95, STUDIES);
    }
}

/// The mean of a function of a normal variable, by the trapezoid rule.
fn over_normal(function: impl Fn(f64) -> f64) -> f64 {
    let points = (-60..=60).map(|step| f64::from(step) / 10.0);
    points.map(|at| function(at) * (-at * at / 2.0).exp()).sum::<f64>() * 0.1
        / std::f64::consts::TAU.sqrt()
}

#[test]
#[ignore = "a long calibration run"]
fn three_arms_share_one_prevalence() {
    const DOSES: [f64; 3] = [0.0, 0.6, 2.4];
    let risks =
        DOSES.map(|dose| over_normal(|noise| risk(-4.0 + 0.6 * dose + 0.8 * (dose + noise))));
    let prevalence = (4.0 * risks[0] + 4.0 * risks[1] + 2.0 * risks[2]) / 10.0;
    let covered = shares(STUDIES, |seed| {
        let mut made = Made::new(4000, seed);
        made.x.mapv_inplace(|_| DOSES[made.rng.random_range(0..5) / 2]);
        made.y = 0.6 * &made.x - 4.0;
        made.mediate(0, 1.0, 0.8);
        made.y = made.events(&made.y.clone());
        let first =
            |case: f64| (0..4000).filter(|&row| made.y[row] == case).take(300).collect::<Vec<_>>();
        made.keep(&[first(0.0), first(1.0)].concat());
        made.label("x", made.x.map(|dose| ARMS[DOSES.iter().position(|own| own == dose).unwrap()]));
        let results =
            made.run(&format!("family = 'binary'; case_control = true; prevalence = {prevalence}"));
        [1, 2].map(|arm| {
            covers(results.contrasts()[arm - 1].1, "te_risk_difference", risks[arm] - risks[0])
        })
    });
    covered
        .into_iter()
        .for_each(|share| assert_reaches("three arms, risk difference", share, 0.95, STUDIES));
}

fn horizon(fit: &Fit) -> f64 {
    fit.run()
        .scales
        .qualified_mean()
        .unwrap()
        .trim_end_matches(')')
        .rsplit(' ')
        .next()
        .unwrap()
        .parse()
        .unwrap()
}

fn three_arms_of_times(seed: u64) -> Made {
    let mut made = Made::new(240, seed);
    made.x = Values::from_shape_fn(240, |row| [0.0, 0.5, 2.0][row % 3]);
    made.label("x", (0..240).map(|row| ARMS[row % 3]));
    made.set("died", &Values::ones(240));
    made.y = 0.3 * &made.x;
    made.mediate(0, 1.0, 0.4);
    made.y = made.times(&made.y.clone());
    made
}

#[test]
#[ignore = "a long calibration run"]
fn three_arms_share_one_horizon() {
    let restricted = |dose: f64, horizon: f64| {
        let survival = |time: f64| {
            over_normal(|noise| (-(time / (0.7 * dose + 0.4 * noise).exp()).powi(2)).exp())
        };
        (0..200).map(|step| survival((f64::from(step) + 0.5) * horizon / 200.0)).sum::<f64>()
            * horizon
            / 200.0
    };
    let covered = shares(STUDIES, |seed| {
        let results = three_arms_of_times(seed).run("family = 'survival'; event = 'died'");
        [(0, 0.5), (1, 2.0)].map(|(contrast, dose)| {
            let horizon = horizon(results.contrasts()[0].0);
            covers(
                results.contrasts()[contrast].1,
                "te_restricted_mean_survival_difference",
                restricted(dose, horizon) - restricted(0.0, horizon),
            )
        })
    });
    covered
        .into_iter()
        .for_each(|share| assert_reaches("three arms, mean survival", share, 0.95, STUDIES));
}

#[test]
fn three_arms_keep_the_same_metabolites_and_the_same_values() {
    let mut made = three_arms_of_times(1);
    // Missing in 45% of one arm, so in over a fifth of one contrast, and under a fifth of everyone.
    (0..108).filter(|row| row % 3 == 2).for_each(|row| made.m[5][row] = f64::NAN);
    made.m[0][0] = f64::NAN;
    let problems = made
        .spec("family = 'survival'; event = 'died'; rank_normal = true; max_missing = 0.2; impute = 'median'")
        .prepare()
        .unwrap();
    let [low, top] = [0, 1].map(|contrast| problems[contrast].study().metabolites());
    assert_eq!([low.len(), top.len()], [12, 12]);
    // Each contrast has the controls in its even rows.
    for (low, top) in low.iter().zip(top).filter(|pair| pair.0.id() != "m5") {
        let standard = |values: ArrayView1<'_, f64>| {
            let controls = Values::from_iter(values.iter().copied().step_by(2));
            (&controls - controls.mean().unwrap()) / controls.std(0.0)
        };
        assert!(
            (standard(low.values()) - standard(top.values())).abs().sum() < 1e-9,
            "{}",
            low.id()
        );
    }
    let results = made.run("family = 'survival'; event = 'died'");
    assert_eq!(horizon(results.contrasts()[0].0), horizon(results.contrasts()[1].0));
}

/// Imai, Keele and Yamamoto (2010): with errors of unit variance, rho is the slope over the root of one more than its square.
#[test]
fn causes_of_the_outcome_that_the_exposure_leaves_alone_do_not_make_a_result_robust() {
    assert_covers("other causes", [("rho_at_zero", 0.3 / 1.09_f64.sqrt())], |seed| {
        let mut made = Made::new(600, seed);
        made.mediate(0, 2.0, 0.3);
        made.mediate(5, 0.0, 1.1);
        made.mediate(9, 0.0, 1.1);
        made.fit("")
    });
}

/// Twelve shifts of 0.15 move their sum by 0.15 times the root of twelve of its SDs. That sum's slope is 0.25 times the same root.
/// The errors of the shifts add to their size, and make the figure about a tenth too cautious.
#[test]
fn shifts_that_are_evident_only_together_do_not_make_a_result_fragile() {
    let [rho] = means(40, |seed| {
        let mut made = Made::new(400, seed);
        (0..12).for_each(|metabolite| made.mediate(metabolite, 0.15, 0.25));
        [made.fit("accept = ['sample_scale']").sensitivity.unwrap().rho_at_zero.estimate.mean]
    });
    println!("shifts that are evident together: rho is {rho:.3}");
    assert!((rho - (0.75_f64 / 1.75).sqrt()).abs() < 0.1, "{rho}");
}

#[test]
#[ignore = "a long calibration run"]
fn covariates_that_vary_within_subjects_leave_the_subjects_their_freedom() {
    let [covered, found] = shares(STUDIES, |seed| {
        let mut made = Made::new(320, seed);
        made.cluster(8, 0.9);
        made.mediate(0, 1.8, 0.9);
        let names = Vec::from_iter((0..20).map(|place| format!("z{place}")));
        for name in &names {
            let values = made.normal();
            made.y.scaled_add(0.1, &values);
            made.set(name, &values);
        }
        let summary = made.fit(&format!("subject = 'person'; covariates = {names:?}"));
        [covers(&summary, "nie", 1.62), finds(&summary, "m0")]
    });
    assert_reaches("many covariates, nie", covered, 0.95, STUDIES);
    assert_reaches("many covariates, found", found, 0.9, STUDIES);
}

fn clustered(seed: u64) -> Made {
    let mut made = Made::new(480, seed);
    made.cluster(6, 0.8);
    made.y.scaled_add(0.3, &made.x);
    made.mediate(0, 1.0, 0.6);
    made
}

#[test]
fn with_normal_errors_the_student_t_has_the_gaussians_design_effect() {
    let [ratio] = means(20, |seed| {
        let width = |family| {
            let direct = clustered(seed)
                .fit(&format!("subject = 'person'; family = '{family}'"))
                .nde
                .estimate;
            direct.upper - direct.lower
        };
        [width("student-t") / width("gaussian")]
    });
    // Each width has a Monte Carlo error of 5%, so this mean has one under 2%. Reweighted least squares gives 0.8.
    assert!((ratio - 1.0).abs() < 0.08, "{ratio}");
}

#[test]
#[ignore = "a long calibration run"]
fn subjects_with_a_student_t_outcome() {
    assert_covers("Student t subjects", [("nde", 0.3), ("nie", 0.6)], |seed| {
        clustered(seed).fit("subject = 'person'; family = 'student-t'")
    });
}

#[test]
fn a_small_arm_that_spreads_more() {
    assert_covers("uneven spread", [("te", 1.7), ("nie", 1.2)], |seed| {
        let mut made = Made::new(400, seed);
        made.x = Values::from_shape_fn(400, |row| f64::from(row < 40));
        let spread = 1.0 + 1.5 * &made.x;
        made.m[0] *= &spread;
        made.y = &made.y * &spread + 0.5 * &made.x;
        made.mediate(0, 2.0, 0.6);
        made.fit("")
    });
}

#[test]
#[ignore = "a long calibration run"]
fn counts_with_heavier_tails_than_the_negative_binomials() {
    assert_covers("heavy tails", [("nde", 0.3), ("nie", 0.4)], |seed| {
        let mut made = Made::new(600, seed);
        made.y = 1.2 + 0.3 * &made.x;
        made.mediate(0, 1.0, 0.4);
        let frailty = 1.2 / made.draw(Gamma::new(2.2, 1.0).unwrap());
        made.y = made.counts(&(made.y.exp() * frailty));
        made.fit("family = 'count'")
    });
}
