//! A test for heteroscedasticity and heavy tails in a simple random sample.
//!
//! For the direct effect, and both coefficients of each of the likeliest mediators, it compares the sandwich variance
//! with the model's. If any is significantly larger, the design gets unit weights, which turn on sandwich variances.
//!
//! **Uneven spread and heavy tails.** A simple sample gets these sandwich variances too, if one of them is significantly
//! above the model's variance, and over 1.2 times it. Those tested are the direct effect's, and those of the
//! exposure-mediator and mediator-outcome coefficients of the four likeliest mediators. Other metabolites that clearly affect
//! the outcome enter that test as one sum. The run says when the variances are widened.

use hdmed_likelihood::Likelihood;
use hdmed_regression::{Projection, add_scaled, dot};
use hdmed_study::{Adjustment, Metabolite, Scale, Study, UsedIn};
use ndarray::Array2;

use crate::design::{Design, effective_count};

const MOST_MEDIATORS: usize = 4;
/// A likely mediator's normal scores for the exposure and for the outcome are both above this.
const LIKELY: f64 = 3.0;
/// Another metabolite clearly affects the outcome if its normal score is above this.
const CLEAR: f64 = 5.0;
/// A variance that is too small by less than this leaves a 95% interval above 92%.
const LEAST_EFFECT: f64 = 1.2;
/// The z-score that is needed for the exposure's own coefficient, and for each of the others.
const Z_OF_EXPOSURE: f64 = 2.5;
const Z_OF_OTHERS: f64 = 3.0;
/// The cap on the scores' kurtosis in the test's standard error: that of the exponential distribution. Without it,
/// heavy tails would inflate the standard error and hide themselves.
const MOST_KURTOSIS: f64 = 9.0;
/// A value is extreme if it has this share of a metabolite's sum of squares, and this many times its variance.
const MOST_SHARE: f64 = 0.1;
const MOST_SQUARE: f64 = 16.0;

pub(crate) fn allow_for(study: &Study, likelihood: &dyn Likelihood, design: &mut Design) {
    let Some((effect, what, is_outcomes)) = worst(study, likelihood) else { return };
    design.weigh((0..study.sample_ids().len()).map(|_| 1.0));
    if is_outcomes {
        design.outcome.clone_from(&design.population);
    }
    design.sentences.push(format!(
        "The errors' spread is uneven, or their tails are heavy: the variance of {what} is {effect:.1} times the model's. Intervals \
         were therefore widened by sandwich variances."
    ));
}

/// The largest evident ratio of a sandwich variance to the model's; whose it is; and whether any is in the outcome's
/// regression. A study that cannot be fitted is refused later.
fn worst(study: &Study, likelihood: &dyn Likelihood) -> Option<(f64, String, bool)> {
    let adjustment = Adjustment::new(study, UsedIn::OutcomeModel).ok()?;
    let (flat, last) = (adjustment.projection().columns(), adjustment.width() - 1);
    let ones = vec![1.0; flat[0].len()];
    let exposure = own_part(flat, last, &ones)?;
    let varying =
        study.metabolites().iter().filter_map(|own| Some((own, Scale::standard(own.as_slice())?)));
    let (varying, outcome) = (Vec::from_iter(varying), study.linear_outcome());
    let (names, mediators): (Vec<_>, Vec<_>) =
        likely_mediators(&varying, outcome.as_slice(), &adjustment, &exposure).into_iter().unzip();
    let mut faults = Vec::new();
    for (name, values) in names.iter().zip(&mediators) {
        let residuals = adjustment.projection().residuals(values);
        let precision = adjustment.degrees_of_freedom() as f64 / dot(&residuals, &residuals);
        let scores = Vec::from_iter(residuals.iter().map(|residual| residual * precision.sqrt()));
        let effect = evident_effect(&exposure, &scores, &ones, Z_OF_OTHERS);
        faults.extend(
            effect.map(|effect| (effect, format!("the exposure's effect on {name}"), false)),
        );
    }
    // Two values can have only one distribution for their mean.
    let is_open = likelihood.uses().weights && study.outcome().two_levels().is_none();
    let mut columns = [flat, &mediators].concat();
    let others = is_open.then(|| other_causes(&varying, outcome.as_slice(), &columns)).flatten();
    columns.extend(others.filter(|sum| is_tame(sum, &adjustment)));
    if let Some(terms) = is_open
        .then(|| likelihood.regress(study, &likelihood.code(study).ok()?, &columns))
        .flatten()
    {
        let (scores, roots): (Vec<_>, Vec<_>) =
            terms.iter().map(|term| (term.score, term.curvature.max(1e-12).sqrt())).unzip();
        let whose = ["the direct effect".to_owned()]
            .into_iter()
            .chain(names.iter().map(|name| format!("the slope of {name}")));
        for (place, what) in (last..).zip(whose) {
            let effect = own_part(&columns, place, &roots).and_then(|own| {
                evident_effect(
                    &own,
                    &scores,
                    &roots,
                    if place > last { Z_OF_OTHERS } else { Z_OF_EXPOSURE },
                )
            });
            faults.extend(effect.map(|effect| (effect, what, true)));
        }
    }
    let is_outcomes = faults.iter().any(|fault| fault.2);
    faults
        .into_iter()
        .max_by(|a, b| a.0.total_cmp(&b.0))
        .map(|(effect, what, _)| (effect, what, is_outcomes))
}

