//! Each exact step alone, from independent draws of the exact posterior. It must leave their means as they are, and must not
//! without any one term of its ratio.

use hdmed_effects::Slopes;
use hdmed_graph::{MetaboliteIndex, Network};
use hdmed_ising::{ChainRng, Coin, Phase};
use hdmed_likelihood::Family;
use hdmed_regression::{Slab, dot, mean_and_sd};
use hdmed_study::{Error, Metabolite, Study};
use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;

use super::delayed_acceptance::DelayedAcceptance;
use super::hamiltonian::Hamiltonian;
use super::importance_chain::ImportanceChain;
use super::parameters::Parameters;
use super::size::Size;
use super::stride::Stride;
use crate::analysis::Analysis;
use crate::outcome::{Iteration, LEFT_OUT, OutcomeChain, SlopePrior, Term};
use crate::problem::Problem;
use crate::response::Response;
use crate::run::draw::Draw;

const SITE: MetaboliteIndex = MetaboliteIndex::new(0);
const GIVEN: (&[bool], Phase) = (&[false], Phase::Sampling);
const STARTS: usize = 20_000;

/// Three events among sixteen, which is far from Gaussian.
fn problem() -> Problem {
    let wave = |rate: f64| Vec::from_iter((0..16).map(|row| (rate * f64::from(row)).sin()));
    let events = Vec::from_iter((0..16).map(|row| f64::from([1, 2, 8].contains(&row))));
    let study = Study::builder()
        .exposure("x", &wave(2.3))
        .outcome("y", &events)
        .metabolite(Metabolite::new("m", &wave(1.0)));
    let mut network = Network::new();
    network.add_members("p", ["m"]);
    Analysis::new().family(Family::Binary).prepare(&study.build().unwrap(), &network).unwrap()
}

/// The one metabolite has a standard normal slope, or with equal probability none.
struct OneSlope([bool; 1]);

impl OneSlope {
    fn describe(is_selected: bool, prior: &mut SlopePrior) {
        is_selected.then(|| prior.add(0, [(SITE, 1.0)]));
    }
}

impl OutcomeChain for OneSlope {
    fn update(&mut self, iteration: &mut Iteration<'_, '_>) -> Result<f64, Error> {
        let (regression, mut slope) =
            (iteration.response.regression(&[SITE], Slab::new(1.0)), Vec::new());
        regression.draw(&mut slope, iteration.rng);
        self.0 = [Coin::default().toss(regression.log_bayes_factor(), iteration.rng)];
        self.0[0].then(|| iteration.slopes.add(SITE, slope[0]));
        Ok(1.0)
    }

    fn slope_prior(&self, prior: &mut SlopePrior) -> bool {
        Self::describe(self.0[0], prior);
        true
    }

    fn propose(
        &mut self,
        Iteration { response, rng, second_stage, .. }: &mut Iteration<'_, '_>,
    ) -> Option<Result<f64, Error>> {
        let (evidence, wanted) =
            (response.regression(&[SITE], Slab::new(1.0)).log_bayes_factor(), !self.0[0]);
        self.0[0] ^= Coin::accept(if wanted { evidence } else { -evidence }, rng)
            && second_stage.confirms(&|prior| Self::describe(wanted, prior), response, rng);
        Some(Ok(1.0))
    }

    fn affects_outcome(&self) -> &[bool] {
        &self.0
    }
}

/// The intercept, the direct effect and the slope, by rejection from the prior.
fn exact_draws(problem: &Problem) -> Vec<[f64; 3]> {
    let (x, m, events) = (
        problem.regressors.adjustment.exposure(),
        problem.regressors.values(SITE),
        &problem.outcome.coded.values,
    );
    let log_likelihood = |own: &[f64; 3]| -> f64 {
        let term = |row: usize| {
            let log_odds = own[0] + own[1] * x[row] + own[2] * m[row];
            events[row] * log_odds - log_odds.exp().ln_1p()
        };
        (0..16).map(term).sum()
    };
    let from_prior = |rng: &mut ChainRng| {
        [10.0, 2.5, f64::from(rng.random::<bool>())]
            .map(|sd| sd * rng.sample::<f64, _>(StandardNormal))
    };
    let rng = &mut ChainRng::seed_from_u64(1);
    let top = (0..200_000).map(|_| log_likelihood(&from_prior(rng))).fold(f64::MIN, f64::max);
    let tries = std::iter::repeat_with(|| {
        Some(from_prior(rng)).filter(|own| Coin::accept(log_likelihood(own) - top, rng))
    });
    tries.flatten().take(STARTS).collect()
}

type Step<'s, 'a> = &'s mut dyn FnMut(&mut DelayedAcceptance<'a>, &mut Draw<'a>, &mut ChainRng);

