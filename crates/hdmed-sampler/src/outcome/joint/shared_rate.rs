//! The default prior on drivers.

use hdmed_graph::PathwayIndex;
use hdmed_ising::{ChainRng, Coin, Phase, PriorError};

use super::rate::Rate;
use super::{DriverContext, DriverPrior};

const FEWEST_PATHWAYS: usize = 24;
/// The second shape of the generous Beta prior, and its odds against the sparse one.
const GENEROUS: f64 = 6.0;
const GENEROUS_ODDS: f64 = 1.0 / 3.0;

/// Pathways are drivers independently, at one unknown rate *pi* with a Beta(1, L/2) prior. About
/// two are then expected, however many there are. L is taken to be at least 24, or the prior alone would select one of a few.
///
/// When the exposure moves only a few metabolites, it may well be that most of them mediate. A
/// quarter of the prior then goes to Beta(1, 6), if that is the more generous.
#[derive(Clone, Debug)]
pub struct SharedRate {
    rate: Rate,
}

impl Default for SharedRate {
    fn default() -> Self {
        Self { rate: Rate::new(0.5) }
    }
}

impl SharedRate {
    /// The second shape of the sparse prior, and the log-odds of the generous one given the numbers of pathways that are
    /// not drivers, and that are.
    fn mixture(counts: [usize; 2], context: &DriverContext<'_>) -> (f64, Option<f64>) {
        let sparse = context.pathways_before_screening().max(FEWEST_PATHWAYS) as f64 / 2.0;
        let log_evidence = |shape| Rate::log_evidence(shape, counts);
        let log_odds = || GENEROUS_ODDS.ln() + log_evidence(GENEROUS) - log_evidence(sparse);
        (sparse, (!context.exposure_is_broad()).then(log_odds))
    }

    fn draw(&mut self, counts: [usize; 2], context: &DriverContext<'_>, rng: &mut ChainRng) {
        let (sparse, log_odds) = Self::mixture(counts, context);
        let is_generous = log_odds.is_some_and(|log_odds| Coin::default().toss(log_odds, rng));
        self.rate = Rate::draw(if is_generous { GENEROUS } else { sparse }, counts, rng);
    }

    /// The mean of *pi*, given so many pathways that are not drivers.
    pub(super) fn mean(others: usize, context: &DriverContext<'_>) -> f64 {
        let (sparse, log_odds) = Self::mixture([others, 0], context);
        let generous = log_odds.map_or(0.0, |log_odds| 1.0 / (1.0 + (-log_odds).exp()));
        generous / (1.0 + GENEROUS + others as f64)
            + (1.0 - generous) / (1.0 + sparse + others as f64)
    }
}

impl DriverPrior for SharedRate {
    #[inline]
    fn log_odds(&self, _: PathwayIndex, _: &[bool], _: &DriverContext<'_>) -> f64 {
        self.rate.log_odds()
    }

    fn describe(&self) -> String {
        "one learnt rate".to_owned()
    }

    fn start(&mut self, context: &DriverContext<'_>, rng: &mut ChainRng) -> Result<(), PriorError> {
        self.draw([0, 0], context, rng);
        Ok(())
    }

    fn update_hyperparameters(
        &mut self,
        drivers: &[bool],
        idle: &[bool],
        context: &DriverContext<'_>,
        _: Phase,
        rng: &mut ChainRng,
    ) {
        let mut counts = [0; 2];
        for (&is_driver, &idle) in drivers.iter().zip(idle) {
            counts[usize::from(is_driver)] += usize::from(!idle);
        }
        self.draw(counts, context, rng);
    }

    fn hyperparameters(&self, report: &mut dyn FnMut(&str, f64)) {
        report("pi", self.rate.value);
    }
}
