//! The record of what was fitted.

use hdmed_fit::Run;
use hdmed_likelihood::CodedOutcome;
use hdmed_likelihood::Family;
use hdmed_study::Variable;

use crate::problem::Problem;
use crate::run::Sampler;

pub(super) fn describe(problem: &Problem, sampler: &Sampler<'_>) -> Run {
    let (study, model) = (problem.study(), sampler.outcome_model);
    let mut run =
        Run::new(problem.settings().clone(), problem.scales.clone(), problem.contrast().clone());
    run.likelihood = problem.likelihood.name().to_owned();
    (run.model, run.model_description) = (model.name().to_owned(), model.describe());
    run.exposure_prior = sampler.exposure_prior.description();
    run.exposure_prior_in_words = sampler.exposure_prior.in_words();
    run.allows_for_missed = problem.needs.missed_mediators;
    run.exposure = study.exposure().name().to_owned();
    run.outcome = study.outcome().name().to_owned();
    run.outcome_levels = levels(study.outcome());
    run.exposure_covariates = problem.first_stage.adjustment.covariate_names().to_vec();
    run.outcome_covariates = problem.regressors.adjustment.covariate_names().to_vec();
    run.design.clone_from(&problem.design.sentences);
    run.screened_out = problem.metabolites_before_screening() - study.metabolites().len();
    let intermediates = study.covariates().iter().filter(|own| own.variable.is_intermediate());
    run.intermediates = intermediates.map(|own| own.variable.column().to_owned()).collect();
    run.intermediates.dedup();
    run.event_share = event_share(problem);
    (run.samples, run.edges) = (problem.sample_count(), problem.whole_graph().edges().len());
    run.composites = problem.composites().map(|(name, _)| name.to_owned()).collect();
    run
}

fn event_share(problem: &Problem) -> Option<f64> {
    let (study, design) = (problem.study(), &problem.design);
    // Some cut between grades has a common outcome on both sides.
    if problem.settings.family == Family::Ordinal {
        return Some(0.5);
    }
    let events = study.events().map(|events| events.as_slice().to_vec());
    Some(design.mean(&events.or_else(|| Some(CodedOutcome::events(study.outcome()).ok()?.values))?))
}

fn levels(variable: &Variable) -> Option<[String; 2]> {
    variable
        .labels()
        .cloned()
        .or(variable.two_levels().map(|levels| levels.map(|level| level.to_string())))
}
