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

/// For hdmed's other crates alone. Nothing here is promised.
#[doc(hidden)]
pub mod internal {
    pub use crate::new_file::write_new_file;
    pub use crate::remarks::noting;
    pub use crate::rows::Rows;
}
