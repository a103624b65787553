//! The report's methods, flow and descriptives are those of the run, and it claims no more than the fit.

use std::collections::BTreeSet;

use hdmed_fit::{Fit, Summary};
use hdmed_spec::Results;
use hdmed_study::{DroppedKind, WarningKind};
use hdmed_table::{Column, Frame};

use crate::cohorts::{self, SURVIVAL};
use crate::made::{Made, Values};

/// A section's text, without its tags.
fn section(html: &str, id: &str) -> String {
    let part =
        html.split_once(&format!(" id=\"{id}\"")).expect(id).1.split_once("</section>").unwrap().0;
    Vec::from_iter(
        part.split('<')
            .filter_map(|own| Some(own.split_once('>')?.1))
            .flat_map(str::split_whitespace),
    )
    .join(" ")
}

fn only(results: &Results, id: &str) -> String {
    section(results.report().html(), id)
}

fn numbers(text: &str) -> BTreeSet<String> {
    let words = text.split([' ', '(', ')', ';', ',', '%']).map(|word| word.trim_end_matches('.'));
    words.filter(|word| word.parse::<f64>().is_ok()).map(str::to_owned).collect()
}

/// `rows` is the number of samples in the table, and `facts` are what the methods must say of the design, from the data.
#[track_caller]
fn assert_true_of(fit: &Fit, summary: &Summary, rows: usize, facts: &[String]) {
    let (run, html) = (fit.run(), hdmed_report::Report::new(fit, summary).html().to_owned());
    let text = section(&html, "methods");
    let text = text.split_once(" Valeri L,").unwrap().0;
    let left_out = fit.notes().dropped.iter().filter(|own| own.kind == DroppedKind::Sample).count();
    let effects = [&summary.nde, &summary.nie, &summary.te].map(|own| own.convergence);
    let has_failed = summary.warnings.iter().any(|own| own.kind == WarningKind::NotConverged);
    let mut claims = vec![
        if left_out == 0 {
            format!("all {rows} samples")
        } else {
            format!("Of {rows} samples we analysed {},", rows - left_out)
        },
        "12 metabolites".to_owned(),
        "12 of the metabolites were in 3 pathways".to_owned(),
        "slab variance 10".to_owned(),
        format!(
            "{} of 200 warm-up iterations and 600 draws (seed 1)",
            hdmed_report::format::count(fit.nie().nrows(), "chain")
        ),
        format!(
            "R-hat was {:.3} ",
            effects.iter().map(|own| own.rhat.unwrap()).fold(0.0, f64::max)
        ),
        format!(
            "sample size {:.0}.",
            effects.iter().map(|own| own.ess_bulk.unwrap()).fold(f64::MAX, f64::min)
        ),
        "at least 0.5.".to_owned(),
        "95% credible".to_owned(),
        format!("they had {}converged", if has_failed { "not " } else { "" }),
        run.contrast.description.clone(),
        run.outcome_in_words(),
    ];
    claims.extend_from_slice(facts);
    claims.iter().for_each(|claim| assert!(text.contains(claim), "{claim}\n{text}"));
    // The design effect and the components are estimates, which the run records.
    claims.extend(
        run.design
            .iter()
            .filter(|own| own.contains("design effect") || own.contains("uneven"))
            .cloned(),
    );
    // What was decided from the data, and the steps that followed, are tested where they are made.
    let is_of_defaults = |step: &&hdmed_study::Note| {
        step.kind == hdmed_study::NoteKind::Decision
            || step.contains("spline")
            || step.contains("winsorised")
    };
    claims.extend(fit.notes().steps.iter().filter(is_of_defaults).map(ToString::to_string));
    claims.push(run.composites.iter().filter(|name| *name == "component").count().to_string());
    let (said, checked) = (numbers(text), numbers(&claims.join(" ")));
    assert!(said.is_subset(&checked), "{:?} in {text}", said.difference(&checked));
}

#[track_caller]
fn assert_true(made: &Made, keys: &str, facts: &[String]) {
    for (fit, summary) in made.run(keys).contrasts() {
        assert_true_of(fit, summary, made.x.len(), facts);
    }
}

fn plain() -> Made {
    let mut made = Made::new(200, 7);
    made.mediate(0, 1.0, 0.6);
    made
}

fn events(made: &Made, code: f64) -> usize {
    let Column::Numbers(died) = &made.phenotypes()["died"] else { panic!() };
    died.iter().filter(|&&own| own == code).count()
}

