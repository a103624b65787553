//! What hdmed's R and Python packages share. It is for them alone, and nothing here is promised.
//!
//! A package turns its arguments into [`Data`], starts a [`Job`], waits for it while it draws a progress bar and
//! listens for Ctrl-C, and turns the reply into its own values.
//!
//! ```
//! use std::time::Duration;
//!
//! use hdmed_bridge::{Data, Job, Language, Task};
//!
//! let arguments = vec![("scenario".to_owned(), Data::Text("S1".to_owned()))];
//! let job = Job::start(Task::Simulate, arguments, Language::R);
//! let Some(Ok(Data::Record(tables))) = job.wait(Duration::MAX) else { unreachable!() };
//! assert_eq!(tables[0].0, "samples");
//! ```

mod data;
mod failure;
mod job;
mod language;
mod monitor;
mod rows;
mod tasks;

pub use data::{Data, Record};
pub use failure::{Cause, Failure};
pub use hdmed::io::Column;
pub use job::{Job, silence_panics};
pub use language::Language;
pub use tasks::Task;
