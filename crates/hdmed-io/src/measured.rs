//! Which of a network's compounds a metabolite table measures.

use std::path::Path;

use hdmed_graph::Network;
use hdmed_sampler::Notes;

use crate::table::{ShortRows, Table};
use crate::{Error, TableOptions};

/// The IDs of the network's compounds that head the table's columns.
///
/// # Errors
/// If the table cannot be read.
pub fn read_measured(
    path: impl AsRef<Path>,
    network: &Network,
    options: &TableOptions,
) -> Result<Vec<String>, Error> {
    let table = Table::read(path.as_ref(), options, ShortRows::Refuse, &mut Notes::default())?;
    let (view, members) = (table.by_rows(), network.members());
    Ok(view
        .fields()
        .map(|field| view.name(field))
        .filter(|name| members.contains(name))
        .map(str::to_owned)
        .collect())
}
