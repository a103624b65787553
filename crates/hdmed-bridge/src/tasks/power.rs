//! The power of a planned study.

use std::path::PathBuf;
use std::sync::Arc;

use hdmed::spec::{Power, Spec};

use super::keys::with_all;
use crate::data::{Arguments, Data};
use crate::failure::{Cause, Failure};
use crate::monitor::Monitor;

const WHOLE: &str = "a whole number";

pub(super) fn power(mut arguments: Arguments, monitor: &Arc<Monitor>) -> Result<Data, Failure> {
    let out = arguments.parsed::<PathBuf>("out", "the path of a folder")?;
    let sizes =
        arguments.take("sample_size").map(|own| own.into_value("sample_size")).transpose()?;
    let sizes = sizes
        .and_then(|own| own.to_string().split(',').map(|size| size.trim().parse().ok()).collect());
    let sizes = sizes.ok_or_else(|| {
        Failure::new(Cause::Argument, "`sample_size` must be one or more whole numbers")
    })?;
    let mut power = Power::new(Spec::new(), sizes);
    power.replicates = arguments.parsed("replicates", WHOLE)?.unwrap_or(power.replicates);
    power.mediators = arguments.parsed("mediators", WHOLE)?.unwrap_or(power.mediators);
    power.exposure_effect =
        arguments.parsed("exposure_effect", "a number")?.unwrap_or(power.exposure_effect);
    power.outcome_effect = arguments.parsed("outcome_effect", "a number")?;
    power.event_rate = arguments.parsed("event_rate", "a number")?;
    crate::rows::translate(&mut arguments);
    power.spec = with_all(Spec::new(), arguments)?;
    let monitor = Arc::clone(monitor);
    let curve = power.run(move |done, total| monitor.report(done, total))?;
    out.iter().try_for_each(|folder| curve.save(folder))?;
    let texts = [
        ("sentence", curve.sentence().to_owned()),
        ("summary", curve.to_string()),
        ("figure", curve.figure()),
    ];
    Ok(Data::record(
        texts
            .map(|(name, text)| (name, Data::Text(text)))
            .into_iter()
            .chain([("table", curve.table().into())]),
    ))
}
