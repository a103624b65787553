//! The sums over the samples from which a weighted regression's products are made.
//!
//! In a large study they take as long as reading their columns does. A fixed approximation of the likelihood then reads the
//! quantized columns, which are those of the exact steps too. All its sums do, so that they are still those of one regression.

use hdmed_graph::MetaboliteIndex;
use hdmed_likelihood::Working;
use hdmed_regression::{PackedColumns, dot, weighted_dot};

use crate::problem::Regressors;
use crate::tuning::TUNING;

#[derive(Debug)]
pub(super) struct Sums<'a> {
    regressors: &'a Regressors,
    pub(super) weights: Vec<f64>,
    pub(super) weighted_response: Vec<f64>,
    /// The same two, if the columns are read quantized.
    singles: Option<[Vec<f32>; 2]>,
}

impl<'a> Sums<'a> {
    pub(super) fn new(regressors: &'a Regressors) -> Self {
        Self { regressors, weights: Vec::new(), weighted_response: Vec::new(), singles: None }
    }

    pub(super) fn adopt(
        &mut self,
        Working { weights, weighted_response, totals, changes, .. }: Working<'_>,
    ) {
        weights.clone_into(&mut self.weights);
        weighted_response.clone_into(&mut self.weighted_response);
        let is_quantized =
            !changes && totals.is_none() && weights.len() >= TUNING.approximation.costly_from;
        let single = |values: &[f64]| values.iter().map(|&value| value as f32).collect();
        self.singles = is_quantized.then(|| [weights, weighted_response].map(single));
    }

    /// Whether there is a weight and a response for each sample.
    pub(super) fn is_whole(&self) -> bool {
        [self.weights.len(), self.weighted_response.len()] == [self.regressors.exposure.len(); 2]
    }

    #[inline]
    pub(super) fn between(&self, a: MetaboliteIndex, b: MetaboliteIndex) -> f64 {
        let columns = self.regressors;
        match &self.singles {
            Some([weights, _]) => columns.quantized(a).weighted_dot(columns.quantized(b), weights),
            None => weighted_dot(&self.weights, columns.values(a), columns.values(b)),
        }
    }

    #[inline]
    pub(super) fn with_response(&self, site: MetaboliteIndex) -> f64 {
        match &self.singles {
            Some([_, response]) => self.regressors.quantized(site).dot(response),
            None => dot(self.regressors.values(site), &self.weighted_response),
        }
    }

    /// The flat columns are given by their positions.
    pub(super) fn between_flat(&self, a: usize, b: usize) -> f64 {
        if let Some([weights, _]) = &self.singles {
            let flat = self.regressors.quantized_flat();
            return flat[a].weighted_dot(&flat[b], weights);
        }
        let flat = self.regressors.adjustment.projection().columns();
        weighted_dot(&self.weights, &flat[a], &flat[b])
    }

    pub(super) fn flat_with_response(&self, place: usize) -> f64 {
        match &self.singles {
            Some([_, response]) => self.regressors.quantized_flat()[place].dot(response),
            None => dot(
                &self.regressors.adjustment.projection().columns()[place],
                &self.weighted_response,
            ),
        }
    }

    /// Writes each of a few columns' products with the flat columns and then the composites, one column's after another's.
    pub(super) fn with_panel(&self, sites: &[MetaboliteIndex], products: &mut [f64]) {
        let regressors = self.regressors;
        if let Some([weights, _]) = &self.singles {
            let first = regressors.study.metabolites().len();
            for (&site, products) in
                sites.iter().zip(products.chunks_mut(products.len() / sites.len()))
            {
                let composites =
                    (first..).map(|own| regressors.quantized(MetaboliteIndex::new(own)));
                for (product, other) in
                    products.iter_mut().zip(regressors.quantized_flat().iter().chain(composites))
                {
                    *product = regressors.quantized(site).weighted_dot(other, weights);
                }
            }
            return;
        }
        let mut columns = [&[][..]; PackedColumns::TOGETHER];
        columns.iter_mut().zip(sites).for_each(|(column, &site)| *column = regressors.values(site));
        regressors.panel().multiply_weighted(&self.weights, &columns[..sites.len()], products);
    }
}
