//! Nothing is reported that the prior, measurement error or the coding of the groups has made.

use hdmed_study::WarningKind;

use crate::made::{Made, Values, assert_reaches, finds, means, shares};

#[test]
fn a_panel_of_few_pathways_selects_none_by_its_prior() {
    for (pathways, family) in [(1, "gaussian"), (1, "binary"), (2, "binary")] {
        let [selects_none] = shares(60, |seed| {
            let mut made = Made::new(40, seed);
            made.m.truncate(4 * pathways);
            made.m.iter_mut().for_each(|values| values.scaled_add(1.5, &made.x));
            if family == "binary" {
                made.y = made.events(&(0.5 * &made.x));
            }
            [made
                .fit(&format!("family = '{family}'; accept = ['all']"))
                .selected()
                .next()
                .is_none()]
        });
        assert_reaches(&format!("{pathways} pathways, {family}"), selects_none, 0.95, 60);
    }
}

/// `m5` correlates at 0.6 with the true `m0`, and has this slope of its own.
fn with_error(reliability: f64, slope: f64, seed: u64) -> Made {
    let mut made = Made::new(4000, seed);
    made.m[5] = 0.6 * &made.m[0] + 0.8 * &made.m[5];
    made.mediate(5, 0.8, slope);
    made.mediate(0, 0.6, 0.5);
    made.m[0] = (1.0 / reliability - 1.0).sqrt() * made.normal() + &made.m[0];
    made
}

#[test]
fn a_bystander_that_makes_up_for_measurement_error_is_a_possible_proxy() {
    let [is_proxy, is_not_separate] = shares(30, |seed| {
        let summary = with_error(0.7, 0.0, seed).fit("");
        let is_told =
            summary.warnings.iter().any(|warning| warning.kind == WarningKind::MeasurementError);
        let is_proxy = summary.findings()[0].possible_proxies.iter().any(|(id, _)| id == "m5");
        [is_proxy && is_told, !finds(&summary, "m5") && !summary.pathway("p1").unwrap().selected]
    });
    assert_reaches("named as a proxy", is_proxy, 0.9, 30);
    assert_reaches("no finding of its own", is_not_separate, 0.9, 30);
}

#[test]
fn the_reliability_at_which_a_proxy_vanishes_is_the_true_one() {
    let [mean, square] = means(30, |seed| {
        let reliability = with_error(0.7, 0.0, seed).fit("").findings()[0]
            .possible_proxies
            .first()
            .map_or(1.0, |own| own.1);
        [reliability, reliability * reliability]
    });
    assert!((mean - 0.7).abs() < 3.0 * ((square - mean * mean) / 30.0).sqrt(), "{mean}");
}

#[test]
fn a_correlated_mediator_of_the_opposite_sign_stays_a_finding() {
    let summary = with_error(1.0, -0.25, 1).fit("");
    assert!(finds(&summary, "m0") && finds(&summary, "m5"));
}

#[test]
fn groups_with_different_exposures_share_one_contrast() {
    let [mean, square] = means(20, |seed| {
        let mut made = Made::new(800, seed);
        let is_male = Values::from_shape_fn(800, |row| (row % 2) as f64);
        made.label("sex", is_male.map(|&own| if own == 1.0 { "M" } else { "F" }));
        made.x = made.normal() + 2.0 * is_male;
        made.mediate(0, 0.6, 0.4);
        made.y += &(0.3 * &made.x * &made.m[0]);
        let results = made.run("by = 'sex'; interaction = true");
        let difference =
            results.contrasts()[1].1.nie.estimate.mean - results.contrasts()[0].1.nie.estimate.mean;
        [difference, difference * difference]
    });
    assert!(mean.abs() < 3.0 * ((square - mean * mean) / 20.0).sqrt(), "{mean}");
}
