//! The text of cells that are held as numbers, written only where it is asked for.

use std::sync::OnceLock;

/// So many of a column's cells are written together. A search for headers and IDs reads only the first few.
const BLOCK: usize = 32;

#[derive(Debug)]
struct Block {
    text: String,
    /// Cell `i` is `text[bounds[i]..bounds[i + 1]]`.
    bounds: [u16; BLOCK + 1],
}

type Band = Box<[OnceLock<Box<Block>>]>;

/// For each band of rows, a block for each column.
#[derive(Debug)]
pub(crate) struct Digits {
    height: usize,
    bands: Vec<OnceLock<Band>>,
}

impl Digits {
    pub(crate) fn new(height: usize) -> Self {
        Self { height, bands: (0..height.div_ceil(BLOCK)).map(|_| OnceLock::new()).collect() }
    }

    /// `width` gives a row's number of cells, and `write` adds a row's number in this column, if it has one.
    pub(crate) fn get(
        &self,
        (row, column): (usize, usize),
        width: impl Fn(usize) -> usize,
        write: impl Fn(usize, &mut String),
    ) -> &str {
        let first = row - row % BLOCK;
        let rows = first..self.height.min(first + BLOCK);
        let band = self.bands[row / BLOCK].get_or_init(|| {
            (0..rows.clone().map(width).max().unwrap_or(0)).map(|_| OnceLock::new()).collect()
        });
        let block = band[column].get_or_init(|| {
            let mut block = Block { text: String::new(), bounds: [0; BLOCK + 1] };
            for row in rows {
                write(row, &mut block.text);
                block.bounds[row - first + 1] = block.text.len() as u16;
            }
            Box::new(block)
        });
        &block.text[block.bounds[row - first].into()..block.bounds[row - first + 1].into()]
    }

    #[cfg(test)]
    pub(crate) fn blocks_written(&self) -> usize {
        let blocks = self.bands.iter().filter_map(OnceLock::get).flatten();
        blocks.filter(|block| block.get().is_some()).count()
    }
}
