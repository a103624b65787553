//! Splitting text into cells, whatever the separator.

use std::collections::BTreeMap;
use std::path::Path;

use crate::cells::Cells;
use crate::error::Error;
use crate::grid::Grid;
use crate::records::reader;

/// In order of preference when two fit equally well.
const SEPARATORS: [u8; 4] = *b"\t;,|";

/// Returns the cells and the separator.
pub(crate) fn split(path: &Path, mut text: String) -> Result<(Grid, u8), Error> {
    let separator = match *text.as_bytes() {
        // Excel's hint.
        [b's' | b'S', b'e' | b'E', b'p' | b'P', b'=', separator, b'\r' | b'\n', ..] => {
            text.drain(..5);
            separator
        }
        _ => detect_separator(&text),
    };
    let (mut lines, mut record) = (Lines::default(), csv::StringRecord::new());
    let mut number = lines.at(text.as_bytes(), 0);
    let mut reader = reader(Cells::new(text), separator);
    while reader
        .read_record(&mut record)
        .map_err(|error| Error::in_row(path, number, error.to_string()))?
    {
        if swallows_rows(&record, separator) {
            return Err(Error::in_row(
                path,
                number,
                "a quotation mark is opened here and not closed",
            ));
        }
        // The row's lines must be counted before its cells overwrite them.
        let next = lines.at(&reader.get_ref().buffer, reader.position().byte() as usize);
        reader.get_mut().push_row(
            path,
            number,
            record.iter().filter(|cell| separator != b' ' || !cell.is_empty()),
        )?;
        number = next;
    }
    Ok((reader.into_inner().into_grid(), separator))
}

/// Whether a cell holds what looks like a whole row, as after a quotation mark that is not closed.
fn swallows_rows(record: &csv::StringRecord, separator: u8) -> bool {
    let is_row = |line: &str| {
        line.bytes().filter(|&byte| byte == separator).count() + 1 >= record.len().max(2)
    };
    let text = record.as_slice();
    (text.contains('\n') || text.contains('\r'))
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
#[derive(Default)]
struct Lines {
    position: usize,
    breaks: usize,
}

impl Lines {
    /// The line of the first record at or after `offset`.
    fn at(&mut self, text: &[u8], offset: usize) -> usize {
        let start =
            offset + text[offset..].iter().take_while(|byte| matches!(byte, b'\r' | b'\n')).count();
        let ends_line = |&at: &usize| {
            text[at] == b'\n' || (text[at] == b'\r' && text.get(at + 1) != Some(&b'\n'))
        };
        self.breaks += (self.position..start).filter(ends_line).count();
        self.position = start;
        self.breaks + 1
    }
}
