//! A call's arguments as the keys of a spec.

use hdmed::spec::{Kind, Spec};

use crate::data::{Arguments, Data};
use crate::failure::Failure;
use crate::rows;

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
