//! The driver groups in words, alike in the report and in a terminal.

use hdmed_fit::{DriverGroup, Finding, Fit, PathwaySummary, Summary};

use crate::findings;
use crate::format::{count, is_probable, level, probability, some_of, with_interval};

const MOST_SHARING: usize = 3;
const MOST_FINDINGS: usize = 8;

/// How to read the driver groups, for one who meets the word first here; `None` if there are none.
pub(crate) fn legend(fit: &Fit, summary: &Summary) -> Option<String> {
    let scale =
        fit.run().scales.predictor().map_or(String::new(), |scale| format!(" on the {scale},"));
    (!summary.drivers().is_empty()).then(|| {
        format!(
            "A driver is a pathway whose metabolites together explain the data; pathways joined by \"or\" are rivals that the data \
             cannot tell apart. Effects are given{scale} with {} intervals, and overlap where groups share a mediator.",
            level(summary.options.level())
        )
    })
}

/// One item of the answer to "which pathways?".
#[derive(Debug)]
pub(crate) struct Account {
    /// A driver group, or a kind of mediator that is in none.
    pub(crate) claim: String,
    /// The sentences that go beneath it.
    pub(crate) details: Vec<String>,
}

/// Each driver group, then the findings that are in none; nothing for a model without drivers. A selected
/// pathway whose findings all belong to groups is named once, beneath the first with which it shares one.
pub(crate) fn accounts(summary: &Summary) -> Vec<Account> {
    let (Some(groups), found) = (&summary.drivers, summary.findings()) else { return Vec::new() };
    let is_left = |place: &usize| !groups.iter().any(|group| group.findings.contains(place));
    let (outside, unsettled): (Vec<_>, Vec<_>) = (0..found.len())
        .filter(is_left)
        .map(|place| &found[place])
        .partition(|finding| finding.pathways.is_empty());
    let mut others = Vec::from_iter(summary.selected());
    let candidates = take_holders(&mut others, &unsettled).map(|(number, names)| match number {
        1 => format!("In one selected pathway, which is in doubt as the driver: {names}."),
        _ => format!("In {number} selected pathways, each in doubt as the driver: {names}."),
    });
    others.retain(|pathway| !groups.iter().any(|group| group.pathways.contains(&pathway.id)));

    let mut accounts = Vec::new();
    for group in groups {
        let own = Vec::from_iter(group.findings.iter().map(|&place| &found[place]));
        let mut details = vec![match &own[..] {
            [] => "No one of its metabolites is a probable mediator on its own.".to_owned(),
            _ => format!("Through {}.", names(summary, &own)),
        }];
        details.extend(take_holders(&mut others, &own).map(|(number, names)| {
            let verb = if number == 1 { "shares" } else { "share" };
            format!("{} only {verb} a mediator with it: {names}.", count(number, "other pathway"))
        }));
        accounts.push(Account { claim: claim(summary, group), details });
    }
    for (left, words, detail) in [
        (unsettled, "whose pathway the data do not settle", candidates),
        (outside, "in no pathway", None),
    ] {
        let noun = if left.len() == 1 { "A mediator" } else { "Mediators" };
        accounts.extend((!left.is_empty()).then(|| Account {
            claim: format!("{noun} {words}: {}.", names(summary, &left)),
            details: Vec::from_iter(detail),
        }));
    }
    accounts
}

fn claim(summary: &Summary, group: &DriverGroup) -> String {
    let pathways = group.pathways.iter().filter_map(|id| summary.pathway(id));
    format!(
        "{}: probability {}, indirect effect {}.",
        Vec::from_iter(pathways.map(|pathway| pathway.name.as_str())).join(" or "),
        probability(group.probability),
        with_interval(&group.effect)
    )
}

fn names(summary: &Summary, found: &[&Finding]) -> String {
    // One that is in doubt must not be read as settled.
    let item = |finding: &&Finding| match (findings::as_item(summary, finding), finding.probability)
    {
        (names, own) if is_probable(own) => names,
        (names, own) => format!("{names} (probability {})", probability(own)),
    };
    some_of(found.iter().map(item).collect(), MOST_FINDINGS)
}

/// Takes out the pathways that hold any of the findings, and gives their number and first names.
fn take_holders(
    pathways: &mut Vec<&PathwaySummary>,
    found: &[&Finding],
) -> Option<(usize, String)> {
    let holds = |pathway: &mut &PathwaySummary| {
        found.iter().any(|finding| finding.pathways.contains(&pathway.id))
    };
    let names = Vec::from_iter(pathways.extract_if(.., holds).map(|pathway| pathway.name.clone()));
    (!names.is_empty()).then(|| (names.len(), some_of(names, MOST_SHARING)))
}
