//! What the survival, count and Student t families accept, report and warn of; and forced mediators.

use hdmed::ndarray::Array1;
use hdmed::rand::{RngExt, SeedableRng};
use hdmed::{Analysis, ChainRng, Family, Fit, Screen, ScreenOn, Study, StudyBuilder, WarningKind};
use rand_distr::Exp1;

use crate::support::families::observe;
use crate::support::small::{Small, both_models};
use crate::support::toy::normal;

const FAMILIES: [(Family, f64); 3] =
    [(Family::Survival, 0.7), (Family::Count, 3.0), (Family::StudentT, 3.0)];

/// Metabolite 0 carries an effect of 0.8, and the direct effect is -0.4.
fn planted(samples: usize, family: Family, own: f64, seed: u64) -> (Small, StudyBuilder) {
    let mut small = Small::new(samples, &[&[0, 1, 2], &[3, 4, 5], &[6, 7, 8, 9, 10, 11]], seed);
    small.mediate(0, 1.0, 0.0);
    let predictor = 0.8 * &small.m[0] - 0.4 * &small.x;
    let builder =
        observe(small.builder(), family, &predictor, own, &mut ChainRng::seed_from_u64(!seed));
    (small, builder)
}

fn brief(family: Family) -> Analysis {
    both_models()[1].clone().family(family).chains(1).warmup(150).draws(300)
}

/// In how many of 40 studies the fit gives a warning of this kind.
fn warned(
    kind: WarningKind,
    family: Family,
    study: impl Fn(u64) -> (Small, StudyBuilder),
) -> usize {
    let fits = (0..40).map(study).map(|(small, builder)| {
        brief(family).fit(&builder.build().unwrap(), &small.network).unwrap()
    });
    fits.filter(|fit| fit.notes().has_warning(kind)).count()
}

#[test]
fn each_finds_its_mediator_with_both_models_and_survives_saving() {
    for ((family, own), analysis) in
        FAMILIES.into_iter().flat_map(|family| both_models().map(|model| (family, model)))
    {
        let (small, builder) = planted(300, family, own, 1);
        let analysis = analysis.family(family).draws(600).permutations(4);
        let fit = analysis.fit(&builder.build().unwrap(), &small.network).unwrap();
        let summary = fit.summary();
        assert_eq!(
            Vec::from_iter(summary.selected().map(|pathway| &pathway.id)),
            ["p0"],
            "{analysis}"
        );
        assert!(
            (summary.nie.estimate.mean - 0.8).abs() < 4.0 * summary.nie.estimate.sd,
            "{analysis}"
        );
        assert_eq!(summary.findings.as_ref().unwrap()[0].metabolites, ["0"]);
        assert!(fit.permutation_maxima().iter().all(|&highest| highest < 0.99), "{analysis}");
        let folder = tempfile::tempdir().unwrap();
        hdmed::spec::Results::from(vec![fit.clone()]).save(folder.path()).unwrap();
        assert_eq!(hdmed::io::read_fit(folder.path()).unwrap().0, fit);
        assert_eq!(folder.path().join("goodness.svg").exists(), family == Family::Survival);
    }
}

fn survival_fit(change: impl Fn(f64) -> f64) -> Fit {
    let (small, builder) = planted(200, Family::Survival, 0.5, 2);
    let mut study = builder.build().unwrap();
    study.set_outcome(study.outcome().values().mapv(change).to_vec()).unwrap();
    brief(Family::Survival).draws(2000).fit(&study, &small.network).unwrap()
}

#[test]
fn hazard_ratios_are_the_same_for_any_power_of_time() {
    let [plain, cubed] = [survival_fit(|time| time), survival_fit(|time| 365.0 * time.powi(3))]
        .map(|fit| fit.summary());
    let [hazard, other] =
        [&plain, &cubed].map(|summary| summary.effect("nie_hazard_ratio").unwrap().point().ln());
    // The posterior SD is about 0.3, and the truth -0.8 / 0.5.
    assert!((hazard - other).abs() < 0.05 && (hazard + 1.6).abs() < 1.0, "{hazard}, {other}");
    assert!((cubed.nie.point() / plain.nie.point() - 3.0).abs() < 0.1);
}

