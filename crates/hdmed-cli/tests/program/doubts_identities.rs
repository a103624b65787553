//! Untargeted features and tentative names, from files to the report.

use std::collections::BTreeMap;

use hdmed::ChainRng;
use hdmed::io::Adduct;
use hdmed::rand::{RngExt, SeedableRng};

use crate::support::{Desk, number};

const FIT: &str = "fit --samples s.csv --metabolites m.csv --network p.gmt --compounds c.csv --exposure x --outcome y \
                   --untargeted --ion-mode positive --chains 2 --draws 1500 --out out";

/// Three members of `Sugars` mediate, and `mixed` may also be in `Decoy`. Of them `plain` has three more ions, one
/// of which has the mass of a member of `Fragments`.
fn write_study(desk: &Desk) {
    let rng = &mut ChainRng::seed_from_u64(1);
    let mut noise = || Vec::from_iter((0..120).map(|_| rng.random_range(-1.7..1.7)));
    let formula = |number: usize| format!("C{}H{}O6", 6 + number, 12 + 2 * number);
    let mz = |number: usize| "M+H".parse::<Adduct>().unwrap().mz(&formula(number), 0).unwrap();
    let (mut y, mut rows) = (noise(), String::new());
    let mut add = |id: &str, mz: f64, time: usize, values: &[f64]| {
        rows += &format!(
            "{id},{mz:.5},{time}{}\n",
            String::from_iter(values.iter().map(|value| format!(",{value:.4}")))
        );
    };
    for number in 0..24 {
        let (mut values, id) = (
            noise(),
            ["plain", "mixed", "third"]
                .get(number)
                .map_or(format!("f{number}"), |&id| id.to_owned()),
        );
        for row in (0..120).filter(|_| number < 3) {
            values[row] += 1.3 * (row % 2) as f64;
            y[row] += 0.8 * values[row];
        }
        add(&id, mz(number), 20 + 20 * number, &values);
        let ions =
            [("isotope", mz(0) + 1.003_355), ("sodium", mz(0) + 21.981_944), ("fragment", mz(24))];
        for (id, mz) in ions.into_iter().filter(|_| number == 0) {
            add(
                id,
                mz,
                20,
                &Vec::from_iter(
                    values.iter().zip(noise()).map(|(value, own)| value - 2.0 + 0.2 * own),
                ),
            );
        }
    }
    let members = |numbers: std::ops::Range<usize>| {
        String::from_iter(numbers.map(|number| format!("\tc{number}")))
    };
    let others = String::from_iter(
        (1..6).map(|set| format!("Other {set}\t{}\n", members(4 * set..4 * set + 4))),
    );
    let compounds = String::from_iter(
        (0..25).map(|number| format!("c{number},compound {number},{}\n", formula(number))),
    );
    for (name, text) in [
        (
            "s.csv",
            format!(
                "id,x,y\n{}",
                String::from_iter((0..120).map(|row| format!(
                    "s{row},{},{:.4}\n",
                    row % 2,
                    y[row]
                )))
            ),
        ),
        (
            "m.csv",
            format!(
                "id,mz,rt{}\n{rows}",
                String::from_iter((0..120).map(|row| format!(",s{row}")))
            ),
        ),
        (
            "p.gmt",
            format!(
                "Sugars\t{}\nDecoy\t\ttwin\tc4\tc8\nFragments\t\tc24\tc5\tc9\n{others}",
                members(0..4)
            ),
        ),
        ("c.csv", format!("id,name,formula\ntwin,its twin,{}\n{compounds}", formula(1))),
    ] {
        std::fs::write(desk.path(name), text).unwrap();
    }
}

fn selected(desk: &Desk) -> Vec<String> {
    let rows = desk.table("out/pathways.csv").into_iter().filter(|row| row["selected"] == "true");
    rows.map(|row| row["pathway"].clone()).collect()
}

