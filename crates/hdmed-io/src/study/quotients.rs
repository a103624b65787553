//! Each sample's dilution, as the median of its metabolites' ratios to the median sample's.

use std::collections::BTreeMap;

use hdmed_study::median;
use hdmed_table::{View, fold};

/// A median of fewer quotients than this would follow the mediators.
pub(super) const FEWEST_METABOLITES: usize = 5;
/// A numeric exposure with more values than this is cut into so many groups.
const MOST_LEVELS: usize = 4;
/// The normal score from which a metabolite differs between the levels.
const EVIDENT: f64 = 3.0;

/// Each record's level of the exposure, numbered from zero.
pub(super) fn levels(samples: View<'_>, field: usize, records: &[usize]) -> Vec<usize> {
    let mut numbers = BTreeMap::new();
    let of_label = |&record: &usize| {
        let next = numbers.len();
        *numbers.entry(fold(samples.text(record, field))).or_insert(next)
    };
    let labels = records.iter().map(of_label).collect();
    let Some(values) = samples.numbers(field, records).ok().filter(|_| numbers.len() > MOST_LEVELS)
    else {
        return labels;
    };
    // A value below the limit of detection is NaN, and so in the lowest group.
    let mut sorted = Vec::from_iter(values.iter().map(|value| value.max(f64::MIN)));
    sorted.sort_by(f64::total_cmp);
    values
        .iter()
        .map(|value| MOST_LEVELS * sorted.partition_point(|other| other < value) / values.len())
        .collect()
}

/// The logarithm of each sample's dilution, from each metabolite's logarithms; and how many metabolites had no part in it.
pub(super) fn of_unmoved(mut logs: Vec<Vec<f64>>, levels: &[usize]) -> (Vec<f64>, usize) {
    for own in &mut logs {
        let reference = median(own.iter().copied());
        own.iter_mut().for_each(|log| *log -= reference);
    }
    let medians = |logs: &[&Vec<f64>]| {
        Vec::from_iter((0..levels.len()).map(|row| median(logs.iter().map(|own| own[row]))))
    };
    let of_all = medians(&Vec::from_iter(&logs));
    let (mut dilutions, mut moved) = (of_all.clone(), 0);
    // The first shift can make metabolites that stay seem to move, so the choice is made twice.
    for _ in 0..2 {
        let mut scored =
            Vec::from_iter(logs.iter().map(|own| (difference(own, &dilutions, levels), own)));
        scored.sort_by(|a, b| a.0.total_cmp(&b.0));
        let fewest = logs.len().div_ceil(2).max(FEWEST_METABOLITES);
        scored.truncate(scored.partition_point(|own| own.0 < EVIDENT).max(fewest));
        moved = logs.len() - scored.len();
        dilutions = medians(&Vec::from_iter(scored.into_iter().map(|own| own.1)));
        dilutions
            .iter_mut()
            .zip(&of_all)
            .filter(|pair| pair.0.is_nan())
            .for_each(|(own, all)| *own = *all);
        if moved == 0 {
            break;
        }
    }
    (dilutions, moved)
}

/// A normal score for the differences between the levels, by Wilson and Hilferty's cube root of chi-squared.
fn difference(logs: &[f64], dilutions: &[f64], levels: &[usize]) -> f64 {
    let (mut groups, mut squares) = (BTreeMap::<usize, [f64; 2]>::new(), 0.0);
    for (value, &level) in logs
        .iter()
        .zip(dilutions)
        .map(|(log, dilution)| log - dilution)
        .zip(levels)
        .filter(|own| !own.0.is_nan())
    {
        let [count, sum] = groups.entry(level).or_default();
        (*count, *sum, squares) = (*count + 1.0, *sum + value, squares + value * value);
    }
    let [count, sum] = [0, 1].map(|part| groups.values().map(|own| own[part]).sum::<f64>());
    let between =
        groups.values().map(|[count, sum]| sum * sum / count).sum::<f64>() - sum * sum / count;
    let freedom = groups.len() as f64 - 1.0;
    let (ratio, variance) =
        ((count - 1.0) * between / (squares - sum * sum / count) / freedom, 2.0 / (9.0 * freedom));
    // Nothing to compare is NaN, which this makes zero.
    ((ratio.cbrt() - 1.0 + variance) / variance.sqrt()).max(0.0)
}
