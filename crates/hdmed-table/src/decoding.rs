//! Bytes to text, in the encoding that is named or else guessed.

use std::io::{self, Read};
use std::path::Path;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{DecoderResult, Encoding, UTF_8};

use crate::error::Error;
use crate::remark::{Remark, Remarks};
use crate::source::read_bytes;

/// So much of a file tells its format, its encoding and its separator.
pub(crate) const START_BYTES: u64 = 16 << 20;

/// Reads a file of text that is not a table, under the same limits and rules of encoding.
///
/// # Errors
/// If the file cannot be read, is too large, or is not text.
pub fn read_text(path: &Path, remarks: Remarks<'_>) -> Result<String, Error> {
    let bytes = read_bytes(path, remarks)?;
    let text = Decoder::new(path, &bytes, None, remarks)?.decode(&bytes, true);
    text.map_err(|message| Error::in_file(path, message))
}

/// Decodes a file, piece by piece.
pub(crate) struct Decoder(encoding_rs::Decoder);

impl Decoder {
    /// Any guess is from the `start` of the file. encoding_rs lets a byte-order mark overrule it, and the label too.
    pub(crate) fn new(
        path: &Path,
        start: &[u8],
        label: Option<&str>,
        remarks: Remarks<'_>,
    ) -> Result<Self, Error> {
        let named = named_encoding(path, label)?;
        let encoding = named.unwrap_or_else(|| guess(start));
        if named.is_none() && encoding != UTF_8 && Encoding::for_bom(start).is_none() {
            remarks(Remark::Warning(format!(
                "{} is not UTF-8, and was read as {}. If names look wrong or do not match, give its encoding (`encoding`).",
                path.display(),
                encoding.name()
            )));
        }
        Ok(Self(encoding.new_decoder()))
    }

    pub(crate) fn decode(&mut self, bytes: &[u8], is_last: bool) -> Result<String, String> {
        let most = self.0.max_utf8_buffer_length_without_replacement(bytes.len());
        let mut text = String::with_capacity(most.unwrap_or(0));
        let (result, _) = self.0.decode_to_string_without_replacement(bytes, &mut text, is_last);
        if text.contains('\0') {
            Err("this is a binary file, not text; if it is UTF-16 with no byte-order mark, say so (`encoding`)".to_owned())
        } else if result == DecoderResult::InputEmpty {
            Ok(text)
        } else {
            Err(format!(
                "the file is not valid {}; give its encoding (`encoding`)",
                self.0.encoding().name()
            ))
        }
    }

    /// The rest of the file, as UTF-8.
    pub(crate) fn reading(self, bytes: impl Read) -> impl Read {
        Decoded { decoder: Some(self), bytes, text: io::Cursor::default() }
    }
}

struct Decoded<R> {
    /// `None` at the end.
    decoder: Option<Decoder>,
    bytes: R,
    text: io::Cursor<String>,
}

impl<R: Read> Read for Decoded<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            let count = self.text.read(buffer)?;
            let Some(decoder) = self.decoder.as_mut().filter(|_| count == 0) else {
                return Ok(count);
            };
            let count = self.bytes.read(buffer)?;
            self.text = io::Cursor::new(
                decoder.decode(&buffer[..count], count == 0).map_err(io::Error::other)?,
            );
            self.decoder.take_if(|_| count == 0);
        }
    }
}

fn guess(bytes: &[u8]) -> &'static Encoding {
    // The detector would say the same, a hundred times more slowly.
    if Encoding::utf8_valid_up_to(bytes) == bytes.len() {
        return UTF_8;
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(bytes, (bytes.len() as u64) < START_BYTES);
    detector.guess(None, Utf8Detection::Allow)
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
