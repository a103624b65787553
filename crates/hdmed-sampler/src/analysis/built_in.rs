//! The built-in models under the built-in priors.
//!
//! The chains are generic, so they are compiled in whichever crate names a prior. Through this they are compiled once, here, and a
//! front end need not be built optimised.

use hdmed_ising::{Independent, Ising, SelectionPrior};

use super::Analysis;
use crate::outcome::{JointModel, PlsModel};

/// The priors of the exposure's selection, and of the PLS model's.
#[derive(Debug)]
pub enum BuiltInPriors {
    /// Neighbours tend to agree.
    Ising(Box<[Ising; 2]>),
    /// They do not.
    Independent([Independent; 2]),
}

/// A model of the outcome.
#[derive(Debug)]
pub enum BuiltInModel {
    /// With its own settings.
    Joint(JointModel),
    /// [`PlsModel`].
    Pls {
        /// See [`PlsModel::sweeps`].
        sweeps: usize,
        /// See [`PlsModel::slab_variance`].
        slab_variance: f64,
    },
}

impl BuiltInModel {
    /// The analysis with this model and these priors.
    pub fn in_analysis(self, analysis: Analysis, priors: BuiltInPriors) -> Analysis {
        match priors {
            BuiltInPriors::Ising(priors) => self.under(analysis, *priors),
            BuiltInPriors::Independent(priors) => self.under(analysis, priors),
        }
    }

    fn under<P: SelectionPrior>(self, analysis: Analysis, [exposure, outcome]: [P; 2]) -> Analysis {
        let analysis = analysis.exposure_prior(exposure);
        match self {
            Self::Joint(model) => analysis.outcome_model(model),
            Self::Pls { sweeps, slab_variance } => analysis.outcome_model(
                PlsModel::with_prior(outcome).sweeps(sweeps).slab_variance(slab_variance),
            ),
        }
    }
}
