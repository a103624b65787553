//! Flags, `analysis.toml` and tables in memory are three ways to one analysis.

use std::collections::BTreeSet;
use std::path::Path;

use hdmed::io::{Column, Frame};
use hdmed::spec::{Spec, Value};

use crate::keeps_its_contract::FIT;
use crate::reads_designs::prepend;
use crate::support::Desk;

const SHORT: &str = "--chains 2 --warmup 20 --draws 30";

/// As R or pandas would read it: a column is of numbers if all its cells are.
fn frame(path: &Path) -> Frame {
    let separator = if path.extension().unwrap() == "tsv" { b'\t' } else { b',' };
    let mut reader = csv::ReaderBuilder::new().delimiter(separator).from_path(path).unwrap();
    let (names, rows) =
        (reader.headers().unwrap().clone(), Vec::from_iter(reader.records().map(Result::unwrap)));
    let column = |place: usize| {
        let cells = || rows.iter().map(move |row| &row[place]);
        let number =
            |cell: &str| if ["", "NA"].contains(&cell) { Ok(f64::NAN) } else { cell.parse() };
        cells()
            .map(number)
            .collect::<Result<_, _>>()
            .map_or_else(|_| Column::of_texts(cells()), Column::Numbers)
    };
    Frame::new(names.iter().enumerate().map(|(place, name)| (name, column(place)))).unwrap()
}

fn in_memory(value: Value) -> Value {
    match value {
        Value::Path(path) if path.is_file() => frame(&path).into(),
        Value::List(values) => Value::List(values.into_iter().map(in_memory).collect()),
        other => other,
    }
}

#[track_caller]
fn assert_three_ways_agree(desk: &Desk, fit: &str) {
    desk.run(&format!("{fit} --out deep/flags"));
    // From another folder, which shows that the paths are relative to the file.
    let stored = desk.path("deep/flags/analysis.toml");
    Desk::new().run(&format!(
        "fit --spec {} --out {}",
        stored.display(),
        desk.path("deep/again").display()
    ));
    assert_eq!(desk.read("deep/again/analysis.toml"), desk.read("deep/flags/analysis.toml"));

    let mut spec = Spec::read(stored).unwrap().with("out", desk.path("deep/memory")).unwrap();
    for key in ["samples", "metabolites", "annotations", "network"] {
        spec.get(key).into_iter().for_each(|value| spec.set(key, in_memory(value)).unwrap());
    }
    let (results, mut compared) = (spec.run().unwrap(), 0);
    assert!(results.contrasts()[0].0.notes().sources[0].path.contains("in memory"));
    for (name, table) in results.tables() {
        let mut text = Vec::new();
        table.write_csv(&mut text).unwrap();
        for way in ["flags", "again", "memory"] {
            assert!(
                desk.read(&format!("deep/{way}/{name}.csv")).as_bytes() == text,
                "{fit}: {name}, by {way}"
            );
        }
        compared += 1;
    }
    assert_eq!(compared, desk.read("deep/flags/hdmed-results.sha256").matches(".csv").count());
}

#[test]
fn every_family_and_design_gives_the_same_tables_each_way() {
    for family in hdmed::Family::ALL {
        let (desk, family) = (Desk::new(), family.likelihood().unwrap().name().to_owned());
        desk.run(&format!(
            "simulate --scenario S2 --size 60,12 --sample-size 150 --family {family} --out in"
        ));
        let cells =
            |row: usize| format!("{},F{},{}", ["a", "b", "c"][row % 3], row / 2, 1 + row % 4);
        prepend(&desk, "in/samples.csv", "arm,home,w", |row| vec![cells(row)]);
        let event = if ["survival", "cox"].contains(&&*family) { "--event event" } else { "" };
        let fit = format!("{FIT} {SHORT} --sample-id sample --family {family} {event}");
        let case_control =
            (family == "binary").then_some("--model joint --case-control --prevalence 0.05");
        let designs = [
            "--keep-metabolite-draws --permutations 1 --fdr 0.2",
            "--subject home",
            "--model joint --weights w",
            "--model joint --interaction --seed 8",
        ];
        for design in designs.into_iter().chain(case_control) {
            assert_three_ways_agree(&desk, &format!("{fit} {design}"));
        }
        assert_three_ways_agree(
            &desk,
            &fit.replace("--exposure exposure", "--exposure arm --reference b --model joint"),
        );
        prepend(&desk, "in/samples.csv", ".imp,age", |row| {
            Vec::from_iter([1, 2].map(|copy| format!("{copy},{}.5", row * copy % 11)))
        });
        assert_three_ways_agree(&desk, &format!("{fit} --covariates age --imputation .imp"));
    }
}

