//! Tables as people save them.

mod cells;
mod delimited;
mod grid;
mod number;
mod options;
mod view;

pub(crate) use grid::{Grid, ShortRows, fold};
pub(crate) use number::Cell;
pub use options::{DecimalMark, TableOptions};
pub(crate) use view::{Table, View};
