//! The report as a browser shows it, and the draws as R reads them.

use std::process::Command;

use serde_json::{Value, json};

use crate::fits_real_data::{QMDIAB, RYGB};
use crate::keeps_its_contract::FIT;
use crate::support::{Desk, number};

/// Opens `out/report.html`, checks its layout wide and narrow, and returns each section's text.
fn open(desk: &Desk) -> Value {
    let figures = desk.read("out/hdmed-results.sha256").matches(".svg").count();
    std::fs::write(desk.path("inspect.html"), include_str!("inspect.html")).unwrap();
    let mut browser = Command::new(std::env::var("CHROMIUM").unwrap_or("chromium".into()));
    browser.args(
        "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking"
            .split(' '),
    );
    browser.args(
        "--disable-component-update --disable-sync --allow-file-access-from-files --dump-dom"
            .split(' '),
    );
    // Chromium refuses to start as root with its sandbox on.
    #[cfg(unix)]
    if std::os::unix::fs::MetadataExt::uid(&desk.path("inspect.html").metadata().unwrap()) == 0 {
        browser.arg("--no-sandbox");
    }
    let output = browser
        .arg(format!("--user-data-dir={}", desk.path("profile").display()))
        .arg(desk.path("inspect.html"))
        .output()
        .unwrap();
    let page = String::from_utf8(output.stdout).unwrap();
    let body = page
        .split_once("<body>")
        .and_then(|(_, rest)| rest.split_once("</body>"))
        .expect("Chromium gave no page")
        .0;
    let found: Value = serde_json::from_str(body).unwrap();
    assert_eq!((&found["problems"], &found["figures"]), (&json!([]), &json!([figures, figures])));
    let sections = &found["sections"];
    let searches = sections["searches"].as_array().unwrap();
    assert!(
        searches[0] == true && searches[1].as_u64() < Some(20) && searches[2] == 0,
        "{searches:?}"
    );
    let [up, down] = [0, 1].map(|order| {
        Vec::from_iter(
            sections["orders"][order].as_array().unwrap().iter().filter_map(Value::as_f64),
        )
    });
    assert!(up.is_sorted() && down.iter().rev().is_sorted() && up[0] < down[0]);
    sections.clone()
}

#[track_caller]
fn assert_says(sections: &Value, section: &str, text: &str) {
    assert!(
        sections[section].as_str().is_some_and(|section| section.contains(text)),
        "{}",
        sections[section]
    );
}

#[test]
#[ignore = "needs Chromium"]
fn the_demo_report_has_every_part() {
    let desk = Desk::new();
    desk.run("demo --model pls --out out");
    let sections = open(&desk);
    let indirect = hdmed::report::format::number(number(
        &desk.row("out/effects.csv", "effect", "nie"),
        "mean",
    ));
    assert_says(&sections, "finding", "4 pathways, with two or more separate mediators");
    assert_says(&sections, "finding", &format!("Indirect effect: {indirect} (95% interval"));
    assert_says(&sections, "finding", "is lowered, and more of it lowers outcome");
    assert_says(&sections, "metabolites", "Direct effect");
    assert!(sections["arrows"].as_array().unwrap().iter().any(|count| count.as_u64() > Some(0)));
    assert_says(&sections, "diagnostics", "It passed its checks");
    assert_says(&sections, "data", "265 of 265 metabolites matched");
    assert_says(&sections, "assumptions", "no unmeasured confounder");
    assert_says(&sections, "methods", "4 chains of 400 warm-up iterations and");
}

