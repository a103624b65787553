//! The tables of draws, laid out as R's posterior package reads them.

use hdmed_files::Rows;
use hdmed_fit::Fit;
use hdmed_table::{Column, Frame};

/// Starts a table with the place of each item's zero-based draw.
fn placed<T: Copy>(
    fit: &Fit,
    items: impl IntoIterator<Item = T>,
    draw: impl Fn(T) -> usize,
) -> Rows<T> {
    let length = fit.run().settings.draws;
    Rows::of(items)
        .count(".chain", |item| draw(item) / length + 1)
        .count(".iteration", |item| draw(item) % length + 1)
        .count(".draw", |item| draw(item) + 1)
}

pub(super) fn effects(fit: &Fit) -> Frame {
    let length = fit.chain_count() * fit.run().settings.draws;
    let mut leading = vec![
        ("nde".to_owned(), fit.nde()),
        ("nie".to_owned(), fit.nie()),
        ("te".to_owned(), fit.te()),
    ];
    let scales = &fit.run().scales;
    let second = fit.second_differences().zip(scales.second_difference_name());
    for ([direct, indirect], scale) in
        fit.differences().zip(scales.difference_name()).into_iter().chain(second)
    {
        let total = &direct + &indirect;
        leading.extend(
            [("nde", direct), ("nie", indirect), ("te", total)]
                .map(|(name, draws)| (format!("{name}_{scale}"), draws)),
        );
    }
    let others =
        fit.hyperparameters().chain(fit.nie_parts()).chain(fit.four_ways().into_iter().flatten());
    let others = others.map(|(name, draws)| (name.to_owned(), draws)).collect();
    let [leading, others] = [leading, others].map(|series: Vec<_>| {
        series
            .into_iter()
            .map(|(name, draws)| (name, Column::Numbers(draws.into_raw_vec_and_offset().0)))
    });
    let pathways = fit.pathway_ids().zip(fit.pathway_effects()).map(|(id, (draws, effects))| {
        let rows = draws.iter().map(|&draw| draw as usize).collect();
        (format!("nie[{id}]"), Column::Sparse { length, rows, values: effects.to_vec() })
    });
    let columns = leading.chain(pathways).chain(others);
    columns
        .fold(placed(fit, 0..length, |draw| draw), |rows, (name, column)| rows.column(name, column))
        .finish()
}

pub(super) fn metabolites(fit: &Fit) -> Option<Frame> {
    fit.run().settings.keep_metabolite_draws.then(|| {
        placed(fit, fit.metabolite_draws(), |state| state.draw)
            .text("metabolite", |state| &state.metabolite)
            .flag("exposed", |state| state.exposed)
            .flag("affects_outcome", |state| state.affects_outcome)
            .number("alpha", |state| state.alpha)
            .number("slope", |state| state.slope)
            .finish()
    })
}
