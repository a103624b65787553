//! What a fit knows of a metabolite whose identity is uncertain.

use serde::{Deserialize, Serialize};

/// What is known of a metabolite's identity, beyond its compounds.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Doubt {
    /// Whether it is an untargeted feature.
    pub is_feature: bool,
    /// The IDs of the other ions of its compound, for which it speaks.
    pub coeluting: Vec<String>,
    /// Its candidates and then none of them, if the model has weighed them.
    pub identities: Vec<IdentityDraws>,
}

/// One thing that a metabolite may be.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct IdentityDraws {
    /// Empty for none of the candidates.
    pub compounds: Vec<String>,
    /// The positions of the pathways that then hold it.
    pub pathways: Vec<usize>,
    /// Its prior probability.
    pub prior: f64,
    /// Its probability before the outcome is seen.
    pub given_exposure: f64,
    /// The sum over the draws of its conditional probability, less that.
    pub shift: f64,
    /// The draws in which the metabolite mediates as this.
    pub draws: Vec<u32>,
}

impl Doubt {
    pub(super) fn is_absent(&self) -> bool {
        *self == Self::default()
    }

    pub(crate) fn without_series(&self) -> Self {
        let identities = self.identities.iter().map(|own| IdentityDraws {
            compounds: own.compounds.clone(),
            pathways: own.pathways.clone(),
            draws: Vec::new(),
            ..*own
        });
        Self { coeluting: self.coeluting.clone(), identities: identities.collect(), ..*self }
    }

    /// Takes in the draws of another completed data set.
    pub(super) fn absorb(&mut self, other: Self, [ours, theirs]: [usize; 2]) {
        for (own, other) in self.identities.iter_mut().zip(other.identities) {
            own.shift += other.shift + (other.given_exposure - own.given_exposure) * theirs as f64;
            own.draws.extend(other.draws.iter().map(|draw| draw + ours as u32));
        }
    }
}
