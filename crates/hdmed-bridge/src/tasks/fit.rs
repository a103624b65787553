//! Fitting a study, or opening a saved fit.

use std::sync::Arc;

use hdmed::spec::{Results, Spec};

use super::keys::with_all;
use super::{reply, stored};
use crate::data::{Arguments, Data};
use crate::failure::{Cause, Failure};
use crate::language::Language;
use crate::monitor::Monitor;
use crate::rows;

pub(super) fn fit(
    mut arguments: Arguments,
    language: Language,
    monitor: &Arc<Monitor>,
) -> Result<Data, Failure> {
    // The spec would save the chains that had finished when the fit was stopped.
    let out = arguments.parsed::<std::path::PathBuf>("out", "the path of a folder")?;

    rows::translate(&mut arguments);
    let spec = with_all(Spec::new(), arguments)?;
    out.iter().try_for_each(|folder| spec.check_folder(folder))?;
    let own = Arc::clone(monitor);
    let results = spec.run_with(
        move |progress| own.report(progress.done, progress.total),
        Some(language.spelling()),
    )?;
    drop(spec);
    if monitor.is_cancelled() {
        return Err(Failure::new(Cause::Analysis, hdmed::Error::Cancelled));
    }
    let notice = out.map(|folder| stored::save_with_notice(&results, &folder)).transpose()?;
    reply::of_results(&results, notice.unwrap_or_default())
}

pub(super) fn load(mut arguments: Arguments, language: Language) -> Result<Data, Failure> {
    if arguments.get("files").is_some() {
        return reply::of_results(&stored::unpack(&mut arguments, language)?, Vec::new());
    }
    let folder = std::path::absolute(arguments.folder()?)?;
    let changes = with_all(Spec::new(), arguments)?;
    reply::of_results(&Results::load(folder, &changes, Some(language.spelling()))?, Vec::new())
}
