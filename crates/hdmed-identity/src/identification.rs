//! The ways of finding a table's compounds, in order, and the account of how it went.

use std::collections::HashMap;
use std::ops::Range;
use std::path::{Path, PathBuf};

use hdmed_files::Error;
use hdmed_graph::Network;
use hdmed_study::{DroppedKind, Metabolite, Notes, WarningKind};
use hdmed_table::{TableOptions, View, quote};

use crate::annotations::{Annotations, annotate};
use crate::by_mass::MassMatching;
use crate::columns::{describes_metabolites, grouping};
use crate::mass::{IonMode, peaks};
use crate::matcher::{Matched, identify, is_matched};
use crate::own_sets::OwnSets;
use crate::panels::Panels;
use crate::source::{Origin, Source};
use crate::untargeted::Untargeted;
use crate::{confidence, conflicts};

/// The ways of finding compounds that a user has chosen.
#[derive(Clone, Debug, Default)]
pub struct Identification {
    /// The user's table of IDs or names.
    pub annotations: Option<PathBuf>,
    /// How to match by mass, in place of IDs and names.
    pub by_mass: Option<MassMatching>,
    /// The column that names each metabolite's own pathways.
    pub pathway_column: Option<String>,
    /// The column that says how sure each metabolite's identity is.
    pub confidence_column: Option<String>,
    /// Whether an ID that contradicts a name is taken for certain.
    pub believes_ids: bool,
    /// Whether lipids and NMR measures are left without the groups of their panels.
    pub ignores_panels: bool,
    /// With no fit to follow, names that were all withheld are an answer and not an error.
    pub only_looks: bool,
}

/// One table of measurements.
#[derive(Clone, Debug)]
pub struct Measurements<'a> {
    /// A delivery's own table of its metabolites, with each one's header first.
    pub delivered: Option<View<'a>>,
    /// The table with one record a sample, and its field of sample IDs.
    pub by_sample: (View<'a>, usize),
    /// Which of all the metabolites are its own.
    pub places: Range<usize>,
    /// The mode of its features, if it was given one of its own.
    pub mode: Option<IonMode>,
}

impl<'a> Measurements<'a> {
    fn path(&self) -> &'a Path {
        self.by_sample.0.path()
    }

    /// What it says of its metabolites. With `is_wanted`, a column of any name may be asked for.
    fn source(&self, is_wanted: bool) -> Option<Source<'a>> {
        let (view, key) = self.by_sample.0.turned(self.by_sample.1);
        let says_something =
            || is_wanted || view.fields().any(|field| describes_metabolites(view.name(field)));
        let covers = [self.places.start, self.places.end];
        match self.delivered {
            Some(view) => Some(Source { view, key: 0, origin: Origin::Delivery, covers }),
            None => {
                says_something().then_some(Source { view, key, origin: Origin::Beside, covers })
            }
        }
    }
}

/// The tables that may say what the metabolites are.
#[derive(Clone, Copy, Debug)]
pub struct MetaboliteTables<'a> {
    /// At least one, in the order of the metabolites.
    pub tables: &'a [Measurements<'a>],
    /// The user's table of IDs or names.
    pub annotations: Option<&'a Annotations>,
    /// The exposure and the covariates, which can make two compounds rise and fall together.
    pub predictors: &'a [&'a [f64]],
}

impl<'a> MetaboliteTables<'a> {
    /// The user's table, and then the metabolite files' own.
    fn sources(self, headers: &[&str], are_wanted: bool) -> Result<Vec<Source<'a>>, Error> {
        let users = self.annotations.map(|annotations| annotations.keyed(headers)).transpose()?;
        let own = self.tables.iter().filter_map(|table| table.source(are_wanted));
        Ok(users.into_iter().chain(own).collect())
    }

    /// Two tables' features may share a key, as when each numbers its own, but not a mass.
    fn require_own_rows(self, sources: &[Source<'_>], headers: &[&str]) -> Result<(), Error> {
        let Some(users) = sources.first().filter(|source| source.origin == Origin::User) else {
            return Ok(());
        };
        let (records, mut owners) = (users.records(headers), HashMap::new());
        for (number, table) in self.tables.iter().enumerate() {
            for place in table.places.clone() {
                let Some(&record) = records[place].first() else { continue };
                if *owners.entry(record).or_insert(number) != number {
                    let message = format!(
                        "the feature {} is in two metabolite tables, but has one row here; give it a row for each, in their order",
                        quote(headers[place])
                    );
                    return Err(users.view.error(record, users.key, message).into());
                }
            }
        }
        Ok(())
    }
}

