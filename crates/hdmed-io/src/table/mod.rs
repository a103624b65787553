//! Tables as people save them.

mod cells;
mod delimited;
mod file;
mod grid;
mod number;
mod options;
mod view;
mod workbook;

pub(crate) use file::{Content, Table};
pub(crate) use grid::{Grid, ShortRows, fold, fold_header};
pub(crate) use number::Cell;
pub use options::{DecimalMark, TableOptions};
pub(crate) use view::View;
