//! Rows of a text file, with eight bytes for each cell.

use std::collections::HashMap;

use crate::frame::Value;
use crate::records::reader;
use crate::text::clean;

/// A cell that is kept as it was written is this NaN, plus its place among the block's words.
const WORD: u64 = f64::NAN.to_bits();
/// A whole number with more digits may be an ID, and would lose its last.
const EXACT_DIGITS: usize = 15;

/// Some consecutive rows.
#[derive(Debug, Default)]
pub(crate) struct Block {
    cells: Vec<f64>,
    words: Vec<Box<str>>,
}

impl Block {
    /// Takes whole lines. Each column says whether it may hold IDs, in which `1.10` is not `1.1`.
    ///
    /// # Errors
    /// With the zero-based line that is not a plain row, and a clause that says why.
    pub(crate) fn parse(
        lines: &[u8],
        separator: u8,
        may_be_ids: &[bool],
    ) -> Result<Self, (usize, &'static str)> {
        let count = count_lines(lines);
        let mut block =
            Self { cells: Vec::with_capacity(count * may_be_ids.len()), words: Vec::new() };
        let (mut places, mut record) = (HashMap::<Box<str>, u64>::new(), csv::StringRecord::new());
        let mut reader = reader(lines, separator);
        for line in 0..count {
            if !reader.read_record(&mut record).map_err(|_| (line, "is not UTF-8"))? {
                return Err((line, "or one just above it is blank"));
            } else if ['\n', '\r', '\0'].into_iter().any(|end| record.as_slice().contains(end)) {
                return Err((line, "has a cell of several lines"));
            } else if record.len() != may_be_ids.len() {
                return Err((line, "has another number of cells than the header"));
            }
            for (text, &may_be_id) in record.iter().zip(may_be_ids) {
                let text = clean(text);
                let cell = match number(text, may_be_id)
                    .or_else(|| places.get(text).map(|&bits| f64::from_bits(bits)))
                {
                    Some(cell) => cell,
                    None if text.contains(',') && !text.contains(char::is_alphabetic) => {
                        return Err((line, "has a number with a comma"));
                    }
                    None => {
                        let bits = WORD + block.words.len() as u64;
                        block.words.push(text.into());
                        places.insert(text.into(), bits);
                        f64::from_bits(bits)
                    }
                };
                block.cells.push(cell);
            }
        }
        match reader.read_record(&mut record) {
            Ok(false) => Ok(block),
            _ => Err((0, "or one below it ends otherwise than the rest")),
        }
    }
}

/// Narrow sums let the compiler take many bytes at once.
pub(crate) fn count_lines(text: &[u8]) -> usize {
    let of_piece =
        |piece: &[u8]| piece.iter().map(|&byte| u8::from(byte == b'\n')).fold(0, u8::wrapping_add);
    text.chunks(128).map(|piece| usize::from(of_piece(piece))).sum()
}

/// The cell's number, if writing that again loses nothing that matters.
#[inline]
fn number(text: &str, may_be_id: bool) -> Option<f64> {
    let digits = text.strip_prefix('-').unwrap_or(text).as_bytes();
    let is_whole = || match digits {
        [b'0'] => digits.len() == text.len(),
        [b'1'..=b'9', rest @ ..] => {
            rest.len() < EXACT_DIGITS && rest.iter().all(u8::is_ascii_digit)
        }
        _ => false,
    };
    let is_fraction =
        || !may_be_id && digits.first().is_some_and(u8::is_ascii_digit) && digits.contains(&b'.');
    (is_fraction() || is_whole())
        .then(|| text.parse().ok().filter(|value: &f64| value.is_finite()))?
}

/// A header and its rows.
#[derive(Debug)]
pub(crate) struct Parsed {
    pub(crate) names: Vec<String>,
    /// In the order in which their blocks were ready. The system takes one large buffer back when it is freed, as
    /// it may not many small ones.
    cells: Vec<f64>,
    /// Those of each block.
    words: Vec<Vec<Box<str>>>,
    /// Each row's block, and where its cells start.
    rows: Vec<(usize, usize)>,
}

impl Parsed {
    pub(crate) fn new(names: Vec<String>) -> Self {
        Self { names, cells: Vec::new(), words: Vec::new(), rows: Vec::new() }
    }

    /// Takes the block that starts at this zero-based row. They may come in any order.
    pub(crate) fn insert(&mut self, first: usize, Block { cells, words }: Block) {
        let starts = (self.cells.len()..self.cells.len() + cells.len()).step_by(self.names.len());
        self.rows.resize(self.rows.len().max(first + starts.len()), (0, 0));
        self.rows[first..]
            .iter_mut()
            .zip(starts)
            .for_each(|(row, start)| *row = (self.words.len(), start));
        self.cells.extend(cells);
        self.words.push(words);
    }

    pub(crate) fn row_count(&self) -> usize {
        self.rows.len()
    }

    #[inline]
    pub(crate) fn value(&self, row: usize, position: usize) -> Value<'_> {
        let (block, start) = self.rows[row];
        match self.cells[start + position] {
            word if word.is_nan() => {
                Value::Text(&self.words[block][(word.to_bits() - WORD) as usize])
            }
            number => Value::Number(number),
        }
    }
}
