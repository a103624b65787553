//! Metabolic networks from their files, and downloads of KEGG and Human-GEM.
//!
//! ```
//! use hdmed_networks::read_network;
//!
//! # let folder = tempfile::tempdir()?;
//! # let path = folder.path().join("sets.gmt");
//! std::fs::write(&path, "urea cycle\t\tC00086\tC00077\n")?;
//! let network = read_network(&[path], &Default::default(), &mut Default::default())?;
//! assert_eq!(network.members().len(), 2);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod describe;
mod edition;
mod export;
#[cfg(feature = "fetch")]
mod fetch;
mod folder;
mod format;
mod formats;
mod kegg;
mod model;
mod reading;
mod xml;

pub use export::{compound_table, plain_table};
pub use export::{write_compounds, write_network};
#[cfg(feature = "fetch")]
pub use fetch::{Download, Downloaded};
pub use reading::{read_currency, read_network};
