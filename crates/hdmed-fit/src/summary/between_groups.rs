//! The differences between groups that were fitted apart.

use hdmed_diagnostics::Estimate;
use ndarray::Array2;

use super::whole::Summary;
use crate::draws::Fit;

/// One group's effect less the first group's.
#[derive(Clone, Debug, PartialEq)]
pub struct Difference {
    /// The names of the two contrasts.
    pub contrasts: [String; 2],
    /// The effect's name in the tables, and in words.
    pub effect: [String; 2],
    /// On the scale of the linear predictor.
    pub estimate: Estimate,
}

/// Those of the direct, the indirect and the total effect; none unless there are groups.
pub fn between_groups(fits: &[(&Fit, &Summary)]) -> Vec<Difference> {
    let mut differences = Vec::new();
    for (place, &(fit, summary)) in
        fits.iter().enumerate().filter(|own| own.1.0.run().contrast.group.is_some())
    {
        let Some((first, _)) =
            fits[..place].iter().find(|own| own.0.run().contrast.term == fit.run().contrast.term)
        else {
            continue;
        };
        let series: [fn(&Fit) -> Array2<f64>; 3] = [Fit::nde, Fit::nie, Fit::te];
        for (draws, effect) in series.into_iter().zip([&summary.nde, &summary.nie, &summary.te]) {
            let (own, others) = (Vec::from_iter(draws(fit)), Vec::from_iter(draws(first)));
            let estimate = Estimate::of(
                paired(&own, &others, fit.run().imputations.unwrap_or(1)),
                summary.options.level(),
            );
            differences.extend(estimate.map(|estimate| Difference {
                contrasts: [fit, first].map(|own| own.run().contrast.name()),
                effect: [effect.name.clone(), effect.label.clone()],
                estimate,
            }));
        }
    }
    differences
}

/// The differences of two groups' draws, within each of so many completed data sets. Every draw counts, though one group's
/// chains may be longer. The groups are independent, but their chains share a seed, so one is read backwards.
fn paired(own: &[f64], others: &[f64], data_sets: usize) -> Vec<f64> {
    let sets = own.chunks(own.len() / data_sets).zip(others.chunks(others.len() / data_sets));
    let within = |(own, others): (&[f64], &[f64])| {
        let length = own.len().max(others.len());
        let at = |draws: &[f64], place: usize| draws[place * draws.len() / length];
        Vec::from_iter((0..length).map(|place| at(own, place) - at(others, length - 1 - place)))
    };
    sets.flat_map(within).collect()
}

#[cfg(test)]
mod tests {
    use super::paired;

    #[test]
    fn chains_of_unequal_lengths_are_paired_within_each_data_set() {
        assert_eq!(paired(&[1.0, 2.0, 30.0, 40.0], &[1.0, 10.0], 2), [0.0, 1.0, 20.0, 30.0]);
    }
}
