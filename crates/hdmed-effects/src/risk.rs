//! Effects on the probability of a binary outcome, by g-computation.

/// The natural effects as differences in risk.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct RiskDifferences {
    /// Of changing the exposure while the metabolites stay as they would be at the reference.
    pub direct: f64,
    /// Of then changing the metabolites too.
    pub indirect: f64,
    /// The risk from which they start, with everyone at the reference.
    pub reference: f64,
}

impl RiskDifferences {
    /// Averages counterfactual risks over people, which holds for common outcomes as for rare.
    ///
    /// `direct` and `indirect` are the effects of the contrast on the log-odds. Each person is
    /// given as their log-odds had their exposure been the reference, and a weight.
    pub fn new(direct: f64, indirect: f64, people: impl IntoIterator<Item = (f64, f64)>) -> Self {
        Self::through(|log_odds| 1.0 / (1.0 + (-log_odds).exp()), direct, indirect, people)
    }

    /// The same for any outcome whose `mean` is a function of its linear predictor.
    pub fn through(
        mean: impl Fn(f64) -> f64,
        direct: f64,
        indirect: f64,
        people: impl IntoIterator<Item = (f64, f64)>,
    ) -> Self {
        let paths = people
            .into_iter()
            .map(|(at, weight)| ([at, at + direct, at + (direct + indirect)], weight));
        Self::of_people(mean, paths)
    }

    /// The same where the effects differ between people. Each is given as a weight and three linear
    /// predictors: at the reference, then with the exposure changed, then with the metabolites too.
    pub fn of_people(
        mean: impl Fn(f64) -> f64,
        people: impl IntoIterator<Item = ([f64; 3], f64)>,
    ) -> Self {
        let (mut risks, mut total) = ([0.0; 3], 0.0);
        for (predictors, weight) in people {
            for (risk, predictor) in risks.iter_mut().zip(predictors) {
                *risk += weight * mean(predictor);
            }
            total += weight;
        }
        Self {
            direct: (risks[1] - risks[0]) / total,
            indirect: (risks[2] - risks[1]) / total,
            reference: risks[0] / total,
        }
    }
}
