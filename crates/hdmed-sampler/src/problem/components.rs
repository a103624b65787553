//! The patterns that many metabolites share.
//!
//! A component is kept only if its variance is above the Marchenko-Pastur edge, the most that independent metabolites
//! would give, and is spread over at least eight metabolites, so that it cannot pass for a few mediators. There is at
//! most one for every three residual degrees of freedom.

use hdmed_graph::MetaboliteIndex;
use hdmed_regression::leading_eigenpairs;

use super::columns::ColumnSet;
use super::residuals::Residuals;

/// The name of a composite that is one of these.
pub(crate) const COMPONENT: &str = "component";

/// A component spread over fewer metabolites than this could pass for a few mediators.
const FEWEST_METABOLITES: f64 = 8.0;

/// A principal component of the metabolites, given the exposure and the covariates.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Component {
    /// Its variance, which is its eigenvalue.
    pub variance: f64,
    /// One for each metabolite of the whole graph; their squares add up to one.
    pub weights: Vec<f64>,
}

pub(super) fn shared(residuals: &Residuals, columns: ColumnSet<'_>, most: usize) -> Vec<Component> {
    let (count, freedom) = (columns.metabolite_count(), residuals.degrees_of_freedom());
    let sites = || (0..count).map(MetaboliteIndex::new);
    let multiply = |weights: &[f64], products: &mut [f64]| {
        let sum = residuals.combine(columns, weights);
        for (product, site) in products.iter_mut().zip(sites()) {
            *product = residuals.along(columns, site, &sum) / freedom;
        }
    };
    let total = sites().map(|site| residuals.product(columns, site, site)).sum::<f64>() / freedom;
    // Independent metabolites give eigenvalues up to the Marchenko-Pastur edge.
    let edge = (1.0 + (count as f64 / freedom).sqrt()).powi(2);
    // Finding one is cheap, and often shows that there is none.
    let first = leading_eigenpairs(count, 1, multiply);
    if first.iter().all(|(variance, _)| *variance <= edge * total / count as f64) {
        return Vec::new();
    }
    let pairs = leading_eigenpairs(count, most.min(freedom as usize / 3), multiply);
    let mut left = (total, count as f64);
    let stand_out = pairs.into_iter().take_while(|&(variance, _)| {
        let noise = left.0 / left.1;
        left = (left.0 - variance, left.1 - 1.0);
        variance > edge * noise
    });
    // The participation ratio, `1 / sum of w^4`: the effective number of metabolites in a unit vector of loadings.
    let spread = |weights: &[f64]| weights.iter().map(|weight| weight.powi(4)).sum::<f64>().recip();
    stand_out
        .filter(|(_, weights)| spread(weights) >= FEWEST_METABOLITES)
        .map(|(variance, weights)| Component { variance, weights })
        .collect()
}
