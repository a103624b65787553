//! Chains that stop together to be judged, and go on if they must.
//!
//! A model's chain need not be `Send`, so each stays on the thread that started it. Rayon's threads cannot
//! wait for one another, so these are others, of the same number.

use std::sync::mpsc::{Receiver, Sender, channel};

use hdmed_fit::Record;
use hdmed_ising::ChainRng;
use hdmed_study::Error;

use super::chain::{Chain, Sampler};
use crate::problem::Problem;

/// How many draws each of a thread's chains is to have, and their records so far.
type Order = (usize, Vec<Record>);

impl Sampler<'_> {
    /// Runs a chain for each generator, and shows their records to `judge`, which returns its result and any
    /// greater number of draws that it wants. If the chains are cancelled on the way there, that result stands.
    pub(crate) fn run_in_rounds<T>(
        &self,
        problem: &Problem,
        generators: &[ChainRng],
        mut judge: impl FnMut(&[Record]) -> (T, Option<usize>),
    ) -> Result<T, Error> {
        let share = generators.len().div_ceil(rayon::current_num_threads());
        std::thread::scope(|scope| {
            let mut workers = Vec::new();
            for generators in generators.chunks(share) {
                let ((orders, inbox), (outbox, replies)) = (channel(), channel());
                let work = move || self.work(problem, generators, &inbox, &outbox);
                let thread = std::thread::Builder::new().spawn_scoped(scope, work);
                let thread = thread
                    .map_err(|error| Error::Failed(format!("could not start a thread: {error}")))?;
                workers.push((orders, replies, Some(thread)));
            }
            let (mut draws, mut records, mut last) = (problem.settings().draws, Vec::new(), None);
            loop {
                let mut lent = records.drain(..);
                for (orders, ..) in &workers {
                    _ = orders.send((draws, lent.by_ref().take(share).collect()));
                }
                drop(lent);
                for (_, replies, thread) in &mut workers {
                    let Ok(reply) = replies.recv() else {
                        let panic = thread.take().and_then(|thread| thread.join().err());
                        std::panic::resume_unwind(
                            panic.expect("only a panic ends a thread that has orders"),
                        );
                    };
                    for record in
                        reply.into_iter().filter(|own| !matches!(own, Err(Error::Cancelled)))
                    {
                        records.push(record?);
                    }
                }
                let is_whole = records.len() == generators.len();
                if records.is_empty() || (!is_whole && last.is_some()) {
                    return last.ok_or(Error::Cancelled);
                }
                match judge(&records) {
                    (result, Some(more)) if is_whole => {
                        self.monitor.expect(generators.len() * (more - draws));
                        (draws, last) = (more, Some(result));
                    }
                    (result, _) => return Ok(result),
                }
            }
        })
    }

    /// Ends when no more orders can come.
    fn work(
        &self,
        problem: &Problem,
        generators: &[ChainRng],
        orders: &Receiver<Order>,
        replies: &Sender<Vec<Result<Record, Error>>>,
    ) {
        let mut chains = Vec::from_iter(generators.iter().map(|_| None));
        for (draws, records) in orders {
            let mut records = records.into_iter();
            let carry_on = |(chain, rng): (&mut Option<_>, &ChainRng)| {
                let chain = match chain {
                    Some(chain) => chain,
                    None => chain.insert(Chain::new(self, problem, rng.clone())?),
                };
                records.next().into_iter().for_each(|record| chain.recorder.restore(record));
                chain.run_to(draws, &self.monitor)?;
                self.with_room(problem, chain.recorder.lend())
            };
            _ = replies.send(chains.iter_mut().zip(generators).map(carry_on).collect());
        }
    }
}
