//! What a summary says of one effect, finding, pathway or metabolite.

use super::associations::AssociationSummary;
use hdmed_diagnostics::{Convergence, Estimate};
use hdmed_likelihood::EffectScale;

/// The posterior of one quantity.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct EffectSummary {
    /// Its name in the tables.
    pub name: String,
    /// Its name in words, such as "indirect odds ratio".
    pub label: String,
    /// Whether it is a natural direct or indirect effect, or a part of the latter.
    pub is_natural: bool,
    /// What it is measured in.
    pub scale: EffectScale,
    /// The name of that scale in the tables.
    pub scale_name: String,
    /// Its centre and interval.
    pub estimate: Estimate,
    /// How well the chains know it.
    pub convergence: Convergence,
    /// Set for a proportion whose total effect has an interval that holds zero.
    pub unstable: bool,
    /// For a ratio, the E-values of its median and of its interval: how strongly, as a risk ratio, an
    /// unmeasured confounder would have to be associated with both ends of a link to explain each away.
    pub e_values: Option<[f64; 2]>,
}

impl EffectSummary {
    /// The posterior mean.
    pub fn mean(&self) -> f64 {
        self.estimate.mean
    }

    /// The ends of the credible interval.
    pub fn interval(&self) -> (f64, f64) {
        (self.estimate.lower, self.estimate.upper)
    }

    /// The number to report: the mean, or for a ratio, whose tail would rule its mean, the median.
    pub fn point(&self) -> f64 {
        let is_ratio = self.scale.is_ratio() || self.scale == EffectScale::Proportion;
        if is_ratio { self.estimate.median } else { self.estimate.mean }
    }
}

/// The indirect effect, if the errors of the mediators' composite and the outcome were correlated.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Sensitivity {
    /// Each correlation *rho* from -0.95 to 0.95, with the indirect effect there.
    pub curve: Vec<(f64, Estimate)>,
    /// The correlation at which there would be no indirect effect.
    pub rho_at_zero: EffectSummary,
    /// The covariate that would give the largest correlation if it had not been measured, and the size
    /// of that correlation.
    pub strongest_covariate: Option<(String, f64)>,
}

/// A small group of metabolites that are proxies for one another, of which probably one mediates.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Finding {
    /// The probability that at least one of the metabolites mediates.
    pub probability: f64,
    /// Whether one of them is in the model by assumption. The probability then says nothing.
    pub forced: bool,
    /// Their IDs, most probable first.
    pub metabolites: Vec<String>,
    /// The IDs of the pathways with a route through them, best first; none if they are in none.
    pub pathways: Vec<String>,
    /// The indirect effect through them, counting zero in the draws in which none mediates.
    pub effect: Estimate,
    /// The same as the [headline's](crate::Headline) ratio, if it has any.
    pub ratio: Option<Estimate>,
    /// The effect over only the other draws.
    pub effect_if_selected: Estimate,
    /// The IDs of one or two samples, if its first metabolite rests on them; see [`Fit::evidence`](crate::Fit::evidence).
    pub rests_on: Vec<String>,
    /// The share of its first metabolite's values that was filled; `None` in a fit that was saved without it.
    pub filled: Option<f64>,
    /// The IDs of metabolites that seem to mediate too, but may only make up for this one's measurement error. Each has the
    /// reliability of this one at which it would vanish. Their effects count in this one's.
    pub possible_proxies: Vec<(String, f64)>,
}

impl Finding {
    /// The IDs of all whose effects count in its own.
    pub(super) fn carriers(&self) -> impl Iterator<Item = &String> {
        self.metabolites.iter().chain(self.possible_proxies.iter().map(|(id, _)| id))
    }
}

/// One pathway that drives the effect, or a few rivals of which probably one does. A *driver* is a
/// pathway whose members together explain the data, unlike one that only shares a mediator with it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct DriverGroup {
    /// The probability that at least one of the pathways is both selected and a driver.
    pub probability: f64,
    /// Their IDs, most probable first.
    pub pathways: Vec<String>,
    /// The positions in [`Summary::findings`](crate::Summary::findings()) of its mediators, best first.
    pub findings: Vec<usize>,
    /// The indirect effect through their metabolites, each counted once, but for those of findings that are
    /// not listed here. Two groups may share a mediator, so their effects need not add up.
    pub effect: Estimate,
}

