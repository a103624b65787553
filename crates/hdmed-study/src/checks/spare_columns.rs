//! A phenotype that sits among the metabolites, as after a merge, or in a table that holds everything.

use super::wording::{has_word, words};
use super::{Check, Finding, Prepared, worst_first};
use crate::columns::{Metabolite, Variable};
use crate::notes::{Choice, Proposal, Reading, WarningKind};
use crate::study::Study;

const PHENOTYPES: [&str; 34] = [
    "age",
    "sex",
    "gender",
    "bmi",
    "weight",
    "height",
    "waist",
    "hip",
    "whr",
    "sbp",
    "dbp",
    "systolic",
    "diastolic",
    "hba",
    "homa",
    "egfr",
    "smoking",
    "smoker",
    "batch",
    "plate",
    "order",
    "visit",
    "site",
    "centre",
    "center",
    "group",
    "score",
    "year",
    "years",
    "days",
    "months",
    "time",
    "status",
    "dose",
];

pub(super) struct SpareColumns;

impl Check for SpareColumns {
    fn kind(&self) -> WarningKind {
        WarningKind::SpareColumn
    }

    fn of_given(&self, study: &Study) -> Vec<Proposal> {
        let phenotypes = Vec::from_iter(
            study.unmatched.iter().filter(|own| is_phenotype(own, study)).map(Metabolite::id),
        );
        let decision = worst_first(phenotypes.iter().map(|&id| (0.0, id.to_owned())).collect()).map(|names| {
            let text = format!("Columns among the metabolites that match no compound and look like phenotypes were left out: {names}.");
            Proposal::decide(self.kind(), text, [Choice::of("exclude", phenotypes.clone())])
        });
        Vec::from_iter(decision)
    }

    /// The rest of such a table is in doubt, which matters if it would be found to mediate.
    fn of_prepared(&self, prepared: &Prepared<'_>) -> Option<Finding> {
        let study = Some(prepared.study).filter(|study| study.unmatched_may_be_phenotypes)?;
        let is_unmatched = |own: &&Metabolite| own.compounds.is_empty() && !own.forced;
        let spare = study.metabolites.iter().filter(is_unmatched);
        let warning = format!(
            "Columns of the samples table that match no compound were taken for metabolites: {}. One that is a phenotype can pass \
             for a mediator, and hide the true ones. Leave it out (`exclude`), or give the metabolites their own table (`metabolites`).",
            worst_first(spare.map(|column| (0.0, column.id.clone())).collect())?
        );
        let likely = prepared.likely_mediators().into_iter().map(|column| column.metabolite);
        let likely = Vec::from_iter(likely.filter(is_unmatched).map(Metabolite::id));
        let names = likely.join(" and ");
        let [phenotype, metabolite, matches] = match likely.len() {
            1 => ["is a phenotype", "is a metabolite", "matches"],
            _ => ["are phenotypes", "are metabolites", "match"],
        };
        let question = likely.first().map(|_| {
            let text = format!("The table holds phenotypes too, and {names} would be found to mediate, but {matches} no compound.");
            let readings = [
                Reading::new(format!("{names} {phenotype}"), [Choice::of("exclude", likely.clone())]),
                Reading::as_given(format!("{names} {metabolite}"), self.kind()),
            ];
            Proposal::ask(self.kind(), text, readings)
        });
        Some(Finding::from(warning).proposing(question))
    }
}

/// Whether it has such a name, or a few whole values, or is a column of the samples table too.
fn is_phenotype(column: &Metabolite, study: &Study) -> bool {
    let is_copy = |spare: &Variable| {
        let is_near = |(a, b): (&f64, &f64)| {
            a.is_nan() || b.is_nan() || (a - b).abs() <= 0.01 * a.abs().max(1.0)
        };
        spare.name.eq_ignore_ascii_case(&column.id)
            && spare.values.iter().zip(&column.values).all(is_near)
    };
    let is_indicator = || {
        column.values.contains(&1.0)
            && column.observed().any(|value| value != 1.0)
            && column.observed().all(|value| [0.0, 1.0, 2.0].contains(&value))
    };
    is_named_as_phenotype(&column.id)
        || is_indicator()
        || study.companions.spare.iter().any(is_copy)
}

/// Whether a column of this name is no metabolite.
pub fn is_named_as_phenotype(name: &str) -> bool {
    words(name).count() <= 4 && has_word(name, &PHENOTYPES)
}
