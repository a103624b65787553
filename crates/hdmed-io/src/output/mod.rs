//! Writing results and studies.

mod folder;
mod run_record;
mod sheet;
mod study;
mod tables;

pub use folder::OutputFolder;
pub(crate) use sheet::Sheet;
