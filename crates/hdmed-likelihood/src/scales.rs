//! The scales on which a likelihood reports its effects.

use serde::{Deserialize, Serialize};

/// What a quantity is measured in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum EffectScale {
    /// The outcome's units, or a hyperparameter's own.
    Natural,
    /// The log-odds of the event.
    LogOdds,
    /// A ratio of odds, conditional on the covariates and the metabolites.
    OddsRatio,
    /// A difference in the probability of the event.
    RiskDifference,
    /// A share of the total effect.
    Proportion,
    /// Any other linear predictor.
    Predictor,
    /// Any other ratio.
    Ratio,
    /// Any other difference in the outcome's mean.
    Difference,
    /// A correlation.
    Correlation,
    /// A ratio of the whole population's odds under two exposures.
    MarginalOddsRatio,
}

impl EffectScale {
    /// Its name. For any other predictor, ratio or difference the tables give the likelihood's own.
    pub fn name(self) -> &'static str {
        match self {
            Self::Natural => "natural",
            Self::LogOdds => "log_odds",
            Self::OddsRatio => "odds_ratio",
            Self::RiskDifference => "risk_difference",
            Self::Proportion => "proportion",
            Self::Predictor => "predictor",
            Self::Ratio => "ratio",
            Self::Difference => "difference",
            Self::Correlation => "correlation",
            Self::MarginalOddsRatio => "marginal_odds_ratio",
        }
    }

    /// Whether it is a ratio, so that no effect is one.
    pub fn is_ratio(self) -> bool {
        matches!(self, Self::OddsRatio | Self::MarginalOddsRatio | Self::Ratio)
    }
}

/// The scales of a [`Likelihood`](crate::Likelihood)'s effects, in words. The tables and the report
/// take their rows, names and sentences from these, and a saved fit keeps them.
///
/// ```
/// use hdmed_likelihood::Scales;
///
/// let scales = Scales::linked("Poisson", "log rate").with_ratio("rate ratio").with_difference("mean count");
/// assert_eq!(scales.difference_name().unwrap(), "mean_count_difference");
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[must_use]
pub struct Scales {
    regression: String,
    predictor: Option<String>,
    ratio: Option<String>,
    mean: Option<String>,
    /// The name of a second ratio, and of the parameter that makes it.
    #[serde(default)]
    inverse_ratio: Option<[String; 2]>,
    #[serde(default)]
    qualifier: Option<String>,
    #[serde(default)]
    scores: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    second_mean: Option<String>,
}

impl Scales {
    /// Effects are in the outcome's own units.
    pub fn natural() -> Self {
        Self {
            regression: "linear".to_owned(),
            predictor: None,
            ratio: None,
            mean: None,
            inverse_ratio: None,
            qualifier: None,
            scores: None,
            second_mean: None,
        }
    }

    /// Effects are on a linear predictor, such as the `"log-odds"` of a `"logistic"` regression.
    pub fn linked(regression: &str, predictor: &str) -> Self {
        Self {
            regression: regression.to_owned(),
            predictor: Some(predictor.to_owned()),
            ..Self::natural()
        }
    }

    /// Sets the kind of regression.
    pub fn named(self, regression: &str) -> Self {
        Self { regression: regression.to_owned(), ..self }
    }

    /// Also reports their exponentials, as ratios of this name, such as `"odds ratio"`.
    pub fn with_ratio(self, ratio: &str) -> Self {
        Self { ratio: Some(ratio.to_owned()), ..self }
    }

    /// Also reports differences in [`LikelihoodChain::mean`](crate::LikelihoodChain::mean), by
    /// g-computation, under this name for the mean. A `"risk"` is told in percentage points.
    pub fn with_difference(self, mean: &str) -> Self {
        Self { mean: Some(mean.to_owned()), ..self }
    }

    /// Likewise for [`LikelihoodChain::second_means`](crate::LikelihoodChain::second_means), beside the first.
    pub fn with_second_difference(self, mean: &str) -> Self {
        Self { second_mean: Some(mean.to_owned()), ..self }
    }

    /// The name of that second mean, if its differences are reported.
    pub fn second_mean(&self) -> Option<&str> {
        self.second_mean.as_deref()
    }

    /// Also reports `exp(-parameter * effect)` as ratios of this name, as a Weibull's shape turns
    /// effects on log time into hazard ratios. The likelihood must report that parameter.
    pub fn with_inverse_ratio(self, ratio: &str, parameter: &str) -> Self {
        Self { inverse_ratio: Some([ratio.to_owned(), parameter.to_owned()]), ..self }
    }

    /// Sets words that follow the mean's name in a sentence, such as `"up to 365"`.
    pub fn qualified(self, qualifier: &str) -> Self {
        Self { qualifier: Some(qualifier.to_owned()), ..self }
    }

    /// Names the scores of [`Likelihood::linear_outcome`](crate::Likelihood::linear_outcome).
    pub fn with_scores(self, scores: &str) -> Self {
        Self { scores: Some(scores.to_owned()), ..self }
    }

