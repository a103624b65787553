//! A folder of Parquet files, as Spark, Dask and Arrow write one table.

use std::path::{Path, PathBuf};

use crate::Error;

/// One file, with the column and the value that each of its folders stands for, as `site=Bern` does.
pub(super) type Part = (PathBuf, Vec<(String, String)>);

/// In the order of their numbers. Names that begin with a dot or an underscore are the writer's bookkeeping.
pub(super) fn list(folder: &Path, keys: &[(String, String)]) -> Result<Vec<Part>, Error> {
    let refused = |cause| Error::Io { path: folder.to_owned(), cause };
    let entries = folder
        .read_dir()
        .map_err(refused)?
        .map(|entry| Ok(entry?.file_name().to_string_lossy().into_owned()));
    let mut names = entries.collect::<Result<Vec<_>, _>>().map_err(refused)?;
    names.retain(|name| !name.starts_with(['.', '_']));
    names.sort_by(|a, b| (a.len(), a).cmp(&(b.len(), b)));
    let mut parts = Vec::new();
    for name in names {
        let path = folder.join(&name);
        match name.split_once('=').filter(|_| path.is_dir() && !path.is_symlink()) {
            Some((key, value)) => {
                let value = percent_encoding::percent_decode_str(value)
                    .decode_utf8_lossy()
                    .replace("__HIVE_DEFAULT_PARTITION__", "");
                parts.extend(list(&path, &[keys, &[(key.to_owned(), value)]].concat())?);
            }
            None if name.ends_with(".parquet") || name.ends_with(".parq") => {
                parts.push((path, keys.to_vec()))
            }
            None => {
                return Err(Error::in_file(
                    folder,
                    format!(
                        "a folder is read as a table only if it holds nothing but Parquet files, and this has {}; name a file",
                        crate::quote(&name)
                    ),
                ));
            }
        }
    }
    Ok(parts)
}
