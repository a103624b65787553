//! Each metabolite on its own, against the exposure and against the outcome.

use hdmed_regression::StudentT;
use serde::{Deserialize, Serialize};

/// Beyond so many degrees of freedom, Student's t is the normal to four digits.
const NORMAL: f64 = 1e6;

/// One coefficient of a classical regression.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Coefficient {
    /// Its estimate.
    pub estimate: f64,
    /// Its standard error.
    pub se: f64,
    degrees_of_freedom: f64,
}

impl Coefficient {
    /// With no degrees of freedom its test is Wald's. `None` unless both numbers are finite, and the error is above zero.
    pub fn new(estimate: f64, se: f64, degrees_of_freedom: Option<f64>) -> Option<Self> {
        let degrees_of_freedom = degrees_of_freedom.unwrap_or(NORMAL);
        (estimate.is_finite() && se.is_finite() && se > 0.0).then_some(Self {
            estimate,
            se,
            degrees_of_freedom,
        })
    }

    /// The two-sided p-value.
    pub fn p_value(&self) -> f64 {
        StudentT::new(self.estimate, self.se, self.degrees_of_freedom).p_value()
    }

    /// Half the width of its confidence interval.
    pub fn half_width(&self, level: f64) -> f64 {
        StudentT::new(0.0, self.se, self.degrees_of_freedom).quantile((1.0 + level) / 2.0)
    }

    /// Rubin's rules, with the degrees of freedom of Barnard and Rubin (1999). `None` if a data set gave none.
    pub(super) fn pooled(each: impl Iterator<Item = Option<Self>>) -> Option<Self> {
        let each = each.collect::<Option<Vec<_>>>()?;
        let (count, complete) = (each.len() as f64, each[0].degrees_of_freedom);
        let mean = each.iter().map(|own| own.estimate).sum::<f64>() / count;
        let within = each.iter().map(|own| own.se * own.se).sum::<f64>() / count;
        let squares: f64 = each.iter().map(|own| (own.estimate - mean).powi(2)).sum();
        let between = (1.0 + 1.0 / count) * squares / (count - 1.0);
        let missing = between / (within + between);
        let observed = (complete + 1.0) / (complete + 3.0) * complete * (1.0 - missing);
        let freedom = (missing * missing / (count - 1.0) + observed.recip()).recip();
        Self::new(mean, (within + between).sqrt(), Some(freedom))
    }
}

/// A metabolite's two regressions, with no other metabolite in them. Each is `None` if it has no finite estimate.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Association {
    /// The contrast's effect on it, in its standard deviations.
    pub exposure: Option<Coefficient>,
    /// The effect of one of those on the outcome's linear predictor, given the exposure.
    pub outcome: Option<Coefficient>,
}
