//! A saved fit opens whole, whichever release wrote it.

use std::io::Read;

use crate::keeps_its_contract::FIT;
use crate::support::Row;
use crate::support::{Desk, number};

#[test]
fn report_redraws_without_the_inputs() {
    let desk = Desk::new();
    desk.run("simulate --scenario S1 --out in");
    desk.run(&format!("{FIT} --model joint --draws 200 --fdr 0.2 --out out"));
    std::fs::remove_dir_all(desk.path("in")).unwrap();
    desk.run("report out --out again");
    // Equal checksums: every file is the same, byte for byte.
    assert_eq!(desk.read("again/hdmed-results.sha256"), desk.read("out/hdmed-results.sha256"));

    desk.run("report out --threshold 0.001 --level 0.5");
    let [wide, narrow] =
        ["again", "out"].map(|folder| desk.row(&format!("{folder}/effects.csv"), "effect", "nie"));
    assert!(wide["mean"] == narrow["mean"] && number(&wide, "lower") < number(&narrow, "lower"));
    assert!(
        desk.table("out/pathways.csv")
            .iter()
            .all(|row| (row["selected"] == "true") == (number(row, "pip") >= 0.001))
    );
    assert!(desk.read("out/report.html").contains("50% interval"));
}

/// Never make these files again: they stand for what users have on their disks.
const FORMAT_1: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/format-1");
const FORMAT_2: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/format-2");
const FORMAT_3: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/format-3");
const FORMAT_3_59CCF73: &str =
    concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/format-3-59ccf73");
const FORMAT_4: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/format-4");
const FORMAT_5: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/format-5");
const FORMAT_6: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/format-6");
const FORMAT_7: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/format-7");

#[test]
fn format_1_gives_the_tables_that_it_gave_when_it_was_written() {
    let desk = reopen(FORMAT_1, &["matches", "metabolite_draws"]);
    assert!(!desk.path("out/findings.csv").exists());
    // Written again in today's format, it still holds the same.
    desk.run("report out --out again");
    assert_eq!(desk.read("again/hdmed-results.sha256"), desk.read("out/hdmed-results.sha256"));
}

#[test]
fn format_2_gives_the_tables_that_it_gave_when_it_was_written() {
    reopen(FORMAT_2, &["findings"]);
}

#[test]
fn format_3_gives_the_tables_that_it_gave_when_it_was_written() {
    reopen(FORMAT_3, &["findings", "sensitivity"]);
}

/// A survival outcome in three arms, by the joint model with an interaction.
#[test]
fn release_59ccf73_gives_the_tables_that_it_gave_for_each_contrast() {
    let desk = reopen(FORMAT_3_59CCF73, &["findings", "sensitivity", "matches"]);
    let then = desk.json(&format!("{FORMAT_3_59CCF73}/run.json"));
    let now = desk.json("out/run.json");
    assert_eq!(now["contrasts"].as_array().unwrap().len(), 2);
    for place in 0..2 {
        for key in ["contrast", "family", "model_description", "design", "dropped"] {
            assert_eq!(then["contrasts"][place][key], now["contrasts"][place][key], "{key}");
        }
    }
}

/// A binary outcome, by the joint model with an interaction, which has every series.
#[test]
fn format_4_gives_the_tables_that_it_gave_when_it_was_written() {
    reopen(FORMAT_4, &["drivers", "findings", "sensitivity"]);
}

/// Features matched by mass, in two groups, by the joint model.
#[test]
fn format_5_gives_the_tables_that_it_gave_when_it_was_written() {
    let desk = reopen(FORMAT_5, &["differences", "drivers", "findings", "matches", "sensitivity"]);
    assert!(desk.read("out/report.html").contains("Mean (SD) or number (%)"));
}

/// A stratified Cox model, with filled values and a possible proxy.
#[test]
fn format_6_gives_the_tables_that_it_gave_when_it_was_written() {
    let desk = reopen(FORMAT_6, &["drivers", "findings", "sensitivity"]);
    assert!(desk.read("out/report.html").contains("possible proxies"));
}

/// A confirmation, with a binary outcome and a label.
#[test]
fn format_7_gives_the_tables_that_it_gave_when_it_was_written() {
    let desk =
        reopen(FORMAT_7, &["associations", "confirmation", "drivers", "findings", "sensitivity"]);
    assert!(desk.read("out/report.html").contains("smoking"));
}

