//! Where the data determine the right answer, ordinary faults in them do not change it.

use hdmed::sim::{Scenario, Simulation};
use hdmed::{
    Analysis, Independent, JointModel, Metabolite, Preparation, Screen, ScreenOn, Step, Study,
};

use crate::support::monte_carlo::assert_mean;
use crate::support::small::{Small, both_models};

/// In how many of 40 studies the indirect effect is within a fifth of what the sound values give.
fn recovered(alpha: f64, preparation: Preparation, spoil: impl Fn(&mut Metabolite)) -> usize {
    let [_, joint] = both_models().map(|analysis| analysis.chains(1).draws(300));
    let is_recovered = |&seed: &u64| {
        let mut small = Small::new(200, &[&[0, 1, 2, 3], &[4, 5, 6, 7]], seed);
        small.mediate(0, alpha, 0.8);
        let mut study = small.builder().build().unwrap();
        study.metabolites_mut().iter_mut().for_each(&spoil);
        let spoilt = joint.clone().step(preparation.clone()).fit(&study, &small.network).unwrap();
        (spoilt.nie().sum() / small.fit(&joint).nie().sum() - 1.0).abs() < 0.2
    };
    (0..40).filter(is_recovered).count()
}

#[test]
fn values_below_the_limit_do_not_get_the_median() {
    let censor = |is_marked: bool| {
        move |metabolite: &mut Metabolite| {
            let mut sorted = metabolite.as_slice().to_vec();
            sorted.sort_by(f64::total_cmp);
            for row in
                Vec::from_iter((0..200).filter(|&row| metabolite.as_slice()[row] < sorted[36]))
            {
                if is_marked {
                    metabolite.mark_below_limit(row)
                } else {
                    metabolite.values_mut()[row] = f64::NAN
                }
            }
        }
    };
    let median = Preparation::new().imputation(hdmed::Imputation::Median);
    assert!(
        recovered(1.0, median.clone(), censor(true)) >= 36
            && recovered(1.0, median, censor(false)) < 10
    );
}

#[test]
fn a_mediator_that_is_detected_in_one_arm_is_kept() {
    let censor = |metabolite: &mut Metabolite| {
        let limit = if metabolite.id() == "0" { 0.5 } else { f64::MIN };
        metabolite
            .values_mut()
            .mapv_inplace(|value| if value < limit { f64::NAN } else { value.exp2() });
    };
    assert!(recovered(3.0, Preparation::new().log2(true), censor) >= 36);
}

#[test]
fn ranks_undo_skewness_and_a_slipped_decimal() {
    let spoil = |metabolite: &mut Metabolite| {
        metabolite.values_mut().mapv_inplace(|value| (1.5 * value).exp() - 3.0);
        metabolite.values_mut()[4] *= 10.0;
    };
    assert!(
        recovered(1.0, Preparation::new().rank_normal(true), spoil) >= 36
            && recovered(1.0, Preparation::new(), spoil) < 10
    );
}

#[test]
fn normal_scores_are_those_of_r() {
    let values = [5.0, -1.0, 5.0, 900.0, 2.0];
    let builder = Study::builder().exposure("x", &values).outcome("y", &values);
    let mut study = builder.metabolite(Metabolite::new("m", &values)).build().unwrap();
    Preparation::new().rank_normal(true).apply(&mut study, &hdmed::Network::new()).unwrap();
    // R: qnorm((rank(c(5, -1, 5, 900, 2)) - 3/8) / 5.25)
    let theirs = [0.2410404, -1.1797611, 0.2410404, 1.1797611, -0.4972006];
    study.metabolites()[0]
        .as_slice()
        .iter()
        .zip(theirs)
        .for_each(|(ours, theirs)| approx::assert_abs_diff_eq!(*ours, theirs, epsilon = 1e-6));
}

#[test]
fn what_a_screen_leaves_out_still_counts_for_sizes_and_sparsity() {
    let data = Simulation::new(Scenario::S2).samples(1000).generate(1).unwrap();
    let screened = Analysis::new()
        .outcome_model(hdmed::PlsModel::new())
        .step(Screen::new(1e-6, ScreenOn::Exposure));
    // A to D have 4, 5, 6 and 6 members, of which all but two pass the screen.
    for (least, most, kept) in [(5, None, vec!["B", "C", "D"]), (1, Some(4), vec!["A"])] {
        let limited = screened.clone().configure(|settings| {
            (settings.graph.min_pathway_size, settings.graph.max_pathway_size) = (least, most)
        });
        assert_eq!(
            Vec::from_iter(
                limited.draws(10).fit(&data.study, &data.network).unwrap().pathway_ids()
            ),
            kept
        );
    }
    // All 13 are surely exposed, of 265, and the rate's prior is Beta(2, 3).
    let fit = screened
        .exposure_prior(Independent::with_shapes(2.0, 3.0))
        .fit(&data.study, &data.network)
        .unwrap();
    assert_mean(
        "rate",
        fit.hyperparameters().find(|series| series.0 == "exposure_rate").unwrap().1,
        15.0 / 270.0,
    );
}

#[test]
fn a_metabolites_effect_if_selected_supposes_that_it_mediates() {
    // It surely has a slope, and is exposed only now and then.
    let mut small = Small::new(200, &[&[0, 1, 2, 3], &[4, 5, 6, 7]], 1);
    let difference = small.m[0].dot(&(2.0 * &small.x - 1.0)) / 100.0;
    small.mediate(0, 0.35 - difference, 1.0);
    let summary = small
        .fit(&Analysis::new().outcome_model(JointModel::new().unshrunk_exposure(false)))
        .summary();
    let metabolite = summary.metabolite("0").unwrap();
    assert!(metabolite.pip_outcome > 0.99 && metabolite.pip_mediator < 0.8, "{metabolite:?}");
    let product = metabolite.alpha_if_selected.mean * metabolite.slope_if_selected.unwrap().mean;
    approx::assert_relative_eq!(
        metabolite.effect_if_selected.unwrap().mean,
        product,
        max_relative = 0.05
    );
}
