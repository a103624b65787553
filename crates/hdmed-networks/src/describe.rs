//! Adding to what is known of a compound.

use hdmed_graph::Compound;

/// Adds to what is known. The first name, and the first formula with its charge, stay.
pub(crate) fn describe(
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

pub(crate) fn split_names(names: &str) -> impl Iterator<Item = String> {
    names.split(';').map(str::trim).filter(|name| !name.is_empty()).map(str::to_owned)
}
