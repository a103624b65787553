//! How a study's outcome was observed, and how its samples were drawn.

use crate::columns::Variable;
use crate::companions::Sampling;
use crate::error::Error;
use crate::extra_column::ExtraColumn;
use crate::study::Study;
use crate::validation::check_length;

impl Study {
    /// A column that [a likelihood declares](crate::StudyBuilder::extra).
    pub fn extra(&self, column: ExtraColumn) -> Option<&Variable> {
        self.companions.extras.get(column.key)
    }

    /// All such columns that the study has, each with its key.
    pub fn extras(&self) -> impl Iterator<Item = (&'static str, &Variable)> {
        self.companions.extras.iter().map(|(&key, variable)| (key, variable))
    }

    /// Whether each time [ended in the event](crate::StudyBuilder::events).
    pub fn events(&self) -> Option<&Variable> {
        self.extra(ExtraColumn::EVENT)
    }

    /// The [horizon](crate::StudyBuilder::horizon), if one was chosen.
    pub fn horizon(&self) -> Option<f64> {
        self.companions.horizon
    }

    /// The [offset](crate::StudyBuilder::offset) of a count.
    pub fn offset(&self) -> Option<&Variable> {
        self.extra(ExtraColumn::OFFSET)
    }

    /// The samples' [weights](crate::StudyBuilder::weights).
    pub fn weights(&self) -> Option<&Variable> {
        self.companions.weights.as_ref()
    }

    /// A number for each sample's [subject](crate::StudyBuilder::subjects).
    pub fn subjects(&self) -> Option<&Variable> {
        self.companions.subjects.as_ref()
    }

    /// The outcome as least squares can use it, for screens, checks and plots. That is the outcome
    /// itself, unless a fit has put scores in the place of a censored, skewed or wild one.
    pub fn linear_outcome(&self) -> Variable {
        let scores = &self.companions.linear_outcome;
        if scores.is_empty() {
            self.outcome.clone()
        } else {
            Variable::new(&self.outcome.name, scores)
        }
    }

    /// Sets those scores. With other than one a sample, the outcome itself is used.
    pub fn set_linear_outcome(&mut self, mut scores: Vec<f64>) {
        if scores.len() != self.sample_ids.len() {
            scores.clear();
        }
        self.companions.linear_outcome = scores;
    }

    /// Tells the steps whether cases were oversampled, with their prevalence or else zero; and whether only changes within
    /// subjects count.
    pub fn set_sampling(&mut self, prevalence: Option<f64>, is_within_subject: bool) {
        self.companions.sampling = Sampling { prevalence, is_within_subject };
    }

    /// Replaces the outcome's values.
    ///
    /// # Errors
    /// Unless there is one for each sample.
    pub fn set_outcome(&mut self, values: Vec<f64>) -> Result<(), Error> {
        check_length(&self.outcome.name, self.sample_ids.len(), values.len())?;
        self.outcome.values = values;
        self.companions.linear_outcome.clear();
        Ok(())
    }

    /// Replaces the values of the [`events`](Self::events), if there are any.
    ///
    /// # Errors
    /// Unless there is one for each sample.
    pub fn set_events(&mut self, values: Vec<f64>) -> Result<(), Error> {
        if let Some(events) = self.companions.extras.get_mut(ExtraColumn::EVENT.key) {
            check_length(&events.name, self.sample_ids.len(), values.len())?;
            events.values = values;
        }
        Ok(())
    }
}
