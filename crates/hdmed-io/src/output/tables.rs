//! The result tables.

use std::io::{self, Write};
use std::path::Path;

use hdmed_diagnostics::{Convergence, Estimate};
use hdmed_fit::{Fit, Summary};
use hdmed_study::Match;

use super::{OutputFolder, Sheet, draws, run_record, stack, write_new_file};
use crate::error::Error;
use crate::saved;

type Writer = fn(&Fit, &Summary, &mut dyn Write) -> io::Result<()>;

/// Each table's file, its writer, and whether a fit has it. One saved in format 1 lacks some.
type Entry = (&'static str, Writer, fn(&Fit, &Summary) -> bool);

const TABLES: [Entry; 9] = [
    ("effects.csv", effects, |_, _| true),
    ("findings.csv", findings, |_, summary| summary.findings.is_some()),
    ("pathways.csv", pathways, |_, _| true),
    ("metabolites.csv", metabolites, |_, _| true),
    ("members.csv", members, |_, _| true),
    ("matches.csv", matches, |_, _| true),
    ("sensitivity.csv", sensitivity, |_, summary| summary.sensitivity.is_some()),
    ("draws.csv", draws::effects, |_, _| true),
    (ON_REQUEST, draws::metabolites, |fit, _| fit.run().settings.keep_metabolite_draws),
];
const ON_REQUEST: &str = "metabolite_draws.csv";

/// The files of every new fit.
pub(super) fn files() -> impl Iterator<Item = &'static str> {
    TABLES.iter().map(|table| table.0).filter(|&name| name != ON_REQUEST).chain([
        run_record::FILE,
        saved::FILE,
        saved::SERIES_FILE,
    ])
}

impl OutputFolder {
    /// Stages the result tables, `run.json`, and the fit itself for [`read_fit`](crate::read_fit).
    ///
    /// # Errors
    /// If writing fails.
    pub fn write_tables(&mut self, fit: &Fit, summary: &Summary) -> Result<(), Error> {
        self.write_contrasts(&[(fit, summary)])
    }

    /// The same for the fits of several contrasts. Each table then holds the rows of them all, with
    /// one more column, `contrast`.
    ///
    /// # Errors
    /// If there are none, or writing fails.
    pub fn write_contrasts(&mut self, fits: &[(&Fit, &Summary)]) -> Result<(), Error> {
        let (&first, others) = fits.split_first().ok_or(hdmed_study::Error::Incomplete("fit"))?;
        for (name, write, _) in TABLES.into_iter().filter(|table| table.2(first.0, first.1)) {
            self.write(name, |output| {
                if others.is_empty() {
                    write(first.0, first.1, output)
                } else {
                    stack::write(fits, write, output)
                }
            })?;
        }
        self.write(run_record::FILE, |output| run_record::write(fits, output))?;
        saved::write(fits.iter().map(|pair| pair.0), first.1.options, self)
    }
}

fn interval(estimate: impl Into<Option<Estimate>>) -> [Option<f64>; 3] {
    estimate
        .into()
        .map_or([None; 3], |estimate| [estimate.mean, estimate.lower, estimate.upper].map(Some))
}

fn diagnostics(convergence: &Convergence) -> [Option<f64>; 4] {
    [convergence.rhat, convergence.ess_bulk, convergence.ess_tail, convergence.mcse_mean]
}

fn effects(_: &Fit, summary: &Summary, output: &mut dyn Write) -> io::Result<()> {
    let mut sheet = Sheet::new(
        output,
        "effect mean sd lower upper rhat ess_bulk ess_tail mcse median unstable scale e_value e_value_interval".split(' '),
    )?;
    for effect in summary.effects() {
        let Estimate { mean, sd, lower, upper, median, .. } = effect.estimate;
        sheet
            .text(&effect.name)?
            .numbers([mean, sd, lower, upper])?
            .numbers(diagnostics(&effect.convergence))?;
        sheet.number(median)?.flag(effect.unstable)?.text(&effect.scale_name)?;
        sheet.numbers(effect.e_values.map_or([None; 2], |values| values.map(Some)))?.end_row()?;
    }
    sheet.finish()
}

fn findings(_: &Fit, summary: &Summary, output: &mut dyn Write) -> io::Result<()> {
    let header = "finding probability metabolites pathways effect effect_lower effect_upper \
                  effect_if_selected effect_if_selected_lower effect_if_selected_upper rests_on";
    let mut sheet = Sheet::new(output, header.split(' '))?;
    for (number, finding) in (1..).zip(summary.findings.iter().flatten()) {
        sheet.numbers([f64::from(number), finding.probability])?;
        sheet.text(&finding.metabolites.join(";"))?.text(&finding.pathways.join(";"))?;
        sheet
            .numbers(interval(finding.effect))?
            .numbers(interval(finding.effect_if_selected))?
            .text(&finding.rests_on.join(";"))?
            .end_row()?;
    }
    sheet.finish()
}

