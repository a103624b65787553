//! Users' tables and network files in, result tables out.
//!
//! ```
//! use hdmed_io::{Inputs, OutputFolder};
//! use hdmed_sampler::Analysis;
//!
//! # let folder = tempfile::tempdir()?;
//! # std::env::set_current_dir(&folder)?;
//! # use std::fs::write;
//! # write("samples.csv", "id,arm,y\na,0,1.2\nb,0,0.4\nc,0,0.9\nd,1,2.5\ne,1,2.1\nf,1,3.3\n")?;
//! # write("levels.csv", "id,urea\na,0.3\nb,0.1\nc,0.2\nd,0.9\ne,0.7\nf,1.4\n")?;
//! # write("network.csv", "pathway,reaction,substrates,products,reversible\nurea cycle,,urea,,\n")?;
//! let (study, network) = Inputs::new("samples.csv", "arm", "y").metabolites("levels.csv").network("network.csv").read()?;
//! let fit = Analysis::new().fit(&study, &network)?;
//!
//! let mut output = OutputFolder::for_results("results")?;
//! output.write_contrasts(&[(&fit, &fit.summary())])?;
//! output.commit()?;
//! assert!(std::fs::read_to_string("results/pathways.csv")?.contains("urea cycle"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod delivery;
mod output;
mod panel;
#[cfg(feature = "sim")]
mod sim;
mod study;

pub use output::study_tables;
pub use output::{OutputFolder, ResultTable, read_fit, read_fits, write_matches};
pub use panel::Panel;
#[cfg(feature = "sim")]
pub use sim::truth_table;
#[cfg(feature = "sim")]
pub use sim::{read_scores, write_scores};
pub use study::{Files, is_event_order_credible, is_named_as_id};
pub use study::{Inputs, Normalisation, Orientation, Studies};
