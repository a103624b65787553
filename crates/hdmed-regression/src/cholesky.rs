//! A Cholesky factor that grows and shrinks one column at a time.

use std::cell::Cell;

use ndarray::ArrayView2;

use crate::vector::{by_lane, products_by_lane, total_of_four};
use crate::{add_scaled, dot};

/// A column is dependent when less than this share of its sum of squares is its own.
const TOLERANCE: f64 = 1e-9;

/// A long solve or removal takes this many rows together.
const GROUP: usize = 4;

/// A column that is, to working precision, a combination of those before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("column {column} is a linear combination of the columns before it")]
#[non_exhaustive]
pub struct DependentColumn {
    /// Its zero-based position.
    pub column: usize,
}

/// The lower-triangular factor *L* of a positive definite matrix *A = LL'*.
#[derive(Clone, Debug, Default)]
pub struct Cholesky {
    /// The rows of *L* below the diagonal, end to end, so that appending moves nothing.
    below: Vec<f64>,
    /// Reciprocals, because solves are far more common than updates.
    inverse_diagonal: Vec<f64>,
}

#[inline]
fn row_start(row: usize) -> usize {
    row * row.saturating_sub(1) / 2
}

impl Cholesky {
    /// An empty factor that can grow to `order` columns without allocating.
    pub fn with_capacity(order: usize) -> Self {
        Self {
            below: Vec::with_capacity(row_start(order)),
            inverse_diagonal: Vec::with_capacity(order),
        }
    }

    /// Factorises a symmetric matrix in O(p^3), through LAPACK if a backend feature is on.
    ///
    /// # Errors
    /// Names the first column that depends on those before it.
    pub fn factor(matrix: ArrayView2<'_, f64>) -> Result<Self, DependentColumn> {
        #[cfg(feature = "lapack")]
        if let Some(factor) = Self::factor_with_lapack(matrix) {
            return Ok(factor);
        }
        let mut factor = Self::with_capacity(matrix.nrows());
        for (column, row) in matrix.rows().into_iter().enumerate() {
            factor.push(&mut row.to_vec()[..column], row[column])?;
        }
        Ok(factor)
    }

    /// `None` leaves it to the column-wise path to say which column is at fault.
    #[cfg(feature = "lapack")]
    fn factor_with_lapack(matrix: ArrayView2<'_, f64>) -> Option<Self> {
        use ndarray_linalg::{Cholesky as _, UPLO};

        let mut factor = Self::with_capacity(matrix.nrows());
        if !matrix.is_empty() {
            for (column, row) in matrix.cholesky(UPLO::Lower).ok()?.rows().into_iter().enumerate() {
                let pivot = row[column] * row[column];
                (pivot > TOLERANCE * matrix[[column, column]]).then_some(())?;
                factor.push_solved(&row.to_vec()[..column], row[column].recip());
            }
        }
        Some(factor)
    }

    /// The number of columns.
    #[inline]
    pub fn order(&self) -> usize {
        self.inverse_diagonal.len()
    }

    /// Removes every column and keeps the memory.
    pub fn clear(&mut self) {
        self.truncate(0);
    }

    /// Keeps only the first columns.
    pub fn truncate(&mut self, order: usize) {
        self.below.truncate(row_start(order));
        self.inverse_diagonal.truncate(order);
    }

    /// Appends a column to *A* in O(p^2), given its entries above and on the diagonal.
    /// `above` is overwritten with the new row of *L*.
    ///
    /// # Errors
    /// If the column depends on the others; the factor is then unchanged.
    pub fn push(&mut self, above: &mut [f64], diagonal: f64) -> Result<(), DependentColumn> {
        self.solve_lower(above);
        let pivot = diagonal - dot(above, above);
        if pivot > TOLERANCE * diagonal {
            self.push_solved(above, pivot.sqrt().recip());
            Ok(())
        } else {
            Err(DependentColumn { column: self.order() })
        }
    }

    #[inline]
    pub(crate) fn push_solved(&mut self, row: &[f64], inverse_diagonal: f64) {
        self.below.extend_from_slice(row);
        self.inverse_diagonal.push(inverse_diagonal);
    }

    /// Deletes a row and column of *A* by Givens rotations in O(p^2). Each vector in `solved` is a
    /// solution of *Lz = b*, and becomes the solution for *b* without that entry.
    pub(crate) fn remove<const N: usize>(
        &mut self,
        column: usize,
        mut solved: [&mut Vec<f64>; N],
        rotations: &mut Vec<(f64, f64)>,
    ) {
        let order = self.order();
        rotations.clear();
        // What the group of rows that has been begun carries, and how many rotations it has had.
        let (mut group, mut begun) = ([0.0; GROUP], 0);
        for row in column + 1..order {
            let place = rotations.len() % GROUP;
            if place == 0 {
                begun = if row + GROUP <= order { rotations.len() } else { 0 };
                if begun > 0 {
                    group = self.begin_group(row, column, rotations);
                }
            }
            let (source, target) = (row_start(row), row_start(row - 1));
            let mut carried = group[place];
            if begun == 0 {
                self.below.copy_within(source..source + column, target);
                carried = self.below[source + column];
            }
            for (at, &(cos, sin)) in (column + begun..).zip(&rotations[begun..]) {
                let next = self.below[source + at + 1];
                self.below[target + at] = cos * carried + sin * next;
                carried = cos * next - sin * carried;
            }
            let diagonal = self.inverse_diagonal[row].recip();
            let inverse = (carried * carried + diagonal * diagonal).sqrt().recip();
            self.inverse_diagonal[row - 1] = inverse;
            let (cos, sin) = (carried * inverse, diagonal * inverse);
            rotations.push((cos, sin));
            for z in &mut solved {
                (z[row - 1], z[row]) =
                    (cos * z[row - 1] + sin * z[row], cos * z[row] - sin * z[row - 1]);
            }
        }
        self.truncate(order - 1);
        for z in solved {
            z.pop();
        }
    }

