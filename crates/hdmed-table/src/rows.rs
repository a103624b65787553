//! Where a grid's rows are among its cells. Rows that follow one another and are of one length take no memory of their own.

use std::ops::Range;

#[derive(Debug)]
pub(crate) struct Row {
    /// Its number in the file.
    pub(crate) number: usize,
    /// Its place among all the rows that are stored.
    pub(crate) place: usize,
    pub(crate) cells: Range<usize>,
    /// Empty cells to imagine before the first, as R leaves out the header of its row names.
    pub(crate) indent: usize,
}

impl Row {
    #[inline]
    pub(crate) fn cell(&self, position: usize) -> Option<usize> {
        let position = position.checked_sub(self.indent)?;
        (position < self.cells.len()).then_some(self.cells.start + position)
    }
}

#[derive(Debug, Default)]
pub(crate) struct Rows {
    /// The first row of each run.
    runs: Vec<Row>,
    /// The places of those that belong to the table.
    kept: Range<usize>,
    /// The place of any row that is indented.
    indented: Option<usize>,
}

impl Rows {
    /// Adds a row of so many cells, which follow the last row's.
    pub(crate) fn push(&mut self, number: usize, length: usize) {
        let place = self.kept.end;
        let next = self.runs.last().map(|_| self.stored(place));
        if next.as_ref().is_none_or(|next| (next.number, next.cells.len()) != (number, length)) {
            let start = next.map_or(0, |next| next.cells.start);
            self.runs.push(Row { number, place, cells: start..start + length, indent: 0 });
        }
        self.kept.end += 1;
    }

    /// A row by its place, whether it is kept or not.
    #[inline]
    pub(crate) fn stored(&self, place: usize) -> Row {
        let first = match &self.runs[..] {
            [.., last] if last.place <= place => last,
            runs => &runs[runs.partition_point(|run| run.place <= place) - 1],
        };
        let (later, length) = (place - first.place, first.cells.len());
        let start = first.cells.start + later * length;
        Row {
            number: first.number + later,
            place,
            cells: start..start + length,
            indent: usize::from(self.indented == Some(place)),
        }
    }

    pub(crate) fn len(&self) -> usize {
        self.kept.len()
    }

    #[inline]
    pub(crate) fn at(&self, row: usize) -> Row {
        assert!(row < self.len(), "there is no row {row}");
        self.stored(self.kept.start + row)
    }

    pub(crate) fn get(&self, row: usize) -> Option<Row> {
        (row < self.len()).then(|| self.at(row))
    }

    pub(crate) fn iter(&self) -> impl DoubleEndedIterator<Item = Row> + ExactSizeIterator + Clone {
        self.kept.clone().map(|place| self.stored(place))
    }

    pub(crate) fn keep(&mut self, rows: Range<usize>) {
        self.kept = self.kept.start + rows.start..self.kept.start + rows.end.max(rows.start);
    }

    pub(crate) fn indent_first(&mut self) {
        self.indented = Some(self.kept.start);
    }
}
