//! The size of the whole predictor, which Q may fix far more closely than the data do.
//!
//! In a position's coordinates it is the error `e` along the direction of the mean, which is standard normal under Q.

use crate::outcome::Term;
use crate::tuning::TUNING;

/// How a proposal of fresh coefficients gets that error.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Size {
    /// From this normal distribution.
    Drawn { mean: f64, sd: f64 },
    /// From the present coefficients, as a shape or a scale must move with it. Stretches then follow.
    Kept,
}

impl Size {
    pub(super) const AS_UNDER_Q: Self = Self::Drawn { mean: 0.0, sd: 1.0 };

    /// The Laplace approximation of a log density of the error; or `Kept` if that is not concave.
    pub(super) fn fitted_to(mut log_density: impl FnMut(f64) -> f64) -> Self {
        let (mut mean, mut sd) = (0.0, 1.0);
        for _ in 0..TUNING.approximation.size_rounds {
            let [below, at, above] = [mean - sd, mean, mean + sd].map(&mut log_density);
            let fall = 2.0 * at - below - above;
            (mean, sd) = (mean + sd * (above - below) / (2.0 * fall), sd / fall.sqrt());
            if !(mean + sd).is_finite() {
                return Self::Kept;
            }
        }
        Self::Drawn { mean, sd }
    }

    /// The proposed error, from the present one and a standard normal draw.
    pub(super) fn propose(self, present: f64, draw: f64) -> f64 {
        match self {
            Self::Drawn { mean, sd } => mean + sd * draw,
            Self::Kept => present,
        }
    }

    /// What a point's log weight gains because its error is so proposed: `((e - mean) / sd)^2 / 2 - e^2 / 2`.
    pub(super) fn log_weight(self, error: f64) -> f64 {
        let Self::Drawn { mean, sd } = self else { return 0.0 };
        Term::SizeProposal.of((((error - mean) / sd).powi(2) - error * error) / 2.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_normal_density_is_found_and_a_convex_one_refused() {
        let Size::Drawn { mean, sd } = Size::fitted_to(|at| -((at - 30.0) / 5.0).powi(2) / 2.0)
        else {
            panic!("it is concave")
        };
        assert!((mean - 30.0).abs() < 1e-9 && (sd - 5.0).abs() < 1e-9, "{mean}, {sd}");
        assert_eq!(Size::fitted_to(|at| at * at), Size::Kept);
    }
}
