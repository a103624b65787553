//! Weights, subjects, case-control sampling, interactions and imputations: their arithmetic, their
//! combinations and their refusals; and the sensitivity analysis.

use hdmed::ndarray::{Array1, Array2, s};
use hdmed::rand::{RngExt, SeedableRng};
use hdmed::{
    Analysis, ChainRng, Family, Fit, PlsModel, Screen, ScreenOn, StudyBuilder, WarningKind,
};

use crate::support::dense::{invert, matrix};
use crate::support::designs::{
    analysis, builder, case_control, metabolites, network, weighted_cases,
};
use crate::support::examples::probit::Probit;
use crate::support::families::observe;
use crate::support::toy::normal;

const ROWS: usize = 400;

/// Metabolite 0 carries an effect of 0.8, and rows come in pairs.
struct Data {
    x: Array1<f64>,
    m: Array2<f64>,
    weights: Array1<f64>,
    rng: ChainRng,
}

impl Data {
    fn new(count: usize) -> Self {
        let (mut rng, x) =
            (ChainRng::seed_from_u64(1), Array1::from_shape_fn(ROWS, |row| (row / 2 % 2) as f64));
        let m =
            metabolites(&x, 1.0, &[], || normal(ROWS, &mut rng)).slice(s![.., ..count]).to_owned();
        Self { weights: x.mapv(|_| rng.random_range(0.5..3.0)), x, m, rng }
    }

    fn study(&mut self, family: Family) -> StudyBuilder {
        observe(
            builder(&self.x, &self.m),
            family,
            &(0.8 * &self.m.column(0) - 0.4 * &self.x),
            1.5,
            &mut self.rng,
        )
    }
}

fn paired(builder: StudyBuilder) -> StudyBuilder {
    builder.subjects("pair", (0..ROWS).map(|row| (row / 2).to_string()))
}

fn fit(analysis: &Analysis, builder: StudyBuilder) -> Fit {
    analysis.fit(&builder.build().unwrap(), &network()).unwrap()
}

#[test]
fn scaling_the_weights_changes_nothing() {
    let mut data = Data::new(12);
    for family in [Family::Gaussian, Family::Survival] {
        let study = data.study(family);
        let [small, large] = [1.0, 1024.0].map(|factor| {
            fit(&analysis(1).family(family), study.clone().weights("w", &(factor * &data.weights)))
        });
        assert_eq!(small.nie(), large.nie());
    }
}

/// The exposure's coefficient in weighted least squares, and its cluster-robust standard error.
fn sandwich(columns: &[Array1<f64>], y: &Array1<f64>, weights: &Array1<f64>) -> [f64; 2] {
    let design = matrix(ROWS, columns);
    let weighted = &design.t() * weights;
    let solver = invert(&weighted.dot(&design)).0.dot(&weighted);
    let parts = &solver.row(1) * (y - design.dot(&solver.dot(y)));
    [solver.row(1).dot(y), (&parts.slice(s![..;2]) + &parts.slice(s![1..;2])).pow2().sum().sqrt()]
}

#[test]
fn the_effects_are_those_of_weighted_least_squares_with_sandwich_errors() {
    let mut data = Data::new(1);
    let shared = normal(ROWS / 2, &mut data.rng);
    // The exposure varies between the pairs, and then within them.
    for x in [data.x.clone(), Array1::from_shape_fn(ROWS, |row| (row % 2) as f64)] {
        let y = Array1::from_shape_fn(ROWS, |row| 1.5 * shared[row / 2])
            + normal(ROWS, &mut data.rng)
            + 0.3 * &data.m.column(0)
            + &x;
        let study = paired(builder(&x, &data.m).outcome("y", &y).weights("w", &data.weights));
        let summary = fit(&analysis(1).always(["m0"]).draws(20_000), study).summary();
        let columns = [Array1::ones(ROWS), x, data.m.column(0).to_owned()];
        for (effect, columns) in [(summary.nde, &columns[..]), (summary.te, &columns[..2])] {
            let ([estimate, error], found) =
                (sandwich(columns, &y, &data.weights), effect.estimate);
            assert!(
                (found.mean - estimate).abs() < 0.1 * error && (found.sd / error - 1.0).abs() < 0.1,
                "{found:?}: {estimate} ({error})"
            );
        }
    }
}

