//! Tables that say what each column of measurements is.

use std::collections::HashSet;
use std::path::Path;

use hdmed_files::Error;
use hdmed_files::noting;
use hdmed_study::Notes;
use hdmed_table::{Content, Sheet, ShortRows, Table, TableOptions, fold, fold_header, some_of};

use crate::amino_acids::{CODES_FOR_A_PANEL, spelt_out};
use crate::columns::{IdFields, NAME_COLUMNS, describes_metabolites};
use crate::identifier::{IdKind, cannot_be_kegg};
use crate::names::loose;
use crate::source::{Origin, Source};

/// The user's own table of annotations.
#[derive(Debug)]
pub struct Annotations {
    table: Table,
}

impl Annotations {
    /// Of a workbook, takes the first sheet that describes metabolites.
    pub fn read(path: &Path, options: &TableOptions, notes: &mut Notes) -> Result<Self, Error> {
        let (remarks, suits) = (&mut noting(notes), |sheet: &Sheet| {
            sheet.is_tabular()
                && (0..5).any(|row| {
                    sheet.row(row).filter(|cell| describes_metabolites(cell)).nth(1).is_some()
                })
        });
        let sheet = Content::read(path, options, remarks)?.into_sheet(suits, remarks)?;
        Ok(Self { table: Table::find(sheet, options, ShortRows::Allow, remarks)? })
    }

    /// The field that holds the most of these headers, and how many.
    pub(crate) fn key_field(&self, headers: &[&str]) -> (usize, usize) {
        let (view, headers): (_, HashSet<_>) =
            (self.table.by_rows(), headers.iter().map(|header| fold(header)).collect());
        let held = |field| {
            view.records()
                .map(|record| fold(view.text(record, field)))
                .filter(|key| headers.contains(key))
                .collect::<HashSet<_>>()
                .len()
        };
        view.fields()
            .rev()
            .map(|field| (field, held(field)))
            .max_by_key(|&(_, held)| held)
            .unwrap_or_default()
    }

    /// The table, keyed by its field that holds these headers.
    pub(crate) fn keyed(&self, headers: &[&str]) -> Result<Source<'_>, Error> {
        let (view, (key, held)) = (self.table.by_rows(), self.key_field(headers));
        if held == 0 {
            let message = format!(
                "no column holds the metabolite table's headers, such as {}",
                some_of(headers.iter().copied())
            );
            return Err(Error::in_file(view.path(), message));
        }
        Ok(Source { view, key, origin: Origin::User, covers: [0, headers.len()] })
    }
}

/// What the tables say of one column.
#[derive(Clone, Default)]
pub(crate) struct Annotation {
    pub(crate) network_ids: Vec<String>,
    pub(crate) ids: Vec<(IdKind, String)>,
    pub(crate) name: Option<String>,
    /// The kinds of ID that its table has a column for. Its header is not read as one of those.
    pub(crate) kinds: Vec<IdKind>,
    /// Whether its header, if that is a bare number, is known to be only a key.
    pub(crate) has_own_key: bool,
}

impl Source<'_> {
    /// Fills in what no earlier table has said. `must_identify` unless the table serves another end.
    fn add_to(
        &self,
        annotations: &mut [Annotation],
        headers: &[&str],
        must_identify: bool,
    ) -> Result<(), Error> {
        let Self { view, key, origin, .. } = *self;
        let other = |names: &[&str]| -> Vec<_> {
            names
                .iter()
                .filter_map(|name| view.any_of(&[name]))
                .filter(|&field| field != key)
                .collect()
        };
        let (ids, names) = (IdFields::new(view), other(&NAME_COLUMNS));
        // A bare "id" beside database IDs, or with numbers that KEGG never issued, is a vendor's.
        let is_not_vendors = |&field: &usize| {
            origin == Origin::User
                && ids.is_empty()
                && !view.records().any(|record| cannot_be_kegg(view.text(record, field)))
        };
        let network_id =
            other(&["network id"]).pop().or(other(&["id"]).pop().filter(is_not_vendors));
        if must_identify
            && origin == Origin::User
            && ids.is_empty()
            && names.is_empty()
            && network_id.is_none()
        {
            let message = format!(
                "annotations need a column named kegg, hmdb, chebi, name or network_id, but this table has {}; \
                 a list of a network's compounds goes with the network (`compounds`)",
                some_of(view.fields().map(|field| view.name(field)))
            );
            return Err(Error::in_file(view.path(), message));
        }
        let has_own_key = match (origin, &*fold_header(view.name(key))) {
            (_, "network id") => false,
            (Origin::Delivery, _) | (_, "comp id" | "chem id" | "row id") => true,
            (Origin::User, "id") | (Origin::Beside, _) => !ids.is_empty(),
            (Origin::User, _) => !ids.is_empty() || !names.is_empty(),
        };
        for (annotation, records) in annotations.iter_mut().zip(self.records(headers)) {
            let is_open = annotation.kinds.is_empty() && annotation.network_ids.is_empty();
            for &record in &records {
                let given = |field: usize| view.given(record, field);
                if is_open {
                    annotation.ids.extend(ids.ids(record));
                    let own = network_id.and_then(given).into_iter().flat_map(|ids| ids.split(';'));
                    annotation.network_ids.extend(own.map(|id| id.trim().to_owned()));
                    annotation.kinds = ids.kinds();
                }
                let name = names.iter().find_map(|&field| given(field));
                annotation.name = annotation.name.take().or(name.map(str::to_owned));
                annotation.has_own_key |= has_own_key;
            }
        }
        Ok(())
    }
}

/// What these tables, the most trusted first, say of each header.
pub(crate) fn annotate(
    sources: &[Source<'_>],
    headers: &[&str],
    must_identify: bool,
    notes: &mut Notes,
) -> Result<Vec<Annotation>, Error> {
    let mut annotations = vec![Annotation::default(); headers.len()];
    sources
        .iter()
        .try_for_each(|source| source.add_to(&mut annotations, headers, must_identify))?;
    let codes = headers.iter().map(|header| spelt_out(header));
    if codes.clone().flatten().count() >= CODES_FOR_A_PANEL {
        for (annotation, code) in annotations.iter_mut().zip(codes) {
            let is_free = |name: &&str| {
                annotation.name.as_deref().is_none_or(|own| loose(own).1 == loose(name).1)
            };
            if let Some([name, kegg]) =
                code.filter(|code| annotation.ids.is_empty() && is_free(&code[0]))
            {
                annotation.ids.push((IdKind::Kegg, kegg.to_owned()));
                annotation.name.get_or_insert_with(|| name.to_owned());
            }
        }
        notes.record("Three-letter codes such as Ala were read as the L-amino acids.".to_owned());
    }
    Ok(annotations)
}
