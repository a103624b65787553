//! Real deliveries, beside what Python's readers make of them; and real names, beside their own IDs.

use std::collections::{BTreeSet, HashMap};
use std::process::Command;

use hdmed::io::Inputs;

use crate::support::{Desk, number};

/// An ID and its values.
type Sample = (String, Vec<Option<f64>>);

#[test]
#[ignore = "needs the real data, and Python with openpyxl and pandas"]
fn every_delivery_agrees_with_an_independent_reading() {
    let desk = Desk::with_data();
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/program/read_deliveries.py");
    let python = std::env::var("HDMED_PYTHON").unwrap_or("python3".to_owned());
    let output = Command::new(python).arg(script).arg(desk.path("data/vendors")).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let readings: HashMap<String, Vec<Sample>> = serde_json::from_slice(&output.stdout).unwrap();
    assert_eq!(readings.len(), 13);
    for (file, rows) in readings {
        let (path, has_ids) = (desk.path("data/vendors").join(&file), !file.starts_with("iris"));
        let inputs = if has_ids {
            let lines = rows
                .iter()
                .enumerate()
                .map(|(place, row)| format!("{},{},{place}\n", row.0, place % 2));
            std::fs::write(
                desk.path("samples.csv"),
                format!("id,x,y\n{}", String::from_iter(lines)),
            )
            .unwrap();
            Inputs::new(desk.path("samples.csv"), "x", "y").metabolites(&path)
        } else {
            // With no column of IDs they cannot be studies, so they are compared as tables.
            let table = hdmed_table::Table::read(
                &path,
                &Default::default(),
                hdmed_table::ShortRows::Refuse,
                &mut drop,
            )
            .unwrap();
            let view = table.by_rows();
            let read = view.records().map(|record| {
                (
                    view.text(record, 4).to_owned(),
                    Vec::from_iter((0..4).map(|field| view.number(record, field).ok())),
                )
            });
            assert_eq!(Vec::from_iter(read), rows, "{file}");
            continue;
        };
        // Most have made-up IDs, so each metabolite becomes a pathway of its own.
        let inputs = match &*file {
            "su_chebi_headers.csv" => inputs.network(desk.path("data/networks/human-gem")),
            "metabolon_v2_example.xlsx" => {
                inputs.configure(|options| options.pathway_column = Some("CHEM_ID".into()))
            }
            _ => inputs.configure(|options| options.pathway_column = Some("key".into())),
        };
        let (study, _) =
            inputs.read_all().unwrap_or_else(|error| panic!("{file}: {error}")).into_first();
        let all = Vec::from_iter(study.metabolites().iter().chain(study.unmatched()));
        assert_eq!(
            study.sample_ids(),
            Vec::from_iter(rows.iter().map(|row| row.0.clone())),
            "{file}"
        );
        let sorted = |mut columns: Vec<Vec<u64>>| {
            columns.sort();
            columns
        };
        let bits = |value: f64| if value.is_nan() { 0 } else { (value + 0.0).to_bits() | 1 };
        let ours = all.iter().map(|one| one.as_slice().iter().copied().map(bits).collect());
        let theirs = (0..rows[0].1.len())
            .map(|column| rows.iter().map(|row| bits(row.1[column].unwrap_or(f64::NAN))).collect());
        assert!(
            sorted(ours.collect()) == sorted(theirs.collect()),
            "{file}: {} metabolites against {}",
            all.len(),
            rows[0].1.len()
        );
    }
}

#[test]
#[ignore = "needs the real data"]
fn deliveries_with_phenotypes_fit() {
    let desk = Desk::with_data();
    let (maf, chebi) = (
        "m_MTBLS1_metabolite_profiling_NMR_spectroscopy_v2_maf.tsv",
        "--network data/networks/gmt/reactome_chebi_numbers.gmt.gz",
    );
    for (arguments, said) in [
        ("--samples data/vendors/metabolon_maplet.xlsx --exposure gender --outcome num1 --log2 --pathway-column SUB_PATHWAY".to_owned(), "a Metabolon table"),
        (format!("--samples data/vendors/s_MTBLS1.txt --metabolites data/vendors/{maf} --exposure Factor~Value[Gender] --outcome Factor~Value[Metabolic~syndrome] --case-control {chebi}"), "a MetaboLights"),
        (format!("--samples data/vendors/su_chebi_headers.csv --exposure Group --outcome 16610 --accept spare_column {chebi}"), "bare numbers"),
    ] {
        let printed = desk.run(&format!("fit {arguments} --summary --model joint --chains 2 --warmup 200 --draws 500 --out out"));
        assert!(printed.contains(said), "{printed}");
        assert!(number(&desk.row("out/effects.csv", "effect", "te"), "sd") > 0.0);
    }
}

#[test]
#[ignore = "needs the real data"]
fn names_alone_agree_with_the_tables_own_ids() {
    for (file, least) in [
        ("rygb/as-published/met_annot_with_chebi.csv", 204),
        ("cohorts/qmdiab/plasma_annotations.csv", 134),
    ] {
        let desk = Desk::with_data();
        let rows = desk.table(&format!("data/{file}"));
        let mut table = csv::Writer::from_path(desk.path("names.csv")).unwrap();
        table
            .write_record(["id"].into_iter().chain(rows.iter().map(|row| &*row["BIOCHEMICAL"])))
            .unwrap();
        table.write_record(vec!["1"; rows.len() + 1]).unwrap();
        table.flush().unwrap();
        desk.run("network data/networks/kgml-hsa data/kegg-rest/list_compound_2026.tsv --metabolites names.csv --export-matches out.csv");
        let own: HashMap<_, _> =
            rows.iter().map(|row| (&row["BIOCHEMICAL"], &row["KEGG"])).collect();
        let mut matches = desk.table("out.csv");
        matches.retain(|row| row["by"] != "class");
        let compared =
            Vec::from_iter(matches.iter().filter(|row| !own[&row["metabolite"]].is_empty()));
        // A name such as "alpha or gamma" has two compounds, and its ID can agree with only one.
        let agrees = |name: &String| {
            matches
                .iter()
                .any(|row| row["metabolite"] == *name && own[name].contains(&row["compound"]))
        };
        let others = compared.iter().filter(|row| !agrees(&row["metabolite"]));
        let others = BTreeSet::from_iter(others.map(|row| &row["metabolite"]));
        println!(
            "{file}: {} of {} names match; of {} with an ID, these disagree: {others:?}",
            matches.len(),
            rows.len(),
            compared.len()
        );
        // The laboratory's ID for each of these is another entry for the same substance, or an isomer that its name does not mean.
        let known = [
            "2-aminobutyrate",
            "3-phosphoglycerate",
            "carnitine",
            "lidocaine",
            "mannitol/sorbitol",
        ];
        assert!(matches.len() >= least && others.iter().all(|name| known.contains(&name.as_str())));
    }
}
