//! Telling the caller how far a fit has come, and hearing whether to stop.

use std::ops::ControlFlow;
use std::sync::OnceLock;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};

use hdmed_study::Error;

/// How far a fit has come, in iterations over all chains.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// The iterations done.
    pub done: u64,
    /// The iterations in all. It grows if the chains are [carried on](crate::Analysis::until_converged).
    pub total: u64,
}

pub(crate) type Callback = dyn Fn(Progress) -> ControlFlow<()> + Send + Sync;

pub(crate) struct Monitor<'a> {
    callback: Option<&'a Callback>,
    total: AtomicU64,
    done: AtomicU64,
    cancelled: AtomicBool,
    /// Whether the draws will fit in memory, once that is known.
    pub(super) room: OnceLock<Result<(), Error>>,
}

impl<'a> Monitor<'a> {
    pub(crate) fn new(callback: Option<&'a Callback>, total: u64) -> Self {
        Self {
            callback,
            total: total.into(),
            done: AtomicU64::new(0),
            cancelled: AtomicBool::new(false),
            room: OnceLock::new(),
        }
    }

    /// Adds to the iterations in all.
    pub(crate) fn expect(&self, iterations: usize) {
        self.total.fetch_add(iterations as u64, Relaxed);
    }

    pub(super) fn advance(&self, iterations: usize) {
        if let Some(callback) = self.callback {
            let done = self.done.fetch_add(iterations as u64, Relaxed) + iterations as u64;
            self.cancelled.fetch_or(
                callback(Progress { done, total: self.total.load(Relaxed) }).is_break(),
                Relaxed,
            );
        }
    }

    /// Asks the caller whether to go on, between the stages that come before sampling.
    pub(crate) fn poll(&self) -> Result<(), Error> {
        self.advance(0);
        self.check()
    }

    pub(crate) fn check(&self) -> Result<(), Error> {
        self.room.get().cloned().unwrap_or(Ok(()))?;
        if self.cancelled.load(Relaxed) { Err(Error::Cancelled) } else { Ok(()) }
    }
}
