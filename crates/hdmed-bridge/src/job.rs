//! A task on threads of its own, so that its caller stays free to be interrupted.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use hdmed::spec::respell;
use hdmed_report::printable;

use crate::data::{Arguments, Data, Record};
use crate::failure::{Cause, Failure};
use crate::language::Language;
use crate::monitor::Monitor;
use crate::tasks::Task;

/// As much as a program's main thread has.
const STACK_BYTES: usize = 8 << 20;

type Outcome = Result<Data, Failure>;

/// A running task. Dropping it stops the task.
#[derive(Debug)]
pub struct Job {
    monitor: Arc<Monitor>,
    outcome: Mutex<Receiver<Outcome>>,
}

impl Job {
    /// Starts a task. Its messages name arguments as `language` does.
    pub fn start(task: Task, arguments: Record, language: Language) -> Self {
        Self::spawn(move |monitor| {
            task.run(Arguments(arguments), language, monitor).map_err(|own| Failure {
                message: printable(&respell(&own.message, language.spelling())),
                ..own
            })
        })
    }

    fn spawn(work: impl FnOnce(&Arc<Monitor>) -> Outcome + Send + 'static) -> Self {
        let (monitor, (sender, outcome)) = (Arc::<Monitor>::default(), mpsc::channel());
        let own = Arc::clone(&monitor);
        // Rayon's global pool would hang in a forked child, as of R's mclapply, whose threads are gone.
        match rayon::ThreadPoolBuilder::new().stack_size(STACK_BYTES).build() {
            Ok(pool) => pool.spawn(move || {
                let outcome =
                    catch_unwind(AssertUnwindSafe(|| work(&own))).unwrap_or_else(|panic| {
                        let text = panic.downcast_ref::<String>().map(String::as_str);
                        Err(fault(
                            text.or(panic.downcast_ref::<&str>().copied()).unwrap_or("no message"),
                        ))
                    });
                _ = sender.send(outcome);
            }),
            Err(error) => {
                _ = sender.send(Err(Failure::new(
                    Cause::Analysis,
                    format!("could not start threads: {error}"),
                )));
            }
        }
        Self { monitor, outcome: Mutex::new(outcome) }
    }

    /// The reply or the failure, once; or `None` if the task still runs after this long.
    pub fn wait(&self, patience: Duration) -> Option<Outcome> {
        match self.outcome.lock().unwrap_or_else(PoisonError::into_inner).recv_timeout(patience) {
            Ok(outcome) => Some(outcome),
            Err(RecvTimeoutError::Timeout) => None,
            Err(RecvTimeoutError::Disconnected) => Some(Err(fault("the task has ended"))),
        }
    }

    /// How much of the task is done, from 0 to 1.
    pub fn share_done(&self) -> f64 {
        self.monitor.share_done()
    }

    /// Tells the task to stop, and to write nothing more.
    pub fn cancel(&self) {
        self.monitor.cancel();
    }
}

impl Drop for Job {
    fn drop(&mut self) {
        self.cancel();
    }
}

fn fault(message: &str) -> Failure {
    Failure::new(
        Cause::Internal,
        format!("hdmed has met a fault of its own ({message}); please report it"),
    )
}

/// Keeps Rust from printing a panic, which a [`Job`] gives as a [`Failure`]. Each package has its own copy of Rust's
/// runtime, so no other library is affected.
pub fn silence_panics() {
    std::panic::set_hook(Box::new(|_| {}));
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_on_any_thread_becomes_a_failure() {
        let job = Job::spawn(|_| rayon::join(|| Ok(Data::Flag(true)), || panic!("at {}", 7)).0);
        let failure = job.wait(Duration::MAX).unwrap().unwrap_err();
        assert!(failure.cause == Cause::Internal && failure.message.contains("(at 7)"));
    }
}
