//! Splitting text into cells, whatever the separator.

use std::collections::BTreeMap;
use std::path::Path;

use super::Grid;
use crate::Error;

/// In order of preference when two fit equally well.
const SEPARATORS: [u8; 4] = *b"\t;,|";

fn reader(text: &str, separator: u8) -> csv::Reader<&[u8]> {
    csv::ReaderBuilder::new()
        .delimiter(separator)
        .has_headers(false)
        .flexible(true)
        .from_reader(text.as_bytes())
}

/// Returns the cells and the separator.
pub(super) fn split(path: &Path, text: &str) -> Result<(Grid, u8), Error> {
    let (separator, start) = match text.as_bytes() {
        // Excel's hint.
        [b's' | b'S', b'e' | b'E', b'p' | b'P', b'=', separator, b'\r' | b'\n', ..] => {
            (*separator, 5)
        }
        _ => (detect_separator(text), 0),
    };
    let text = &text[start..];
    let (mut grid, mut record) = (Grid::with_capacity(text.len()), csv::StringRecord::new());
    let (mut reader, mut lines) = (reader(text, separator), Lines::default());
    loop {
        let number = lines.at(text.as_bytes(), reader.position().byte() as usize);
        if !reader
            .read_record(&mut record)
            .map_err(|error| Error::in_row(path, number, error.to_string()))?
        {
            return Ok((grid, separator));
        }
        // An unclosed quotation mark would swallow the rows after it without a trace.
        let swallowed = |cell: &str| {
            cell.split(['\n', '\r']).skip(1).any(|line| {
                line.bytes().filter(|&byte| byte == separator).count() + 1 >= record.len().max(2)
            })
        };
        if record.as_slice().contains(['\n', '\r']) && record.iter().any(swallowed) {
            return Err(Error::in_row(
                path,
                number,
                "a quotation mark is opened here and not closed",
            ));
        }
        grid.push_row(
            path,
            number,
            record.iter().filter(|cell| separator != b' ' || !cell.is_empty()),
        )?;
    }
}

/// The separator that cuts the most of the first rows into one same number of cells.
fn detect_separator(text: &str) -> u8 {
    let fit = |separator: u8| {
        let mut rows_by_width = BTreeMap::new();
        for record in reader(text, separator)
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
