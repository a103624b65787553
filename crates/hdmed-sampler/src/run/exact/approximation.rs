//! Learning the quadratic approximation of the likelihood, during warm-up.

use hdmed_ising::{ChainRng, Phase};
use hdmed_likelihood::ParameterSteps;
use hdmed_study::Error;

use crate::response::{Expansions, Quadratic};
use crate::run::draw::Draw;
use crate::tuning::TUNING;

pub(super) struct Approximation {
    expansions: Expansions,
    has_started: bool,
}

impl Approximation {
    pub(super) fn new(samples: usize) -> Self {
        Self { expansions: Expansions::new(samples), has_started: false }
    }

    /// Call it before each update. Returns whether Q has changed.
    ///
    /// The first call finds a starting Q. At each of the warm-up's renewal points, Q then becomes the mean of
    /// second-order expansions of F about draws from the second half of the iterations so far. If `is_wanted` is false
    /// Q is kept, because a new one invalidates every cached inner product.
    pub(super) fn adapt(
        &mut self,
        draw: &mut Draw<'_>,
        (exposed, phase): (&[bool], Phase),
        is_wanted: bool,
        rng: &mut ChainRng,
    ) -> Result<bool, Error> {
        if !std::mem::replace(&mut self.has_started, true) {
            return approach_posterior(draw, (exposed, phase), rng).map(|()| true);
        }
        let Phase::Warmup { iteration, length } = phase else { return Ok(false) };
        let Some(end) = TUNING
            .approximation
            .renewals
            .iter()
            .map(|share| (share * length as f64) as usize)
            .find(|&end| end >= iteration)
        else {
            return Ok(false);
        };
        let averaged = Expansions::worth_averaging(draw.predictor.len());
        let is_due =
            iteration > end / 2 && (end - iteration).is_multiple_of(end.div_ceil(2 * averaged));
        if is_due && is_wanted {
            self.expansions.add(&*draw.likelihood, &draw.predictor);
        }
        if iteration < end || self.expansions.count() == 0.0 {
            return Ok(false);
        }
        let mean = self.expansions.take_mean();
        if is_wanted {
            draw.response.adopt(mean.working())?;
        }
        Ok(is_wanted)
    }
}

/// Brings a new chain near the posterior by a stochastic form of Newton's method. Each round draws the model under the
/// expansion about the best predictor so far, does a line search on F towards that draw, and improves the likelihood's
/// own parameters.
fn approach_posterior(
    draw: &mut Draw<'_>,
    (exposed, phase): (&[bool], Phase),
    rng: &mut ChainRng,
) -> Result<(), Error> {
    let (mut steps, mut best) = (ParameterSteps::default(), draw.predictor.clone());
    let mut log_density = draw.likelihood.log_density(&best, None);
    for round in 1..=*TUNING.approximation.newton_rounds.end() {
        let (start, before) = (best.clone(), log_density);
        draw.update_under_response(exposed, phase, rng)?;
        draw.predict()?;
        for share in
            (0..TUNING.approximation.line_search_steps).map(|halvings| 0.5_f64.powi(halvings))
        {
            let trial = Vec::from_iter(
                start.iter().zip(&draw.predictor).map(|(from, to)| from + share * (to - from)),
            );
            let reached = draw.likelihood.log_density(&trial, None);
            if reached > log_density {
                (best, log_density) = (trial, reached);
            }
        }
        log_density = steps.improve(&mut *draw.likelihood, &mut best, 0.0, true).0;
        let is_last = round >= *TUNING.approximation.newton_rounds.start()
            && log_density - before < TUNING.approximation.least_gain;
        if is_last {
            break;
        }
        draw.response.adopt(Quadratic::about(&*draw.likelihood, &best).working())?;
    }
    draw.predictor = best;
    Ok(())
}