#[test]
fn every_combination_works_or_names_both_sides() {
    let mut data = Data::new(8);
    for (&family, choice) in
        Family::ALL.iter().flat_map(|family| (0..32).map(move |choice| (family, choice)))
    {
        let [is_pls, weighted, clustered, case_control, interaction] =
            [0, 1, 2, 3, 4].map(|bit| choice >> bit & 1 == 1);
        let mut analysis =
            analysis(1).family(family).interaction(interaction).warmup(60).draws(100);
        analysis = if is_pls { analysis.outcome_model(PlsModel::new()) } else { analysis };
        analysis = if case_control { analysis.case_control(Some(0.5)) } else { analysis };
        let study = if weighted {
            data.study(family).weights("w", &data.weights)
        } else {
            data.study(family)
        };
        let study = if clustered { paired(study) } else { study }.build().unwrap();
        let refusals = [
            (interaction && is_pls, "`interaction` cannot be combined with `model = pls`"),
            (
                case_control && family != Family::Binary,
                "`case_control` cannot be combined with `family",
            ),
            (case_control && weighted, "`case_control` cannot be combined with `weights`"),
        ];
        match (
            analysis.fit_imputations(&[study.clone(), study], &network()),
            refusals.iter().find(|refusal| refusal.0),
        ) {
            (Err(error), Some((_, text))) => assert!(error.to_string().contains(text), "{error}"),
            (Ok(fit), None) => {
                let (nie, words) = (fit.summary().nie.estimate, fit.run().design.join(" "));
                assert!(
                    (nie.mean - 0.8).abs() < 4.0 * nie.sd && nie.sd < 0.45,
                    "{analysis}, {choice}: {nie:?}"
                );
                let said = ["weighted by w", "groups by pair", "case-control", "2 completed"]
                    .map(|text| words.contains(text));
                assert_eq!(
                    (said, fit.four_ways().is_some()),
                    ([weighted, clustered, case_control, true], interaction)
                );
            }
            (result, _) => panic!("{analysis}, {choice}: {:?}", result.err()),
        }
    }
}

#[test]
fn bad_designs_are_refused() {
    let mut data = Data::new(4);
    let (study, plain) = (data.study(Family::Binary), analysis(1));
    let weights = |value: f64| {
        study
            .clone()
            .weights("w", &Array1::from_shape_fn(ROWS, |row| if row == 6 { value } else { 1.0 }))
    };
    let groups = |count: usize| {
        study.clone().subjects("site", (0..ROWS).map(|row| (row % count).to_string()))
    };
    for (analysis, builder, text) in [
        (plain.clone(), weights(-1.0), "'w' is -1 for sample '7', but a weight cannot be negative"),
        (plain.clone(), weights(1e6), "worth 1; the largest is that of sample '7'"),
        (plain.clone(), study.clone().weights("w", &[0.0; ROWS]), "every weight in 'w' is zero"),
        (plain.clone(), groups(ROWS), "'site' is different in each of the 400 samples"),
        (plain.clone(), groups(3), "'site' has only 3 groups"),
        (
            plain.clone().permutations(2),
            groups(50),
            "`permutations` cannot be combined with `subject`",
        ),
        (
            plain.clone().step(Screen::new(0.1, ScreenOn::Exposure)),
            weights(2.0),
            "`screen_fdr` cannot be combined with `weights`",
        ),
        (
            plain.clone().likelihood(Probit),
            weights(2.0),
            "`weights` cannot be combined with `family = probit`",
        ),
        (
            plain.clone().family(Family::Binary).case_control(Some(5.0)),
            study.clone(),
            "the prevalence must be above 0",
        ),
    ] {
        let message = analysis.fit(&builder.build().unwrap(), &network()).unwrap_err().to_string();
        assert!(message.contains(text), "{message}");
    }
    assert!(
        fit(&plain, weights(0.0))
            .notes()
            .dropped
            .iter()
            .any(|item| item.id == "7" && &*item.reason == "'w' is zero")
    );
    assert!(fit(&plain, weights(60.0)).notes().has_warning(WarningKind::WeakDesign));
    let (whole, mut short) = (study.clone().build().unwrap(), study.build().unwrap());
    short.drop_samples(|_, row| (row == 2).then(String::new));
    let message = plain.fit_imputations(&[whole, short], &network()).unwrap_err().to_string();
    assert!(
        message.contains(
            "sample '3' is complete in data set 1 of the imputations, but not in data set 2"
        ),
        "{message}"
    );
}

