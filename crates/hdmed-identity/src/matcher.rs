//! Matching columns to compounds, and saying how it went.
//!
//! - A short name, such as `TCA` or `Cit`, means different compounds in different fields. It matches only a compound's own
//!   name, never a synonym; otherwise it stays unmatched, with a warning. The abbreviations of Biocrates and Nightingale are
//!   spelt out in their deliveries, and those of the amino acids in any table that has five of them.
//! - If several compounds share a name, a compound whose own name it is outranks one that has it as a synonym. If that
//!   leaves a tie, all of them are matched, with a warning.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use hdmed_files::Error;
use hdmed_graph::Network;
use hdmed_study::{Match, Metabolite, Notes, Text, WarningKind};
use hdmed_table::{quote, some_of};

use crate::annotations::Annotation;
use crate::evidence::{Doubt, Identity};
use crate::index::Index;
use crate::vendor::Keys;

/// So many metabolites are named in a warning; `matches.csv` and the list of those left out have all.
const SHOWN: usize = 3;

/// How a table was matched.
pub(crate) struct Matched {
    /// For each metabolite, what to say if it has no compound.
    pub(crate) reasons: Vec<Text>,
    /// What to say if none has.
    pub(crate) failure: String,
    /// Whether any was left unmatched out of caution.
    pub(crate) is_cautious: bool,
    /// The place of each metabolite whose evidence disagrees, with the compounds that it was not taken for.
    pub(crate) conflicts: Vec<(usize, Vec<String>)>,
}

/// Gives each metabolite its compounds and its name.
pub(crate) fn identify(
    path: &Path,
    metabolites: &mut [Metabolite],
    (headers, annotations): (&[&str], &[Annotation]),
    network: &Network,
    notes: &mut Notes,
) -> Result<Matched, Error> {
    let index = Index::new(network);
    let has_network = index.examples().next().is_some();
    let keys = if has_network {
        Keys::of(path, headers, annotations, &index, notes)?
    } else {
        Keys::default()
    };
    let (mut reasons, mut doubts) = (Vec::new(), BTreeMap::<_, Vec<_>>::new());
    let mut conflicts = Vec::new();
    let known_as =
        |id: &str| match network.compound(id).and_then(|compound| compound.name.as_deref()) {
            Some(name) => format!("{name} [{id}]"),
            None => id.to_owned(),
        };
    for ((metabolite, header), annotation) in metabolites.iter_mut().zip(headers).zip(annotations) {
        let identity = Identity::of(header, annotation, &index, keys);
        metabolite.set_compounds(identity.found.keys().copied());
        metabolite.set_ambiguous(identity.ambiguous);
        identity.name.into_iter().for_each(|name| metabolite.set_name(name));
        let rivals: Vec<_> = identity.rivals.iter().map(|id| known_as(id)).collect();
        if identity.doubt == Some(Doubt::Conflict) && !identity.rivals.is_empty() {
            conflicts.push((reasons.len(), identity.rivals.iter().cloned().collect()));
        }
        let named = metabolite.name().map_or(String::new(), |name| format!(" ({name})"));
        reasons.push(match identity.doubt {
            Some(Doubt::Withheld) => Text::new(
                "its name is too vague to match",
                format!(
                    "its name is too short or too vague to show that it is {}",
                    rivals.join(" or ")
                ),
            ),
            _ => Text::new(
                "it matches no compound in a pathway",
                format!("it matches no compound in a pathway{named}"),
            ),
        });
        if let Some(doubt) = identity.doubt {
            let found = Vec::from_iter(identity.found.keys().map(|id| known_as(id))).join(" and ");
            let told = match doubt {
                Doubt::Conflict => format!("is {found}, or else {}", rivals.join(" or ")),
                Doubt::SharedName => format!("is {found}"),
                Doubt::Withheld => format!("may be {}", rivals.join(" or ")),
            };
            doubts.entry(doubt).or_default().push(format!("{} {told}", quote(metabolite.label())));
        }
        for (compound, (by, evidence)) in identity.found {
            let mut found = new_match(metabolite, compound, by, evidence, network);
            found.rivals.clone_from(&rivals);
            notes.matches.push(found);
        }
    }
    doubts.iter().for_each(|(&doubt, cases)| warn(doubt, cases, notes));
    tell_of_shared_compounds(metabolites, notes);

    let nameless = if network.compounds().len() == 0 {
        "; the network has no compound names (`compounds` adds them)"
    } else {
        ""
    };
    let short = doubts.get(&Doubt::Withheld).map_or(String::new(), |cases| {
        format!(". An abbreviation or a vague name is not enough ({})", cases[0])
    });
    let failure = format!(
        "no metabolite matches a compound in the network: this table has {}, and the network has {}{nameless}{short}. \
         A table of KEGG, HMDB or ChEBI IDs, or of the network's own under network_id (`annotations`), can link the two, and features \
         can be matched by mass (`untargeted`)",
        some_of(headers.iter().copied()),
        some_of(index.examples())
    );
    Ok(Matched { reasons, failure, is_cautious: !short.is_empty(), conflicts })
}

fn warn(doubt: Doubt, cases: &[String], notes: &mut Notes) {
    let (start, end) = match doubt {
        Doubt::Conflict => (
            "have an ID that disagrees with their name or their other IDs",
            "A wrong one puts its effect in the wrong pathways",
        ),
        Doubt::SharedName => (
            "have a name that several compounds share, and stand for them all",
            "That puts them in more pathways than is right",
        ),
        Doubt::Withheld => (
            "have only an abbreviation or a name that does not tell isomers apart, and were left unmatched",
            "They give no pathway a route",
        ),
    };
    let remedy = match doubt {
        Doubt::Withheld => "Give their IDs in a table (`annotations`)",
        _ => "Check them in matches.csv, and correct their IDs",
    };
    let more = cases
        .len()
        .checked_sub(SHOWN)
        .filter(|&more| more > 0)
        .map_or(String::new(), |more| format!("; and {more} more"));
    let message = format!(
        "Some metabolites {start}: {}{more}. {end}. {remedy}.",
        cases[..cases.len().min(SHOWN)].join("; ")
    );
    notes.warn(WarningKind::DoubtfulMatch, message);
}

pub(crate) fn new_match(
    metabolite: &Metabolite,
    compound: &str,
    by: &str,
    evidence: String,
    network: &Network,
) -> Match {
    let mut found = Match::default();
    (found.metabolite, found.compound) = (metabolite.id().to_owned(), compound.to_owned());
    (found.by, found.evidence) = (by.to_owned(), evidence);
    found.prior = Some(1.0);
    found.name = network.compound(compound).and_then(|compound| compound.name.clone());
    found
}

/// Whether it has any compound.
pub fn is_matched(metabolite: &Metabolite) -> bool {
    !metabolite.compounds().is_empty()
}

fn tell_of_shared_compounds(metabolites: &[Metabolite], notes: &mut Notes) {
    let mut seen = BTreeSet::new();
    let compounds = metabolites.iter().flat_map(Metabolite::compounds).map(String::as_str);
    let shared: BTreeSet<_> = compounds.filter(|&compound| !seen.insert(compound)).collect();
    if !shared.is_empty() {
        notes.record(format!(
            "Several metabolites match {}. Each is kept, in the compound's place, and none is regressed on another.",
            some_of(shared)
        ));
    }
}
