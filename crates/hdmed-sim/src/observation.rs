//! From each person's linear predictor to their outcome.

use hdmed_ising::{ChainRng, Coin};
use hdmed_likelihood::Family;
use hdmed_regression::{draw_log_gamma, mean_and_sd};
use hdmed_study::StudyBuilder;
use rand::RngExt;
use rand::seq::IndexedRandom;
use rand_distr::{Exp1, Poisson, StandardNormal, StudentT};

const COUNT_SIZE: f64 = 5.0;
const FREEDOM: f64 = 3.0;
/// That of the log of a unit exponential, so that both kinds of time have the same spread.
const LOG_TIME_SD: f64 = 1.2825;
/// The start and the level of each period of a baseline hazard that is high, then low, and then high again.
const BATHTUB: [[f64; 2]; 3] = [[0.0, 1.8], [0.2, 0.15], [3.0, 0.9]];
/// The shortest and the longest follow-up of the less exposed, and of the more.
const FOLLOW_UP: [[f64; 2]; 2] = [[3.0, 5.0], [0.5, 2.0]];
/// Between the grades, on the log-odds.
const CUTS: [f64; 3] = [-1.5, 0.0, 1.5];

#[derive(Clone, Copy, Debug)]
pub(crate) struct Observation {
    pub(crate) family: Family,
    pub(crate) log_normal: bool,
    /// The share of people who have the event, if it is chosen.
    pub(crate) event_share: Option<f64>,
}

impl Observation {
    /// What the predictors should average, for the scenarios that draw their own metabolites.
    pub(crate) fn intercept(self) -> f64 {
        match self.family {
            Family::Binary => -2.0,
            Family::Count => 1.0,
            _ => 5.0,
        }
    }

    /// Gives the study its `outcome`, and for times its `event`.
    pub(crate) fn add(
        self,
        builder: StudyBuilder,
        [predictors, exposure]: [&[f64]; 2],
        rng: &mut ChainRng,
    ) -> StudyBuilder {
        let is_relative = matches!(self.family, Family::Cox | Family::Ordinal);
        let centre = match self.event_share {
            Some(share) if self.family == Family::Binary => centre_for_risk(predictors, share),
            _ if is_relative => mean_and_sd(predictors).0,
            _ => 0.0,
        };
        let values =
            Vec::from_iter(predictors.iter().map(|&predictor| self.draw(predictor - centre, rng)));
        if !matches!(self.family, Family::Survival | Family::Cox) {
            return builder.outcome("outcome", &values);
        }
        // Follow-up ends for everyone when that share has had the event.
        let last = self.event_share.map(|share| {
            let mut times = values.clone();
            times.sort_by(f64::total_cmp);
            times[((share * times.len() as f64).round() as usize).clamp(1, times.len()) - 1]
        });
        let usual_exposure = mean_and_sd(exposure).0;
        let follow = |(&time, &exposure): (&f64, &f64)| {
            let [shortest, longest] = FOLLOW_UP[usize::from(exposure > usual_exposure)];
            let end = match self.family {
                _ if let Some(last) = last => last,
                Family::Cox => rng.random_range(shortest..longest),
                // As long as a stranger's time, which censors half.
                _ => self.draw(*predictors.choose(rng).unwrap_or(&0.0), rng),
            };
            (time.min(end), f64::from(time <= end))
        };
        let (times, events): (Vec<_>, Vec<_>) = values.iter().zip(exposure).map(follow).unzip();
        builder.outcome("outcome", &times).events("event", &events)
    }

    fn draw(self, predictor: f64, rng: &mut ChainRng) -> f64 {
        match self.family {
            Family::Binary => f64::from(Coin::default().toss(predictor, rng)),
            Family::Survival if self.log_normal => {
                (predictor + LOG_TIME_SD * rng.sample::<f64, _>(StandardNormal)).exp()
            }
            Family::Survival => predictor.exp() * rng.sample::<f64, _>(Exp1),
            Family::Cox => time_in_bathtub(rng.sample::<f64, _>(Exp1) / predictor.exp()),
            Family::Ordinal => {
                let uniform: f64 = rng.random();
                CUTS.iter().filter(|&cut| uniform * (1.0 + (cut - predictor).exp()) < 1.0).count()
                    as f64
            }
            Family::Count => {
                let mean = (predictor + draw_log_gamma(COUNT_SIZE, rng)).exp() / COUNT_SIZE;
                Poisson::new(mean.min(1e14)).map_or(0.0, |poisson| rng.sample(poisson))
            }
            Family::StudentT => {
                predictor + rng.sample(StudentT::new(FREEDOM).expect("they are positive"))
            }
            _ => predictor + rng.sample::<f64, _>(StandardNormal),
        }
    }
}

/// When the baseline's cumulative hazard reaches this.
fn time_in_bathtub(mut hazard: f64) -> f64 {
    for period in BATHTUB.windows(2) {
        let ([start, level], end) = (period[0], period[1][0]);
        if hazard < level * (end - start) {
            return start + hazard / level;
        }
        hazard -= level * (end - start);
    }
    let [start, level] = BATHTUB[BATHTUB.len() - 1];
    start + hazard / level
}

/// What to take from these log-odds so that the mean risk is `share`, by bisection.
fn centre_for_risk(log_odds: &[f64], share: f64) -> f64 {
    let (mut low, mut high) = (-60.0, 60.0);
    for _ in 0..40 {
        let middle = f64::midpoint(low, high);
        let events: f64 = log_odds.iter().map(|own| 1.0 / (1.0 + (middle - own).exp())).sum();
        *if events > share * log_odds.len() as f64 { &mut low } else { &mut high } = middle;
    }
    low
}