#[test]
fn imputations_that_disagree_widen_the_interval_and_are_no_failure_to_converge() {
    let mut data = Data::new(4);
    let noise = normal(ROWS, &mut data.rng);
    let studies = [0.0, 1.0].map(|direct| {
        builder(&data.x, &data.m)
            .outcome("y", &(&noise + direct * &data.x + data.m.column(0)))
            .build()
            .unwrap()
    });
    let pooled = analysis(1).chains(2).draws(4000).fit_imputations(&studies, &network()).unwrap();
    let direct = pooled.summary().nde;
    assert!(direct.estimate.sd > 0.5 && direct.convergence.rhat.unwrap() < 1.01, "{direct:?}");
    assert!(hdmed::diagnostics::rhat(pooled.nde().view()).unwrap() > 1.5);
    let folder = tempfile::tempdir().unwrap();
    hdmed::spec::Results::from(vec![pooled.clone()]).save(folder.path()).unwrap();
    assert_eq!(hdmed::io::read_fit(folder.path()).unwrap().0, pooled);
}

/// The population's risks come from 400,000 people, each under all three conditions.
#[test]
fn risk_differences_are_the_populations_in_a_case_control_sample_with_an_interaction() {
    let rng = &mut ChainRng::seed_from_u64(1);
    let risk = |x: f64, m: f64| 1.0 / (1.0 + (3.0 - 0.3 * x - (0.2 + 0.8 * x) * m).exp());
    let errors = normal(400_000, rng);
    let mean = |x: f64, moved: f64| errors.mapv(|error| risk(x, moved + error)).mean().unwrap();
    let risks = [mean(0.0, 0.0), mean(1.0, 0.0), mean(1.0, 1.0)];
    let people = errors.iter().enumerate().take(120_000).filter_map(|(row, error)| {
        let x = (row % 2) as f64;
        let is_case = rng.random_bool(risk(x, x + error));
        (is_case || rng.random_bool(0.1)).then_some([x, x + error, f64::from(is_case)])
    });
    let people = Array2::from(Vec::from_iter(people));
    let study = builder(&people.column(0).to_owned(), &people.slice(s![.., 1..2]).to_owned())
        .outcome("y", people.column(2));
    let analysis = analysis(1).family(Family::Binary).always(["m0"]).interaction(true).draws(300);
    let summary =
        fit(&analysis.clone().case_control(Some(risks[0].midpoint(risks[2]))), study.clone())
            .summary();
    for (name, truth) in [
        ("nde_risk_difference", risks[1] - risks[0]),
        ("nie_risk_difference", risks[2] - risks[1]),
        ("nie", 1.0),
        ("nie_pure", 0.2),
        ("nde", 0.3),
    ] {
        let found = summary.effect(name).unwrap().estimate;
        assert!(
            (found.mean - truth).abs() < 4.0 * found.sd && found.sd < 0.2 * truth,
            "{name}: {found:?}, {truth}"
        );
    }
    assert!(fit(&analysis.case_control(None).draws(10), study).differences().is_none());
}

/// Weights of 1 and 100 leave the likelihood a few cases' worth of information, and the data have more.
#[test]
fn weights_that_undo_the_sampling_of_cases_keep_its_precision() {
    let [weighted, declared] =
        [weighted_cases(1, true).1, case_control(1, true, Some(0.01), 0.0).1]
            .map(|fit| fit.summary());
    // Weighting is less efficient than the case-control likelihood, but by well under this.
    assert!(
        (1.0..2.0).contains(&(weighted.nde.estimate.sd / declared.nde.estimate.sd)),
        "{:?} {:?}",
        weighted.nde,
        declared.nde
    );
    assert!(weighted.warnings.iter().all(|warning| warning.kind != WarningKind::CommonOutcome));
}

fn warnings(analysis: &Analysis, builder: StudyBuilder) -> Vec<WarningKind> {
    fit(analysis, builder).summary().warnings.iter().map(|warning| warning.kind).collect()
}

#[test]
fn an_even_split_under_weights_is_still_a_common_outcome() {
    let data = Data::new(4);
    let events = Array1::from_shape_fn(ROWS, |row| (row % 2) as f64);
    let study = builder(&data.x, &data.m).outcome("y", &events).weights("w", &data.weights);
    assert!(
        warnings(&analysis(1).family(Family::Binary), study).contains(&WarningKind::CommonOutcome)
    );
}

#[test]
fn a_contrast_beyond_the_data_is_warned_of_where_its_place_matters() {
    let mut data = Data::new(4);
    let mut warns = |family, interaction| {
        let analysis = analysis(1).family(family).interaction(interaction).contrast(3.0, 0.0);
        warnings(&analysis, data.study(family)).contains(&WarningKind::Extrapolation)
    };
    assert!(
        warns(Family::Survival, false)
            && warns(Family::Gaussian, true)
            && !warns(Family::Gaussian, false)
    );
}

