//! Exact draws from a model that can only update itself under Q, and cannot undo a step.
//!
//! Each of its states is kept for a random number of iterations, whose mean is its importance weight `w = exp(F - Q - level)`.
//! A state is kept at all with the probability `min(1, w)`, and then stands again with the probability `1 - 1 / max(1, w)`.

use hdmed_ising::{ChainRng, Coin, Phase};
use hdmed_study::Error;

use crate::outcome::Term;
use crate::run::draw::Draw;

const MOST_TRIES: usize = 20_000;
/// In warm-up the level moves this share of the way to each kept state's log weight, and falls by as much at each failure.
const LEARNING_RATE: f64 = 0.05;

#[derive(Default)]
pub(super) struct ImportanceChain {
    level: f64,
    /// The weights are relative to the likelihood at this predictor, so that they do not rise and fall with its parameters.
    reference: Vec<f64>,
}

impl ImportanceChain {
    /// Returns the log density of the draw that then stands. `is_renewed` says that Q is new.
    pub(super) fn update(
        &mut self,
        draw: &mut Draw<'_>,
        (exposed, phase): (&[bool], Phase),
        is_renewed: bool,
        rng: &mut ChainRng,
    ) -> Result<f64, Error> {
        let rate = if phase == Phase::Sampling { 0.0 } else { LEARNING_RATE };
        if is_renewed {
            self.reference.clone_from(&draw.predictor);
        }
        let of_reference = draw.likelihood.log_density(&self.reference, None);
        let weigh = |draw: &mut Draw<'_>| {
            let log_density = draw.likelihood.log_density(&draw.predictor, None);
            (
                log_density,
                log_density - of_reference - draw.response.working_log_likelihood(&draw.predictor),
            )
        };
        let (log_density, log_weight) = weigh(draw);
        self.level += if is_renewed { 1.0 } else { rate } * (log_weight - self.level);
        if !Coin::accept(Term::Holding.of(self.level - log_weight), rng) {
            return Ok(log_density);
        }
        for _ in 0..MOST_TRIES {
            draw.update_under_response(exposed, phase, rng)?;
            draw.predict()?;
            let (log_density, log_weight) = weigh(draw);
            if Coin::accept(log_weight - self.level, rng) {
                return Ok(log_density);
            }
            self.level -= rate;
        }
        Err(Error::Failed("the likelihood is too far from Gaussian for an outcome model that has only update(); give it slope_prior(), propose() and settle()".to_owned()))
    }
}
