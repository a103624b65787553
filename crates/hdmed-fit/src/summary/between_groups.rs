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
            // The groups are independent, but their chains share a seed, so one is read backwards.
            let (own, others) = (draws(fit), Vec::from_iter(draws(first)));
            let estimate = Estimate::of(
                own.iter().zip(others.iter().rev()).map(|(a, b)| a - b),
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