#[test]
fn ratios_that_part_from_their_logarithms_are_explained() {
    let mut data = Data::new(4);
    let mut warns = |change: f64| {
        let predictor = (0.3 + change * &data.x) * data.m.column(0);
        let study =
            observe(builder(&data.x, &data.m), Family::Count, &predictor, 5.0, &mut data.rng);
        warnings(&analysis(1).family(Family::Count).interaction(true), study)
            .contains(&WarningKind::Interaction)
    };
    assert!(warns(1.0) && !warns(0.0));
}

#[test]
fn a_visit_that_everyone_made_needs_no_adjustment_once_rows_are_averaged() {
    let mut data = Data::new(4);
    let y = normal(ROWS, &mut data.rng);
    let study = paired(builder(&data.x, &data.m))
        .outcome("y", &Array1::from_shape_fn(ROWS, |row| y[row / 2]));
    let visits = Array1::from_shape_fn(ROWS, |row| [0.1, 0.7, 0.7, 0.1][row % 4]);
    let adjusted = fit(&analysis(1), study.clone().covariate("visit", &visits));
    assert!(adjusted.nde() == fit(&analysis(1), study).nde());
    assert!(adjusted.notes().steps.iter().any(|step| step.contains("visit has the same mean")));
}

#[test]
fn the_curve_passes_through_the_truth_at_the_true_correlation() {
    let rng = &mut ChainRng::seed_from_u64(1);
    let (x, hidden, measured) =
        (Array1::from_shape_fn(4000, |row| (row % 2) as f64), normal(4000, rng), normal(4000, rng));
    // Each cause has half of the variance of both errors, so each alone correlates them at 0.5.
    let m = normal(4000, rng) + &hidden + 2_f64.sqrt() * &measured + &x;
    let y = normal(4000, rng) + &hidden + 1.5_f64.sqrt() * &measured + 0.5 * &x;
    let study = builder(&x, &matrix(4000, std::slice::from_ref(&m)))
        .outcome("y", &(y + 0.5 * 2_f64.sqrt() * &measured + 0.3 * m))
        .covariate("age", &measured);
    let summary = fit(&analysis(1).always(["m0"]), study).summary();
    let sensitivity = summary.sensitivity.unwrap();
    let at = |rho: f64| sensitivity.curve.iter().find(|point| point.0 == rho).unwrap().1;
    assert!(at(0.0) == summary.nie.estimate && (at(0.0).mean - 0.8).abs() < 4.0 * at(0.0).sd);
    assert!((at(0.5).mean - 0.3).abs() < 4.0 * at(0.5).sd, "{:?}", at(0.5));
    // The residual correlation: a slope of 0.8 on a variance of 2, beside a noise of 1.5.
    assert!((sensitivity.rho_at_zero.estimate.mean - (1.28_f64 / 2.78).sqrt()).abs() < 0.04);
    let (name, strength) = sensitivity.strongest_covariate.unwrap();
    assert!(name == "age" && (strength - 0.5).abs() < 0.05, "{strength}");
}

#[test]
fn e_values_follow_vanderweele_and_ding() {
    let mut data = Data::new(1);
    let e_value = |ratio: f64| ratio + (ratio * (ratio - 1.0)).sqrt();
    let of_hazards =
        |ratio: f64| (1.0 - 0.5_f64.powf(ratio.sqrt())) / (1.0 - 0.5_f64.powf(1.0 / ratio.sqrt()));
    let cases = [
        (Family::Count, "nie_rate_ratio", f64::abs as fn(f64) -> f64),
        (Family::Binary, "nie_odds_ratio", f64::sqrt),
        (Family::Survival, "nie_hazard_ratio", f64::recip),
    ];
    for (family, name, convert) in cases {
        let summary = fit(&analysis(1).family(family).always(["m0"]), data.study(family)).summary();
        let effect = summary.effect(name).unwrap();
        let nearest =
            if family == Family::Survival { effect.estimate.upper } else { effect.estimate.lower };
        let risk_ratios = [effect.point(), nearest]
            .map(convert)
            .map(|ratio| if family == Family::Survival { of_hazards(ratio) } else { ratio });
        approx::assert_relative_eq!(
            effect.e_values.unwrap()[..],
            risk_ratios.map(e_value)[..],
            max_relative = 1e-9
        );
    }
}
