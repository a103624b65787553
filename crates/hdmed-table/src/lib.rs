//! Tables as people save them, read to a grid of cells.
//!
//! ```
//! use hdmed_table::{ShortRows, Table, TableOptions};
//!
//! # let folder = tempfile::tempdir()?;
//! # let path = folder.path().join("weights.csv");
//! std::fs::write(&path, "id;Weight\na;61,5\nb;n/a\n")?;
//! let table = Table::read(&path, &TableOptions::default(), ShortRows::Refuse, &mut drop)?;
//! let view = table.by_rows();
//! let weights = view.numbers(view.field("weight")?, &Vec::from_iter(view.records()))?;
//! assert!(weights[0] == 61.5 && weights[1].is_nan());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! A file becomes [`Content`], a [`Sheet`] and a [`Table`], which a [`View`] reads either way up.
//! A [`Frame`] is a table in memory, which can stand for a file or be written as one.
//! Whatever is guessed or passed over on the way is told as a [`Remark`].

mod binary;
mod calendar;
mod cells;
mod columns;
mod content;
mod dataset;
mod dates;
mod decoding;
mod delimited;
mod digits;
mod error;
mod formats;
mod frame;
mod grid;
mod in_memory;
mod labels;
mod number;
mod options;
mod rearranging;
mod remark;
mod rows;
mod sheet;
mod source;
mod table;
mod text;
mod view;

pub use content::Content;
pub use decoding::read_text;
pub use error::Error;
pub use frame::{Column, Frame};
pub use grid::ShortRows;
pub use labels::means_no_answer;
pub use number::Cell;
pub use options::{DecimalMark, TableOptions};
pub use rearranging::TableBuilder;
pub use remark::{Remark, Remarks};
pub use sheet::Sheet;
pub use table::Table;
pub use text::{Spellings, fold, fold_header, quote, some_of};
pub use view::View;
