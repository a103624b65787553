//! The one place where a file becomes bytes: its checksum, its unpacking and their limits.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read};
use std::path::Path;

use flate2::bufread::MultiGzDecoder;
use sha2::{Digest, Sha256};

use crate::error::Error;
use crate::remark::{Remark, Remarks};

/// The most bytes of a file that is held whole, as any is but a table of separated text.
const MAX_BYTES: u64 = 1 << 30;

/// The most that `packed` bytes may unpack to in memory.
pub(crate) fn unpacked_limit(packed: usize) -> u64 {
    streamed_limit(packed as u64).min(MAX_BYTES)
}

/// Real tables and models shrink by less than 50 times.
fn streamed_limit(packed: u64) -> u64 {
    (200 * packed).max(64 << 20)
}

struct Hashed(File, Sha256);

impl Read for Hashed {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.0.read(buffer)?;
        self.1.update(&buffer[..count]);
        Ok(count)
    }
}

enum Bytes {
    Plain(BufReader<Hashed>),
    Gzipped(Box<io::Take<MultiGzDecoder<BufReader<Hashed>>>>),
}

/// A file's bytes, unpacked if it is gzipped.
pub(crate) struct OpenFile<'a> {
    path: &'a Path,
    size: u64,
    bytes: Bytes,
}

impl<'a> OpenFile<'a> {
    pub(crate) fn new(path: &'a Path) -> Result<Self, Error> {
        let refused = |cause| Error::Io { path: path.to_owned(), cause };
        let file = File::open(path).map_err(refused)?;
        let size = file.metadata().map_err(refused)?.len();
        let mut file = BufReader::with_capacity(1 << 16, Hashed(file, Sha256::new()));
        let bytes = if file.fill_buf().map_err(refused)?.starts_with(&[0x1f, 0x8b]) {
            Bytes::Gzipped(Box::new(MultiGzDecoder::new(file).take(streamed_limit(size) + 1)))
        } else {
            Bytes::Plain(file)
        };
        Ok(Self { path, size, bytes })
    }

    /// Adds up to so many more bytes.
    pub(crate) fn read_up_to(&mut self, most: u64, bytes: &mut Vec<u8>) -> Result<(), Error> {
        let read = self.take(most).read_to_end(bytes);
        read.map(drop).map_err(|error| Error::in_file(self.path, error.to_string()))
    }

    /// Adds all the rest, unless the file is too large to hold.
    pub(crate) fn read_rest(&mut self, bytes: &mut Vec<u8>) -> Result<(), Error> {
        if self.size <= MAX_BYTES {
            bytes.reserve_exact((self.size as usize).saturating_sub(bytes.len()));
            self.read_up_to(MAX_BYTES, bytes)?;
        }
        if self.size.max(bytes.len() as u64) > MAX_BYTES {
            let message = format!("the file is larger than the limit of {} MB", MAX_BYTES >> 20);
            return Err(Error::in_file(self.path, message));
        }
        Ok(())
    }

    /// Notes the checksum of a file that has been read to its end.
    pub(crate) fn finish(self, remarks: Remarks<'_>) {
        let Hashed(_, hash) = match self.bytes {
            Bytes::Plain(file) => file.into_inner(),
            Bytes::Gzipped(file) => file.into_inner().into_inner().into_inner(),
        };
        let sha256 = hash.finalize().iter().map(|byte| format!("{byte:02x}")).collect();
        remarks(Remark::Source { path: self.path.display().to_string(), sha256 });
    }
}

impl Read for OpenFile<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let message = match &mut self.bytes {
            Bytes::Plain(file) => return file.read(buffer),
            Bytes::Gzipped(file) => match file.read(buffer) {
                Ok(count) if file.limit() > 0 => return Ok(count),
                Ok(_) => format!(
                    "the file unpacks to more than the limit of {} MB for its size",
                    streamed_limit(self.size) >> 20
                ),
                Err(error) => format!("the gzip data is damaged or cut short ({error})"),
            },
        };
        Err(io::Error::other(message))
    }
}

/// Reads a whole file, and notes its checksum.
pub(crate) fn read_bytes(path: &Path, remarks: Remarks<'_>) -> Result<Vec<u8>, Error> {
    let (mut file, mut bytes) = (OpenFile::new(path)?, Vec::new());
    file.read_rest(&mut bytes)?;
    file.finish(remarks);
    Ok(bytes)
}
