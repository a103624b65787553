//! The one-at-a-time regressions are those of R.

use std::process::Command;

use crate::support::Desk;

#[test]
#[ignore = "needs R"]
fn associations_agree_with_r() {
    let desk = Desk::new();
    std::fs::write(desk.path("associations.R"), include_str!("associations.R")).unwrap();
    let terms = "~ m + exposure + covariate";
    // Tolerances are in standard errors. The last three families have weak priors on their own parameters, which R lacks.
    for (family, flags, model, tolerance) in [
        ("gaussian", "", format!("lm(outcome {terms})"), 1e-6),
        ("binary", "", format!("glm(outcome {terms}, binomial)"), 0.005),
        ("binary", "--matched-set set", format!("clogit(outcome {terms} + strata(set))"), 0.005),
        ("cox", "--event event", format!("coxph(Surv(outcome, event) {terms})"), 0.005),
        (
            "cox",
            "--event event --entry entry --strata site",
            format!("coxph(Surv(entry, outcome, event) {terms} + strata(site))"),
            0.005,
        ),
        (
            "gaussian",
            "--subject set",
            format!("survreg(Surv(outcome) {terms}, dist = 'gaussian', cluster = set)"),
            0.01,
        ),
        (
            "cox",
            "--event event --weights weight",
            format!("coxph(Surv(outcome, event) {terms}, weights = weight, robust = TRUE)"),
            0.05,
        ),
        ("survival", "--event event", format!("survreg(Surv(outcome, event) {terms})"), 0.05),
        ("count", "", format!("MASS::glm.nb(outcome {terms})"), 0.1),
        ("ordinal", "", format!("MASS::polr(factor(outcome) {terms}, Hess = TRUE)"), 0.05),
    ] {
        _ = std::fs::remove_dir_all(desk.path("in"));
        desk.run(&format!(
            "simulate --scenario S1 --size 60,12 --sample-size 600 --family {family} --out in"
        ));
        let designed = "s <- read.csv('in/samples.csv'); row <- seq_len(nrow(s)); s$set <- row %% 100; s$site <- row %% 3; \
             s$weight <- 1 + row %% 4; s$entry <- s$outcome * (row %% 5) / 10; write.csv(s, 'in/designed.csv', row.names = FALSE)";
        let r = |arguments: &[&str]| {
            let output = Command::new("Rscript")
                .args(arguments)
                .current_dir(desk.path(""))
                .output()
                .unwrap();
            assert!(
                output.status.success(),
                "{model}: {}",
                String::from_utf8_lossy(&output.stderr)
            );
        };
        r(&["-e", designed]);
        desk.run(&format!(
            "fit --samples in/designed.csv --metabolites in/metabolites.csv --network in/network.tsv --exposure exposure --outcome outcome \
             --covariates covariate --family {family} {flags} --linear all --no-winsorise --accept all --chains 1 --warmup 20 --draws 20 --out out"
        ));
        r(&[
            "associations.R",
            &model,
            &tolerance.to_string(),
            if family == "gaussian" && flags.is_empty() { "simple" } else { "" },
        ]);
    }
}