#[test]
fn each_number_of_the_methods_is_the_runs_in_every_family() {
    let mut made = plain();
    let predictor = made.y.clone();
    for model in ["joint", "pls"] {
        let keys = |family| format!("model = '{model}'; family = '{family}'");
        made.y = predictor.clone();
        assert_true(&made, &keys("gaussian"), &["linear regression".into()]);
        assert_true(&made, &keys("student-t"), &["Student t regression".into()]);
        made.y = made.counts(&predictor.exp());
        assert_true(&made, &keys("count"), &["negative binomial".into(), "rate ratio".into()]);
        made.y = made.events(&predictor);
        assert_true(&made, &keys("binary"), &["logistic".into(), "g-computation".into()]);
        made.y = made.times(&predictor);
        made.set("died", &made.y.map(|&time| f64::from(time < 2.0)));
        let facts = [format!("{} of the 200 times", events(&made, 1.0)), "(up to 1.5)".into()];
        assert_true(&made, &format!("model = '{model}'; {SURVIVAL}horizon = 1.5"), &facts);
    }
}

#[test]
fn each_number_of_the_methods_is_the_runs_in_every_design() {
    let made = cohorts::late_entry(1);
    let times = |made: &Made| format!("{} of the {} times", events(made, 1.0), made.x.len());
    assert_true(
        &made,
        &format!("{SURVIVAL}entry = 'entry'"),
        &[times(&made), "delayed entry".into()],
    );
    let made = cohorts::competing(1);
    let facts = [
        times(&made),
        format!("{} times ended in a competing event", events(&made, 2.0)),
        "(up to 1, if no competing".into(),
    ];
    assert_true(&made, &format!("{SURVIVAL}competing = ['2']; horizon = 1"), &facts);
    let made = cohorts::matched(&[[1, 2]], 90, 1);
    assert_true(
        &made,
        "family = 'binary'; matched_set = 'set'",
        &["90 cases and 180 controls were in 90 matched sets".into()],
    );
    assert_true(
        &made,
        "family = 'binary'; case_control = true; prevalence = 0.02",
        &["90 cases and 180 controls".into(), "prevalence of 0.02".into()],
    );
    let made = cohorts::crossover(2, 1);
    assert_true(&made, "subject = 'person'; within_subject = true", &["within those 120".into()]);
    assert_true(
        &made,
        "subject = 'person'; accept = ['within_and_between']",
        &["240 samples fell into 120 groups".into()],
    );
    assert_true(&cohorts::sexes(1), "by = 'sex'", &["(n = 200)".into()]);

    let mut made = plain();
    assert_true(
        &made,
        "interaction = true; always = ['m3']",
        &["We kept m3 ".into(), "could change with the exposure".into()],
    );
    assert_true(&made, "permutations = 3", &["3 refits".into()]);
    made.set("w", &made.x.map(|x| 1.0 + 2.0 * x));
    assert_true(&made, "weights = 'w'", &["200 samples worth 160".into()]);
    made.label("x", (0..200).map(|row| ["a", "b", "c", "a"][row % 4]));
    assert_true(&made, "", &["(n = 50)".into()]);

    let (made, exposures) = cohorts::mixture(1);
    let ranges = exposures.map(|values| {
        let mut sorted = values.to_vec();
        sorted.sort_by(f64::total_cmp);
        let range = 0.75 * (sorted[299] - sorted[100]) + 0.25 * (sorted[300] - sorted[99]);
        format!("{range:.2e}").parse::<f64>().unwrap()
    });
    let results = made.run("mixture = ['a', 'b', 'c']");
    let (fit, summary) = results.contrasts()[0];
    assert_true_of(
        fit,
        summary,
        400,
        &[format!("are a {}, b {}, c {}.", ranges[0], ranges[1], ranges[2])],
    );

    let (made, rows) = (plain(), || (0..400).map(|row| row % 200));
    let twice = |values: &Values| Column::Numbers(rows().map(|row| values[row]).collect());
    let sets = Column::Numbers((0..400).map(|row| f64::from(1 + row / 200)).collect());
    let ids = Column::of_texts(rows().map(|row| format!("s{row}")));
    let samples =
        Frame::new([("id", ids), ("set", sets), ("x", twice(&made.x)), ("y", twice(&made.y))])
            .unwrap();
    let results = made.spec("imputation = 'set'").with("samples", samples).unwrap().run().unwrap();
    let (fit, summary) = results.contrasts()[0];
    assert_true_of(fit, summary, 200, &["Each of 2 completed data sets".into()]);
}

