//! With one mediator, hdmed is a classical mediation analysis, and agrees with those of R and SAS.

use std::process::Command;

use crate::support::{Desk, number};

const PBC: &str = "--exposure trt --contrast 2.3,1.1";

/// Writes a study whose one metabolite is a column of a reference table, and returns the start of
/// the command that fits it.
fn one_mediator(desk: &Desk, table: &str, mediator: &str) -> String {
    let text = desk.read(&format!("data/references/{table}"));
    let samples = text.lines().enumerate().map(|(row, line)| format!("s{row},{line}\n"));
    let rows = desk.table(&format!("data/references/{table}"));
    let values = rows.iter().zip(1..).map(|(row, id)| format!("s{id},{}\n", row[mediator]));
    for (name, text) in [
        ("samples.csv", String::from_iter(samples)),
        ("levels.csv", format!("s0,mediator\n{}", String::from_iter(values))),
        (
            "network.csv",
            "pathway,reaction,substrates,products,reversible\np,,mediator,,\n".to_owned(),
        ),
    ] {
        std::fs::write(desk.path(name), text).unwrap();
    }
    "fit --samples samples.csv --metabolites levels.csv --network network.csv --always mediator --no-log2 --no-winsorise --linear all --accept all --draws 10000 --out out".to_owned()
}

/// An effect's mean and SD.
fn effect(desk: &Desk, name: &str) -> [f64; 2] {
    ["mean", "sd"].map(|column| number(&desk.row("out/effects.csv", "effect", name), column))
}

/// The estimate and the standard error in a row of a SAS run; for a ratio, of its logarithm.
fn sas(desk: &Desk, run: &str, row: &str) -> [f64; 2] {
    let text = desk.read(&format!("data/references/pbc/sas/sas-mreg_linear_yreg_{run}.txt"));
    let rest = text.lines().find_map(|line| line.split_once(&format!(" {row} "))).unwrap().1;
    let numbers =
        Vec::from_iter(rest.split_whitespace().map(|number| number.parse::<f64>().unwrap()));
    match numbers[..] {
        [ratio, _, lower, upper] => [ratio.ln(), (upper / lower).ln() / 3.92],
        _ => [numbers[0], numbers[1]],
    }
}

#[track_caller]
fn assert_agrees(label: &str, [mean, sd]: [f64; 2], [estimate, error]: [f64; 2]) {
    println!(
        "{label}: {:.3} standard errors apart, and an SD {:.3} times as large",
        (mean - estimate) / error,
        sd / error
    );
    assert!(
        (mean - estimate).abs() < error / 4.0 && (sd / error - 1.0).abs() < 0.15,
        "{label}: {mean} ({sd}), {estimate} ({error})"
    );
}

#[test]
#[ignore = "needs the real data and R"]
fn survival_and_counts_agree_with_r_and_sas() {
    let desk = Desk::with_data();
    let start = one_mediator(&desk, "pbc/pbc.csv", "bili");
    let families = [
        (
            "--family survival --outcome time --event status",
            "survival::survreg(survival::Surv(time, status)",
            "survAFT_weibull",
        ),
        ("--family count --outcome platelet", "MASS::glm.nb(platelet", "negbin"),
        (
            "--outcome time --event status",
            "survival::coxph(survival::Surv(time, status)",
            "survCox",
        ),
    ];
    for ((flags, regression, run), covariates) in
        families.into_iter().flat_map(|family| [(family, ""), (family, "age,male,stage")])
    {
        let script = format!(
            "d <- read.csv('samples.csv'); f <- {regression} ~ {} + trt + scale(bili), data = d); k <- c('trt', 'scale(bili)'); \
             cat(rbind(coef(f)[k], sqrt(diag(vcov(f)))[k]))",
            covariates.replace(',', " + ")
        );
        let printed = Command::new("Rscript")
            .args(["-e", &script])
            .current_dir(desk.path(""))
            .output()
            .unwrap()
            .stdout;
        let r = Vec::from_iter(
            String::from_utf8(printed)
                .unwrap()
                .split(' ')
                .map(|number| number.parse::<f64>().unwrap()),
        );
        let run = format!("{run}_int_f_caco_f_ncvar{}", if covariates.is_empty() { 0 } else { 3 });
        for model in ["pls", "joint"] {
            let printed = desk
                .run(&format!("{start} {PBC} {flags} --covariates={covariates} --model {model}"));
            assert!(!printed.contains("have not converged"), "{printed}");
            let slope = ["", "_lower", "_upper"].map(|end| {
                number(&desk.table("out/metabolites.csv")[0], &format!("slope_if_selected{end}"))
            });
            let label = |part: &str| format!("{run}, {model}, {part}");
            assert_agrees(
                &label("slope by R"),
                [slope[0], (slope[2] - slope[1]) / 3.92],
                [r[2], r[3]],
            );
            assert_agrees(&label("nde by R"), effect(&desk, "nde"), [1.2 * r[0], 1.2 * r[1]]);
            for (name, row) in [("nde", "cde=nde"), ("nie", "nie"), ("te", "total effect")] {
                let (mut reference, rest) = (sas(&desk, &run, row), r[3] / r[2]);
                // The delta method leaves out the product of the two errors, which counts when both
                // of the product's factors are weak.
                if name == "nie" {
                    let of_alpha = (reference[1].powi(2) - (reference[0] * rest).powi(2)).sqrt();
                    reference[1] = reference[1].hypot(of_alpha * rest);
                }
                assert_agrees(&label(name), effect(&desk, name), reference);
            }
        }
    }
}

