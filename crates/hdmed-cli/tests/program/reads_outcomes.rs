//! Events and offsets as people code them.

use crate::keeps_its_contract::FIT;
use crate::support::{Desk, number};

/// Writes the simulated samples again, with one more column made from each row's event.
fn with_column(desk: &Desk, name: &str, cell: impl Fn(usize, bool) -> String) {
    let rows = desk.table("in/samples.csv").into_iter().enumerate().map(|(position, row)| {
        let kept = ["sample", "exposure", "outcome", "event", "covariate"].map(|name| &*row[name]);
        format!("{},{}\n", kept.join(","), cell(position, row["event"] == "1"))
    });
    let text =
        format!("sample,exposure,outcome,event,covariate,{name}\n{}", String::from_iter(rows));
    std::fs::write(desk.path("in/samples.csv"), text).unwrap();
}

#[test]
fn events_are_read_rightly_or_refused() {
    let desk = Desk::new();
    desk.run("simulate --scenario S2 --family survival --size 60,12 --out in");
    let fit = |event: &str| {
        format!(
            "{FIT} --family survival --chains 1 --warmup 20 --draws 20 --out out --event {event}"
        )
    };
    let direct = |event: &str| {
        desk.run(&fit(event));
        number(&desk.row("out/effects.csv", "effect", "nde"), "mean")
    };
    let (right, coded) = (direct("event"), |name, levels: [&str; 2]| {
        with_column(&desk, name, |_, event| levels[usize::from(event)].to_owned())
    });
    for (name, levels) in [
        ("status", ["Alive", "Dead"]),
        ("status", ["FALSE", "TRUE"]),
        ("relapse", ["no", "yes"]),
        ("OS_STATUS", ["0:LIVING", "1:DECEASED"]),
        ("survival", ["survived", "died"]),
        ("status", ["0.0", "1.0"]),
    ] {
        coded(name, levels);
        assert_eq!(direct(name), right, "{levels:?}");
    }
    for (name, levels) in [
        ("status", ["1", "2"]),
        ("status", ["2", "1"]),
        ("status", ["D", "A"]),
        ("censored", ["1", "0"]),
        ("alive", ["TRUE", "FALSE"]),
    ] {
        coded(name, levels);
        desk.refuses(&fit(name), "say which is which (--event-levels");
        assert_eq!(
            direct(&format!("{name} --event-levels {}", levels.join(","))),
            right,
            "{levels:?}"
        );
    }
    with_column(&desk, "status", |row, event| {
        if row == 4 { 2 } else { u8::from(event) }.to_string()
    });
    desk.refuses(&fit("status"), "for sample 'S5', an event has two values");
    coded("status", ["alive", "alive"]);
    desk.refuses(&fit("status"), "'status' has no event");
}

#[test]
fn an_offset_may_be_a_time_or_its_logarithm() {
    let desk = Desk::new();
    desk.run("simulate --scenario S2 --family survival --size 60,12 --out in");
    with_column(&desk, "n", |row, _| (row % 7).to_string());
    let samples = desk.read("in/samples.csv");
    let fit = |name: &str, value: fn(f64) -> f64| {
        let cell = |row: usize| {
            if row == 0 { name.to_owned() } else { value((row % 5 + 1) as f64).to_string() }
        };
        let lines =
            samples.lines().enumerate().map(|(row, line)| format!("{line},{}\n", cell(row)));
        std::fs::write(desk.path("in/samples.csv"), String::from_iter(lines)).unwrap();
        format!(
            "{} --family count --offset {name} --chains 1 --warmup 0 --draws 10 --out out",
            FIT.replace("--outcome outcome", "--outcome n")
        )
    };
    let direct = |command: String| {
        desk.run(&command);
        number(&desk.row("out/effects.csv", "effect", "nde"), "mean")
    };
    let right = direct(fit("years", |years| years));
    assert!((direct(fit("log_years", f64::ln)) - right).abs() < 1e-6);
    assert!((direct(fit("logged_days", |years| years)) - right).abs() < 1e-6);
    desk.refuses(&fit("log10_years", f64::log10), "another base");
    assert!((direct(fit("offset", |years| (years / 3.0).ln())) - right).abs() < 1e-6);
    assert!((direct(fit("years", |_| 1.0)) - right).abs() > 1e-4);
    desk.refuses(
        &fit("years", |years| years - 1.0),
        "for sample 'S5', a time at risk must be above zero",
    );
}
