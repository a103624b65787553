//! Looking up a network's compounds by anything that they are called.

use std::cell::OnceCell;
use std::collections::{BTreeSet, HashMap, HashSet};

use hdmed_graph::Network;
use hdmed_table::fold;

use crate::amino_acids::{l_form, means_l};
use crate::cleaned::{Originals, is_cleaned};
use crate::everyday::{self, KnownCompound};
use crate::identifier::{IdKind, bare_number, parse};
use crate::lipids::acylcarnitine;
use crate::names::{Form, bare, bracketed, is_short, loose, spellings};

/// How a label belongs to its compound.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    Name,
    Synonym,
    /// The ID of a compound that has no name.
    OnlyId,
}

#[derive(Clone, Copy)]
struct Entry<'a> {
    compound: &'a str,
    label: &'a str,
    role: Role,
    form: Form,
}

/// What a name stands for.
#[derive(Default)]
pub(crate) struct Named<'a> {
    pub(crate) compounds: BTreeSet<&'a str>,
    /// Others that are called so too, on weaker grounds.
    pub(crate) rivals: BTreeSet<&'a str>,
    /// Whether it does not tell isomers apart.
    pub(crate) is_of_isomers: bool,
}

/// Finds only the compounds that are in a pathway.
#[derive(Default)]
pub(crate) struct Index<'a> {
    network: Option<&'a Network>,
    members: BTreeSet<&'a str>,
    by_id: HashMap<String, Vec<&'a str>>,
    kinds: BTreeSet<(&'a str, IdKind)>,
    /// By the loose name, whatever the form.
    by_name: HashMap<String, Vec<Entry<'a>>>,
    /// The compounds in no pathway, by their loose names.
    outsiders: HashMap<(Form, String), &'a str>,
    outsiders_synonyms: HashSet<(Form, String)>,
    /// Made only if a table has cleaned names.
    originals: OnceCell<Originals<'a>>,
}

impl<'a> Index<'a> {
    pub(crate) fn new(network: &'a Network) -> Self {
        let (members, mut index) = (network.members(), Self::default());
        // A compound table may know a member under another ID, and so link two databases.
        let mut described_as = HashMap::<&str, Vec<_>>::new();
        for (id, compound) in network.compounds().filter(|(id, _)| !members.contains(id)) {
            let ids = compound.aliases.iter().map(String::as_str).chain([id]);
            ids.filter(|alias| parse(alias).is_some())
                .for_each(|alias| described_as.entry(alias).or_default().push(id));
            index.outsiders.extend(compound.name.as_deref().map(|name| (loose(name), id)));
            index.outsiders_synonyms.extend(compound.aliases.iter().map(|name| loose(name)));
        }
        for &compound in &members {
            // Reactome's sets are often saved with ChEBI's numbers alone.
            let prefixed = bare_number(compound).map(|number| format!("CHEBI:{number}"));
            let linked = [Some(compound), prefixed.as_deref()]
                .into_iter()
                .flatten()
                .filter_map(|id| described_as.get(id));
            for id in [compound].into_iter().chain(linked.flatten().copied()) {
                let described = network.compound(id);
                let name = described.and_then(|described| described.name.as_deref());
                let aliases = described.into_iter().flat_map(|described| &described.aliases);
                let labels = aliases
                    .map(|alias| (alias.as_str(), Role::Synonym))
                    .chain(name.map(|name| (name, Role::Name)));
                for (label, role) in
                    labels.chain([(id, if name.is_some() { Role::Synonym } else { Role::OnlyId })])
                {
                    index.add(compound, label, role);
                }
            }
            prefixed.into_iter().for_each(|id| index.add_id(IdKind::Chebi, id, compound));
        }
        Self { network: Some(network), members, ..index }
    }

    fn add(&mut self, compound: &'a str, label: &'a str, role: Role) {
        if let Some((kind, id)) = parse(label) {
            self.add_id(kind, id, compound);
        } else if bare_number(label).is_none() {
            let (form, stem) = loose(label);
            self.by_name.entry(stem).or_default().push(Entry { compound, label, role, form });
        }
    }

    fn add_id(&mut self, kind: IdKind, id: String, compound: &'a str) {
        self.kinds.insert((compound, kind));
        let compounds = self.by_id.entry(id).or_default();
        if compounds.last() != Some(&compound) {
            compounds.push(compound);
        }
    }

