//! The true effects of a simulated study, as a table.

use hdmed_sim::Truth;

use crate::error::Error;
use crate::output::{OutputFolder, Sheet};

impl OutputFolder {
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
