//! Fitting a study, or opening a saved fit.

use std::sync::Arc;

use hdmed::spec::{Kind, Results, Spec};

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

pub(super) fn with_all(spec: Spec, mut arguments: Arguments) -> Result<Spec, Failure> {
    let assays = rows::take_assays(&mut arguments);
    let values = arguments.0.into_iter().map(|(key, mut data)| {
        // A fit may be saved after the working directory has changed.
        if Spec::keys()
            .iter()
            .any(|own| own.name == key && matches!(own.kind, Kind::Path | Kind::Table))
        {
            for own in data.each_mut() {
                if let Data::Text(path) = own
                    && (key.as_str(), path.as_str()) != ("currency", "none")
                    && let Some(whole) =
                        std::path::absolute(&path).ok().as_ref().and_then(|own| own.to_str())
                {
                    *path = whole.to_owned();
                }
            }
        }
        let value =
            if key == "metabolites" { data.into_assay(&assays) } else { data.into_value(&key) };
        value.map(|value| (key, value))
    });
    let (keys, values): (Vec<_>, Vec<_>) = values.collect::<Result<_, _>>()?;
    Ok(spec.with_all(keys.iter().map(String::as_str).zip(values))?)
}
