//! Seeds, threads, progress, cancelling and the warnings about draws.

use std::ops::ControlFlow;

use hdmed::{Analysis, Error, Progress, SelectionRule, SummaryOptions, WarningKind};

use crate::support::toy::{self, Toy};

fn fit(analysis: Analysis) -> Result<hdmed::Fit, Error> {
    analysis.fit(&Toy::new().study(), &toy::network())
}

#[test]
fn the_seed_alone_decides_the_draws() {
    let nie = |analysis: Analysis| fit(analysis.draws(200)).unwrap().nie();
    let draws = nie(Analysis::new().outcome_model(hdmed::PlsModel::new()).threads(1));
    assert_eq!(draws, nie(Analysis::new().outcome_model(hdmed::PlsModel::new()).threads(3)));
    assert_eq!(
        draws,
        nie(Analysis::new()
            .outcome_model(hdmed::PlsModel::new())
            .configure(|settings| settings.keep_metabolite_draws = true))
    );
    assert_ne!(draws, nie(Analysis::new().outcome_model(hdmed::PlsModel::new()).seed(2)));
    assert_ne!(draws.row(0), draws.row(1));
}

#[test]
fn cancelling_keeps_the_chains_that_finished() {
    let stop_after = |percent: u64| {
        let decide = move |progress: Progress| {
            if 100 * progress.done > percent * progress.total {
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(())
            }
        };
        fit(Analysis::new().outcome_model(hdmed::PlsModel::new()).threads(1).on_progress(decide))
    };
    assert_eq!(stop_after(10).unwrap_err(), Error::Cancelled);
    let partial = stop_after(60).unwrap();
    assert_eq!(
        (partial.chain_count(), partial.notes().warnings[0].kind),
        (2, WarningKind::Cancelled)
    );
}

#[test]
fn short_chains_get_a_warning_that_says_what_to_do() {
    let warning = |draws| {
        fit(Analysis::new().outcome_model(hdmed::PlsModel::new()).draws(draws))
            .unwrap()
            .summary()
            .warnings
            .into_iter()
            .find(|warning| warning.kind == WarningKind::NotConverged)
    };
    let message = warning(50).unwrap().message;
    assert!(
        message.contains("Effects or pathways") && message.contains("fit again with `warmup = "),
        "{message}"
    );
    assert_eq!(warning(10_000), None);
}

#[test]
fn the_proportion_is_flagged_when_the_total_effect_may_be_zero() {
    let mut toy = Toy::new();
    for (shift, unstable) in [(0.0, true), (5.0, false)] {
        toy.y = &toy.y - &toy.x * (toy.x.dot(&toy.y) / 23.0 - shift);
        let summary = Analysis::new()
            .outcome_model(hdmed::PlsModel::new())
            .fit(&toy.study(), &toy::network())
            .unwrap()
            .summary();
        assert_eq!(summary.proportion_mediated.unstable, unstable);
        assert_eq!(
            summary.warnings.iter().any(|warning| warning.kind == WarningKind::UnstableProportion),
            unstable
        );
    }
}

#[test]
fn other_rules_and_levels_resummarise_the_same_draws() {
    let fit = fit(Analysis::new().outcome_model(hdmed::PlsModel::new()).draws(500)).unwrap();
    let pips = Vec::from_iter(fit.summary().pathways.iter().map(|pathway| pathway.pip));
    assert!(pips[0] > pips[1] && pips[1] > pips[2]);
    let expected_false =
        |selected: usize| 1.0 - pips[..selected].iter().sum::<f64>() / selected as f64;
    let rate = expected_false(2).midpoint(expected_false(3));
    for rule in [SelectionRule::Fdr(rate), SelectionRule::Threshold(pips[1])] {
        let summary = fit.summarise(SummaryOptions::new(rule, 0.5).unwrap());
        assert_eq!(summary.selected().count(), 2);
        assert_eq!(
            fit.nde().iter().filter(|&&draw| summary.nde.estimate.covers(draw)).count(),
            1000
        );
    }
}

fn has_converged(fit: &hdmed::Fit) -> bool {
    fit.summary().warnings.iter().all(|warning| warning.kind != WarningKind::NotConverged)
}

#[test]
fn chains_are_carried_on_until_the_answer_is_precise_and_no_further() {
    let short = Analysis::new().outcome_model(hdmed::PlsModel::new()).draws(30);
    let carried = fit(short.clone().until_converged(1 << 20).threads(1)).unwrap();
    let draws = carried.run().settings.draws;
    let [same, third] = [draws, draws / 3].map(|draws| fit(short.clone().draws(draws)).unwrap());
    let is_precise = |fit: &hdmed::Fit| {
        let summary = fit.summary();
        has_converged(fit)
            && [&summary.nde, &summary.nie]
                .iter()
                .all(|own| own.convergence.ess_bulk >= Some(2000.0))
            && summary.pathways.iter().all(|own| own.pip_mcse <= Some(0.01))
    };
    assert!(is_precise(&carried) && !is_precise(&third), "{draws}");
    assert_eq!(carried.summary(), same.summary());
    assert!(carried.notes().steps.last().unwrap().ends_with(&format!("carried on to {draws}.")));
    for threads in [2, 3, 5] {
        let other = fit(short.clone().until_converged(1 << 20).threads(threads)).unwrap();
        assert_eq!(other.summary(), carried.summary());
    }
    let limited = fit(short.until_converged(70)).unwrap();
    assert!(limited.run().settings.draws == 70 && !has_converged(&limited));
}

#[test]
fn cancelling_chains_that_are_carried_on_keeps_the_last_whole_round() {
    let stop = |progress: Progress| match progress.done {
        ..=500 => ControlFlow::Continue(()),
        _ => ControlFlow::Break(()),
    };
    let analysis = Analysis::new()
        .outcome_model(hdmed::PlsModel::new())
        .chains(4)
        .warmup(100)
        .draws(20)
        .threads(1);
    let stopped = fit(analysis.until_converged(1 << 20).on_progress(stop)).unwrap();
    assert_eq!((stopped.chain_count(), stopped.run().settings.draws), (4, 20));
    assert!(!has_converged(&stopped));
}
