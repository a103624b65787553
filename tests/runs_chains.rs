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
    let draws = nie(Analysis::new().threads(1));
    assert_eq!(draws, nie(Analysis::new().threads(3)));
    assert_eq!(
        draws,
        nie(Analysis::new().configure(|settings| settings.keep_metabolite_draws = true))
    );
    assert_ne!(draws, nie(Analysis::new().seed(2)));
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
        fit(Analysis::new().threads(1).on_progress(decide))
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
        fit(Analysis::new().draws(draws))
            .unwrap()
            .summary()
            .warnings
            .into_iter()
            .find(|warning| warning.kind == WarningKind::NotConverged)
    };
    assert!(warning(50).unwrap().message.contains("Fit again with"));
    assert_eq!(warning(10_000), None);
}

#[test]
fn the_proportion_is_flagged_when_the_total_effect_may_be_zero() {
    let mut toy = Toy::new();
    for (shift, unstable) in [(0.0, true), (5.0, false)] {
        toy.y = &toy.y - &toy.x * (toy.x.dot(&toy.y) / 23.0 - shift);
        let summary = Analysis::new().fit(&toy.study(), &toy::network()).unwrap().summary();
        assert_eq!(summary.proportion_mediated.unstable, unstable);
        assert_eq!(
            summary.warnings.iter().any(|warning| warning.kind == WarningKind::UnstableProportion),
            unstable
        );
    }
}

#[test]
fn other_rules_and_levels_resummarise_the_same_draws() {
    let fit = fit(Analysis::new().draws(500)).unwrap();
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
