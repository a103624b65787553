//! A table seen as records with named fields either way up.

use std::path::Path;

use rayon::prelude::*;

use crate::error::Error;
use crate::labels::Labelled;
use crate::number;
use crate::number::Cell;
use crate::options::{DecimalMark, TableOptions};
use crate::table::Table;
use crate::text::{fold, fold_header, quote, some_of};

/// So many cells are shared among the threads, by so many fields.
const MANY_CELLS: usize = 1 << 20;
const FIELDS_AT_A_TIME: usize = 64;
const AMBIGUOUS: &str = "may have a decimal mark or a thousands separator; correct it, or say which mark the file uses (`decimal`)";

impl Table {
    /// One record a row, with the header naming the fields.
    pub fn by_rows(&self) -> View<'_> {
        View { table: self, transposed: false, names: 0, only: None }
    }

    /// One record a column, with the column at `names` naming the fields.
    pub fn by_columns(&self, names: usize) -> View<'_> {
        View { table: self, transposed: true, names, only: None }
    }
}

/// A [`Table`] as records with named fields. Both are numbered by their place in the table.
#[derive(Clone, Copy, Debug)]
pub struct View<'a> {
    table: &'a Table,
    transposed: bool,
    /// The record that holds the fields' names.
    names: usize,
    /// A field, and what a record must hold there to be seen.
    only: Option<(usize, &'a str)>,
}

