//! Weighing one column's IDs and names against each other.

use std::collections::{BTreeMap, BTreeSet};

use crate::annotations::Annotation;
use crate::identifier::{IdKind, bare_number, split_header};
use crate::index::{Index, Named};
use crate::names::is_short;
use crate::vendor::{Keys, Numbers};

/// Why a user should look at a match.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Doubt {
    /// Its ID and its name, or two of its IDs, point to different compounds.
    Conflict,
    /// Its name is that of several compounds.
    SharedName,
    /// Its name is too short or too vague to go by, so no match was made.
    Withheld,
}

/// What is known of one column.
#[derive(Default)]
pub(crate) struct Identity<'a> {
    pub(crate) name: Option<String>,
    /// Each compound, with what agreed and the evidence.
    pub(crate) found: BTreeMap<&'a str, (&'static str, String)>,
    pub(crate) ambiguous: bool,
    /// What else the evidence points to.
    pub(crate) rivals: BTreeSet<String>,
    pub(crate) doubt: Option<Doubt>,
}

impl<'a> Identity<'a> {
    /// The network's own IDs decide if they can, then database IDs, then the name.
    pub(crate) fn of(header: &str, annotation: &Annotation, index: &Index<'a>, keys: Keys) -> Self {
        let (mut ids, header_name) = split_header(header);
        let (has_ids, number) = (!ids.is_empty(), bare_number(header));
        ids.retain(|(kind, _)| {
            !(annotation.kinds.contains(kind) || keys.mimic_kegg && *kind == IdKind::Kegg)
        });
        ids.extend(annotation.ids.iter().cloned());
        let number_is =
            |reading| number.is_some() && !annotation.has_own_key && keys.numbers == reading;
        ids.extend(
            number
                .filter(|_| number_is(Numbers::Chebi))
                .map(|number| (IdKind::Chebi, format!("CHEBI:{number}"))),
        );
        let given_name = annotation.name.as_deref();
        let mut identity = Self {
            name: given_name.or(header_name.filter(|_| has_ids)).map(str::to_owned),
            ..Self::default()
        };

        let exactly = |id: &str| Some((index.member(id)?, id.to_owned()));
        if identity.add("id", annotation.network_ids.iter().filter_map(|id| exactly(id))) {
            return identity;
        }
        identity.add_by_ids(&ids, index);
        if identity.found.is_empty() {
            identity.add(
                "kegg",
                ids.iter().filter_map(|(_, id)| Some((index.form_of(id)?, id.clone()))).take(1),
            );
        }
        let may_be_id = !has_ids && (number.is_none() || number_is(Numbers::NetworkIds));
        if identity.found.is_empty() && may_be_id {
            identity.add("id", exactly(header));
        }
        let names: Vec<_> =
            given_name.into_iter().chain(header_name.filter(|_| number.is_none())).collect();
        if identity.found.is_empty() {
            identity.add_by_name(&names, &ids, index);
        } else {
            identity.check_name(&names, index);
        }
        identity.rivals.retain(|rival| !identity.found.contains_key(rival.as_str()));
        identity
    }

    fn add(
        &mut self,
        by: &'static str,
        found: impl IntoIterator<Item = (&'a str, String)>,
    ) -> bool {
        let found: BTreeMap<_, _> = found.into_iter().collect();
        self.ambiguous |= found.len() > 1;
        let any = !found.is_empty();
        found.into_iter().for_each(|(compound, evidence)| {
            _ = self.found.entry(compound).or_insert((by, evidence))
        });
        any
    }

    fn add_rivals<'r>(&mut self, rivals: impl IntoIterator<Item = &'r str>) {
        self.rivals.extend(rivals.into_iter().map(str::to_owned));
    }

    fn add_by_ids(&mut self, ids: &[(IdKind, String)], index: &Index<'a>) {
        let mut matched_kinds = Vec::new();
        for kind in IdKind::ALL {
            let found = ids.iter().filter(|id| id.0 == kind);
            let found = found.flat_map(|(_, id)| {
                index.by_id(id).into_iter().map(|compound| (compound, id.clone()))
            });
            // A weaker kind of ID adds only compounds on which a stronger kind is silent.
            let (overruled, new): (Vec<_>, Vec<_>) = found.partition(|(compound, _)| {
                matched_kinds.iter().any(|&kind| index.has_id(compound, kind))
            });
            if !overruled.is_empty()
                && overruled.iter().all(|(compound, _)| !self.found.contains_key(compound))
            {
                self.doubt = Some(Doubt::Conflict);
                self.add_rivals(overruled.iter().map(|found| found.0));
            }
            if self.add(kind.name(), new) {
                matched_kinds.push(kind);
            }
        }
    }

    fn add_by_name(&mut self, names: &[&str], ids: &[(IdKind, String)], index: &Index<'a>) {
        for name in names {
            let Named { compounds, rivals, is_of_isomers } = index.by_name(name);
            self.add_rivals(rivals);
            if self.add("name", compounds.iter().map(|&compound| (compound, (*name).to_owned()))) {
                self.doubt = (compounds.len() > 1 || is_of_isomers).then_some(Doubt::SharedName);
                break;
            }
        }
        // Only KEGG has one ID for each compound; the others also number its ions, or have old IDs.
        let kegg = ids.iter().filter(|id| id.0 == IdKind::Kegg).map(|id| id.1.as_str());
        if self.found.is_empty() {
            self.doubt = (!self.rivals.is_empty() && ids.is_empty()).then_some(Doubt::Withheld);
        } else if self.found.keys().all(|compound| index.has_id(compound, IdKind::Kegg)) {
            // An ID that the network does not know contradicts nothing.
            let is_other =
                |id: &str| index.knows(id) && !names.iter().any(|name| index.is_called(id, name));
            self.doubt = kegg.clone().any(is_other).then_some(Doubt::Conflict).or(self.doubt);
            self.add_rivals(kegg);
        }
    }

    fn check_name(&mut self, names: &[&str], index: &Index<'a>) {
        let Some(name) = names.iter().find(|name| !is_short(name)) else { return };
        let Named { mut compounds, rivals, .. } = index.by_name(name);
        if compounds.iter().chain(&rivals).all(|compound| !self.found.contains_key(compound)) {
            let is_a_form = self.found.keys().any(|compound| index.is_called(compound, name));
            compounds.extend(index.outsider(name).filter(|_| compounds.is_empty() && !is_a_form));
            self.doubt = self.doubt.or((!compounds.is_empty()).then_some(Doubt::Conflict));
            self.add_rivals(compounds);
        } else if compounds.iter().any(|compound| self.found.contains_key(compound)) {
            // The name settles it between two IDs.
            self.doubt = None;
        }
    }
}
