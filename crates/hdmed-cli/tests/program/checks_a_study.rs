//! Faults that only a file can have are mended or named, and `hdmed check` shows them beforehand.

use crate::keeps_its_contract::FIT;
use crate::support::{Desk, number};

/// Rewrites each cell under the header of a file, given its row, its column's header and its text.
fn rewrite(desk: &Desk, file: &str, change: impl Fn(usize, &str, &str) -> String) {
    let text = desk.read(file);
    let header = Vec::from_iter(text.lines().next().unwrap().split(','));
    let rows = text.lines().enumerate().map(|(row, line)| {
        let cells = line
            .split(',')
            .zip(&header)
            .map(|(cell, name)| if row == 0 { cell.to_owned() } else { change(row, name, cell) });
        Vec::from_iter(cells).join(",") + "\n"
    });
    std::fs::write(desk.path(file), String::from_iter(rows)).unwrap();
}

fn simulated(flags: &str) -> (Desk, String) {
    let desk = Desk::new();
    desk.run(&format!("simulate --scenario S2 --size 40,12 --sample-size 200 --out in {flags}"));
    (desk, FIT.replacen("fit", "check", 1) + " --out out")
}

#[test]
fn a_check_takes_a_fits_arguments_and_writes_nothing() {
    let (desk, check) = simulated("");
    rewrite(&desk, "in/metabolites.csv", |row, name, cell| match (name, row) {
        ("M20", _) => "7".to_owned(),
        ("M21", 3 | 4) => ["<LOD", "ND"][row % 2].to_owned(),
        ("M21", 5) => "NA".to_owned(),
        _ => cell.to_owned(),
    });
    let printed = desk.run(&format!(
        "{check} --model joint --draws 99 --impute simple --exclude M22 --exclude-samples S9"
    ));
    for part in [
        "199 samples and 38 metabolites",
        "M01 is M01, by id",
        "and 30 more (--all)",
        "M20: it is constant",
        "M22: it was excluded",
        "2 values below the limit of detection in 1 metabolites were replaced by the metabolite's minimum",
        "1 missing values in 1 metabolites were replaced by the metabolite's median",
        "No warning",
    ] {
        assert!(printed.contains(part), "{part}: {printed}");
    }
    assert!(!desk.path("out").exists());
    desk.refuses(&format!("{check} --exclude M99"), "no metabolite 'M99'");
    desk.refuses(&format!("{check} --exclude-samples S999"), "no sample 'S999'");
}

#[test]
fn the_event_is_named_and_a_small_ratio_is_told_from_one() {
    let (desk, check) = simulated("--family binary");
    rewrite(&desk, "in/samples.csv", |_, name, cell| match name {
        "outcome" => if cell == "1" { "case" } else { "control" }.to_owned(),
        "exposure" => (10_000.0 * cell.parse::<f64>().unwrap()).to_string(),
        _ => cell.to_owned(),
    });
    let printed =
        desk.run(&format!("{FIT} --family binary --accept all --draws 100 --summary --out out"));
    assert!(
        printed.contains("Effect on outcome = control (against case)")
            && printed.contains("--outcome-levels control,case")
    );
    assert!(desk.read("out/report.html").contains("outcome = control (against case)"));
    let total =
        printed.lines().find(|line| line.contains("total odds ratio, conditional")).unwrap();
    let shown: f64 = total.split_whitespace().nth(4).unwrap().parse().unwrap();
    let exact = number(&desk.row("out/effects.csv", "effect", "te_odds_ratio"), "median");
    assert!(
        (shown - exact).abs() < (exact - 1.0).abs() / 5.0 && (exact - 1.0).abs() < 0.005,
        "{total}"
    );
    assert!(
        !desk
            .run(&format!("{check} --family binary --outcome-levels case,control"))
            .contains("reverses the sign")
    );
}

#[test]
fn a_metabolite_with_a_covariates_name_is_kept_unless_it_is_the_covariate() {
    let (desk, check) = simulated("");
    let metabolites = desk.read("in/metabolites.csv").replacen("M02", "covariate", 1);
    std::fs::write(desk.path("in/metabolites.csv"), metabolites).unwrap();
    let check = check + " --model joint";
    assert!(desk.run(&check).contains("and 40 metabolites"));
    let samples = desk.table("in/samples.csv");
    rewrite(&desk, "in/metabolites.csv", |row, name, cell| {
        if name == "covariate" { &samples[row - 1][name] } else { cell }.to_owned()
    });
    let printed = desk.run(&check);
    assert!(
        printed.contains("and 39 metabolites")
            && printed.contains("covariate: it repeats the samples table's"),
        "{printed}"
    );
}

#[test]
fn many_batches_can_be_categories_if_the_samples_allow() {
    let (desk, check) = simulated("");
    let check = check + " --categorical covariate";
    rewrite(&desk, "in/samples.csv", |row, name, cell| {
        if name == "covariate" { (row % 40).to_string() } else { cell.to_owned() }
    });
    assert!(desk.run(&check).contains("The covariate covariate became indicators"));
    rewrite(&desk, "in/samples.csv", |row, name, cell| {
        if name == "covariate" { (row % 60).to_string() } else { cell.to_owned() }
    });
    desk.refuses(&check, "from 2 to 50 categories for 200 samples");
}

#[test]
fn an_unused_column_of_people_is_noticed() {
    let (desk, check) = simulated("");
    let (samples, metabolites) = (desk.read("in/samples.csv"), desk.table("in/metabolites.csv"));
    let people = samples.lines().enumerate().map(|(row, line)| match row {
        0 => format!("{line},Home ID\n"),
        _ => format!("{line},{}\n", (row - 1) / 2),
    });
    std::fs::write(desk.path("in/samples.csv"), String::from_iter(people)).unwrap();
    assert!(desk.run(&check).contains("No warning"));
    std::fs::write(
        desk.path("named.csv"),
        desk.read("in/samples.csv").replace("Home ID", "subject_id"),
    )
    .unwrap();
    assert!(
        desk.run(&check.replace("in/samples", "named"))
            .contains("Decided: Rows repeat in subject_id")
    );
    rewrite(&desk, "in/metabolites.csv", |row, name, cell| match cell.parse::<f64>() {
        Ok(own) => (own + number(&metabolites[(row - 1) ^ 1], name) / 2.0).to_string(),
        Err(_) => cell.to_owned(),
    });
    assert!(desk.run(&check).contains("Decided: Rows repeat in Home ID"));
}

#[test]
fn a_spare_column_of_a_single_table_is_named_when_a_model_takes_it_in() {
    let (desk, check) = simulated("");
    let (samples, metabolites) = (desk.read("in/samples.csv"), desk.read("in/metabolites.csv"));
    let rows = samples.lines().zip(metabolites.lines());
    let table =
        String::from_iter(rows.map(|(a, b)| format!("{a},{}\n", b.split_once(',').unwrap().1)));
    std::fs::write(desk.path("in/samples.csv"), table.replacen("M20", "followup", 1)).unwrap();
    let check = check.replace("--metabolites in/metabolites.csv", "");
    let warns =
        |flags| desk.run(&format!("{check} {flags}")).contains("taken for metabolites: followup");
    assert_eq!(["", "--exclude followup", "--model pls"].map(warns), [true, false, false]);
}
