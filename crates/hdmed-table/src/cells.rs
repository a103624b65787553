//! The cells of a file, in eight bytes each, from which their text can be had back exactly.

use std::fmt::Write;
use std::path::Path;

use crate::error::Error;

use crate::rows::Rows;
use crate::text::clean;

/// The most cells that a table may have.
pub(crate) const MAX_CELLS: usize = 1_000_000_000;

/// A number written in the plainest way, such as `-12.50`: `digits / 10^places`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Decimal {
    is_negative: bool,
    digits: u64,
    places: u32,
}

const DIGIT_BITS: u32 = 57;
const PLACE_BITS: u32 = 5;
/// Five to this power is the last that fits in 64 bits.
const MOST_PLACES: usize = 27;
const POWERS_OF_FIVE: [u64; MOST_PLACES + 1] = {
    let (mut powers, mut places) = ([1; MOST_PLACES + 1], 1);
    while places <= MOST_PLACES {
        powers[places] = 5 * powers[places - 1];
        places += 1;
    }
    powers
};

impl Decimal {
    /// `None` for text that [`write`](Self::write) would not give back, such as `007`, `.5` or `1e3`.
    #[inline]
    fn parse(text: &str) -> Option<Self> {
        let unsigned = text.strip_prefix('-').unwrap_or(text).as_bytes();
        if !matches!(unsigned, [b'0'] | [b'0', b'.', ..] | [b'1'..=b'9', ..]) {
            return None;
        }
        let (whole, fraction) = match unsigned.iter().position(|&byte| byte == b'.') {
            Some(point) if point + 1 < unsigned.len() => {
                (&unsigned[..point], &unsigned[point + 1..])
            }
            _ => (unsigned, &[][..]),
        };
        let (digits, places) = (append_digits(append_digits(0, whole)?, fraction)?, fraction.len());
        let fits = digits >> DIGIT_BITS == 0 && places <= MOST_PLACES;
        fits.then_some(Self {
            is_negative: unsigned.len() < text.len(),
            digits,
            places: places as u32,
        })
    }

    /// Whether it has no decimal point, and so means the same under either decimal mark.
    pub(crate) fn is_whole(self) -> bool {
        self.places == 0
    }

    /// The nearest float to `digits / 5^places / 2^places`.
    #[inline]
    pub(crate) fn value(self) -> f64 {
        let divisor = POWERS_OF_FIVE[self.places as usize];
        // The quotient then has 63 or 64 bits. With a last bit that marks any remainder, it rounds as the exact one does.
        let shift = 63 + self.digits.leading_zeros() - divisor.leading_zeros();
        let (dividend, divisor) = (u128::from(self.digits) << shift, u128::from(divisor));
        let quotient = (dividend / divisor) as u64 | u64::from(dividend % divisor != 0);
        let size = quotient as f64 * f64::from_bits(u64::from(1023 - shift - self.places) << 52);
        if self.is_negative { -size } else { size }
    }

    pub(crate) fn write(self, text: &mut String) {
        let (sign, places) = (if self.is_negative { "-" } else { "" }, self.places as usize);
        _ = write!(text, "{sign}{:0width$}", self.digits, width = places + 1);
        if places > 0 {
            text.insert(text.len() - places, '.');
        }
    }
}

/// The number with these digits written after it. `None` if they are not all digits, or it overflows.
#[inline]
fn append_digits(mut number: u64, text: &[u8]) -> Option<u64> {
    const EACH_BYTE: u64 = u64::MAX / 255;
    let (eights, rest) = text.as_chunks();
    for &eight in eights {
        let digits = u64::from_le_bytes(eight) ^ (EACH_BYTE * u64::from(b'0'));
        // Adding 118 carries a byte above 9 into its highest bit.
        ((digits | digits.wrapping_add(EACH_BYTE * 118)) & (EACH_BYTE * 128) == 0).then_some(())?;
        let pairs = (10 * digits + (digits >> 8)) & 0x00ff_00ff_00ff_00ff;
        let fours = (100 * pairs + (pairs >> 16)) & 0x0000_ffff_0000_ffff;
        let all = 10_000 * (fours & 0xffff) + (fours >> 32);
        number = number.checked_mul(100_000_000)?.checked_add(all)?;
    }
    rest.iter().try_fold(number, |number, &byte| {
        number.checked_mul(10)?.checked_add(char::from(byte).to_digit(10)?.into())
    })
}

/// From the highest bit: 1, the sign, the places and the digits of a [`Decimal`]; or 0, and the length
/// and the start of a word.
#[derive(Clone, Copy, Debug)]
struct Packed(u64);

/// Cells, row after row.
#[derive(Debug, Default)]
pub(crate) struct PackedCells {
    cells: Vec<Packed>,
    /// The text of every cell that is no [`Decimal`].
    words: String,
    /// Words that were seen lately, by their hashes. A long table repeats a few thousand without end.
    recent: Vec<u64>,
}

