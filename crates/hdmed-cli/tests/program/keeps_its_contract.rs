//! The commands, files and columns that scripts rely on.

use crate::support::{Desk, number};

pub(crate) const FIT: &str = "fit --samples in/samples.csv --metabolites in/metabolites.csv --network in/network.tsv \
                              --exposure exposure --outcome outcome --covariates covariate";

#[test]
fn the_demo_finds_the_planted_pathways_and_writes_every_table() {
    let desk = Desk::new();
    assert!(!desk.run("demo").contains("Warning"));
    let printed = desk.run("demo --model pls");
    assert!(printed.contains("Beside the truth") && !printed.contains("Warning"), "{printed}");
    let selected =
        desk.table("hdmed-demo/pathways.csv").into_iter().filter(|row| row["selected"] == "true");
    let mut selected = Vec::from_iter(selected.map(|row| row["pathway"].clone()));
    selected.sort();
    assert_eq!(selected, ["A", "B", "C", "D"]);
    for (file, columns) in [
        ("effects", "effect mean sd lower upper rhat ess_bulk ess_tail"),
        (
            "pathways",
            "pathway name size pip selected effect effect_lower effect_upper effect_if_selected effect_if_selected_lower \
                      effect_if_selected_upper share share_lower share_upper",
        ),
        (
            "metabolites",
            "metabolite name pip_exposure pip_outcome pip_mediator alpha_if_selected alpha_if_selected_lower \
                         alpha_if_selected_upper slope_if_selected slope_if_selected_lower slope_if_selected_upper",
        ),
        ("findings", "finding probability metabolites pathways effect effect_lower effect_upper"),
        ("members", "pathway metabolite frequency"),
        ("draws", ".chain .iteration .draw nde nie te nie[A] exposure_rho0 outcome_rho1 sigma"),
    ] {
        let text = desk.read(&format!("hdmed-demo/{file}.csv"));
        let header = Vec::from_iter(text.lines().next().unwrap().split(','));
        assert!(
            columns.split_whitespace().all(|column| header.contains(&column)),
            "{file}: {header:?}"
        );
    }
    let shares: f64 =
        desk.table("hdmed-demo/pathways.csv").iter().map(|row| number(row, "share")).sum();
    assert!(
        (shares - number(&desk.row("hdmed-demo/effects.csv", "effect", "nie"), "mean")).abs()
            < 1e-9
    );
    let record = desk.json("hdmed-demo/run.json");
    assert_eq!(
        (&record["format_version"], &record["seed"], &record["settings"]["chains"]),
        (&1.into(), &1.into(), &4.into())
    );
    assert_eq!(record["inputs"][2]["sha256"].as_str().unwrap().len(), 64);
    assert_eq!(record["data_settings"]["max_missing"], "0.5");
}

#[test]
fn a_simulated_study_fits_alike_on_any_number_of_threads() {
    let desk = Desk::new();
    desk.run("simulate --scenario S3 --seed 5 --out in");
    for threads in [1, 3] {
        desk.run(&format!(
            "{FIT} --chains 3 --warmup 50 --draws 40 --seed 9 --threads {threads} --out t{threads}"
        ));
    }
    assert_eq!(desk.read("t1/draws.csv"), desk.read("t3/draws.csv"));
    assert_eq!(desk.table("t1/draws.csv").len(), 3 * 40);
}

#[test]
fn mistakes_are_named_and_damage_nothing() {
    let desk = Desk::new();
    desk.run("simulate --scenario S2 --out in");
    desk.run(&format!("{FIT} --draws 20 --out out"));
    let (input, result) = (desk.read("in/metabolites.csv"), desk.read("out/effects.csv"));
    desk.refuses(&format!("{FIT} --out in"), "would be overwritten");
    desk.refuses(&format!("{FIT} --covariates covarite --out out"), "did you mean 'covariate'?");
    desk.refuses(&format!("{FIT} --chains 0 --out out"), "chains must be");
    desk.refuses("simulate --scenario S9 --out x", "one of S1");
    assert_eq!((desk.read("in/metabolites.csv"), desk.read("out/effects.csv")), (input, result));
}