#[test]
#[ignore = "needs the real data"]
fn so_do_rygb_and_qmdiab() {
    let (desk, network) = (Desk::with_data(), "--network data/networks/kgml-hsa");
    let rygb = "--samples data/rygb/samples.csv --metabolites data/rygb/metabolites.csv --exposure arm --outcome hba1c_change";
    assert_three_ways_agree(&desk, &format!("fit {rygb} {network}"));
    let qmdiab = "--samples data/cohorts/qmdiab/phenotypes.csv --metabolites data/cohorts/qmdiab/plasma.csv \
                  --annotations data/cohorts/qmdiab/plasma_annotations.csv";
    let model = "--exposure BMI --outcome T2D --covariates AGE,GENDER --family binary --model joint --draws 500";
    assert_three_ways_agree(&desk, &format!("fit {qmdiab} {network} {model}"));
}

#[test]
fn each_flag_is_a_key_and_each_key_a_flag() {
    let help = Desk::new().run("fit --help");
    let lines = help.lines().filter_map(|line| line.strip_prefix("      --")?.split(' ').next());
    let flags = BTreeSet::from_iter(
        lines
            .filter(|&flag| !["spec", "summary"].contains(&flag))
            .map(|flag| flag.replace('-', "_")),
    );
    assert_eq!(flags, BTreeSet::from_iter(Spec::keys().iter().map(|key| key.name.to_owned())));
}

#[test]
fn flags_override_the_file_and_messages_name_flags() {
    let desk = Desk::new();
    desk.run("simulate --scenario S2 --size 60,12 --family binary --out in");
    desk.run(&format!("{FIT} {SHORT} --model pls --family gaussian --out first"));
    for file in ["report.html", "run.json"] {
        assert!(desk.read(&format!("first/{file}")).contains("Consider --family binary."));
    }
    let printed =
        desk.run("fit --spec first/analysis.toml --model joint --fdr 0.1 --summary --out second");
    assert!(printed.contains("joint model") && printed.contains("false discovery rate of 0.1"));
    assert_eq!(desk.table("second/draws.csv").len(), 60);
    assert!(desk.run("check --spec second/analysis.toml").contains("Consider --family binary."));
    desk.refuses(
        "fit --spec first/analysis.toml --chains 0 --ppm 3",
        "2 mistakes:\n  --ppm applies only with --untargeted\n  --chains must be",
    );

    // The stored spec follows a new summary, and runs again in its own folder.
    desk.run("report second --level 0.8");
    let redrawn = desk.read("second/effects.csv");
    desk.run("fit --spec second/analysis.toml");
    assert_eq!(desk.read("second/effects.csv"), redrawn);

    // One that was edited is the user's: it is never overwritten, nor passed on as the fit's.
    std::fs::write(
        desk.path("second/analysis.toml"),
        desk.read("second/analysis.toml").replace("seed = 1", "seed = 2"),
    )
    .unwrap();
    desk.refuses(
        "fit --spec second/analysis.toml",
        "analysis.toml: this file would be overwritten",
    );
    desk.run("report second --out third");
    assert!(!desk.path("third/analysis.toml").exists());
}
