//! Effects of a covariate, or of the exposure, that are not straight lines.

use hdmed_graph::Network;
use hdmed_regression::{add_scaled, dot};

use super::step::Step;
use crate::columns::{Covariate, Form, Variable};
use crate::error::Error;
use crate::study::Study;

/// The quantiles at which a spline has its knots, from so many samples on (Harrell's).
const KNOTS: [(usize, &[f64]); 3] = [
    (200, &[0.05, 0.275, 0.5, 0.725, 0.95]),
    (60, &[0.05, 0.35, 0.65, 0.95]),
    (0, &[0.1, 0.5, 0.9]),
];

/// A [`Step`] that lets covariates enter as natural cubic splines, and the exposure as its logarithm. Put it before
/// any [`Screen`](crate::Screen).
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[must_use]
pub struct Curves {
    covariates: Vec<String>,
    log_exposure: bool,
}

impl Curves {
    /// Adds covariates of the study, by name. Each gains one to three columns, by the number of samples.
    pub fn covariates(mut self, names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.covariates.extend(names.into_iter().map(Into::into));
        self
    }

    /// Sets whether the exposure's log2 is fitted, so that effects are for a doubling. A chosen contrast stays in the
    /// exposure's own units.
    pub fn log_exposure(mut self, is_logged: bool) -> Self {
        self.log_exposure = is_logged;
        self
    }
}

impl Step for Curves {
    fn apply(&self, study: &mut Study, _: &Network) -> Result<String, Error> {
        let mut done = Vec::new();
        for name in &self.covariates {
            done.extend(bend(study, name)?);
            study.notes.settings.curved.clone_from(&self.covariates);
        }
        if self.log_exposure {
            done.push(take_logarithm(study)?);
            study.notes.settings.log_exposure = Some(true);
        }
        Ok(done.join(" "))
    }
}

fn take_logarithm(study: &mut Study) -> Result<String, Error> {
    let name = study.exposure.name.clone();
    if study.exposure.two_levels().is_some() {
        return Err(Error::unusable_column(
            "exposure",
            &name,
            format!(
                "'{name}' has only two values, so it has no doubling; leave out `log_exposure`"
            ),
        ));
    }
    study.require_values(
        &study.exposure,
        "`log_exposure` needs an exposure above zero",
        |value| value > 0.0,
    )?;
    for place in 0..study.covariates.len() {
        if study.covariates[place].variable.form == Form::CoExposure {
            study.require_values(
                &study.covariates[place].variable,
                "`log_exposure` needs an exposure above zero",
                |value| value > 0.0,
            )?;
            let other = &mut study.covariates[place].variable;
            other.values.iter_mut().for_each(|value| *value = value.log2());
            other.name = format!("log2({})", other.name);
        }
    }
    let exposure = &mut study.exposure;
    exposure.values.iter_mut().for_each(|value| *value = value.log2());
    (exposure.name, exposure.form) = (format!("log2({name})"), Form::Logged(name.clone()));
    Ok(format!("The exposure {name} was transformed to log2."))
}

/// `None` if the covariate is curved already.
fn bend(study: &mut Study, name: &str) -> Result<Option<String>, Error> {
    let plain = |name: &str| Vec::from_iter(name.split_whitespace()).join(" ").to_lowercase();
    let refuse = |problem: &str| {
        Error::unusable_column("curved", name, format!("'{name}' cannot be `curved`: {problem}"))
    };
    let place = study
        .covariates
        .iter()
        .position(|covariate| plain(&covariate.variable.name) == plain(name));
    let place = place.ok_or_else(|| refuse("it is not a covariate that holds numbers"))?;
    let Covariate { variable, used_in } = &mut study.covariates[place];
    if std::mem::replace(&mut variable.form, Form::Curved) == Form::Curved {
        return Ok(None);
    }
    let (knots, used_in) = (knots(&variable.values), *used_in);
    if knots.len() < 3 {
        return Err(refuse(
            "it has too few different values; read it as categories (`categorical`)",
        ));
    }
    let told = format!(
        "The covariate {} entered as a natural cubic spline with {} knots.",
        variable.name,
        knots.len()
    );
    let columns =
        Vec::from_iter((1..).zip(bends(&variable.values, &knots)).map(|(number, values)| {
            Covariate {
                variable: Variable {
                    name: format!("{} (curve {number})", variable.name),
                    values,
                    labels: None,
                    form: Form::Curved,
                },
                used_in,
            }
        }));
    study.covariates.splice(place + 1..place + 1, columns);
    Ok(Some(told))
}

/// Where many values are tied, the quantiles are those of the different ones.
fn knots(values: &[f64]) -> Vec<f64> {
    let shares =
        KNOTS.iter().find(|knots| values.len() >= knots.0).map_or(&[][..], |knots| knots.1);
    let quantiles = |sorted: &[f64]| {
        let mut knots = Vec::from_iter(
            shares
                .iter()
                .filter_map(|share| sorted.get((share * sorted.len() as f64) as usize).copied()),
        );
        knots.dedup();
        knots
    };
    let mut sorted = values.to_vec();
    sorted.sort_by(f64::total_cmp);
    let of_all = quantiles(&sorted);
    sorted.dedup();
    if of_all.len() == shares.len() { of_all } else { quantiles(&sorted) }
}

/// The spline's columns beyond the line. Each is what the line and those before it leave, so that none is nearly another.
fn bends(values: &[f64], knots: &[f64]) -> Vec<Vec<f64>> {
    let last = knots.len() - 1;
    let cube = |value: f64, knot: usize| {
        ((value - knots[knot]) / (knots[last] - knots[0])).max(0.0).powi(3)
    };
    let rise = |value, knot| (cube(value, knot) - cube(value, last)) / (knots[last] - knots[knot]);
    let bends = (0..last - 1).map(|knot| {
        values.iter().map(|&value| rise(value, knot) - rise(value, last - 1)).collect()
    });
    let mut columns = Vec::<Vec<f64>>::new();
    for mut column in [vec![1.0; values.len()], values.to_vec()].into_iter().chain(bends) {
        for earlier in &columns {
            let slope = dot(earlier, &column) / dot(earlier, earlier);
            add_scaled(&mut column, -slope, earlier);
        }
        columns.push(column);
    }
    columns.split_off(2)
}