#[test]
#[ignore = "needs Chromium"]
fn names_that_hold_markup_stay_text() {
    let desk = Desk::new();
    desk.run("simulate --scenario S2 --out in");
    let (markup, long) = (
        "</text></svg><script>alert(1)</script><img src=x onerror=alert(2)>&amp;\u{1}",
        "W".repeat(90) + "代謝経路",
    );
    let rewrite = |file: &str, from: &str, to: &str| {
        std::fs::write(desk.path(file), desk.read(file).replace(from, to)).unwrap()
    };
    rewrite("in/network.tsv", "\nA\t", &format!("\n{markup}\t"));
    rewrite("in/network.tsv", "\nB\t", &format!("\n{long}\t"));
    rewrite("in/samples.csv", "outcome", "<b>outcome</title>");
    // The thirteen mediators are alike, so any may be among the few that the answer names.
    let names = (1..=13).filter(|&own| own != 5).map(|own| format!("M{own:03},{markup} {own}\n"));
    std::fs::write(
        desk.path("names.csv"),
        format!("id,name\nM005,{long}\n{}", String::from_iter(names)),
    )
    .unwrap();
    let fit = FIT.replace("--outcome outcome", "--outcome <b>outcome</title>");
    desk.run(&format!(
        "{fit} --annotations names.csv --model joint --draws 50 --permutations 2 --out out"
    ));
    let sections = open(&desk);
    assert_says(&sections, "finding", markup);
    assert_says(&sections, "finding", "on <b>outcome</title>");
    assert_says(&sections, "metabolites", markup);
    assert_says(&sections, "tables", markup);
    assert_says(&sections, "pathways", markup);
    assert_says(&sections, "warnings", "have not converged");
}

#[test]
#[ignore = "needs Chromium and the real data"]
fn real_reports_fit_their_labels() {
    let desk = Desk::with_data();
    desk.run(&format!("{RYGB} --network data/networks/kgml-hsa --outcome homa_ir_change --model pls --annotations data/rygb/names.csv"));
    let sections = open(&desk);
    assert_says(&sections, "finding", "Through which pathways? None was found");
    for link in ["https://www.kegg.jp/entry/C00183", "https://www.kegg.jp/pathway/hsa00280"] {
        assert!(sections["links"].as_array().unwrap().contains(&link.into()), "{link}");
    }
    desk.run(&format!("fit {QMDIAB} --exposure BMI --outcome T2D --model pls --network data/networks/kgml-hsa --threshold 0.8 --out out"));
    assert_says(&open(&desk), "finding", "marginal odds ratio");
}

#[test]
#[ignore = "needs R with its posterior package"]
fn r_reads_the_draws_and_finds_the_same_diagnostics() {
    let desk = Desk::new();
    desk.run("simulate --scenario S1 --out in");
    desk.run(&format!("{FIT} --draws 301 --out out"));
    let script = "draws <- posterior::as_draws_df(read.csv('out/draws.csv', check.names = FALSE)); \
                  found <- posterior::summarise_draws(draws, 'rhat', 'ess_bulk', 'ess_tail'); \
                  write.csv(lapply(found, as.vector), 'r.csv'); \
                  names(draws) <- sub('^nie\\\\[', 'pathway[', names(draws)); \
                  variables <- posterior::as_draws_rvars(draws); \
                  stopifnot(length(variables$nie) == 1, length(variables$pathway) == 60)";
    assert!(
        Command::new("Rscript")
            .args(["-e", script])
            .current_dir(desk.path(""))
            .output()
            .unwrap()
            .status
            .success()
    );
    let effects = ["nde", "nie", "te"]
        .map(|name| (name.to_owned(), desk.row("out/effects.csv", "effect", name)));
    let best = desk.table("out/pathways.csv").remove(0);
    for (variable, ours) in effects.into_iter().chain([(format!("nie[{}]", best["pathway"]), best)])
    {
        for column in ["rhat", "ess_bulk", "ess_tail"] {
            let theirs = number(&desk.row("r.csv", "variable", &variable), column);
            assert!(
                (number(&ours, column) - theirs).abs() < 1e-6,
                "{variable}, {column}: {theirs}"
            );
        }
    }
}

