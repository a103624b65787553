//! Splitting text into cells, whatever the separator and the size. The text is never held whole.

use std::collections::{BTreeMap, VecDeque};
use std::io::{self, Read};
use std::path::Path;

use crate::cells::Cells;
use crate::error::Error;
use crate::grid::Grid;

/// In order of preference when two fit equally well.
const SEPARATORS: [u8; 4] = *b"\t;,|";

const LONGEST_ROW: usize = 64 << 20;

/// Takes the start of the text, which tells the separator, and the rest. Returns the cells and the separator.
pub(crate) fn split(path: &Path, start: &str, rest: impl Read) -> Result<(Grid, u8), Error> {
    let (separator, start) = match *start.as_bytes() {
        // Excel's hint.
        [b's' | b'S', b'e' | b'E', b'p' | b'P', b'=', separator, b'\r' | b'\n', ..] => {
            (separator, &start[5..])
        }
        _ => (detect_separator(start), start),
    };
    let mut reader = reader(LineCounter::new(start.as_bytes().chain(rest)), separator);
    let (mut cells, mut record) = (Cells::default(), csv::StringRecord::new());
    while reader
        .read_record(&mut record)
        .map_err(|error| Error::in_file(path, error.to_string()))?
    {
        let end = reader.position().byte();
        let number = reader.get_mut().line_of_row(end);
        if swallows_rows(&record, separator) {
            return Err(Error::in_row(
                path,
                number,
                "a quotation mark is opened here and not closed",
            ));
        }
        cells.push_row(
            path,
            number,
            record.iter().filter(|cell| separator != b' ' || !cell.is_empty()),
        )?;
    }
    Ok((cells.into_grid(), separator))
}

fn reader<R: Read>(input: R, separator: u8) -> csv::Reader<R> {
    csv::ReaderBuilder::new()
        .delimiter(separator)
        .has_headers(false)
        .flexible(true)
        .from_reader(input)
}

/// Whether a cell holds what looks like a whole row, as after a quotation mark that is not closed.
fn swallows_rows(record: &csv::StringRecord, separator: u8) -> bool {
    let is_row = |line: &str| {
        line.bytes().filter(|&byte| byte == separator).count() + 1 >= record.len().max(2)
    };
    memchr::memchr2(b'\n', b'\r', record.as_slice().as_bytes()).is_some()
        && record.iter().any(|cell| cell.split(['\n', '\r']).skip(1).any(is_row))
}

/// The separator that cuts the most of the first rows into one same number of cells.
fn detect_separator(text: &str) -> u8 {
    let fit = |separator: u8| {
        let mut rows_by_width = BTreeMap::new();
        for record in reader(text.as_bytes(), separator)
            .byte_records()
            .take(30)
            .flatten()
            .filter(|record| record.len() > 1)
        {
            *rows_by_width.entry(record.len()).or_insert(0) += 1;
        }
        rows_by_width.into_iter().map(|(width, rows)| (rows, width)).max()
    };
    let best = SEPARATORS
        .into_iter()
        .rev()
        .filter_map(|separator| Some((fit(separator)?, separator)))
        .max_by_key(|best| best.0);
    match (best, fit(b' ')) {
        // Spaces separate only when commas and the like are too rare to.
        (Some(((rows, _), _)), Some((spaced_rows, _))) if rows < 2 && spaced_rows > 2 => b' ',
        (Some((_, separator)), _) => separator,
        (None, _) => b' ',
    }
}

/// Counts lines for any line ending, as a text editor would.
struct LineCounter<R> {
    text: R,
    /// What has been read past the last row's end, and the offset of that end.
    ahead: VecDeque<u8>,
    offset: u64,
    breaks: usize,
    follows_return: bool,
}

impl<R> LineCounter<R> {
    fn new(text: R) -> Self {
        Self { text, ahead: VecDeque::new(), offset: 0, breaks: 0, follows_return: false }
    }

    /// The line on which the next row starts, given the offset at which it ends.
    fn line_of_row(&mut self, end: u64) -> usize {
        let length = (end - std::mem::replace(&mut self.offset, end)) as usize;
        let row = &self.ahead.make_contiguous()[..length];
        let mut line = None;
        for (count, at) in memchr::memchr2_iter(b'\r', b'\n', row).enumerate() {
            if at > count {
                line.get_or_insert(self.breaks + 1);
            }
            let follows_return = if at == 0 { self.follows_return } else { row[at - 1] == b'\r' };
            self.breaks += usize::from(row[at] == b'\r' || !follows_return);
        }
        self.follows_return = row.last() == Some(&b'\r');
        self.ahead.drain(..length);
        line.unwrap_or(self.breaks + 1)
    }
}

impl<R: Read> Read for LineCounter<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.ahead.len() > LONGEST_ROW {
            let (line, limit) = (self.breaks + 1, LONGEST_ROW >> 20);
            return Err(io::Error::other(format!(
                "the row after line {line} is longer than the limit of {limit} MB; look for a quotation mark that is not closed"
            )));
        }
        let count = self.text.read(buffer)?;
        self.ahead.extend(&buffer[..count]);
        Ok(count)
    }
}
