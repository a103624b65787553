//! The overall effects, on each scale that the likelihood reports.

use hdmed_diagnostics::Estimate;
use hdmed_likelihood::EffectScale;
use hdmed_likelihood::Reported;
use ndarray::Array2;

use super::parts::EffectSummary;
use crate::draws::{Fit, Series};

/// On the log scale.
const NOTABLE_GAP: f64 = 0.1;

impl Fit {
    /// The direct, indirect and total effects on the linear predictor, and the proportion mediated.
    pub(super) fn on_predictor(&self, level: f64) -> ([EffectSummary; 3], EffectSummary) {
        self.decomposition([self.nde(), self.nie()], &self.run.scales.of_predictor(), None, level)
    }

    pub(super) fn parts_of_indirect(&self, level: f64) -> Vec<EffectSummary> {
        let mut parts: Vec<_> = self.nie_parts().collect();
        if let [inside, outside, _] = &parts[..] {
            parts.push(("nie_without_diffuse", &inside.1 + &outside.1));
        }
        let (scale, words) = (
            self.run.scales.of_predictor(),
            ["in pathways", "outside pathways", "diffuse", "not diffuse"],
        );
        let summarise = |((name, draws), words): ((&str, _), _)| {
            let label = format!("indirect {}, {words}", scale.noun);
            EffectSummary {
                is_natural: self.run.intermediates.is_empty(),
                ..self.effect(name.to_owned(), label, &scale, &draws, level)
            }
        };
        parts.into_iter().zip(words).map(summarise).collect()
    }

    /// The four parts, and then the pure indirect effect's ratio.
    pub(super) fn parts_of_total(&self, level: f64) -> Vec<EffectSummary> {
        let (Some(parts), scale) = (self.four_ways(), self.run.scales.of_predictor()) else {
            return Vec::new();
        };
        let pure = |scale: &Reported| format!("pure indirect {}", scale.noun);
        let labels = [
            format!("controlled direct {}", scale.noun),
            "reference interaction".to_owned(),
            "mediated interaction".to_owned(),
            pure(&scale),
        ];
        let ratio = self.run.scales.of_ratios().map(|scale| {
            self.effect(
                format!("nie_pure_{}", scale.name),
                pure(&scale),
                &scale,
                &parts[3].1.exp(),
                level,
            )
        });
        let effects = parts.iter().zip(labels).map(|((name, draws), label)| {
            self.effect((*name).to_owned(), label, &scale, draws, level)
        });
        effects.chain(ratio).collect()
    }

    pub(super) fn on_other_scales(&self, level: f64) -> Vec<EffectSummary> {
        let (scales, mut effects) = (&self.run.scales, Vec::new());
        if let Some(scale) = scales.of_ratios() {
            effects.extend(self.ratios(&scale, None, level));
        }
        if let Some((scale, parameter)) = scales.of_inverse_ratios()
            && let Some((_, factor)) = self.hyperparameters().find(|(name, _)| *name == parameter)
        {
            effects.extend(self.ratios(&scale, Some(-factor), level));
        }
        if let Some((scale, draws)) = scales.of_differences().zip(self.differences()) {
            let (differences, proportion) = self.decomposition(draws, &scale, scales.mean(), level);
            effects.extend(differences.into_iter().chain([proportion]));
        }
        if let Some((mean, draws)) = scales.second_mean().zip(self.second_differences()) {
            effects.extend(
                self.decomposition(draws, &Reported::difference_in(mean), Some(mean), level).0,
            );
        }
        effects.extend(self.marginal_odds_ratios(level).into_iter().flatten());
        effects
    }

    fn marginal_odds_ratios(&self, level: f64) -> Option<[EffectSummary; 3]> {
        Some(self.three_ratios(
            &self.draws_of_marginal_ratios()?,
            &self.run.scales.of_marginal_ratios()?,
            false,
            level,
        ))
    }

    /// The direct, indirect and total ones: from the population's risk at the reference, then with the exposure changed, then with the
    /// metabolites too.
    pub(super) fn draws_of_marginal_ratios(&self) -> Option<[Array2<f64>; 3]> {
        self.run.scales.of_marginal_ratios()?;
        let ([start], [direct, indirect]) =
            (self.series([Series::MeanAtReference])?, self.differences()?);
        let start = self.by_chain(start);
        let middle = &start + direct;
        let end = &middle + indirect;
        // Under separation a risk can round to 0 or 1.
        let odds = |risk: f64| risk.max(f64::EPSILON) / (1.0 - risk).max(f64::EPSILON);
        let [start, middle, end] = [start, middle, end].map(|risks| risks.mapv(odds));
        Some([&middle / &start, &end / middle, end / start])
    }

