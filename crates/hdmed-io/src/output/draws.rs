//! The tables of draws, laid out as R's posterior package reads them.

use std::io::{self, Write};

use hdmed_fit::{Fit, Summary};

use super::Sheet;
use super::sheet::push_number;

const DRAW_COLUMNS: [&str; 3] = [".chain", ".iteration", ".draw"];

/// The values of [`DRAW_COLUMNS`] for a zero-based draw.
fn place(fit: &Fit, draw: usize) -> [f64; 3] {
    let length = fit.run().settings.draws;
    [draw / length, draw % length, draw].map(|position| (position + 1) as f64)
}

pub(super) fn effects(fit: &Fit, _: &Summary, output: &mut dyn Write) -> io::Result<()> {
    let mut columns = vec![
        ("nde".to_owned(), fit.nde()),
        ("nie".to_owned(), fit.nie()),
        ("te".to_owned(), fit.te()),
    ];
    if let Some(([direct, indirect], scale)) =
        fit.differences().zip(fit.run().scales.difference_name())
    {
        let total = &direct + &indirect;
        columns.extend(
            [("nde", direct), ("nie", indirect), ("te", total)]
                .map(|(name, draws)| (format!("{name}_{scale}"), draws)),
        );
    }
    let leading = columns.len();
    columns.extend(fit.hyperparameters().map(|(name, draws)| (name.to_owned(), draws)));
    columns.extend(
        fit.nie_parts()
            .chain(fit.four_ways().into_iter().flatten())
            .map(|(name, draws)| (name.to_owned(), draws)),
    );
    let names = columns.iter().map(|column| column.0.clone());
    let pathways = fit.pathway_ids().map(|id| format!("nie[{id}]"));
    let header = DRAW_COLUMNS
        .map(str::to_owned)
        .into_iter()
        .chain(names.clone().take(leading))
        .chain(pathways)
        .chain(names.skip(leading));
    Sheet::new(output, header)?.finish()?;

    // These rows are nearly all of a fit's text, and hold only numbers, so they bypass the sheet.
    let columns: Vec<_> = columns.iter().filter_map(|column| column.1.as_slice()).collect();
    let (mut pathways, mut text) = (PathwayRows::new(fit), Vec::new());
    for draw in 0..columns[0].len() {
        let push = |text: &mut Vec<u8>, value| {
            push_number(text, value);
            text.push(b',');
        };
        place(fit, draw).into_iter().for_each(|value| push(&mut text, value));
        columns[..leading].iter().for_each(|column| push(&mut text, column[draw]));
        pathways.push_row(draw, &mut text);
        columns[leading..].iter().for_each(|column| push(&mut text, column[draw]));
        text.pop();
        text.push(b'\n');
        if text.len() > 1 << 16 {
            output.write_all(&text)?;
            text.clear();
        }
    }
    output.write_all(&text)
}

/// The pathways' effects draw by draw, without ever holding the zeros of those that are not selected.
struct PathwayRows<'a> {
    /// For each pathway that is ever selected: its column, and the draws and effects still to come.
    waiting: Vec<(usize, &'a [u32], &'a [f64])>,
    zeros: Vec<u8>,
}

impl<'a> PathwayRows<'a> {
    fn new(fit: &'a Fit) -> Self {
        let series = fit.pathway_effects().enumerate().filter(|(_, series)| !series.0.is_empty());
        let waiting = series.map(|(column, (draws, effects))| (column, draws, effects)).collect();
        Self { waiting, zeros: b"0,".repeat(fit.pathway_ids().len()) }
    }

    /// Takes the draws in order.
    fn push_row(&mut self, draw: usize, text: &mut Vec<u8>) {
        let mut written = 0;
        for (column, draws, effects) in &mut self.waiting {
            if draws.first().is_some_and(|&next| next as usize == draw) {
                text.extend_from_slice(&self.zeros[2 * written..2 * *column]);
                push_number(text, effects[0]);
                text.push(b',');
                (written, *draws, *effects) = (*column + 1, &draws[1..], &effects[1..]);
            }
        }
        text.extend_from_slice(&self.zeros[2 * written..]);
    }
}

pub(super) fn metabolites(fit: &Fit, _: &Summary, output: &mut dyn Write) -> io::Result<()> {
    let mut sheet = Sheet::new(
        output,
        DRAW_COLUMNS.into_iter().chain([
            "metabolite",
            "exposed",
            "affects_outcome",
            "alpha",
            "slope",
        ]),
    )?;
    for state in fit.metabolite_draws() {
        sheet
            .numbers(place(fit, state.draw))?
            .text(&state.metabolite)?
            .flag(state.exposed)?
            .flag(state.affects_outcome)?;
        sheet.numbers([state.alpha, state.slope])?.end_row()?;
    }
    sheet.finish()
}
