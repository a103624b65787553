//! The findings of a fit, with names attached.

use hdmed_study::Warning;

use super::confirmation::Tested;
use super::headline::Headline;
use super::named::NamedPathway;
use super::options::SummaryOptions;
use super::parts::{
    DriverGroup, EffectSummary, Finding, MetaboliteSummary, PathwaySummary, Sensitivity,
};

/// The findings of a [`Fit`](crate::Fit), in the user's units and for its contrast.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Summary {
    /// The selection rule and interval level used.
    pub options: SummaryOptions,
    /// The effects to quote, on a paper's scale.
    pub headline: Headline,
    /// The pathways that are named as an answer, most probable first.
    pub named_pathways: Vec<NamedPathway>,
    /// Each finding of an earlier fit that this one tests.
    pub confirmation: Vec<Tested>,
    /// The natural direct effect.
    pub nde: EffectSummary,
    /// The natural indirect effect, through all metabolites; with an interaction, at the exposed level.
    pub nie: EffectSummary,
    /// The total effect.
    pub te: EffectSummary,
    /// The indirect effect over the total effect. A ratio has heavy tails, so read its median.
    pub proportion_mediated: EffectSummary,
    /// The same effects on the likelihood's other [`Scales`](hdmed_likelihood::Scales): ratios, then
    /// differences in the mean with their proportion mediated, then any marginal odds ratios.
    pub other_scales: Vec<EffectSummary>,
    /// The parts that add up to the indirect effect, named as in [`Fit::nie_parts`](crate::Fit::nie_parts),
    /// and then `nie_without_diffuse`, the sum of the first two.
    pub nie_parts: Vec<EffectSummary>,
    /// With an interaction, the parts of [`Fit::four_ways`](crate::Fit::four_ways), and then any ratio
    /// of `nie_pure`.
    pub four_ways: Vec<EffectSummary>,
    /// What an unmeasured confounder of the metabolites and the outcome could do. `None` for a fit saved in
    /// format 1.
    pub sensitivity: Option<Sensitivity>,
    /// The separate findings that the rule selects, most probable first. Every selected pathway is
    /// in one. `None` for a fit saved in format 1, which lacks the draws for them.
    pub findings: Option<Vec<Finding>>,
    /// The driver groups that the rule selects, most probable first. `None` for a model without drivers,
    /// such as PLS, and where there are no `findings` to be had.
    pub drivers: Option<Vec<DriverGroup>>,
    /// The hyperparameters.
    pub hyperparameters: Vec<EffectSummary>,
    /// Every pathway, most probable first.
    pub pathways: Vec<PathwaySummary>,
    /// Every metabolite in the model, most probable mediator first.
    pub metabolites: Vec<MetaboliteSummary>,
    /// Every warning about the data, the model and the draws, with the [notes](hdmed_study::WarningKind::is_note) last.
    pub warnings: Vec<Warning>,
}

impl Summary {
    /// The overall effects, in the order of the effects table.
    pub fn effects(&self) -> impl Iterator<Item = &EffectSummary> {
        let on_predictor = [&self.nde, &self.nie, &self.te, &self.proportion_mediated];
        let at_zero = self.sensitivity.iter().map(|sensitivity| &sensitivity.rho_at_zero);
        on_predictor
            .into_iter()
            .chain(&self.other_scales)
            .chain(&self.nie_parts)
            .chain(&self.four_ways)
            .chain(at_zero)
    }

    /// The overall effect with this name in the tables, such as `nie_risk_difference`.
    pub fn effect(&self, name: &str) -> Option<&EffectSummary> {
        self.effects().find(|effect| effect.name == name)
    }

    /// The [findings](Self#structfield.findings), most probable first; none for a fit saved in format 1.
    pub fn findings(&self) -> &[Finding] {
        self.findings.as_deref().unwrap_or_default()
    }

    /// The [driver groups](Self#structfield.drivers), most probable first; none for a model without drivers.
    pub fn drivers(&self) -> &[DriverGroup] {
        self.drivers.as_deref().unwrap_or_default()
    }

    /// The pathways that the rule selects, most probable first.
    pub fn selected(&self) -> impl Iterator<Item = &PathwaySummary> {
        self.pathways.iter().filter(|pathway| pathway.selected)
    }

    /// Whether the fit has the one-at-a-time regressions, as any has from format 7 on.
    pub fn has_associations(&self) -> bool {
        self.metabolites.iter().any(|own| own.with_exposure.is_some())
    }

    /// The pathway with this ID.
    pub fn pathway(&self, id: &str) -> Option<&PathwaySummary> {
        self.pathways.iter().find(|pathway| pathway.id == id)
    }

    /// The metabolite with this ID.
    pub fn metabolite(&self, id: &str) -> Option<&MetaboliteSummary> {
        self.metabolites.iter().find(|metabolite| metabolite.id == id)
    }
}
