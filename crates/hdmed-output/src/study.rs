//! A study as ordinary input files.

use hdmed_files::Error;
use hdmed_files::Rows;
use hdmed_graph::Network;
use hdmed_networks::plain_table;
use hdmed_study::{Metabolite, Study};
use hdmed_table::{Column, Frame};

use super::folder::OutputFolder;

impl OutputFolder {
    /// Stages `samples.csv`, `metabolites.csv` and `network.tsv`; and `annotations.csv`, if a
    /// metabolite's ID is not its compound's.
    ///
    /// # Errors
    /// If writing fails.
    pub fn write_study(&mut self, study: &Study, network: &Network) -> Result<(), Error> {
        for (name, table) in study_tables(study) {
            self.write(&format!("{name}.csv"), |output| table.write_csv(output))?;
        }
        self.write("network.tsv", |output| plain_table(network).write_delimited(b'\t', output))
    }
}

/// The tables that hold a study, each with its key.
pub fn study_tables(study: &Study) -> Vec<(&'static str, Frame)> {
    let covariates = study.covariates().iter().map(|covariate| &covariate.variable);
    let variables = [study.exposure(), study.outcome()]
        .into_iter()
        .chain(study.extras().map(|(_, variable)| variable))
        .chain(covariates);
    let all = || study.metabolites().iter().chain(study.unmatched());
    let variables = Vec::from_iter(variables.map(|own| (own.name(), own.values())));
    let metabolites = Vec::from_iter(all().map(|own| (own.id(), own.values())));
    let tables = [("samples", variables), ("metabolites", metabolites)].map(|(key, columns)| {
        let ids = Rows::of(study.sample_ids()).text("sample", |id| id);
        let rows = columns
            .into_iter()
            .fold(ids, |rows, (name, values)| rows.column(name, Column::Numbers(values.to_vec())));
        (key, rows.finish())
    });
    let mut tables = Vec::from(tables);
    if all().any(|metabolite| metabolite.compounds().iter().any(|id| id != metabolite.id())) {
        let rows = Rows::of(all())
            .text("metabolite", Metabolite::id)
            .text("network_id", |metabolite| metabolite.compounds().join(";"));
        tables.push(("annotations", rows.finish()));
    }
    tables
}
