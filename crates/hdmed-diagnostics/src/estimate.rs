//! The centre, spread and interval of a set of draws.

use std::fmt;

use crate::quantiles::quantiles;
use crate::sums::sum_of;

/// A posterior summary with an equal-tailed interval. Quantiles are R's default (type 7).
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Estimate {
    /// The mean.
    pub mean: f64,
    /// The median.
    pub median: f64,
    /// The standard deviation; zero for a single draw.
    pub sd: f64,
    /// The lower end of the interval.
    pub lower: f64,
    /// The upper end of the interval.
    pub upper: f64,
}

/// The mean and the interval, as in "0.520 (0.310 to 0.740)". A precision sets the decimals; by default
/// the largest of the three has three significant digits.
impl fmt::Display for Estimate {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { mean, lower, upper, .. } = self;
        let largest = mean.abs().max(lower.abs()).max(upper.abs());
        let significant = if largest > 0.0 { (2.0 - largest.log10().floor()) as usize } else { 0 };
        let decimals = formatter.precision().unwrap_or(significant);
        write!(formatter, "{mean:.decimals$} ({lower:.decimals$} to {upper:.decimals$})")
    }
}

impl Estimate {
    /// Summarises draws with an interval that holds the share `level` of them, such as 0.95.
    /// `None` if there are no draws or the level is not within 0 and 1.
    pub fn of(draws: impl IntoIterator<Item = f64>, level: f64) -> Option<Self> {
        Self::with_zeros(&Vec::from_iter(draws), 0, level)
    }

    /// The same for these draws and so many more that are zero, in time linear in those given.
    pub fn with_zeros(draws: &[f64], zeros: usize, level: f64) -> Option<Self> {
        (0.0..=1.0).contains(&level).then_some(())?;
        Self::between(draws, zeros, [(1.0 - level) / 2.0, (1.0 + level) / 2.0])
    }

    /// With an interval between these two quantiles.
    pub(crate) fn between(draws: &[f64], zeros: usize, [low, high]: [f64; 2]) -> Option<Self> {
        let count = Some(draws.len() + zeros).filter(|&count| count > 0)?;
        let mean = sum_of(draws, |draw| draw) / count as f64;
        let squares = sum_of(draws, |draw| (draw - mean).powi(2)) + zeros as f64 * mean * mean;
        let sd = (squares / (count as f64 - 1.0).max(1.0)).sqrt();
        let [lower, median, upper] = quantiles(draws, zeros, [low, 0.5, high], [mean, sd]);
        Some(Self { mean, median, sd, lower, upper })
    }

    /// The summary of a symmetric distribution known in closed form.
    pub fn symmetric(centre: f64, sd: f64, half_width: f64) -> Self {
        Self {
            mean: centre,
            median: centre,
            sd,
            lower: centre - half_width,
            upper: centre + half_width,
        }
    }

    /// That of `exp(factor * x)`. Its `mean` is the geometric mean, so that ratios multiply as their logarithms add.
    #[must_use]
    pub fn exponential(self, factor: f64) -> Self {
        let [mean, median, first, second] =
            [self.mean, self.median, self.lower, self.upper].map(|value| (factor * value).exp());
        Self {
            mean,
            median,
            sd: mean * factor.abs() * self.sd,
            lower: first.min(second),
            upper: first.max(second),
        }
    }

    /// Whether the interval holds `value`.
    pub fn covers(&self, value: f64) -> bool {
        (self.lower..=self.upper).contains(&value)
    }
}
