//! What was decided, and how fragile is the result?

use hdmed_study::{Audience, NoteKind, column_of};

use super::{Item, Part, whose};
use crate::format::{count, number};
use crate::labels;
use crate::results::Results;

/// The diffuse part is mentioned from this share of the indirect effect on.
const NOTABLE: f64 = 0.25;

pub(super) fn decisions(all: &[Results<'_>]) -> Part {
    let decisions = all[0].notes.steps.iter().filter(|step| step.kind == NoteKind::Decision);
    let mut decisions = Vec::from_iter(decisions);
    // Which values were read matters most. A spline is harmless if it was not needed, so it is the first to go untold.
    decisions.sort_by_key(|step| match step.key.as_deref() {
        Some("assay") => 0,
        Some("curved") => 2,
        _ => 1,
    });
    let lines =
        Vec::from_iter(decisions.into_iter().map(|step| step.text.to(Audience::Anyone).to_owned()));
    let verdict = if lines.is_empty() { "Nothing was left to decide." } else { "" };
    Part::new("What was decided?", verdict, lines, "the report")
}

pub(super) fn fragility(all: &[Results<'_>]) -> Part {
    let of_each = all
        .iter()
        .flat_map(|own| sentences(own).into_iter().map(move |line| whose(all, own) + &line));
    let verdict = "The effects are causal only with no unmeasured confounding.";
    Part::new("How fragile is it?", verdict, Vec::from_iter(of_each), "the report")
}

fn sentences(results: &Results<'_>) -> Vec<String> {
    let (summary, mut lines) = (results.summary, Vec::new());
    let is_evident = !summary.nie.estimate.covers(0.0);
    if let Some(sensitivity) = summary.sensitivity.as_ref().filter(|_| is_evident) {
        // An indicator's own name may be that of a rare category.
        let beside =
            sensitivity.strongest_covariate.as_ref().map_or(String::new(), |(name, rho)| {
                format!(
                    "; leaving out {} would give {rho:.2}",
                    labels::of(&results.run, column_of(name))
                )
            });
        let e_value = summary.headline.indirect.e_values.map_or(String::new(), |[own, _]| {
            format!(" The indirect effect's E-value is {}.", number(own))
        });
        let rho = sensitivity.rho_at_zero.estimate.mean.abs();
        lines.push(format!("A confounder of the mediators and the outcome would undo the indirect effect at a correlation of {rho:.2}{beside}.{e_value}"));
    }
    let diffuse =
        summary.effect("nie_diffuse").map_or(0.0, |part| part.mean() / summary.nie.mean());
    if is_evident && diffuse >= NOTABLE {
        let share = if diffuse < 0.95 {
            format!("About {:.0}%", 100.0 * diffuse)
        } else {
            "All".to_owned()
        };
        lines.push(format!(
            "{share} of the indirect effect is diffuse: many weak mediators, or an unmeasured confounder."
        ));
    }
    let best = summary.pathways.iter().find(|own| !own.forced);
    if let Some(p) = best.and_then(|own| own.permutation_p) {
        let refits = count(results.fit.permutation_maxima().len(), "refit");
        lines.push(format!(
            "Against {refits} with shuffled outcomes, the most probable pathway has p = {}.",
            number(p)
        ));
    }
    lines
}

/// Each is given whole if there is room, and otherwise by its first sentence.
pub(super) fn warnings(all: &[Results<'_>]) -> Option<Part> {
    let mut items = Vec::<Item>::new();
    for results in all {
        for warning in results.warnings.iter().filter(|own| !own.kind.is_note()) {
            let is_shared = all.iter().all(|other| other.warnings.contains(warning));
            let text =
                if is_shared { String::new() } else { whose(all, results) } + &warning.message;
            let ends = |at: &usize| text[at + 2..].starts_with(char::is_uppercase);
            let short = text
                .match_indices(". ")
                .map(|own| own.0)
                .find(ends)
                .map(|end| text[..=end].to_owned());
            if items.iter().all(|earlier| earlier.text != text) {
                items.push(Item { text, short });
            }
        }
    }
    let verdict = format!("{}, which the report gives in full:", items.len());
    (!items.is_empty()).then(|| Part::new("Any warnings?", verdict, items, "the report"))
}
