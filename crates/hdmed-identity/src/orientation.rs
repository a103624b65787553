//! Which way up a metabolite table is, when it stands alone.

use hdmed_graph::Network;
use hdmed_table::{Table, View};

use crate::annotations::{Annotation, Annotations};
use crate::columns::IdFields;
use crate::evidence::Identity;
use crate::identification::Identification;
use crate::index::Index;
use crate::mass::{Named, describes_features};
use crate::vendor::Keys;

impl Identification {
    /// With no sample IDs to go by, the metabolites are on the side that is better recognised.
    pub fn orient<'a>(
        &self,
        table: &'a Table,
        annotations: Option<&Annotations>,
        network: &Network,
    ) -> View<'a> {
        let (index, by_mass) = (Index::new(network), self.by_mass.is_some());
        let known = |view: &View<'_>| {
            let headers: Vec<_> = view.fields().skip(1).map(|field| view.name(field)).collect();
            let recognised = headers.iter().filter(|header| {
                if by_mass {
                    return Named::of(header).is_some_and(|named| named.mass.fract() != 0.0);
                }
                let identity =
                    Identity::of(header, &Annotation::default(), &index, Keys::default());
                !identity.found.is_empty() || !identity.rivals.is_empty()
            });
            (
                recognised.count()
                    + annotations.map_or(0, |annotations| annotations.key_field(&headers).1),
                headers.len(),
            )
        };
        let (rows, columns) = (table.by_rows(), table.by_columns(0));
        let describes_rows = if by_mass {
            rows.fields().any(|field| describes_features(rows.name(field)))
        } else {
            !IdFields::new(rows).is_empty()
        };
        if describes_rows || known(&columns) > known(&rows) { columns } else { rows }
    }
}
