//! Effects of a covariate, or of the exposure, that are not straight lines.
//!
//! **Curves.** A covariate in `--curved` is a natural cubic spline with three knots, four from 60 samples and five from 200,
//! at the quantiles that Harrell (2015) recommends. Every continuous covariate is one, with no pretest, as far as there are ten
//! samples, or five events, for each coefficient. A continuous exposure's spline terms, made orthogonal to the exposure and the
//! covariates, enter the outcome's regression. No metabolite is then selected for mimicking a curved direct effect, and the
//! effects stay average slopes. With events, each sample counts in that average by its information, as it does in a fit of straight lines.

use hdmed_graph::Network;
use hdmed_regression::{LogLikelihood, damped_newton_step, dot};

use super::step::Step;
use crate::adjustment::Adjustment;
use crate::columns::{Covariate, Form, UsedIn, Variable};
use crate::error::Error;
use crate::splines::{self, bends, knots};
use crate::study::Study;

/// A [`Step`] that lets covariates enter as natural cubic splines, and the exposure as its logarithm. Put it before
/// any [`Screen`](crate::Screen).
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[must_use]
pub struct Curves {
    covariates: Vec<String>,
    log_exposure: bool,
    direct_effect: bool,
    within_means: bool,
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

    /// Sets whether a continuous exposure's direct effect may be curved, so that no metabolite is selected for mimicking
    /// the curve. The effects that are reported stay the average slopes.
    pub fn direct_effect(mut self, is_curved: bool) -> Self {
        self.direct_effect = is_curved;
        self
    }

    /// Sets whether the splines have only as many knots as the samples, or their events, afford.
    pub fn within_means(mut self, is_sparing: bool) -> Self {
        self.within_means = is_sparing;
        self
    }
}

impl Step for Curves {
    fn apply(&self, study: &mut Study, _: &Network) -> Result<String, Error> {
        let (mut done, direct_effect) =
            (Vec::new(), self.direct_effect && splines::exposure_may_bend(study));
        let afforded =
            splines::afforded_bends(study, self.covariates.len() + usize::from(direct_effect));
        let most = if self.within_means { afforded.max(1) } else { usize::MAX };
        for name in &self.covariates {
            done.extend(bend(study, name, most)?);
            study.notes.settings.curved.clone_from(&self.covariates);
        }
        if self.log_exposure {
            done.push(take_logarithm(study)?);
            study.notes.settings.log_exposure = Some(true);
        }
        if direct_effect && afforded > 0 {
            done.extend(bend_direct_effect(study, afforded));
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
    let everywhere = exposure.values.iter_mut().chain(&mut study.companions.other_arms.exposure);
    everywhere.for_each(|value| *value = value.log2());
    (exposure.name, exposure.form) = (format!("log2({name})"), Form::Logged(name.clone()));
    Ok(format!("The exposure {name} was transformed to log2."))
}

/// `None` if the covariate is curved already.
fn bend(study: &mut Study, name: &str, most_bends: usize) -> Result<Option<String>, Error> {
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
    let (knots, used_in) = (knots(&variable.values, most_bends), *used_in);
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
    let columns = as_covariates(&variable.name, bends(&variable.values, &knots), used_in);
    study.covariates.splice(place + 1..place + 1, columns);
    Ok(Some(told))
}

/// The spline's terms are made orthogonal to the exposure and the covariates, so they change no slope's meaning.
fn bend_direct_effect(study: &mut Study, most_bends: usize) -> Option<String> {
    let (exposure, weights) = (&study.exposure, information(study)?);
    // Any fault in these columns is told of when the problem is made.
    let adjustment = Adjustment::weighted(study, UsedIn::OutcomeModel, &weights).ok()?;
    let orthogonal = |bend: Vec<f64>| {
        let scaled =
            Vec::from_iter(bend.iter().zip(&weights).map(|(value, weight)| value * weight.sqrt()));
        let left = adjustment.projection().residuals(&scaled);
        let unscaled = left
            .iter()
            .zip(&weights)
            .map(|(value, &weight)| if weight > 0.0 { value / weight.sqrt() } else { 0.0 });
        (dot(&left, &left) > 1e-6 * dot(&scaled, &scaled)).then(|| unscaled.collect())
    };
    let knots = Some(knots(&exposure.values, most_bends)).filter(|knots| knots.len() >= 3)?;
    let terms = Vec::from_iter(bends(&exposure.values, &knots).into_iter().map_while(orthogonal));
    terms.first()?;
    let told = format!(
        "The direct effect of {} could be curved, as a natural cubic spline, and its average slope is reported.",
        exposure.name
    );
    study.covariates.extend(as_covariates(&exposure.name, terms, UsedIn::OutcomeModel));
    Some(told)
}

/// Each sample's weight in a fit of straight lines. Where events are few, as at one end of an exposure, a curve is all but unknown,
/// and must count for little in the average slope. With `p` the risk by logistic regression, that weight is `p (1 - p)` for a binary
/// outcome and `p` for a time to an event.
fn information(study: &Study) -> Option<Vec<f64>> {
    const NEWTON_STEPS: usize = 8;
    const PRIOR_PRECISION: f64 = 0.1;
    // Keeps a sample whose outcome is all but certain in the regression.
    const LEAST_RISK: f64 = 1e-4;
    let rows = study.sample_ids.len();
    let weights = study.weights().map_or(vec![1.0; rows], |weights| weights.values.clone());
    let (values, event) = match (study.events(), study.outcome.two_levels()) {
        (Some(events), _) => (&events.values, 1.0),
        (None, Some([_, higher])) => (&study.outcome.values, higher),
        (None, None) => return Some(weights),
    };
    let adjustment = Adjustment::new(study, UsedIn::OutcomeModel).ok()?;
    let columns = adjustment.projection().columns();
    let risk =
        |log_odds: f64| (1.0 / (1.0 + (-log_odds).exp())).clamp(LEAST_RISK, 1.0 - LEAST_RISK);
    let term = |row: usize, log_odds: f64| {
        let (risk, has_event) = (risk(log_odds), values[row] == event);
        let value = if has_event { risk } else { 1.0 - risk }.ln();
        LogLikelihood::new(value, f64::from(has_event) - risk, risk * (1.0 - risk))
            .times(weights[row])
    };
    let (mut coefficients, mut log_odds) = (Vec::new(), Vec::new());
    for _ in 0..NEWTON_STEPS {
        log_odds = damped_newton_step(columns, &mut coefficients, |_| PRIOR_PRECISION, term);
    }
    let of_risk = |risk: f64| if study.events().is_some() { risk } else { risk * (1.0 - risk) };
    Some(Vec::from_iter(
        weights.iter().zip(log_odds).map(|(weight, own)| weight * of_risk(risk(own))),
    ))
}

fn as_covariates(name: &str, bends: Vec<Vec<f64>>, used_in: UsedIn) -> Vec<Covariate> {
    let covariate = |(number, values)| Covariate {
        variable: Variable {
            name: format!("{name} (curve {number})"),
            values,
            labels: None,
            form: Form::Curved,
        },
        used_in,
    };
    (1_usize..).zip(bends).map(covariate).collect()
}
