//! A large study is sampled by shorter ways, which must give the same answers.

use hdmed::ndarray::{Array1, Array2, Axis};
use hdmed::rand::{RngExt, SeedableRng};
use hdmed::sim::{Scenario, Simulation};
use hdmed::{Analysis, ChainRng, ExtraColumn, Family, Fit, JointModel, Metabolite, Network, Study};
use rand_distr::Exp1;

use crate::support::dense::{invert, matrix};
use crate::support::families::observe;
use crate::support::monte_carlo::{assert_mean, mean_and_error};
use crate::support::toy::normal;

/// Enough for a study to be large.
const PEOPLE: usize = 17_000;

fn fit(family: Family, study: &Study) -> Fit {
    let mut network = Network::new();
    network.add_members("0", ["0"]);
    let analysis = Analysis::new().family(family).outcome_model(JointModel::new());
    let analysis = analysis.always(["0"]).contrast(1.0, 0.0).chains(2).warmup(200).draws(1500);
    analysis.fit(study, &network).unwrap()
}

/// The posterior is then the normal of a logistic regression, to a hundredth of its deviation.
#[test]
fn a_binary_fit_has_the_mean_and_variance_of_maximum_likelihood() {
    let rng = &mut ChainRng::seed_from_u64(1);
    let x = normal(PEOPLE, rng);
    let mediator = normal(PEOPLE, rng) + 0.5 * &x;
    let builder = Study::builder().exposure("x", &x).metabolite(Metabolite::new("0", &mediator));
    let study = observe(builder, Family::Binary, &(0.8 * &mediator), 1.0, rng).build().unwrap();

    let design = matrix(PEOPLE, &[Array1::ones(PEOPLE), x, mediator]);
    let (mut mode, mut variance) = (Array1::zeros(3), 0.0);
    for _ in 0..10 {
        let risks = design.dot(&mode).mapv(|at: f64| 1.0 / (1.0 + (-at).exp()));
        let weighted = &design * &(&risks * (1.0 - &risks)).insert_axis(Axis(1));
        let covariance = invert(&design.t().dot(&weighted)).0;
        mode += &covariance.dot(&design.t().dot(&(&study.outcome().values() - &risks)));
        variance = covariance[[1, 1]];
    }

    let direct = fit(Family::Binary, &study).nde();
    assert_mean("direct effect", direct.iter().copied(), mode[1]);
    assert_mean("its variance", direct.iter().map(|own| (own - mode[1]).powi(2)), variance);
}

/// Follow-up ends at time 1, far short of the typical time, so the shape and the intercept are all but one parameter.
#[test]
fn with_rare_events_a_survival_fit_mixes_and_agrees_with_maximum_likelihood() {
    let rng = &mut ChainRng::seed_from_u64(1);
    let (x, mediator) = (normal(PEOPLE, rng), normal(PEOPLE, rng));
    let times = (0.5 * &x + 0.8 * &mediator)
        .mapv(|at| (rng.sample::<f64, _>(Exp1) / (at - 3.5).exp()).powf(0.25).min(1.0));
    let events = times.mapv(|time| f64::from(time < 1.0));
    let builder = Study::builder().exposure("x", &x).outcome("y", &times).events("event", &events);
    let study = builder.metabolite(Metabolite::new("0", &mediator)).build().unwrap();

    // The log of the cumulative hazard is linear in these, and the last slope is the shape.
    let design = matrix(PEOPLE, &[Array1::ones(PEOPLE), x, mediator.clone(), times.ln()]);
    let mut mode = Array1::from(vec![-3.5, 0.5, 0.8, 4.0]);
    for _ in 0..10 {
        let hazards = design.dot(&mode).exp();
        let mut score = design.t().dot(&(&events - &hazards));
        let mut information = design.t().dot(&(&design * &hazards.insert_axis(Axis(1))));
        score[3] += events.sum() / mode[3];
        information[[3, 3]] += events.sum() / (mode[3] * mode[3]);
        mode += &invert(&information).0.dot(&score);
    }
    let restricted_mean = |x: f64| {
        let at_end = (mode[0] + mode[1] * x + mode[2] * &mediator).exp();
        let alive = |time: f64| (-time.powf(mode[3]) * &at_end).exp().mean().unwrap();
        (0..200).map(|step| alive((f64::from(step) + 0.5) / 200.0)).sum::<f64>() / 200.0
    };

    let fit = fit(Family::Survival, &study);
    let direct = Vec::from_iter(fit.nde());
    let effective = fit.nde().var(1.0) / mean_and_error(&direct).1.powi(2);
    assert!(effective > 500.0, "{effective}");
    assert_mean("direct effect", direct, -mode[1] / mode[3]);
    let difference = restricted_mean(1.0) - restricted_mean(0.0);
    assert_mean("restricted mean", fit.differences().unwrap()[0].clone(), difference);
}

