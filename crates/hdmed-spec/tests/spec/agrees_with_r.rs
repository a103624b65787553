//! With one forced mediator, each cohort design is two regressions that R can fit.

use rand_distr::Uniform;
use std::process::Command;

use hdmed_table::{Column, Frame};

use crate::cohorts::{self, SURVIVAL};
use crate::made::{Made, Values};
use crate::serves_a_whole_study::{VISITS, trial, with_intermediate};

/// `script` has the table as `d`, and leaves the estimates and standard errors of the exposure's effect on `m` in `a`,
/// of its slope in `b` and of the direct effect in `c`.
#[track_caller]
fn assert_agrees(mut made: Made, keys: &str, contrast: usize, script: &str) {
    let folder = tempfile::tempdir().unwrap();
    let table = Frame::new(
        made.phenotypes()
            .into_iter()
            .chain([("m".to_owned(), Column::Numbers(made.m[0].to_vec()))]),
    )
    .unwrap();
    table.write_csv(&mut std::fs::File::create(folder.path().join("d.csv")).unwrap()).unwrap();
    let script = format!(
        "library(survival); d <- read.csv('d.csv'); of <- function(f, k) c(coef(f)[k], sqrt(diag(vcov(f)))[k]); {script}; \
         cat(c, a[1] * b[1], sqrt((a[1] * b[2])^2 + (a[2] * b[1])^2))"
    );
    let output =
        Command::new("Rscript").args(["-e", &script]).current_dir(&folder).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let r = Vec::from_iter(
        String::from_utf8(output.stdout)
            .unwrap()
            .split(' ')
            .map(|number| number.parse::<f64>().unwrap()),
    );
    made.m.truncate(1);
    // With no warm-up the approximation is rough and no step is tuned, which must change nothing.
    for run in ["warmup = 1000", "warmup = 0; model = 'pls'"] {
        let results = made.run(&format!("{keys}; always = ['m0']; draws = 30000; {run}"));
        let summary = results.contrasts()[contrast].1;
        for (own, r) in [&summary.nde, &summary.nie].into_iter().zip(r.chunks(2)) {
            // Like a maximum likelihood estimate, and unlike a mean, the median is the same on every scale.
            let (apart, wider) = ((own.estimate.median - r[0]) / r[1], own.estimate.sd / r[1]);
            println!(
                "{keys}, {run}, {}: {apart:.2} standard errors apart, and an SD {wider:.2} times as large",
                own.name
            );
            assert!(apart.abs() < 0.25 && (wider - 1.0).abs() < 0.2, "{keys}, {run}, {}", own.name);
        }
    }
}

#[test]
#[ignore = "needs R"]
fn late_entry() {
    let script = "a <- of(lm(m ~ x, d), 'x'); \
        f <- optim(c(4.5, 0, 0, 1.5), hessian = TRUE, method = 'BFGS', control = list(parscale = c(0.01, 0.01, 0.01, 0.1), reltol = 1e-12), function(p) { \
            s <- exp(p[1] + p[2] * d$x + p[3] * d$m); k <- exp(p[4]); lasts <- function(t) pweibull(t, k, s, FALSE, TRUE); \
            -sum(ifelse(d$died == 1, dweibull(d$y, k, s, TRUE), lasts(d$y)) - lasts(d$entry)) }); \
        e <- sqrt(diag(solve(f$hessian))); b <- c(f$par[3], e[3]); c <- c(f$par[2], e[2])";
    assert_agrees(
        cohorts::late_entry(1),
        &format!("{SURVIVAL}entry = 'entry'; accept = ['late_entry']"),
        0,
        script,
    );
}

#[test]
#[ignore = "needs R"]
fn competing_events() {
    let script = "a <- of(lm(m ~ x, d), 'x'); f <- survreg(Surv(y, died == 1) ~ x + m, d); b <- of(f, 'm'); c <- of(f, 'x')";
    assert_agrees(cohorts::competing(1), &format!("{SURVIVAL}competing = ['2']"), 0, script);
}

#[test]
#[ignore = "needs R"]
fn cox_with_ties_entry_strata_and_weights() {
    let designs = [
        ("", "m ~ x, d", "Surv(y, died) ~ x + m, d"),
        (
            "entry = 'entry'; linear = ['all']",
            "m ~ x + entry, d",
            "Surv(entry, y, died) ~ x + m, d",
        ),
        ("strata = 'site'", "m ~ x + site, d", "Surv(y, died) ~ x + m + strata(site), d"),
        (
            "weights = 'w'",
            "m ~ x, d, weights = w",
            "Surv(y, died) ~ x + m, d, weights = w, robust = TRUE",
        ),
    ];
    for (keys, first, second) in designs {
        let mut made = Made::new(600, 1);
        let (site, weights) = (
            Values::from_shape_fn(600, |row| (row / 200) as f64),
            made.draw(Uniform::new(1.0, 2.0).unwrap()),
        );
        made.m[0] += &(0.8 * &made.x + &site);
        let times = made.times(&(-0.2 * &made.x - 0.3 * &made.m[0] + 0.5 * &site));
        // Whole quarters leave eight different times.
        made.y = times.map(|time| (4.0 * time.min(2.0)).ceil());
        made.set("died", &times.map(|&time| f64::from(time < 2.0)));
        let entry = made.draw(Uniform::new(0.0, 3.0_f64).unwrap()).floor();
        made.set("entry", &Values::from_shape_fn(600, |row| entry[row].min(made.y[row] - 1.0)));
        made.label("site", site.map(|site| format!("site {site}")));
        made.set("w", &weights);
        let script = format!(
            "a <- of(lm({first}), 'x'); f <- coxph({second}); b <- of(f, 'm'); c <- of(f, 'x')"
        );
        assert_agrees(made, &format!("event = 'died'; accept = ['all']; {keys}"), 0, &script);
    }
}

