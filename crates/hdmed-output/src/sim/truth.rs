//! The true effects of a simulated study, as a table.

use hdmed_files::Error;
use hdmed_files::Rows;
use hdmed_sim::Truth;
use hdmed_table::Frame;

use crate::folder::OutputFolder;

impl OutputFolder {
    /// Stages `truth.csv`, the true effects of a simulated study, named as in `draws.csv`.
    ///
    /// # Errors
    /// If writing fails.
    pub fn write_truth(&mut self, truth: &Truth) -> Result<(), Error> {
        self.write("truth.csv", |output| truth_table(truth).write_csv(output))
    }
}

/// One row for each true effect.
pub fn truth_table(truth: &Truth) -> Frame {
    let overall = [("nde", truth.nde), ("nie", truth.nie), ("te", truth.te())]
        .map(|(name, value)| (name.to_owned(), value));
    let risks = ["nde", "nie"]
        .map(|name| format!("{name}_risk_difference"))
        .into_iter()
        .zip(truth.risk_differences.into_iter().flatten());
    let pathways =
        truth.pathways.iter().map(|pathway| (format!("nie[{}]", pathway.id), pathway.effect));
    let all: Vec<_> = overall.into_iter().chain(risks).chain(pathways).collect();
    Rows::of(&all).text("effect", |(name, _)| name).number("truth", |&(_, value)| value).finish()
}
