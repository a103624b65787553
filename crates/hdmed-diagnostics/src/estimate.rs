//! The centre, spread and interval of a set of draws.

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

impl Estimate {
    /// Summarises draws with an interval that holds the share `level` of them, such as 0.95.
    /// `None` if there are no draws or the level is not within 0 and 1.
    pub fn of(draws: impl IntoIterator<Item = f64>, level: f64) -> Option<Self> {
        let draws = sorted(draws);
        if draws.is_empty() || !(0.0..=1.0).contains(&level) {
            return None;
        }
        let count = draws.len() as f64;
        let mean = draws.iter().sum::<f64>() / count;
        let squares: f64 = draws.iter().map(|draw| (draw - mean).powi(2)).sum();
        let [lower, median, upper] =
            [(1.0 - level) / 2.0, 0.5, (1.0 + level) / 2.0].map(|p| quantile(&draws, p));
        Some(Self { mean, median, sd: (squares / (count - 1.0).max(1.0)).sqrt(), lower, upper })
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

    /// Whether the interval holds `value`.
    pub fn covers(&self, value: f64) -> bool {
        (self.lower..=self.upper).contains(&value)
    }
}

pub(crate) fn sorted(draws: impl IntoIterator<Item = f64>) -> Vec<f64> {
    let mut draws: Vec<_> = draws.into_iter().collect();
    draws.sort_unstable_by(f64::total_cmp);
    draws
}

pub(crate) fn quantile(sorted: &[f64], probability: f64) -> f64 {
    let place = probability * (sorted.len() - 1) as f64;
    let (low, high) = (sorted[place.floor() as usize], sorted[place.ceil() as usize]);
    if low == high { low } else { (1.0 - place.fract()) * low + place.fract() * high }
}
