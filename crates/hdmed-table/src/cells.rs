//! Collecting a grid's cells, in the very buffer that they are read from.

use std::io::{self, Read};
use std::path::Path;

use crate::error::Error;
use crate::grid::{Grid, Row};
use crate::text::clean;

/// The most cells that a table may have.
pub(crate) const MAX_CELLS: usize = 200_000_000;

/// Reading gives the text that it was made with. A row's cells are never longer than the row, so
/// they are written over text that has been read, and a large table is held only once.
pub(crate) struct Cells {
    pub(crate) buffer: Vec<u8>,
    read: usize,
    written: usize,
    bounds: Vec<u32>,
    rows: Vec<Row>,
}

impl Read for Cells {
    fn read(&mut self, output: &mut [u8]) -> io::Result<usize> {
        let count = (&self.buffer[self.read..]).read(output)?;
        self.read += count;
        Ok(count)
    }
}

impl Cells {
    pub(crate) fn new(text: String) -> Self {
        Self { buffer: text.into_bytes(), read: 0, written: 0, bounds: vec![0], rows: Vec::new() }
    }

    /// Adds a row, unless it is blank.
    pub(crate) fn push_row(
        &mut self,
        path: &Path,
        number: usize,
        cells: impl Iterator<Item = impl AsRef<str>>,
    ) -> Result<(), Error> {
        let (first, start) = (self.bounds.len() - 1, self.written);
        for cell in cells {
            let text = clean(cell.as_ref()).as_bytes();
            let end = self.written + text.len();
            match u32::try_from(end) {
                Ok(end) if self.bounds.len() <= MAX_CELLS => self.bounds.push(end),
                _ => {
                    return Err(Error::in_row(
                        path,
                        number,
                        format!("the table is larger than the limit of {MAX_CELLS} cells"),
                    ));
                }
            }
            self.buffer.resize(end.max(self.buffer.len()), 0);
            self.buffer[self.written..end].copy_from_slice(text);
            self.written = end;
        }
        if self.written == start {
            self.bounds.truncate(first + 1);
        } else {
            self.rows.push(Row { number, cells: first..self.bounds.len() - 1, indent: 0 });
        }
        Ok(())
    }

    pub(crate) fn into_grid(mut self) -> Grid {
        self.buffer.truncate(self.written);
        self.buffer.shrink_to_fit();
        Grid::new(
            String::from_utf8(self.buffer).expect("only whole strings were written"),
            self.bounds,
            self.rows,
        )
    }
}
