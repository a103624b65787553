//! MetaboLights's metabolite assignment files: one row a metabolite, with the columns of the
//! template and then one for each sample.

use hdmed_identity::describes_metabolites;
use hdmed_table::{Sheet, fold_header};

use crate::delivery::layout::{Layout, column, headed};
use crate::delivery::plan::Plan;
use crate::delivery::side::Side;

/// The template's columns, beside those that any table may have.
const TEMPLATE: [&str; 13] = [
    "chemical shift",
    "multiplicity",
    "fragmentation",
    "modifications",
    "charge",
    "taxid",
    "species",
    "database",
    "database version",
    "reliability",
    "uri",
    "search engine",
    "search engine score",
];

pub(super) struct MetaboLights;

impl Layout for MetaboLights {
    fn name(&self) -> &'static str {
        "a MetaboLights assignment file"
    }

    fn plan_sheet(&self, sheet: &Sheet) -> Option<Plan> {
        column(sheet, 0, &["database identifier"])?;
        column(sheet, 0, &["metabolite identification"])?;
        let (facts, measured): (Vec<_>, Vec<_>) = headed(sheet, 0, 0).partition(|&column| {
            let name = fold_header(sheet.text(0, column));
            TEMPLATE.contains(&&*name)
                || ["smallmolecule ", "opt "].iter().any(|start| name.starts_with(start))
                || describes_metabolites(&name)
        });
        let mut samples = Side::new(measured);
        samples.add("Sample Name", |column| sheet.text(0, column));
        let mut metabolites = Side::new(1..sheet.height());
        metabolites.add_columns(sheet, 0, facts);
        metabolites.label_by(&[
            "database identifier",
            "metabolite identification",
            "chemical shift",
            "mass to charge",
        ]);
        Some(Plan::samples_in_columns(0, samples, metabolites))
    }
}
