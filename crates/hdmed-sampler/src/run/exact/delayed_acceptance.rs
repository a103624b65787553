//! The moves of the selections, by delayed acceptance (Christen and Fox, 2005).
//!
//! The first stage is the model's own move under Q, with the coefficients integrated out. The coefficients then follow. Both
//! selections are factorised with the terms that they share first, and those terms keep their standard normal errors. That shifts
//! each along its regression, under Q, on the terms that come and go, so the predictor changes little. The second stage accepts
//! with the probability
//!
//! ```text
//! min(1, exp((F - Q)(new) - (F - Q)(old)))
//! ```

use std::mem::swap;

use hdmed_ising::{ChainRng, Coin, Phase};
use hdmed_likelihood::LikelihoodChain;
use hdmed_study::Error;
use rand::RngExt;
use rand_distr::StandardNormal;

use super::gaussian_posterior::GaussianPosterior;
use super::point::Point;
use super::size::Size;
use super::stride::Stride;
use crate::outcome::{Describe, Iteration, Judge, SecondStage, Term};
use crate::problem::Problem;
use crate::response::Response;
use crate::run::draw::Draw;

pub(super) struct DelayedAcceptance<'a> {
    pub(super) present: (GaussianPosterior<'a>, Point),
    proposed: (GaussianPosterior<'a>, Point),
    pub(super) size: Size,
}

/// What came of a sweep.
pub(super) struct Swept {
    /// The rate at which it, or its moves, pass the second stage.
    pub(super) acceptance: f64,
    /// Whether the coefficients were carried over to another selection, unchecked.
    pub(super) is_carried_over: bool,
}

impl<'a> DelayedAcceptance<'a> {
    pub(super) fn new(problem: &'a Problem) -> Self {
        let [present, proposed] =
            [(); 2].map(|()| (GaussianPosterior::new(problem), Point::new(problem)));
        Self { present, proposed, size: Size::AS_UNDER_Q }
    }

    /// Refactorises after Q has changed, and sets each whitened coefficient to its mean under Q plus `error()`. If
    /// there is no current position, the model's selection is read first.
    pub(super) fn restart(
        &mut self,
        draw: &mut Draw<'a>,
        mut error: impl FnMut() -> f64,
    ) -> Result<(), Error> {
        let (posterior, point) = &mut self.present;
        if point.position.is_empty() {
            posterior.read(&|prior| _ = draw.model.slope_prior(prior));
        }
        posterior.multiply(&mut draw.response);
        posterior.factorise(None, &draw.response, None)?;
        point.position.clear();
        point.position.extend(posterior.mean.iter().map(|mean| mean + error()));
        posterior.evaluate(point, &mut draw.response, &mut *draw.likelihood, None);
        Ok(())
    }

    /// Call it after a [`restart`](Self::restart) under a new Q.
    pub(super) fn learn_size(&mut self, Draw { likelihood, response, .. }: &mut Draw<'a>) {
        let (posterior, trial) = (&mut self.present.0, &mut self.proposed.1);
        self.size = match (likelihood.needs_stretching(), likelihood.free_parameters()) {
            (false, _) => Size::AS_UNDER_Q,
            (true, []) => Size::fitted_to(|error| {
                trial.position.clone_from(&posterior.mean);
                posterior.resize(trial, error);
                posterior.evaluate(trial, response, &mut **likelihood, None);
                trial.log_posterior()
            }),
            (true, _) => Size::Kept,
        };
    }

    pub(super) fn sweep(
        &mut self,
        draw: &mut Draw<'a>,
        stride: Stride,
        given: (&[bool], Phase),
        rng: &mut ChainRng,
    ) -> Result<Swept, Error> {
        let Draw { model, likelihood, response, slopes, .. } = draw;
        slopes.clear();
        let mut judge =
            EachMove { steps: self, likelihood: &mut **likelihood, accepted: 1.0, count: 1.0 };
        let second_stage =
            SecondStage(if stride == Stride::EachMove { Some(&mut judge) } else { None });
        let proposal = model.propose(&mut Iteration {
            second_stage,
            ..Iteration::new(given, response, slopes, rng)
        });
        proposal.ok_or_else(|| {
            Error::Failed(
                "an outcome model that has slope_prior() must have propose() too".to_owned(),
            )
        })??;

        let of_moves = judge.accepted / judge.count;

        // Moves that have each been confirmed leave nothing to judge.
        let has_moved = self.propose_coefficients(
            &|prior| _ = model.slope_prior(prior),
            stride == Stride::SweepAndRedraw,
            response,
            &mut **likelihood,
            rng,
        )?;
        let size = if stride == Stride::SweepAndRedraw { self.size } else { Size::Kept };
        let log_ratio = if has_moved { self.log_ratio(size) } else { 0.0 };
        let is_accepted = Coin::accept(Term::SecondStage.of(log_ratio), rng);
        model.settle(is_accepted, &mut Iteration::new(given, response, slopes, rng))?;
        let is_carried_over = !is_accepted
            && model.is_outdated()
            && self.propose_coefficients(
                &|prior| _ = model.slope_prior(prior),
                false,
                response,
                &mut **likelihood,
                rng,
            )?;
        if (is_accepted && has_moved) || is_carried_over {
            swap(&mut self.present, &mut self.proposed);
        }
        // The expected acceptance probability given `R = exp(|log_ratio|)`. At stationarity a ratio of `1 / R` is `R`
        // times as frequent as one of `R`, so the mean of `min(1, ratio)` is `2 / (1 + R)`.
        let of_sweep = 2.0 / (1.0 + log_ratio.abs().exp());
        Ok(Swept { acceptance: of_moves * of_sweep, is_carried_over })
    }

    /// A Gibbs update of everything, given new latent variables.
    pub(super) fn sweep_given_latent_variables(
        &mut self,
        draw: &mut Draw<'a>,
        (exposed, phase): (&[bool], Phase),
        rng: &mut ChainRng,
    ) -> Result<(), Error> {
        draw.draw_latent_variables(rng)?;
        draw.update_under_response(exposed, phase, rng)?;
        self.present.1.position.clear();
        self.restart(draw, || rng.sample(StandardNormal))
    }

    fn log_ratio(&self, size: Size) -> f64 {
        let [old, new] = [&self.present, &self.proposed].map(|(posterior, point)| {
            posterior.log_weight(point) + size.log_weight(posterior.error_in_size(point))
        });
        if new.is_finite() { new - old } else { f64::NEG_INFINITY }
    }

    /// Writes the proposed coefficients for `selection` to `self.proposed`. Terms that both selections share, and the
    /// flat columns, keep their standard normal errors under Q, and new terms draw theirs. With `has_fresh_errors`
    /// they are all drawn. Returns false, and proposes nothing, if neither the prior of the slopes nor the errors
    /// would change.
    fn propose_coefficients(
        &mut self,
        selection: Describe<'_>,
        has_fresh_errors: bool,
        response: &mut Response<'_>,
        likelihood: &mut dyn LikelihoodChain,
        rng: &mut ChainRng,
    ) -> Result<bool, Error> {
        let ((old, from), (new, to)) = (&mut self.present, &mut self.proposed);
        new.read(selection);
        if new.prior == old.prior && !has_fresh_errors {
            return Ok(false);
        }
        new.multiply(response);
        new.factorise(Some(&old.prior), response, None)?;
        to.position.clone_from(&new.mean);
        let mut fresh = 0..to.position.len();
        if !has_fresh_errors {
            old.factorise(Some(&new.prior), response, Some(from))?;
            fresh = new.shared..new.term_count();
            let kept = (0..old.shared)
                .chain(old.term_count()..old.mean.len())
                .zip((0..fresh.start).chain(fresh.end..));
            kept.for_each(|(before, after)| {
                to.position[after] += from.position[before] - old.mean[before]
            });
        }
        to.position[fresh].iter_mut().for_each(|own| *own += rng.sample::<f64, _>(StandardNormal));
        if has_fresh_errors {
            let drawn = new.error_in_size(to);
            new.resize(to, self.size.propose(old.error_in_size(from), drawn) - drawn);
        }
        new.evaluate(to, response, likelihood, None);
        Ok(true)
    }
}

struct EachMove<'s, 'a> {
    steps: &'s mut DelayedAcceptance<'a>,
    likelihood: &'s mut dyn LikelihoodChain,
    /// The numbers of moves accepted and tried at the second stage. Both start at one, so their ratio is always
    /// defined.
    accepted: f64,
    count: f64,
}

impl Judge for EachMove<'_, '_> {
    fn confirms(
        &mut self,
        after: Describe<'_>,
        is_forced: bool,
        response: &mut Response<'_>,
        rng: &mut ChainRng,
    ) -> bool {
        let Self { steps, likelihood, accepted, count } = self;
        let Ok(has_moved) = steps.propose_coefficients(after, false, response, *likelihood, rng)
        else {
            return false;
        };
        let is_accepted = !has_moved
            || is_forced
            || Coin::accept(Term::SecondStage.of(steps.log_ratio(Size::Kept)), rng);
        (*accepted, *count) =
            (*accepted + f64::from(is_accepted && has_moved), *count + f64::from(has_moved));
        if is_accepted && has_moved {
            swap(&mut steps.present, &mut steps.proposed);
        }
        is_accepted
    }
}
