//! Of the many pathways that hold a mediator, the driver groups name the few that explain the data.

use std::collections::BTreeSet;

use hdmed::report::Report;
use hdmed::{Fit, Summary};

use crate::support::small::{Small, both_models};

fn fit(pathways: &[&[usize]], mediators: &[usize]) -> Fit {
    let mut small = Small::new(300, pathways, 1);
    mediators.iter().for_each(|&site| small.mediate(site, 1.0, 0.6));
    small.fit(&both_models()[1])
}

/// Each group's pathways, and the first metabolite of each of its findings.
fn groups(summary: &Summary) -> BTreeSet<[Vec<&str>; 2]> {
    let described = summary.drivers().iter().map(|group| {
        let findings =
            group.findings.iter().map(|&place| &summary.findings()[place].metabolites[0]);
        [group.pathways.iter().collect::<BTreeSet<_>>(), findings.collect()]
            .map(|ids| ids.into_iter().map(String::as_str).collect())
    });
    described.collect()
}

#[test]
fn pathways_that_only_share_a_mediator_are_selected_but_in_no_group() {
    let sharing = [&[0, 6][..], &[0, 7], &[0, 8], &[0, 9]];
    let fit = fit(&[&[&[0, 1, 2][..], &[3, 4, 5]][..], &sharing].concat(), &[0, 1, 2, 3, 4, 5]);
    let summary = fit.summary();
    assert_eq!(summary.selected().count(), 6);
    let expected = [[vec!["p0"], vec!["0", "1", "2"]], [vec!["p1"], vec!["3", "4", "5"]]];
    assert_eq!(groups(&summary), expected.into());
    for group in summary.drivers() {
        assert_eq!(
            Some(group.probability),
            summary.pathway(&group.pathways[0]).unwrap().pip_driver
        );
    }
    let report = Report::new(&fit, &summary);
    assert!(report.html().contains("2 pathways, with two or more separate mediators"));
}

#[test]
fn rivals_that_split_the_probability_are_one_group_and_carry_the_effect_once() {
    // Among many pathways that carry nothing, a second driver is improbable.
    let mut pathways = vec![&[0, 1, 2, 3, 6][..], &[0, 1, 2, 3, 7], &[0, 1, 2, 3, 8]];
    pathways.extend([&[9, 10][..]; 80]);
    let summary = fit(&pathways, &[0, 1, 2, 3]).summary();
    assert_eq!(groups(&summary), [[vec!["p0", "p1", "p2"], vec!["0", "1", "2", "3"]]].into());
    let group = &summary.drivers()[0];
    assert!(
        group.probability > 0.95 && summary.pathways.iter().all(|own| own.pip_driver < Some(0.7))
    );
    // All four mediate in every draw, and the group carries their sum. Any other member carries less than one when it mediates.
    let others: f64 =
        ["6", "7", "8"].iter().map(|id| summary.metabolite(id).unwrap().pip_mediator).sum();
    let sum: f64 = summary.findings().iter().map(|finding| finding.effect.mean).sum();
    assert!((group.effect.mean - sum).abs() < 1e-9 + others, "{group:?}");
}

#[test]
fn a_mediator_in_too_many_pathways_to_settle_is_still_reported() {
    let pathways = Vec::from_iter((0..40).map(|pathway| [0, 1 + pathway % 10]));
    let fit = fit(&Vec::from_iter(pathways.iter().map(|members| &members[..])), &[0, 11]);
    let summary = fit.summary();
    assert_eq!((summary.drivers.as_deref(), summary.findings().len()), (Some(&[][..]), 2));
    let report = Report::new(&fit, &summary);
    assert!(report.html().contains("0 belongs to 40 pathways"));
    assert!(report.html().contains("In no pathway: 11."));
}

#[test]
fn doubt_about_a_driver_is_not_doubt_about_its_mediators_effect() {
    let summary = fit(&[&[0, 1], &[2, 3], &[4, 5], &[6, 7]], &[0]).summary();
    let ([group], [finding]) = (summary.drivers(), summary.findings()) else { panic!("{summary}") };
    assert!(group.probability < 0.97 && finding.effect.lower > 0.3, "{summary}");
    assert!((group.effect.lower - finding.effect.lower).abs() < 0.02, "{summary}");
}

#[test]
fn pls_has_no_drivers() {
    let mut small = Small::new(100, &[&[0, 1]], 1);
    small.mediate(0, 1.0, 1.0);
    assert_eq!(small.fit(&both_models()[0]).summary().drivers, None);
}
