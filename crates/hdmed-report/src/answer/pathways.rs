//! Through which pathways?

use hdmed_fit::{Finding, NamedPathway, Summary};

use super::{Part, whose};
use crate::format::{count, probability, some_of};
use crate::results::Results;

const MOST_NAMES: usize = 3;

pub(super) fn part(all: &[Results<'_>]) -> Part {
    let (mut named, mut others) = (Vec::new(), Vec::new());
    for results in all {
        let (summary, whose) = (results.summary, whose(all, results));
        named.extend(
            summary.named_pathways.iter().map(|own| format!("{whose}{}", line(results, own))),
        );
        others.extend(memberships(results).into_iter().map(|line| format!("{whose}{line}")));
        if summary.findings.is_none() && summary.selected().next().is_some() {
            let names = summary.selected().map(|own| own.name.clone()).collect();
            others.push(format!(
                "{whose}These hold a route, perhaps the same one: {}.",
                some_of(names, MOST_NAMES)
            ));
        }
    }
    let verdict = match (named.len(), others.len()) {
        _ if all[0].summary.pathways.is_empty() => {
            return Part::new(
                QUESTION,
                "None was given. To test pathways, fit again with a network.",
                Vec::<String>::new(),
                "",
            );
        }
        (0, 0) => "None was found.".to_owned(),
        (0, _) => {
            "None can be named, which takes two separate mediators in one pathway.".to_owned()
        }
        (number, _) => {
            format!("{}, with two or more separate mediators:", count(number, "pathway"))
        }
    };
    Part::new(QUESTION, verdict, [named, others].concat(), "the report")
}

const QUESTION: &str = "Through which pathways?";

fn name(summary: &Summary, id: &String) -> String {
    summary.pathway(id).map_or(id, |own| &own.name).clone()
}

fn lead(results: &Results<'_>, finding: &Finding) -> String {
    results.metabolite(&finding.metabolites[0]).name.clone()
}

fn line(results: &Results<'_>, pathway: &NamedPathway) -> String {
    let summary = results.summary;
    let members = summary.pathway(&pathway.id).map_or(&[][..], |own| &own.members);
    // A finding's first metabolite need not be the one that is in this pathway.
    let through = pathway.findings.iter().filter_map(|&place| {
        let mut ids = summary.findings()[place].metabolites.iter();
        ids.find(|&id| members.iter().any(|own| own.id == *id))
            .map(|id| results.metabolite(id).name.clone())
    });
    let rivals = match Vec::from_iter(pathway.rivals.iter().map(|id| name(summary, id))) {
        names if names.is_empty() => String::new(),
        names => format!(". They are all in {} too.", some_of(names, MOST_NAMES)),
    };
    format!(
        "{}, through {}: {}, probability {}{rivals}",
        name(summary, &pathway.id),
        some_of(through.collect(), MOST_NAMES),
        results.with_interval(&pathway.ratio.unwrap_or(pathway.effect)),
        probability(pathway.probability),
    )
}

/// Where the findings that are in no named pathway belong.
fn memberships(results: &Results<'_>) -> Vec<String> {
    let summary = results.summary;
    let is_left = |own: &(usize, &Finding)| {
        summary.named_pathways.iter().all(|named| !named.findings.contains(&own.0))
    };
    let left = summary.findings().iter().enumerate().filter(is_left).map(|own| own.1);
    let (outside, inside): (Vec<_>, Vec<_>) = left.partition(|own| own.pathways.is_empty());
    // The pathways are those of all a finding's metabolites, and need not hold its first.
    let subject = |finding: &Finding| match finding.metabolites.len() {
        1 => lead(results, finding),
        _ => format!("The set with {}", lead(results, finding)),
    };
    let belongs = |finding: &Finding| match &finding.pathways[..] {
        [only] => format!("{} belongs to {}.", subject(finding), name(summary, only)),
        several => format!(
            "{} belongs to {} pathways, such as {}.",
            subject(finding),
            several.len(),
            name(summary, &several[0])
        ),
    };
    let outside = Vec::from_iter(outside.into_iter().map(|own| lead(results, own)));
    let outside =
        (!outside.is_empty()).then(|| format!("In no pathway: {}.", some_of(outside, MOST_NAMES)));
    inside.into_iter().map(belongs).chain(outside).collect()
}
