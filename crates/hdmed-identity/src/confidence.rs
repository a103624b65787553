//! How sure each named metabolite's identity is.

use std::collections::HashMap;

use hdmed_files::Error;
use hdmed_study::{Match, Metabolite, Notes};
use hdmed_table::{Cell, View, fold, fold_header, quote};

use crate::matcher::is_matched;
use crate::names::marked_level;
use crate::source::{Origin, Source};

/// The probabilities that stand for levels 1 to 5 of identification. MSI's four agree with Schymanski's
/// first four well enough: a standard, a library spectrum, a class or candidate, and less.
const LEVELS: [f64; 5] = [1.0, 0.8, 0.5, 0.3, 0.1];

/// Gives each matched metabolite the confidence that `column` has for it, or else that which its delivery or
/// its name says.
pub(crate) fn apply(
    column: Option<&str>,
    sources: &[Source<'_>],
    (headers, metabolites): (&[&str], &mut [Metabolite]),
    notes: &mut Notes,
) -> Result<(), Error> {
    let mut said = vec![None; headers.len()];
    let chosen = column.map(|name| Source::with_column(sources, name)).transpose()?;
    for (source, field) in chosen.into_iter().flatten() {
        let scale = Scale::of(source.view, field);
        for (said, records) in said.iter_mut().zip(source.records(headers)) {
            if let Some(&record) = records.first() {
                *said = scale.read(source.view, record, field)?;
            }
        }
    }
    let blank =
        metabolites.iter().zip(&said).filter(|(own, said)| is_matched(own) && said.is_none());
    let blank = blank.count();
    for source in sources.iter().filter(|source| source.origin == Origin::Delivery) {
        let Some(field) = source.view.any_of(&["reliability"]) else { continue };
        for (said, records) in said.iter_mut().zip(source.records(headers)) {
            *said = said.or_else(|| level(source.view.text(*records.first()?, field)));
        }
    }
    let mut tentative = 0;
    for ((metabolite, header), said) in metabolites.iter_mut().zip(headers).zip(said) {
        let marked = [*header, metabolite.label()].into_iter().filter_map(marked_level).max();
        let prior = said.or(marked.map(|level| LEVELS[level - 1])).unwrap_or(1.0);
        metabolite.set_confidence(prior)?;
        tentative += usize::from(!metabolite.candidates().is_empty());
    }
    list(metabolites, &mut notes.matches);
    let grounds = match column {
        Some(name) if blank > 0 => format!("by the column {} (which is empty for {blank})", quote(name)),
        Some(name) => format!("by the column {}", quote(name)),
        None if tentative == 0 => return Ok(()),
        None => "by the laboratory's marks (an asterisk, \"w/o MS2\", \"low score\" or a level of reliability)".to_owned(),
    };
    notes.record(format!(
        "Of the matched metabolites, {tentative} have a tentative identity, {grounds}. Only the joint model allows for that."
    ));
    Ok(())
}

/// Gives the matches the confidence of their metabolites.
fn list(metabolites: &[Metabolite], matches: &mut [Match]) {
    let priors =
        metabolites.iter().filter_map(|own| Some((own.id(), own.candidates().first()?.prior)));
    let priors = HashMap::<_, _>::from_iter(priors);
    for found in matches {
        found.prior = priors.get(&*found.metabolite).copied().or(found.prior);
    }
}

/// What a column's bare numbers are. Only all of them together can tell, as 1 is on both scales.
#[derive(Clone, Copy, PartialEq)]
enum Scale {
    Probabilities,
    Levels,
}

impl Scale {
    fn of(view: View<'_>, field: usize) -> Self {
        let any = |is: fn(f64) -> bool| {
            view.records()
                .any(|record| matches!(view.cell(record, field), Cell::Number(value) if is(value)))
        };
        let header = fold_header(view.name(field));
        let is_named_so = ["level", "msi", "schymanski"].iter().any(|word| header.contains(word));
        if !any(|value| value > 0.0 && value < 1.0) && (is_named_so || any(|value| value > 1.0)) {
            Self::Levels
        } else {
            Self::Probabilities
        }
    }

    fn read(self, view: View<'_>, record: usize, field: usize) -> Result<Option<f64>, Error> {
        let Some(text) = view.given(record, field) else { return Ok(None) };
        let prior = match (view.cell(record, field), text.strip_suffix('%')) {
            (_, Some(percent)) => percent.trim().parse::<f64>().ok().map(|percent| percent / 100.0),
            (Cell::Number(prior), _) if self == Self::Probabilities => Some(prior),
            (Cell::Number(number), _) => level(&number.to_string()),
            _ => level(text),
        };
        let message = || {
            format!(
                "{} is no confidence: give probabilities from 0 to 1 in every row, or else levels of identification from 1 to 5",
                quote(text)
            )
        };
        let prior = prior.filter(|prior| (0.0..=1.0).contains(prior));
        Ok(Some(prior.ok_or_else(|| view.error(record, field, message()))?))
    }
}

/// The probability for a level written as `2`, `2a`, `Level 2` or `MSI:2`.
fn level(text: &str) -> Option<f64> {
    let text = fold(text);
    let mut words = text.split([' ', ':', '_', '-']).filter(|word| !word.is_empty());
    let word = words.find(|word| !["level", "msi", "schymanski"].contains(word))?;
    let number = word.trim_start_matches("msi").trim_start_matches("level");
    let number = number.trim_end_matches(['a', 'b', 'c']).parse::<usize>().ok();
    LEVELS.get(number.filter(|_| !text.starts_with('-'))?.checked_sub(1)?).copied()
}
