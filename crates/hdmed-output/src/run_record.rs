//! `run.json`: how the results were reached.

use std::collections::BTreeMap;
use std::io::{self, Write};

use hdmed_fit::{Fit, Summary};
use hdmed_study::{DataSettings, DroppedKind};
use serde::Serialize;
use serde_json::{Value, json};

const FORMAT_VERSION: u32 = 1;

pub(super) const FILE: &str = "run.json";

#[derive(Serialize)]
struct Whole<'a> {
    #[serde(flatten)]
    first: Option<&'a Record<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    contrasts: Option<&'a [Record<'a>]>,
}

/// What was left out can be most of a large study's samples, so it is not made into a tree of values.
#[derive(Serialize)]
struct Record<'a> {
    #[serde(flatten)]
    rest: Value,
    dropped: Vec<LeftOut<'a>>,
}

#[derive(Serialize)]
struct LeftOut<'a> {
    kind: DroppedKind,
    id: &'a str,
    reason: &'a str,
}

/// Several contrasts' records are listed under `contrasts`, beside the first one's own keys.
pub(super) fn write(fits: &[(&Fit, &Summary)], output: &mut dyn Write) -> io::Result<()> {
    let records: Vec<_> = fits.iter().map(|(fit, summary)| record(fit, summary)).collect();
    let contrasts = Some(&records[..]).filter(|records| records.len() > 1);
    serde_json::to_writer_pretty(&mut *output, &Whole { first: records.first(), contrasts })?;
    writeln!(output)
}

fn record<'a>(fit: &'a Fit, summary: &Summary) -> Record<'a> {
    let (run, notes) = (fit.run(), fit.notes());
    let hyperparameters = summary.hyperparameters.iter().map(|parameter| {
        let (estimate, convergence) = (parameter.estimate, parameter.convergence);
        json!({
            "name": parameter.name, "mean": estimate.mean, "lower": estimate.lower, "upper": estimate.upper,
            "rhat": convergence.rhat, "ess_bulk": convergence.ess_bulk, "ess_tail": convergence.ess_tail,
        })
    });
    let warnings =
        summary.warnings.iter().map(|own| json!({ "kind": own.kind, "message": *own.message }));
    let dropped = notes.dropped.iter().map(|own| LeftOut {
        kind: own.kind,
        id: &own.id,
        reason: &own.reason,
    });
    let rest = json!({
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
    "intermediates": run.intermediates,
    "contrast": run.contrast,
    "design": run.design,
    "imputations": run.imputations,
    "counts": {
        "samples": run.samples, "metabolites": summary.metabolites.len(),
        "pathways": summary.pathways.len(), "edges": run.edges, "chains": fit.chain_count(),
    },
    "warnings": Vec::from_iter(warnings),
    "steps": Vec::from_iter(notes.steps.iter().map(|step| &*step.text)),
    "summary": summary.options,
    "settings": run.settings,
    "data_settings": as_texts(&notes.settings),
    "hyperparameters": Vec::from_iter(hyperparameters),
    "permutation_maxima": fit.permutation_maxima(),
    "inputs": notes.sources,
    });
    Record { rest, dropped: dropped.collect() }
}

/// Each setting that has a value, as one text.
fn as_texts(settings: &DataSettings) -> BTreeMap<String, String> {
    fn text(value: &Value) -> Option<String> {
        match value {
            Value::String(text) => Some(text.clone()),
            Value::Bool(flag) => Some(flag.to_string()),
            Value::Number(number) => Some(number.as_f64()?.to_string()),
            Value::Array(values) => {
                values.iter().filter_map(text).reduce(|list, next| list + "," + &next)
            }
            Value::Null | Value::Object(_) => None,
        }
    }
    let fields = json!(settings);
    let given = fields.as_object().into_iter().flatten();
    let mut texts = settings.columns.clone();
    texts.extend(given.filter_map(|(key, value)| Some((key.clone(), text(value)?))));
    let networks = settings
        .network
        .iter()
        .map(ToString::to_string)
        .reduce(|list, next| list + " and " + &next);
    texts.extend(networks.map(|names| ("network".to_owned(), names)));
    texts
}
