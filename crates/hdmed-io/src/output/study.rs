//! A study as ordinary input files.

use hdmed_graph::Network;
use hdmed_study::Study;

use super::{OutputFolder, Sheet};
use crate::error::Error;
use crate::network::write_plain;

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
            .chain(study.events())
            .chain(study.offset())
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
            self.write(name, |output| {
                let mut sheet = Sheet::new(
                    output,
                    ["sample"].into_iter().chain(columns.iter().map(|column| column.0)),
                )?;
                for (row, id) in study.sample_ids().iter().enumerate() {
                    sheet
                        .text(id)?
                        .numbers(columns.iter().map(|column| column.1[row]))?
                        .end_row()?;
                }
                sheet.finish()
            })?;
        }
        let all = || study.metabolites().iter().chain(study.unmatched());
        if all().any(|metabolite| metabolite.compounds().iter().any(|id| id != metabolite.id())) {
            self.write("annotations.csv", |output| {
                let mut sheet = Sheet::new(output, ["metabolite", "network_id"])?;
                for metabolite in all() {
                    sheet
                        .text(metabolite.id())?
                        .text(&metabolite.compounds().join(";"))?
                        .end_row()?;
                }
                sheet.finish()
            })?;
        }
        self.write("network.tsv", |output| write_plain(network, b'\t', output))
    }
}
