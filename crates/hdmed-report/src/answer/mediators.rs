//! Through which metabolites?

use hdmed_fit::Finding;

use super::{Part, whose};
use crate::findings;
use crate::format::{count, sureness};
use crate::results::Results;

pub(super) fn part(all: &[Results<'_>]) -> Part {
    // Each fit's best finding comes before any fit's second.
    let mut lines = Vec::new();
    for results in all {
        let found = results.summary.findings().iter().enumerate();
        lines.extend(found.map(|(rank, own)| (rank, whose(all, results) + &line(results, own))));
    }
    lines.sort_by_key(|own| own.0);
    let verdict = match lines.len() {
        _ if all[0].summary.findings.is_none() => {
            "This fit was saved without the draws that tell; fit it again.".to_owned()
        }
        0 => "None was found.".to_owned(),
        number => format!("{}, with the indirect effect of each:", count(number, "finding")),
    };
    let lines = Vec::from_iter(lines.into_iter().map(|own| own.1));
    Part::new("Through which metabolites?", verdict, lines, "findings.csv")
}

/// Such as "mannose is raised, and raises the odds: 1.05 (1.03 to 1.07), probability 0.981".
fn line(results: &Results<'_>, finding: &Finding) -> String {
    let (lead, headline) = (results.metabolite(&finding.metabolites[0]), &results.summary.headline);
    let target = match headline.ratio.as_ref().and_then(|ratio| ratio.strip_suffix(" ratio")) {
        Some(quantity) => format!("the {quantity}"),
        None => results.run.outcome.clone(),
    };
    let (first, slope) = (results.first_step(lead), lead.slope_if_selected);
    let implied = slope.map_or(0.0, |slope| finding.effect_if_selected.mean * slope.mean);
    let moved = match first {
        Some(step) if step.covers(0.0) => "has no clear change",
        _ if first.map_or(implied, |step| step.mean) > 0.0 => "is raised",
        _ => "is lowered",
    };
    let acts = match slope.map(|slope| results.slope(slope)) {
        Some(slope) if !(finding.forced && slope.covers(results.null())) => {
            if slope.mean > results.null() { "raises" } else { "lowers" }
        }
        _ => "has no clear effect on",
    };
    let steps = match finding.metabolites.len() {
        1 => format!(" {moved}, and more of it {acts} {target}"),
        _ => format!(" (the first {moved}, and more of it {acts} {target})"),
    };
    format!(
        "{}{steps}: {}, {}",
        findings::metabolites(results.summary, finding),
        results.with_interval(&finding.ratio.unwrap_or(finding.effect)),
        sureness(finding.probability, finding.forced)
    )
}
