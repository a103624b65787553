//! The names that the latest release's manual shows in its prose. It is compiled, and never run.

#![allow(unused)]

use hdmed::io::{Frame, Inputs, read_fit, read_fits};
use hdmed::sim::Experiment;
use hdmed::spec::{Results, Spec, respell};
use hdmed::{
    Analysis, DriverPrior, ExtraColumn, Independent, Likelihood, LikelihoodChain, Needs,
    OutcomeChain, OutcomeModel, Preparation, Problem, Response, Screen, SelectionPrior, Step,
    Study, StudyBuilder, WarningKind, ndarray, rand,
};

fn main() {
    let _ = (Analysis::check, Analysis::until_converged, Problem::whole_graph, Study::extra);
    let _ = (Spec::inputs, Spec::analysis, Results::table);
    let _ = |inputs: Inputs, column: ExtraColumn| inputs.extra(column, "name");
    let _ = |study: StudyBuilder, column: ExtraColumn| study.extra(column, "name", &[1.0]);
    let _ = |problem: Problem| problem.study().notes().warnings[0].kind == WarningKind::Other;
    let _ = |analysis: Analysis, steps: (Preparation, Screen)| analysis.step(steps.0).step(steps.1);
    let Needs {
        every_metabolite,
        unshrunk_exposure,
        long_routes,
        missed_mediators,
        forces,
        interacts,
        uncertain_identity,
        ..
    } = Needs::default();
}

fn priors<S: SelectionPrior, D: DriverPrior>() {
    let _ = (S::start, S::update_hyperparameters, S::hyperparameters, S::draw_clusters);
    let _ = (S::sweep, S::describe, D::start, D::describe, D::hyperparameters);
}

fn likelihoods<L: Likelihood, C: LikelihoodChain>() {
    let _ = (L::code, L::scales, L::start, L::review, L::null_outcomes, L::extra_columns);
    let _ = (L::uses, L::regress, L::linear_outcome, L::assess);
    let _ = (C::working, C::update, C::mean, C::parameters, C::term);
}

fn outcome_models<M: OutcomeModel, C: OutcomeChain>() {
    let _ = (M::needs, M::composites, C::identity_likelihood);
    let _ = (C::propose, C::settle, C::is_outdated);
}