#[test]
fn what_was_left_out_or_changed_is_counted() {
    let mut made = plain();
    made.m.iter_mut().for_each(|values| values.mapv_inplace(f64::exp));
    (0..3).for_each(|row| made.y[row] = f64::NAN);
    (10..14).for_each(|row| made.m[1][row] = f64::NAN);
    (0..2).for_each(|place| (0..90 + place).for_each(|row| made.m[4 + place][row] = f64::NAN));
    made.set("age", &Values::from_shape_fn(200, |row| row as f64));
    made.label("site", (0..200).map(|row| if row % 5 == 0 { "south" } else { "north" }));
    let network = Frame::new([
        ("pathway", Column::of_texts(["p"; 2])),
        ("reaction", Column::of_texts(["r1", "r2"])),
        ("substrates", Column::of_texts(["m0", "m1"])),
        ("products", Column::of_texts(["m1", "m2"])),
        ("reversible", Column::of_texts(["false"; 2])),
    ]);
    let keys = "log2 = true; exclude_samples = ['s199']; covariates = ['age', 'site']; max_parents = 7; max_missing = 0.2";
    let spec = made.spec(keys).with("network", network.unwrap()).unwrap();
    let results = spec.run().unwrap();
    let has = |results: &Results, id, claims: &[&str]| {
        let text = only(results, id);
        claims.iter().for_each(|claim| assert!(text.contains(claim), "{claim}\n{text}"));
    };
    has(
        &results,
        "methods",
        &[
            "Of 200 samples we analysed 196, leaving a sample out if 'y' is missing (n = 3); or if it was excluded (n = 1).",
            "Of 12 metabolites we analysed 10, leaving a metabolite out if too many of its values are missing (n = 2).",
            "4 missing values in 1 metabolites were filled by regression",
            "transformed to log2",
            "3 of the metabolites were in 1 pathway; the other 7",
            "Reactions among the 3 gave 2 directed edges",
            "at most 7 precursors",
            "adjusted for age and site.",
        ],
    );
    // The rows left are the even ones from 4 to 198 and the odd ones from 3 to 197: 98 steps of 2, with an SD of 56.9.
    has(
        &results,
        "data",
        &[
            "x = 0 (n = 98) x = 1 (n = 98)",
            "age 101 (56.9) 100 (56.9)",
            "site = south 19 (19%) 20 (20%)",
            "in the tables: 200 3 left out",
        ],
    );
    has(&results, "finding", &["adjusted for age and site."]);
    has(
        &spec.with("model", "pls").unwrap().run().unwrap(),
        "methods",
        &["we analysed 3,", "it matches no compound in a pathway (n = 9)"],
    );
}

#[test]
fn the_parts_of_the_first_figure_add_up() {
    let mut made = plain();
    (1..6).for_each(|place| made.mediate(place, 0.6, 0.15));
    let results = made.run("");
    let report = results.report();
    let figure = report.figures().find(|own| own.0 == "findings.svg").unwrap().1;
    let parts = figure
        .split(">Effect ")
        .skip(1)
        .map(|own| own.split(' ').find_map(|word| word.parse::<f64>().ok()).unwrap());
    let parts = Vec::from_iter(parts);
    // Each is rounded to two decimals.
    let gap = parts.iter().sum::<f64>() - results.contrasts()[0].1.te.mean();
    assert!(
        figure.contains("Other metabolites") && gap.abs() <= 0.005 * parts.len() as f64,
        "{parts:?}"
    );
}

#[test]
fn only_a_high_probability_is_probable() {
    let mut seen = BTreeSet::new();
    for seed in 0..30 {
        let mut made = Made::new(150, seed);
        made.mediate(0, 0.7, 0.3);
        let results = made.run("");
        let best = results.contrasts()[0].1.findings().first().map(|own| own.probability >= 0.9);
        let text = only(&results, "finding");
        assert_eq!(
            [text.contains("probably passes"), text.contains("may pass")],
            [best == Some(true), best == Some(false)],
            "{text}"
        );
        assert_eq!(results.report().html().contains("findings.svg"), best.is_some());
        seen.insert(best);
    }
    assert_eq!(seen.len(), 3);
}

#[test]
fn a_mean_outside_its_interval_is_not_shown_as_an_estimate_within_it() {
    let results = Made::new(300, 1).run("model = 'pls'; draws = 20000; level = 0.5");
    let nie = results.contrasts()[0].1.nie.estimate;
    assert!(nie.mean != 0.0 && [nie.lower, nie.upper] == [0.0; 2], "{nie}");
    assert!(
        !results.report().html().contains("0 to 0)")
            && only(&results, "finding").contains("(almost always 0)")
    );
}
