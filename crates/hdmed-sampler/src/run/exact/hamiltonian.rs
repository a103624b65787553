//! Hamiltonian Monte Carlo for the coefficients, with their precision under Q as the mass matrix.
//!
//! The Hamiltonian is split (Shahbaba and colleagues, 2014). Under Q its flow is a rotation about the mean, which is taken
//! exactly, and the gradient of `F - Q` kicks the velocity before and after each. With kicks of `tan(angle / 2)`, a step is
//! exact too if `F - Q` is linear. A quarter turn gives an independent draw.

use std::f64::consts::FRAC_PI_2;
use std::mem::swap;

use hdmed_ising::{ChainRng, Coin, Phase};
use hdmed_regression::dot;
use rand::RngExt;
use rand_distr::StandardNormal;

use super::gaussian_posterior::GaussianPosterior;
use super::point::{Point, room};
use super::step_size::StepSize;
use crate::outcome::Term;
use crate::problem::Problem;
use crate::run::draw::Draw;
use crate::tuning::TUNING;

pub(super) struct Hamiltonian {
    pub(super) angle: StepSize,
    trial: Point,
    velocity: Vec<f64>,
    gradient: Vec<f64>,
    scores: Vec<f32>,
}

impl Hamiltonian {
    pub(super) fn new(problem: &Problem) -> Self {
        Self {
            angle: StepSize::new(FRAC_PI_2 / 2.0, FRAC_PI_2, TUNING.hamiltonian.target_acceptance),
            trial: Point::new(problem),
            velocity: Vec::with_capacity(room(problem)),
            gradient: Vec::with_capacity(room(problem)),
            scores: vec![0.0; problem.sample_count()],
        }
    }

    pub(super) fn update(
        &mut self,
        posterior: &mut GaussianPosterior<'_>,
        point: &mut Point,
        draw: &mut Draw<'_>,
        phase: Phase,
        rng: &mut ChainRng,
    ) {
        let (
            Self { trial, velocity, gradient, scores, angle: longest },
            Draw { response, likelihood, .. },
        ) = (self, draw);
        // Rounding at random also keeps a trajectory from having one fixed length.
        let steps = (FRAC_PI_2 / longest.value + rng.random::<f64>())
            .floor()
            .clamp(1.0, TUNING.hamiltonian.most_leapfrog_steps);
        let is_cautious = rng.random_bool(TUNING.hamiltonian.share_of_short_steps);
        let angle = if is_cautious {
            longest.value / 4.0
        } else {
            longest.value.min(1.2 * FRAC_PI_2 / steps)
        };
        let ((sine, cosine), kick) = (angle.sin_cos(), (angle / 2.0).tan());
        velocity.clear();
        velocity.extend(point.position.iter().map(|_| rng.sample::<f64, _>(StandardNormal)));
        let kinetic = dot(velocity, velocity) / 2.0;
        point.log_density = likelihood.log_density(&point.predictor, Some(scores));
        posterior.gradient(point, scores, response, gradient);
        trial.position.clone_from(&point.position);
        for _ in 0..steps as usize {
            for (((position, velocity), gradient), mean) in
                trial.position.iter_mut().zip(&mut *velocity).zip(&*gradient).zip(&posterior.mean)
            {
                let error = *position - mean;
                *velocity += kick * (gradient + error);
                (*position, *velocity) =
                    (mean + cosine * error + sine * *velocity, cosine * *velocity - sine * error);
            }
            posterior.evaluate(trial, response, &mut **likelihood, Some(scores));
            posterior.gradient(trial, scores, response, gradient);
            for (((position, velocity), gradient), mean) in
                trial.position.iter().zip(&mut *velocity).zip(&*gradient).zip(&posterior.mean)
            {
                *velocity += kick * (gradient + position - mean);
            }
        }
        let log_ratio = trial.log_posterior() - point.log_posterior()
            + Term::Kinetic.of(kinetic - dot(velocity, velocity) / 2.0);
        if Coin::accept(log_ratio, rng) {
            swap(point, trial);
        }
        if !is_cautious {
            longest.learn(log_ratio, phase);
        }
    }
}
