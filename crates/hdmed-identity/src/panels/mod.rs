//! Panels whose names say what kind of thing each column is, where a network has no compound for most.

mod biobank;
mod nmr;

use hdmed_graph::Network;
use hdmed_study::{Metabolite, Notes, Text};

use crate::annotations::Annotation;
use crate::index::Index;
use crate::lipids;
use crate::matcher::{is_matched, new_match};
use crate::own_sets::OwnSets;
use nmr::Biomarker;

/// Lipids have their classes for sets if they are so many, and this share of the table.
const FEWEST_LIPIDS: usize = 3;
const LEAST_SHARE: f64 = 0.1;

/// What was recognised in one table.
pub(crate) struct Panels {
    /// For each column.
    biomarkers: Vec<Option<Biomarker>>,
}

impl Panels {
    /// Gives the annotations what a panel's codes stand for.
    pub(crate) fn recognise(
        headers: &[&str],
        annotations: &mut [Annotation],
        notes: &mut Notes,
    ) -> Self {
        let biomarkers = nmr::recognise(headers);
        for (annotation, biomarker) in annotations.iter_mut().zip(&biomarkers) {
            biomarker.iter().for_each(|own| own.annotate(annotation));
        }
        let count = biomarkers.iter().flatten().count();
        if count > 0 {
            notes.method(format!("{count} columns are biomarkers of Nightingale's NMR panel."));
        }
        Self { biomarkers }
    }

    /// Once the metabolites are matched, marks those that only repeat others. Unless the user has sets of their own, it
    /// puts the rest into their classes or groups.
    pub(crate) fn place(
        self,
        (headers, metabolites): (&[&str], &mut [Metabolite]),
        network: &Network,
        makes_sets: bool,
        notes: &mut Notes,
    ) -> OwnSets {
        let mut sets = OwnSets::default();
        let redundant = nmr::redundancies(&self.biomarkers);
        metabolites
            .iter_mut()
            .zip(&redundant)
            .for_each(|(own, reason)| reason.iter().for_each(|reason| own.set_redundant(reason)));
        let count = redundant.iter().flatten().count();
        if count > 0 {
            let told = format!(
                "{count} of them repeat others, as sums and ratios do, or describe the assay, and are left out"
            );
            notes
                .method(Text::new(format!("{told}."), format!("{told} unless named in `always`.")));
        }
        if !makes_sets {
            return sets;
        }
        let (index, members) = (Index::new(network), network.members());
        let of_panel = || metabolites.iter().zip(&self.biomarkers).filter(|own| own.1.is_some());
        if 2 * of_panel().filter(|own| is_matched(own.0)).count() < of_panel().count() {
            for (own, biomarker) in metabolites
                .iter_mut()
                .zip(&self.biomarkers)
                .filter(|own| own.0.redundancy().is_none())
            {
                biomarker.iter().for_each(|biomarker| {
                    sets.add(own, &biomarker.groups(), ("group", network, &members), notes)
                });
            }
            notes.method(format!(
                "The panel's {} groups serve as pathways too.",
                sets.names().len()
            ));
        }
        let class = |(own, header): (&Metabolite, &&str)| {
            lipids::class(header).or_else(|| lipids::class(own.name()?))
        };
        let classes = Vec::from_iter(metabolites.iter().zip(headers).map(class));
        let (count, before) = (classes.iter().flatten().count(), sets.names().len());
        if count >= FEWEST_LIPIDS && count as f64 >= LEAST_SHARE * headers.len() as f64 {
            let mut generic = 0;
            for (own, class) in
                metabolites.iter_mut().zip(classes).filter_map(|(own, class)| Some((own, class?)))
            {
                if let [compound] = index
                    .by_id(lipids::generic(&class).filter(|_| !is_matched(own)).unwrap_or_default())
                    [..]
                {
                    notes.matches.push(new_match(own, compound, "class", class.clone(), network));
                    own.add_compounds([compound.to_owned()]);
                    own.set_name(own.name().unwrap_or(own.id()).to_owned());
                    generic += 1;
                }
                sets.add(own, &[&class], ("class", network, &members), notes);
            }
            notes.method(format!(
                "{count} lipids are in {} classes by their names, which serve as pathways. {generic} of them also stand for the network's generic compound of their class.",
                sets.names().len() - before
            ));
        }
        sets
    }
}
