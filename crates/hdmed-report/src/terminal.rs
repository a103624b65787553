//! Results as text for a terminal.

use std::collections::BTreeMap;

use hdmed_fit::{EffectSummary, Fit, PathwaySummary, Summary};
use hdmed_likelihood::Contrast;
use hdmed_study::{Audience, Note, NoteKind, Notes, Warning};

use crate::drivers::{accounts, legend};
use crate::findings;
use crate::format::{self, count, diagnostic, effect_name, probability};
use crate::remarks::{beyond_findings, conditional_ratios, differences, filled};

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

/// All that is said of a fit's contrasts.
pub fn in_full(contrasts: &[(&Fit, &Summary)]) -> String {
    of_each(contrasts, summary)
}

/// The model, the overall effects and what was selected.
pub fn in_brief(contrasts: &[(&Fit, &Summary)]) -> String {
    let Some((first, _)) = contrasts.first() else { return String::new() };
    let run = first.run();
    format!("hdmed: {} model, {} outcome\n{}", run.model, run.likelihood, of_each(contrasts, brief))
}

fn of_each(contrasts: &[(&Fit, &Summary)], say: fn(&Fit, &Summary) -> String) -> String {
    let texts = contrasts.iter().map(|(fit, own)| (&fit.run().contrast, say(fit, own)));
    let between = Some(differences(contrasts)).filter(|rows| !rows.is_empty());
    let between = between.map_or(String::new(), |rows| {
        format!(
            "\n== Differences between the groups ==\n{}",
            table(&["groups", "effect", "estimate (interval)"], rows)
        )
    });
    by_contrast(texts) + &between
}

fn brief(fit: &Fit, summary: &Summary) -> String {
    let (run, rule) = (fit.run(), summary.options.rule());
    let level = format!("{} interval", format::level(summary.options.level()));
    let mut text = format!(
        "{} and {}.
",
        count(run.samples, "sample"),
        findings::panel(summary)
    );
    let decisions = fit.notes().steps.iter().filter(|step| step.kind == NoteKind::Decision);
    text.extend(decisions.map(|step| format!("Decided: {}\n", step.text.to(Audience::Anyone))));
    text += &effect_table(fit, summary, &level, 3);
    text += &format!(
        "
{} selected at {rule}.
",
        count(summary.selected().count(), "pathway")
    );
    let claims = accounts(summary).into_iter().take(LEADING_PATHWAYS);
    text.extend(claims.map(|account| {
        format!(
            "  {}
",
            account.claim
        )
    }));
    match summary.warnings.iter().filter(|warning| !warning.kind.is_note()).count() {
        0 => text,
        number => {
            text + &format!(
                "
The summary has {}.
",
                count(number, "warning")
            )
        }
    }
}

/// The first `most` of the overall effects, and their unit.
fn effect_table(fit: &Fit, summary: &Summary, level: &str, most: usize) -> String {
    let run = fit.run();
    let mut text = format!(
        "
Effect on {} of {}:
",
        run.outcome_in_words(),
        run.contrast.description
    );
    let rows = findings::effects(summary).take(most).map(effect_row);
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
    text += &driver_groups(fit, summary);
    text += &finding_table(summary, &level);
    text += &effect_table(fit, summary, &level, usize::MAX);
    let remarks = [
        conditional_ratios(fit, summary),
        filled(summary),
        beyond_findings(fit, summary),
        findings::interaction(summary),
        findings::diffuse(fit, summary),
        findings::fragility(summary),
    ];
    text.extend(remarks.into_iter().flatten().map(|words| format!("\n{words}\n")));

    let selected = summary.selected().count();
    let found = if selected == 0 { "No pathway".to_owned() } else { count(selected, "pathway") };
    text += &format!("\n{found} selected at {}. The most probable:\n", summary.options.rule());
    // The driver groups have said which of a long list matter.
    let most = if summary.drivers().is_empty() { 4 * LEADING_PATHWAYS } else { LEADING_PATHWAYS };
    text += &pathway_table(summary, selected.clamp(LEADING_PATHWAYS, most), &level);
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

fn driver_groups(fit: &Fit, summary: &Summary) -> String {
    let accounts = accounts(summary);
    if accounts.is_empty() {
        return String::new();
    }
    let rule = summary.options.rule();
    let mut text = match summary.drivers().len() {
        0 => format!("\nNo driver group of pathways at {rule}.\n"),
        number => format!("\n{} at {rule}:\n", count(number, "driver group")),
    };
    for account in accounts {
        text += &format!("  {}\n", account.claim);
        text.extend(account.details.iter().map(|detail| format!("      {detail}\n")));
    }
    text.extend(legend(fit, summary).map(|legend| legend + "\n"));
    text
}

fn finding_table(summary: &Summary, level: &str) -> String {
    let Some(found) = &summary.findings else { return String::new() };
    if found.is_empty() {
        return format!("\nNo finding at {}.\n", summary.options.rule());
    }
    let rows = found.iter().take(MOST_FINDINGS).map(|finding| {
        // A feature's name is long, and says nothing without both its ends.
        let first = summary
            .metabolite(&finding.metabolites[0])
            .map_or(0, |own| own.label().chars().count());
        let [point, interval] = format::estimate(&finding.effect);
        vec![
            shorten(&findings::metabolites(summary, finding), (first + 18).clamp(44, 110)),
            shorten(&findings::pathways(summary, finding), 44),
            probability(finding.probability),
            point,
            interval,
        ]
    });
    let shown = if found.len() > MOST_FINDINGS {
        format!(". The first {MOST_FINDINGS}")
    } else {
        String::new()
    };
    let table = table(&["through", "in", "probability", "effect", level], rows);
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
    let rows = summary.pathways.iter().take(shown).map(|pathway| {
        let (effect, mark) =
            (pathway.effect_if_selected.as_ref(), if pathway.selected { '*' } else { ' ' });
        let mut row =
            vec![format!("{mark} {}", shorten(&pathway.name, 48)), probability(pathway.pip)];
        row.extend(extras(pathway).map(|column| column.1));
        row.extend(effect.map_or(["too rare".to_owned(), String::new()], format::estimate));
        row
    });
    let extra_names = summary.pathways.iter().take(1).flat_map(extras).map(|column| column.0);
    let header: Vec<_> = ["  pathway", "probability"]
        .into_iter()
        .chain(extra_names)
        .chain(["effect if selected", level])
        .collect();
    table(&header, rows)
}
