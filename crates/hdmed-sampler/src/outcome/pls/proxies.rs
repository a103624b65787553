//! Noticing when the selected pathways may only stand in for something that the model lacks.
//!
//! It warns that its pathways may be only **proxies** if such a metabolite is associated with both the exposure and
//! the outcome; or, when it selects a pathway, if one of the five leading shared components is. The test is first against
//! the exposure, by Benjamini-Hochberg at 0.05, and then against the outcome, given the exposure, by Bonferroni at 0.05.

use hdmed_diagnostics::benjamini_hochberg;
use hdmed_regression::{StudentT, add_scaled};
use hdmed_study::{Adjustment, Notes, Scale, Study, UsedIn, WarningKind};

use crate::outcome::inclusion::Inclusion;
use crate::problem::Problem;

/// The chance of a warning from each of the two searches when nothing is tied to both.
const LEVEL: f64 = 0.05;
const COMPONENTS: usize = 5;
const MOST_NAMED: usize = 3;

pub(super) fn warn(problem: &Problem, inclusion: &Inclusion, notes: &mut Notes) {
    let any_selected = inclusion.pathways.iter().any(|&probability| probability >= 0.5);
    let component = || any_selected.then(|| tied_component(problem))?;
    if let Some(cause) = problem.left_out().and_then(tied_metabolites).or_else(component) {
        let message = format!(
            "{cause} associated with both the exposure and the outcome. The PLS model cannot allow for that, so pathways that it \
             selects may be proxies, and its indirect effect may be wrong. Fit the joint model (`model = joint`)."
        );
        notes.warn(WarningKind::StandIns, message);
    }
}

fn tied_metabolites(left_out: &Study) -> Option<String> {
    let metabolites = left_out.metabolites();
    let tied = tied_to_both(left_out, metabolites.iter().map(|metabolite| metabolite.as_slice()))?;
    let names = tied.iter().take(MOST_NAMED).map(|&position| &metabolites[position]);
    let names: Vec<_> = names.map(|metabolite| metabolite.label()).collect();
    match tied.len() {
        0 => None,
        1 => Some(format!("{}, which is left out for being in no pathway, is", names[0])),
        count => Some(format!(
            "{count} metabolites that are left out for being in no pathway, such as {}, are",
            names.join("; ")
        )),
    }
}

fn tied_component(problem: &Problem) -> Option<String> {
    let study = problem.study();
    let score = |weights: &[f64]| {
        let mut score = vec![0.0; problem.sample_count()];
        let terms = study.metabolites().iter().zip(weights);
        terms.for_each(|(metabolite, &weight)| {
            add_scaled(&mut score, weight, metabolite.as_slice())
        });
        score
    };
    let components = problem.shared_components(COMPONENTS);
    let scores: Vec<_> = components.iter().map(|component| score(&component.weights)).collect();
    let tied = tied_to_both(study, scores.iter().map(Vec::as_slice))?;
    Some(format!(
        "A pattern that many metabolites share (principal component {}) is",
        tied.first()? + 1
    ))
}

/// The positions of the columns that the exposure moves, by Benjamini-Hochberg, and that go with the
/// outcome given the exposure, by Bonferroni among those. The strongest is first.
fn tied_to_both<'a>(study: &Study, columns: impl Iterator<Item = &'a [f64]>) -> Option<Vec<usize>> {
    let first = Adjustment::new(study, UsedIn::ExposureModel).ok()?;
    let second = Adjustment::new(study, UsedIn::OutcomeModel).ok()?;
    let outcome = study.linear_outcome();
    let outcome = Scale::of(&outcome).ok()?.apply_all(outcome.as_slice());
    let (exposure, outcome) = (first.project(first.exposure()), second.project(&outcome));
    let p_values = columns.map(|values| {
        let Some(values) = Scale::standard(values).map(|scale| scale.apply_all(values)) else {
            return (1.0, 1.0);
        };
        let (column, freedom) = (second.project(&values), second.degrees_of_freedom() as f64 - 1.0);
        let squares = column.residual_product(&column) * outcome.residual_product(&outcome);
        let correlation = (column.residual_product(&outcome) / squares.sqrt()).clamp(-1.0, 1.0);
        let error = ((1.0 - correlation * correlation) / freedom).sqrt();
        (
            first.p_value(&first.project(&values), &exposure),
            StudentT::new(correlation, error, freedom).p_value(),
        )
    });
    let (with_exposure, with_outcome): (Vec<_>, Vec<_>) = p_values.unzip();
    let moved = benjamini_hochberg(&with_exposure, LEVEL);
    let mut tied: Vec<_> = (0..moved.len()).filter(|&position| moved[position]).collect();
    let bound = LEVEL / tied.len() as f64;
    tied.retain(|&position| with_outcome[position] <= bound);
    tied.sort_by(|&a, &b| with_outcome[a].total_cmp(&with_outcome[b]));
    Some(tied)
}