/// The largest change in a mean, in standard errors. The step leaves its result in the draw's predictor.
fn drift<'a>(problem: &'a Problem, starts: &[[f64; 3]], step: Step<'_, 'a>) -> f64 {
    let (rng, x) = (&mut ChainRng::seed_from_u64(2), problem.regressors.adjustment.exposure());
    let (likelihood, response, slopes) =
        (problem.start_likelihood(), Response::new(problem), Slopes::new(problem.whole_graph()));
    let mut draw = Draw {
        model: Box::new(OneSlope([false])),
        likelihood,
        response,
        slopes,
        predictor: vec![0.0; 16],
        residual_sd: 1.0,
    };
    let (mut steps, mut changes) = (DelayedAcceptance::new(problem), [const { Vec::new() }; 5]);
    let measures = |draw: &Draw<'_>| {
        let (predictor, is_selected) = (&draw.predictor, draw.slopes.iter().len() > 0);
        let log_likelihood = predictor
            .iter()
            .enumerate()
            .map(|(row, &at)| draw.likelihood.term(row, at).unwrap().value)
            .sum();
        [
            predictor.iter().sum(),
            dot(predictor, x),
            dot(predictor, predictor).ln(),
            f64::from(is_selected),
            log_likelihood,
        ]
    };
    for &[intercept, direct, slope] in starts {
        draw.model = Box::new(OneSlope([slope != 0.0]));
        steps.present.1.position.clear();
        steps.restart(&mut draw, || 0.0).unwrap();
        let (posterior, point) = &mut steps.present;
        // The coefficients are linear in the position, and triangular, so each coordinate can be solved for in turn.
        let wanted = &[slope, intercept, direct][usize::from(slope == 0.0)..];
        for place in
            [0, 2, 1].into_iter().filter_map(|place: usize| (place + wanted.len()).checked_sub(3))
        {
            let [at_zero, at_one] = [0.0, 1.0].map(|position| {
                point.position[place] = position;
                posterior.evaluate(point, &mut draw.response, &mut *draw.likelihood, None);
                point.coefficients[place]
            });
            point.position[place] = (wanted[place] - at_zero) / (at_one - at_zero);
        }
        posterior.evaluate(point, &mut draw.response, &mut *draw.likelihood, None);
        posterior.write(point, &mut draw);
        let before = measures(&draw);
        step(&mut steps, &mut draw, rng);
        changes
            .iter_mut()
            .zip(measures(&draw))
            .zip(before)
            .for_each(|((changes, after), before)| changes.push(after - before));
    }
    assert!(
        changes[0].iter().filter(|change| change.abs() > 1e-3).count() > STARTS / 10,
        "it hardly moves"
    );
    let in_errors = |changes: &Vec<f64>| {
        let (mean, sd) = mean_and_sd(changes);
        mean.abs() * (STARTS as f64).sqrt() / sd
    };
    changes.iter().map(in_errors).fold(0.0, f64::max)
}

fn assert_needs_each<'a>(
    name: &str,
    terms: &[Term],
    (problem, starts): (&'a Problem, &[[f64; 3]]),
    mut step: impl FnMut(&mut DelayedAcceptance<'a>, &mut Draw<'a>, &mut ChainRng),
) {
    for left_out in [None].into_iter().chain(terms.iter().copied().map(Some)) {
        LEFT_OUT.set(left_out);
        let drift = drift(problem, starts, &mut step);
        assert_eq!(drift > 4.5, left_out.is_some(), "{name} without {left_out:?}: {drift}");
    }
}

#[test]
fn each_step_keeps_the_posterior_and_needs_each_term() {
    let problem = &problem();
    let starts = exact_draws(problem);
    let case = (problem, &starts[..]);
    for stride in [Stride::SweepAndRedraw, Stride::EachMove] {
        assert_needs_each(
            &format!("{stride:?}"),
            &[Term::SecondStage],
            case,
            |steps, draw, rng| {
                steps.sweep(draw, stride, GIVEN, rng).unwrap();
                steps.present.0.write(&steps.present.1, draw);
            },
        );
    }
    assert_needs_each("a wider size", &[Term::SizeProposal], case, |steps, draw, rng| {
        steps.size = Size::Drawn { mean: 0.5, sd: 1.5 };
        steps.sweep(draw, Stride::SweepAndRedraw, GIVEN, rng).unwrap();
        steps.present.0.write(&steps.present.1, draw);
    });
    assert_needs_each("latent variables", &[], case, |steps, draw, rng| {
        steps.sweep_given_latent_variables(draw, GIVEN, rng).unwrap();
        steps.present.0.write(&steps.present.1, draw);
    });
    let mut hamiltonian = Hamiltonian::new(problem);
    assert_needs_each("Hamiltonian", &[Term::Kinetic], case, |steps, draw, rng| {
        let (posterior, point) = &mut steps.present;
        hamiltonian.update(posterior, point, draw, Phase::Sampling, rng);
        posterior.write(point, draw);
    });
    let mut parameters = Parameters::new(&*problem.start_likelihood(), 16);
    assert_needs_each(
        "stretch",
        &[Term::StretchedPrior, Term::Jacobian],
        case,
        |steps, draw, rng| {
            let (posterior, point) = &mut steps.present;
            parameters.stretch(&mut *draw.likelihood, point, Phase::Sampling, rng);
            posterior.write(point, draw);
        },
    );
    let mut chain = None;
    assert_needs_each("importance chain", &[Term::Holding], case, |_, draw, rng| {
        let is_first = chain.is_none();
        chain
            .get_or_insert_with(ImportanceChain::default)
            .update(draw, GIVEN, is_first, rng)
            .unwrap();
    });
}
