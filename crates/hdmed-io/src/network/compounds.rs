//! Descriptions of compounds: names, database IDs, formulas and charges.

use hdmed_graph::{Compound, Network};

use super::Barren;
use super::sets::{lines, without_organism};
use crate::Error;
use crate::error::quote;
use crate::identity::{IdFields, Kind, canonical};
use crate::table::View;

const ONLY_COMPOUNDS: Barren = Some("it only describes compounds");

/// Adds to what is known. The first name, and the first formula with its charge, stay.
pub(super) fn describe(
    compound: &mut Compound,
    names: impl IntoIterator<Item = String>,
    formula: Option<&str>,
    charge: Option<i32>,
) {
    for name in names {
        if *compound.name.get_or_insert_with(|| name.clone()) != name {
            compound.aliases.insert(name);
        }
    }
    if compound.formula.is_none() {
        (compound.formula, compound.charge) = (formula.map(str::to_owned), charge);
    }
}

fn split_names(names: &str) -> impl Iterator<Item = String> {
    names.split(';').map(str::trim).filter(|name| !name.is_empty()).map(str::to_owned)
}

/// A table with an `id` column and something to say of each; `None` if it is not one.
pub(super) fn read_table(view: View<'_>, network: &mut Network) -> Option<Result<Barren, Error>> {
    let id = view.any_of(&["id", "compound", "compound id"])?;
    view.any_of(&["name", "formula", "kegg", "hmdb", "chebi"])?;
    let [name, synonyms, formula, charge] =
        ["name", "synonyms", "formula", "charge"].map(|name| view.any_of(&[name]));
    let id_fields = IdFields::new(view);
    let read = view.records().try_for_each(|record| {
        let given = |field: Option<usize>| view.given(record, field?);
        let id =
            given(Some(id)).ok_or_else(|| view.error(record, id, "every compound needs an ID"))?;
        let charge = charge.zip(given(charge)).map(|(field, text)| {
            let whole = view
                .number(record, field)
                .ok()
                .filter(|charge| charge.fract() == 0.0 && charge.abs() < 1000.0);
            whole.map(|charge| charge as i32).ok_or_else(|| {
                view.error(
                    record,
                    field,
                    format!("the charge {} is not a whole number", quote(text)),
                )
            })
        });
        let compound = network.compound_mut(&canonical(id));
        let names = given(name)
            .map(str::to_owned)
            .into_iter()
            .chain(given(synonyms).into_iter().flat_map(split_names));
        describe(compound, names, given(formula), charge.transpose()?);
        compound.aliases.extend(id_fields.ids(record).map(|(_, id)| id));
        Ok(())
    });
    Some(read.map(|()| ONLY_COMPOUNDS))
}

/// A reply of KEGG's `list` operation, for compounds or pathways; `None` if it is not one.
pub(super) fn read_kegg_list(text: &str, network: &mut Network) -> Option<Barren> {
    let rows: Vec<_> = lines(text)
        .map(|(_, line)| line.split_once('\t').filter(|(_, names)| !names.contains('\t')))
        .collect::<Option<_>>()?;
    rows.first()?;
    if rows.iter().all(|(id, _)| Kind::Kegg.parse(id).is_some()) {
        rows.into_iter().for_each(|(id, names)| {
            describe(network.compound_mut(&canonical(id)), split_names(names), None, None)
        });
        return Some(ONLY_COMPOUNDS);
    }
    let maps: Vec<_> = rows
        .into_iter()
        .map(|(id, title)| Some((kegg_map_id(id)?, title)))
        .collect::<Option<_>>()?;
    maps.into_iter().for_each(|(id, title)| network.name_pathway(id, without_organism(title)));
    Some(Some("it is a list of KEGG's pathway names, without their compounds"))
}

/// The ID in `hsa00010` or `path:hsa00010`, if the text is exactly such an ID.
pub(crate) fn kegg_map_id(text: &str) -> Option<&str> {
    let id = text.strip_prefix("path:").unwrap_or(text);
    let number = id.trim_start_matches(|letter: char| letter.is_ascii_lowercase());
    (number.len() == 5
        && (7..=9).contains(&id.len())
        && number.bytes().all(|byte| byte.is_ascii_digit()))
    .then_some(id)
}
