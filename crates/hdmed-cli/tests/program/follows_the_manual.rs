//! The manual says what the program does, in the field's words.

use std::path::Path;

use crate::support::Desk;

fn page(name: &str) -> String {
    std::fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join("../..").join(name)).unwrap()
}

#[test]
fn the_short_help_fits_a_screen_and_the_long_one_has_every_key() {
    let [short, long] = ["fit -h", "fit --help"].map(|command| Desk::new().run(command));
    let places = ["Example", "--samples <", "--out <", "--covariates <"]
        .map(|part| short.find(part).unwrap());
    assert!(short.lines().count() <= 24 && places.is_sorted(), "{short}");
    for key in hdmed::spec::Spec::keys() {
        assert!(long.contains(&format!("      --{}", key.name.replace('_', "-"))), "{}", key.name);
    }
}

#[test]
fn every_column_has_a_key() {
    let (desk, results) = (Desk::new(), page("docs/results.md"));
    desk.run("simulate --scenario S2 --family binary --out in");
    let rows = desk.read("in/samples.csv");
    let rows = rows.lines().zip(["half"].into_iter().chain(["a", "b"].into_iter().cycle()));
    std::fs::write(
        desk.path("in/samples.csv"),
        String::from_iter(rows.map(|(row, half)| format!("{row},{half}\n"))),
    )
    .unwrap();
    let flags = "--model joint --family binary --interaction --by half --keep-metabolite-draws --draws 30 --warmup 30";
    desk.run(&format!("{} {flags} --out out", crate::keeps_its_contract::FIT));
    let (common, parts) = results.split_once("\n### ").unwrap();
    let listed = desk.read("out/hdmed-results.sha256");
    let files = Vec::from_iter(listed.split_whitespace().filter(|name| name.ends_with(".csv")));
    assert_eq!(files.len(), 12);
    for file in files {
        let part = parts
            .split("\n### ")
            .find(|part| part.trim_start_matches('`').starts_with(file))
            .expect(file);
        let table = desk.read(&format!("out/{file}"));
        for column in table.lines().next().unwrap().split(',') {
            let name = column
                .trim_end_matches("_lower")
                .trim_end_matches("_upper")
                .split('[')
                .next()
                .unwrap();
            assert!(
                [part, common].iter().any(|text| text.contains(&format!("`{name}`"))),
                "{file}: {column}"
            );
        }
    }
}

#[test]
fn no_page_help_or_report_has_a_private_phrase() {
    let desk = Desk::new();
    let mut texts = vec![
        desk.run("demo --model joint --family student-t --out out"),
        desk.read("out/report.html"),
        page("README.md"),
    ];
    texts.extend(
        ["fit", "study", "simulate", "network"]
            .map(|command| desk.run(&format!("{command} --help"))),
    );
    let pages = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/../../docs")).unwrap();
    texts.extend(pages.filter_map(|entry| std::fs::read_to_string(entry.unwrap().path()).ok()));
    let phrases = "hidden cause|goes through|tied to|exposed metabolite|stand-in|stand in for|it may be none|first look|wild value|corrected step|nine in ten";
    for text in texts {
        let text = Vec::from_iter(text.split_whitespace()).join(" ").to_lowercase();
        assert_eq!(phrases.split('|').find(|phrase| text.contains(phrase)), None, "{:.80}", text);
    }
}
