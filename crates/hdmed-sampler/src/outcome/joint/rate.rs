//! A probability that the chain learns.

use hdmed_ising::ChainRng;
use rand::RngExt;
use rand_distr::Beta;

/// A probability with its logarithms.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Rate {
    pub(super) value: f64,
    /// Of the complement, and of the value.
    logs: [f64; 2],
}

impl Rate {
    pub(super) fn new(value: f64) -> Self {
        let value = value.clamp(f64::MIN_POSITIVE, 1.0 - f64::EPSILON);
        Self { value, logs: [(-value).ln_1p(), value.ln()] }
    }

    /// A draw given a Beta(1, `prior_failures`) prior and the counts of failures and successes.
    pub(super) fn draw(
        prior_failures: f64,
        [failures, successes]: [usize; 2],
        rng: &mut ChainRng,
    ) -> Self {
        let beta = Beta::new(1.0 + successes as f64, prior_failures + failures as f64);
        Self::new(rng.sample(beta.expect("both shapes are positive")))
    }

    /// The beta-binomial log marginal likelihood, `ln(B(1 + s, b + f) / B(1, b))`, of `s` successes and `f` failures
    /// under a Beta(1, `b`) prior, where `b` is `prior_failures`. It omits `ln(s!)`, which is the same for every `b`.
    pub(super) fn log_evidence(prior_failures: f64, [failures, successes]: [usize; 2]) -> f64 {
        let factors =
            (failures..=failures + successes).map(|step| (prior_failures + step as f64).ln());
        prior_failures.ln() - factors.sum::<f64>()
    }

    #[inline]
    pub(super) fn probability(&self, success: bool) -> f64 {
        if success { self.value } else { 1.0 - self.value }
    }

    #[inline]
    pub(super) fn log_probability(&self, success: bool) -> f64 {
        self.logs[usize::from(success)]
    }

    #[inline]
    pub(super) fn log_odds(&self) -> f64 {
        self.logs[1] - self.logs[0]
    }
}

/// `ln(1 + exp(log_odds))`, without overflow.
#[inline]
pub(super) fn log_one_plus_odds(log_odds: f64) -> f64 {
    log_odds.max(0.0) + (1.0 + (-log_odds.abs()).exp()).ln()
}
