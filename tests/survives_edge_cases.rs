//! Odd but legitimate studies fit, and what is left out is listed.

use hdmed::ndarray::Array1;
use hdmed::sim::{Scenario, Simulation};
use hdmed::{Analysis, DroppedKind, Family, Fit, JointModel, Metabolite, Network, Reaction};

use crate::support::monte_carlo::assert_mean;
use crate::support::toy::{self, Toy};

fn dropped(fit: &Fit, kind: DroppedKind) -> Vec<&str> {
    fit.notes()
        .dropped
        .iter()
        .filter(|item| item.kind == kind)
        .map(|item| item.id.as_str())
        .collect()
}

#[test]
fn one_metabolite_in_one_pathway_with_no_edges() {
    let mut network = Network::new();
    network.add_members("only", ["1"]);
    let fit = Analysis::new()
        .outcome_model(hdmed::PlsModel::new())
        .draws(20_000)
        .fit(&Toy::new().study(), &network)
        .unwrap();
    assert_eq!(fit.pathway_effect("only").unwrap(), fit.nie());
    assert_eq!(dropped(&fit, DroppedKind::Metabolite), ["0", "2", "3", "4"]);
    // Without a link, the data say nothing about a coupling, which keeps its uniform prior.
    assert_mean(
        "rho0",
        fit.hyperparameters().find(|(name, _)| *name == "exposure_rho0").unwrap().1,
        0.5,
    );
}

#[test]
fn duplicated_columns_are_not_regressed_on_each_other() {
    let mut toy = Toy::new();
    toy.m[1] = &toy.m[0] * 3.0;
    let fit = Analysis::new()
        .outcome_model(hdmed::PlsModel::new())
        .fit(&toy.study(), &toy::network())
        .unwrap();
    assert_eq!(dropped(&fit, DroppedKind::Edge), ["0 -> 1", "1 -> 2"]);
    let summary = fit.summary();
    let alpha = |id| summary.metabolite(id).unwrap().alpha_if_selected.mean;
    approx::assert_relative_eq!(alpha("0"), alpha("1"), max_relative = 1e-9);
}

#[test]
fn incomplete_samples_and_constant_metabolites_are_listed() {
    let mut toy = Toy::new();
    (toy.x[0], toy.y[3], toy.z[7]) = (f64::NAN, f64::NAN, f64::NAN);
    toy.m[4] = Array1::from_elem(24, 0.3);
    let study = toy
        .builder()
        .metabolite(Metabolite::new("stray", &toy.m[0]))
        .nan_is_missing()
        .build()
        .unwrap();
    let fit = Analysis::new()
        .outcome_model(hdmed::PlsModel::new())
        .draws(100)
        .fit(&study, &toy::network())
        .unwrap();
    assert_eq!((fit.run().samples, dropped(&fit, DroppedKind::Sample)), (21, vec!["1", "4", "8"]));
    assert_eq!(dropped(&fit, DroppedKind::Metabolite), ["4", "stray"]);
}

#[test]
fn a_two_level_exposure_gives_the_difference_between_its_groups() {
    let mut toy = Toy::new();
    toy.x.mapv_inplace(|x| if x > 0.0 { 30.0 } else { 10.0 });
    let fit = Analysis::new()
        .outcome_model(hdmed::PlsModel::new())
        .exposure_prior(toy::Fixed(0))
        .fit(&toy.study(), &toy::network())
        .unwrap();
    let least_squares = crate::support::dense::regress(
        &toy.y,
        &toy.adjustment(),
        &[],
        &hdmed::ndarray::Array2::eye(0),
    );
    assert_mean("te", fit.te(), 20.0 * least_squares.flat_mean[2]);
    // Nothing is exposed, so the indirect effect is constant: undefined, and not a failure.
    let summary = fit.summary();
    assert_eq!((summary.nie.estimate.mean, summary.nie.convergence.rhat), (0.0, None));
    assert!(
        summary.warnings.iter().all(|warning| warning.kind != hdmed::WarningKind::NotConverged)
    );
}

#[test]
fn near_copies_in_unrelated_pathways_share_the_credit_in_every_chain() {
    let data =
        Simulation::new(Scenario::OutcomeOnly).size(3000, 600).samples(300).generate(1).unwrap();
    let mut study = data.study;
    // Metabolite 1 affects the outcome. By symmetry its copy is equally likely to be the one.
    let original = study.metabolites()[0].values().to_owned();
    study.metabolites_mut()[2000].values_mut().assign(&original);
    let analysis = Analysis::new().outcome_model(JointModel::new()).chains(1).draws(2000);
    let fit = analysis
        .configure(|settings| settings.keep_metabolite_draws = true)
        .fit(&study, &data.network)
        .unwrap();
    let mut difference = vec![0.0; 2000];
    for draw in fit.metabolite_draws().iter().filter(|draw| draw.affects_outcome) {
        difference[draw.draw] +=
            f64::from(draw.metabolite == "M0001") - f64::from(draw.metabolite == "M2001");
    }
    assert!(difference.windows(2).filter(|pair| pair[0] * pair[1] < 0.0).count() > 500);
    assert_mean("difference", difference, 0.0);
}

#[test]
fn a_feature_that_matches_several_compounds_counts_once() {
    let mut network = Network::new();
    network.add_reaction("p", Reaction::new("isomerase", ["1"], ["isomer"]));
    network.add_members("q", ["isomer"]);
    for analysis in [
        Analysis::new().outcome_model(hdmed::PlsModel::new()),
        Analysis::new().outcome_model(JointModel::new()),
    ] {
        let mut study = Toy::new().study();
        let mut alone = Network::new();
        ["p", "q"].iter().for_each(|pathway| alone.add_members(pathway, ["1"]));
        let unambiguous = analysis.fit(&study, &alone).unwrap();
        study.metabolites_mut()[1].set_compounds(["1", "isomer"]);
        let fit = analysis.fit(&study, &network).unwrap();
        assert_eq!((fit.nie(), fit.run().edges), (unambiguous.nie(), 0));
        assert!(
            fit.summary().metabolite("1").unwrap().ambiguous
                && !unambiguous.summary().metabolite("1").unwrap().ambiguous
        );
    }
}

/// With so many metabolites for so few samples, no products are kept.
#[test]
fn mediators_are_found_among_nine_thousand_metabolites() {
    for family in [Family::Gaussian, Family::StudentT] {
        let simulation = Simulation::new(Scenario::S2).size(9000, 2000).samples(200);
        let data = simulation.family(family).generate(1).unwrap();
        let analysis = Analysis::new().family(family).outcome_model(JointModel::new()).chains(1);
        let summary =
            analysis.warmup(300).draws(200).fit(&data.study, &data.network).unwrap().summary();
        for planted in data.truth.pathways.iter().filter(|pathway| pathway.planted.is_some()) {
            assert!(summary.pathway(&planted.id).unwrap().pip > 0.5, "{family:?}: {}", planted.id);
        }
    }
}
