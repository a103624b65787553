//! A study as ordinary input files.

use hdmed_graph::Network;
use hdmed_sampler::Study;
use hdmed_sim::Truth;

use super::{OutputFolder, Sheet};
use crate::Error;
use crate::network::write_plain;

impl OutputFolder {
    /// Stages `samples.csv`, `metabolites.csv` and `network.tsv`.
    ///
    /// # Errors
    /// If writing fails.
    pub fn write_study(&mut self, study: &Study, network: &Network) -> Result<(), Error> {
        let covariates = study.covariates().iter().map(|covariate| &covariate.variable);
        let variables = [study.exposure(), study.outcome()].into_iter().chain(covariates);
        let variables: Vec<_> =
            variables.map(|variable| (variable.name(), variable.values())).collect();
        let metabolites: Vec<_> = study
            .metabolites()
            .iter()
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
        self.write("network.tsv", |output| write_plain(network, b'\t', output))
    }

    /// Stages `truth.csv`, the true effects of a simulated study, named as in `draws.csv`.
    ///
    /// # Errors
    /// If writing fails.
    pub fn write_truth(&mut self, truth: &Truth) -> Result<(), Error> {
        let overall = [("nde", truth.nde), ("nie", truth.nie), ("te", truth.te())]
            .map(|(name, value)| (name.to_owned(), value));
        let risks = ["nde", "nie"]
            .map(|name| format!("{name}_risk_difference"))
            .into_iter()
            .zip(truth.risk_differences.into_iter().flatten());
        let pathways =
            truth.pathways.iter().map(|pathway| (format!("nie[{}]", pathway.id), pathway.effect));
        self.write("truth.csv", |output| {
            let mut sheet = Sheet::new(output, ["effect", "truth"])?;
            for (name, value) in overall.into_iter().chain(risks).chain(pathways) {
                sheet.text(&name)?.number(value)?.end_row()?;
            }
            sheet.finish()
        })
    }
}