impl<'a> View<'a> {
    /// The file.
    pub fn path(&self) -> &'a Path {
        &self.table.path
    }

    /// Whether the records are columns.
    pub fn is_transposed(&self) -> bool {
        self.transposed
    }

    /// The view in which the records are fields, named by what they hold in `field`; and its field
    /// that holds this view's names.
    pub fn turned(&self, field: usize) -> (Self, usize) {
        (Self { transposed: !self.transposed, names: field, only: None, ..*self }, self.names)
    }

    /// If the file stores a field as labelled codes, the place of this label in the codes' order.
    pub fn rank(&self, field: usize, label: &str) -> Option<usize> {
        self.table.ranks.get(self.name(field))?.get(&fold(label)).copied()
    }

    /// Whether the field was given as categories with an order, as a factor is.
    pub fn declares_order(&self, field: usize) -> bool {
        !self.transposed && self.table.categorical.contains(&field)
    }

    /// Whether the field was given as [`Column::Categories`](crate::Column::Categories), or as codes whose labels are words.
    #[inline]
    pub fn holds_categories(&self, field: usize) -> bool {
        (!self.transposed && self.table.categorical.contains(&field))
            || matches!(self.labelled(field), Some(Labelled::Wholly { are_categories: true, .. }))
    }

    #[inline]
    fn labelled(&self, field: usize) -> Option<&'a Labelled> {
        (!self.transposed && !self.table.labels.is_empty())
            .then(|| self.table.labels.get(&field))?
    }

    /// In a field of numbers, the labelled codes that seem to stand for a missing value and are not declared to.
    pub fn odd_codes(&self, field: usize) -> impl Iterator<Item = &'a (f64, String)> {
        let codes =
            if let Some(Labelled::Partly(codes)) = self.labelled(field) { &codes[..] } else { &[] };
        codes.iter().filter(move |own| !self.is_declared_missing(field, "", Some(own.0)))
    }

    /// The number that a cell holds, if a spelling of a missing value for the whole table has hidden it.
    pub fn hidden_number(&self, record: usize, field: usize) -> Option<f64> {
        let Table { mark, options, .. } = self.table;
        options.missing.first()?;
        let parsed = || number::classify(self.text(record, field), *mark, &TableOptions::default());
        let Cell::Number(value) = self.stored(record, field).map_or_else(parsed, Cell::Number)
        else {
            return None;
        };
        options.missing.iter().any(|word| word.parse() == Ok(value)).then_some(value)
    }

    fn is_declared_missing(&self, field: usize, text: &str, value: Option<f64>) -> bool {
        let is_it = |word: &String| {
            (!text.is_empty() && word.eq_ignore_ascii_case(text))
                || (value.is_some() && word.parse().ok() == value)
        };
        self.table.options.missing.iter().any(is_it)
            || self
                .table
                .missing_in
                .iter()
                .any(|(name, word)| is_it(word) && *name == fold(self.name(field)))
    }

    fn counts(&self) -> (usize, usize) {
        self.orient(self.table.grid.height(), self.table.grid.width())
    }

    fn orient(&self, a: usize, b: usize) -> (usize, usize) {
        if self.transposed { (b, a) } else { (a, b) }
    }

    /// Every record but that of the names.
    pub fn records(&self) -> impl Iterator<Item = usize> + Clone + use<'a> {
        let view = *self;
        (0..self.counts().0).filter(move |&record| {
            record != view.names
                && view.only.is_none_or(|(field, text)| view.text(record, field) == text)
        })
    }

    /// The same table, with only the [`records`](Self::records) that hold this text in this field.
    #[must_use]
    pub fn only(self, field: usize, text: &'a str) -> Self {
        Self { only: Some((field, text)), ..self }
    }

    /// The positions of the fields.
    pub fn fields(&self) -> std::ops::Range<usize> {
        0..self.counts().1
    }

    /// A cell's text, trimmed.
    pub fn text(&self, record: usize, field: usize) -> &'a str {
        let (row, column) = self.orient(record, field);
        self.table.grid.cell(row, column)
    }

    /// A cell's number, if it need not be parsed.
    #[inline(always)]
    fn held(&self, record: usize, field: usize) -> Option<f64> {
        let (row, column) = self.orient(record, field);
        self.table.grid.number(row, column, self.table.mark == Some(DecimalMark::Point))
    }

    /// The same, unless it is the code of a label.
    fn stored(&self, record: usize, field: usize) -> Option<f64> {
        self.held(record, field).filter(|_| !self.is_coded(field))
    }

    fn is_coded(&self, field: usize) -> bool {
        self.holds_categories(field)
            || matches!(self.labelled(field), Some(Labelled::Wholly { .. }))
    }

    /// Whether every number in a field stands for itself.
    fn is_plain(&self, field: usize) -> bool {
        !self.is_coded(field)
            && self.table.options.missing.is_empty()
            && self.table.missing_in.is_empty()
    }

    /// A field's name.
    pub fn name(&self, field: usize) -> &'a str {
        self.text(self.names, field)
    }

    /// What a cell holds.
    pub fn cell(&self, record: usize, field: usize) -> Cell {
        if let Some(value) = self.stored(record, field) {
            let is_missing = self.is_declared_missing(field, "", Some(value));
            return if is_missing { Cell::Missing } else { Cell::Number(value) };
        }
        let (text, options) = (self.text(record, field), &self.table.options);
        let cell =
            match number::classify(text, self.table.mark, options) {
                // Declared categories are what they are, whatever they look like.
                _ if !self.transposed && self.table.categorical.contains(&field) => {
                    if text.is_empty() { Cell::Missing } else { Cell::Text }
                }
                cell if cell != Cell::Missing && self.holds_categories(field) => Cell::Text,
                cell => cell,
            };
        if options.missing.is_empty() {
            return cell;
        }
        let value = match (self.labelled(field), cell) {
            (Some(Labelled::Wholly { codes, .. }), _) => codes.get(&fold(text)).copied(),
            (_, Cell::Number(value)) => Some(value),
            _ => None,
        };
        if self.is_declared_missing(field, text, value) { Cell::Missing } else { cell }
    }

    /// The cell as a number, or NaN if it is missing.
    ///
    /// # Errors
    /// If it is neither.
    pub fn number(&self, record: usize, field: usize) -> Result<f64, Error> {
        let advice = match self.cell(record, field) {
            Cell::Number(value) => return Ok(value),
            Cell::Missing | Cell::MissingNumber | Cell::BelowLimit => return Ok(f64::NAN),
            Cell::Ambiguous => AMBIGUOUS,
            Cell::OtherMark => {
                "has another decimal mark than the rest of the table; correct it, or say which mark the file uses (`decimal`)"
            }
            Cell::Text if self.text(record, field).starts_with('>') => {
                "is above a limit; write that limit or a larger number, since a missing value would be filled with a low or middling one"
            }
            Cell::Text => {
                "is not a finite number; correct it, or declare it a missing value (`missing`)"
            }
        };
        Err(self.error(record, field, format!("{} {advice}", quote(self.text(record, field)))))
    }

    /// A field's numbers. One like `8,447` is taken for thousands only beside plainly large
    /// numbers, or on the user's word, since it may as well have the other decimal mark.
    ///
    /// # Errors
    /// If a cell is not a number or missing, or is in doubt.
    pub fn numbers(&self, field: usize, records: &[usize]) -> Result<Vec<f64>, Error> {
        let mut read = self.numbers_of_each(&[field], records);
        read.pop().expect("one field was asked for")
    }

    /// The [`numbers`](Self::numbers) of many fields. It reads the cells in the order in which they are stored,
    /// whichever way up the table is.
    pub fn numbers_of_each(
        &self,
        fields: &[usize],
        records: &[usize],
    ) -> Vec<Result<Vec<f64>, Error>> {
        if fields.len() > FIELDS_AT_A_TIME && fields.len() * records.len() > MANY_CELLS {
            let parts = fields.par_chunks(FIELDS_AT_A_TIME);
            return parts.flat_map_iter(|fields| self.numbers_of_each(fields, records)).collect();
        }
        let Table { mark, options, .. } = self.table;
        let grouping = if *mark == Some(DecimalMark::Comma) { '.' } else { ',' };
        // The first number of a hundred or more, and whether any such number is beyond doubt.
        let mut doubts = vec![(None, options.decimal_mark == *mark); fields.len()];
        let mut read: Vec<_> =
            fields.iter().map(|_| Ok(Vec::with_capacity(records.len()))).collect();
        let are_plain = Vec::from_iter(fields.iter().map(|&field| self.is_plain(field)));
        let mut read_cell = |record: usize, place: usize| {
            let (field, (doubtful, trusted)) = (fields[place], &mut doubts[place]);
            let Ok(values) = &mut read[place] else { return };
            let plain = if are_plain[place] { self.held(record, field) } else { None };
            let value = match plain.map_or_else(|| self.number(record, field), Ok) {
                Ok(value) => value,
                Err(error) => return read[place] = Err(error),
            };
            if !*trusted && value.abs() >= 100.0 {
                let text = self.text(record, field);
                *trusted = !text.contains(grouping)
                    || number::classify(text, None, options) != Cell::Ambiguous;
                doubtful.get_or_insert(record);
            }
            values.push(value);
        };
        for block in records.chunks(if self.transposed { usize::MAX } else { 1 }) {
            for place in 0..fields.len() {
                block.iter().for_each(|&record| read_cell(record, place));
            }
        }
        let settle =
            |((&field, read), (doubtful, trusted)): ((_, Result<_, _>), (Option<usize>, bool))| {
                match doubtful {
                    Some(record) if !trusted && read.is_ok() => Err(self.error(
                        record,
                        field,
                        format!("{} {AMBIGUOUS}", quote(self.text(record, field))),
                    )),
                    _ => read,
                }
            };
        fields.iter().zip(read).zip(doubts).map(settle).collect()
    }

    /// The fields with this name: exactly if any, or else ignoring case and spacing.
    pub fn named(&self, name: &str) -> Vec<usize> {
        let exact: Vec<_> = self.fields().filter(|&field| self.name(field) == name).collect();
        let folded = fold(name);
        if exact.is_empty() {
            self.fields().filter(|&field| fold(self.name(field)) == folded).collect()
        } else {
            exact
        }
    }

    /// The one field with this name; the error suggests the nearest.
    ///
    /// # Errors
    /// If there is none, or there are several.
    pub fn field(&self, name: &str) -> Result<usize, Error> {
        let kind = if self.transposed { "row" } else { "column" };
        let message = match self.named(name)[..] {
            [field] => return Ok(field),
            [] => {
                let likeness = |field: &usize| {
                    let (own, name) = (fold(self.name(*field)), fold(name));
                    let is_bracketed = own.ends_with(&format!("[{name}]"));
                    if is_bracketed { 1.0 } else { strsim::jaro_winkler(&own, &name) }
                };
                let advice = match self.fields().max_by(|a, b| likeness(a).total_cmp(&likeness(b)))
                {
                    Some(nearest) if likeness(&nearest) > 0.7 => {
                        let escape = if self.name(nearest).contains(',') {
                            " In a list of names, write its comma as \\,"
                        } else {
                            ""
                        };
                        format!("did you mean {}?{escape}", quote(self.name(nearest)))
                    }
                    _ => format!("it has {}", some_of(self.fields().map(|field| self.name(field)))),
                };
                format!("there is no {kind} {}; {advice}", quote(name))
            }
            ref several => {
                format!("{} {kind}s are named {}; rename all but one", several.len(), quote(name))
            }
        };
        Err(Error::in_file(self.path(), message))
    }

    /// The field with the first of these names that is there.
    pub fn any_of(&self, names: &[&str]) -> Option<usize> {
        names
            .iter()
            .find_map(|name| self.fields().find(|&field| fold_header(self.name(field)) == *name))
    }

    /// The cell's text, unless it is a missing value.
    pub fn given(&self, record: usize, field: usize) -> Option<&'a str> {
        (self.cell(record, field) != Cell::Missing).then(|| self.text(record, field))
    }

    /// The fields with these names, all of which must be there.
    ///
    /// # Errors
    /// As [`field`](Self::field).
    pub fn required<const N: usize>(&self, names: [&str; N]) -> Result<[usize; N], Error> {
        let mut fields = [0; N];
        for (field, name) in fields.iter_mut().zip(names) {
            *field = self.field(name)?;
        }
        Ok(fields)
    }

    /// An error at a cell, placed as it is in the file.
    pub fn error(&self, record: usize, field: usize, message: impl Into<String>) -> Error {
        let (grid, (row, column)) = (&self.table.grid, self.orient(record, field));
        Error::Content {
            path: self.path().to_owned(),
            row: Some(grid.row_number(row)),
            column: Some(grid.cell(0, column).to_owned()),
            message: message.into(),
        }
    }
}
