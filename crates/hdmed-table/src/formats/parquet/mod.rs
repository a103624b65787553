//! Parquet files of plain columns, as biobanks deliver them.

mod block;
mod metadata;
mod parts;

use self::block::Block;
use std::collections::BTreeSet;
use std::collections::HashMap;
use std::panic::AssertUnwindSafe;
use std::path::Path;

use bytes::Bytes;
use parquet::errors::ParquetError;
use parquet::file::reader::{FileReader, SerializedFileReader};

use self::metadata::{Meaning, Metadata};
use super::{Binary, Format, Opened};
use crate::cells::{Cells, MAX_CELLS};
use crate::error::Error;
use crate::labels::ranks_of;
use crate::remark::{Remark, Remarks};
use crate::sheet::{Origin, Sheet};
use crate::source::read_bytes;
use crate::source::unpacked_limit;

/// So many rows are turned from columns into rows at a time.
const ROWS: usize = 512;

pub(super) struct Parquet;

impl Format for Parquet {
    fn recognises(&self, bytes: &[u8]) -> bool {
        bytes.starts_with(b"PAR1\x15")
    }

    fn open(
        &self,
        Binary { path, bytes, .. }: Binary<'_>,
        _: Remarks<'_>,
    ) -> Result<Opened, Error> {
        let mut table = Stacked::default();
        table.add(path, bytes, &[])?;
        Ok(Opened::Sheet(Box::new(table.into_sheet(path))))
    }
}

/// The one table that a folder of Parquet files holds.
pub(crate) fn read_folder(folder: &Path, remarks: Remarks<'_>) -> Result<Sheet, Error> {
    let mut table = Stacked::default();
    for (path, keys) in parts::list(folder, &[])? {
        table.add(&path, read_bytes(&path, remarks)?, &keys)?;
    }
    if table.names.is_empty() {
        return Err(Error::in_file(folder, "this is an empty folder, and a table is needed"));
    }
    Ok(table.into_sheet(folder))
}

/// The rows of one file after another.
#[derive(Default)]
struct Stacked {
    names: Vec<String>,
    cells: Cells,
    rows: usize,
    /// For each column of categories, their order.
    ranks: HashMap<String, HashMap<String, usize>>,
    durations: BTreeSet<String>,
}

impl Stacked {
    /// `keys` are columns that have one value in the whole file.
    fn add(&mut self, path: &Path, bytes: Vec<u8>, keys: &[(String, String)]) -> Result<(), Error> {
        // The crate takes some damage for a bug of its own.
        let read = std::panic::catch_unwind(AssertUnwindSafe(|| read(self, path, bytes, keys)))
            .unwrap_or_else(|_| Err(fault("it is damaged")));
        read.map_err(|error| {
            let cause = match error {
                ParquetError::General(clause) => clause,
                other => other.to_string(),
            };
            Error::in_file(path, format!("this Parquet file cannot be read: {cause}. Convert it with pandas.read_parquet(FILE).to_csv(\"table.csv\")"))
        })?
    }

    fn into_sheet(self, path: &Path) -> Sheet {
        let remarks = self.durations.iter().map(|name| Remark::of_duration(path, name)).collect();
        Sheet {
            ranks: self.ranks,
            remarks,
            ..Sheet::new(path, self.cells.into_grid(), Origin::Stored { has_fractions: true })
        }
    }
}

fn fault(clause: impl Into<String>) -> ParquetError {
    ParquetError::General(clause.into())
}

fn read(
    table: &mut Stacked,
    path: &Path,
    bytes: Vec<u8>,
    keys: &[(String, String)],
) -> Result<Result<(), Error>, ParquetError> {
    let mut room = unpacked_limit(bytes.len());
    let file = SerializedFileReader::new(Bytes::from(bytes))?;
    let (metadata, too_large) =
        (file.metadata(), || fault("it unpacks to more than the limit for its size"));
    let columns = metadata.file_metadata().schema_descr().columns();

    let total = |of: fn(&parquet::file::metadata::RowGroupMetaData) -> i64| {
        metadata
            .row_groups()
            .iter()
            .fold(0_u64, |sum, own| sum.saturating_add(of(own).unsigned_abs()))
    };
    if total(|own| own.total_byte_size()) > room
        || total(|own| own.num_rows()).saturating_mul(columns.len() as u64)
            > (MAX_CELLS as u64).min(room)
    {
        return Err(too_large());
    }
    let Metadata { index, range, meanings } = Metadata::read(metadata.file_metadata());
    let meaning = |place: usize| meanings.get(columns[place].name());
    // pandas writes its index, which may hold the IDs, last.
    let mut order = Vec::from_iter(0..columns.len());
    order.sort_by_key(|&place| !index.iter().any(|name| name == columns[place].name()));

    let (cells, mut number) = (&mut table.cells, 0);
    let names = order.iter().map(|&place| columns[place].path().parts().join("."));
    let names = Vec::from_iter(
        range
            .iter()
            .map(|range| range.name.clone())
            .chain(names)
            .chain(keys.iter().map(|key| key.0.clone())),
    );
    let mut pushed = Ok(());
    if table.names.is_empty() {
        pushed = cells.push_row(path, 0, names.iter());
        table.names = names;
    } else if table.names != names {
        return Ok(Err(Error::in_file(
            path,
            "its columns are not those of the folder's first file, so the two are not parts of one table",
        )));
    }
    let mut blocks = Vec::from_iter(order.iter().map(|_| Block::default()));
    for group in 0..metadata.num_row_groups() {
        let group = file.get_row_group(group)?;
        let mut readers = order
            .iter()
            .map(|&place| group.get_column_reader(place))
            .collect::<Result<Vec<_>, _>>()?;
        let mut left = usize::try_from(group.metadata().num_rows()).map_err(|_| too_large())?;
        while left > 0 && pushed.is_ok() {
            let rows = left.min(ROWS);
            for ((block, reader), &place) in blocks.iter_mut().zip(&mut readers).zip(&order) {
                block.fill(reader, (&columns[place], meaning(place)), rows, room)?;
                room = room.checked_sub(block.words as u64).ok_or_else(too_large)?;
            }
            pushed = (0..rows).try_for_each(|row| {
                let label = range.as_ref().map(|range| range.label(number + row));
                let texts = blocks.iter().map(|own| &own.text[own.ends[row]..own.ends[row + 1]]);
                cells.push_row(
                    path,
                    table.rows + number + row + 1,
                    label.as_deref().into_iter().chain(texts).chain(keys.iter().map(|key| &*key.1)),
                )
            });
            (left, number) = (left - rows, number + rows);
        }
    }
    table.rows += number;
    for (place, column) in columns.iter().enumerate() {
        let levels = match meaning(place) {
            Some(Meaning::Duration { .. }) => {
                table.durations.insert(column.name().to_owned());
                None
            }
            Some(Meaning::Levels(levels)) => Some(levels.clone()),
            Some(Meaning::Dictionary) => metadata::dictionary(&file, place),
            None => None,
        };
        if let Some(levels) = levels {
            // A later part may have categories that the first lacks.
            let ranks = table.ranks.entry(column.name().to_owned()).or_default();
            let known = ranks.len();
            ranks_of(&levels)
                .into_iter()
                .for_each(|(level, rank)| _ = ranks.entry(level).or_insert(known + rank));
        }
    }
    Ok(pushed)
}