#[test]
#[ignore = "needs R"]
fn grades() {
    let mut made = Made::new(400, 1);
    made.mediate(0, 1.0, 0.5);
    made.y = (&made.y + 0.3 * &made.x).map(|value| value.floor().clamp(-1.0, 3.0));
    let script = "a <- of(lm(m ~ x, d), 'x'); f <- MASS::polr(factor(y) ~ x + m, d, Hess = TRUE); b <- of(f, 'm'); c <- of(f, 'x')";
    assert_agrees(made, "family = 'ordinal'", 0, script);
}

#[test]
#[ignore = "needs R"]
fn matched_sets() {
    let kinds: [(&[[usize; 2]], _); 3] =
        [(&[[1, 1]], "age"), (&[[1, 3]], "set"), (&[[2, 4], [3, 2], [2, 1], [5, 9]], "set")];
    for (sizes, matched_on) in kinds {
        let script = format!(
            "a <- of(lm(m ~ x + {matched_on}, d[d$y == 0, ]), 'x'); f <- clogit(y ~ x + m + strata(set), d); b <- of(f, 'm'); c <- of(f, 'x')"
        );
        assert_agrees(
            cohorts::matched(sizes, 200, 1),
            "family = 'binary'; matched_set = 'set'; covariates = ['age']",
            0,
            &script,
        );
    }
}

#[test]
#[ignore = "needs R"]
fn crossovers() {
    let script = "a <- of(lm(m ~ x + period + person, d), 'x'); f <- lm(y ~ x + m + period + person, d); b <- of(f, 'm'); c <- of(f, 'x')";
    for visits in [2, 3] {
        assert_agrees(
            cohorts::crossover(visits, 1),
            "subject = 'person'; within_subject = true; covariates = ['period']",
            0,
            script,
        );
    }
}

#[test]
#[ignore = "needs R"]
fn groups_and_mixtures() {
    let script = "d <- d[d$sex == 'M', ]; a <- of(lm(m ~ x, d), 'x'); f <- lm(y ~ x + m, d); b <- of(f, 'm'); c <- of(f, 'x')";
    assert_agrees(cohorts::sexes(1), "by = 'sex'", 1, script);
    for (contrast, steps) in [(0, "sapply(d[k], IQR)"), (2, "c(0, 1, 0)")] {
        let script = format!(
            "k <- c('a', 'b', 'c'); w <- {steps}; all <- function(f) c(sum(w * coef(f)[k]), sqrt(w %*% vcov(f)[k, k] %*% w)); \
             f <- lm(y ~ a + b + c + m, d); a <- all(lm(m ~ a + b + c, d)); b <- of(f, 'm'); c <- all(f)"
        );
        assert_agrees(cohorts::mixture(1).0, "mixture = ['a', 'b', 'c']", contrast, &script);
    }
}

#[test]
#[ignore = "needs R"]
fn a_baseline_visit() {
    let script = "w <- merge(d[d$visit == 'week 4', ], d[d$visit == 'week 0', c('person', 'm', 'y')], by = 'person', suffixes = c('', '0')); \
        g <- lm(m ~ x + y0 + m0, w); a <- of(g, 'x'); w$m <- w$m - coef(g)['m0'] * w$m0; f <- lm(y ~ x + m + y0, w); b <- of(f, 'm'); c <- of(f, 'x')";
    assert_agrees(
        trial(400, 1),
        &format!("{VISITS}; linear = ['all']; accept = ['all']"),
        0,
        script,
    );
}

#[test]
#[ignore = "needs R"]
fn an_intermediate_confounder() {
    let script = "a <- of(lm(m ~ x, d), 'x'); g <- of(lm(weight ~ x, d), 'x'); f <- lm(y ~ x + m + weight, d); b <- of(f, 'm'); \
        k <- c(0, 1, 0, g[1]); c <- c(sum(k * coef(f)), sqrt(k %*% vcov(f) %*% k + (coef(f)['weight'] * g[2])^2))";
    assert_agrees(
        with_intermediate(500, 1),
        "intermediate = ['weight']; linear = ['all']; accept = ['all']",
        0,
        script,
    );
}
