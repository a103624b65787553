//! `run.json`: how the results were reached.

use std::io::{self, Write};

use hdmed_fit::{Fit, Summary};
use serde_json::{Value, json};

const FORMAT_VERSION: u32 = 1;

pub(super) const FILE: &str = "run.json";

/// Several contrasts' records are listed under `contrasts`, beside the first one's own keys.
pub(super) fn write(fits: &[(&Fit, &Summary)], output: &mut dyn Write) -> io::Result<()> {
    let records: Vec<_> = fits.iter().map(|(fit, summary)| record(fit, summary)).collect();
    let mut whole = records.first().cloned().unwrap_or_default();
    if records.len() > 1 {
        whole["contrasts"] = records.into();
    }
    serde_json::to_writer_pretty(&mut *output, &whole)?;
    writeln!(output)
}

fn record(fit: &Fit, summary: &Summary) -> Value {
    let (run, notes) = (fit.run(), fit.notes());
    let hyperparameters = summary.hyperparameters.iter().map(|parameter| {
        let (estimate, convergence) = (parameter.estimate, parameter.convergence);
        json!({
            "name": parameter.name, "mean": estimate.mean, "lower": estimate.lower, "upper": estimate.upper,
            "rhat": convergence.rhat, "ess_bulk": convergence.ess_bulk, "ess_tail": convergence.ess_tail,
        })
    });
    json!({
        "format_version": FORMAT_VERSION,
        "version": run.version,
        "seed": run.settings.seed,
        "family": run.likelihood,
        "model": run.model,
        "model_description": run.model_description,
        "exposure_prior": run.exposure_prior,
        "exposure": run.exposure,
        "outcome": run.outcome,
        "outcome_levels": run.outcome_levels,
        "exposure_covariates": run.exposure_covariates,
        "outcome_covariates": run.outcome_covariates,
        "contrast": run.contrast,
        "design": run.design,
        "imputations": run.imputations,
        "counts": {
            "samples": run.samples, "metabolites": summary.metabolites.len(),
            "pathways": summary.pathways.len(), "edges": run.edges, "chains": fit.chain_count(),
        },
        "warnings": summary.warnings,
        "steps": notes.steps,
        "summary": summary.options,
        "settings": run.settings,
        "data_settings": notes.settings,
        "hyperparameters": Vec::from_iter(hyperparameters),
        "permutation_maxima": fit.permutation_maxima(),
        "inputs": notes.sources,
        "dropped": notes.dropped,
    })
}
