//! The size of a Metropolis step, tuned in warm-up by the method of Robbins and Monro.

use hdmed_ising::Phase;

pub(super) struct StepSize {
    pub(super) value: f64,
    largest: f64,
    /// The rate of acceptance that it aims for.
    target: f64,
}

impl StepSize {
    pub(super) fn new(value: f64, largest: f64, target: f64) -> Self {
        Self { value, largest, target }
    }

    /// Takes a step's log acceptance ratio. In iteration `t` of warm-up, counted from zero, `ln(size)` changes by
    /// `(min(1, ratio) - target) / sqrt(1 + t)`, up to the largest size. After warm-up it does nothing.
    pub(super) fn learn(&mut self, log_ratio: f64, phase: Phase) {
        let Phase::Warmup { iteration, .. } = phase else { return };
        let chance = if log_ratio.is_nan() { 0.0 } else { log_ratio.min(0.0).exp() };
        let gain = (1.0 + iteration as f64).powf(-0.5);
        self.value = (self.value * (gain * (chance - self.target)).exp()).min(self.largest);
    }
}