#[test]
fn the_observed_curves_are_kaplan_meier() {
    let small = Small::new(12, &[&[0]], 1);
    let times = [1.0, 9.0, 2.0, 8.0, 2.0, 7.0, 3.0, 6.0, 4.0, 5.0, 0.0, 4.0];
    let events = [1.0, 1.0, 1.0, 1.0, 0.0, 0.0, 1.0, 1.0, 0.0, 1.0, 1.0, 1.0];
    let study = small.builder().outcome("y", &times).events("event", &events).build().unwrap();
    let fit = brief(Family::Survival).fit(&study, &small.network).unwrap();
    let (name, points) = &fit.comparison().unwrap().curves[0];
    // R: survfit(Surv(c(1, 2, 2, 3, 4, 0), c(1, 1, 0, 1, 0, 1)) ~ 1)
    for (time, share) in [(0.0, 5.0 / 6.0), (1.0, 4.0 / 6.0), (2.0, 0.5), (3.0, 0.25), (4.0, 0.25)]
    {
        assert!(
            (points.iter().find(|point| point[0] == time).unwrap()[1] - share).abs() < 1e-12,
            "{name} at {time}"
        );
    }
    assert!(fit.notes().steps.iter().any(|step| step.contains("fitted as 0.5: half the shortest")));
    assert!(fit.notes().has_warning(WarningKind::FewEvents));
}

#[test]
fn a_shape_that_is_not_weibull_gets_a_warning() {
    let weibull = |seed| planted(500, Family::Survival, 0.7, seed);
    let other = |log_time: fn(f64, f64, f64) -> f64| {
        move |seed| {
            let ((small, builder), rng) =
                (weibull(seed), &mut ChainRng::seed_from_u64(seed + 1000));
            let noise = normal(500, rng);
            let logs = Array1::from_shape_fn(500, |row| {
                log_time(small.x[row], noise[row], rng.sample::<f64, _>(Exp1).ln())
            });
            let times = (logs + 0.3 * &small.m[0]).exp();
            let builder = builder
                .outcome("y", &times.mapv(|time| time.min(4.0)))
                .events("event", &times.mapv(|time| f64::from(time < 4.0)));
            (small, builder)
        }
    };
    assert!(warned(WarningKind::PoorFit, Family::Survival, weibull) <= 2);
    assert!(warned(WarningKind::PoorFit, Family::Survival, other(|_, normal, _| normal)) >= 36);
    assert!(
        warned(WarningKind::PoorFit, Family::Survival, other(|x, _, extreme| (0.6 + x) * extreme))
            >= 36
    );
}

#[test]
fn an_offset_on_the_wrong_scale_gets_a_warning() {
    let right = |seed| planted(300, Family::Count, 3.0, seed);
    let wrong = |seed| {
        let (small, builder) = right(seed);
        let times = 10.0 * builder.clone().build().unwrap().offset().unwrap().values().exp();
        (small, builder.offset("offset", &times.mapv(|time| time.min(50.0))))
    };
    assert!(warned(WarningKind::Offset, Family::Count, right) <= 2);
    assert!(warned(WarningKind::Offset, Family::Count, wrong) >= 36);
}

#[test]
fn an_arm_whose_counts_are_all_zero_gets_a_warning() {
    let (small, builder) = planted(300, Family::Count, 3.0, 1);
    let counts = builder.clone().build().unwrap().outcome().values().to_owned();
    let warns = |counts| {
        let study = builder.clone().outcome("y", &counts).build().unwrap();
        let problem = brief(Family::Count).check(&study, &small.network).unwrap();
        problem.study().notes().has_warning(WarningKind::Separation)
    };
    assert!(warns(&counts * &small.x) && !warns(counts));
}

