//! Results and studies as tables and as files.

mod draws;
mod folder;
mod migration;
mod results;
mod run_record;
mod saved;
mod study;
mod tables;

pub use folder::OutputFolder;
pub use results::{ResultTable, write_matches};
pub use saved::{read_fit, read_fits};
pub use study::study_tables;
