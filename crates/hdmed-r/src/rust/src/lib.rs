//! The compiled part of the R package `hdmedr`: it passes values to the bridge and back.
//!
//! Each call silences panics anew, as savvy lends it a hook that calls R, which no other thread may do.

mod convert;

use std::time::Duration;

use hdmed_bridge::{Data, Failure, Language, silence_panics};
use savvy::{ListSexp, Sexp, savvy};

/// A task that runs on threads of its own.
#[savvy]
struct Job(hdmed_bridge::Job);

#[savvy]
fn job_start(task: &str, arguments: ListSexp) -> savvy::Result<Job> {
    silence_panics();
    let task = task.parse().map_err(|failure: Failure| savvy::Error::new(failure.message))?;
    Ok(Job(hdmed_bridge::Job::start(task, convert::record(&arguments)?, Language::R)))
}

/// A list of the `reply`; or of a failure's `cause`, `answers` and `message`; or, after so many seconds, of the share `done`.
#[savvy]
fn job_wait(job: &Job, seconds: f64) -> savvy::Result<Sexp> {
    silence_panics();
    let fields = match job.0.wait(Duration::try_from_secs_f64(seconds).unwrap_or_default()) {
        None => vec![("done", Data::Number(job.0.share_done()))],
        Some(Ok(reply)) => vec![("reply", reply)],
        Some(Err(failure)) => vec![
            ("cause", Data::Text(failure.cause.name().to_owned())),
            ("answers", Data::of_answers(&failure)),
            ("message", Data::Text(failure.message)),
        ],
    };
    convert::to_r(Data::Record(
        fields.into_iter().map(|(name, own)| (name.to_owned(), own)).collect(),
    ))
}

#[savvy]
fn job_cancel(job: &Job) -> savvy::Result<()> {
    silence_panics();
    job.0.cancel();
    Ok(())
}
