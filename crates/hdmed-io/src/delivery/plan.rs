//! Where a delivery's measurements are, and how they become a table.

use hdmed_files::Error;
use hdmed_files::noting;
use hdmed_study::{DroppedKind, Notes, Text, WarningKind};
use hdmed_table::{Sheet, ShortRows, Table, TableOptions, quote};

use super::side::Side;
use super::{DataFile, Delivery, is_control};

pub(super) struct Plan {
    /// The row that heads the measurements.
    header: usize,
    samples_in_columns: bool,
    samples: Side,
    metabolites: Side,
    /// The vendor's own spellings of a missing value.
    pub(super) missing: &'static [&'static str],
    pub(super) short_rows: ShortRows,
}

impl Plan {
    pub(super) fn samples_in_rows(header: usize, samples: Side, metabolites: Side) -> Self {
        Self {
            header,
            samples_in_columns: false,
            samples,
            metabolites,
            missing: &[],
            short_rows: ShortRows::Refuse,
        }
    }

    pub(super) fn samples_in_columns(header: usize, samples: Side, metabolites: Side) -> Self {
        Self { samples_in_columns: true, ..Self::samples_in_rows(header, samples, metabolites) }
    }

    /// The table stays the way up that the file is, so that an error can name the file's own row.
    pub(super) fn carry_out(
        mut self,
        sheet: &Sheet,
        layout: &str,
        options: &TableOptions,
        is_of_study: &dyn Fn(&str) -> bool,
        notes: &mut Notes,
    ) -> Result<DataFile, Error> {
        sheet.remarks().iter().cloned().for_each(noting(notes));
        let mut spared = Vec::new();
        self.samples.leave_out_unless(
            |fact| {
                fact.rsplit(' ').next().is_some_and(|word| ["type", "sampletype"].contains(&word))
            },
            |kind| is_control(kind).then(|| format!("its type is {}", quote(kind))),
            |id, reason| is_of_study(id).then(|| spared.push(reason.to_owned())).is_some(),
        );
        if let Some(reason) = spared.first() {
            let message = Text::quoting(|audience| {
                format!(
                    "{} samples have an exposure and an outcome and are kept, though they may be blanks or QC samples{}. If they \
                 are, take them out of the table of samples.",
                    spared.len(),
                    audience.aside(format_args!(": of the first, {reason}"))
                )
            });
            notes.warn(WarningKind::Input, message);
        }
        for (side, what) in [(&self.samples, "samples"), (&self.metabolites, "metabolites")] {
            let fault = if side.is_too_large() {
                format!("what it says of its {what} is larger than the limit")
            } else if side.places.is_empty() || side.facts.is_empty() {
                format!("it holds no {what}")
            } else {
                continue;
            };
            return Err(Error::in_file(
                sheet.path(),
                format!("this looks like {layout}, but {fault}"),
            ));
        }
        self.check_rows(sheet, notes)?;
        self.tell(sheet, layout, notes);

        let Side { facts, places, .. } = &self.metabolites;
        let described = (0..=places.len()).map(|line| {
            let cells = facts.iter().map(move |(name, values)| {
                line.checked_sub(1).map_or(name, |index| &values[index])
            });
            let row = line
                .checked_sub(1)
                .filter(|_| self.samples_in_columns)
                .map_or(self.header, |index| places[index]);
            (sheet.row_number(row), cells.map(String::as_str))
        });
        let annotations = Table::whole(sheet.rearranged(described)?, options);
        let delivery = Delivery {
            samples_in_columns: self.samples_in_columns,
            facts: self.samples.facts.len(),
            annotations,
        };
        Ok(DataFile {
            table: Table::whole(self.measurements(sheet)?, options),
            delivery: Some(delivery),
        })
    }

    fn measurements(&self, sheet: &Sheet) -> Result<Sheet, Error> {
        let (facts, is_turned) = (self.samples.facts.len(), self.samples_in_columns);
        let orient =
            |record: usize, field: usize| if is_turned { (field, record) } else { (record, field) };
        // Record zero holds the fields' names.
        let cell = |(record, field): (usize, usize)| match (
            record.checked_sub(1),
            field.checked_sub(facts),
        ) {
            (None, None) => self.samples.facts[field].0.as_str(),
            (None, Some(metabolite)) => &self.metabolites.facts[0].1[metabolite],
            (Some(sample), None) => &self.samples.facts[field].1[sample],
            (Some(sample), Some(metabolite)) => {
                let (row, column) =
                    orient(self.samples.places[sample], self.metabolites.places[metabolite]);
                Some(sheet.text(row, column))
                    .filter(|text| !self.missing.contains(text))
                    .unwrap_or("NA")
            }
        };
        let (height, width) =
            orient(1 + self.samples.places.len(), facts + self.metabolites.places.len());
        let places = &self.rows_and_columns().0.places;
        let rows = (0..height).map(|row| {
            let place =
                row.checked_sub(height - places.len()).map_or(self.header, |index| places[index]);
            (sheet.row_number(place), (0..width).map(move |column| cell(orient(row, column))))
        });
        Ok(sheet.rearranged(rows)?)
    }

    fn rows_and_columns(&self) -> (&Side, &Side) {
        if self.samples_in_columns {
            (&self.metabolites, &self.samples)
        } else {
            (&self.samples, &self.metabolites)
        }
    }

    /// In text, a lost or a stray separator would put values under the wrong headers.
    fn check_rows(&self, sheet: &Sheet, notes: &mut Notes) -> Result<(), Error> {
        let (rows, columns) = self.rows_and_columns();
        let (least, most) =
            (columns.places.iter().max().map_or(0, |last| last + 1), sheet.row(self.header).len());
        let mut short = Vec::new();
        for &row in rows.places.iter().filter(|_| sheet.is_text()) {
            let length = sheet.row(row).len();
            if length < least && self.short_rows == ShortRows::Allow {
                short.push(sheet.row_number(row));
            } else if length < least || sheet.row(row).skip(most).any(|cell| !cell.is_empty()) {
                let message = format!(
                    "the row has {length} cells, but the header has {most}; look for a lost or stray separator"
                );
                return Err(Error::in_row(sheet.path(), sheet.row_number(row), message));
            }
        }
        if let Some(first) = short.first() {
            let message = format!(
                "{} has rows that stop before the header does ({} in all, the first row {first}). Their last values were taken as \
                 missing. Check that no cell was lost earlier in them.",
                sheet.path().display(),
                short.len()
            );
            notes.warn(WarningKind::Input, message);
        }
        Ok(())
    }

    fn tell(&self, sheet: &Sheet, layout: &str, notes: &mut Notes) {
        let mut step = format!(
            "{} was read as {layout}: {} samples and {} metabolites.",
            sheet.path().display(),
            self.samples.places.len(),
            self.metabolites.places.len()
        );
        let sides = [
            (&self.samples, DroppedKind::Sample, "Blanks, standards and QC samples"),
            (&self.metabolites, DroppedKind::Metabolite, "Sums and ratios"),
        ];
        for (side, kind, what) in sides.into_iter().filter(|side| !side.0.left_out.is_empty()) {
            step += &format!(" {what} are left out ({}).", side.left_out.len());
            side.left_out.iter().for_each(|(id, reason)| {
                // A sample's type is a cell of its own.
                let shared = if kind == DroppedKind::Sample {
                    "it is a blank, a standard or a QC sample"
                } else {
                    reason
                };
                notes.leave_out(kind, id, Text::new(shared, reason))
            });
        }
        notes.record(step);
    }
}
