//! Writing a single file whole or not at all.

use std::io::{self, BufWriter, Write};
use std::path::Path;

use tempfile::NamedTempFile;

use crate::error::Error;

/// Refuses to replace a file that is there.
pub fn write_new_file(
    path: &Path,
    content: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<(), Error> {
    let folder =
        path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let write = || {
        std::fs::create_dir_all(folder)?;
        // Creating it by hand gives it the usual permissions, not a temporary file's private ones.
        let staged: NamedTempFile = tempfile::Builder::new()
            .prefix(".hdmed-")
            .make_in(folder, |path| std::fs::File::create_new(path))?;
        let mut output = BufWriter::new(staged);
        content(&mut output)?;
        let staged = output.into_inner()?;
        staged.as_file().sync_all()?;
        staged.persist_noclobber(path)?;
        Ok(())
    };
    write().map_err(Error::io(path))
}