/// Words are shared only after so many cells, in this many slots.
const RECENT_WORDS: usize = 1 << 17;

impl PackedCells {
    /// `None` if there is no room.
    #[inline]
    fn push(&mut self, text: &str) -> Option<()> {
        (self.cells.len() < MAX_CELLS).then_some(())?;
        let bits = match Decimal::parse(text) {
            Some(Decimal { is_negative, digits, places }) => {
                1 << 63 | u64::from(is_negative) << 62 | u64::from(places) << DIGIT_BITS | digits
            }
            None => self.add_word(text)?,
        };
        self.cells.push(Packed(bits));
        Some(())
    }

    fn add_word(&mut self, text: &str) -> Option<u64> {
        if self.cells.len() > RECENT_WORDS {
            self.recent.resize(RECENT_WORDS, 0);
        }
        // FNV-1a.
        let hash = text
            .bytes()
            .fold(0x811c_9dc5_u32, |hash, byte| (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193));
        let slot = self.recent.get_mut(hash as usize % RECENT_WORDS);
        if let Some(&known) = slot.as_deref()
            && self.words[known as u32 as usize..][..(known >> 32) as usize] == *text
        {
            return Some(known);
        }
        let bits = (text.len() as u64) << 32 | self.words.len() as u64;
        i32::try_from(self.words.len() + text.len()).ok()?;
        self.words.push_str(text);
        slot.into_iter().for_each(|slot| *slot = bits);
        Some(bits)
    }

    #[inline]
    pub(crate) fn decimal(&self, cell: usize) -> Option<Decimal> {
        let Packed(bits) = self.cells[cell];
        (bits >> 63 == 1).then_some(Decimal {
            is_negative: bits >> 62 & 1 == 1,
            digits: bits % (1 << DIGIT_BITS),
            places: (bits >> DIGIT_BITS) as u32 % (1 << PLACE_BITS),
        })
    }

    /// The cell's text, unless it is a decimal.
    #[inline]
    pub(crate) fn word(&self, cell: usize) -> Option<&str> {
        let Packed(bits) = self.cells[cell];
        (bits >> 63 == 0).then(|| &self.words[bits as u32 as usize..][..(bits >> 32) as usize])
    }

    /// Whether a word from this cell on has a comma.
    pub(crate) fn has_comma_from(&self, cell: usize) -> bool {
        let first = self.cells[cell..].iter().find(|Packed(bits)| bits >> 63 == 0);
        first.is_some_and(|&Packed(bits)| self.words[bits as u32 as usize..].contains(','))
    }
}

/// Collects a grid.
#[derive(Debug, Default)]
pub(crate) struct Cells {
    packed: PackedCells,
    rows: Rows,
}

impl Cells {
    /// Adds a row, unless it is blank.
    pub(crate) fn push_row(
        &mut self,
        path: &Path,
        number: usize,
        cells: impl Iterator<Item = impl AsRef<str>>,
    ) -> Result<(), Error> {
        let (first, mut is_blank) = (self.packed.cells.len(), true);
        for cell in cells {
            let text = clean(cell.as_ref());
            is_blank &= text.is_empty();
            self.packed.push(text).ok_or_else(|| {
                let limit =
                    format!("{MAX_CELLS} cells, or 2 GiB of text that is not plain numbers");
                Error::in_row(
                    path,
                    number,
                    format!("the table is larger than the limit of {limit}"),
                )
            })?;
        }
        if is_blank {
            self.packed.cells.truncate(first);
        } else {
            self.rows.push(number, self.packed.cells.len() - first);
        }
        Ok(())
    }

    pub(crate) fn into_parts(self) -> (PackedCells, Rows) {
        (self.packed, self.rows)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig { cases: 4000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

        #[test]
        fn a_cell_keeps_its_text_and_its_value(text in r"-?0?[0-9]{0,19}\.?0{0,20}[0-9]{0,18}[.e]?|[0-9]\.[0-9]{0,9}[/:é ]?[0-9]{7,16}") {
            let (mut cells, mut written) = (PackedCells::default(), String::new());
            cells.push("before").and(cells.push(&text)).unwrap();
            if let Some(decimal) = cells.decimal(1) {
                decimal.write(&mut written);
                prop_assert_eq!(decimal.value().to_bits(), text.parse::<f64>().unwrap().to_bits());
            }
            prop_assert_eq!(cells.word(1).unwrap_or(&written), text);
        }
    }

    #[test]
    fn a_float_in_full_is_no_word() {
        assert_eq!(
            Decimal::parse("-0.0098765432109876543").unwrap().value(),
            -0.009_876_543_210_987_654
        );
    }
}
