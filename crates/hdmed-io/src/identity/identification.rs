//! The ways of finding a table's compounds, in order, and the account of how it went.

use std::path::PathBuf;

use hdmed_graph::Network;
use hdmed_study::{DroppedKind, Metabolite, Notes, WarningKind};
use hdmed_table::{TableOptions, View, quote};

use super::annotations::{Annotations, Origin, Source, annotate};
use super::columns::{describes_metabolites, grouping};
use super::matcher::{Matched, identify, is_matched};
use super::own_sets::OwnSets;
use crate::delivery::DataFile;
use crate::error::Error;
use crate::mass::{Features, MassMatching};

/// The ways of finding compounds that a user has chosen.
#[derive(Clone, Debug, Default)]
pub(crate) struct Identification {
    pub(crate) annotations: Option<PathBuf>,
    pub(crate) by_mass: Option<MassMatching>,
    pub(crate) pathway_column: Option<String>,
    /// With no fit to follow, names that were all withheld are an answer and not an error.
    pub(super) only_looks: bool,
}

/// The tables that may say what the metabolites are.
#[derive(Clone, Copy)]
pub(crate) struct Described<'a> {
    pub(crate) file: &'a DataFile,
    /// That file with one record a sample, and its field of sample IDs.
    pub(crate) by_sample: (View<'a>, usize),
    pub(crate) annotations: Option<&'a Annotations>,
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
        let own = match &self.file.delivery {
            Some(delivery) => Some(Source {
                view: delivery.annotations.by_rows(),
                key: 0,
                origin: Origin::Delivery,
            }),
            None => says_something().then_some(Source { view, key, origin: Origin::Beside }),
        };
        let users = self.annotations.map(|annotations| annotations.keyed(headers)).transpose()?;
        Ok(users.into_iter().chain(own).collect())
    }
}

impl Identification {
    pub(crate) fn read_annotations(
        &self,
        options: &TableOptions,
        notes: &mut Notes,
    ) -> Result<Option<Annotations>, Error> {
        self.annotations.as_ref().map(|path| Annotations::read(path, options, notes)).transpose()
    }

    /// Gives the metabolites their compounds, and lists those with none. A metabolite's only compound
    /// on entry must be its header.
    pub(crate) fn apply(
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
