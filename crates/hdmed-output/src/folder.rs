//! Putting a set of files into a folder whole or not at all.
//!
//! Results are written to a hidden folder and then moved into place, so a run that fails or is interrupted changes
//! nothing, and the next run clears what a killed one left. They replace only unchanged results of an earlier run: an
//! input, or a result that you edited, is never overwritten. A run says when it has replaced results, and of two that end
//! together in one folder, the later replaces the earlier whole. If a process is killed in the instant of the move, the next
//! command on that folder says that it is mixed, and where the earlier results are.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Component, Path, PathBuf};

use hdmed_files::Error;
use sha2::{Digest, Sha256};
use tempfile::TempDir;

pub(super) const RESULTS: &str = "hdmed-results.sha256";
const STAGING: &str = ".hdmed-staging-";

/// A set of files on its way into a folder.
///
/// Files are written to a hidden staging folder and moved into place by [`commit`](Self::commit);
/// dropping the value leaves the folder as it was. A manifest of checksums records what was
/// written, so that a later set replaces only those files, unchanged, and never one of the user's.
#[derive(Debug)]
pub struct OutputFolder {
    target: PathBuf,
    manifest: &'static str,
    staging: TempDir,
    /// Held on that folder, so that another run can tell it from one whose run was killed.
    _lock: Option<File>,
    /// Each staged file's checksum.
    staged: BTreeMap<String, String>,
}

impl OutputFolder {
    /// Starts the input files of a study.
    ///
    /// # Errors
    /// If the folder cannot be written.
    pub fn for_study(path: impl Into<PathBuf>) -> Result<Self, Error> {
        Self::new(path.into(), "hdmed-study.sha256")
    }

    pub(super) fn new(target: PathBuf, manifest: &'static str) -> Result<Self, Error> {
        if target.exists() && !target.is_dir() {
            return Err(Error::in_file(&target, "this is a file, but a folder is needed"));
        }
        let held = hold(&target);
        refuse_if_mixed(&target, manifest)?;
        drop(held);
        // Renaming is atomic only within one file system, so stage as near as possible.
        let nearest = target.ancestors().find(|folder| folder.is_dir()).unwrap_or(Path::new("."));
        [nearest, &nearest.join("..")]
            .into_iter()
            .take(1 + usize::from(target.is_dir()))
            .for_each(clear_abandoned);
        let staging = hidden_folder(nearest, STAGING).map_err(Error::io(&target))?;
        Ok(Self {
            target,
            manifest,
            _lock: locked(staging.path()),
            staging,
            staged: BTreeMap::new(),
        })
    }