fn pathways(_: &Fit, summary: &Summary, output: &mut dyn Write) -> io::Result<()> {
    let header = "pathway name size pip selected effect effect_lower effect_upper \
                  effect_if_selected effect_if_selected_lower effect_if_selected_upper \
                  share share_lower share_upper rhat ess_bulk ess_tail mcse pip_mcse pip_driver pip_driver_mcse permutation_p";
    let mut sheet = Sheet::new(output, header.split(' '))?;
    for pathway in &summary.pathways {
        sheet
            .text(&pathway.id)?
            .text(&pathway.name)?
            .numbers([pathway.members.len() as f64, pathway.pip])?
            .flag(pathway.selected)?;
        sheet
            .numbers(interval(pathway.effect))?
            .numbers(interval(pathway.effect_if_selected))?
            .numbers(interval(pathway.share))?;
        sheet
            .numbers(diagnostics(&pathway.convergence))?
            .numbers([
                pathway.pip_mcse,
                pathway.pip_driver,
                pathway.driver_convergence.mcse_mean,
                pathway.permutation_p,
            ])?
            .end_row()?;
    }
    sheet.finish()
}

fn metabolites(_: &Fit, summary: &Summary, output: &mut dyn Write) -> io::Result<()> {
    let header = "metabolite name pip_exposure pip_outcome pip_mediator \
                  alpha_if_selected alpha_if_selected_lower alpha_if_selected_upper \
                  slope_if_selected slope_if_selected_lower slope_if_selected_upper selected compounds ambiguous \
                  effect_if_selected effect_if_selected_lower effect_if_selected_upper in_pathway \
                  pip_interaction interaction_if_selected interaction_if_selected_lower interaction_if_selected_upper";
    let mut sheet = Sheet::new(output, header.split(' '))?;
    for metabolite in &summary.metabolites {
        sheet.text(&metabolite.id)?.text(&metabolite.name)?;
        sheet.numbers([
            metabolite.pip_exposure,
            metabolite.pip_outcome,
            metabolite.pip_mediator,
        ])?;
        sheet
            .numbers(interval(metabolite.alpha_if_selected))?
            .numbers(interval(metabolite.slope_if_selected))?;
        sheet
            .flag(metabolite.selected)?
            .text(&metabolite.compounds.join(";"))?
            .flag(metabolite.ambiguous)?;
        sheet
            .numbers(interval(metabolite.effect_if_selected))?
            .flag(metabolite.in_pathway)?
            .number(metabolite.pip_interaction)?
            .numbers(interval(metabolite.interaction_if_selected))?
            .end_row()?;
    }
    sheet.finish()
}

fn sensitivity(_: &Fit, summary: &Summary, output: &mut dyn Write) -> io::Result<()> {
    let mut sheet = Sheet::new(output, ["rho", "nie", "nie_lower", "nie_upper"])?;
    for &(rho, estimate) in summary.sensitivity.iter().flat_map(|sensitivity| &sensitivity.curve) {
        sheet.number(rho)?.numbers(interval(estimate))?.end_row()?;
    }
    sheet.finish()
}

fn members(_: &Fit, summary: &Summary, output: &mut dyn Write) -> io::Result<()> {
    let mut sheet = Sheet::new(output, ["pathway", "metabolite", "frequency"])?;
    for pathway in &summary.pathways {
        let mut members: Vec<_> = pathway.members.iter().collect();
        members.sort_by(|a, b| b.frequency.total_cmp(&a.frequency).then(a.id.cmp(&b.id)));
        for member in members {
            sheet.text(&pathway.id)?.text(&member.id)?.number(member.frequency)?.end_row()?;
        }
    }
    sheet.finish()
}

fn matches(fit: &Fit, _: &Summary, output: &mut dyn Write) -> io::Result<()> {
    match_rows(&fit.notes().matches, output)
}

/// Writes matches to a new file, as in a fit's `matches.csv`.
///
/// # Errors
/// If the file exists already, or writing fails.
pub fn write_matches(path: impl AsRef<Path>, matches: &[Match]) -> Result<(), Error> {
    write_new_file(path.as_ref(), |output| match_rows(matches, output))
}

fn match_rows(matches: &[Match], output: &mut dyn Write) -> io::Result<()> {
    let mut sheet = Sheet::new(
        output,
        ["metabolite", "compound", "name", "by", "evidence", "adduct", "ppm", "rivals"],
    )?;
    for found in matches {
        sheet
            .text(&found.metabolite)?
            .text(&found.compound)?
            .text(found.name.as_deref().unwrap_or(""))?;
        sheet
            .text(&found.by)?
            .text(&found.evidence)?
            .text(found.adduct.as_deref().unwrap_or(""))?
            .number(found.ppm)?
            .text(&found.rivals.join(";"))?
            .end_row()?;
    }
    sheet.finish()
}
