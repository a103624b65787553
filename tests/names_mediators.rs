//! A finding is a metabolite that carries the effect, and an effect with no finding is explained.

use hdmed::ndarray::Array1;
use hdmed::report::Report;
use hdmed::{Reach, Reaction, Summary};

use crate::support::small::{Small, both_models};

/// The exposure moves metabolite 0, from which a reaction makes 1. In the sample, 1 owes nothing to either.
fn parent_and_child(samples: usize, seed: u64) -> Small {
    let mut small = Small::new(samples, &[&[0, 1], &[2, 3, 4, 5]], seed);
    small.network.add_reaction("p0", Reaction::new("r", ["0"], ["1"]));
    let arm = &small.x - 0.5;
    for other in [without(&small.m[0], &arm), arm] {
        small.m[1] = without(&small.m[1], &other);
    }
    small.m[0].scaled_add(1.5, &small.x);
    small
}

fn without(values: &Array1<f64>, other: &Array1<f64>) -> Array1<f64> {
    let other = other - other.mean().unwrap();
    values - values.dot(&other) / other.dot(&other) * &other
}

fn leads(summary: &Summary) -> Vec<&str> {
    summary.findings().iter().map(|finding| finding.metabolites[0].as_str()).collect()
}

#[test]
fn a_reaction_that_carries_nothing_makes_no_route() {
    let (mut small, [_, joint]) = (parent_and_child(300, 1), both_models());
    small.y.scaled_add(0.7, &small.m[1]);
    let summary = small.fit(&joint).summary();
    assert!(leads(&summary).is_empty() && summary.selected().count() == 0, "{summary}");
    let as_published = joint.clone().configure(|settings| settings.reach = Reach::Child);
    assert_eq!(leads(&small.fit(&as_published).summary()), ["1"]);

    // A child that mediates on its own does not make its parent a mediator.
    small.mediate(1, 1.0, 0.0);
    let summary = small.fit(&joint).summary();
    assert!(leads(&summary) == ["1"] && !summary.metabolite("0").unwrap().selected, "{summary}");
}

#[test]
fn a_reaction_that_carries_the_effect_does() {
    let mut small = parent_and_child(300, 1);
    small.m[1] = &small.m[1] + 0.6 * &small.m[0];
    small.y.scaled_add(0.7, &small.m[1]);
    let summary = small.fit(&both_models()[1]).summary();
    let upstream = summary.metabolite("0").unwrap();
    assert!(leads(&summary) == ["1"] && !upstream.selected, "{summary}");
    assert!(upstream.pip_route > 0.9 && upstream.pip_mediator < 0.5, "{upstream:?}");
}

#[test]
fn a_score_is_credited_to_the_member_that_carries_it() {
    for seed in 1..=5 {
        let mut small = parent_and_child(100, seed);
        small.y = 0.5 * &small.y + 1.5 * &small.m[0] - 0.5 * &small.m[1];
        assert_eq!(leads(&small.fit(&both_models()[0]).summary()), ["0"], "seed {seed}");
    }
}

#[test]
fn small_shifts_that_add_up_are_named() {
    let mut small = Small::new(300, &[&[0, 1, 2, 3], &[4, 5, 6, 7]], 1);
    let shifted = 0..10;
    for site in shifted.clone() {
        small.m[site] = without(&small.m[site], &small.x);
        small.mediate(site, 0.15, 0.4);
    }
    // One that affects the outcome but is not shifted adds nothing.
    small.m[10] = without(&small.m[10], &small.x);
    small.mediate(10, 0.0, 0.4);
    let fit = small.fit(&both_models()[1]);
    let (summary, opening) =
        (fit.summary(), "There is an indirect effect but no finding. It is a sum");
    let report = Report::new(&fit, &summary);
    let (_, rest) = report.html().split_once(opening).unwrap_or_else(|| panic!("{summary}"));
    let listed = rest.split_once(": ").unwrap().1.split('.').next().unwrap().replace(" and", ",");
    let mut names = Vec::from_iter(listed.split(", ").map(|name| name.parse::<usize>().unwrap()));
    names.sort();
    assert_eq!(names, Vec::from_iter(shifted));
}