    /// Stages a file under a plain file name.
    ///
    /// # Errors
    /// If the name is not plain, or writing fails.
    pub fn write(
        &mut self,
        name: &str,
        content: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<(), Error> {
        if !is_plain(name) {
            return Err(Error::in_file(&self.target, format!("{name:?} is not a plain file name")));
        }
        let write = || {
            let mut output = BufWriter::new(Hashing(
                File::create(self.staging.path().join(name))?,
                Sha256::new(),
            ));
            content(&mut output)?;
            let Hashing(file, hasher) = output.into_inner()?;
            file.sync_all()?;
            Ok(hex(&hasher.finalize()))
        };
        let sum = write().map_err(Error::io(&self.target.join(name)))?;
        self.staged.insert(name.to_owned(), sum);
        Ok(())
    }

    /// Moves the staged files into place, in exchange for those of the earlier set.
    ///
    /// # Errors
    /// If that would overwrite a file of the user's, or fails. The folder is then as it was.
    pub fn commit(mut self) -> Result<(), Error> {
        let lines: String =
            self.staged.iter().map(|(name, sum)| format!("{sum}  {name}\n")).collect();
        // If the folder appears after this, the rename below fails.
        let (exists, _held) = (self.target.exists(), hold(&self.target));
        let earlier = self.replaceable(self.staged.keys().map(String::as_str))?;
        self.write(self.manifest, |output| output.write_all(lines.as_bytes()))?;
        let moved = if exists {
            self.exchange(&earlier)
        } else {
            fs::create_dir_all(self.target.parent().unwrap_or(Path::new("")))
                .and_then(|()| fs::rename(&self.staging, &self.target))
        };
        moved.map_err(Error::io(&self.target))
    }

    /// Refuses to replace a file that is being read.
    ///
    /// # Errors
    /// If one of `inputs` is among the files of the earlier set.
    pub fn spare(&self, inputs: impl IntoIterator<Item = impl AsRef<Path>>) -> Result<(), Error> {
        let Ok(folder) = self.target.canonicalize() else { return Ok(()) };
        for input in inputs {
            let Ok(path) = input.as_ref().canonicalize() else { continue };
            if path.parent() == Some(&folder)
                && !unchanged(&folder, self.manifest, |name| path.ends_with(name)).is_empty()
            {
                return Err(Error::in_file(
                    input.as_ref(),
                    "this input would be overwritten by the results; choose another folder (`out`)",
                ));
            }
        }
        Ok(())
    }

    /// The earlier set's files that are still as they were written. Any other file under one of
    /// the `wanted` names is an error.
    pub(super) fn replaceable<'a>(
        &self,
        wanted: impl IntoIterator<Item = &'a str>,
    ) -> Result<Vec<String>, Error> {
        let ours = unchanged(&self.target, self.manifest, |_| true);
        let is_foreign = |name: &&str| {
            self.target.join(name).symlink_metadata().is_ok() && !ours.iter().any(|our| our == name)
        };
        match wanted.into_iter().find(is_foreign) {
            Some(name) => Err(Error::in_file(
                &self.target.join(name),
                "this file would be overwritten, and is not an unchanged result of an earlier run; move it or choose another folder",
            )),
            None => Ok(ours),
        }
    }

    /// The whole earlier set leaves before any of the new one arrives, so the two never mix, and
    /// it is deleted only once the new one is complete. The manifest is the first to leave and the last
    /// to arrive, which is how [`refuse_if_mixed`] knows of a kill in between.
    fn exchange(&self, earlier: &[String]) -> io::Result<()> {
        let previous = hidden_folder(&self.target, &previous_prefix(self.manifest))?;
        let moves = self.moves(earlier, previous.path());
        for (done, (from, to)) in moves.iter().enumerate() {
            if let Err(error) = fs::rename(from, to) {
                if moves[..done]
                    .iter()
                    .rev()
                    .try_for_each(|(from, to)| fs::rename(to, from))
                    .is_err()
                {
                    let kept = previous.keep();
                    return Err(io::Error::other(format!(
                        "{error}; the earlier results are in {}",
                        kept.display()
                    )));
                }
                return Err(error);
            }
        }
        Ok(())
    }

    fn moves(&self, earlier: &[String], previous: &Path) -> Vec<(PathBuf, PathBuf)> {
        let manifest = Some(self.manifest).filter(|name| self.target.join(name).exists());
        let leaving = manifest.into_iter().chain(earlier.iter().map(String::as_str));
        let files = self.staged.keys().map(String::as_str).filter(|&name| name != self.manifest);
        let arriving = files
            .chain([self.manifest])
            .map(|name| (self.staging.path().join(name), self.target.join(name)));
        leaving.map(|name| (self.target.join(name), previous.join(name))).chain(arriving).collect()
    }
}

/// Those of the `wanted` files that the manifest lists, and that are still as they were written.
pub(super) fn unchanged(
    folder: &Path,
    manifest: &str,
    wanted: impl Fn(&str) -> bool,
) -> Vec<String> {
    let listed = fs::read_to_string(folder.join(manifest)).unwrap_or_default();
    let is_unchanged = |&(sum, name): &(&str, &str)| {
        wanted(name)
            && is_plain(name)
            && fs::read(folder.join(name)).is_ok_and(|bytes| hex(&Sha256::digest(bytes)) == sum)
    };
    let lines = listed.lines().filter_map(|line| line.split_once("  "));
    lines.filter(is_unchanged).map(|(_, name)| name.to_owned()).collect()
}

fn previous_prefix(manifest: &str) -> String {
    format!(
        ".hdmed-previous-{}-",
        manifest.trim_start_matches("hdmed-").trim_end_matches(".sha256")
    )
}

