//! Users' tables and network files to a study.
//!
//! ```
//! use hdmed_io::Inputs;
//!
//! # let folder = tempfile::tempdir()?;
//! # std::env::set_current_dir(&folder)?;
//! # use std::fs::write;
//! # write("samples.csv", "id,arm,y\na,0,1.2\nb,0,0.4\nc,0,0.9\nd,1,2.5\ne,1,2.1\nf,1,3.3\n")?;
//! # write("levels.csv", "id,urea\na,0.3\nb,0.1\nc,0.2\nd,0.9\ne,0.7\nf,1.4\n")?;
//! # write("network.csv", "pathway,reaction,substrates,products,reversible\nurea cycle,,urea,,\n")?;
//! let studies = Inputs::new("samples.csv", "arm", "y").metabolites("levels.csv").network("network.csv").read_all()?;
//! assert_eq!((studies.contrasts[0][0].sample_ids().len(), studies.network.pathways().count()), (6, 1));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod assay;
mod delivery;
mod headers;
mod panel;
mod study;

pub use panel::Panel;
pub use study::{Files, is_event_order_credible, is_named_as_id};
pub use study::{Inputs, Studies};