    /// The name of the mean with its qualifier, if its differences are reported.
    pub fn qualified_mean(&self) -> Option<String> {
        let mean = self.mean.as_ref()?;
        Some(
            self.qualifier.as_ref().map_or(mean.clone(), |qualifier| format!("{mean} {qualifier}")),
        )
    }

    /// The name of the scores that stand for the outcome in plots, if any do.
    pub fn scores(&self) -> Option<&str> {
        self.scores.as_deref()
    }

    /// The name of the [inverse ratio](Self::with_inverse_ratio), if one is reported.
    pub fn inverse_ratio(&self) -> Option<&str> {
        self.inverse_ratio.as_ref().map(|[name, _]| name.as_str())
    }

    /// The kind of regression.
    pub fn regression(&self) -> &str {
        &self.regression
    }

    /// The name of the linear predictor, unless it is the outcome itself.
    pub fn predictor(&self) -> Option<&str> {
        self.predictor.as_deref()
    }

    /// The name of the ratio, if one is reported.
    pub fn ratio(&self) -> Option<&str> {
        self.ratio.as_deref()
    }

    /// The name of the mean, if its differences are reported.
    pub fn mean(&self) -> Option<&str> {
        self.mean.as_deref()
    }

    /// What follows `nde_`, `nie_` and `te_` in the names of those differences.
    pub fn difference_name(&self) -> Option<String> {
        self.of_differences().map(|scale| scale.name)
    }

    /// The same for the second mean.
    pub fn second_difference_name(&self) -> Option<String> {
        self.second_mean().map(|mean| Reported::difference_in(mean).name)
    }

    /// The same with no differences in means, for a design that does not identify them.
    pub fn without_difference(self) -> Self {
        Self { mean: None, second_mean: None, ..self }
    }

    /// The scale of the linear predictor.
    pub fn of_predictor(&self) -> Reported {
        let Some(predictor) = &self.predictor else { return Reported::plain(EffectScale::Natural) };
        let ratio = self.of_ratios().map(|ratio| format!("log {}", ratio.noun));
        let noun = ratio.unwrap_or(format!("effect on the {predictor}"));
        Reported { noun, ..Reported::new(predictor, EffectScale::LogOdds, EffectScale::Predictor) }
    }

    /// The scale of its exponential, if that is a ratio.
    pub fn of_ratios(&self) -> Option<Reported> {
        let scale = Reported::new(self.ratio.as_ref()?, EffectScale::OddsRatio, EffectScale::Ratio);
        Some(if scale.kind == EffectScale::OddsRatio || scale.is_hazard_ratio() {
            scale.conditional()
        } else {
            scale
        })
    }

    /// These follow from the risks, where the ratios are of odds.
    pub fn of_marginal_ratios(&self) -> Option<Reported> {
        let kinds = [self.of_ratios()?.kind, self.of_differences()?.kind];
        (kinds == [EffectScale::OddsRatio, EffectScale::RiskDifference]).then(|| Reported {
            noun: "odds ratio, marginal".to_owned(),
            ..Reported::plain(EffectScale::MarginalOddsRatio)
        })
    }

    /// With the name of the parameter.
    pub fn of_inverse_ratios(&self) -> Option<(Reported, &str)> {
        let [name, parameter] = self.inverse_ratio.as_ref()?;
        Some((
            Reported::new(name, EffectScale::OddsRatio, EffectScale::Ratio).conditional(),
            parameter,
        ))
    }

    /// The scale of differences in the mean, if there is one.
    pub fn of_differences(&self) -> Option<Reported> {
        self.mean().map(Reported::difference_in)
    }
}

/// One scale, as the tables and the report name it.
#[derive(Debug)]
pub struct Reported {
    /// What kind of scale it is.
    pub kind: EffectScale,
    /// Its name in the tables.
    pub name: String,
    /// What follows "direct", "indirect" and "total".
    pub noun: String,
}

impl Reported {
    /// A scale with no name but that of its kind.
    pub fn plain(kind: EffectScale) -> Self {
        Self { kind, name: kind.name().to_owned(), noun: "effect".to_owned() }
    }

    /// That of differences in a mean of this name.
    pub fn difference_in(mean: &str) -> Self {
        Self::new(
            &format!("{mean} difference"),
            EffectScale::RiskDifference,
            EffectScale::Difference,
        )
    }

    /// Whether it is that of ratios of hazards.
    pub fn is_hazard_ratio(&self) -> bool {
        self.name == "hazard_ratio"
    }

    /// For a ratio that is not collapsible, and so depends on what else is in the regression.
    fn conditional(self) -> Self {
        Self { noun: format!("{}, conditional", self.noun), ..self }
    }

    fn new(words: &str, known: EffectScale, other: EffectScale) -> Self {
        let name = words.to_lowercase().replace([' ', '-'], "_");
        Self {
            kind: if name == known.name() { known } else { other },
            name,
            noun: words.to_owned(),
        }
    }
}