#[test]
fn a_study_split_into_ranges_gives_the_same_table() {
    let desk = Desk::new();
    let study = "study --scenario S1 --model joint --warmup 20 --draws 50";
    let whole = desk.run(&format!("{study} --replicates 5"));
    desk.run(&format!("{study} --replicates 2 --out a.csv"));
    desk.run(&format!("{study} --first 3 --replicates 3 --threads 1 --out b.csv"));
    assert_eq!(desk.run("study --combine b.csv a.csv"), whole);
    desk.refuses("study --combine a.csv a.csv", "replicate 1 has been read already");
    desk.run(&format!("{study} --first 9 --replicates 1 --sample-size 50 --out c.csv"));
    desk.refuses("study --combine a.csv c.csv", "other settings");
}

#[test]
fn effects_can_be_planted_in_a_users_network() {
    let desk = Desk::new();
    desk.run("simulate --scenario S2 --out first");
    desk.run(
        "simulate --scenario S2 --network first/network.tsv --plant P07 --sample-size 300 --out in",
    );
    desk.run(&format!("{FIT} --model joint --draws 500 --permutations 3 --out out"));
    let planted = desk.row("out/pathways.csv", "pathway", "P07");
    assert_eq!((planted["selected"].as_str(), number(&planted, "permutation_p")), ("true", 0.25));
    assert!(number(&planted, "pip_driver") <= number(&planted, "pip"));
    desk.refuses(
        "simulate --scenario S2 --network first/network.tsv --plant nowhere --out x",
        "no pathway 'nowhere'",
    );
}

#[test]
fn effects_can_be_planted_in_a_users_own_values() {
    let desk = Desk::new();
    desk.run("simulate --scenario broad-null --out own");
    // The compounds get other IDs than the columns, as in a real table.
    let network = desk.read("own/network.tsv").replace("\tM", "\tK").replace(";M", ";K");
    std::fs::write(desk.path("network.tsv"), network).unwrap();
    let rows = String::from_iter((1..=400).map(|number| format!("M{number:03},K{number:03}\n")));
    std::fs::write(desk.path("ids.csv"), format!("column,network_id\n{rows}")).unwrap();
    let own = "--network network.tsv --metabolites own/metabolites.csv --annotations ids.csv";
    let planted = format!("{own} --samples own/samples.csv --signature exposure");
    let printed = desk.run(&format!("simulate --scenario unmatched {planted} --out in"));
    let fit = printed.split_once("hdmed ").unwrap().1;
    let printed = desk.run(&format!("{fit} --model joint --draws 500 --summary"));
    assert!(
        printed.contains("more in none") && printed.contains("or an unmeasured confounder"),
        "{printed}"
    );
    assert!(printed.find("findings at").unwrap() < printed.rfind("Effect on").unwrap());
    let findings = desk.table("in/results/findings.csv");
    assert!(findings.iter().filter(|row| row["pathways"].is_empty()).count() >= 3, "{findings:?}");
    let mean = |effect| number(&desk.row("in/results/effects.csv", "effect", effect), "mean");
    let parts = ["nie_in_pathways", "nie_outside_pathways", "nie_diffuse"].map(mean);
    assert!((parts.iter().sum::<f64>() - mean("nie")).abs() < 1e-9);

    let study = "study --replicates 1 --draws 20 --warmup 20 --scenario";
    assert!(
        desk.run(&format!("{study} dense {planted} --sample-size 100")).contains("nie_coverage")
    );
    desk.refuses(&format!("{study} dense {planted} --sample-size 301"), "at most the table's 300");
    desk.refuses(&format!("{study} dense {own}"), "--signature");
    desk.refuses(&format!("{study} S2 {planted}"), "draws its own metabolites");
    desk.refuses(&format!("{study} S2 --model pls --no-background"), "only to --model joint");
}

#[test]
fn draws_that_cannot_be_held_are_refused_with_their_size() {
    let desk = Desk::new();
    desk.run("simulate --scenario S2 --seed 1 --out in");
    let fit = "fit --samples in/samples.csv --metabolites in/metabolites.csv --network in/network.tsv --exposure exposure --outcome outcome --out out";
    desk.refuses(&format!("{fit} --chains 1000 --draws 100000000"), "need about 80000.0 GB");
}
