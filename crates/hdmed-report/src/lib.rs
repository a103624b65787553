//! Plots and the HTML report of a pathway-guided mediation analysis.
//!
//! ```
//! use hdmed_report::Report;
//! use hdmed_sampler::Analysis;
//! use hdmed_sim::{Scenario, Simulation};
//!
//! let data = Simulation::new(Scenario::S2).generate(1)?;
//! let fit = Analysis::new().draws(500).fit(&data.study, &data.network)?;
//! let report = Report::new(&fit, &fit.summary());
//! assert!(report.html().contains("Through which pathways?"));
//! assert!(report.figures().any(|(name, svg)| name == "effects.svg" && svg.starts_with("<svg")));
//! # Ok::<(), hdmed_study::Error>(())
//! ```
//!
//! The report is one file that loads nothing. Its one script sorts and searches its tables. Names from users' files are
//! escaped wherever they appear.

mod answer;
mod discretion;
mod exclusions;
mod figures;
pub mod findings;
pub mod format;
mod labels;
mod links;
mod remarks;
mod report;
mod results;
mod sections;
mod terminal;

pub use figures::power_figure;
pub use report::Report;
pub use terminal::{by_contrast, in_brief, in_full, notes, printable, shorten, table, warnings};
