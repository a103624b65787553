//! The one-at-a-time regressions, with their tests.

use hdmed_diagnostics::adjusted_p_values;

use crate::draws::Fit;
use crate::draws::association::{Association, Coefficient};

/// One of a metabolite's regressions with no other metabolite in it.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct AssociationSummary {
    /// The estimate and its standard error.
    pub coefficient: Coefficient,
    /// The two-sided p-value.
    pub p: f64,
    /// That, adjusted for all the metabolites by Benjamini and Hochberg's procedure.
    pub fdr: f64,
}

impl Fit {
    /// One side of each metabolite's association, in the fit's order.
    pub(super) fn tested(
        &self,
        side: fn(Association) -> Option<Coefficient>,
    ) -> Vec<Option<AssociationSummary>> {
        let coefficients =
            Vec::from_iter(self.metabolites.iter().map(|own| side(own.association?)));
        let p_values = Vec::from_iter(coefficients.iter().flatten().map(Coefficient::p_value));
        let adjusted = adjusted_p_values(&p_values, p_values.len() + self.run.screened_out);
        let mut tests = p_values.into_iter().zip(adjusted);
        let summarise = |coefficient: Option<Coefficient>| {
            let (coefficient, (p, fdr)) = (coefficient?, tests.next()?);
            Some(AssociationSummary { coefficient, p, fdr })
        };
        coefficients.into_iter().map(summarise).collect()
    }
}