    /// Moves a group of rows up without `column`, as far as the rotations so far reach. Along a row each must wait for
    /// the last, but the rows need not wait for one another. Returns what each carries to its next.
    fn begin_group(
        &mut self,
        first: usize,
        column: usize,
        rotations: &[(f64, f64)],
    ) -> [f64; GROUP] {
        let starts: [_; GROUP + 1] = std::array::from_fn(|row| row_start(first + row - 1));
        for pair in starts.windows(2) {
            self.below.copy_within(pair[1]..pair[1] + column, pair[0]);
        }
        let cells = Cell::from_mut(&mut self.below[..]).as_slice_of_cells();
        let mut carried = std::array::from_fn(|row| cells[starts[row + 1] + column].get());
        let [sources, targets]: [[_; GROUP]; 2] = [1, 0].map(|past| {
            std::array::from_fn(|row| {
                &cells[starts[row + past] + column + past..][..rotations.len()]
            })
        });
        for (at, &(cos, sin)) in rotations.iter().enumerate() {
            for row in 0..GROUP {
                let next = sources[row][at].get();
                targets[row][at].set(cos * carried[row] + sin * next);
                carried[row] = cos * next - sin * carried[row];
            }
        }
        carried
    }

    #[inline]
    fn row(&self, row: usize) -> &[f64] {
        &self.below[row_start(row)..][..row]
    }

    /// Overwrites *b* with the solution of *Lz = b*.
    #[inline]
    pub fn solve_lower(&self, b: &mut [f64]) {
        self.solve_lower_from(0, b);
    }

    /// As [`solve_lower`](Self::solve_lower), for a *b* that is zero before `first`.
    #[inline]
    pub(crate) fn solve_lower_from(&self, first: usize, b: &mut [f64]) {
        match self.order().saturating_sub(first) {
            ..=16 => (first..self.order()).for_each(|row| self.substitute(row, first, b)),
            17..=48 => solve_in_groups::<false>(self, first, b),
            _ => solve_in_groups::<true>(self, first, b),
        }
    }

    /// Finishes one entry of a solution, from which those before `first` have been taken already.
    #[inline(always)]
    fn substitute(&self, row: usize, first: usize, b: &mut [f64]) {
        let mut left = b[row];
        for (entry, solved) in self.row(row)[first..].iter().zip(&b[first..row]) {
            left -= entry * solved;
        }
        b[row] = left * self.inverse_diagonal[row];
    }

    /// Overwrites *z* with the solution of *L'x = z*.
    #[inline]
    pub fn solve_upper(&self, z: &mut [f64]) {
        for row in (0..self.order()).rev() {
            let solved = z[row] * self.inverse_diagonal[row];
            z[row] = solved;
            add_scaled(z, -solved, self.row(row));
        }
    }

    /// The logarithm of the determinant of `scale` times *A*.
    pub fn log_determinant(&self, scale: f64) -> f64 {
        // One logarithm serves many pivots; the chunks keep the product in range.
        let product =
            |chunk: &[f64]| chunk.iter().map(|inverse| inverse * inverse / scale).product::<f64>();
        -self.inverse_diagonal.chunks(16).map(|chunk| product(chunk).ln()).sum::<f64>()
    }

    /// The first `alike` columns are the same already.
    #[inline]
    pub(crate) fn copy_from(&mut self, other: &Self, alike: usize) {
        self.truncate(alike);
        self.below.extend_from_slice(&other.below[row_start(alike)..]);
        self.inverse_diagonal.extend_from_slice(&other.inverse_diagonal[alike..]);
    }
}

/// Blocked forward substitution. The inner products of `GROUP` rows with the entries that are already solved are
/// independent, so they are computed together; only the small triangle that is left is solved row by row.
#[multiversion::multiversion(targets("x86_64+avx2"))]
fn solve_in_groups<const IS_LONG: bool>(factor: &Cholesky, first: usize, b: &mut [f64]) {
    let (order, mut start) = (factor.order(), first);
    while start < order {
        let solved = b[first..start].as_chunks::<GROUP>().0;
        let mut rows = [solved; GROUP];
        for (row, entries) in (start..order).zip(&mut rows) {
            *entries = factor.row(row)[first..start].as_chunks().0;
        }
        let sums = products_by_lane(rows, solved);
        // That makes each group wait longer, which only long rows repay.
        let sums = if IS_LONG { by_lane(sums) } else { sums };
        for row in start..order.min(start + GROUP) {
            b[row] -= total_of_four(sums[row - start]);
            factor.substitute(row, start, b);
        }
        start += GROUP;
    }
}
