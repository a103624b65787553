//! Results as text for a terminal.

use std::collections::BTreeMap;

use hdmed_fit::{EffectSummary, Fit, PathwaySummary, Summary};
use hdmed_likelihood::Contrast;
use hdmed_study::{Note, NoteKind, Notes, Warning};

use crate::answer::Answer;
use crate::findings;
use crate::format::{self, count, diagnostic, effect_name, probability};
use crate::remarks::{beyond_findings, conditional_ratios, differences, filled};
use crate::results::Results;

const LEADING_PATHWAYS: usize = 5;
const MOST_FINDINGS: usize = 20;

/// Names come from users' files, and must not be able to drive the terminal or to mirror a line.
pub fn printable(text: &str) -> String {
    format::without_overrides(text)
        .replace(|letter: char| letter.is_control() && letter != '\n', " ")
}

/// Aligns the first column left and the others right.
pub fn table(header: &[&str], rows: impl IntoIterator<Item = Vec<String>>) -> String {
    let rows: Vec<_> =
        [header.iter().map(|&name| name.to_owned()).collect()].into_iter().chain(rows).collect();
    let widths: Vec<_> = (0..header.len())
        .map(|column| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0))
        .collect();
    let line = |row: &Vec<String>| {
        let rest: String = row
            .iter()
            .zip(&widths)
            .skip(1)
            .map(|(cell, &width)| format!("  {cell:>width$}"))
            .collect();
        format!("  {:<width$}{rest}", row[0], width = widths[0]).trim_end().to_owned() + "\n"
    };
    rows.iter().map(line).collect()
}

/// What was done to the data, and how much was left out.
pub fn notes(notes: &Notes) -> String {
    let mut dropped = BTreeMap::new();
    notes.dropped.iter().for_each(|item| *dropped.entry(item.kind).or_insert(0) += 1);
    let dropped: Vec<_> = dropped.into_iter().map(|(kind, number)| count(number, kind)).collect();
    let dropped = (!dropped.is_empty()).then(|| format!("Left out: {}.", dropped.join(", ")));
    let told = |step: &Note| {
        if step.kind == NoteKind::Decision { format!("Decided: {step}") } else { step.to_string() }
    };
    notes.steps.iter().map(told).chain(dropped).map(|line| format!("{line}\n")).collect()
}

/// Heads each text with its contrast, if there are several.
pub fn by_contrast<'a>(texts: impl ExactSizeIterator<Item = (&'a Contrast, String)>) -> String {
    let are_several = texts.len() > 1;
    let headed = texts.map(|(contrast, text)| {
        if are_several { format!("== {} ==\n{text}", contrast.description) } else { text }
    });
    Vec::from_iter(headed).join("\n")
}

/// The short answer for a fit's contrasts, in at most 27 lines of 100 columns.
pub fn in_brief(contrasts: &[(&Fit, &Summary)]) -> String {
    let all =
        Vec::from_iter(contrasts.iter().map(|(fit, summary)| Results::new(fit, summary, true)));
    Answer::new(&all).iter().flat_map(Answer::lines).map(|line| line + "\n").collect()
}

/// That answer, and then every step, effect and warning.
pub fn in_full(contrasts: &[(&Fit, &Summary)]) -> String {
    let texts = contrasts.iter().map(|(fit, own)| (&fit.run().contrast, summary(fit, own)));
    let between = Some(differences(contrasts)).filter(|rows| !rows.is_empty());
    let between = between.map_or(String::new(), |rows| {
        format!(
            "\n== Differences between the groups ==\n{}",
            table(&["groups", "effect", "estimate (interval)"], rows)
        )
    });
    in_brief(contrasts) + "\n" + &by_contrast(texts) + &between
}

/// The overall effects, and their unit.
fn effect_table(fit: &Fit, summary: &Summary, level: &str) -> String {
    let run = fit.run();
    let mut text = format!(
        "
Effect on {} of {}:
",
        run.outcome_in_words(),
        run.contrast.description
    );
    let rows = findings::effects(summary).map(effect_row);
    text += &table(&["", "estimate", level, "R-hat", "ESS"], rows);
    let mean = run.scales.qualified_mean().filter(|mean| run.scales.mean() != Some(mean));
    let second = run
        .scales
        .second_mean()
        .map_or(String::new(), |second| format!(", and likewise in {second}"));
    text.extend(mean.map(|mean| format!("  Differences are in {mean}{second}.\n")));
    text
}

