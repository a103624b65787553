//! The Cox and ordinal families give the true effects, and say when their assumptions fail.

use hdmed_fit::Summary;
use hdmed_study::WarningKind;
use rand_distr::{Exp1, Uniform};

use crate::made::{Made, Values, assert_reaches, covers, risk, shares};

const STUDIES: u64 = 60;
const COX: &str = "event = 'died'; horizon = 1";

fn censor(made: &mut Made, times: &Values, ends: &Values) {
    made.set("died", &(ends - times).map(|&left| f64::from(left > 0.0)));
    made.y = Values::from_shape_fn(times.len(), |row| times[row].min(ends[row]));
}

/// The hazard is `level * exp(0.3 x + 0.5 m0)`, where the two halves of the study have levels of their own. The exposed are
/// followed for less long.
fn exponential(levels: [f64; 2], seed: u64) -> Made {
    let mut made = Made::new(500, seed);
    made.m[0] += &made.x;
    let level = Values::from_shape_fn(500, |row| levels[row / 250]);
    let times = made.draw(Exp1) / (&level * (0.3 * &made.x + 0.5 * &made.m[0]).exp());
    let ends = made.draw(Uniform::new(1.0, 2.0).unwrap()) * (2.0 - &made.x);
    censor(&mut made, &times, &ends);
    made.label("site", (0..500).map(|row| ["north", "south"][row / 250]));
    made
}

fn is_told_of(summary: &Summary, words: &str) -> bool {
    summary
        .warnings
        .iter()
        .any(|own| own.kind == WarningKind::PoorFit && own.message.contains(words))
}

#[test]
fn a_curve_that_few_events_cannot_show_leaves_the_average_slope_alone() {
    let [change] = crate::made::means(10, |seed| {
        let mut made = Made::new(4000, seed);
        made.x = made.normal();
        let times = made.draw(Exp1) / (0.02 * (0.8 * &made.x).exp());
        censor(&mut made, &times, &Values::ones(4000));
        let [curved, straight] =
            ["", "; linear = ['all']"].map(|keys| made.fit(&format!("{COX}{keys}")).te.estimate);
        [(curved.mean - straight.mean).abs() / straight.sd]
    });
    // The two share their data, so they differ by less than either's error.
    assert!(change < 0.5, "{change}");
}

#[test]
fn cox_gives_the_true_ratios_risks_and_mean_survival() {
    for (levels, keys) in [
        ([0.4; 2], ""),
        ([0.1, 1.0], "strata = 'site'"),
        ([0.1, 1.0], "strata = 'site'; interaction = true"),
    ] {
        // The population's mean of a function of the hazard, when the predictor's mean is `shift`.
        let mean = |of: fn(f64) -> f64, shift: f64| {
            let grid = (-50..=50).map(|step| f64::from(step) / 10.0);
            let term = |z: f64| {
                levels.map(|level| of(level * (shift + 0.5 * z).exp())).iter().sum::<f64>()
                    * (-z * z / 2.0).exp()
            };
            grid.map(term).sum::<f64>() / 20.0 / std::f64::consts::TAU.sqrt()
        };
        let risk: fn(f64) -> f64 = |hazard| -(-hazard).exp_m1();
        let lived: fn(f64) -> f64 = |hazard| -(-hazard).exp_m1() / hazard;
        let truths = [
            ("nde", 0.3),
            ("nie_hazard_ratio", 0.5_f64.exp()),
            ("nie_risk_difference", mean(risk, 0.8) - mean(risk, 0.3)),
            ("te_risk_difference", mean(risk, 0.8) - mean(risk, 0.0)),
            ("te_restricted_mean_survival_difference", mean(lived, 0.8) - mean(lived, 0.0)),
        ];
        let covered = shares(STUDIES, |seed| {
            let summary = exponential(levels, seed).fit(&format!("{COX}; {keys}"));
            truths.map(|(effect, truth)| covers(&summary, effect, truth))
        });
        truths.iter().zip(covered).for_each(|((effect, _), share)| {
            assert_reaches(&format!("{keys}: {effect}"), share, 0.95, STUDIES)
        });
    }
}

#[test]
fn hazards_that_are_not_proportional_are_told_of() {
    let [quiet, for_exposure, for_mediator] = shares(STUDIES, |seed| {
        // The effect ends at time 0.5.
        let fading =
            |early: fn(&Made) -> Values| {
                let mut made = Made::new(600, seed);
                made.m[0] += &made.x;
                let (first, later) = (made.draw(Exp1) / early(&made).exp(), made.draw(Exp1) + 0.5);
                let times = Values::from_shape_fn(600, |row| {
                    if first[row] < 0.5 { first[row] } else { later[row] }
                });
                censor(&mut made, &times, &Values::from_elem(600, 2.5));
                made.fit(COX)
            };
        [
            !is_told_of(&exponential([0.4; 2], seed).fit(COX), "not proportional"),
            is_told_of(&fading(|made| 2.0 * &made.x - 1.0), "not proportional for x"),
            is_told_of(&fading(|made| made.m[0].clone() - 0.5), "m0 (p ="),
        ]
    });
    [quiet, for_exposure, for_mediator]
        .into_iter()
        .for_each(|share| assert_reaches("hazards", share, 0.95, STUDIES));
}

#[test]
fn odds_that_are_not_proportional_are_told_of() {
    let [covered, quiet, told] = shares(STUDIES, |seed| {
        // The exposure adds these to the log-odds at each cut.
        let graded = |direct: [f64; 3]| {
            let mut made = Made::new(600, seed);
            made.m[0] += &made.x;
            let uniform = made.draw(Uniform::new(0.0, 1.0).unwrap());
            made.y = Values::from_shape_fn(600, |row| {
                let at_cut = |cut: usize| {
                    1.0 - 1.5 * cut as f64 + direct[cut] * made.x[row] + 0.5 * made.m[0][row]
                };
                (0..3).filter(|&cut| uniform[row] < risk(at_cut(cut))).count() as f64
            });
            made.fit("family = 'ordinal'")
        };
        let sound = graded([0.3; 3]);
        [
            covers(&sound, "nie", 0.5),
            !is_told_of(&sound, "not proportional"),
            is_told_of(&graded([-0.8, 0.3, 1.2]), "not proportional for x"),
        ]
    });
    assert_reaches("coverage", covered, 0.92, STUDIES);
    [quiet, told].into_iter().for_each(|share| assert_reaches("odds", share, 0.95, STUDIES));
}
