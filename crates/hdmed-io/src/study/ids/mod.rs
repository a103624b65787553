//! Which rows of two tables are the same sample's. This is the one rule, for files and for data frames.
//!
//! 1. The tables are joined on the two columns that share IDs. If two such pairs of columns disagree, and neither is the
//!    more credible, the user must choose.
//! 2. The whole numbers with which R or pandas label rows are such a column only if they cannot be row numbers.
//! 3. If no ID is shared, and one table has none, the rows are paired by position, unless something contradicts that.
//!
//! - The IDs are in the two columns that share them: a table's first, another of its first twelve, or an `id` or `Sample Name`
//!   anywhere. If two such pairs of columns would give people different metabolites, and neither their headers nor their
//!   values show which is meant, hdmed stops; `--sample-id` then names the column.
//! - The row labels that R, pandas, Stata or mice save (under an empty header, `X`, `Unnamed: 0`, `index` or `.id`) are never
//!   a metabolite. Whole numbers there are IDs only if row numbers could not agree so well: 10007 and 48213 are, and 1 to
//!   *n* are not. Head such a column `id` to have it used.

mod candidate;
mod labels;
mod position;
mod rivals;
mod turned;

use std::collections::HashSet;

use hdmed_files::Error;
use hdmed_study::Notes;
use hdmed_table::{View, quote};

use self::candidate::Candidate;
pub(super) use self::candidate::holds_other_ids;
pub use self::candidate::is_named_as_id;
pub(super) use self::labels::is_row_label;
use self::rivals::Reading;
use self::turned::names_column;
use super::join::{Keyed, loose};
use crate::delivery::DataFile;
use hdmed_options::Orientation;

/// The samples table, and what is known of its columns.
#[derive(Clone, Copy)]
pub(super) struct Samples<'a, 'r> {
    pub(super) view: View<'a>,
    /// In a delivery, so many leading fields describe the samples.
    pub(super) facts: usize,
    /// The field that the user named as the IDs.
    pub(super) id_field: Option<usize>,
    /// The fields of the exposure, the outcome and the covariates, and any that numbers completed data sets.
    pub(super) variables: &'r [usize],
}

/// How two tables' records belong together.
pub(super) enum Link {
    ById,
    ByPosition,
}

impl<'a> Samples<'a, '_> {
    fn candidates(&self) -> Vec<Candidate<'a>> {
        match self.id_field {
            Some(field) => vec![Candidate::chosen(self.view, field)],
            None => Candidate::all(self.view, self.facts, self.variables),
        }
    }

    /// Whatever may be the ID of one of these records, in loose form.
    pub(super) fn possible_ids(&self, records: &[usize]) -> HashSet<String> {
        let all = Candidate::all(self.view, self.facts, self.variables);
        all.iter()
            .flat_map(|own| records.iter().map(|&record| loose(own.keyed.id(record))))
            .collect()
    }

    /// The IDs of a table that is joined to no other: its first column of them, or else any labels of its rows.
    pub(super) fn alone(&self) -> Keyed<'a> {
        let all = self.candidates();
        let first = self
            .view
            .fields()
            .find(|&field| !self.variables.contains(&field) && !is_row_label(self.view, field));
        let leads = |own: &&Candidate<'_>| {
            own.is_chosen || (Some(own.field) == first && own.may_name_rows())
        };
        let found =
            all.iter().find(leads).or(all.iter().find(|own| own.labels.is_some() && !own.repeats));
        found.map_or_else(|| Keyed::numbered(self.view), |own| own.keyed)
    }

    /// Finds where the IDs are in this table and in one of metabolites, whose `rows` are those of one data set.
    pub(super) fn link(
        &self,
        (metabolites, rows): (&'a DataFile, View<'a>),
        orientation: Option<Orientation>,
        notes: &mut Notes,
    ) -> Result<(Keyed<'a>, Keyed<'a>, Link), Error> {
        let is_plain = metabolites.delivery.is_none();
        let may_be_rows = !is_plain || orientation != Some(Orientation::SamplesInColumns);
        let (ours, mut theirs) = rayon::join(
            || self.candidates(),
            || {
                if may_be_rows {
                    Candidate::all(rows, metabolites.facts(), &[])
                } else {
                    Vec::new()
                }
            },
        );
        // To name a column as the IDs is to say that it holds no row numbers, in either table.
        let chosen = self.id_field.map(|field| self.view.name(field));
        theirs
            .iter_mut()
            .filter(|own| Some(own.name()) == chosen)
            .for_each(|own| own.labels = None);
        if is_plain && orientation != Some(Orientation::SamplesInRows) {
            let is_sample =
                |field| ours.iter().any(|ours| ours.ids.contains(&loose(rows.name(field))));
            theirs.push(Candidate::new(
                metabolites.table.by_columns(names_column(rows, is_sample)),
                0,
            ));
        }
        let readings = ours
            .iter()
            .flat_map(|ours| theirs.iter().filter_map(move |theirs| Reading::new(ours, theirs)));
        if let Some(Reading { ours, theirs, .. }) = rivals::most_credible(readings.collect())? {
            for own in [ours, theirs].into_iter().filter(|own| own.field > 0) {
                let (path, name) = (own.keyed.view.path().display(), quote(own.name()));
                notes.record(format!("{path}: the sample IDs are those of {name}."));
            }
            return Ok((ours.keyed, theirs.keyed, Link::ById));
        }
        let our_ids = ours.iter().find(|own| own.holds_ids());
        // The header of a plain table is taken for IDs only if they are shared, or on the user's word.
        let mut by_rows =
            theirs.iter().filter(|own| own.keyed.view.is_transposed() == rows.is_transposed());
        let their_ids =
            if may_be_rows { by_rows.find(|own| own.holds_ids()) } else { theirs.first() };
        if let (Some(ours), Some(theirs)) = (our_ids, their_ids) {
            // Joining on them finds that no ID is shared, and shows some of each.
            return Ok((ours.keyed, theirs.keyed, Link::ById));
        }
        position::require_aligned([self.view, rows], our_ids.is_some())?;
        notes.record(format!(
            "{} has no sample IDs, so the rows of the two tables were paired by position.",
            if our_ids.is_some() { rows.path() } else { self.view.path() }.display()
        ));
        let ours = our_ids
            .filter(|own| own.is_chosen || !own.repeats)
            .map_or_else(|| Keyed::numbered(self.view), |own| own.keyed);
        Ok((
            ours,
            their_ids.map_or_else(|| Keyed::numbered(rows), |own| own.keyed),
            Link::ByPosition,
        ))
    }
}
