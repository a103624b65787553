//! Bringing a saved fit of format 5 or earlier to today's. Its notes and settings were plain strings.

use std::collections::HashMap;

use hdmed_study::FEWEST_NAMED;
use hdmed_study::{DataSettings, NetworkEdition, NoteKind, Text};
use serde_json::{Value, json};

/// The kinds of warning that could quote a sample's ID, a person's value or a rare category.
const PERSONAL: [&str; 11] = [
    "input",
    "other",
    "extreme_value",
    "influential_sample",
    "weak_design",
    "late_entry",
    "copies_covariate",
    "reference_level",
    "separation",
    "case_control",
    "poor_fit",
];

/// Takes a fit's JSON. Text that may tell of a person becomes the analyst's alone.
pub(super) fn upgrade(fit: &mut Value) -> Option<()> {
    upgrade_run(fit.get_mut("run")?)?;
    let notes = fit.get_mut("notes")?.as_object_mut()?;
    for step in notes.get_mut("steps")?.as_array_mut()? {
        *step = json!({ "kind": NoteKind::Unsorted, "text": Text::new("", step.as_str()?) });
    }
    for warning in notes.get_mut("warnings")?.as_array_mut()? {
        let (kind, message) = (warning["kind"].as_str()?, warning["message"].as_str()?);
        let withheld = format!(
            "A warning of the kind {kind} is withheld, as it may quote a person; run.json has it."
        );
        warning["message"] =
            json!(Text::new(if PERSONAL.contains(&kind) { &withheld } else { message }, message));
    }
    upgrade_dropped(notes.get_mut("dropped")?.as_array_mut()?)?;
    if let Some(settings) = notes.get_mut("settings") {
        *settings = typed_settings(settings)?;
    }
    Some(())
}

fn upgrade_run(run: &mut Value) -> Option<()> {
    let prior = run["exposure_prior"].as_str()?;
    run["exposure_prior_in_words"] = json!(match prior.split(' ').next() {
        Some("Ising") => "an Ising prior over the network",
        Some("independent") => "independent priors",
        _ => prior,
    });
    run["allows_for_missed"] =
        json!(run["model_description"].as_str()?.contains("with an allowance for missed"));
    Some(())
}

/// A sample's reason is shared only if many have it. A metabolite's is shared up to its particulars, which may be a cell.
fn upgrade_dropped(dropped: &mut [Value]) -> Option<()> {
    let mut counts = HashMap::<_, usize>::new();
    for item in dropped.iter().filter(|item| item["kind"] == "sample") {
        *counts.entry(item["reason"].as_str()?.to_owned()).or_default() += 1;
    }
    for item in dropped {
        let reason = item["reason"].as_str()?;
        let shared = match item["kind"].as_str()? {
            "sample" if counts[reason] < FEWEST_NAMED => "another reason applies",
            "metabolite" => reason.split([',', '(']).next()?.trim_end(),
            _ => reason,
        };
        item["reason"] = json!(Text::new(shared, reason));
    }
    Some(())
}

/// Each text becomes whichever type its field takes. A key that has no field names a column.
fn typed_settings(texts: &Value) -> Option<Value> {
    let mut typed = json!(DataSettings::default());
    let fits = |key: &str, value: &Value| {
        serde_json::from_value::<DataSettings>(json!({ key: value })).is_ok()
    };
    for (key, text) in texts.as_object()? {
        // The rule that fills gaps shared a key with the column of completed data sets.
        let key = if key == "imputation" && fits("impute", text) { "impute" } else { key };
        let words = text.as_str()?;
        if key == "network" {
            typed[key] = json!(Vec::from_iter(words.split_inclusive(") and ").map(edition)));
        } else if typed.get(key).is_none() {
            typed["columns"][key] = text.clone();
        } else {
            let readings = [
                text.clone(),
                json!(Vec::from_iter(words.split(','))),
                words.parse().unwrap_or_default(),
            ];
            typed[key] = readings.into_iter().find(|reading| fits(key, reading))?;
        }
    }
    Some(typed)
}

/// From `name (version)`, and any "and" after it.
fn edition(words: &str) -> NetworkEdition {
    let words = words.trim_end_matches(" and ");
    let (name, version) = words.strip_suffix(')').and_then(|words| words.rsplit_once(" (")).unzip();
    NetworkEdition {
        name: name.unwrap_or(words).to_owned(),
        version: version.filter(|&version| version != "version not stated").map(str::to_owned),
    }
}