/// The effects are so strong that the risk sets differ in their mean predictor, which the approximation knows nothing of.
#[test]
fn a_cox_fit_with_late_entry_has_the_mean_and_variance_of_the_partial_likelihood() {
    let rng = &mut ChainRng::seed_from_u64(1);
    let (x, mediator) = (normal(PEOPLE, rng), normal(PEOPLE, rng));
    let entries = Array1::from_shape_simple_fn(PEOPLE, || rng.random::<f64>());
    let waits = (2.5 * &x + &mediator).mapv(|at| rng.sample::<f64, _>(Exp1) / at.exp());
    let (exits, events) =
        (&entries + waits.mapv(|wait| wait.min(3.0)), waits.mapv(|wait| f64::from(wait < 3.0)));
    let builder = Study::builder().exposure("x", &x).outcome("y", &exits).events("event", &events);
    let builder = builder.extra(ExtraColumn::ENTRY, "entry", &entries);
    let study = builder.metabolite(Metabolite::new("0", &mediator)).build().unwrap();

    // Going back in time, a person joins the risk set at the exit and leaves it at the entry.
    let mut changes = Vec::from_iter(
        (0..PEOPLE).flat_map(|row| [(exits[row], row, 1.0), (entries[row], row, -1.0)]),
    );
    changes.sort_by(|a, b| b.0.total_cmp(&a.0));
    let design = matrix(PEOPLE, &[x, mediator]);
    let outer = |own: &Array1<f64>| own * &own.view().insert_axis(Axis(1));
    let (mut mode, mut covariance) = (Array1::from(vec![2.5, 1.0]), Array2::zeros([2, 2]));
    for _ in 0..5 {
        let (mut total, mut first, mut second) = (0.0, Array1::zeros(2), Array2::zeros([2, 2]));
        let (mut score, mut information) = (Array1::<f64>::zeros(2), Array2::<f64>::zeros([2, 2]));
        for &(_, row, sign) in &changes {
            let own = design.row(row).to_owned();
            let risk = sign * own.dot(&mode).exp();
            total += risk;
            first.scaled_add(risk, &own);
            second.scaled_add(risk, &outer(&own));
            if sign * events[row] > 0.0 {
                score += &(own - &first / total);
                information += &(&second / total - outer(&(&first / total)));
            }
        }
        covariance = invert(&information).0;
        mode += &covariance.dot(&score);
    }

    let fit = fit(Family::Cox, &study);
    // The prior, N(0, 2.5^2), draws the mode in by a hundredth of its deviation.
    let mean = mode[0] * (1.0 - covariance[[0, 0]] / 6.25);
    let direct = Vec::from_iter(fit.nde());
    let effective = fit.nde().var(1.0) / mean_and_error(&direct).1.powi(2);
    assert!(effective > 1500.0, "{effective}");
    assert_mean("its variance", direct.iter().map(|own| (own - mean).powi(2)), covariance[[0, 0]]);
    assert_mean("direct effect", direct, mean);

    let (alone, sd) =
        (fit.summary().metabolites[0].with_outcome.unwrap().coefficient, design.column(1).std(1.0));
    let error = sd * covariance[[1, 1]].sqrt();
    assert!(
        (alone.estimate - sd * mode[1]).abs() < 0.02 * error
            && (alone.se / error - 1.0).abs() < 0.01,
        "{alone:?}"
    );
}

/// Left out of a regression, its many mediators would make the times seem too varied for a Weibull.
#[test]
fn many_mediators_are_not_taken_for_heavy_tails() {
    let simulation = Simulation::new(Scenario::S2).samples(10_000).family(Family::Survival);
    let data = simulation.generate(1).unwrap();
    let problem = Analysis::new()
        .outcome_model(hdmed::PlsModel::new())
        .family(Family::Survival)
        .prepare(&data.study, &data.network);
    let steps = problem.unwrap().study().notes().steps.join(" ");
    assert!(steps.contains("censored") && !steps.contains("sandwich"), "{steps}");
}
