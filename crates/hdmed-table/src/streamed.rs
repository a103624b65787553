//! Reading a large plain table on every thread, without ever holding its text.
//!
//! A plain table is UTF-8 with commas or tabs, has its header in the first line, has as many cells in every line, and
//! writes its numbers with a point. Any other file is left to the general reader.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read};
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, PoisonError};

use flate2::bufread::MultiGzDecoder;
use rayon::iter::{ParallelBridge, ParallelIterator};
use sha2::{Digest, Sha256};

use crate::columns::Columns;
use crate::grid::Grid;
use crate::parsed::{Block, Parsed, count_lines};
use crate::records::reader;
use crate::remark::Remark;
use crate::sheet::{Origin, Sheet};
use crate::text::{clean, fold};

/// A smaller file takes too little time and memory to matter.
pub(crate) const FROM_BYTES: u64 = 16 << 20;
const BLOCK_BYTES: usize = 1 << 20;
const LONGEST_LINE: u64 = 64 << 20;
const MOST_CELLS: usize = 1_000_000_000;
/// Real tables shrink by less than 50 times.
const MOST_PACKING: u64 = 200;
const ID_WORDS: [&str; 6] = ["id", "name", "sample", "subject", "patient", "participant"];

/// The sheet and its checksum, or a clause that says why the file is not a plain table.
pub(crate) fn read(path: &Path) -> Result<(Sheet, Remark), String> {
    read_in_blocks(path, BLOCK_BYTES)
}

fn read_in_blocks(path: &Path, block_bytes: usize) -> Result<(Sheet, Remark), String> {
    let file = File::open(path).map_err(|error| error.to_string())?;
    let most = MOST_PACKING * file.metadata().map_or(0, |own| own.len());
    let mut file = BufReader::with_capacity(1 << 16, Hashed(file, Sha256::new()));
    let (parsed, separator) = if file.fill_buf().is_ok_and(|start| start.starts_with(&[0x1f, 0x8b]))
    {
        let mut text = BufReader::new(MultiGzDecoder::new(&mut file).take(most));
        let parsed = parse(&mut text, block_bytes)?;
        (text.get_ref().limit() > 0)
            .then_some(parsed)
            .ok_or("it unpacks to more than the limit for its size")?
    } else {
        parse(&mut file, block_bytes)?
    };
    let sha256 = file.into_inner().1.finalize().iter().map(|byte| format!("{byte:02x}")).collect();
    let sheet =
        Sheet::new(path, Grid::of_columns(Columns::of_file(parsed)), Origin::Text { separator });
    Ok((sheet, Remark::Source { path: path.display().to_string(), sha256 }))
}

struct Hashed(File, Sha256);

impl Read for Hashed {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.0.read(buffer)?;
        self.1.update(&buffer[..count]);
        Ok(count)
    }
}

/// At least so many bytes and then the rest of the line, with its ending. Empty at the end of the file.
fn lines(text: &mut impl BufRead, least: usize) -> Result<Vec<u8>, String> {
    let mut lines = Vec::with_capacity(least + least / 8);
    let read = text
        .take(least as u64)
        .read_to_end(&mut lines)
        .and_then(|_| text.take(LONGEST_LINE).read_until(b'\n', &mut lines));
    if read.map_err(|error| error.to_string())? as u64 == LONGEST_LINE {
        return Err("it has a line with no end".to_owned());
    }
    if text.fill_buf().map_err(|error| error.to_string())?.is_empty() {
        lines.truncate(
            lines.iter().rposition(|byte| !b"\r\n".contains(byte)).map_or(0, |last| last + 1),
        );
        lines.extend((!lines.is_empty()).then_some(b'\n'));
    }
    Ok(lines)
}

fn header(line: &[u8]) -> Option<(Vec<String>, u8)> {
    let cut = |separator| {
        let mut records = reader(line, separator).into_records();
        let names = Vec::from_iter(records.next()?.ok()?.iter().map(|name| clean(name).to_owned()));
        records.next().is_none().then_some((names, separator))
    };
    let (names, separator) =
        b",\t".iter().copied().filter_map(cut).max_by_key(|own| own.0.len())?;
    // Only the column of row names may have none. Anything else may be a title, or another separator.
    let is_name = |name: &String| !name.is_empty() && !name.contains(['\n', '\0', ';', '|', '\t']);
    (names.len() > 1 && !names[0].starts_with('#') && names[1..].iter().all(is_name))
        .then_some((names, separator))
}