fn summary(fit: &Fit, summary: &Summary) -> String {
    let run = fit.run();
    let level = format!("{} interval", format::level(summary.options.level()));
    let (samples, panel) = (count(run.samples, "sample"), findings::panel(summary));
    let mut text = format!("{samples} and {panel}; {} model.\n{}", run.model, notes(fit.notes()));

    text += &finding_table(summary, &level);
    text += &effect_table(fit, summary, &level);
    let remarks = [
        conditional_ratios(fit, summary),
        filled(summary),
        beyond_findings(fit, summary),
        findings::interaction(summary),
        findings::diffuse(fit, summary),
        findings::fragility(summary),
    ];
    text.extend(remarks.into_iter().flatten().map(|words| format!("\n{words}\n")));

    if !summary.pathways.is_empty() {
        let selected = summary.selected().count();
        text += &format!(
            "\nAt {}, a route is selected in {}, which may share one mediator. The most probable:\n",
            summary.options.rule(),
            count(selected, "pathway")
        );
        text +=
            &pathway_table(summary, selected.clamp(LEADING_PATHWAYS, 4 * LEADING_PATHWAYS), &level);
    }
    text + &warnings(&summary.warnings)
}

/// Warnings first, and then notes.
pub fn warnings(warnings: &[Warning]) -> String {
    let of_kind = |(is_note, title)| {
        let own = warnings.iter().filter(move |warning| warning.kind.is_note() == is_note);
        own.map(move |warning| format!("\n{title}: {warning}\n"))
    };
    [(false, "Warning"), (true, "Note")].into_iter().flat_map(of_kind).collect()
}

fn finding_table(summary: &Summary, level: &str) -> String {
    let Some(found) = &summary.findings else { return String::new() };
    if found.is_empty() {
        return format!("\nNo finding at {}.\n", summary.options.rule());
    }
    let rows = found.iter().take(MOST_FINDINGS).map(|finding| {
        let [point, interval] =
            format::on_scale(&finding.ratio.unwrap_or(finding.effect), finding.ratio.is_some());
        let sureness =
            if finding.forced { "assumed".to_owned() } else { probability(finding.probability) };
        vec![findings::metabolites(summary, finding), sureness, point, interval]
    });
    let shown = if found.len() > MOST_FINDINGS {
        format!(". The first {MOST_FINDINGS}")
    } else {
        String::new()
    };
    let table = table(
        &["through", "probability", summary.headline.ratio.as_deref().unwrap_or("effect"), level],
        rows,
    );
    format!("\n{} at {}{shown}:\n{table}", count(found.len(), "finding"), summary.options.rule())
}

/// Cuts the middle out of a long text, since its end may say that there is more.
pub fn shorten(text: &str, most: usize) -> String {
    let letters: Vec<_> = text.chars().collect();
    if letters.len() <= most {
        return text.to_owned();
    }
    let [start, end] =
        [&letters[..most - 17], &letters[letters.len() - 14..]].map(String::from_iter);
    format!("{start}...{end}")
}

fn effect_row(effect: &EffectSummary) -> Vec<String> {
    let (rhat, ess) =
        (diagnostic(effect.convergence.rhat, 3), diagnostic(effect.convergence.ess_bulk, 0));
    let [point, interval] = format::effect(effect);
    vec![effect_name(effect), point, interval, rhat, ess]
}

fn pathway_table(summary: &Summary, shown: usize, level: &str) -> String {
    let extras = |pathway: &PathwaySummary| {
        let columns = [("as driver", pathway.pip_driver), ("permutation p", pathway.permutation_p)];
        columns.into_iter().filter_map(|(name, value)| Some((name, probability(value?))))
    };
    let rows = summary.pathways.iter().filter(|own| !own.forced).take(shown).map(|pathway| {
        let mark = if pathway.selected { '*' } else { ' ' };
        let mut row = vec![format!("{mark} {}", pathway.name), probability(pathway.pip)];
        row.extend(extras(pathway).map(|column| column.1));
        row.extend(format::on_scale(
            &pathway.ratio.unwrap_or(pathway.effect),
            pathway.ratio.is_some(),
        ));
        row
    });
    let extra_names = summary.pathways.iter().take(1).flat_map(extras).map(|column| column.0);
    let header: Vec<_> = ["  pathway", "probability"]
        .into_iter()
        .chain(extra_names)
        .chain([summary.headline.ratio.as_deref().unwrap_or("effect"), level])
        .collect();
    table(&header, rows)
}
