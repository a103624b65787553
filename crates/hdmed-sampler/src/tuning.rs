//! The numbers that decide how fast the chains mix. None of them changes the posterior: priors stand beside their models.

use std::ops::RangeInclusive;

pub(crate) const TUNING: Tuning = Tuning {
    scan: ScanTuning {
        unlikely_exponent: 5,
        largest_exponent_when_on: 3,
        many_indicators: [6000, 60_000],
        power: 0.5,
        fewest_proposals: 20.0,
    },
    substitutes: SubstituteTuning {
        least_frequency: 0.1,
        most_metabolites: 64,
        most_each: 4,
        least_correlation: 0.8,
    },
    exposure: ExposureTuning { evident: 6.0, rounds: 2 },
    pls: PlsTuning { flips_per_round: 1024, least_first_stage_acceptance: 0.1 },
    approximation: ApproximationTuning {
        newton_rounds: 2..=25,
        least_gain: 5.0,
        line_search_steps: 8,
        renewals: [0.03, 0.1, 0.25, 0.6],
        most_averaged: 24,
        rows_averaged: 200_000,
        costly_from: 10_000,
        good_acceptance: 0.75,
        size_rounds: 3,
    },
    stride: StrideTuning {
        trials: 12.0,
        shortfall: 1.5,
        sweep_and_redraw: LeastAcceptance { if_cheap: 0.9, if_costly: 0.4 },
        each_move: LeastAcceptance { if_cheap: 0.8, if_costly: 0.8 },
        trials_of_each_move: 40.0,
        values_per_metabolite: 1000.0,
        safeguard: 1.0 / 64.0,
    },
    hamiltonian: HamiltonianTuning {
        target_acceptance: 0.75,
        most_leapfrog_steps: 12.0,
        share_of_short_steps: 0.05,
    },
    random_walk: RandomWalkTuning {
        target_acceptance: 0.3,
        largest_step: 4.0,
        parameters_per_iteration: 4,
        stretches_with_latent_variables: 4,
    },
};

pub(crate) struct Tuning {
    pub(crate) scan: ScanTuning,
    pub(crate) substitutes: SubstituteTuning,
    pub(crate) exposure: ExposureTuning,
    pub(crate) pls: PlsTuning,
    pub(crate) approximation: ApproximationTuning,
    pub(crate) stride: StrideTuning,
    pub(crate) hamiltonian: HamiltonianTuning,
    pub(crate) random_walk: RandomWalkTuning,
}

/// The adaptive random scan of the selection indicators.
pub(crate) struct ScanTuning {
    /// A flip is proposed with the probability `2^-k`. This is the first `k` for selecting a metabolite that is not
    /// exposure-associated, and the largest `k` for turning any indicator on, until `many_indicators` raises that.
    pub(crate) unlikely_exponent: u8,
    /// The largest exponent for turning an indicator off. That is how a chain leaves a mode, so it is slowed less.
    pub(crate) largest_exponent_when_on: u8,
    /// At each of these numbers of indicators, the least proposal probability falls by a factor of 4.
    pub(crate) many_indicators: [usize; 2],
    /// The proposal probability is the ratio of the two directions' acceptance rates, to this power. At one, the rare states in which a flip
    /// is easy would be missed.
    pub(crate) power: f32,
    /// Fewer proposals than this can show that a flip matters, but not that it does not.
    pub(crate) fewest_proposals: f32,
}

/// Swaps of a selected metabolite for one that is correlated with it.
pub(crate) struct SubstituteTuning {
    /// Substitutes are sought for a metabolite that was selected in more than this share of a warm-up window.
    pub(crate) least_frequency: f64,
    /// The most metabolites for which they are sought.
    pub(crate) most_metabolites: usize,
    /// The most substitutes of one metabolite.
    pub(crate) most_each: usize,
    /// The least correlation of a substitute with its metabolite.
    pub(crate) least_correlation: f64,
}

