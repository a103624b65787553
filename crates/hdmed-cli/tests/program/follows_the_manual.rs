//! The manual says what the program does, in the field's words.

use std::path::Path;

use crate::support::Desk;

fn page(name: &str) -> String {
    std::fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join("../..").join(name)).unwrap()
}

fn number(word: &str) -> Option<f64> {
    word.trim_matches(['(', ')', ',', ';', '.', ':']).parse().ok()
}

/// The tutorial's least certain figure is an end of an interval whose Monte Carlo error is 0.015. It may be off by that
/// too, so the tolerance is four errors of their difference.
fn is_alike(quoted: &str, printed: &str) -> bool {
    match (number(quoted), number(printed)) {
        (Some(ours), Some(theirs)) if quoted.contains('.') => (ours - theirs).abs() < 0.085,
        _ => quoted == printed || printed.starts_with(&format!("{quoted}...")),
    }
}

/// Each passage between blank lines and `...` must come after the last.
#[track_caller]
fn assert_quotes(quoted: &str, printed: &str) {
    let mut rest = &Vec::from_iter(printed.split_whitespace())[..];
    for passage in quoted.split("...").flat_map(|part| part.split("\n\n")) {
        let words = Vec::from_iter(passage.split_whitespace());
        let fits =
            |own: &[&str]| words.iter().zip(own).all(|(ours, theirs)| is_alike(ours, theirs));
        let place = rest.windows(words.len().max(1)).position(fits);
        rest = &rest
            [place.unwrap_or_else(|| panic!("{passage}\nis not in\n{printed}")) + words.len()..];
    }
}

#[test]
#[ignore = "needs the real data"]
fn the_tutorial_prints_what_it_quotes() {
    let (desk, tutorial) = (Desk::with_data(), page("docs/tutorial.md"));
    for file in ["phenotypes.csv", "plasma.csv", "plasma_annotations.csv"] {
        std::fs::copy(desk.path("data/cohorts/qmdiab").join(file), desk.path(file)).unwrap();
    }
    // A download keeps the files that are there already, and so asks for nothing.
    std::fs::create_dir(desk.path("gem")).unwrap();
    std::fs::copy(
        desk.path("data/networks/sbml/Human-GEM.xml.gz"),
        desk.path("gem/Human-GEM-1.19.0.xml"),
    )
    .unwrap();
    let (mut printed, mut quoted, mut commands) = (String::new(), String::new(), 0);
    for block in tutorial.split("```").skip(1).step_by(2) {
        if let Some(command) = block.strip_prefix("sh\nhdmed ") {
            printed = desk.run(&command.replace('\\', ""));
            assert!(!printed.contains("Warning"), "{printed}");
            commands += 1;
        } else if let Some(text) = block.strip_prefix("text\n") {
            assert_quotes(text, &printed);
            quoted += text;
        } else {
            assert!(block.starts_with("rust"), "{block}");
        }
    }
    let paragraph = tutorial.lines().filter_map(|line| line.strip_prefix("> "));
    let figures = Vec::from_iter(paragraph.flat_map(str::split_whitespace).filter_map(number));
    let quoted = Vec::from_iter(quoted.split_whitespace().filter_map(number));
    assert!(commands == 4 && figures.len() > 15, "{figures:?}");
    figures.iter().for_each(|figure| assert!(quoted.contains(figure), "{figure}"));
    assert!(desk.read("results/analysis.toml").contains("threshold = 0.8"));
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
