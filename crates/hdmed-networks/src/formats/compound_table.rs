//! A table of compounds' names, database IDs, formulas and charges, with an `id` column.

use hdmed_files::Error;
use hdmed_graph::Network;
use hdmed_identity::{IdFields, canonical};
use hdmed_table::{View, quote};

use crate::describe::{describe, split_names};
use crate::format::{Format, ONLY_COMPOUNDS, Reading};

pub(super) struct CompoundTable;

impl Format for CompoundTable {
    fn read_table(&self, view: View<'_>, network: &mut Network) -> Reading {
        let id = view.any_of(&["id", "compound", "compound id"])?;
        view.any_of(&["name", "formula", "kegg", "hmdb", "chebi"])?;
        let [name, synonyms, formula, charge] =
            ["name", "synonyms", "formula", "charge"].map(|name| view.any_of(&[name]));
        let id_fields = IdFields::new(view);
        let read = view.records().try_for_each(|record| -> Result<(), Error> {
            let given = |field: Option<usize>| view.given(record, field?);
            let id = given(Some(id))
                .ok_or_else(|| view.error(record, id, "every compound needs an ID"))?;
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
}
