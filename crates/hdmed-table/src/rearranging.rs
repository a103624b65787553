//! A new table from the cells of another.

use crate::cells::Cells;
use crate::sheet::Origin;
use crate::{Error, Sheet, Table};

/// Collects the rows of a table whose numbers and categories are written as those of its source are. The first is the header.
#[derive(Debug)]
pub struct TableBuilder<'a> {
    source: &'a Table,
    cells: Cells,
}

impl Table {
    /// Starts a table to be made from this one's cells.
    pub fn builder(&self) -> TableBuilder<'_> {
        TableBuilder { source: self, cells: Cells::default() }
    }
}

impl TableBuilder<'_> {
    /// Adds a row of texts, under the number of the source's header.
    ///
    /// # Errors
    /// If there are too many cells.
    pub fn add_texts<'t>(&mut self, texts: impl Iterator<Item = &'t str>) -> Result<(), Error> {
        self.cells.push_row(&self.source.path, self.source.grid.row_number(0), texts)
    }

    /// Adds a row of the source's cells, each by its row and its column, or else blank. Errors will place it at the source's `row`.
    ///
    /// # Errors
    /// If there are too many cells.
    pub fn add_cells(
        &mut self,
        row: usize,
        cells: impl Iterator<Item = Option<(usize, usize)>>,
    ) -> Result<(), Error> {
        let grid = &self.source.grid;
        let texts = cells
            .map(|cell| cell.map_or("".into(), |(row, column)| grid.uncached_cell(row, column)));
        self.cells.push_row(&self.source.path, grid.row_number(row), texts)
    }

    /// The table.
    pub fn finish(self) -> Table {
        let Table { path, mark, options, ranks, .. } = self.source;
        let sheet = Sheet {
            ranks: ranks.clone(),
            ..Sheet::new(path, self.cells.into_grid(), Origin::Memory)
        };
        Table { mark: *mark, ..Table::whole(sheet, options) }
    }
}