/// The posterior of one pathway.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct PathwaySummary {
    /// Its ID.
    pub id: String,
    /// Its name, or its ID if it has none.
    pub name: String,
    /// The probability that it holds a route from the exposure to the outcome (*delta* = 1).
    pub pip: f64,
    /// Whether it holds a metabolite that is in the model by assumption. Its probabilities then say nothing.
    pub forced: bool,
    /// The Monte Carlo error of `pip`; given where `convergence` is.
    pub pip_mcse: Option<f64>,
    /// In the joint model, the probability that it is selected and also a driver. Where one
    /// mediator is in many pathways `pip` flags them all, and this says which explains the data.
    pub pip_driver: Option<f64>,
    /// The diagnostics of that; given where `convergence` is.
    pub driver_convergence: Convergence,
    /// With a permutation check, how often chance alone gives any pathway so high a `pip`: one
    /// more than the number of such refits, over one more than the number of refits.
    pub permutation_p: Option<f64>,
    /// Whether the rule selects it, and it does not rest on [possible proxies](Finding::possible_proxies) or forced metabolites alone.
    pub selected: bool,
    /// The effect along paths inside it, counting zero in the draws that do not select it.
    pub effect: Estimate,
    /// The same as the [headline's](crate::Headline) ratio, if it has any.
    pub ratio: Option<Estimate>,
    /// The effect over only the draws that select it; `None` if there are too few.
    pub effect_if_selected: Option<Estimate>,
    /// Its share of the indirect effect. The shares of all pathways add up to `nie_in_pathways`.
    pub share: Estimate,
    /// The diagnostics of `effect`, for the ten leading pathways and all with `pip` of 0.05 or more.
    pub convergence: Convergence,
    /// Its metabolites in the model, parents before children.
    pub members: Vec<MemberSummary>,
    /// Its directed edges, as positions in `members`.
    pub edges: Vec<(usize, usize)>,
}

/// A metabolite's part in one pathway.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct MemberSummary {
    /// The metabolite's ID.
    pub id: String,
    /// How often it is in the pathway's member set (the paper's *O*), over all draws.
    pub frequency: f64,
}

/// The posterior of one metabolite.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct MetaboliteSummary {
    /// Its ID.
    pub id: String,
    /// Its name, or its ID if it has none. An untargeted feature's is its m/z, its ID and what it may be.
    pub name: String,
    /// The network compounds that it matched.
    pub compounds: Vec<String>,
    /// If the model has weighed them: what it may be, most probable first, with none of its candidates among them.
    pub identities: Vec<IdentitySummary>,
    /// The IDs of the other ions of the same compound, which were left out as it speaks for them.
    pub coeluting: Vec<String>,
    pub(super) is_feature: bool,
    /// Whether it is in any pathway.
    pub in_pathway: bool,
    /// Whether it could be any of several compounds. It counts once all the same.
    pub ambiguous: bool,
    /// The probability that the exposure moves it directly (*psi* = 1).
    pub pip_exposure: f64,
    /// The probability that it affects the outcome (*phi* = 1).
    pub pip_outcome: f64,
    /// The probability that it mediates: the exposure moves it, directly or through a precursor, and it carries an effect to the outcome.
    pub pip_mediator: f64,
    /// The probability that it is on some route, if only upstream of a mediator.
    pub pip_route: f64,
    /// Whether it is in the model by assumption. Its probabilities then say nothing.
    pub forced: bool,
    /// The position in [`Summary::findings`](crate::Summary::findings()) of the one that it is in.
    pub finding: Option<usize>,
    /// Its regression on the exposure, in its standard deviations. `None` if that has no estimate, and before format 7.
    pub with_exposure: Option<AssociationSummary>,
    /// The outcome's regression on it and the exposure, likewise.
    pub with_outcome: Option<AssociationSummary>,
    /// Its compound's IDs in public databases, beside its own in the network.
    pub other_ids: Vec<String>,
    /// The share of its values that was filled; `None` in a fit that was saved without it.
    pub filled: Option<f64>,
    /// Whether it is in a finding, and the rule selects it on its own `pip_mediator`.
    pub selected: bool,
    /// The contrast's direct effect on it in standard deviations, given that there is one.
    pub alpha_if_selected: Estimate,
    /// Its effect on the outcome for one standard deviation, over the draws that give it one;
    /// `None` if there are too few.
    pub slope_if_selected: Option<Estimate>,
    /// With an interaction, the probability that the exposure changes its slope.
    pub pip_interaction: Option<f64>,
    /// The contrast's change in that slope, over the draws that have one. The slope above is then that
    /// at the exposed level.
    pub interaction_if_selected: Option<Estimate>,
    /// The part of the indirect effect that reaches the outcome from it, over the draws in which
    /// it is on a route.
    pub effect_if_selected: Option<Estimate>,
}

impl MetaboliteSummary {
    /// Its name and, if that is only tentative, the probability that it is right.
    pub fn label(&self) -> String {
        match self.identities.iter().find(|identity| identity.compounds.is_empty()) {
            Some(none) if !self.is_feature => {
                format!("{} (tentative, {})", self.name, percent(1.0 - none.probability))
            }
            _ => self.name.clone(),
        }
    }
}

/// One thing that a metabolite of uncertain identity may be.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct IdentitySummary {
    /// Mostly one compound's ID; empty for "none of these".
    pub compounds: Vec<String>,
    /// Its prior probability.
    pub prior: f64,
    /// Its posterior probability.
    pub probability: f64,
}

/// An identity that is in doubt is never shown as certain.
pub(super) fn percent(probability: f64) -> String {
    format!("{:.0}%", (100.0 * probability).clamp(1.0, 99.0))
}
