//! Tables in memory, as typed columns.

mod column;
mod csv;
mod named;

pub use column::Column;
pub(crate) use column::Value;
pub(crate) use csv::push_number;
pub use named::Frame;