#[test]
fn an_earlier_fits_notes_reach_its_report_only_if_asked() {
    let desk = Desk::new();
    std::fs::copy(format!("{FORMAT_5}/fit.bin"), desk.path("fit.bin")).unwrap();
    let packed = std::fs::File::open(format!("{FORMAT_5}/fit.json.gz")).unwrap();
    let mut saved: serde_json::Value =
        serde_json::from_reader(flate2::read::GzDecoder::new(packed)).unwrap();
    let notes = &mut saved["fits"][0]["notes"];
    notes["steps"] = serde_json::json!(["row 1 ('QZX1') is not part of the table."]);
    notes["warnings"] =
        serde_json::json!([{ "kind": "input", "message": "Only one sample has site = 'QZX2'." }]);
    notes["dropped"] = serde_json::json!([
        { "kind": "metabolite", "id": "name", "reason": "it holds text, such as 'QZX3'" },
        { "kind": "sample", "id": "s1", "reason": "'arm' is QZX4" },
    ]);
    notes["settings"]["rank_normal"] = "true".into();
    let file = std::fs::File::create(desk.path("fit.json.gz")).unwrap();
    serde_json::to_writer(flate2::write::GzEncoder::new(file, flate2::Compression::fast()), &saved)
        .unwrap();
    desk.run("report . --out shared");
    desk.run("report . --out whole --show-samples");
    let [shared, whole] =
        ["shared", "whole"].map(|folder| desk.read(&format!("{folder}/report.html")));
    assert!(!shared.contains("QZX") && shared.contains("normal scores of their ranks"));
    assert!((1..=4).all(|number| whole.contains(&format!("QZX{number}"))));
}

#[test]
fn draws_that_are_lost_cut_or_changed_are_refused() {
    let (desk, mut draws) = (Desk::new(), std::fs::read(format!("{FORMAT_3}/fit.bin")).unwrap());
    std::fs::copy(format!("{FORMAT_3}/fit.json.gz"), desk.path("fit.json.gz")).unwrap();
    desk.refuses("report . --out out", "must stay beside fit.json.gz");
    std::fs::write(desk.path("fit.bin"), &draws[..draws.len() - 1]).unwrap();
    desk.refuses("report . --out out", "fit.bin: the saved fit is damaged");
    draws[100] ^= 1;
    std::fs::write(desk.path("fit.bin"), draws).unwrap();
    desk.refuses("report . --out out", "fit.bin: the saved fit is damaged");
}

fn by_id(mut rows: Vec<Row>) -> Vec<Row> {
    rows.sort_by_key(|row| (row.get("contrast").cloned(), row["metabolite"].clone()));
    rows
}

/// Before format 7, `pip_mediator` and `selected` were of routes.
fn as_routes(mut rows: Vec<Row>) -> Vec<Row> {
    for row in rows.iter_mut().filter(|row| !row.contains_key("pip_route")) {
        let of_routes = row.remove("pip_mediator").unwrap();
        row.insert("pip_route".to_owned(), of_routes);
        row.remove("selected");
    }
    by_id(rows)
}

fn reopen(fixture: &str, more_tables: &[&str]) -> Desk {
    let desk = Desk::new();
    let files = if [FORMAT_1, FORMAT_2].contains(&fixture) { 1 } else { 2 };
    for file in ["fit.json.gz", "fit.bin"].into_iter().take(files) {
        std::fs::copy(format!("{fixture}/{file}"), desk.path(file)).unwrap();
    }
    desk.run("report . --out out");
    for table in
        ["effects", "pathways", "metabolites", "members", "draws"].iter().chain(more_tables)
    {
        let (then, now) = (
            desk.table(&format!("{fixture}/{table}.csv")),
            desk.table(&format!("out/{table}.csv")),
        );
        assert_eq!(then.len(), now.len(), "{table}");
        let (then, now) =
            if *table == "metabolites" { (as_routes(then), by_id(now)) } else { (then, now) };
        for (column, then, now) in then.iter().zip(&now).flat_map(|(then, now)| {
            then.keys().map(move |column| (column, &then[column], &now[column]))
        }) {
            let close = then.parse::<f64>().is_ok_and(|then| {
                now.parse::<f64>().is_ok_and(|now| (then - now).abs() <= 1e-9 * then.abs())
            });
            assert!(then == now || close, "{table}, {column}: {then} has become {now}");
        }
    }
    let (then, now) = (desk.json(&format!("{fixture}/run.json")), desk.json("out/run.json"));
    for key in ["inputs", "steps", "dropped", "contrast", "summary", "permutation_maxima"] {
        assert_eq!(then[key], now[key], "{key}");
    }
    desk
}

#[test]
fn a_damaged_or_later_fit_is_refused() {
    let (desk, packed) = (Desk::new(), std::fs::read(format!("{FORMAT_1}/fit.json.gz")).unwrap());
    desk.refuses("report .", "fit.json.gz");
    std::fs::write(desk.path("fit.json.gz"), &packed[..packed.len() - 4]).unwrap();
    desk.refuses("report .", "damaged");
    let mut text = String::new();
    flate2::read::GzDecoder::new(&packed[..]).read_to_string(&mut text).unwrap();
    for (from, to, message) in [
        ("\"format_version\":1", "\"format_version\":99", "format version 99"),
        ("\"nde\":[", "\"nde\":[0,", "effects do not agree"),
    ] {
        let mut edited = Vec::new();
        flate2::read::GzEncoder::new(
            text.replace(from, to).as_bytes(),
            flate2::Compression::fast(),
        )
        .read_to_end(&mut edited)
        .unwrap();
        std::fs::write(desk.path("fit.json.gz"), edited).unwrap();
        desk.refuses("report .", message);
    }
}
