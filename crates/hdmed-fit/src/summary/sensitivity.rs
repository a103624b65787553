//! How strong an unmeasured confounder of the metabolites and the outcome would have to be.
//!
//! In each draw the slopes make one composite of the metabolites. If its error is correlated with the
//! outcome's, part of its slope is no effect (Imai, Keele and Yamamoto, 2010).

use hdmed_diagnostics::Estimate;
use hdmed_likelihood::EffectScale;
use hdmed_likelihood::Reported;

use super::parts::{EffectSummary, Sensitivity};
use crate::draws::{Fit, Series};

/// From this share of events on, odds and hazard ratios are no longer near risk ratios.
const COMMON: f64 = 0.15;

impl Fit {
    /// The indirect effect at each correlation.
    pub(super) fn sensitivity_curve(&self, level: f64) -> Vec<(f64, Estimate)> {
        let Some([_, falls]) = self.series(Series::SENSITIVITY) else { return Vec::new() };
        let point = |step: i32| {
            let rho = f64::from(step) / 20.0;
            let tangent = rho / (1.0 - rho * rho).sqrt();
            let draws = self.overall[&Series::Nie]
                .iter()
                .zip(falls)
                .map(|(nie, fall)| nie - fall * tangent);
            (rho, Estimate::of(draws, level).unwrap_or_default())
        };
        (-19..=19).map(point).collect()
    }

    /// All but the curve, which has no diagnostics.
    pub(super) fn sensitivity(&self, level: f64) -> Option<Sensitivity> {
        let [at_zero, _] = self.series(Series::SENSITIVITY)?;
        let (name, scale) = ("rho_at_zero", Reported::plain(EffectScale::Correlation));
        let label = "correlation of errors that would explain it".to_owned();
        Some(Sensitivity {
            curve: Vec::new(),
            rho_at_zero: self.effect(
                name.to_owned(),
                label,
                &scale,
                &self.by_chain(at_zero),
                level,
            ),
            strongest_covariate: self.strongest_covariate.clone(),
        })
    }

    /// The E-values of a ratio's median, and of the end of its interval that is nearer to one
    /// (VanderWeele and Ding, 2017). `is_inverse` marks a hazard ratio.
    pub(super) fn e_values(&self, effect: &EffectSummary, is_inverse: bool) -> [f64; 2] {
        let is_common = self.run.event_share.is_some_and(|share| share >= COMMON);
        let as_risk_ratio = |ratio: f64| match (is_common, effect.scale, is_inverse) {
            (true, EffectScale::OddsRatio | EffectScale::MarginalOddsRatio, _) => ratio.sqrt(),
            (true, _, true) => {
                (1.0 - 0.5_f64.powf(ratio.sqrt())) / (1.0 - 0.5_f64.powf(ratio.sqrt().recip()))
            }
            _ => ratio,
        };
        let nearest = 1_f64.max(effect.estimate.lower).min(effect.estimate.upper);
        [effect.point(), nearest].map(|ratio| {
            let ratio = as_risk_ratio(ratio.max(ratio.recip()));
            ratio + (ratio * (ratio - 1.0)).sqrt()
        })
    }
}
