//! Which of a network's compounds a metabolite table measures, without any study.

use std::path::Path;

use hdmed_graph::{Measured, Network};
use hdmed_sampler::Notes;

use super::annotations::{Annotated, Annotations};
use super::identify;
use super::index::Index;
use super::matcher::Identity;
use crate::study::named_metabolites;
use crate::table::{ShortRows, Table, View};
use crate::{Error, TableOptions};

/// Matches a metabolite table to a network as a fit would, and returns the metabolites that
/// matched. The others are listed in `notes`. The table may be either way up.
///
/// # Errors
/// If a table cannot be read, or nothing matches.
pub fn read_measured(
    path: impl AsRef<Path>,
    annotations: Option<&Path>,
    network: &Network,
    options: &TableOptions,
    notes: &mut Notes,
) -> Result<Vec<Measured>, Error> {
    let table = Table::read(path.as_ref(), options, ShortRows::Refuse, notes)?;
    let annotations =
        annotations.map(|path| Annotations::read(path, options, notes)).transpose()?;
    let (index, unannotated) = (Index::new(network), Annotated::default());
    let known = |view: &View<'_>| {
        let headers: Vec<_> = view.fields().skip(1).map(|field| view.name(field)).collect();
        let matching = headers
            .iter()
            .filter(|header| !Identity::of(header, &unannotated, &index, false).found.is_empty());
        (
            matching.count()
                + annotations.as_ref().map_or(0, |annotations| annotations.key_field(&headers).1),
            headers.len(),
        )
    };
    let (rows, columns) = (table.by_rows(), table.by_columns(0));
    let view = if known(&columns) > known(&rows) { columns } else { rows };
    let mut metabolites =
        named_metabolites(view.fields().skip(1).map(|field| (view.name(field), Vec::new())));
    identify(path.as_ref(), &mut metabolites, annotations.as_ref(), network, notes)?;
    Ok(metabolites
        .iter()
        .map(|metabolite| Measured::matching(metabolite.id(), metabolite.compounds()))
        .collect())
}
