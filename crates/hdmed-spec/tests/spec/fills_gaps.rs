//! Missing metabolite values, filled by default, leave the indirect effect where the complete table has it.

use rand::RngExt;

use crate::cohorts;
use crate::made::{Made, Values, assert_reaches, covers, means};

/// The shares of each metabolite that are lost at random, and that are below its limit.
type Gaps = (f64, f64);

fn blank(made: &mut Made, (at_random, lowest): Gaps) {
    for values in &mut made.m {
        let mut sorted = values.to_vec();
        sorted.sort_by(f64::total_cmp);
        let limit = sorted[(lowest * sorted.len() as f64) as usize];
        values.mapv_inplace(|value| {
            if value < limit || made.rng.random_bool(at_random) { f64::NAN } else { value }
        });
    }
}

/// `m0` carries 0.5, and correlates with the bystander `m5`.
fn cohort(samples: usize, seed: u64) -> Made {
    let mut made = Made::new(samples, seed);
    made.m[5] = 0.6 * &made.m[0] + 0.8 * &made.m[5] + &made.x;
    made.mediate(0, 1.0, 0.5);
    made
}

fn binary(samples: usize, intercept: f64, seed: u64) -> Made {
    let mut made = cohort(samples, seed);
    made.y = made.events(&(0.5 * &made.m[0] + intercept));
    made
}

/// Every case, and one in twenty of the rest. About 5% of the population are cases.
fn case_control(seed: u64) -> Made {
    let mut made = binary(8000, -3.35, seed);
    made.keep(&Vec::from_iter((0..8000).filter(|&row| made.y[row] == 1.0 || row % 40 < 2)));
    made
}

type Maker = fn(u64) -> Made;

fn check(studies: u64, patterns: &[Gaps]) {
    let designs: [(&str, Maker); 4] = [
        ("", |seed| cohort(300, seed)),
        ("family = 'binary'", |seed| binary(800, -1.0, seed)),
        ("case_control = true; prevalence = 0.05", case_control),
        ("subject = 'person'; within_subject = true; covariates = ['period']", |seed| {
            cohorts::crossover(2, seed)
        }),
    ];
    for ((keys, make), &gaps) in
        designs.into_iter().flat_map(|design| patterns.iter().map(move |gaps| (design, gaps)))
    {
        let [change, square, coverage] = means(studies, |seed| {
            // One study in hundreds draws a question by chance.
            let (mut made, keys) = (make(seed), &format!("accept = ['sample_scale']; {keys}"));
            let complete = made.fit(keys).nie.estimate.mean;
            blank(&mut made, gaps);
            let summary = made.fit(keys);
            let change = (summary.nie.estimate.mean - complete) / 0.5;
            [change, change * change, f64::from(covers(&summary, "nie", 0.5))]
        });
        let (what, error) =
            (format!("{keys} {gaps:?}"), ((square - change * change) / studies as f64).sqrt());
        println!("{what}: the indirect effect changes by {change:.3} ({error:.3})");
        assert!(change.abs() < 0.07 + 3.0 * error, "{what}");
        assert_reaches(&what, coverage, 0.91, studies);
    }
}

#[test]
fn in_each_design() {
    check(20, &[(0.15, 0.2)]);
}

#[test]
#[ignore = "takes a minute"]
fn in_each_design_over_200_studies() {
    check(200, &[(0.15, 0.0), (0.0, 0.4)]);
}

#[test]
fn raw_abundances_give_the_result_of_their_logarithms() {
    let mut made = cohort(300, 1);
    blank(&mut made, (0.1, 0.1));
    let logged = made.fit("");
    made.m = made.m.iter().map(|values| 1e4 * values.exp()).collect::<Vec<Values>>();
    assert!((made.fit("").nie.estimate.mean / logged.nie.estimate.mean - 1.0).abs() < 1e-6);
}

#[test]
fn a_finding_says_what_share_was_filled() {
    let mut made = cohort(300, 1);
    blank(&mut made, (0.0, 0.3));
    let summary = made.fit("");
    let finding = &summary.findings()[0];
    assert_eq!((&*finding.metabolites[0], finding.filled), ("m0", Some(0.3)));
}