    /// The compound whose own ID is exactly this.
    pub(crate) fn member(&self, id: &str) -> Option<&'a str> {
        self.members.get(id).copied()
    }

    pub(crate) fn examples(&self) -> impl Iterator<Item = &'a str> {
        self.members.iter().copied()
    }

    /// The compound with this database ID as its own, or else those that refer to it.
    pub(crate) fn by_id(&self, id: &str) -> Vec<&'a str> {
        self.member(id)
            .map_or_else(|| self.by_id.get(id).cloned().unwrap_or_default(), |own| vec![own])
    }

    pub(crate) fn has_id(&self, compound: &'a str, kind: IdKind) -> bool {
        self.kinds.contains(&(compound, kind))
    }

    /// Whether the network has a compound of this ID, in a pathway or not.
    pub(crate) fn knows(&self, id: &str) -> bool {
        self.network.is_some_and(|network| network.compound(id).is_some())
    }

    /// The one mirror image in a pathway, of a compound whose ID says neither.
    pub(crate) fn form_of(&self, id: &str) -> Option<&'a str> {
        if let [only] = self.by_id(l_form(id).unwrap_or_default())[..] {
            return Some(only);
        }
        let name = self.network?.compound(id)?.name.as_deref()?;
        let ((form, stem), named) = (loose(name), self.by_name(name).compounds);
        let only = named.first().filter(|_| named.len() == 1 && form == Form::Unsaid)?;
        self.by_name
            .get(&stem)?
            .iter()
            .find(|own| own.compound == *only && own.form != Form::Unsaid)
            .map(|own| own.compound)
    }

    /// A compound in no pathway that has this name.
    pub(crate) fn outsider(&self, name: &str) -> Option<&'a str> {
        self.outsiders.get(&loose(name)).copied().filter(|_| !is_short(name))
    }

    /// Whether a compound in no pathway has this loose name as a synonym, or is its D form. R or S on
    /// another does not say which of them is meant.
    fn has_namesake(&self, stem: &str) -> bool {
        self.outsiders_synonyms.contains(&(Form::Unsaid, stem.to_owned()))
            || self.outsiders.contains_key(&(Form::D, stem.to_owned()))
    }

    /// Whether any compound with this ID, in a pathway or not, goes by this name in some form.
    pub(crate) fn is_called(&self, id: &str, name: &str) -> bool {
        let described = self.network.and_then(|network| network.compound(id));
        let mut labels = described
            .into_iter()
            .flat_map(|compound| compound.name.iter().chain(&compound.aliases));
        labels.any(|label| spellings(name).iter().any(|name| loose(name).1 == loose(label).1))
    }

    /// For a name such as `glutathione (GSSG)`, the compound in the bracket, if it is not the one before
    /// the bracket but is named after it.
    fn derivative(&self, name: &str) -> Option<&'a str> {
        let (before, inside) = bracketed(name)?;
        let (stem, entries) = (loose(before).1, self.by_name.get(&loose(inside).1)?);
        let namesakes = self.by_name.get(&stem)?;
        if self.by_name.contains_key(&loose(name).1)
            || entries
                .iter()
                .any(|entry| namesakes.iter().any(|own| own.compound == entry.compound))
        {
            return None;
        }
        let is_derived = |compound: &&str| {
            let described = self.network.and_then(|network| network.compound(compound));
            described
                .and_then(|described| described.name.as_deref())
                .is_some_and(|name| loose(name).1.contains(&stem))
        };
        entries.iter().map(|entry| entry.compound).find(is_derived)
    }

    /// What a name stands for: by the network's own names, or else by an everyday one, or else by what it was before it was cleaned.
    pub(crate) fn by_name(&self, name: &str) -> Named<'a> {
        let mut named = self.by_own_name(name);
        if named.compounds.is_empty() {
            (named.compounds, named.is_of_isomers) = self.by_everyday_name(name);
        }
        if named.compounds.is_empty() && is_cleaned(name) {
            named.compounds = self.by_cleaned_name(name);
        }
        named.rivals = &named.rivals - &named.compounds;
        named
    }

    /// Also says whether the name is that of several isomers, of which the network may have only one.
    fn by_everyday_name(&self, name: &str) -> (BTreeSet<&'a str>, bool) {
        let spellings = spellings(name)
            .into_iter()
            .chain(acylcarnitine(name).map(|carbons| format!("C{carbons} carnitine")));
        let known = spellings
            .map(|own| everyday::called(&own))
            .find(|known| !known.is_empty())
            .unwrap_or_default();
        let in_network = |known: &&KnownCompound| {
            let by_ids = known.ids.iter().map(|id| self.by_id(id));
            let names = known.names.iter().filter(|own| !is_short(own) && !own.contains(':'));
            let by_names = names.map(|own| Vec::from_iter(self.by_own_name(own).compounds));
            by_ids.chain(by_names).find(|found| !found.is_empty()).unwrap_or_default()
        };
        (known.iter().flat_map(in_network).collect(), known.len() > 1)
    }

    /// None, unless all that it may have been agree.
    fn by_cleaned_name(&self, name: &str) -> BTreeSet<&'a str> {
        let originals = self.originals.get_or_init(|| {
            Originals::new(self.by_name.values().flatten().map(|entry| entry.label))
        });
        let readings =
            originals.of(name).into_iter().filter(|own| !is_short(own) && !is_cleaned(own));
        let mut found = BTreeSet::from_iter(
            readings.map(|own| self.by_name(&own).compounds).filter(|own| !own.is_empty()),
        );
        found.pop_first().filter(|_| found.is_empty()).unwrap_or_default()
    }

    /// What the first spelling of a name that any compound has stands for.
    fn by_own_name(&self, name: &str) -> Named<'a> {
        let mut named = Named::default();
        if let Some(compound) = self.derivative(name) {
            named.compounds.insert(compound);
            return named;
        }
        for spelling in &spellings(name) {
            let (form, stem) = loose(spelling);
            let Some(entries) = self.by_name.get(&stem) else { continue };
            let fitting = entries
                .iter()
                .filter_map(|entry| Some((distance(form, entry.form, &stem)?, entry)));
            named.rivals.extend(fitting.clone().map(|(_, entry)| entry.compound));
            // A compound's own name outranks another's synonym, and the very spelling a loose one.
            let rank = |(distance, entry): (u8, &Entry<'_>)| {
                (
                    distance,
                    entry.role == Role::Synonym && distance == 0,
                    fold(entry.label) != fold(bare(spelling)),
                )
            };
            let sure = fitting.filter(|&(distance, entry)| {
                !is_short(spelling) || (distance == 0 && is_spelt_so(spelling, entry))
            });
            let Some(best) = sure.clone().map(rank).min() else { continue };
            let compounds: BTreeSet<_> = sure
                .filter(|&found| rank(found) == best)
                .map(|(_, entry)| entry.compound)
                .collect();
            // Left as rivals are mirror images that the name does not choose between, and any compound that
            // it only resembles when it is the very name of one in no pathway.
            let has = |form| entries.iter().any(|entry| entry.form == form);
            let is_l = best.0 > 0 && !has(Form::D) && (has(Form::L) || form != Form::Unsaid);
            let is_anothers = best > (0, false, true)
                && !is_l
                && !means_l(&stem)
                && !is_sugar(&stem)
                && (self.outsider(spelling).is_some() || (best.0 > 0 && self.has_namesake(&stem)));
            if (best.0 == 0 || compounds.len() == 1) && !is_anothers {
                named.compounds = compounds;
            }
            break;
        }
        named
    }
}

