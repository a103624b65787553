//! The short answer fits a screen, keeps to one scale, and claims no more than is known.

use hdmed_report::in_brief;
use hdmed_spec::Results;
use hdmed_table::{Column, Frame};

use crate::made::{Made, Values};

#[track_caller]
fn answer(results: &Results) -> String {
    let text = in_brief(&results.contrasts());
    assert!(
        text.lines().count() <= 27 && text.lines().all(|line| line.chars().count() <= 100),
        "{text}"
    );
    Vec::from_iter(text.split_whitespace()).join(" ")
}

fn first(results: &Results, table: &str, column: &str) -> f64 {
    let Some(Column::Numbers(values)) = results.table(table).unwrap().column(column).cloned()
    else {
        panic!("{column}")
    };
    values[0]
}

fn with_pathways(made: &Made, pathways: &[(&str, &[usize])]) -> Results {
    let rows = || {
        pathways
            .iter()
            .flat_map(|(name, members)| members.iter().map(move |own| (*name, format!("m{own}"))))
    };
    let network = Frame::new([
        ("pathway", Column::of_texts(rows().map(|own| own.0))),
        ("metabolite", Column::of_texts(rows().map(|own| own.1))),
    ]);
    made.spec("").with("network", network.unwrap()).unwrap().run().unwrap()
}

#[test]
fn a_pathway_is_named_only_for_two_separate_mediators_and_once() {
    let mut made = Made::new(400, 1);
    [0, 1, 5].into_iter().for_each(|place| made.mediate(place, 1.0, 0.6));
    made.m[6] = &made.m[5].clone() + 0.1 * made.normal();
    let results = with_pathways(
        &made,
        &[
            ("small", &[0, 1]),
            ("large", &[0, 1, 2, 3, 4, 8, 9]),
            ("twins", &[5, 6]),
            ("shares", &[0, 7]),
        ],
    );
    let [named] = &results.contrasts()[0].1.named_pathways[..] else {
        panic!("{}", answer(&results))
    };
    assert_eq!((&*named.id, &named.rivals[..]), ("small", &["large".to_owned()][..]));
    let text = answer(&results);
    assert!(text.contains("belongs to twins.") && !text.contains("shares"), "{text}");
    assert!(text.contains("The set with "), "{text}");
}

#[test]
fn both_steps_have_their_directions_on_the_papers_scale() {
    let mut made = Made::new(1500, 2);
    made.y.fill(0.0);
    made.mediate(0, -1.0, 0.7);
    let harm = made.y.clone();
    made.set("died", &Values::ones(1500));
    for (keys, quantity) in [
        ("family = 'binary'", "odds"),
        ("family = 'count'", "rate"),
        ("event = 'died'", "hazard"),
        ("event = 'died'; family = 'survival'", "hazard"),
    ] {
        made.y = match quantity {
            "odds" => made.events(&harm),
            "rate" => made.counts(&harm.exp()),
            _ => made.times(&(-0.5 * &harm)),
        };
        let results = made.run(keys);
        let (text, summary) = (answer(&results), results.contrasts()[0].1);
        assert!(
            text.contains(&format!("m0 is lowered, and more of it raises the {quantity}: 0.")),
            "{text}"
        );
        let effects = text.split("Any warnings?").next().unwrap();
        assert!(
            effects.contains(&format!("{quantity} ratio 0.")) && !effects.contains("log"),
            "{text}"
        );
        // The parts multiply to the indirect ratio, but for the gap between a median and a mean.
        let headline = &summary.headline;
        let parts = summary
            .findings()
            .iter()
            .map(|own| own.ratio)
            .chain([headline.diffuse, headline.beyond_findings]);
        let product: f64 = parts.flatten().map(|own| own.mean).product();
        assert!(
            (product - headline.indirect.point()).abs() < 0.2 * headline.indirect.estimate.sd,
            "{keys}: {product}"
        );
    }
}

#[test]
fn what_was_forced_has_no_probability() {
    let results = Made::new(200, 3).run("always = ['m0', 'm1']");
    let (text, summary) = (answer(&results), results.contrasts()[0].1);
    assert!(text.contains("assumed, not found") && !text.contains("probab"), "{text}");
    let html = results.report().html().to_owned();
    assert_eq!(html.find("&gt;0.99").map(|at| &html[at - 200..at]), None);
    assert!(
        summary.selected().count() + summary.drivers().len() + summary.named_pathways.len() == 0
    );
    for (table, column) in
        [("pathways", "pip"), ("findings", "probability"), ("metabolites", "pip_mediator")]
    {
        assert!(first(&results, table, column).is_nan(), "{table}");
    }
}

#[test]
fn many_findings_warnings_and_groups_still_fit_the_screen() {
    let mut made = Made::new(2400, 4);
    (0..12).for_each(|place| made.mediate(place, 1.0, 0.6));
    made.label("site", (0..2400).map(|row| format!("a site with the long name {}", row / 200)));
    for keys in ["draws = 20; accept = ['all']", "draws = 20; accept = ['all']; by = 'site'"] {
        let text = answer(&made.run(keys));
        assert!(text.contains("Any warnings?") && text.contains("more, in"), "{text}");
    }
}

#[test]
fn labels_name_the_columns_and_a_wrong_one_is_refused() {
    let made = Made::new(100, 5);
    let results = made.run("label = ['X=The diet', 'y=Weight, kg']");
    assert!(answer(&results).starts_with("Effect on Weight, kg of The diet = 1 against"));
    assert!(results.report().figures().any(|own| own.1.contains("Effect on Weight, kg")));
    let message = made.spec("label = ['z=Other']").run().unwrap_err().to_string();
    assert!(message.contains("`label` must be for a column of the model"), "{message}");
}

/// `m1` goes with the mediator and pulls the other way, but the exposure does not move it.
#[test]
fn a_findings_evidence_shows_the_slope_that_another_metabolite_hides() {
    let mut made = Made::new(600, 4);
    made.m[1] = 0.9 * &made.m[0] + 0.19_f64.sqrt() * made.normal();
    made.y.scaled_add(-1.0 / 0.9, &made.m[1]);
    made.mediate(0, 1.0, 1.0);
    let results = made.run("");
    let points = &results.contrasts()[0].0.evidence("m0").unwrap().against_outcome;
    let sum = |axis: usize| points.iter().map(|point| point[0] * point[axis]).sum::<f64>();
    // It is for one standard deviation, and the outcome's error has the variance one.
    assert!(
        (sum(1) / sum(0) - made.m[0].std(1.0)).abs() < 4.5 / sum(0).sqrt(),
        "{}",
        sum(1) / sum(0)
    );
}

#[test]
fn a_slope_that_the_data_cannot_tell_does_not_flatten_the_associations() {
    let mut made = Made::new(200, 5);
    let note = |made: &Made| made.run("").report().html().contains("Not drawn: 1 metabolite whose");
    assert!(!note(&made));
    made.m[5] = 0.05 * made.normal() + &made.x;
    assert!(note(&made));
}
