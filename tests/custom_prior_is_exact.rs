//! A prior written outside the library, with only the required method, is sampled exactly.

use hdmed::{Analysis, Error, MetaboliteIndex, PlsModel, PriorContext, SelectionPrior};

use crate::support::monte_carlo::*;
use crate::support::toy::{self, SITES, Toy};

/// Log-probability `s - s^2 / 4` for `s` selected sites.
#[derive(Clone)]
struct Crowding;

impl SelectionPrior for Crowding {
    fn log_odds(&self, site: MetaboliteIndex, selected: &[bool], _: &PriorContext<'_>) -> f64 {
        let others = selected.iter().filter(|&&one| one).count() - usize::from(selected[site]);
        1.0 - (2.0 * others as f64 + 1.0) / 4.0
    }
}

fn log_prior(state: usize) -> f64 {
    let size = f64::from(state.count_ones());
    size - size * size / 4.0
}

#[test]
fn as_the_exposure_prior_it_gives_its_exact_posterior() {
    let toy = Toy::new();
    let fit =
        toy::long_analysis().exposure_prior(Crowding).fit(&toy.study(), &toy::network()).unwrap();
    let exact = normalise(
        (0..1 << SITES).map(|state| log_prior(state) + toy.exposure_log_likelihood(state)),
    );
    assert_distribution(&states(&fit, |draw| draw.exposed), &exact);
}

#[test]
fn as_the_outcome_prior_it_is_recovered_when_nothing_is_exposed() {
    let analysis = toy::long_analysis()
        .exposure_prior(toy::Fixed(0))
        .outcome_model(PlsModel::with_prior(Crowding));
    let fit = analysis.fit(&Toy::new().study(), &toy::network()).unwrap();
    assert_distribution(
        &states(&fit, |draw| draw.affects_outcome),
        &normalise((0..1 << SITES).map(log_prior)),
    );
}

#[test]
fn a_prior_that_answers_nan_is_an_error_not_a_result() {
    #[derive(Clone)]
    struct Broken;
    impl SelectionPrior for Broken {
        fn log_odds(&self, _: MetaboliteIndex, _: &[bool], _: &PriorContext<'_>) -> f64 {
            f64::NAN
        }
    }
    for analysis in [
        Analysis::new().exposure_prior(Broken),
        Analysis::new().outcome_model(PlsModel::with_prior(Broken)),
    ] {
        let error = analysis.fit(&Toy::new().study(), &toy::network()).unwrap_err();
        assert!(
            matches!(error, Error::Prior(_)) && error.to_string().contains("Broken gave NaN"),
            "{error}"
        );
    }
}
