//! The metabolites that a user's hypothesis puts in the model.

use hdmed_graph::Network;
use hdmed_study::{Error, Study, WarningKind};

use super::Analysis;
use crate::problem::Problem;

impl Analysis {
    /// Marks them, and returns their IDs.
    pub(super) fn mark_forced(
        &self,
        study: &mut Study,
        network: &Network,
    ) -> Result<Vec<String>, Error> {
        if !self.settings.always.is_empty() && !self.outcome_model.needs().forces {
            let model = format!("the {} model", self.outcome_model.name());
            return Err(Error::incompatible("`always`", model, "it chooses its own metabolites"));
        }
        self.settings.always.iter().map(|name| study.force(name, network)).collect()
    }
}

/// Checks that none was left out on the way, and says what their probabilities mean.
pub(super) fn confirm(ids: &[String], problem: &mut Problem) -> Result<(), Error> {
    let study = &mut problem.regressors.study;
    let name = |id: &String| {
        let found = study.metabolites().iter().find(|metabolite| metabolite.id() == id);
        found.map(|metabolite| metabolite.label().to_owned()).ok_or_else(|| {
            let dropped = study.notes().dropped.iter().rfind(|item| item.id == *id);
            let reason = dropped.map_or("it matches no compound", |item| &item.reason);
            Error::unusable_metabolite(
                id,
                format!("'{id}' was to be always in the model, but is left out because {reason}"),
            )
        })
    };
    let names = ids.iter().map(name).collect::<Result<Vec<_>, _>>()?;
    if !names.is_empty() {
        let message = format!(
            "These metabolites are in the model by assumption: {}. Neither they nor their pathways have a probability. \
             Judge them by the intervals of their effects.",
            names.join("; ")
        );
        study.notes_mut().warn(WarningKind::Forced, message);
    }
    Ok(())
}
