//! Deciding whether the chains can be trusted, and what to advise if not.

use hdmed_diagnostics::Convergence;

use super::parts::EffectSummary;
use super::whole::Summary;
use crate::settings::Settings;

/// A pathway that is selected more rarely than this has too few draws to diagnose.
pub(super) const DIAGNOSED_FROM: f64 = 0.05;
const MAX_RHAT: f64 = 1.01;
const MIN_ESS_PER_CHAIN: f64 = 100.0;
/// Nobody quotes a hyperparameter, so its chains need only agree.
const MAX_RHAT_OF_HYPERPARAMETERS: f64 = 1.05;
/// What a precise answer needs: this ESS for each overall effect, and this Monte Carlo error for each probability.
const PRECISE_ESS: f64 = 2000.0;
const PRECISE_ERROR: f64 = 0.01;

/// About how many times its present draws a precise answer needs, so that it is precise if this is at most one. `errors` are
/// those of the findings' probabilities.
pub(super) fn shortfall(summary: &Summary, errors: impl Iterator<Item = f64>) -> f64 {
    let of_effects = [&summary.nde, &summary.nie, &summary.te]
        .into_iter()
        .filter_map(|own| own.convergence.ess_bulk);
    let of_pathways = summary
        .pathways
        .iter()
        .flat_map(|own| [own.pip_mcse, own.driver_convergence.mcse_mean])
        .flatten();
    let of_probabilities = errors.chain(of_pathways).map(|error| (error / PRECISE_ERROR).powi(2));
    of_effects.map(|ess| PRECISE_ESS / ess).chain(of_probabilities).fold(0.0, f64::max)
}

pub(super) fn convergence_warning(
    summary: &Summary,
    chains: usize,
    settings: &Settings,
) -> Option<String> {
    let named = |own: &EffectSummary| (own.name.clone(), own.convergence);
    // A proportion of a total that may be zero is not quoted.
    let effects = summary.effects().filter(|own| !own.unstable).map(named);
    let pathways = summary.pathways.iter().filter(|pathway| pathway.pip >= DIAGNOSED_FROM);
    let quantities = effects
        .chain(pathways.map(|pathway| (format!("nie[{}]", pathway.id), pathway.convergence)));

    // Rivals can hold the role of driver for long spells while their effects mix well.
    let in_doubt = |pip: f64| (DIAGNOSED_FROM..=1.0 - DIAGNOSED_FROM).contains(&pip);
    let drivers =
        summary.pathways.iter().filter(|pathway| pathway.pip_driver.is_some_and(in_doubt));
    let quantities = quantities.chain(
        drivers
            .map(|pathway| (format!("pip_driver of {}", pathway.id), pathway.driver_convergence)),
    );

    let needed = MIN_ESS_PER_CHAIN * chains as f64;
    let ess = |convergence: &Convergence| {
        convergence.ess_bulk.into_iter().chain(convergence.ess_tail).fold(f64::INFINITY, f64::min)
    };
    let failures = |mut all: Vec<(String, Convergence)>| {
        all.retain(|(_, own)| own.rhat.is_some_and(|rhat| rhat > MAX_RHAT) || ess(own) < needed);
        all.sort_by(|a, b| ess(&a.1).total_cmp(&ess(&b.1)));
        all
    };
    let mut failed = failures(quantities.collect());
    let verdict = match failed.len() {
        0 => {
            "Only hyperparameters failed, and every effect passed; to be sure of the effects, fit again with"
        }
        _ => {
            "Effects or pathways' probabilities are among them, so before relying on these results fit again with"
        }
    };
    let disagrees = |own: &&EffectSummary| {
        own.convergence.rhat.is_some_and(|rhat| rhat > MAX_RHAT_OF_HYPERPARAMETERS)
    };
    failed.extend(failures(summary.hyperparameters.iter().filter(disagrees).map(named).collect()));
    let least = failed.iter().map(|own| ess(&own.1)).reduce(f64::min)?;
    let factor = (2.0 * needed / least).clamp(2.0, 20.0).ceil() as usize;

    let describe = |(name, convergence): &(String, Convergence)| {
        format!(
            "{name} (R-hat {:.3}, ESS {:.0})",
            convergence.rhat.unwrap_or(f64::NAN),
            ess(convergence)
        )
    };
    let worst: Vec<_> = failed.iter().take(3).map(describe).collect();
    let more = if failed.len() > worst.len() {
        format!(" and {} more", failed.len() - worst.len())
    } else {
        String::new()
    };
    Some(format!(
        "The chains have not converged for {}{more}; R-hat should be at most {MAX_RHAT} and ESS at least {needed}, or a hyperparameter's R-hat {MAX_RHAT_OF_HYPERPARAMETERS}. \
         {verdict} `warmup = {}` and `draws = {}`.",
        worst.join(", "),
        settings.warmup.max(500) * factor,
        settings.draws.max(500) * factor,
    ))
}
