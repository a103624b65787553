//! The formats that are not text. Each is one file here, and one entry in [`FORMATS`].

#[cfg(feature = "parquet")]
pub(crate) mod parquet;
mod sas;
mod spss;
mod stata;
pub(crate) mod unread;
mod xlsx;

use std::fmt::Debug;
use std::path::Path;

use crate::error::Error;
use crate::remark::Remarks;
use crate::sheet::Sheet;

const FORMATS: &[&dyn Format] = &[
    &xlsx::Xlsx,
    &stata::Stata,
    &spss::Spss,
    &sas::Sas,
    #[cfg(feature = "parquet")]
    &parquet::Parquet,
    &unread::Unread,
];

pub(crate) trait Format: Sync {
    /// Whether these bytes are in this format.
    fn recognises(&self, bytes: &[u8]) -> bool;

    fn open(&self, file: Binary<'_>, remarks: Remarks<'_>) -> Result<Opened, Error>;
}

/// A file that a [`Format`] has recognised.
pub(crate) struct Binary<'a> {
    pub(crate) path: &'a Path,
    pub(crate) bytes: Vec<u8>,
    /// The user's word on text that is not Unicode.
    pub(crate) encoding: Option<&'a str>,
}

pub(crate) enum Opened {
    Sheet(Box<Sheet>),
    Book(Box<dyn Book>),
}

/// Several sheets, each read only when it is wanted.
pub(crate) trait Book: Debug + Send + Sync {
    /// The names of the sheets of cells that a user sees.
    fn visible(&self) -> Vec<String>;

    /// `None` if no sheet has this name, in any case.
    fn read(&mut self, name: &str) -> Result<Option<Sheet>, Error>;
}

pub(crate) fn recognise(bytes: &[u8]) -> Option<&'static dyn Format> {
    FORMATS.iter().copied().find(|format| format.recognises(bytes))
}
