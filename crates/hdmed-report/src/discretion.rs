//! Keeping samples' IDs, single people's values, rare categories and absolute paths out of a report, as reports are
//! passed around.

use std::path::Path;

use hdmed_fit::Run;
use hdmed_fit::{Described, Descriptives, Statistic};
use hdmed_study::FEWEST_NAMED;
use hdmed_study::Notes;

/// A panel has at most so many means.
const MOST_MEANS: usize = 16;

/// The notes that anyone may read, with each file's name in place of its path if that is absolute.
pub(crate) fn without_people(notes: &Notes) -> Notes {
    let mut shared = notes.shareable();
    let paths = notes.sources.iter().map(|source| source.path.as_str());
    let outside =
        Vec::from_iter(paths.filter(|path| Path::new(path).has_root() || path.starts_with("..")));
    let without_folders = |text: &str| {
        outside.iter().fold(text.to_owned(), |text, path| {
            text.replace(path, &Path::new(path).file_name().unwrap_or_default().to_string_lossy())
        })
    };
    shared.texts_mut().for_each(|text| *text = text.map(without_folders));
    let ids = shared.dropped.iter_mut().map(|item| &mut item.id);
    ids.chain(shared.sources.iter_mut().map(|source| &mut source.path))
        .for_each(|text| *text = without_folders(text));
    shared
}

/// A copy that neither names nor tabulates a rare category.
pub(crate) fn without_rare_categories(run: &Run) -> Run {
    let mut run = run.clone();
    let Some(Descriptives { samples, variables, .. }) = &mut run.descriptives else { return run };
    let (sizes, everyone) = (*samples, samples.iter().sum::<usize>());
    let is_rare = |variable: &Described| match variable.groups {
        [Some(Statistic::Count(first)), Some(Statistic::Count(second))] => {
            (first + second).min(everyone.saturating_sub(first + second)) < FEWEST_NAMED
        }
        [first, second] => first.is_none() || second.is_none(),
    };
    let outcome =
        run.outcome_levels.as_ref().map(|[_, event]| format!("{} = {event}", run.outcome));
    if variables
        .iter()
        .any(|variable| Some(&variable.name) == outcome.as_ref() && is_rare(variable))
    {
        run.outcome_levels = None;
    }
    variables.retain(|variable| !is_rare(variable));
    if sizes.iter().any(|&size| size < FEWEST_NAMED) {
        run.contrast.description = format!("one level of {} against another", run.exposure);
        run.contrast.labels = Some(["the reference", "the other level"].map(str::to_owned));
        run.contrast.term = None;
    }
    run
}

/// The means of runs of points that are next to one another across, never across two levels of a two-level exposure.
pub(crate) fn means(points: &[[f64; 2]]) -> Vec<[f64; 2]> {
    let mut sorted = points.to_vec();
    sorted.sort_by(|a, b| a[0].total_cmp(&b[0]).then(a[1].total_cmp(&b[1])));
    let has_two_levels = sorted.chunk_by(|a, b| a[0] == b[0]).count() == 2;
    let size = FEWEST_NAMED.max(points.len() / MOST_MEANS);
    let of_level = |own: &[[f64; 2]]| {
        let count = (own.len() / size).max(usize::from(own.len() >= FEWEST_NAMED));
        let runs =
            (0..count).map(|run| &own[run * own.len() / count..(run + 1) * own.len() / count]);
        Vec::from_iter(runs.map(|run| {
            [0, 1].map(|axis| {
                run[0][axis]
                    + run.iter().map(|point| point[axis] - run[0][axis]).sum::<f64>()
                        / run.len() as f64
            })
        }))
    };
    sorted.chunk_by(|a, b| !has_two_levels || a[0] == b[0]).flat_map(of_level).collect()
}