#[test]
#[ignore = "needs Chromium and the real data"]
fn survival_cohorts_converge_and_show_their_curves() {
    let desk = Desk::with_data();
    desk.write_baseline_of_race();
    let cohorts = [
        "--samples race.csv --metabolites data/cohorts/race/metabolites.csv --exposure carntx --outcome survivaldays --event FinalDeath",
        "--samples data/cohorts/terunuma/samples.csv --metabolites data/cohorts/terunuma/metabolites.csv --exposure ER --outcome TIME --event event",
    ];
    let models = ["", "--family survival", "--family survival --model pls"];
    for (cohort, model) in
        cohorts.into_iter().flat_map(|cohort| models.map(|model| (cohort, model)))
    {
        let printed = desk.run(&format!("fit {cohort} {model} --log2 --zeros-missing --network data/networks/human-gem --out out"));
        assert!(!printed.contains("have not converged"), "{printed}");
        assert_says(&open(&desk), "goodness", "Kaplan-Meier");
    }
}

#[test]
#[ignore = "needs Chromium and the real data"]
fn real_designs_converge_and_are_described() {
    let desk = Desk::with_data();
    desk.write_baseline_of_race();
    let cohort = |name: &str| {
        format!(
            "--samples data/cohorts/{name}/samples.csv --metabolites data/cohorts/{name}/metabolites.csv --annotations data/cohorts/{name}/annotations.csv"
        )
    };
    let race = "--samples race.csv --metabolites data/cohorts/race/metabolites.csv --exposure dose --categorical dose --outcome X28DayMortality";
    for (flags, section, words) in [
        (
            cohort("breast-plasma")
                + " --exposure Age --outcome Label --outcome-levels Normal,Cancer --family binary --case-control",
            "methods",
            "among the controls",
        ),
        (
            cohort("he-infants")
                + " --exposure diet --outcome Age --subject Subject --accept several_visits --max-missing 0.5",
            "contrast-2-methods",
            "groups by Subject",
        ),
        ("--samples data/cohorts/liver-lipidome/samples.csv --metabolites data/cohorts/liver-lipidome/metabolites.csv --exposure BMI --outcome Diagnosis".to_owned(), "methods", "proportional odds"),
("--samples data/cohorts/yachida/metadata.tsv --metabolites data/cohorts/yachida/mtb.tsv --exposure Brinkman~Index --outcome Study.Group \
              --outcome-levels Healthy,Stage_0,Stage_I_II,Stage_III_IV".to_owned(), "methods", "proportional odds"),
(format!("{race} --family binary"), "finding", "each level of dose against the reference, 0"),
    ] {
        let printed = desk.run(&format!("fit {flags} --model joint --log2 --zeros-missing --network data/networks/human-gem --out out"));
        assert!(!printed.contains("have not converged"), "{printed}");
        assert_says(&open(&desk), section, words);
    }
}

#[test]
#[ignore = "needs Chromium and the real data"]
fn a_null_report_is_short_and_names_its_network() {
    let desk = Desk::with_data();
    for (network, name) in [
        ("sbml/Human-GEM.xml.gz", "HumanGEM (dated 2023-12-08)"),
        ("kgml-hsa", "KEGG for hsa (maps dated up to 20"),
        ("human-gem", "state its version"),
    ] {
        desk.run(&format!("fit {QMDIAB} --exposure T2D --outcome BMI --model joint --threshold 0.8 --network data/networks/{network} --out out"));
        let sections = open(&desk);
        assert_says(&sections, "finding", "None was found");
        assert_says(&sections, "methods", name);
        assert!(sections["height"].as_u64().unwrap() < 6500, "{}", sections["height"]);
    }
}

#[test]
#[ignore = "needs Chromium"]
fn a_report_of_25000_metabolites_is_small_and_searches_them_all() {
    let desk = Desk::new();
    desk.run("simulate --scenario S2 --size 25000,300 --out in");
    desk.run(&format!("{FIT} --chains 1 --warmup 20 --draws 20 --out out"));
    assert!(desk.read("out/report.html").len() < 10_000_000);
    assert_says(&open(&desk), "tables", "1000 of 25000 rows");
}
