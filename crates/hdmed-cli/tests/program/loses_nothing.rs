//! Results and inputs are replaced only on purpose, and whole.

use crate::keeps_its_contract::FIT;
use crate::support::Desk;

const QUICK: &str = "--model joint --chains 1 --warmup 20 --draws 50";

fn fitted() -> Desk {
    let desk = Desk::new();
    desk.run("simulate --scenario S1 --out in");
    assert!(!desk.run(&format!("{FIT} {QUICK} --out out")).contains("replaced"));
    desk
}

#[test]
fn the_same_command_replaces_its_results_and_says_so() {
    assert!(
        fitted()
            .run(&format!("{FIT} {QUICK} --seed 5 --out out"))
            .contains("The earlier results in out were replaced.")
    );
}

#[test]
fn an_edited_copy_of_the_spec_leaves_the_first_results() {
    let desk = fitted();
    let (spec, sums) = (desk.read("out/analysis.toml"), desk.read("out/hdmed-results.sha256"));
    std::fs::write(desk.path("out/variant.toml"), spec.replace("draws = 50", "draws = 60"))
        .unwrap();
    desk.refuses("fit --spec out/variant.toml", "among another analysis's results");
    desk.run("fit --spec out/variant.toml --out variant");
    assert_eq!(desk.read("out/hdmed-results.sha256"), sums);
}

#[test]
fn an_input_is_never_overwritten() {
    let desk = fitted();
    desk.refuses(
        &format!("{FIT} {QUICK} --annotations out/../out/metabolites.csv --out out"),
        "this input would be overwritten",
    );
    desk.refuses(
        "simulate --scenario S1 --network in/network.tsv --out in",
        "this input would be overwritten",
    );
}

#[test]
fn sets_of_files_that_arrive_together_never_mix() {
    let desk = Desk::new();
    for round in 0..200 {
        let (folder, start) = (desk.path(format!("out{round}")), std::sync::Barrier::new(2));
        std::fs::create_dir(&folder).unwrap();
        let save = |own: &str| {
            let mut output = hdmed::io::OutputFolder::for_results(&folder).unwrap();
            for name in ["shared", own] {
                output.write(name, |file| file.write_all(own.as_bytes())).unwrap();
            }
            start.wait();
            output.commit().unwrap();
        };
        std::thread::scope(|scope| {
            scope.spawn(|| save("a"));
            save("b");
        });
        let winner = std::fs::read_to_string(folder.join("shared")).unwrap();
        assert!(folder.join(winner).exists() && folder.read_dir().unwrap().count() == 3);
    }
}

#[test]
fn what_cannot_be_held_is_refused_in_words() {
    Desk::new().refuses(
        "simulate --scenario S2 --sample-size 1000000000000 --out in",
        "few enough for the memory",
    );
}
