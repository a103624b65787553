//! The one place where a file becomes text: limits, checksum, decompression and encoding.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8};
use flate2::read::MultiGzDecoder;
use sha2::{Digest, Sha256};

use crate::error::Error;
use crate::remark::{Remark, Remarks};

/// The most bytes that a file may hold, before or after decompression.
pub(crate) const MAX_BYTES: u64 = 1 << 30;

/// The most that `packed` bytes may unpack to. Real tables and models shrink by less than 50 times.
pub(crate) fn unpacked_limit(packed: usize) -> u64 {
    (200 * packed as u64).clamp(64 << 20, MAX_BYTES)
}

/// Reads a file of text that is not a table, under the same limits and rules of encoding.
///
/// # Errors
/// If the file cannot be read, is too large, or is not text.
pub fn read_text(path: &Path, remarks: Remarks<'_>) -> Result<String, Error> {
    decode(path, read_bytes(path, remarks)?, None, remarks)
}

/// Reads a file, notes its checksum, and unpacks it if it is gzipped.
pub(crate) fn read_bytes(path: &Path, remarks: Remarks<'_>) -> Result<Vec<u8>, Error> {
    let refused = |cause| Error::Io { path: path.to_owned(), cause };
    let file = File::open(path).map_err(refused)?;
    let size = file.metadata().map_err(refused)?.len();
    let mut bytes = Vec::new();
    if size <= MAX_BYTES {
        bytes.reserve_exact(size as usize);
        file.take(MAX_BYTES + 1).read_to_end(&mut bytes).map_err(refused)?;
    }
    if size.max(bytes.len() as u64) > MAX_BYTES {
        return Err(Error::in_file(
            path,
            format!("the file is larger than the limit of {} MB", MAX_BYTES >> 20),
        ));
    }
    let sha256 = Sha256::digest(&bytes).iter().map(|byte| format!("{byte:02x}")).collect();
    remarks(Remark::Source { path: path.display().to_string(), sha256 });
    if !bytes.starts_with(&[0x1f, 0x8b]) {
        return Ok(bytes);
    }
    let (limit, mut unpacked) = (unpacked_limit(bytes.len()), Vec::new());
    MultiGzDecoder::new(&bytes[..]).take(limit + 1).read_to_end(&mut unpacked).map_err(
        |error| Error::in_file(path, format!("the gzip data is damaged or cut short ({error})")),
    )?;
    if unpacked.len() as u64 > limit {
        return Err(Error::in_file(
            path,
            format!("the file unpacks to more than the limit of {} MB for its size", limit >> 20),
        ));
    }
    Ok(unpacked)
}

/// Decodes in the encoding that is named, or else guessed. encoding_rs lets a byte-order mark overrule either.
pub(crate) fn decode(
    path: &Path,
    bytes: Vec<u8>,
    label: Option<&str>,
    remarks: Remarks<'_>,
) -> Result<String, Error> {
    let named = named_encoding(path, label)?;
    let (text, used, is_malformed) = named.unwrap_or_else(|| guess(&bytes)).decode(&bytes);
    if text.contains('\0') {
        return Err(Error::in_file(
            path,
            "this is a binary file, not text; if it is UTF-16 with no byte-order mark, say so (`encoding`)",
        ));
    }
    if is_malformed {
        return Err(Error::in_file(path, format!("the file is not valid {}", used.name())));
    }
    if named.is_none() && used.output_encoding() != UTF_8 {
        remarks(Remark::Warning(format!(
            "{} is not UTF-8, and was read as {}. If names look wrong or do not match, give its encoding (`encoding`).",
            path.display(),
            used.name()
        )));
    }
    Ok(text.into_owned())
}

fn guess(bytes: &[u8]) -> &'static Encoding {
    // The detector would say the same, a hundred times more slowly.
    if str::from_utf8(bytes).is_ok() {
        return UTF_8;
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(bytes, true);
    detector.guess(None, Utf8Detection::Deny)
}

pub(crate) fn named_encoding(
    path: &Path,
    label: Option<&str>,
) -> Result<Option<&'static Encoding>, Error> {
    let named = label.map(|label| {
        Encoding::for_label(label.as_bytes())
            .ok_or_else(|| Error::in_file(path, format!("'{label}' is not a known encoding")))
    });
    named.transpose()
}