/// Fails if a process was killed while it replaced the results in this folder.
pub(super) fn require_whole_results(folder: &Path) -> Result<(), Error> {
    refuse_if_mixed(folder, RESULTS)
}

fn refuse_if_mixed(folder: &Path, manifest: &str) -> Result<(), Error> {
    let mut entries = folder.read_dir().into_iter().flatten().flatten();
    let previous = entries
        .find(|entry| entry.file_name().to_string_lossy().starts_with(&previous_prefix(manifest)));
    let Some(previous) = previous.filter(|_| !folder.join(manifest).exists()) else {
        return Ok(());
    };
    let message = format!(
        "the folder is mixed: a run was killed while it replaced the files here, so they are not one whole set. Those of the earlier \
         set that had left are in {}. Run the fit again into another folder",
        previous.path().display()
    );
    Err(Error::in_file(folder, message))
}

/// Waits until no other run is changing the folder, and keeps others out until the value is dropped.
pub(super) fn hold(folder: &Path) -> Option<File> {
    File::open(folder).ok().filter(|own| own.lock().is_ok())
}

/// `None` if another holds it, or the system cannot lock a folder.
fn locked(folder: &Path) -> Option<File> {
    File::open(folder).ok().filter(|own| own.try_lock().is_ok())
}

/// Removes the staging folders that no run holds. One that is empty and new may be about to be.
fn clear_abandoned(inside: &Path) {
    for entry in inside
        .read_dir()
        .into_iter()
        .flatten()
        .flatten()
        .filter(|own| own.file_name().to_string_lossy().starts_with(STAGING))
    {
        let age = entry.metadata().ok().and_then(|own| own.modified().ok()?.elapsed().ok());
        let is_settled = age.is_some_and(|age| age.as_secs() > 0)
            || entry.path().read_dir().is_ok_and(|mut files| files.next().is_some());
        if is_settled
            && entry.file_type().is_ok_and(|kind| kind.is_dir())
            && let Some(_lock) = locked(&entry.path())
        {
            _ = fs::remove_dir_all(entry.path());
        }
    }
}

fn hidden_folder(inside: &Path, prefix: &str) -> io::Result<TempDir> {
    tempfile::Builder::new().prefix(prefix).tempdir_in(inside)
}

fn is_plain(name: &str) -> bool {
    let mut parts = Path::new(name).components();
    matches!((parts.next(), parts.next()), (Some(Component::Normal(_)), None))
        && !name.contains('\n')
}

fn hex(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02x}")).collect()
}

struct Hashing(File, Sha256);

impl Write for Hashing {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let written = self.0.write(bytes)?;
        self.1.update(&bytes[..written]);
        Ok(written)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_kill_after_any_move_leaves_a_whole_set_or_is_told() {
        let mut seen = Vec::new();
        for done in 0..=6 {
            let scratch = tempfile::tempdir().unwrap();
            let (out, names) = (scratch.path().join("out"), ["a".to_owned(), "z".to_owned()]);
            let stage = |text: &str| {
                let mut output = OutputFolder::for_results(&out).unwrap();
                for name in &names {
                    output.write(name, |file| file.write_all(text.as_bytes())).unwrap();
                }
                output
            };
            stage("old").commit().unwrap();
            let mut output = stage("new");
            output.write(RESULTS, |_| Ok(())).unwrap();
            let previous = hidden_folder(&out, &previous_prefix(RESULTS)).unwrap();
            for (from, to) in &output.moves(&names, previous.path())[..done] {
                fs::rename(from, to).unwrap();
            }
            seen.push(match OutputFolder::for_results(&out) {
                Ok(_) => names.map(|name| fs::read_to_string(out.join(name)).unwrap()).join(" "),
                Err(error) => {
                    assert_eq!(error.to_string(), crate::read_fit(&out).unwrap_err().to_string());
                    (if error.to_string().contains("is mixed") { "mixed" } else { "other" })
                        .to_owned()
                }
            });
        }
        assert_eq!(seen, ["old old", "mixed", "mixed", "mixed", "mixed", "mixed", "new new"]);
    }
}