fn parse(text: &mut (impl BufRead + Send), block_bytes: usize) -> Result<(Parsed, u8), String> {
    let (names, separator) =
        header(&lines(text, 0)?).ok_or("its first line is not such a header")?;
    let may_be_ids = names.iter().map(|name| fold(name)).enumerate().map(|(place, name)| {
        let words = name.split(|letter: char| !letter.is_alphanumeric());
        place == 0 || words.into_iter().any(|word| ID_WORDS.contains(&word))
    });
    let (may_be_ids, has_failed) = (Vec::from_iter(may_be_ids), AtomicBool::new(false));
    let mut rows = 0;
    let pieces = std::iter::from_fn(|| {
        let piece = (!has_failed.load(Ordering::Relaxed)).then(|| lines(text, block_bytes))?;
        let first = rows;
        rows += piece.as_deref().map_or(0, count_lines);
        match piece {
            Ok(lines) if lines.is_empty() => None,
            _ if rows * may_be_ids.len() > MOST_CELLS => {
                Some((first, Err(format!("it has over {MOST_CELLS} cells"))))
            }
            piece => Some((first, piece)),
        }
    });
    let parsed = Mutex::new(Parsed::new(names));
    let fault_in = |(first, piece): (usize, Result<Vec<u8>, String>)| {
        let placed = |(line, fault)| format!("row {} {fault}", 2 + first + line);
        let block =
            piece.and_then(|lines| Block::parse(&lines, separator, &may_be_ids).map_err(placed));
        has_failed.fetch_or(block.is_err(), Ordering::Relaxed);
        let inserted = block.map(|block| {
            parsed.lock().unwrap_or_else(PoisonError::into_inner).insert(first, block)
        });
        Some((first, inserted.err()?))
    };
    pieces.par_bridge().filter_map(fault_in).min().map_or(Ok(()), |(_, fault)| Err(fault))?;
    let parsed = parsed.into_inner().unwrap_or_else(PoisonError::into_inner);
    // One long line is rather JSON.
    (parsed.row_count() > 0)
        .then_some((parsed, separator))
        .ok_or_else(|| "it has no rows".to_owned())
}

#[cfg(test)]
mod tests {
    use std::io::Write;

    use proptest::prelude::*;
    use proptest::sample::select;
    use proptest::test_runner::RngSeed;

    use super::*;
    use crate::{Content, ShortRows, Table, TableOptions};

    const CELLS: [&str; 22] = [
        "1.50",
        "-0.25",
        "12",
        "0",
        "-0",
        "007",
        "1E5",
        "2.5e-3",
        "1.0e999",
        "12345678901234567890",
        "NA",
        "",
        "<LOD",
        "-99",
        " 3.5 ",
        "\"4.5\"",
        "\"a, b\"",
        "\"x\"\"y\"",
        "+1.5",
        "1.2.3",
        "caf\u{e9}",
        "8.447",
    ];
    const FAULTS: [&str; 5] = ["\n", "1,\t", "\"two\nlines\"", "\"1,234\"", "\""];

    /// Each cell's meaning, and the first column's text, with the place that an error would name.
    fn meaning(sheet: Sheet) -> Result<Vec<String>, String> {
        let mut options = TableOptions::default();
        options.missing.push("-99".to_owned());
        let table = Table::find(sheet, &options, ShortRows::Refuse, &mut drop)
            .map_err(|own| own.to_string())?;
        let view = table.by_rows();
        let cells =
            view.records().flat_map(|record| view.fields().map(move |field| (record, field)));
        let describe = |(record, field)| {
            let number =
                view.number(record, field).map(|own| own + 0.0).map_err(|own| own.to_string());
            format!("{} {number:?}", view.error(record, field, view.text(record, 0)))
        };
        Ok(cells.map(describe).collect())
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

        #[test]
        fn it_reads_what_the_general_reader_does_or_gives_way(
            rows in prop::collection::vec([select(&CELLS[..]), select(&CELLS[..]), select(&CELLS[..])], 1..30),
            (separator, ending, last) in (select(&[",", "\t"][..]), select(&["\n", "\r\n"][..]), 0..3_usize),
            fault in prop::option::weighted(0.3, select(&FAULTS[..])),
            (block_bytes, is_packed) in (1..200_usize, any::<bool>()),
        ) {
            let mut lines = vec![["\u{feff}key", "a", "b"].join(separator)];
            lines.extend(rows.iter().map(|row| row.join(separator)));
            lines.extend(fault.map(|fault| format!("s{separator}1{separator}{fault}{ending}t{separator}1{separator}2")));
            let (text, file) = (lines.join(ending) + &ending.repeat(last), tempfile::NamedTempFile::new().unwrap());
            if is_packed {
                flate2::write::GzEncoder::new(&file, flate2::Compression::fast()).write_all(text.as_bytes()).unwrap();
            } else {
                std::fs::write(&file, text).unwrap();
            }
            let mut remarks = Vec::new();
            let content = Content::read(file.path(), &TableOptions::default(), &mut |own| remarks.push(own));
            match read_in_blocks(file.path(), block_bytes) {
                Ok((sheet, source)) => {
                    let general = content.unwrap().into_sheet(|_| true, &mut drop).unwrap();
                    prop_assert_eq!((meaning(sheet), &source), (meaning(general), &remarks[0]));
                }
                Err(reason) => prop_assert!(fault.is_some(), "{}", reason),
            }
        }
    }
}