#[test]
fn mediators_that_meet_in_a_pathway_settle_one_anothers_identities() {
    let desk = Desk::new();
    write_study(&desk);
    let printed = desk.run(&format!("{FIT} --model joint"));
    assert_eq!(selected(&desk), ["Sugars"]);
    let mut findings =
        Vec::from_iter(desk.table("out/findings.csv").iter().map(|row| row["metabolites"].clone()));
    findings.sort();
    assert_eq!(findings, ["mixed", "plain", "third"]);
    assert_eq!(
        desk.row("out/metabolites.csv", "metabolite", "plain")["coeluting"],
        "sodium;fragment;isotope"
    );

    let (matches, mut sums) = (desk.table("out/matches.csv"), BTreeMap::<_, [f64; 2]>::new());
    for row in &matches {
        let sums = sums.entry(&row["metabolite"]).or_default();
        *sums = [sums[0] + number(row, "prior"), sums[1] + number(row, "probability")];
    }
    assert!(
        sums.len() == 26 && sums.values().flatten().all(|sum| (sum - 1.0).abs() < 1e-9),
        "{sums:?}"
    );
    let [right, wrong] =
        ["c1", "twin"].map(|id| matches.iter().find(|row| row["compound"] == id).unwrap());
    assert!(
        right["prior"] == wrong["prior"]
            && number(right, "probability") > 3.0 * number(wrong, "probability")
    );
    for text in [printed, desk.read("out/report.html")] {
        assert!(
            text.contains("m/z 195.0863 [mixed] (compound 1 ")
                && !text.contains("takes each for a sure member")
        );
    }
    desk.run("report out --out again");
    assert_eq!(desk.read("again/hdmed-results.sha256"), desk.read("out/hdmed-results.sha256"));

    desk.run(&format!("{FIT} --model joint --no-uncertain-identity"));
    assert!(selected(&desk).contains(&"Decoy".to_owned()));
    let printed = desk.run(&format!("{FIT} --model pls"));
    assert!(
        printed.contains("takes each for a sure member")
            && printed.contains("[mixed] (perhaps compound 1 or 1 more)"),
        "{printed}"
    );
}

#[test]
fn an_ion_that_is_forced_or_left_alone_speaks_for_its_compound() {
    let desk = Desk::new();
    write_study(&desk);
    for (flag, kept) in [("--always isotope", "isotope"), ("--exclude plain,sodium", "fragment")] {
        desk.run(&format!("{FIT} --model joint {flag}"));
        let row = desk.row("out/metabolites.csv", "metabolite", kept);
        assert!(
            row["effect_if_selected"].parse::<f64>().unwrap() > 0.3 && row["name"].contains("(c"),
            "{row:?}"
        );
        assert_eq!(row["compounds"], "c0;c24");
    }
}

#[test]
fn options_that_cannot_be_met_are_refused() {
    let desk = Desk::new();
    desk.refuses(&format!("{FIT} --ion-mode negative"), "once for each of --metabolites");
    desk.refuses(&format!("{FIT} --confidence-column p"), "without --untargeted");
    desk.refuses("study --scenario broad --untargeted", "both IDs and masses");
    desk.refuses("study --scenario S2 --confidence 1.2", "from 0 to 1");
}

/// The mean of a measure in what `hdmed study` printed, and its Monte Carlo error.
fn measure(printed: &str, name: &str) -> (f64, f64) {
    let line = printed.lines().find(|line| line.split_whitespace().next() == Some(name)).unwrap();
    let numbers =
        Vec::from_iter(line.split_whitespace().skip(1).map(|word| word.parse().unwrap_or(0.0)));
    (numbers[0], numbers[1])
}

#[test]
fn a_confidence_keeps_wrong_names_from_selecting_pathways() {
    let study = "study --scenario S2 --misannotate --model joint --replicates 40 --chains 1 --warmup 200 --draws 400";
    let (mean, error) =
        measure(&Desk::new().run(&format!("{study} --confidence 0.86")), "pathway_false");
    assert!(mean - 3.0 * error <= 1.0 && mean + 3.0 * error < 2.5, "{mean} ({error})");
}

#[test]
#[ignore = "needs the real data"]
fn planted_by_id_and_fitted_by_mass() {
    let desk = Desk::with_data();
    for (scenario, most, without_doubt) in [("broad", 0.3, 1.6), ("unmatched", 1.0, 6.2)] {
        let printed = desk.run(&format!(
            "study --scenario {scenario} --untargeted --model joint --replicates 50 --chains 1 --draws 1000 --signature Group --log2 \
             --samples data/cohorts/su-covid/samples.csv --metabolites data/cohorts/su-covid/metabolites.csv \
             --annotations data/rygb/as-published/met_annot_with_chebi.csv --network data/networks/human-gem"
        ));
        let (mean, error) = measure(&printed, "pathway_false");
        assert!(mean - 3.0 * error <= most && mean + 3.0 * error < without_doubt, "{printed}");
        assert!(scenario != "broad" || measure(&printed, "planted_tpr").0 >= 0.85, "{printed}");
    }
}

#[test]
#[ignore = "needs the real data"]
fn diaplasma_converges_in_its_own_mode_and_warns_in_the_other() {
    let desk = Desk::with_data();
    let study = "--samples data/cohorts/diaplasma/samples.csv --metabolites data/cohorts/diaplasma/metabolites.csv.gz --exposure type \
                 --outcome bmi --covariates age --network data/networks/human-gem --untargeted --zeros-missing --impute minimum --model joint";
    let printed = desk.run(&format!("fit {study} --annotations data/cohorts/diaplasma/annotations.csv --ion-mode negative --summary --out out"));
    assert!(
        printed.contains("chance alone")
            && !printed.contains("not converged")
            && !printed.contains("fit better"),
        "{printed}"
    );
    assert!(
        desk.run(&format!("check {study} --ion-mode positive"))
            .contains("fit better as ions of negative mode")
    );
}