impl Identification {
    /// The columns, or rows, that the user has named, and that are therefore no samples.
    pub fn columns(&self) -> Vec<&str> {
        [&self.pathway_column, &self.confidence_column]
            .into_iter()
            .filter_map(Option::as_deref)
            .collect()
    }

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
        described: MetaboliteTables<'_>,
        metabolites: &mut [Metabolite],
        network: &Network,
        notes: &mut Notes,
    ) -> Result<OwnSets, Error> {
        let headers: Vec<String> =
            metabolites.iter().flat_map(Metabolite::compounds).cloned().collect();
        let headers: Vec<_> = headers.iter().map(String::as_str).collect();
        let (path, column) = (described.tables[0].path(), self.pathway_column.as_deref());
        let has_columns = !self.columns().is_empty();
        let sources = described.sources(&headers, has_columns)?;
        let mut annotations =
            annotate(&sources, &headers, self.by_mass.is_none() && !has_columns, notes)?;
        let panels = (self.by_mass.is_none() && !self.ignores_panels)
            .then(|| Panels::recognise(&headers, &mut annotations, notes));
        let Matched { reasons, failure, is_cautious, conflicts } =
            match (&self.by_mass, &self.confidence_column) {
                (None, _) => identify(path, metabolites, (&headers, &annotations), network, notes)?,
                (Some(_), Some(_)) => {
                    let remedy = "a feature's probabilities come from its mass";
                    return Err(hdmed_study::Error::incompatible(
                        "`confidence_column`",
                        "`untargeted`",
                        remedy,
                    )
                    .into());
                }
                (Some(by_mass), None) => {
                    described.require_own_rows(&sources, &headers)?;
                    let (peaks, stated) = peaks(&sources, &headers, by_mass.neutral_masses)?;
                    for (metabolite, annotation) in metabolites.iter_mut().zip(annotations) {
                        annotation.name.into_iter().for_each(|name| metabolite.set_name(name));
                    }
                    let mut matching = Untargeted::new(
                        (by_mass, &stated),
                        network,
                        described.predictors,
                        described.tables.len() > 1,
                        notes,
                    )?;
                    for table in described.tables {
                        let own = || table.places.clone();
                        matching.add(
                            (table.path(), table.mode),
                            &mut metabolites[own()],
                            &peaks[own()],
                            notes,
                        )?;
                    }
                    matching.finish()
                }
            };

        let count = |metabolites: &[Metabolite]| {
            metabolites.iter().filter(|own| is_matched(own) || own.redundancy().is_some()).count()
        };
        let (matched, place) = (count(metabolites), notes.steps.len());
        let of_panels = panels
            .map(|panels| panels.place((&headers, metabolites), network, column.is_none(), notes));
        let placed = count(metabolites);
        let unused =
            sources.iter().find_map(|source| Some(source.view.name(grouping(source.view)?)));
        let advice =
            unused.filter(|_| column.is_none()).map(|name| format!("`pathway_column = {name}`"));
        // With no network, or one metabolite, a fit needs no match.
        let needs_match = self.only_looks
            || (headers.len() > 1 && network.compounds().len() + network.pathways().len() > 0);
        if placed == 0 && column.is_none() && !needs_match {
            metabolites.iter_mut().for_each(|own| own.set_compounds(Vec::<String>::new()));
            return Ok(OwnSets::default());
        } else if placed == 0 && column.is_none() && !(is_cautious && self.only_looks) {
            let advice = advice.map_or(String::new(), |flag| {
                format!(". Or take the pathways from the table itself ({flag})")
            });
            return Err(Error::in_file(path, failure + &advice));
        } else if self.by_mass.is_none() && network.pathways().len() > 0 {
            let total = headers.len();
            notes.record(format!(
                "{matched} of {total} metabolites matched a compound in a pathway."
            ));
            notes.steps[place..].rotate_right(1);
            warn_if_few(placed, total, advice, notes);
        }
        let sets = column
            .map(|column| OwnSets::read(column, &sources, (&headers, metabolites), network, notes));
        let sets = sets.transpose()?.or(of_panels).unwrap_or_default();
        if self.by_mass.is_none() {
            confidence::apply(
                self.confidence_column.as_deref(),
                &sources,
                (&headers, metabolites),
                notes,
            )?;
            if !self.believes_ids {
                conflicts::doubt(&conflicts, metabolites, network, notes);
            }
        }
        for (metabolite, reason) in
            metabolites.iter().zip(reasons).filter(|pair| !is_matched(pair.0))
        {
            notes.leave_out(DroppedKind::Metabolite, metabolite.id(), reason);
        }
        Ok(sets)
    }
}

fn warn_if_few(matched: usize, total: usize, advice: Option<String>, notes: &mut Notes) {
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
