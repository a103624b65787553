//! A study as ordinary input files.

use hdmed_files::Error;
use hdmed_files::internal::Rows;
use hdmed_graph::Network;
use hdmed_networks::internal::plain_table;
use hdmed_study::{Metabolite, Study};
use hdmed_table::Column;

use super::folder::OutputFolder;

impl OutputFolder {
    /// Stages `samples.csv`, `metabolites.csv` and `network.tsv`; and `annotations.csv`, if a
    /// metabolite's ID is not its compound's.
    ///
    /// # Errors
    /// If writing fails.
    pub fn write_study(&mut self, study: &Study, network: &Network) -> Result<(), Error> {
        let covariates = study.covariates().iter().map(|covariate| &covariate.variable);
        let variables = [study.exposure(), study.outcome()]
            .into_iter()
            .chain(study.extras().map(|(_, variable)| variable))
            .chain(covariates);
        let variables: Vec<_> =
            variables.map(|variable| (variable.name(), variable.values())).collect();
        let metabolites: Vec<_> = study
            .metabolites()
            .iter()
            .chain(study.unmatched())
            .map(|metabolite| (metabolite.id(), metabolite.values()))
            .collect();
        for (name, columns) in [("samples.csv", variables), ("metabolites.csv", metabolites)] {
            let ids = Rows::of(study.sample_ids()).text("sample", |id| id);
            let rows = columns.into_iter().fold(ids, |rows, (name, values)| {
                rows.column(name, Column::Numbers(values.to_vec()))
            });
            self.write(name, |output| rows.finish().write_csv(output))?;
        }
        let all = || study.metabolites().iter().chain(study.unmatched());
        if all().any(|metabolite| metabolite.compounds().iter().any(|id| id != metabolite.id())) {
            let rows = Rows::of(all())
                .text("metabolite", Metabolite::id)
                .text("network_id", |metabolite| metabolite.compounds().join(";"));
            self.write("annotations.csv", |output| rows.finish().write_csv(output))?;
        }
        self.write("network.tsv", |output| plain_table(network).write_delimited(b'\t', output))
    }
}
