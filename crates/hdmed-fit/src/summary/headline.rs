//! The one scale on which a paper gives the effects: the outcome's units, or odds, hazard or rate ratios.

use hdmed_diagnostics::Estimate;
use hdmed_likelihood::EffectScale;

use super::parts::EffectSummary;

use crate::draws::Fit;

/// The effects to quote.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Headline {
    /// The name of the ratios, such as "hazard ratio"; `None` if the effects are differences.
    pub ratio: Option<String>,
    /// The total effect.
    pub total: EffectSummary,
    /// The natural direct effect.
    pub direct: EffectSummary,
    /// The natural indirect effect.
    pub indirect: EffectSummary,
    /// Its diffuse part, if the model has one.
    pub diffuse: Option<Estimate>,
    /// Its part through metabolites that are in no finding, if there is any.
    pub beyond_findings: Option<Estimate>,
    /// What turns a small effect on the linear predictor into the logarithm of such a ratio, at its posterior median.
    pub log_ratio_per_unit: f64,
    /// The same for a metabolite's slope, whose ratio is conditional on the other metabolites.
    pub log_ratio_per_slope: f64,
}

/// Takes a part of the indirect effect from the linear predictor to the headline's scale, draw by draw.
///
/// A part `e` becomes `exp(factor * e)`. The factor is 1 for most ratios, and minus the shape for a Weibull's hazard
/// ratio. For a marginal odds ratio it is `ln(indirect ratio) / nie`, so that the parts multiply to that ratio.
pub(super) struct Rescaling {
    /// The name of the ratio, and what follows `nie_` in its row's name.
    pub(super) ratio: Option<(String, String)>,
    pub(super) factors: Vec<f64>,
    pub(super) per_slope: f64,
    level: f64,
}

pub(super) fn median(values: impl IntoIterator<Item = f64>) -> Option<f64> {
    Estimate::of(values, 0.5).map(|estimate| estimate.median)
}

impl Rescaling {
    pub(super) fn new(fit: &Fit, level: f64) -> Self {
        let scales = &fit.run.scales;
        let ratio = scales.ratio().map(str::to_owned).zip(scales.of_ratios().map(|own| own.name));
        let plain = Self { ratio, factors: vec![1.0; fit.draw_count()], per_slope: 1.0, level };
        if let Some((scale, parameter)) = scales.of_inverse_ratios()
            && let Some((_, shape)) = fit.hyperparameters().find(|(name, _)| *name == parameter)
        {
            let factors = Vec::from_iter(-shape);
            let ratio = scales.inverse_ratio().map(|name| (name.to_owned(), scale.name));
            return Self {
                ratio,
                per_slope: median(factors.iter().copied()).unwrap_or(-1.0),
                factors,
                level,
            };
        }
        let Some([_, marginal, _]) = fit.draws_of_marginal_ratios() else { return plain };
        let factors = Vec::from_iter(marginal.ln() / fit.nie());
        // A draw with next to no indirect effect says nothing of the factor.
        let is_sound = |factor: &f64| (f64::EPSILON..=1.001).contains(factor);
        let usual = median(factors.iter().copied().filter(is_sound)).unwrap_or(1.0);
        Self {
            ratio: plain
                .ratio
                .map(|(name, _)| (name, EffectScale::MarginalOddsRatio.name().to_owned())),
            factors: factors
                .into_iter()
                .map(|own| if is_sound(&own) { own } else { usual })
                .collect(),
            ..plain
        }
    }

    /// The ratio of an effect that is zero in the draws not listed. `None` if the headline has no ratios.
    pub(super) fn ratio_of(&self, effects: impl Iterator<Item = (usize, f64)>) -> Option<Estimate> {
        self.ratio.as_ref()?;
        let logs =
            effects.filter(|own| own.1 != 0.0).map(|(draw, effect)| self.factors[draw] * effect);
        let logs = Vec::from_iter(logs);
        Some(
            Estimate::with_zeros(&logs, self.factors.len() - logs.len(), self.level)?
                .exponential(1.0),
        )
    }

    /// An effect's ratio, or else itself. `None` if it is nothing but rounding beside `size`.
    pub(super) fn part(&self, effects: &[f64], size: f64) -> Option<Estimate> {
        effects.iter().find(|effect| effect.abs() > 1e-9 * size)?;
        self.ratio_of(effects.iter().copied().enumerate())
            .or_else(|| Estimate::with_zeros(effects, 0, self.level))
    }
}

impl Headline {
    /// On the linear predictor, as a start.
    pub(super) fn of_predictor([direct, indirect, total]: [EffectSummary; 3]) -> Self {
        Self {
            ratio: None,
            total,
            direct,
            indirect,
            diffuse: None,
            beyond_findings: None,
            log_ratio_per_unit: 1.0,
            log_ratio_per_slope: 1.0,
        }
    }
}
