//! An analysis as plain data: check it, run it, get its tables, save them.
//!
//! ```
//! use hdmed_table::{Column, Frame};
//! use hdmed_spec::Spec;
//!
//! let numbers = |values: [f64; 10]| Column::Numbers(values.to_vec());
//! let samples = Frame::new([
//!     ("id", Column::of_texts("abcdefghij".chars())),
//!     ("dose", numbers([0.0, 0.0, 0.0, 0.0, 0.0, 1.0, 1.0, 1.0, 1.0, 1.0])),
//!     ("risk", numbers([1.2, 0.4, 0.9, 0.7, 1.1, 2.4, 2.5, 2.1, 3.3, 2.8])),
//!     ("urea", numbers([0.3, 0.1, 0.2, 0.3, -0.1, 1.2, 0.9, 0.7, 1.4, 1.0])),
//! ])?;
//! let network = Frame::new([("pathway", Column::of_texts(["urea cycle"])), ("metabolite", Column::of_texts(["urea"]))])?;
//!
//! let spec = Spec::from_toml("exposure = 'dose'\noutcome = 'risk'\ndraws = 500")?;
//! let results = spec.with("samples", samples)?.with("network", network)?.run()?;
//! let pathways = results.table("pathways").unwrap();
//! assert_eq!(pathways.column("pathway"), Some(&Column::of_texts(["urea cycle"])));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! A [`Spec`] has one key for each flag of `hdmed fit`. A front end lists them with [`Spec::keys`], and
//! puts its own spelling of them into messages with [`respell`].

mod answering;
mod building;
mod deciding;
mod describing;
mod error;
mod labels;
mod paths;
mod power;
mod questions;
mod results;
mod rules;
mod running;
mod spec;
mod spelling;
mod stored;

pub use error::{Error, Mistake};
pub use power::{Power, PowerCurve};
pub use questions::{Answer, Questions};
pub use results::Results;
pub use running::Preview;
pub use spec::Spec;
pub use spelling::{Spelling, respell};
