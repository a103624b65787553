//! A trial's visits, an intermediate confounder, a second cohort, and a fit with no network.

use hdmed_fit::{Summary, Verdict};
use hdmed_spec::Error;
use hdmed_table::Column;

use crate::made::{Made, Values, covers, finds, shares};

const STUDIES: u64 = 200;

/// Three Monte Carlo errors about 95% are 90.4% to 99.6%.
#[track_caller]
fn assert_calibrated(what: &str, share: f64) {
    println!("{what}: {:.1}% of {STUDIES}", 100.0 * share);
    assert!((share - 0.95).abs() < 3.0 * (0.95 * 0.05 / STUDIES as f64).sqrt(), "{what}: {share}");
}

pub(crate) const VISITS: &str =
    "subject = 'person'; visit = 'visit'; at = 'week 4'; baseline = 'week 0'";

/// Each person's baseline, and then each one's later visit. What is stable in `m0` also moves the outcome at both visits. The indirect
/// effect is 0.8 * 0.6.
pub(crate) fn trial(people: usize, seed: u64) -> Made {
    let (mut before, mut after) = (Made::new(people, seed), Made::new(people, seed + 1_000_000));
    after.mediate(0, 0.8, 0.6);
    for (later, earlier) in after.m.iter_mut().zip(&before.m) {
        later.scaled_add(1.5, earlier);
    }
    before.y.scaled_add(1.0, &before.m[0]);
    after.y.scaled_add(2.0, &before.y);
    let mut made = Made::new(2 * people, seed);
    let both = |a: &Values, b: &Values| Values::from_iter(a.iter().chain(b).copied());
    (made.x, made.y) = (both(&before.x, &after.x), both(&before.y, &after.y));
    made.m = before.m.iter().zip(&after.m).map(|(a, b)| both(a, b)).collect();
    made.label("person", (0..2 * people).map(|row| format!("p{}", row % people)));
    made.label("visit", (0..2 * people).map(|row| if row < people { "week 0" } else { "week 4" }));
    made
}

/// The exposure moves `weight`, which moves both `m0` and the outcome. The interventional indirect effect is (0.5 + 1 * 0.5) * 0.5.
pub(crate) fn with_intermediate(samples: usize, seed: u64) -> Made {
    let mut made = Made::new(samples, seed);
    let weight = made.normal() + &made.x;
    made.m[0].scaled_add(0.5, &weight);
    made.mediate(0, 0.5, 0.5);
    made.y.scaled_add(1.0, &weight);
    made.set("weight", &weight);
    made
}

#[test]
fn a_baseline_gives_intervals_that_cover_where_one_visit_does_not() {
    let [adjusted, alone] = shares(STUDIES, |seed| {
        let made = trial(300, seed);
        [VISITS, "subject = 'person'; visit = 'visit'; at = 'week 4'"]
            .map(|keys| covers(&made.fit(keys), "nie", 0.48))
    });
    assert_calibrated("with a baseline", adjusted);
    assert!(alone < 0.92, "{alone}");
}

#[test]
fn an_intermediate_confounder_gives_intervals_that_cover_where_omitting_or_adjusting_does_not() {
    let [heeded, direct, omitted, adjusted] = shares(STUDIES, |seed| {
        let made = with_intermediate(300, seed);
        let [heeded, omitted, adjusted] =
            ["intermediate = ['weight']", "accept = ['all']", "covariates = ['weight']"]
                .map(|keys| made.fit(keys));
        [
            covers(&heeded, "nie", 0.5),
            covers(&heeded, "nde", 1.0),
            covers(&omitted, "nie", 0.5),
            covers(&adjusted, "nie", 0.5),
        ]
    });
    assert_calibrated("interventional indirect effect", heeded);
    assert_calibrated("interventional direct effect", direct);
    println!("omitted: {omitted}; adjusted for: {adjusted}");
    assert!(omitted < 0.92 && adjusted < 0.92);
}

#[test]
fn an_outcome_before_the_metabolites_is_a_question() {
    let result = trial(60, 1).spec(&format!("{VISITS}; outcome_at = 'week 0'")).run();
    assert!(
        matches!(&result, Err(Error::Questions(_)))
            && result.unwrap_err().to_string().contains("before the metabolites")
    );
}

#[test]
fn confirmation_keeps_its_level_and_covers() {
    let folder = tempfile::tempdir().unwrap();
    let mut first = Made::new(400, 1);
    [0, 4, 8].into_iter().for_each(|place| first.mediate(place, 1.0, 0.7));
    first.run("seed = 1").save(folder.path().join("first")).unwrap();
    let keys = format!("confirm = {:?}", folder.path().join("first"));
    let [null, covered, confirmed, absent] = shares(STUDIES, |seed| {
        // Here `m0` mediates, `m4` is moved but does nothing, and `m8` is not measured.
        let mut second = Made::new(300, seed);
        second.mediate(0, 0.7, 0.5);
        second.mediate(4, 1.0, 0.0);
        second.m.truncate(8);
        let summary: Summary = second.fit(&keys);
        let [real, null, absent] = ["m0", "m4", "m8"].map(|id| {
            summary.confirmation.iter().find(|own| own.earlier.metabolites[0].id == id).unwrap()
        });
        [
            null.verdict == Verdict::Confirmed,
            real.effect.unwrap().covers(0.35),
            real.verdict == Verdict::Confirmed,
            absent.verdict == Verdict::NotMeasured,
        ]
    });
    assert_calibrated("a confirmed effect", covered);
    println!("null findings confirmed: {null}");
    assert!(null <= 0.06 && confirmed > 0.95 && absent == 1.0);
}

#[test]
fn without_a_network_mediators_are_found_and_no_pathway() {
    let mut made = Made::new(300, 1);
    made.mediate(3, 1.0, 0.7);
    let results = made
        .spec("seed = 1")
        .with("network", Vec::<hdmed_options::Value>::new())
        .unwrap()
        .run()
        .unwrap();
    let summary = results.contrasts()[0].1;
    assert!(
        finds(summary, "m3")
            && summary.pathways.is_empty()
            && results.report().html().contains("network")
    );
    assert_eq!(results.table("pathways").unwrap().column("pip").map(Column::len), Some(0));
}
