//! The trait for a stage of the pipeline.

use hdmed_graph::Network;

use crate::error::Error;
use crate::study::Study;

/// A stage that changes the study before it is fitted, such as a filter or a transformation.
///
/// Steps run in the order in which they were added, on the analysis's own copy of the study.
pub trait Step: Send + Sync + 'static {
    /// Changes the study, and returns a sentence that says how, for the record of the run and the
    /// report's methods. It must tell of no one person: add such a note to the study yourself, as a [`Text`](crate::Text),
    /// and return an empty string.
    ///
    /// # Errors
    /// Any error ends the fit. [`Error::Failed`] carries a message of your own.
    fn apply(&self, study: &mut Study, network: &Network) -> Result<String, Error>;
}
