//! The one place where a file becomes text: limits, checksum, decompression and encoding.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};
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

/// Decodes by the byte-order mark, then as UTF-16 or UTF-8 if the bytes are that, and last in the
/// encoding named, or Windows-1252.
pub(crate) fn decode(
    path: &Path,
    bytes: Vec<u8>,
    label: Option<&str>,
    remarks: Remarks<'_>,
) -> Result<String, Error> {
    let named = named_encoding(path, label)?;
    let strictly =
        |encoding: &'static Encoding, bytes: &[u8]| match encoding.decode_with_bom_removal(bytes) {
            (text, false) => Ok(text.into_owned()),
            _ => Err(Error::in_file(path, format!("the file is not valid {}", encoding.name()))),
        };
    let text = match (
        utf32(&bytes),
        Encoding::for_bom(&bytes).map(|marked| marked.0).or(unmarked_utf16(&bytes)),
    ) {
        (Some(text), _) => text,
        (_, Some(encoding)) => strictly(encoding, &bytes)?,
        _ => match String::from_utf8(bytes) {
            Ok(text) => text,
            Err(error) => match named {
                Some(encoding) => strictly(encoding, error.as_bytes())?,
                None => guess(path, error.as_bytes(), remarks),
            },
        },
    };
    if text.contains('\0') {
        return Err(Error::in_file(path, "this is a binary file, not text"));
    }
    Ok(text)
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

/// Windows-1252, except that text which is UTF-8 but for some stray bytes keeps its other letters.
fn guess(path: &Path, bytes: &[u8], remarks: Remarks<'_>) -> String {
    let message = format!(
        "{} is not UTF-8, and was read as Windows-1252. If names look wrong or do not match, give its encoding (`encoding`).",
        path.display()
    );
    remarks(Remark::Warning(message));
    let legacy = |bytes| WINDOWS_1252.decode_without_bom_handling(bytes).0;
    let letters: usize = bytes
        .utf8_chunks()
        .map(|chunk| chunk.valid().chars().filter(|letter| !letter.is_ascii()).count())
        .sum();
    if letters > bytes.utf8_chunks().map(|chunk| chunk.invalid().len()).sum() {
        bytes
            .utf8_chunks()
            .flat_map(|chunk| [chunk.valid().into(), legacy(chunk.invalid())])
            .collect()
    } else {
        legacy(bytes).into_owned()
    }
}

fn utf32(bytes: &[u8]) -> Option<String> {
    let (units, _) = bytes.as_chunks::<4>();
    let read = match units.first()? {
        [0xff, 0xfe, 0, 0] => u32::from_le_bytes,
        [0, 0, 0xfe, 0xff] => u32::from_be_bytes,
        _ => return None,
    };
    units[1..].iter().map(|&unit| char::from_u32(read(unit))).collect()
}

/// Tables are mostly ASCII, so in UTF-16 every other byte is zero.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let (units, _) = bytes[..bytes.len().min(512)].as_chunks::<2>();
    let mostly_zero =
        |half: usize| 2 * units.iter().filter(|unit| unit[half] == 0).count() > units.len();
    match (mostly_zero(0), mostly_zero(1)) {
        (false, true) => Some(UTF_16LE),
        (true, false) => Some(UTF_16BE),
        _ => None,
    }
}
