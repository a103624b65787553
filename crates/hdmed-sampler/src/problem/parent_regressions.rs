//! The least-squares regression of each metabolite on its parents in the DAG, given the exposure and the covariates.

use hdmed_graph::{MetabolicGraph, MetaboliteIndex};
use hdmed_regression::{Cholesky, StudentT, dot};
use ndarray::Array2;

use super::columns::ColumnSet;
use super::residuals::{Residuals, SharedError};

/// An edge carries an effect onward if its coefficient has a p-value below this.
const EVIDENT: f64 = 0.001;

#[derive(Debug)]
pub(crate) struct ParentRegressions {
    /// Each edge's least-squares coefficient, given the exposure and the covariates.
    coefficients: Vec<f64>,
    /// Whether that is evidently not zero.
    pub(crate) carries: Vec<bool>,
    /// The length of what each metabolite's parents leave of its residual.
    own_lengths: Vec<f64>,
}

impl ParentRegressions {
    pub(super) fn new(
        graph: &MetabolicGraph,
        residuals: &Residuals,
        columns: ColumnSet<'_>,
    ) -> Self {
        let edges = graph.edges().len();
        let (mut coefficients, mut carries) = (vec![0.0; edges], vec![false; edges]);
        let product = |a, b| residuals.product(columns, a, b);
        let own_length = |site| {
            let (parents, mut left) = (graph.parents(site), product(site, site));
            let gram =
                Array2::from_shape_fn([parents.len(); 2], |(a, b)| product(parents[a], parents[b]));
            // A parent that the exposure determines leaves the coefficients at zero.
            if let Ok(factor) = Cholesky::factor(gram.view()) {
                let solved = &mut coefficients[graph.parent_edges(site)];
                solved
                    .iter_mut()
                    .zip(parents)
                    .for_each(|(entry, &parent)| *entry = product(parent, site));
                factor.solve_lower(solved);
                left -= dot(solved, solved);
                factor.solve_upper(solved);
                let freedom = residuals.degrees_of_freedom() - parents.len() as f64;
                for (position, edge) in graph.parent_edges(site).enumerate() {
                    let mut unit = vec![0.0; parents.len()];
                    unit[position] = 1.0;
                    factor.solve_lower(&mut unit);
                    let error = (dot(&unit, &unit) * left.max(0.0) / freedom).sqrt();
                    carries[edge] =
                        StudentT::new(solved[position], error, freedom).p_value() < EVIDENT;
                }
            }
            if left > 1e-9 * residuals.degrees_of_freedom() { left.sqrt() } else { 0.0 }
        };
        Self { own_lengths: graph.metabolites().map(own_length).collect(), coefficients, carries }
    }

    /// The standard normal error of a metabolite's own regression, in a draw that all share; `None`
    /// if the regression is exact.
    #[inline]
    pub(crate) fn own_error(
        &self,
        graph: &MetabolicGraph,
        site: MetaboliteIndex,
        shared: &SharedError<'_>,
    ) -> Option<f64> {
        let parents = graph.parents(site).iter().zip(&self.coefficients[graph.parent_edges(site)]);
        let inherited: f64 =
            parents.map(|(&parent, coefficient)| coefficient * shared.of(parent)).sum();
        let length = self.own_lengths[site];
        (length > 0.0).then(|| (shared.of(site) - inherited) / length)
    }
}
