//! Each chain's draws in order.

use std::fmt::Write;

use maud::Markup;
use ndarray::{Array2, s};

use super::axis::Axis;
use super::canvas::{Anchor, CHAIN_COLOURS, Canvas, GREY, MARGIN, Width, px};
use super::text::{self, LINE};
use crate::results::Results;

const MOST_POINTS: usize = 250;
const HEIGHT: f64 = 120.0;

pub(crate) fn traces(results: &Results<'_>, width: Width) -> Markup {
    let (mut canvas, fit) = (Canvas::new(width), results.fit);
    let mut panels =
        vec![("Direct effect".to_owned(), fit.nde()), ("Indirect effect".to_owned(), fit.nie())];
    let leading = results.mapped().into_iter().take(1);
    panels.extend(leading.filter_map(|pathway| {
        Some((format!("Effect through {}", pathway.name), fit.pathway_effect(&pathway.id)?))
    }));
    let varying = results
        .summary
        .hyperparameters
        .iter()
        .filter_map(|parameter| Some((parameter.convergence.ess_bulk?, &parameter.name)));
    let slowest = varying
        .min_by(|a, b| a.0.total_cmp(&b.0))
        .and_then(|(_, slowest)| fit.hyperparameters().find(|(name, _)| name == slowest));
    panels.extend(
        slowest.map(|(name, draws)| (format!("The slowest hyperparameter, {name}"), draws)),
    );

    let draws = fit.run().settings.draws;
    let step = draws.div_ceil(MOST_POINTS);
    let panels: Vec<_> = panels
        .into_iter()
        .map(|(title, draws)| (title, draws.slice(s![.., ..;step]).to_owned()))
        .collect();
    let labels = panels.iter().flat_map(|(_, draws)| vertical(draws, 0.0).ticks(LINE + 5.0));
    let left = MARGIN + labels.map(|tick| text::width(&tick.1)).fold(0.0, f64::max) + 8.0;
    let across = Axis::new([0.0, draws as f64], [left, canvas.width - 3.0 * MARGIN]);
    for (title, draws) in &panels {
        canvas.paragraph([left, canvas.width - MARGIN], Anchor::Start, title);
        let axis = vertical(draws, canvas.y + LINE / 2.0);
        canvas.line(
            (left, canvas.y + LINE / 2.0),
            (left, canvas.y + LINE / 2.0 + HEIGHT),
            GREY,
            1.0,
        );
        for (y, label) in axis.ticks(LINE + 5.0) {
            canvas.line((left - 4.0, y), (left, y), GREY, 1.0);
            canvas.text(left - 7.0, y, Anchor::End, &label);
        }
        for (chain, colour) in draws.rows().into_iter().zip(CHAIN_COLOURS.iter().cycle()) {
            let mut data = String::from("M");
            chain.iter().enumerate().for_each(|(point, &value)| {
                _ = write!(data, "{} {} ", px(across.at((point * step) as f64)), px(axis.at(value)))
            });
            canvas.path(&data, colour, 0.6, "none");
        }
        canvas.take(HEIGHT + LINE + 4.0);
    }
    let thinned = if step > 1 { format!(", one in {step} shown") } else { String::new() };
    across.draw_below(&mut canvas, &format!("Draw{thinned}; one colour a chain"));
    canvas.finish("Trace plots")
}

fn vertical(draws: &Array2<f64>, top: f64) -> Axis {
    // Some slack lets a round value just beyond the draws have its tick.
    let slack = draws.std(0.0) / 10.0;
    Axis::new(draws.iter().flat_map(|draw| [draw - slack, draw + slack]), [top + HEIGHT, top])
}
