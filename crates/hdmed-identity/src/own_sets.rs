//! Pathways from a column of the user's own tables, or from the metabolites' names.

use std::collections::{BTreeSet, HashMap, HashSet};

use hdmed_files::Error;
use hdmed_graph::Network;
use hdmed_study::{Metabolite, Notes, WarningKind};
use hdmed_table::{Spellings, fold, fold_header, quote, some_of};

use crate::matcher::new_match;
use crate::names::bare;
use crate::source::Source;

/// With a word of denial before it, each of these says that a metabolite is in no pathway.
const SORTED: [&str; 16] = [
    "assigned",
    "classified",
    "annotated",
    "identified",
    "known",
    "named",
    "categorized",
    "categorised",
    "determined",
    "defined",
    "mapped",
    "specified",
    "characterized",
    "characterised",
    "available",
    "applicable",
];
const KINDS: [&str; 8] =
    ["pathway", "pathways", "class", "group", "metabolite", "metabolites", "compound", "compounds"];
/// A set of such a name gathers what is left over.
const LEFT_OVER: [&str; 4] = ["other", "others", "misc", "miscellaneous"];

/// As "Not assigned", "unclassified" and "no pathway" do.
fn says_none(cell: &str) -> bool {
    let folded = fold_header(&bare(cell).replace(['-', '(', ')', '<', '>'], " "));
    let words = String::from_iter(folded.split(' ').filter(|word| !KINDS.contains(word)));
    ["none", "no", "na"].contains(&&*words)
        || ["un", "not", "non", "no"]
            .iter()
            .any(|denial| words.strip_prefix(denial).is_some_and(|rest| SORTED.contains(&rest)))
}

/// Each pathway with one of its members, to be added to the network.
#[derive(Debug, Default)]
pub struct OwnSets(Vec<(String, String)>);

impl OwnSets {
    /// Reads the column from the tables that have it.
    pub(crate) fn read(
        column: &str,
        sources: &[Source<'_>],
        (headers, metabolites): (&[&str], &mut [Metabolite]),
        network: &Network,
        notes: &mut Notes,
    ) -> Result<Self, Error> {
        let (columns, mut cells) =
            (Source::with_column(sources, column)?, vec![Vec::new(); headers.len()]);
        for &(source, field) in &columns {
            for (cells, records) in cells.iter_mut().zip(source.records(headers)) {
                cells.extend(
                    records.into_iter().filter_map(|record| source.view.given(record, field)),
                );
            }
        }
        let lists = Lists::new(columns.iter().flat_map(|&(Source { view, .. }, field)| {
            view.records().map(move |record| view.text(record, field))
        }));
        let (Source { view, .. }, field) = columns[0];
        let (mut sets, mut placed, members, mut nones) =
            (Self::default(), 0, network.members(), BTreeSet::new());
        let mut spellings = Spellings::default();
        for (metabolite, cells) in metabolites.iter_mut().zip(cells) {
            let (none, pathways): (Vec<_>, Vec<_>) = cells
                .into_iter()
                .flat_map(|cell| lists.split(cell))
                .partition(|own| says_none(own));
            nones.extend(none);
            let pathways = Vec::from_iter(pathways.into_iter().map(|name| spellings.first(name)));
            if !pathways.is_empty() {
                sets.add(metabolite, &pathways, ("column", network, &members), notes);
                placed += 1;
            }
        }
        if !nones.is_empty() {
            notes.record(format!(
                "In {}, {} is no pathway.",
                quote(view.name(field)),
                some_of(nones)
            ));
        }
        if placed == 0 {
            return Err(Error::in_file(
                view.path(),
                format!("{} names no pathway for any metabolite", quote(column)),
            ));
        }
        let mut names = sets.names();
        notes.method(format!(
            "The column {} puts {placed} of {} metabolites in {} pathways.",
            quote(view.name(field)),
            headers.len(),
            names.len()
        ));
        names.retain(|name| LEFT_OVER.contains(&&*fold(bare(name))));
        if !names.is_empty() {
            let message = format!(
                "{} seems to gather metabolites whose pathway is not known, but is fitted as one. If it is selected, read which of its \
                 members mediate; to put them in no pathway, leave their cells empty.",
                some_of(names)
            );
            notes.warn(WarningKind::Input, message);
        }
        Ok(sets)
    }

    /// The metabolite gains a compound that is its alone, so that no other that matches the same compound is drawn in
    /// with it. `by` says how its sets are known, and `members` are the network's.
    pub(crate) fn add(
        &mut self,
        metabolite: &mut Metabolite,
        pathways: &[impl AsRef<str>],
        (by, network, members): (&str, &Network, &BTreeSet<&str>),
        notes: &mut Notes,
    ) {
        let (id, pathways) = (metabolite.id(), Vec::from_iter(pathways.iter().map(AsRef::as_ref)));
        let own = if members.contains(id) || network.compound(id).is_some() {
            format!("measured:{id}")
        } else {
            id.to_owned()
        };
        notes.matches.push(new_match(metabolite, &own, by, pathways.join(";"), network));
        self.0.extend(pathways.into_iter().map(|pathway| (pathway.to_owned(), own.clone())));
        metabolite.add_compounds([own]);
    }

    pub(crate) fn names(&self) -> BTreeSet<&str> {
        self.0.iter().map(|own| own.0.as_str()).collect()
    }

    /// Makes them pathways of the network.
    pub fn add_to(self, network: &mut Network) {
        self.0.into_iter().for_each(|(pathway, member)| network.add_members(&pathway, [member]));
    }
}

/// In how many different cells each part stands.
struct Lists<'a>(HashMap<&'a str, usize>);

fn parts(cell: &str) -> impl Iterator<Item = &str> {
    cell.split([';', '|']).map(str::trim).filter(|part| !part.is_empty())
}

impl<'a> Lists<'a> {
    fn new(cells: impl Iterator<Item = &'a str>) -> Self {
        let mut counts = HashMap::new();
        let different: HashSet<_> = cells.collect();
        different
            .into_iter()
            .flat_map(parts)
            .for_each(|part| *counts.entry(part).or_default() += 1);
        Self(counts)
    }

    /// `Urea cycle; Arginine and Proline Metabolism` is one name, since neither part stands elsewhere.
    fn split(&self, cell: &'a str) -> Vec<&'a str> {
        let is_one =
            cell.contains("; ") && !cell.contains('|') && parts(cell).all(|part| self.0[part] == 1);
        if is_one { vec![cell] } else { parts(cell).collect() }
    }
}
