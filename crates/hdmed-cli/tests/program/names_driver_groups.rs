//! The joint model's driver groups, in the terminal, the tables and a simulation study.

use crate::keeps_its_contract::FIT;
use crate::support::{Desk, number};

#[test]
fn their_table_lists_their_findings_by_number() {
    let desk = Desk::new();
    desk.run("simulate --scenario S2 --size 60,12 --out in");
    let printed =
        desk.run(&format!("{FIT} --model joint --chains 1 --warmup 200 --draws 400 --out out"));
    assert!(printed.find("13 findings").unwrap() < printed.find("4 pathways").unwrap());
    let header = "group,probability,pathways,findings,effect,effect_lower,effect_upper\n";
    assert!(desk.read("out/drivers.csv").starts_with(header));
    for (pathway, mediators) in [("A", 2), ("B", 3), ("C", 4), ("D", 4)] {
        let group = desk.row("out/drivers.csv", "pathways", pathway);
        assert_eq!(group["findings"].split(';').count(), mediators);
        for finding in group["findings"].split(';') {
            assert!(
                desk.row("out/findings.csv", "finding", finding)["pathways"].starts_with(pathway)
            );
        }
    }
    // They must not outlive the fit that they belong to.
    desk.run(&format!("{FIT} --model pls --chains 1 --warmup 20 --draws 20 --out out"));
    assert!(!desk.path("out/drivers.csv").exists());
}

#[test]
fn a_study_scores_them_and_gives_the_root_mean_squared_error() {
    let desk = Desk::new();
    let printed = desk.run(
        "study --scenario S2 --size 60,12 --model joint --replicates 3 --chains 1 --warmup 200 --draws 400 --out scores.csv",
    );
    let mean = |measure| -> f64 {
        let mut cells = printed.split_whitespace().skip_while(|&cell| cell != measure);
        cells.nth(1).unwrap().parse().unwrap()
    };
    let groups = ["group_count", "group_pathways", "group_tpr", "group_false"].map(mean);
    assert_eq!(groups, [4.0, 4.0, 1.0, 0.0]);
    let biases = desk.table("scores.csv").into_iter().filter(|row| row["measure"] == "nie_bias");
    let squares: f64 = biases.map(|row| number(&row, "value").powi(2)).sum();
    assert!((mean("nie_rmse") - (squares / 3.0).sqrt()).abs() < 1e-4);
}
