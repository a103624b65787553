//! The metabolites that best predict another, by forward selection on their residual correlations.

use hdmed_regression::{add_scaled, dot};
use ndarray::{Array2, ArrayView1};

const MOST_NEIGHBOURS: usize = 8;
/// Selection looks among so many of the best-correlated.
const CANDIDATES: usize = 24;

/// The correlations among some columns of residuals.
pub(super) struct Correlations(Array2<f32>);

impl Correlations {
    pub(super) fn new(residuals: &[Vec<f64>]) -> Self {
        let scales =
            Vec::from_iter(residuals.iter().map(|own| dot(own, own).max(1e-9).sqrt().recip()));
        let shape = [residuals.len(), residuals[0].len()];
        let unit = Array2::from_shape_fn(shape, |(place, row)| {
            (scales[place] * residuals[place][row]) as f32
        });
        Self(unit.dot(&unit.t()))
    }

    /// The places of the columns that predict that at `target`, which has so many degrees of freedom.
    ///
    /// Each must pass the risk inflation criterion, t^2 > 2 ln K (Foster and George, 1994). The best of many chance
    /// correlations would put noise in the fills, which attenuates a slope.
    pub(super) fn neighbours(&self, target: usize, freedom: f64) -> Vec<usize> {
        let count = self.0.nrows();
        let mut candidates = strongest(self.0.row(target), target);
        let entry = |a: usize, b: usize| f64::from(self.0[[a, b]]);
        // The covariances of the candidates, and last of the target, given those that are chosen.
        candidates.push(target);
        let mut partial = Vec::from_iter(
            candidates.iter().map(|&a| Vec::from_iter(candidates.iter().map(|&b| entry(a, b)))),
        );
        let (last, mut chosen) = (candidates.len() - 1, Vec::new());
        while chosen.len() < MOST_NEIGHBOURS {
            let free = (0..last).filter(|&place| partial[place][place] > 0.01);
            let gains =
                free.map(|place| (partial[place][last].powi(2) / partial[place][place], place));
            let Some((gain, best)) = gains.max_by(|a, b| a.0.total_cmp(&b.0)) else { break };
            let squared_t = (freedom - chosen.len() as f64 - 1.0) * gain
                / (partial[last][last] - gain).max(1e-6);
            if squared_t < 2.0 * (count.max(8) as f64).ln() {
                break;
            }
            let pivot = partial[best].clone();
            partial.iter_mut().for_each(|row| {
                let multiple = -row[best] / pivot[best];
                add_scaled(row, multiple, &pivot)
            });
            chosen.push(candidates[best]);
        }
        chosen
    }
}

fn strongest(correlations: ArrayView1<'_, f32>, target: usize) -> Vec<usize> {
    let others = correlations.iter().enumerate().filter(|&(place, _)| place != target);
    // The bits of a positive float are in its order.
    let mut ranked = Vec::from_iter(others.map(|(place, own)| (!own.abs().to_bits(), place)));
    if ranked.len() > CANDIDATES {
        ranked.select_nth_unstable(CANDIDATES);
        ranked.truncate(CANDIDATES);
    }
    ranked.into_iter().map(|(_, place)| place).collect()
}