    /// The exponentials of the effects, times any factor. They are ratios of means, so a direct effect
    /// that changes the spread of the linear predictor counts that too.
    fn ratios(
        &self,
        scale: &Reported,
        factor: Option<Array2<f64>>,
        level: f64,
    ) -> [EffectSummary; 3] {
        let (is_inverse, mut direct) = (factor.is_some(), self.nde());
        let factor = factor.unwrap_or_else(|| Array2::ones(direct.dim()));
        if let Some([.., spread]) = self.series(Series::INTERACTION) {
            direct += &(self.by_chain(spread) * &factor);
        }
        let ratios =
            [direct.clone(), self.nie(), direct + self.nie()].map(|draws| (draws * &factor).exp());
        self.three_ratios(&ratios, scale, is_inverse, level)
    }

    fn three_ratios(
        &self,
        ratios: &[Array2<f64>; 3],
        scale: &Reported,
        is_inverse: bool,
        level: f64,
    ) -> [EffectSummary; 3] {
        self.three_effects(ratios, scale, &format!("_{}", scale.name), level).map(|effect| {
            EffectSummary {
                e_values: Some(self.e_values(&effect, is_inverse || scale.is_hazard_ratio()))
                    .filter(|_| self.series(Series::SENSITIVITY).is_some()),
                ..effect
            }
        })
    }

    /// Says so if the direct ratio is far from the exponential of the direct effect.
    pub(super) fn spread_warning(&self, direct: &EffectSummary) -> Option<String> {
        let ([.., spread], ratio) = (self.series(Series::INTERACTION)?, self.run.scales.ratio()?);
        let gap = spread.iter().sum::<f64>() / spread.len() as f64;
        (gap.abs() > direct.estimate.sd.max(NOTABLE_GAP)).then(|| {
        format!(
            "Through the interaction, the exposure also changes how much people differ. So the direct and total {ratio}s, which \
             compare the population's means, are {:.2} times the exponentials of the log {ratio}s, which are means over people. \
             Say which you report, and prefer any differences.",
            gap.exp()
        )
    })
    }

    /// `mean` names what the effects are differences in, if that is not the linear predictor.
    fn decomposition(
        &self,
        [direct, indirect]: [Array2<f64>; 2],
        scale: &Reported,
        mean: Option<&str>,
        level: f64,
    ) -> ([EffectSummary; 3], EffectSummary) {
        let suffix = mean.map_or(String::new(), |_| format!("_{}", scale.name));
        let total = &direct + &indirect;
        // Risks that have both reached 0 or 1 leave nothing to mediate.
        let ratios = (&indirect / &total).mapv(|ratio| if ratio.is_nan() { 0.0 } else { ratio });
        let effects = self.three_effects(&[direct, indirect, total], scale, &suffix, level);
        let mut proportion = self.effect(
            format!("proportion_mediated{suffix}"),
            format!(
                "proportion{} mediated",
                mean.map_or(String::new(), |mean| format!(" of {mean}"))
            ),
            &Reported::plain(EffectScale::Proportion),
            &ratios,
            level,
        );
        proportion.unstable = effects[2].estimate.covers(0.0);
        (effects, proportion)
    }

    fn three_effects(
        &self,
        draws: &[Array2<f64>; 3],
        scale: &Reported,
        suffix: &str,
        level: f64,
    ) -> [EffectSummary; 3] {
        [(0, "nde", "direct"), (1, "nie", "indirect"), (2, "te", "total")].map(
            |(which, name, word)| {
                let is_natural = name != "te" && self.run.intermediates.is_empty();
                let kind = if name == "te" || is_natural { "" } else { "interventional " };
                let label = format!("{kind}{word} {}", scale.noun);
                let effect =
                    self.effect(format!("{name}{suffix}"), label, scale, &draws[which], level);
                EffectSummary { is_natural, ..effect }
            },
        )
    }

    pub(super) fn effect(
        &self,
        name: String,
        label: String,
        scale: &Reported,
        draws: &Array2<f64>,
        level: f64,
    ) -> EffectSummary {
        EffectSummary {
            name,
            label,
            is_natural: false,
            scale: scale.kind,
            scale_name: scale.name.clone(),
            estimate: draws
                .as_slice()
                .and_then(|draws| Estimate::with_zeros(draws, 0, level))
                .unwrap_or_default(),
            convergence: self.diagnose(draws),
            unstable: false,
            e_values: None,
        }
    }

    pub(super) fn parameter(&self, name: &str, draws: &Array2<f64>, level: f64) -> EffectSummary {
        self.effect(
            name.to_owned(),
            name.to_owned(),
            &Reported::plain(EffectScale::Natural),
            draws,
            level,
        )
    }
}
