//! A question stops the program, and each command that it prints runs as pasted.

use std::process::Command;

use crate::support::Desk;

#[test]

fn each_printed_command_runs_in_a_shell() {
    let desk = Desk::new();
    desk.run("simulate --scenario S2 --family survival --size 60,12 --out in");
    let samples = desk.read("in/samples.csv").replacen("outcome", "follow up", 1).replacen(
        "event",
        "it's $dead",
        1,
    );
    std::fs::write(desk.path("in/my samples.csv"), samples).unwrap();
    let programs = std::path::Path::new(env!("CARGO_BIN_EXE_hdmed")).parent().unwrap();
    let shell = |command: &str| {
        Command::new("/bin/sh")
            .args(["-c", command])
            .env("PATH", programs)
            .current_dir(desk.path("."))
            .output()
            .unwrap()
    };
    let stopped = shell(
        "hdmed fit --samples 'in/my samples.csv' --metabolites in/metabolites.csv --network in/network.tsv \
         --exposure exposure --outcome 'follow up' --chains 1 --draws 50 --out out",
    );
    assert!(!stopped.status.success() && !desk.path("out").exists());
    let message = String::from_utf8(stopped.stderr).unwrap();
    let has_hazards = |command: &str| {
        assert!(shell(command).status.success(), "{command}");
        desk.read("out/effects.csv").contains("hazard_ratio")
    };
    let commands = message.lines().filter(|line| line.starts_with("  hdmed "));
    assert_eq!(Vec::from_iter(commands.map(has_hazards)), [true, false], "{message}");
}
