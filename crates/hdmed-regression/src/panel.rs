//! A few columns, laid out for taking all their products with another at once.

use crate::dot;
use crate::vector::{Aligned, by_lane};

const LANES: usize = 8;
const ROWS: usize = 4;
/// So many rows of a few weighted columns stay in the nearest cache.
const ROWS_AT_A_TIME: usize = 128;

type Row = Aligned<[f64; LANES]>;

/// Columns of one length, interleaved so that one pass over another column gives its inner
/// product with eight of them.
#[derive(Clone, Debug)]
pub struct PackedColumns {
    blocks: Vec<Vec<Row>>,
    /// A last few, which would leave most of a block empty.
    rest: Vec<Vec<f64>>,
}

impl PackedColumns {
    /// Copies the columns, over the length of the shortest.
    pub fn new(columns: &[&[f64]]) -> Self {
        let length = columns.iter().map(|column| column.len()).min().unwrap_or(0);
        let block = |columns: &[&[f64]]| {
            let row = |row| {
                Aligned(std::array::from_fn(|lane| {
                    columns.get(lane).map_or(0.0, |column| column[row])
                }))
            };
            (0..length).map(row).collect()
        };
        let spare = Some(columns.len() % LANES).filter(|&spare| spare <= LANES / 2).unwrap_or(0);
        let (blocked, rest) = columns.split_at(columns.len() - spare);
        Self {
            blocks: blocked.chunks(LANES).map(block).collect(),
            rest: rest.iter().map(|column| column[..length].to_vec()).collect(),
        }
    }

    /// Writes each column's inner product with `values`, for as many as there is room for.
    pub fn multiply(&self, values: &[f64], products: &mut [f64]) {
        for (block, products) in self.blocks.iter().zip(products.chunks_mut(LANES)) {
            let length = block.len().min(values.len());
            products
                .copy_from_slice(&multiply(&block[..length], &values[..length])[..products.len()]);
        }
        let last = products.iter_mut().skip(LANES * self.blocks.len());
        last.zip(&self.rest).for_each(|(product, column)| *product = dot(column, values));
    }

    /// How many columns one pass over the panel can serve.
    pub const TOGETHER: usize = 4;

    /// As [`multiply`](Self::multiply), under weights, for up to so many columns. `products` takes those of
    /// one after another.
    ///
    /// # Panics
    /// Unless all are of one length, and there is just room for every product.
    pub fn multiply_weighted(&self, weights: &[f64], columns: &[&[f64]], products: &mut [f64]) {
        match *columns {
            [a] => multiply_weighted(self, weights, [a], products),
            [a, b] => multiply_weighted(self, weights, [a, b], products),
            [a, b, c] => multiply_weighted(self, weights, [a, b, c], products),
            [a, b, c, d] => multiply_weighted(self, weights, [a, b, c, d], products),
            _ => panic!("from one to {} columns go together", Self::TOGETHER),
        }
    }
}

#[multiversion::multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
fn multiply_weighted<const N: usize>(
    panel: &PackedColumns,
    weights: &[f64],
    columns: [&[f64]; N],
    products: &mut [f64],
) {
    products.fill(0.0);
    let (width, Aligned(scaled)) = (products.len() / N, &mut Aligned([[0.0; ROWS_AT_A_TIME]; N]));
    for (first, weights) in (0..).step_by(ROWS_AT_A_TIME).zip(weights.chunks(ROWS_AT_A_TIME)) {
        for (scaled, column) in scaled.iter_mut().zip(columns) {
            for ((scaled, weight), value) in scaled.iter_mut().zip(weights).zip(&column[first..]) {
                *scaled = weight * value;
            }
        }
        for (start, block) in (0..).step_by(LANES).zip(&panel.blocks) {
            let sums = multiply_several(&block[first..], scaled);
            for (sums, products) in sums.iter().zip(products.chunks_mut(width)) {
                products[start..].iter_mut().zip(sums).for_each(|(product, sum)| *product += sum);
            }
        }
        for (scaled, products) in scaled.iter().zip(products.chunks_mut(width)) {
            for (product, column) in products.iter_mut().rev().zip(panel.rest.iter().rev()) {
                *product += dot(scaled, &column[first..]);
            }
        }
    }
}

#[inline(always)]
fn multiply_several<const N: usize>(
    block: &[Row],
    scaled: &[[f64; ROWS_AT_A_TIME]; N],
) -> [[f64; LANES]; N] {
    // The even and the odd rows need not wait for each other, where there are registers for both.
    let (mut even, mut odd) = ([[0.0; LANES]; N], [[0.0; LANES]; N]);
    let add = |sums: &mut [[f64; LANES]; N], Aligned(values): &Row, row: usize| {
        for column in 0..N {
            for lane in 0..LANES {
                sums[column][lane] += values[lane] * scaled[column][row];
            }
        }
    };
    let (pairs, last) = block[..block.len().min(ROWS_AT_A_TIME)].as_chunks::<2>();
    for (place, [first, second]) in pairs.iter().enumerate() {
        add(&mut even, first, 2 * place);
        add(if N > 2 { &mut even } else { &mut odd }, second, 2 * place + 1);
    }
    if let [values] = last {
        add(&mut even, values, 2 * pairs.len());
    }
    if N <= 2 {
        even.as_flattened_mut()
            .iter_mut()
            .zip(odd.as_flattened())
            .for_each(|(sum, odd)| *sum += odd);
    }
    by_lane(even)
}

/// The order of the additions is the same for every instruction set, and so is the result.
#[multiversion::multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
fn multiply(block: &[Row], values: &[f64]) -> [f64; LANES] {
    let ((rows, last_rows), (values, last_values)) =
        (block.as_chunks::<ROWS>(), values.as_chunks::<ROWS>());
    let mut sums = [[0.0; LANES]; ROWS];
    for (rows, values) in rows.iter().zip(values) {
        for row in 0..ROWS {
            let Aligned(entries) = &rows[row];
            for lane in 0..LANES {
                sums[row][lane] += entries[lane] * values[row];
            }
        }
    }
    for (row, value) in last_rows.iter().zip(last_values) {
        (0..LANES).for_each(|lane| sums[0][lane] += row.0[lane] * value);
    }
    std::array::from_fn(|lane| (sums[0][lane] + sums[1][lane]) + (sums[2][lane] + sums[3][lane]))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The widths leave a block full, part empty, or a few columns over.
    #[test]
    fn weighted_products_are_those_taken_one_by_one() {
        let column =
            |seed: usize| Vec::from_iter((0..301).map(|row| ((seed * 301 + row) as f64).sin()));
        let (weights, others) = (column(99), [50, 51, 52, 53].map(column));
        for width in [3, 8, 11, 22] {
            let columns = Vec::from_iter((0..width).map(column));
            let panel = PackedColumns::new(&Vec::from_iter(columns.iter().map(Vec::as_slice)));
            let mut products = vec![1.0; 4 * width];
            panel.multiply_weighted(&weights, &others.each_ref().map(Vec::as_slice), &mut products);
            for (place, found) in products.into_iter().enumerate() {
                let (a, b) = (&others[place / width], &columns[place % width]);
                let plain: f64 = (0..301).map(|row| weights[row] * a[row] * b[row]).sum();
                assert!((found - plain).abs() < 1e-11, "product {place} of width {width}");
            }
        }
    }
}
