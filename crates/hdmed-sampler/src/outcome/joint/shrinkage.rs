//! The composites of the joint model, and the prior on how much they may explain.

use hdmed_diagnostics::benjamini_hochberg;
use hdmed_graph::MetaboliteIndex;
use hdmed_ising::ChainRng;
use hdmed_regression::StudentT;
use rand::RngExt;
use rand::seq::IndexedRandom;

use crate::problem::{COMPONENT, Composite, Problem};

const SIGNATURE: &str = "signature";

const BROAD_FROM: usize = 25;
const MOST_COMPONENTS: usize = 20;
/// The values of *lambda* other than zero, and those of *p*.
const SHARES: [f64; 7] = [0.05, 0.1, 0.2, 0.4, 0.8, 1.6, 3.2];
const POWERS: [i32; 3] = [0, 1, 2];
const SIGNATURE_CHANCE: f64 = 0.2;
const SIGNATURE_SHARE: f64 = 0.5;
/// The false discovery rate among its metabolites, when it cannot have them all.
const SIGNATURE_RATE: f64 = 0.05;

/// Whether the exposure moves many metabolites.
pub(super) fn is_broad(problem: &Problem) -> bool {
    problem.associated_with_exposure() >= BROAD_FROM
}

pub(super) fn components(problem: &Problem) -> impl Iterator<Item = Composite> {
    let components = problem.shared_components(MOST_COMPONENTS).into_iter();
    components.map(|component| Composite::new(COMPONENT, component.weights))
}

/// The metabolites, each weighted by the exposure's effect on it. Unless the exposure is broad,
/// this would be the mediators themselves, and take their place.
pub(super) fn signature(problem: &Problem) -> Option<Composite> {
    is_broad(problem).then(|| {
        let sites = problem.whole_graph().metabolites();
        let effects: Vec<_> = sites.map(|site| problem.effect_for_weighing(site)).collect();
        let weights = effects.iter().zip(worth_weighting(&effects));
        let weights = weights.map(|(effect, counts)| if counts { effect.location } else { 0.0 });
        Composite::new(SIGNATURE, weights.collect())
    })
}

/// Which metabolites enter the signature: all if `sum of t_k^2 >= 2 * sum of se_k^2`, for the exposure's effects
/// `t_k`, and otherwise those that pass Benjamini-Hochberg. The sampling errors of thousands of null effects would add
/// up to a copy of the exposure, whose slope could take any part of the direct effect.
fn worth_weighting(effects: &[StudentT]) -> Vec<bool> {
    let squares =
        |part: fn(&StudentT) -> f64| effects.iter().map(|effect| part(effect).powi(2)).sum::<f64>();
    if squares(|effect| effect.location) >= 2.0 * squares(|effect| effect.scale) {
        return vec![true; effects.len()];
    }
    benjamini_hochberg(
        &Vec::from_iter(effects.iter().map(|effect| effect.p_value())),
        SIGNATURE_RATE,
    )
}

/// How much of the outcome's variance the composites are expected to explain, over the residual
/// variance. The default is none.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Shrinkage {
    /// That of the components (*lambda*).
    pub(super) share: f64,
    /// Each component's part of it goes with this power of its variance (*p*).
    pub(super) power: i32,
    /// That of the signature.
    pub(super) signature: f64,
}

impl Shrinkage {
    /// `None` if the components are off, or the step leaves the grid.
    fn neighbour(self, rng: &mut ChainRng) -> Option<Self> {
        let position = SHARES.iter().position(|&share| share == self.share)?;
        let share = *SHARES.get(position.checked_add_signed(*[-1, 1].choose(rng)?)?)?;
        let power = self.power + rng.random_range(-1..=1);
        POWERS.contains(&power).then_some(Self { share, power, ..self })
    }
}

#[derive(Clone)]
pub(super) struct ShrinkagePrior {
    /// Each with its variance.
    components: Vec<(MetaboliteIndex, f64)>,
    signature: Option<(MetaboliteIndex, f64)>,
}

impl ShrinkagePrior {
    pub(super) fn new(problem: &Problem) -> Self {
        let with_variance = |(_, site)| (site, problem.residual_covariance(site, site));
        let (signature, components): (Vec<_>, Vec<_>) = problem
            .composites()
            .filter(|&(_, site)| problem.residual_covariance(site, site) > 0.0)
            .partition(|(name, _)| *name == SIGNATURE);
        Self {
            components: components.into_iter().map(with_variance).collect(),
            signature: signature.into_iter().map(with_variance).next(),
        }
    }

    pub(super) fn has_components(&self) -> bool {
        !self.components.is_empty()
    }

    pub(super) fn has_signature(&self) -> bool {
        self.signature.is_some()
    }

    /// A proposal whose ratio is that of the likelihoods alone. Half the time it is a step to a
    /// neighbouring share or power; otherwise the components' part, the signature's or both are
    /// drawn from the prior.
    pub(super) fn propose(&self, mut shrinkage: Shrinkage, rng: &mut ChainRng) -> Shrinkage {
        let which = rng.random_range(0..6);
        if which >= 3 {
            return shrinkage.neighbour(rng).unwrap_or(shrinkage);
        }
        if self.has_components() && which != 0 {
            let drawn = SHARES.choose(rng).copied().zip(POWERS.choose(rng).copied());
            (shrinkage.share, shrinkage.power) = drawn.filter(|_| rng.random()).unwrap_or_default();
        }
        if self.has_signature() && which != 1 {
            shrinkage.signature =
                if rng.random_bool(SIGNATURE_CHANCE) { SIGNATURE_SHARE } else { 0.0 };
        }
        shrinkage
    }

    /// Each composite that is switched on, with the prior standard deviation of its slope.
    pub(super) fn standard_deviations(
        &self,
        shrinkage: Shrinkage,
    ) -> impl Iterator<Item = (MetaboliteIndex, f64)> {
        let Shrinkage { share, power, signature } = shrinkage;
        let total: f64 = self.components.iter().map(|component| component.1.powi(power)).sum();
        let components = self
            .components
            .iter()
            .map(move |&(site, variance)| (site, share * variance.powi(power - 1) / total));
        let signature = self.signature.map(|(site, variance)| (site, signature / variance));
        components
            .chain(signature)
            .filter(|prior| prior.1 > 0.0)
            .map(|(site, variance)| (site, variance.sqrt()))
    }
}