#[test]
#[ignore = "needs the real data"]
fn interactions_and_case_control_samples_agree_with_sas() {
    let desk = Desk::with_data();
    let start = one_mediator(&desk, "pbc/pbc.csv", "bili");
    let runs = [
        ("linear_int_t_caco_f", "--outcome alk_phos --interaction", ""),
        ("logistic_int_t_caco_f", "--family binary --outcome spiders --interaction", "_odds_ratio"),
        (
            "logistic_int_t_caco_t",
            "--family binary --outcome spiders --interaction --case-control",
            "_odds_ratio",
        ),
        (
            "logistic_int_f_caco_t",
            "--family binary --outcome spiders --case-control",
            "_odds_ratio",
        ),
        (
            "survAFT_weibull_int_t_caco_f",
            "--family survival --outcome time --event status --interaction",
            "_time_ratio",
        ),
        ("survCox_int_t_caco_f", "--outcome time --event status --interaction", "_hazard_ratio"),
        ("negbin_int_t_caco_f", "--family count --outcome platelet --interaction", "_rate_ratio"),
    ];
    for ((run, flags, scale), (count, covariates)) in
        runs.into_iter().flat_map(|run| [(run, (0, "")), (run, (3, "age,male,stage"))])
    {
        desk.run(
            &format!("{start} {PBC} {flags} --covariates={covariates} --model joint --draws 4000")
                .replacen("--draws 10000", "", 1),
        );
        // With covariates, the macro's marginal rows are those at their means, as ours are.
        let (run, marginal) =
            (format!("{run}_ncvar{count}"), if count > 0 { "marginal " } else { "" });
        let rows = match flags.contains("--interaction") {
            true => {
                [("nde", "pnde"), ("nie", "tnie"), ("nie_pure", "pnie"), ("te", "total effect")]
                    .map(|(name, row)| (name, format!("{marginal}{row}")))
                    .to_vec()
            }
            false => [("nde", "cde=nde"), ("nie", "nie"), ("te", "total effect")]
                .map(|(name, row)| (name, row.to_owned()))
                .to_vec(),
        };
        for (name, row) in rows {
            // The median of a product of weak factors is nearer zero than the product of their estimates.
            let scale = if name.starts_with("nie") { "" } else { scale };
            let (found, [estimate, error]) = (
                desk.row("out/effects.csv", "effect", &format!("{name}{scale}")),
                sas(&desk, &run, &row),
            );
            let point = if scale.is_empty() {
                number(&found, "mean")
            } else {
                number(&found, "median").ln()
            };
            println!("{run}, {name}: {:.3} standard errors apart", (point - estimate) / error);
            assert!(
                (point - estimate).abs() < error / 4.0,
                "{run}, {name}: {point}, {estimate} ({error})"
            );
        }
    }
}

#[test]
#[ignore = "needs the real data"]
fn effects_and_sensitivity_agree_with_the_mediation_package() {
    let desk = Desk::with_data();
    let start = one_mediator(&desk, "jobs/jobs.csv", "job_seek");
    for (position, reference) in
        desk.table("data/references/jobs/reference_ols.csv").into_iter().enumerate()
    {
        let fit = format!(
            "{start} --exposure treat --outcome depress2 --covariates {} --model joint",
            reference["covariates"].replace('+', ",")
        );
        let agree = |pairs: &[(&str, &str)]| {
            for (name, column) in pairs {
                let [mean, sd] = effect(&desk, name);
                println!(
                    "{name}: {:.3} standard errors apart",
                    (mean - number(&reference, column)) / sd
                );
                assert!((mean - number(&reference, column)).abs() < sd / 4.0, "{name}: {mean}");
            }
        };
        desk.run(&format!("{fit} --interaction"));
        agree(&[("nie", "acme1"), ("nie_pure", "acme0"), ("nde", "ade0")]);
        desk.run(&fit);
        agree(&[("nie", "acme"), ("nde", "ade"), ("rho_at_zero", "rho_zero")]);
        let (ours, theirs) = (
            desk.table("out/sensitivity.csv"),
            desk.table("data/references/jobs/reference_medsens.csv"),
        );
        for (ours, theirs) in ours.iter().zip(&theirs).filter(|_| position == 0) {
            let error = (number(theirs, "upper") - number(theirs, "lower")) / 3.92;
            assert!((number(ours, "rho") - number(theirs, "rho")).abs() < 1e-9);
            assert!(
                (number(ours, "nie") - number(theirs, "acme")).abs() < error / 4.0,
                "{ours:?}, {theirs:?}"
            );
        }
    }
}
