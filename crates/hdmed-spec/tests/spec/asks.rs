//! What only the user knows stops a fit, each answer that is offered runs, and a clean study is left alone.

use hdmed_spec::{Answer, Error, Questions, Spec};
use hdmed_study::WarningKind::{self, *};
use rand_distr::Uniform;

use crate::cohorts;
use crate::decides::{on_age_scale, plain};
use crate::made::{Made, Values, assert_reaches, covers, shares};

struct Question {
    kind: WarningKind,
    keys: &'static str,
    /// Words of the true reading, and the natural indirect effect under it.
    reading: (&'static str, f64),
    make: fn(u64) -> Made,
}

const fn question(
    kind: WarningKind,
    keys: &'static str,
    reading: (&'static str, f64),
    make: fn(u64) -> Made,
) -> Question {
    Question { kind, keys, reading, make }
}

fn timed(seed: u64, event: &str, labels: [&str; 2]) -> Made {
    let mut made = plain(300, seed);
    let (times, ends) =
        (made.times(&(0.5 * &made.m[0])), made.draw(Uniform::new(1.0, 3.0).unwrap()));
    made.label(event, times.iter().zip(&ends).map(|(time, end)| labels[usize::from(time < end)]));
    made.set("follow_up", &Values::from_shape_fn(300, |row| times[row].min(ends[row])));
    made
}

/// The outcome is rare, so the cases are the population tilted by its odds. `m9` only causes it.
fn case_control(seed: u64) -> Made {
    let mut made = Made::new(400, seed);
    made.y = Values::from_shape_fn(400, |row| f64::from(row < 200));
    made.x = made.events(&(0.9 * &made.y - 0.5));
    made.m[0] += &(&made.x + 0.6 * &made.y);
    made.m[9] += &made.y;
    made
}

/// The exposure has acted only by the second visit.
fn visits(seed: u64) -> Made {
    let (later, mut made) = (plain(200, seed), Made::new(400, seed + 50_000));
    for row in 0..400 {
        (made.x[row], made.y[row]) = (later.x[row / 2], later.y[row / 2]);
        (0..12)
            .filter(|_| row % 2 == 1)
            .for_each(|place| made.m[place][row] = later.m[place][row / 2]);
    }
    made.label("participant", (0..400).map(|row| format!("p{}", row / 2)));
    made.label("visit", (0..400).map(|row| ["Baseline", "Week 12"][row % 2]));
    made
}

fn coded(seed: u64, codes: [&str; 2]) -> Made {
    let mut made = Made::new(300, seed);
    made.x = made.draw(Uniform::new(4.0_f64, 11.0).unwrap()).floor();
    made.mediate(0, 0.5, 0.5);
    made.label(
        "x",
        made.x
            .clone()
            .iter()
            .enumerate()
            .map(|(row, x)| codes.get(row % 40).map_or(x.to_string(), |code| (*code).to_owned())),
    );
    made
}

const QUESTIONS: &[Question] =
    &[
        question(TimeToEvent, "outcome = 'follow_up'", ("died = 1", -1.0), |seed| {
            timed(seed, "died", ["0", "1"])
        }),
        question(TimeToEvent, "outcome = 'follow_up'", ("= D ", -1.0), |seed| {
            timed(seed, "vital_status", ["A", "D"])
        }),
        question(TimeToEvent, "outcome = 'follow_up'", ("CNSR = 0", -1.0), |seed| {
            timed(seed, "CNSR", ["1", "0"])
        }),
        question(LateEntry, "event = 'died'", ("at age", 0.24), on_age_scale),
        question(CaseControl, "", ("chosen as cases", 0.6), case_control),
        question(CaseControl, "covariates = ['age']", ("matched within", 0.6), |seed| {
            cohorts::matched(&[[1, 2]], 150, seed)
        }),
        question(SeveralVisits, "", ("week 12", 0.5), visits),
        question(WithinAndBetween, "covariates = ['period']", ("only the changes", 0.5), |seed| {
            cohorts::crossover(2, seed)
        }),
        question(SampleScale, "", ("differ in dilution", 0.5), |seed| {
            let mut made = plain(300, seed);
            let (more, dilution) =
                (Vec::from_iter((12..60).map(|_| made.normal())), 0.5 * made.normal() - &made.x);
            made.m.extend(more);
            made.y += &(0.5 * &made.m[9]);
            made.m.iter_mut().for_each(|values| *values = (&*values + &dilution).exp());
            made
        }),
        question(UnadjustedWeights, "weights = 'w'", ("made from z", 0.5), |seed| {
            let mut made = Made::new(500, seed);
            let z = made.normal();
            made.x = made.events(&(0.6 * &z));
            made.set("w", &(1.0 + ((1.0 - 2.0 * &made.x) * 0.6 * &z).exp()));
            made.mediate(0, 1.0, 0.5);
            made.m[0] += &z;
            made.y += &z;
            made.set("z", &z);
            made
        }),
        question(MissingCode, "", ("missing values", 0.25), |seed| coded(seed, ["-1", "-3"])),
        question(MissingCode, "", ("missing values", 0.25), |seed| coded(seed, ["99", "99"])),
        question(MissingCode, "", ("missing values", 0.25), |seed| {
            coded(seed, ["Prefer not to answer", "Don't know, really"])
        }),
        question(SmallArm, "", ("left out", 0.5), |seed| {
            let mut made = plain(300, seed);
            made.label(
                "x",
                made.x.clone().iter().enumerate().map(|(row, &x)| {
                    if row == 9 { "placbo" } else { ["placebo", "drug"][x as usize] }
                }),
            );
            made
        }),
    ];

fn asked(spec: &Spec) -> Option<Questions> {
    spec.decided().err().map(|error| match error {
        Error::Questions(questions) => questions,
        other => panic!("{other}"),
    })
}

/// Coverage means little in a few studies.
fn measure(studies: u64, judges_coverage: bool) {
    for Question { kind, keys, reading: (words, truth), make } in QUESTIONS {
        let [stops, covered] = shares(studies, |seed| {
            let spec = make(seed).spec(keys);
            let Some(questions) = asked(&spec).filter(|own| own.asked[0].0 == *kind) else {
                return [false; 2];
            };
            let answered = |answer: &Answer| spec.clone().with_all(answer.options.clone()).unwrap();
            questions.answers.iter().for_each(|answer| assert_eq!(asked(&answered(answer)), None));
            let right = questions
                .answers
                .iter()
                .find(|answer| answer.condition().contains(words))
                .expect(words);
            [true, covers(answered(right).run().unwrap().contrasts()[0].1, "nie", *truth)]
        });
        assert_reaches(&format!("{kind:?} ({words}), stops"), stops, 0.9, studies);
        if judges_coverage {
            assert_reaches(&format!("{kind:?} ({words}), covered"), covered / stops, 0.92, studies);
        }
    }
}

#[test]
fn each_kind_stops() {
    measure(8, false);
}

#[test]
#[ignore = "takes minutes"]
fn each_kind_stops_and_its_answer_is_right() {
    measure(200, true);
}

#[test]
fn an_arm_of_one_stops_until_it_is_accepted() {
    let mut made = plain(60, 1);
    made.x = Values::from_shape_fn(60, |row| f64::from(row == 7));
    assert_eq!(asked(&made.spec("")).unwrap().asked[0].0, SmallArm);
    assert!(
        made.fit("accept = ['small_arm']").warnings.iter().any(|warning| warning.kind == SmallArm)
    );
}

#[test]
fn a_clean_study_of_any_family_seldom_stops() {
    const STUDIES: u64 = 400;
    let clean = shares(STUDIES, |seed| {
        let mut made = plain(300, seed);
        let (age, predictor) = (55.0 + 8.0 * made.normal(), 0.5 * &made.m[0]);
        made.set("age", &age.round());
        let children = made.counts(&Values::from_elem(300, 2.0));
        made.set("children", &children);
        made.label("sex", age.map(|age| ["F", "M"][(100.0 * age) as usize % 2]));
        let mut goes_on = |outcome: Option<Values>, keys: &str| {
            outcome.into_iter().for_each(|values| made.y = values);
            asked(&made.spec(&format!("covariates = ['age', 'sex', 'children']; {keys}"))).is_none()
        };
        let mut other = Made::new(300, seed + 50_000);
        let (events, counts, times) = (
            other.events(&(&predictor - 1.0)),
            other.counts(&predictor.exp()),
            other.times(&predictor),
        );
        let first = [goes_on(None, ""), goes_on(Some(events), ""), goes_on(Some(counts), "")];
        made.set("died", &times.map(|&time| f64::from(time < 2.0)));
        made.y = times.map(|time| time.min(2.0));
        [
            first[0],
            first[1],
            first[2],
            asked(&made.spec("covariates = ['age', 'sex']; event = 'died'")).is_none(),
        ]
    });
    for (family, share) in ["gaussian", "binary", "count", "survival"].into_iter().zip(clean) {
        assert_reaches(family, share, 0.995, STUDIES);
    }
}
