//! The ways of finding a table's compounds, in order, and the account of how it went.

use std::path::PathBuf;

use hdmed_files::Error;
use hdmed_graph::Network;
use hdmed_study::{DroppedKind, Metabolite, Notes, WarningKind};
use hdmed_table::{TableOptions, View, quote};

use crate::annotations::{Annotations, Origin, Source, annotate};
use crate::by_mass::MassMatching;
use crate::columns::{describes_metabolites, grouping};
use crate::mass::Features;
use crate::matcher::{Matched, identify, is_matched};
use crate::own_sets::OwnSets;

/// The ways of finding compounds that a user has chosen.
#[derive(Clone, Debug, Default)]
pub struct Identification {
    /// The user's table of IDs or names.
    pub annotations: Option<PathBuf>,
    /// How to match by mass, in place of IDs and names.
    pub by_mass: Option<MassMatching>,
    /// The column that names each metabolite's own pathways.
    pub pathway_column: Option<String>,
    /// With no fit to follow, names that were all withheld are an answer and not an error.
    pub only_looks: bool,
}

/// The tables that may say what the metabolites are.
#[derive(Clone, Copy, Debug)]
pub struct Described<'a> {
    /// A delivery's own table of them, with each one's header first.
    pub delivered: Option<View<'a>>,
    /// The metabolite table with one record a sample, and its field of sample IDs.
    pub by_sample: (View<'a>, usize),
    /// The user's table of IDs or names.
    pub annotations: Option<&'a Annotations>,
}

impl<'a> Described<'a> {
    /// The user's table, and then the metabolite file's own.
    fn sources(
        self,
        headers: &[&str],
        pathway_column: Option<&str>,
    ) -> Result<Vec<Source<'a>>, Error> {
        let (view, key) = self.by_sample.0.turned(self.by_sample.1);
        let says_something = || {
            pathway_column.is_some()
                || view.fields().any(|field| describes_metabolites(view.name(field)))
        };
        let own = match self.delivered {
            Some(view) => Some(Source { view, key: 0, origin: Origin::Delivery }),
            None => says_something().then_some(Source { view, key, origin: Origin::Beside }),
        };
        let users = self.annotations.map(|annotations| annotations.keyed(headers)).transpose()?;
        Ok(users.into_iter().chain(own).collect())
    }
}

impl Identification {
    /// Reads the user's table, if one is named.
    pub fn read_annotations(
        &self,
        options: &TableOptions,
        notes: &mut Notes,
    ) -> Result<Option<Annotations>, Error> {
        self.annotations.as_ref().map(|path| Annotations::read(path, options, notes)).transpose()
    }

    /// Gives the metabolites their compounds, and lists those with none. A metabolite's only compound
    /// on entry must be its header.
    pub fn apply(
        &self,
        described: Described<'_>,
        metabolites: &mut [Metabolite],
        network: &Network,
        notes: &mut Notes,
    ) -> Result<OwnSets, Error> {
        let headers: Vec<String> =
            metabolites.iter().flat_map(Metabolite::compounds).cloned().collect();
        let headers: Vec<_> = headers.iter().map(String::as_str).collect();
        let (path, column) = (described.by_sample.0.path(), self.pathway_column.as_deref());
        let sources = described.sources(&headers, column)?;
        let annotations =
            annotate(&sources, &headers, self.by_mass.is_none() && column.is_none(), notes)?;
        let Matched { reasons, failure, is_cautious } = match &self.by_mass {
            None => identify(path, metabolites, (&headers, &annotations), network, notes)?,
            Some(by_mass) => {
                let mut features = Features::default();
                sources
                    .iter()
                    .rev()
                    .try_for_each(|source| features.add(source.view, source.key))?;
                for (metabolite, annotation) in metabolites.iter_mut().zip(annotations) {
                    annotation.name.into_iter().for_each(|name| metabolite.set_name(name));
                }
                by_mass.apply(path, metabolites, &features, network, notes)?
            }
        };

        let matched = metabolites.iter().filter(|metabolite| is_matched(metabolite)).count();
        let unused =
            sources.iter().find_map(|source| Some(source.view.name(grouping(source.view)?)));
        let advice = unused
            .filter(|_| column.is_none())
            .map(|name| format!("`pathway_column = {}`", quote(name)));
        if matched == 0 && column.is_none() && !(is_cautious && self.only_looks) {
            let advice = advice.map_or(String::new(), |flag| {
                format!(". Or take the pathways from the table itself ({flag})")
            });
            return Err(Error::in_file(path, failure + &advice));
        } else if self.by_mass.is_none() && network.pathways().len() > 0 {
            report(matched, headers.len(), advice, notes);
        }
        let sets = column
            .map(|column| OwnSets::read(column, &sources, (&headers, metabolites), network, notes));
        for (metabolite, reason) in
            metabolites.iter().zip(reasons).filter(|pair| !is_matched(pair.0))
        {
            notes.leave_out(DroppedKind::Metabolite, metabolite.id(), reason);
        }
        Ok(sets.transpose()?.unwrap_or_default())
    }
}

fn report(matched: usize, total: usize, advice: Option<String>, notes: &mut Notes) {
    notes.steps.push(format!("{matched} of {total} metabolites matched a compound in a pathway."));
    let remedy = match advice {
        Some(flag) if 2 * matched < total => format!(
            "Your tables group the metabolites themselves; to add those groups as pathways, give {flag}."
        ),
        _ if 5 * matched < total => {
            "Check their IDs, or give a table of KEGG, HMDB or ChEBI IDs (`annotations`)."
                .to_owned()
        }
        _ => return,
    };
    let message = format!(
        "Only {matched} of {total} metabolites matched the network, so pathways speak for little of the data. {remedy}"
    );
    notes.warn(WarningKind::FewMatches, message);
}