#[test]
fn a_few_wild_outcomes_make_no_pathway() {
    let selected = |family, seed| {
        let mut small = Small::new(100, &[&[0, 1], &[2, 3, 4, 5, 6, 7, 8, 9, 10, 11]], seed);
        small.mediate(0, 1.5, 0.0);
        for row in [1, 3, 5] {
            (small.m[0][row], small.y[row]) = (5.0, 40.0);
        }
        both_models()
            .map(|analysis| {
                let fit = small.fit(&analysis.family(family).draws(300));
                let is_widened = fit.notes().steps.iter().any(|step| step.contains("sandwich"));
                fit.summary()
                    .selected()
                    .count()
                    .max(usize::from(family == Family::Gaussian && is_widened))
            })
            .iter()
            .sum::<usize>()
    };
    // The Gaussian family is fooled, or else pays with wider intervals.
    assert!((0..20).map(|seed| selected(Family::Gaussian, seed)).sum::<usize>() >= 36);
    assert!((0..20).map(|seed| selected(Family::StudentT, seed)).sum::<usize>() <= 2);
}

#[test]
fn bad_outcomes_are_refused_by_column_and_sample() {
    let small = Small::new(20, &[&[0]], 1);
    let refusal = |family, builder: StudyBuilder| {
        brief(family).fit(&builder.build().unwrap(), &small.network).unwrap_err().to_string()
    };
    let with = |value: f64| {
        Array1::from_shape_fn(20, |row| if row == 6 { value } else { (row % 3 % 2) as f64 })
    };
    let times = |time, event| {
        small.builder().outcome("y", &(with(time) + &small.x)).events("died", &with(event))
    };
    for (family, builder, text) in [
        (
            Family::Survival,
            times(-3.0, 1.0),
            "'y' is -3 for sample '7', but a time cannot be negative",
        ),
        (Family::Survival, times(3.0, 2.0), "'died' is 2 for sample '7', but an event must be 1"),
        (Family::Survival, times(3.0, 1.0).events("died", &[0.0; 20]), "'died' has no event"),
        (Family::Survival, times(3.0, 1.0).horizon(-1.0), "the horizon must be a time above 0"),
        (Family::Survival, small.builder(), "(`event`)"),
        (Family::Gaussian, times(3.0, 1.0), "`event` cannot be combined with `family = gaussian`"),
        (
            Family::Count,
            small.builder().outcome("y", &with(-1.0)),
            "'y' is -1 for sample '7', but a count",
        ),
        (
            Family::Count,
            small.builder().outcome("y", &with(2.5)),
            "'y' is 2.5 for sample '7', but a count",
        ),
        (
            Family::StudentT,
            small.builder().offset("years", &small.y),
            "`offset` cannot be combined with `family = student-t`",
        ),
    ] {
        let message = refusal(family, builder);
        assert!(message.contains(text), "{message}");
    }
}

#[test]
fn a_forced_metabolite_is_in_every_draw_however_little_it_does() {
    let small = Small::new(80, &[&[0, 1, 2], &[3, 4, 5, 6, 7, 8, 9, 10]], 1);
    for analysis in both_models() {
        let screened = analysis.clone().step(Screen::new(0.01, ScreenOn::Both));
        for fit in [&analysis, &screened].map(|analysis| small.fit(&analysis.clone().always(["1"])))
        {
            let summary = fit.summary();
            let forced = summary.metabolite("1").unwrap();
            assert_eq!(
                [forced.pip_exposure, forced.pip_outcome, summary.pathway("p0").unwrap().pip],
                [1.0; 3]
            );
            // Least squares would give it a standard error of one over the root of n, or so.
            assert!((0.08..0.15).contains(&forced.slope_if_selected.unwrap().sd), "{analysis}");
            assert!(fit.notes().has_warning(WarningKind::Forced));
        }
    }
    let study: Study = small.builder().build().unwrap();
    let refusal = |name: &str| {
        Analysis::new()
            .outcome_model(hdmed::PlsModel::new())
            .always([name])
            .fit(&study, &small.network)
            .unwrap_err()
            .to_string()
    };
    assert!(refusal("11").contains("is left out because it is in no pathway"));
    assert!(refusal("urea").contains("no metabolite 'urea'"));
}
