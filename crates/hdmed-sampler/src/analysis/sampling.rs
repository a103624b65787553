//! The stage in which the chains run, for longer if the answer is not yet precise.

use hdmed_fit::{Descriptives, Record};
use hdmed_ising::ChainRng;
use hdmed_study::Error;
use rand::SeedableRng;

use super::Analysis;
use crate::memory;
use crate::problem::Problem;
use crate::review::{Joined, join};
use crate::run::Sampler;

impl Analysis {
    /// Runs a chain for each generator. Unless their `length` is given, they go on until the answer is precise, or to the limit.
    pub(super) fn sample(
        &self,
        problem: &Problem,
        descriptives: &Descriptives,
        sampler: &Sampler<'_>,
        generators: Vec<ChainRng>,
        length: Option<usize>,
    ) -> Result<Joined, Error> {
        let joined = |records: &[Record]| join(descriptives, problem, sampler, records);
        if length.is_none() && self.most_draws > self.settings.draws {
            sampler.run_in_rounds(problem, &generators, |records| {
                self.judge(joined(records), &records[0])
            })
        } else {
            Ok(joined(&sampler.run_chains(
                problem,
                generators,
                length.unwrap_or(self.settings.draws),
            )?))
        }
    }

    /// Asks for more draws, unless the answer is precise or the chains can be no longer.
    fn judge(&self, mut joined: Joined, record: &Record) -> (Joined, Option<usize>) {
        let (first, draws, mut longer) =
            (self.settings.draws, record.draw_count(), self.settings.clone());
        if draws > first {
            joined.assembly.notes_mut().record(format!("The answer was not precise after {first} draws in each chain, so they were carried on to {draws}."));
        }
        let Some(shortfall) = joined.assembly.shortfall() else { return (joined, None) };
        // Short chains tell their own precision only roughly.
        let growth = (1.1 * shortfall).clamp(1.15, 3.0);
        longer.draws =
            self.most_draws.min(((growth * draws as f64) as usize).next_multiple_of(100));
        let goes_on = longer.draws > draws
            && memory::require(&longer, 1, memory::bytes_per_draw(record)).is_ok();
        (joined, goes_on.then_some(longer.draws))
    }
}

/// Generators that are 2^128 draws apart.
pub(super) fn streams(seed: u64) -> impl Iterator<Item = ChainRng> {
    let mut rng = ChainRng::seed_from_u64(seed);
    std::iter::repeat_with(move || {
        rng.jump();
        rng.clone()
    })
}
