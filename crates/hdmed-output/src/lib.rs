//! Result tables, saved fits and simulated studies, written whole or not at all.
//!
//! ```
//! use hdmed_output::{OutputFolder, read_fit};
//! use hdmed_sampler::Analysis;
//! use hdmed_sim::{Scenario, Simulation};
//!
//! # let folder = tempfile::tempdir()?;
//! # std::env::set_current_dir(&folder)?;
//! let data = Simulation::new(Scenario::S2).generate(1)?;
//! let fit = Analysis::new().draws(100).fit(&data.study, &data.network)?;
//! let mut output = OutputFolder::for_results("results")?;
//! output.write_contrasts(&[(&fit, &fit.summary())])?;
//! output.commit()?;
//! assert_eq!(read_fit("results")?.0, fit);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod draws;
mod folder;
mod migration;
mod results;
mod run_record;
mod saved;
mod sim;
mod study;
mod tables;

pub use folder::OutputFolder;
pub use results::{ResultTable, write_matches};
pub use saved::{read_fit, read_fits};
pub use sim::{read_scores, truth_table, write_scores};
pub use study::study_tables;
