//! Outcomes of each family, drawn with no help from the library.

use hdmed::ndarray::Array1;
use hdmed::rand::RngExt;
use hdmed::{ChainRng, Family, StudyBuilder};
use rand_distr::{Exp1, Gamma, Poisson, StandardNormal, StudentT};

/// Gives a study the outcome `y`, with `event` or `offset`. The family's own parameter is the
/// Weibull's scale, the negative binomial's size, the degrees of freedom, or the gap between two cuts.
pub(crate) fn observe(
    builder: StudyBuilder,
    family: Family,
    predictor: &Array1<f64>,
    own: f64,
    rng: &mut ChainRng,
) -> StudyBuilder {
    let noise = predictor.mapv(|_| rng.sample::<f64, _>(StandardNormal));
    match family {
        Family::Survival | Family::Cox => {
            let sign = if family == Family::Cox { -own } else { 1.0 };
            let times =
                predictor.mapv(|at| (sign * at).exp() * rng.sample::<f64, _>(Exp1).powf(own));
            let ends = (1.5 * noise).exp();
            let pairs = || times.iter().zip(&ends);
            builder
                .outcome("y", &Vec::from_iter(pairs().map(|(time, end)| time.min(*end))))
                .events("event", &Vec::from_iter(pairs().map(|(time, end)| f64::from(time <= end))))
        }
        Family::Count => {
            let counts = (predictor + 0.5 * &noise).mapv(|at| {
                let mean = rng.sample(Gamma::new(own, at.exp() / own).unwrap());
                Poisson::new(mean.min(1e14)).map_or(0.0, |poisson| rng.sample(poisson))
            });
            builder.outcome("y", &counts).offset("offset", &(0.5 * noise))
        }
        Family::StudentT => {
            builder.outcome("y", &predictor.mapv(|at| at + rng.sample(StudentT::new(own).unwrap())))
        }
        Family::Ordinal => {
            let grade = |at: f64| {
                let uniform: f64 = rng.random();
                [-own / 2.0, own / 2.0]
                    .iter()
                    .filter(|&cut| uniform < 1.0 / (1.0 + (cut - at).exp()))
                    .count() as f64
            };
            builder.outcome("y", &predictor.mapv(grade))
        }
        Family::Binary => builder.outcome(
            "y",
            &predictor.mapv(|at| f64::from(rng.random_bool(1.0 / (1.0 + (-at).exp())))),
        ),
        _ => builder.outcome("y", &(predictor + noise)),
    }
}
