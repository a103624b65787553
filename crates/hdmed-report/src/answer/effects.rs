//! Is there mediation, and how much?

use hdmed_fit::{EffectSummary, between_groups};
use hdmed_likelihood::EffectScale;

use super::Part;
use crate::format::{self, count, is_probable};
use crate::labels;
use crate::results::Results;

const QUESTION: &str = "Is there mediation?";

pub(super) fn part(all: &[Results<'_>]) -> Part {
    let [only] = all else { return of_several(all) };
    let headline = &only.summary.headline;
    let kind = match (&headline.ratio, only.run.scales.predictor()) {
        (Some(ratio), _) if headline.total.scale == EffectScale::MarginalOddsRatio => {
            format!("marginal {ratio} ")
        }
        (Some(ratio), _) if headline.total.label.ends_with("conditional") => {
            format!("conditional {ratio} ")
        }
        (Some(ratio), _) => format!("{ratio} "),
        (None, Some(predictor)) => format!("{predictor} "),
        (None, None) => String::new(),
    };
    let line = |name: &str, effect: &EffectSummary| {
        let [point, interval] = format::effect(effect);
        let level = if interval.starts_with(char::is_alphabetic) {
            String::new()
        } else {
            format!("{} interval ", only.level())
        };
        format!("{name} effect: {kind}{point} ({level}{interval})")
    };
    let lines = vec![
        line("Total", &headline.total),
        line("Direct", &headline.direct),
        line("Indirect", &headline.indirect),
    ];
    Part { least: 3, ..Part::new(QUESTION, verdict(only), lines, "effects.csv") }
}

fn verdict(results: &Results<'_>) -> String {
    let found = results.summary.findings().iter().filter(|own| !own.forced);
    let best = found.map(|own| own.probability).reduce(f64::max);
    let is_evident = !results.summary.nie.estimate.covers(0.0);
    match (best.map(is_probable), is_evident) {
        (Some(true), true) => "Yes: part of the effect probably passes through the metabolites.".to_owned(),
        (Some(true), false) => "Part of the effect probably passes through single metabolites, but the indirect effect of all together could be none.".to_owned(),
        (Some(false), true) => "There is an indirect effect, and part of it may pass through those below.".to_owned(),
        (Some(false), false) => "Perhaps: part of the effect may pass through the metabolites.".to_owned(),
        (None, true) if !results.summary.findings().is_empty() => "There is an indirect effect through the metabolites that were fitted.".to_owned(),
(None, true) => "There is an indirect effect, but the data single out no metabolite.".to_owned(),
        (None, false) => format!("None was found, but {} can reveal only large enough effects.", count(results.run.samples, "sample")),
    }
}

/// What tells several fits apart, in words.
pub(super) fn contrasts(all: &[Results<'_>]) -> String {
    let (first, contrast) = (&all[0], &all[0].run.contrast);
    let settings = &first.notes.settings;
    let within = settings
        .by
        .as_ref()
        .map_or(String::new(), |by| format!(", in each group of {}", labels::of(&first.run, by)));
    let are_arms = all.iter().any(|other| other.run.contrast.labels != contrast.labels);
    match &contrast.labels {
        _ if !settings.mixture.is_empty() => "a mixture (each exposure raised by its interquartile range), and of one unit of each given the others".to_owned(),
        Some([reference, _]) if are_arms => format!("each level of {} against the reference, {reference}{within}", first.run.exposure),
        _ => {
            let group = contrast.group.as_ref().and(contrast.description.rfind(", where "));
            format!("{}{within}", &contrast.description[..group.unwrap_or(contrast.description.len())])
        }
    }
}

fn of_several(all: &[Results<'_>]) -> Part {
    let line = |results: &Results<'_>| {
        let headline = &results.summary.headline;
        let [total, direct, indirect] = [&headline.total, &headline.direct, &headline.indirect]
            .map(|effect| {
                let [point, interval] = format::effect(effect);
                format!("{point} ({interval})")
            });
        format!(
            "{}: total {total}, direct {direct}, indirect {indirect}",
            results.run.contrast.name()
        )
    };
    let mut lines = Vec::from_iter(all.iter().map(line));
    let differences = between_groups(&Vec::from_iter(all.iter().map(|own| (own.fit, own.summary))));
    for difference in differences.iter().filter(|own| own.effect[0] == "nie") {
        let ([group, other], first) = (&difference.contrasts, &all[0]);
        lines.push(match first.run.scales.predictor() {
            None => format!(
                "{group} less {other}: indirect {}",
                format::with_interval(&difference.estimate)
            ),
            Some(_) => {
                let verdict =
                    if difference.estimate.covers(0.0) { "may not differ" } else { "differ" };
                format!(
                    "The indirect effects of {group} and {other} {verdict}; see differences.csv."
                )
            }
        });
    }
    let evident = all.iter().filter(|own| !own.summary.nie.estimate.covers(0.0)).count();
    let verdict = format!(
        "An indirect effect is evident in {evident} of the {}. Each is the {}, with its {} interval.",
        all.len(),
        all[0].scale(),
        all[0].level()
    );
    Part::new(QUESTION, verdict, lines, "the report")
}