fn is_sugar(stem: &str) -> bool {
    stem.contains("ose") || stem.contains("itol")
}

/// How far a compound's form is from the one that a name says, if it may be meant at all. Where
/// one of them says none, an amino acid is the L form and a sugar the D form.
fn distance(said: Form, own: Form, stem: &str) -> Option<u8> {
    match (said, own) {
        _ if said == own => Some(0),
        (Form::Unsaid, Form::D | Form::R) if means_l(stem) => None,
        (Form::Unsaid, _) => Some(1),
        (Form::L, Form::Unsaid) if !is_sugar(stem) => Some(1),
        (Form::D, Form::Unsaid) if is_sugar(stem) => Some(1),
        _ => None,
    }
}

/// Whether a short name is the compound's very name. Case tells `Pi` from `PI`, and a model's ID
/// `cit` from `Cit`; it does not tell `Urea` from `urea`.
fn is_spelt_so(name: &str, entry: &Entry<'_>) -> bool {
    let letters =
        |text: &str| String::from_iter(bare(text).chars().filter(|letter| letter.is_alphabetic()));
    let (name, label) = (letters(name), letters(entry.label));
    let is_word = |text: &str| text.len() >= 4 && text.chars().skip(1).all(char::is_lowercase);
    match entry.role {
        Role::Name => {
            name == label
                || (name.len() > 2 && name.eq_ignore_ascii_case(&label))
                || is_word(&label)
        }
        Role::OnlyId => name == label || is_word(&name),
        Role::Synonym => false,
    }
}