/// A standardised sum of the metabolites that clearly explain what `columns` leave of the outcome. The model will
/// fit them, but without them a count or a time would seem to vary more than its family allows.
fn other_causes(
    varying: &[(&Metabolite, Scale)],
    outcome: &[f64],
    columns: &[Vec<f64>],
) -> Option<Vec<f64>> {
    let design =
        Array2::from_shape_fn([columns.len(), outcome.len()], |(at, row)| columns[at][row]);
    let left = Projection::new(design.t()).ok()?.residuals(outcome);
    let (length, mut sum) = (dot(&left, &left).sqrt(), vec![0.0; outcome.len()]);
    for (metabolite, scale) in varying {
        let score = dot(metabolite.as_slice(), &left) / (length * scale.unit);
        if score.abs() > CLEAR {
            add_scaled(&mut sum, score / scale.unit, metabolite.as_slice());
        }
    }
    Some(Scale::standard(&sum)?.apply_all(&sum))
}

/// What the other columns leave of one, when each row is scaled by its root.
fn own_part(columns: &[Vec<f64>], place: usize, roots: &[f64]) -> Option<Vec<f64>> {
    let other =
        |(at, row): (usize, usize)| roots[row] * columns[at + usize::from(at >= place)][row];
    let others =
        Projection::new(Array2::from_shape_fn([columns.len() - 1, roots.len()], other).t()).ok()?;
    Some(others.residuals(&Vec::from_iter(
        columns[place].iter().zip(roots).map(|(value, root)| value * root),
    )))
}

/// The ratio of a coefficient's sandwich variance to the model's, `sum of x_i^2 s_i^2 / sum of w_i x_i^2`, if it is
/// above `LEAST_EFFECT` and more than `errors` standard errors above one.
///
/// Here `s` is `scores`, `sqrt(w)` is `roots`, and `sqrt(w) x` is `own`, the weighted column's residual on the others.
/// The standard error is `sqrt((kurtosis of s - 1) / m)`, where `m` is Kish's effective count of the `x_i^2`.
fn evident_effect(own: &[f64], scores: &[f64], roots: &[f64], errors: f64) -> Option<f64> {
    let squares = |values: &[f64]| Vec::from_iter(values.iter().map(|value| value * value));
    let plain = Vec::from_iter(own.iter().zip(roots).map(|(own, root)| own / root));
    let (plain, scores) = (squares(&plain), squares(scores));
    let effect = dot(&plain, &scores) / dot(own, own);
    let kurtosis = scores.len() as f64 / effective_count(&scores);
    let error = ((kurtosis.clamp(3.0, MOST_KURTOSIS) - 1.0) / effective_count(&plain)).sqrt();
    (effect > LEAST_EFFECT.max(1.0 + errors * error)).then_some(effect)
}

/// With their standardised values. `exposure` is what the covariates leave of it.
fn likely_mediators<'a>(
    varying: &[(&'a Metabolite, Scale)],
    outcome: &[f64],
    adjustment: &Adjustment,
    exposure: &[f64],
) -> Vec<(&'a str, Vec<f64>)> {
    let outcome = adjustment.projection().residuals(outcome);
    let [of_exposure, of_outcome] = [exposure, &outcome].map(|values| dot(values, values).sqrt());
    let samples = exposure.len() as f64;
    let scored = varying.iter().filter_map(|&(metabolite, scale)| {
        let values = metabolite.as_slice();
        let moved = dot(values, exposure) / (of_exposure * scale.unit);
        let left = (1.0 - moved * moved / samples).max(1e-6).sqrt();
        let weaker =
            moved.abs().min((dot(values, &outcome) / (of_outcome * scale.unit)).abs()) / left;
        (weaker > LIKELY).then_some((weaker, metabolite, scale))
    });
    let mut scored = Vec::from_iter(scored);
    scored.sort_by(|a, b| b.0.total_cmp(&a.0));
    let likely = scored
        .into_iter()
        .take(MOST_MEDIATORS)
        .map(|(_, own, scale)| (own.label(), scale.apply_all(own.as_slice())));
    likely.filter(|own| is_tame(&own.1, adjustment)).collect()
}

/// A value or two far from the rest have their own warnings, which name them. Wider intervals would hide that.
fn is_tame(values: &[f64], adjustment: &Adjustment) -> bool {
    let residuals = adjustment.projection().residuals(values);
    let most = dot(&residuals, &residuals) * MOST_SHARE.max(MOST_SQUARE / values.len() as f64);
    residuals.iter().all(|residual| residual * residual < most)
}
