//! The tables that speak of the metabolites, and which of their records is whose.

use std::collections::HashMap;

use hdmed_table::{View, fold};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Origin {
    User,
    Delivery,
    /// Columns, or rows, beside the measurements.
    Beside,
}

/// A table with one record a metabolite, and its field that holds their headers.
#[derive(Clone, Copy)]
pub(crate) struct Source<'a> {
    pub(crate) view: View<'a>,
    pub(crate) key: usize,
    pub(crate) origin: Origin,
    /// The first of the metabolites that it may speak of, and the one after the last.
    pub(crate) covers: [usize; 2],
}

impl Source<'_> {
    /// Each header's records. If a header is repeated as often as its records, they pair off in order.
    pub(crate) fn records(&self, headers: &[&str]) -> Vec<Vec<usize>> {
        let mut copies = HashMap::<_, Vec<_>>::new();
        (self.covers[0]..self.covers[1])
            .zip(&headers[self.covers[0]..])
            .for_each(|(place, &header)| copies.entry(header).or_default().push(place));
        let mut listed = HashMap::<_, Vec<_>>::new();
        for record in self.view.records() {
            let key = self.view.text(record, self.key);
            listed
                .entry(if copies.contains_key(key) { key.to_owned() } else { fold(key) })
                .or_default()
                .push(record);
        }
        let mut records = vec![Vec::new(); headers.len()];
        for (header, places) in copies {
            let Some(own) = listed.get(header).or_else(|| listed.get(&fold(header))) else {
                continue;
            };
            for (copy, &place) in places.iter().enumerate() {
                records[place] = match places.len() {
                    1 => own.clone(),
                    count if count == own.len() => vec![own[copy]],
                    _ => own.iter().copied().filter(|_| own.len() == 1).collect(),
                };
            }
        }
        records
    }

    /// The tables to read a column of this name from, each with that column.
    ///
    /// # Errors
    /// If none has, or it has two.
    pub(crate) fn with_column(
        sources: &[Self],
        name: &str,
    ) -> Result<Vec<(Self, usize)>, hdmed_table::Error> {
        let mut having =
            Vec::from_iter(sources.iter().filter(|source| !source.view.named(name).is_empty()));
        // The user's table speaks for every metabolite; a metabolite table, only for its own.
        if having.first().is_none_or(|first| first.origin == Origin::User) {
            having = Vec::from_iter(sources.first());
        }
        having.into_iter().map(|source| Ok((*source, source.view.field(name)?))).collect()
    }
}
