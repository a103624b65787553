//! Reordering the data or changing its units changes no conclusion.

use approx::assert_relative_eq;
use hdmed::ndarray::{ArrayView1, s};
use hdmed::sim::{Scenario, Simulation};
use hdmed::{Analysis, JointModel, Metabolite, Network, Study, Summary};

fn analyses() -> [Analysis; 2] {
    [
        Analysis::new().outcome_model(hdmed::PlsModel::new()),
        Analysis::new().outcome_model(JointModel::new()),
    ]
    .map(|analysis| analysis.warmup(200).draws(500))
}

/// The draws themselves agree up to rounding, so no Monte Carlo error is allowed for.
fn assert_same(ours: &Summary, theirs: &Summary, factor: f64) {
    for (ours, theirs) in [(&ours.nde, &theirs.nde), (&ours.nie, &theirs.nie)] {
        assert_relative_eq!(ours.estimate.mean * factor, theirs.estimate.mean, max_relative = 1e-7);
    }
    for (ours, theirs) in ours.pathways.iter().zip(&theirs.pathways) {
        assert_eq!((&ours.id, ours.pip), (&theirs.id, theirs.pip));
        assert_relative_eq!(
            ours.effect.mean * factor,
            theirs.effect.mean,
            max_relative = 1e-6,
            epsilon = 1e-12
        );
    }
}

#[test]
fn order_of_samples_metabolites_and_reactions() {
    [Scenario::S1, Scenario::Confounded].into_iter().for_each(reorder);
}

fn reorder(scenario: Scenario) {
    let data = Simulation::new(scenario).generate(1).unwrap();
    let study = &data.study;
    let reversed = |values: ArrayView1<'_, f64>| values.slice(s![..;-1]).to_owned();
    let builder = Study::builder()
        .exposure("x", &reversed(study.exposure().values()))
        .outcome("y", &reversed(study.outcome().values()));
    let covariates = study.covariates().iter();
    let builder = covariates
        .fold(builder, |builder, z| builder.covariate("z", &reversed(z.variable.values())));
    let columns = study
        .metabolites()
        .iter()
        .rev()
        .map(|column| Metabolite::new(column.id(), &reversed(column.values())));
    let reordered =
        columns.fold(builder, |builder, column| builder.metabolite(column)).build().unwrap();
    let mut network = Network::new();
    for (id, pathway) in Vec::from_iter(data.network.pathways()).into_iter().rev() {
        Vec::from_iter(pathway.reactions())
            .into_iter()
            .rev()
            .for_each(|reaction| network.add_reaction(id, reaction.clone()));
        network.add_members(id, pathway.members());
    }
    for analysis in analyses() {
        let original = analysis.fit(study, &data.network).unwrap().summary();
        assert_same(&original, &analysis.fit(&reordered, &network).unwrap().summary(), 1.0);
    }
}

#[test]
fn units_of_every_column_and_the_contrast() {
    let data = Simulation::new(Scenario::S1).generate(1).unwrap();
    let study = &data.study;
    let builder = Study::builder()
        .exposure("x", &(&study.exposure().values() * 1000.0 + 7.0))
        .outcome("y", &(&study.outcome().values() * 0.02 - 40.0))
        .covariate("z", &(&study.covariates()[0].variable.values() * 1e-9));
    let columns = study.metabolites().iter().zip((-20..20).cycle());
    let columns = columns.map(|(column, power)| {
        Metabolite::new(column.id(), &((&column.values() + 3.0) * 10_f64.powi(power)))
    });
    let rescaled =
        columns.fold(builder, |builder, column| builder.metabolite(column)).build().unwrap();
    for analysis in analyses() {
        let original = analysis.fit(study, &data.network).unwrap().summary();
        assert_same(
            &original,
            &analysis.fit(&rescaled, &data.network).unwrap().summary(),
            0.02 / 1000.0,
        );
        assert_same(
            &original,
            &analysis.contrast(500.0, 3500.0).fit(&rescaled, &data.network).unwrap().summary(),
            -3.0 * 0.02,
        );
    }
}
