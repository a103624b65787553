//! Confounders L of the metabolites and the outcome that the exposure X affects.
//!
//! The metabolites are regressed without L, and the outcome with it, which gives the interventional effects (VanderWeele,
//! Vansteelandt and Robins, 2014). With `g` the exposure's effect on L, the outcome's regression has `L - g X` in place of L. So the
//! exposure's coefficient takes in the path through L alone, and the two effects add up to the total.

use hdmed_design::{Design, Sandwich};
use hdmed_regression::dot;
use hdmed_study::{Adjustment, Error, Scale, Study, UsedIn};

#[derive(Debug, Default)]
pub(crate) struct Intermediates {
    /// Their positions among the flat columns of the outcome's regression.
    pub(crate) positions: Vec<usize>,
    /// The covariances of the errors in `g`, for those columns.
    pub(crate) errors: Vec<Vec<f64>>,
}

/// The exposure's effect on a column, and parts of its error whose squares add up to its variance.
fn regress(
    values: &[f64],
    adjustment: &Adjustment,
    sandwich: Option<&Sandwich<'_>>,
) -> (f64, Vec<f64>) {
    if let Some(sandwich) = sandwich {
        let (robust, parts) = sandwich.regress(&sandwich.scale(values));
        return (robust.estimate, parts);
    }
    let (projection, last) = (adjustment.projection(), adjustment.width() - 1);
    let length = projection.coordinates(adjustment.exposure())[last];
    let scale = length * (adjustment.degrees_of_freedom() as f64).sqrt();
    (
        projection.coordinates(values)[last] / length,
        projection.residuals(values).iter().map(|own| own / scale).collect(),
    )
}

impl Intermediates {
    /// Takes the exposure's effect out of each of the study's intermediate confounders.
    pub(super) fn take_out_exposure(study: &mut Study, design: &Design) -> Result<Self, Error> {
        if !study.covariates().iter().any(|own| own.variable.is_intermediate()) {
            return Ok(Self::default());
        }
        let (adjustment, sandwich) =
            (Adjustment::new(study, UsedIn::ExposureModel)?, Sandwich::new(study, design)?);
        let exposure = Scale::of_exposure(study.exposure())?.apply_all(study.exposure().as_slice());
        for place in 0..study.covariates().len() {
            let variable = &study.covariates()[place].variable;
            if variable.is_intermediate() {
                let effect = regress(variable.as_slice(), &adjustment, sandwich.as_ref()).0;
                study.subtract_from_covariate(place, effect, &exposure);
            }
        }
        let for_outcome = Adjustment::new(study, UsedIn::OutcomeModel)?;
        let used = study.covariates().iter().filter(|own| own.used_in != UsedIn::ExposureModel);
        let positions = Vec::from_iter(
            (1..).zip(used).filter(|own| own.1.variable.is_intermediate()).map(|own| own.0),
        );
        let parts = positions.iter().map(|&place| {
            regress(&for_outcome.projection().columns()[place], &adjustment, sandwich.as_ref()).1
        });
        let parts = Vec::from_iter(parts);
        Ok(Self {
            positions,
            errors: parts.iter().map(|a| parts.iter().map(|b| dot(a, b)).collect()).collect(),
        })
    }
}
