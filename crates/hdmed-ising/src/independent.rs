//! The prior that ignores the graph.

use hdmed_graph::MetaboliteIndex;
use rand_distr::{Beta, Distribution};

use crate::{ChainRng, Phase, PriorContext, PriorError, SelectionPrior};

/// The Beta-Bernoulli prior: sites are selected independently at one unknown rate. Those that a
/// screen left out count as not selected.
#[derive(Clone, Debug, Default)]
pub struct Independent {
    shapes: Option<(f64, f64)>,
    rate: f64,
    log_odds: f64,
}

impl Independent {
    /// The rate has the Beta(1, b) prior whose mean is the screened proportion.
    pub fn new() -> Self {
        Self::default()
    }

    /// The rate has a Beta(`a`, `b`) prior.
    pub fn with_shapes(a: f64, b: f64) -> Self {
        Self { shapes: Some((a, b)), ..Self::default() }
    }

    fn shapes(&self, context: &PriorContext<'_>) -> (f64, f64) {
        self.shapes.unwrap_or_else(|| (1.0, (-context.screened_log_odds()).exp()))
    }

    fn draw_rate(&mut self, a: f64, b: f64, rng: &mut ChainRng) {
        if let Ok(beta) = Beta::new(a, b) {
            self.rate = beta.sample(rng);
            self.log_odds = (self.rate / (1.0 - self.rate)).ln();
        }
    }
}

impl SelectionPrior for Independent {
    #[inline]
    fn log_odds(&self, _: MetaboliteIndex, _: &[bool], _: &PriorContext<'_>) -> f64 {
        self.log_odds
    }

    fn in_words(&self) -> String {
        "independent priors".to_owned()
    }

    fn describe(&self) -> String {
        match self.shapes {
            Some((a, b)) => format!("independent (rate ~ Beta({a}, {b}))"),
            None => "independent (mean rate from screening)".to_owned(),
        }
    }

    fn start(&mut self, context: &PriorContext<'_>, rng: &mut ChainRng) -> Result<(), PriorError> {
        let (a, b) = self.shapes(context);
        if !(a > 0.0 && b > 0.0 && (a + b).is_finite()) {
            return Err(PriorError::new(format!(
                "the Beta shapes must be positive and finite, not {a} and {b}"
            )));
        }
        self.draw_rate(a, b, rng);
        Ok(())
    }

    fn update_hyperparameters(
        &mut self,
        selected: &[bool],
        context: &PriorContext<'_>,
        _: Phase,
        rng: &mut ChainRng,
    ) {
        let (a, b) = self.shapes(context);
        let ones = selected.iter().filter(|&&one| one).count();
        let zeros = selected.len() - ones + context.screened_out();
        self.draw_rate(a + ones as f64, b + zeros as f64, rng);
    }

    fn hyperparameters(&self, report: &mut dyn FnMut(&str, f64)) {
        report("rate", self.rate);
    }
}
