//! A Weibull's mean time up to a horizon, quickly enough to take for every person in every draw.

use statrs::function::gamma::ln_gamma;

const FIRST: f64 = -12.0;
const STEP: f64 = 0.25;
const NODES: usize = 63;

/// The share `f(x)` of the horizon that is lived, where `exp(x)` is the cumulative hazard there.
///
/// It is a series in that hazard, and `f' = scale (exp(-exp(x)) - f)`, so cubic interpolation
/// between a few nodes is right to 1e-4.
pub(super) struct RestrictedMean {
    /// One over the Weibull's shape.
    scale: f64,
    log_gamma: f64,
    /// The share, and its change over a step.
    nodes: [[f64; 2]; NODES],
}

impl RestrictedMean {
    pub(super) fn new(scale: f64) -> Self {
        let nodes = std::array::from_fn(|node| {
            let hazard = (FIRST + STEP * node as f64).exp();
            let (mut term, mut sum, mut order) = (1.0, 1.0, scale);
            while term > 1e-7 * sum {
                order += 1.0;
                term *= hazard / order;
                sum += term;
            }
            let survival = (-hazard).exp();
            [survival * sum, STEP * scale * survival * (1.0 - sum)]
        });
        Self { scale, log_gamma: ln_gamma(1.0 + scale), nodes }
    }

    #[inline]
    pub(super) fn share(&self, x: f64) -> f64 {
        let place = (x - FIRST) / STEP;
        if place < 0.0 {
            return 1.0 - x.exp() / (1.0 + self.scale);
        }
        let node = place as usize;
        let Some(&[[low, rise], [high, last_rise]]) = self.nodes.get(node..node.saturating_add(2))
        else {
            // No one reaches the horizon, so this is the whole mean.
            return (self.log_gamma - self.scale * x).exp();
        };
        let (part, gap) = (place - node as f64, high - low);
        low + part
            * (rise
                + part
                    * (3.0 * gap - 2.0 * rise - last_rise + part * (rise + last_rise - 2.0 * gap)))
    }
}

#[cfg(test)]
mod tests {
    use statrs::function::gamma::{gamma, gamma_lr};

    use super::*;

    #[test]
    fn it_is_the_incomplete_gamma_function() {
        for scale in [0.05, 0.4, 1.0, 3.0, 8.0] {
            let table = RestrictedMean::new(scale);
            for x in (-1500..800).map(|step| f64::from(step) / 100.0) {
                let exact = gamma(1.0 + scale) * (-scale * x).exp() * gamma_lr(scale, x.exp());
                assert!((table.share(x) - exact).abs() < 1e-4, "scale {scale} at {x}");
            }
        }
    }
}
