//! What the chains share about the outcome.

use hdmed_design::{Design, Tempering, temper};
use hdmed_graph::MetaboliteIndex;
use hdmed_likelihood::{CodedOutcome, Likelihood};
use hdmed_regression::{Noise, VariancePrior, dot};
use hdmed_study::{Error, Projected, Scale};

use super::exposure::count_associated;
use super::regressors::Regressors;

#[derive(Debug)]
pub(crate) struct Outcome {
    pub(crate) coded: CodedOutcome,
    pub(crate) tempering: Option<Tempering>,
    /// The coded outcome's coordinates in the flat columns, and the variance that they leave.
    pub(crate) coordinates: Vec<f64>,
    pub(crate) noise: Noise,
    /// The sum of squares that they leave.
    pub(crate) unexplained: f64,
    /// Each column's product with the coded outcome, once the flat columns are projected out.
    pub(crate) adjusted_products: Vec<f64>,
    /// *M'y*, for the standardised outcome.
    pub(super) products: Vec<f64>,
    pub(super) associated: usize,
}

impl Outcome {
    /// The first `placed` metabolites are in pathways, and are screened at the false discovery rate `rate`.
    pub(super) fn new(
        regressors: &Regressors,
        design: &Design,
        likelihood: &dyn Likelihood,
        placed: usize,
        rate: f64,
    ) -> Result<Self, Error> {
        let Regressors { study, adjustment, .. } = regressors;
        let (name, raw) = (study.outcome().name(), study.outcome().as_slice());
        let mut coded = likelihood.code(study)?;
        Scale::of(study.outcome())?;
        let linear = study.linear_outcome();
        let standardised = Scale::of(&linear)?.apply_all(linear.as_slice());
        if coded.values.len() != raw.len() {
            let (column, found) = (format!("{name}, as coded"), coded.values.len());
            return Err(Error::Shape { column, expected: raw.len(), found });
        }
        coded.weights.resize(raw.len(), 1.0);
        let tempering = temper(study, adjustment, design, likelihood, &mut coded)?;
        let mean = tempering.map_or(0.0, |_| {
            dot(&coded.weights, &standardised) / coded.weights.iter().sum::<f64>()
        });
        let weighted: Vec<_> = standardised
            .iter()
            .zip(&coded.weights)
            .map(|(value, weight)| (value - mean) * weight)
            .collect();
        let [standardised, outcome] =
            [&standardised, &coded.values].map(|values| adjustment.project(values));
        if standardised.residual_product(&standardised) < 1e-9 * raw.len() as f64 {
            let mut others = adjustment.covariate_names().to_vec();
            others.push(study.exposure().name().to_owned());
            return Err(Error::Collinear { column: name.to_owned(), others });
        }
        let projected =
            |site| Projected::new(regressors.values(site), regressors.coordinates(site).to_vec());
        let columns: Vec<_> =
            (0..study.metabolites().len()).map(MetaboliteIndex::new).map(projected).collect();
        let (freedom, unexplained) =
            (adjustment.degrees_of_freedom(), outcome.residual_product(&outcome));
        Ok(Self {
            adjusted_products: columns
                .iter()
                .map(|column| column.residual_product(&outcome))
                .collect(),
            products: columns.iter().map(|column| dot(column.values, &weighted)).collect(),
            associated: count_associated(&columns, placed, &standardised, adjustment, rate)[0],
            noise: Noise::unknown(VariancePrior::default(), freedom, unexplained),
            coordinates: outcome.coordinates,
            unexplained,
            tempering,
            coded,
        })
    }
}
