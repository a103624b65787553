//! Formats that are recognised only to say what to do about them.

use super::{Binary, Format, Opened};
use crate::error::Error;
use crate::remark::Remarks;

/// How each begins, and the advice.
const KNOWN: [(&[u8], &str); 5] = [
    (b"\xd0\xcf\x11\xe0", "an old or password-protected Excel file; save it as xlsx or CSV"),
    (
        b"HEADER RECORD*******LIB",
        "a SAS transport file; save it as sas7bdat, or as CSV with PROC EXPORT",
    ),
    (
        b"**COMPRESSED**",
        "a SAS CPORT file; restore it with PROC CIMPORT, and give the sas7bdat file",
    ),
    (b"X\n\0\0\0", "a file of R's; save its table with write.csv"),
    (b"RDX3\nX\n", "a workspace of R's; save its table with write.csv"),
];

pub(super) struct Unread;

fn advice(bytes: &[u8]) -> Option<&'static str> {
    KNOWN.iter().find(|known| bytes.starts_with(known.0)).map(|known| known.1)
}

impl Format for Unread {
    fn recognises(&self, bytes: &[u8]) -> bool {
        advice(bytes).is_some()
    }

    fn open(&self, file: Binary<'_>, _: Remarks<'_>) -> Result<Opened, Error> {
        Err(Error::in_file(file.path, format!("this is {}", advice(&file.bytes).unwrap_or(""))))
    }
}