/// The flips of a driver together with which of its members are exposure-associated.
pub(crate) struct ExposureTuning {
    /// From this log Bayes factor, a metabolite is so seldom not exposure-associated that no such flip tries to change that.
    pub(crate) evident: f64,
    /// Their rounds in an iteration. The rates `pi` and `p0` hold them back, so those are drawn again between rounds.
    pub(crate) rounds: usize,
}

/// The PLS model's flips.
pub(crate) struct PlsTuning {
    /// A flip costs in proportion to the square of the number of scores, and a round of the prior to the
    /// number of metabolites. With this ratio the rounds take about a tenth of the time.
    pub(crate) flips_per_round: usize,
    /// However unlikely the prior makes a flip, the likelihood sees it this often.
    pub(crate) least_first_stage_acceptance: f64,
}

/// Learning the quadratic approximation Q of a likelihood that is not Gaussian.
pub(crate) struct ApproximationTuning {
    /// The least and the most rounds of Newton's method that bring a new chain near the posterior.
    pub(crate) newton_rounds: RangeInclusive<usize>,
    /// A round that gains less log-likelihood than this is the last.
    pub(crate) least_gain: f64,
    /// The steps that a round tries, each half as long as the one before.
    pub(crate) line_search_steps: i32,
    /// The shares of warm-up at which Q becomes the mean of expansions about draws from the second half of the
    /// iterations so far.
    pub(crate) renewals: [f64; 4],
    /// The most expansions in one mean.
    pub(crate) most_averaged: usize,
    /// They hold about this many rows together. A large study's posterior is so narrow that one expansion is much like another.
    pub(crate) rows_averaged: usize,
    /// From so many samples, Q's products take much of a fit. They are then taken from quantized columns, and a Q under which whole
    /// sweeps are accepted at this rate is not renewed.
    pub(crate) costly_from: usize,
    pub(crate) good_acceptance: f64,
    /// The rounds of Newton's method that find the posterior of the predictor's size.
    pub(crate) size_rounds: usize,
}

/// How much is proposed under Q before the exact likelihood is evaluated.
pub(crate) struct StrideTuning {
    /// A stride counts as tried after so many iterations.
    pub(crate) trials: f64,
    /// A stride is given up when `sum of acceptance rates + shortfall < least rate * iterations`.
    pub(crate) shortfall: f64,
    /// That rate, for a whole sweep with fresh coefficients.
    pub(crate) sweep_and_redraw: LeastAcceptance,
    /// That for one move at a time, below which any latent variables mix faster.
    pub(crate) each_move: LeastAcceptance,
    /// The iterations before single moves can be given up.
    pub(crate) trials_of_each_move: f64,
    /// A metabolite's part of a sweep costs about as much as a pass over so many values.
    pub(crate) values_per_metabolite: f64,
    /// Long strides can stick in a tail, so this share of iterations takes the shortest all the same.
    pub(crate) safeguard: f64,
}

/// Hamiltonian Monte Carlo for the coefficients.
pub(crate) struct HamiltonianTuning {
    /// The acceptance rate to which the step size adapts.
    pub(crate) target_acceptance: f64,
    /// The longest trajectory.
    pub(crate) most_leapfrog_steps: f64,
    /// This share of trajectories takes steps a quarter as long, which can leave a place where the likelihood is much steeper than Q.
    pub(crate) share_of_short_steps: f64,
}

/// Random-walk Metropolis steps for a likelihood's own parameters.
pub(crate) struct RandomWalkTuning {
    /// The acceptance rate to which a step size adapts, which is the best for a Bactrian step in one dimension.
    pub(crate) target_acceptance: f64,
    /// The largest standard deviation of a step.
    pub(crate) largest_step: f64,
    /// The most parameters that one iteration updates.
    pub(crate) parameters_per_iteration: usize,
    /// The rescalings of the predictor in an iteration with latent variables, which hold its size far more tightly than the data do.
    pub(crate) stretches_with_latent_variables: usize,
}

/// The acceptance rate below which a stride is given up.
pub(crate) struct LeastAcceptance {
    /// Where passes over the samples cost nothing beside the sweep.
    pub(crate) if_cheap: f64,
    /// Where they are the whole cost.
    pub(crate) if_costly: f64,
}
