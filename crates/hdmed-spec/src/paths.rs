//! Paths as seen from another folder.

use std::path::{Component, Path, PathBuf};

/// The way from `folder` to `path`; or the whole path, if only the root is on the way to both. Neither need
/// exist.
pub(crate) fn seen_from(folder: &Path, path: &Path) -> PathBuf {
    let (folder, path) = (resolve(folder), resolve(path));
    let shared = || folder.components().zip(path.components()).take_while(|(a, b)| a == b);
    if !shared().any(|(part, _)| matches!(part, Component::Normal(_))) {
        return path;
    }
    let up = folder.components().skip(shared().count()).map(|_| Component::ParentDir);
    let way: PathBuf = up.chain(path.components().skip(shared().count())).collect();
    if way.as_os_str().is_empty() { PathBuf::from(".") } else { way }
}

/// Links to folders are followed, since `..` leads out of their targets. A file keeps its name, whose ending
/// may give its format.
fn resolve(path: &Path) -> PathBuf {
    let mut resolved = PathBuf::new();
    for part in std::path::absolute(path).unwrap_or_else(|_| path.to_owned()).components() {
        match part {
            Component::ParentDir => _ = resolved.pop(),
            _ => resolved.push(part),
        }
        if resolved.is_dir() {
            resolved = resolved.canonicalize().unwrap_or(resolved);
        }
    }
    resolved
}
