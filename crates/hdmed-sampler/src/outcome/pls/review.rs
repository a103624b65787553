//! Noticing when one score cannot speak for a pathway, or a pathway's members are in doubt.

use hdmed_graph::MetaboliteIndex;
use hdmed_ising::ChainRng;
use hdmed_regression::Slab;
use hdmed_study::{Notes, WarningKind};
use rand::SeedableRng;

use crate::outcome::inclusion::Inclusion;
use crate::problem::Problem;
use crate::response::Response;

const DRAWS: usize = 2000;
/// A member's direction counts when no more than this many of the draws dispute it.
const DISSENT: usize = DRAWS / 40;
const MOST_MEMBERS: usize = 400;

/// Warns of selected pathways with exposure-associated members that surely pull both ways.
///
/// The PLS fit cannot be asked, since its weights can have the wrong sign in just this case. So
/// the members get a slope each, in one regression of their own.
pub(super) fn warn_of_opposed_members(problem: &Problem, inclusion: &Inclusion, notes: &mut Notes) {
    let graph = problem.graph();
    let selected: Vec<_> =
        graph.pathways().filter(|&pathway| inclusion.pathways[pathway] >= 0.5).collect();
    let in_selected =
        |site| graph.pathways_of(site).iter().any(|pathway| selected.contains(pathway));
    let mut members: Vec<_> = graph
        .metabolites()
        .filter(|&site| inclusion.exposed[site] >= 0.5 && in_selected(site))
        .collect();
    members.sort_by(|&a, &b| inclusion.affects_outcome[b].total_cmp(&inclusion.affects_outcome[a]));
    members.truncate(MOST_MEMBERS);

    let raising = draws_raising_the_outcome(problem, &members);
    let opposed = selected.into_iter().filter(|&pathway| {
        let counts = members
            .iter()
            .zip(&raising)
            .filter(|(site, _)| graph.members(pathway).contains(site))
            .map(|(_, &count)| count);
        counts.clone().any(|count| count <= DISSENT)
            && counts.clone().any(|count| count >= DRAWS - DISSENT)
    });
    let names: Vec<_> = opposed.map(|pathway| graph.pathway_name(pathway)).collect();
    if !names.is_empty() {
        let message = format!(
            "Metabolites pull in opposite directions within these selected pathways: {}. One PLS score cannot follow that, \
             so the effects may be biased and their intervals too narrow. Fit the joint model (`model = joint`).",
            names.join("; ")
        );
        notes.warn(WarningKind::OpposedMembers, message);
    }
}

/// For each member, the number of draws in which the exposure raises the outcome through it.
fn draws_raising_the_outcome(problem: &Problem, members: &[MetaboliteIndex]) -> Vec<usize> {
    let regression = Response::new(problem).regression(members, Slab::new(1.0));
    let alphas: Vec<_> =
        members.iter().map(|&site| problem.exposure_coefficient(site).location).collect();
    let (mut rng, mut slopes) = (ChainRng::seed_from_u64(problem.settings().seed), Vec::new());
    let mut counts = vec![0; members.len()];
    for _ in 0..DRAWS {
        regression.draw(&mut slopes, &mut rng);
        counts
            .iter_mut()
            .zip(alphas.iter().zip(&slopes))
            .for_each(|(count, (alpha, slope))| *count += usize::from(alpha * slope > 0.0));
    }
    counts
}

/// Warns if the model takes matches by mass for certain, or passes over a column of confidences.
pub(super) fn warn_of_uncertain_identities(problem: &Problem, notes: &mut Notes) {
    let in_doubt = problem.study().metabolites().iter().filter(|own| !own.candidates().is_empty());
    let count = in_doubt.clone().count();
    let is_asked = notes.settings.confidence_column.is_some();
    if in_doubt.clone().any(|metabolite| is_asked || metabolite.feature().is_some()) {
        let message = format!(
            "The identities of {count} metabolites are uncertain, but PLS takes each for a sure member of the pathways of all its \
             candidates, and so may select false ones. The joint model (`model = joint`) averages over their identities."
        );
        notes.warn(WarningKind::UncertainIdentity, message);
    }
}
