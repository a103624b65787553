//! What the readers and writers of files share.
//!
//! ```
//! use hdmed_files::Error;
//!
//! fn row_to_mend(error: &Error) -> Option<usize> {
//!     if let Error::Content { row, .. } = error { *row } else { None }
//! }
//! ```

mod error;
mod new_file;
mod remarks;
mod rows;

pub use error::Error;
pub use new_file::write_new_file;
pub use remarks::noting;
pub use rows::Rows;
