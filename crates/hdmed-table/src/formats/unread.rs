//! Formats that are recognised only to say what to do about them.

use super::{Binary, Format, Opened};
use crate::error::Error;
use crate::remark::Remarks;

/// How each begins, and the advice.
const KNOWN: [(&[u8], &str); 17] = [
    (b"\xd0\xcf\x11\xe0", "an old or password-protected Excel file; save it as xlsx or CSV"),
    (
        b"HEADER RECORD*******LIB",
        "a SAS transport file; save it as sas7bdat, or as CSV with PROC EXPORT",
    ),
    (
        b"**COMPRESSED**",
        "a SAS CPORT file; restore it with PROC CIMPORT, and give the sas7bdat file",
    ),
    (b"X\n\0\0\0", "a file of R's; save its table with write.csv(readRDS(FILE), \"table.csv\")"),
    (b"RDX3\nX\n", WORKSPACE),
    (b"RDX2\nX\n", WORKSPACE),
    (
        b"\xfd7zXZ\0",
        "packed with xz; unpack it, or if it is R's, save its table with write.csv(readRDS(FILE), \"table.csv\")",
    ),
    (
        b"BZh91AY",
        "packed with bzip2; unpack it, or if it is R's, save its table with write.csv(readRDS(FILE), \"table.csv\")",
    ),
    (
        b"\x28\xb5\x2f\xfd",
        "packed with zstd; unpack it, or if it is R's, save its table with write.csv(readRDS(FILE), \"table.csv\")",
    ),
    (
        b"PAR1\x15",
        "a Parquet file, which needs the feature parquet; or convert it with pandas.read_parquet(FILE).to_csv(\"table.csv\")",
    ),
    (
        b"ARROW1\0",
        "an Arrow or Feather file; convert it with pandas.read_feather(FILE).to_csv(\"table.csv\")",
    ),
    (
        b"\x89HDF\r\n",
        "an HDF5 file; if it is AnnData's, convert it with anndata.read_h5ad(FILE).to_df().to_csv(\"table.csv\")",
    ),
    (b"\x80\x04\x95", PICKLE),
    (b"\x80\x05\x95", PICKLE),
    (
        b"\x93NUMPY",
        "a NumPy array, which has no names; save it with them by pandas.DataFrame(numpy.load(FILE), ids, names).to_csv(\"table.csv\")",
    ),
    (b"MATLAB ", "a MATLAB file; save its table with writetable(T, \"table.csv\")"),
    (
        b"SQLite format 3\0",
        "an SQLite database; save a table of it with pandas.read_sql(\"select * from TABLE\", sqlite3.connect(FILE)).to_csv(\"table.csv\")",
    ),
];
const WORKSPACE: &str =
    "a workspace of R's; save its table with write.csv(get(load(FILE)), \"table.csv\")";
const PICKLE: &str =
    "a Python pickle; convert it with pandas.read_pickle(FILE).to_csv(\"table.csv\")";

/// What to say of text that is in a format other than a table's.
pub(crate) fn of_text(text: &str) -> Option<&'static str> {
    let start = String::from_iter(text.chars().take(2000).filter(|letter| !letter.is_whitespace()));
    if start.starts_with("{\"METABOLOMICSWORKBENCH\"") {
        Some(
            "this is mwTab JSON; download the study's mwTab text instead, or convert it in Python: next(mwtab.read_files(FILE)).write(open(\"study.txt\", \"w\"), \"mwtab\")",
        )
    } else if start.starts_with("{\"") || start.starts_with("[{\"") {
        Some(
            "this is JSON, not a table; convert it with pandas.read_json(FILE).to_csv(\"table.csv\")",
        )
    } else {
        (start.starts_with("<?xml") && ["<mzML", "<indexedmzML", "<mzXML"].iter().any(|tag| start.contains(tag)))
            .then_some("this is a file of spectra (mzML or mzXML); give the table of features that xcms, MZmine or MS-DIAL makes from such files")
    }
}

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
