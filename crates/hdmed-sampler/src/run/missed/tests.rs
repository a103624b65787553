//! The change is that between two whole regressions, each solved by elimination.

use hdmed_effects::Slopes;
use hdmed_graph::{MetaboliteIndex, Network};
use hdmed_study::Study;
use ndarray::{Array1, Array2, ArrayView1, Axis, s};
use rand::SeedableRng;

use super::*;
use crate::analysis::Analysis;
use crate::problem::Composite;

const SAMPLES: usize = 30;

fn problem() -> Problem {
    let rng = &mut ChainRng::seed_from_u64(1);
    let mut values = Array2::from_shape_simple_fn((SAMPLES, 8), || rng.random::<f64>());
    let shared = values.sum_axis(Axis(1)).insert_axis(Axis(1));
    values.scaled_add(0.3, &shared);
    let ids = ["a", "b", "c", "d", "e"];
    let builder = Study::builder().exposure("x", values.column(5)).covariate("z", values.column(6));
    let study = builder.outcome("y", values.column(7)).metabolites(ids, values.slice(s![.., ..5]));
    let mut network = Network::new();
    network.add_members("all", ids);
    let mut problem = Analysis::new().prepare(&study.build().unwrap(), &network).unwrap();
    problem.settings.interaction = true;
    let composites = [("component", [0.4; 5]), ("signature", [0.9, 0.0, -0.4, 0.2, 0.3])];
    problem = problem
        .with_composites(&composites.map(|(name, weights)| Composite::new(name, weights.into())))
        .unwrap();
    problem
}

fn solve(mut matrix: Array2<f64>, mut right: Array1<f64>) -> Array1<f64> {
    for pivot in 0..right.len() {
        let (row, value) = (matrix.row(pivot).to_owned(), right[pivot]);
        for other in (0..right.len()).filter(|&other| other != pivot) {
            let factor = matrix[[other, pivot]] / row[pivot];
            matrix.row_mut(other).scaled_add(-factor, &row);
            right[other] -= factor * value;
        }
    }
    right / matrix.diag()
}

#[test]
fn with_composites_and_an_interaction() {
    let (problem, site) = (problem(), MetaboliteIndex::new);
    let column = |site| ArrayView1::from(problem.regressors.values(site)).to_owned();
    let flat = problem.regressors.adjustment.projection().columns().iter();
    let flat = Vec::from_iter(flat.map(|values| (Array1::from(values.clone()), 0.0)));
    // The products of some columns after the flat ones, each with its prior precision.
    let system = |columns: &[(Array1<f64>, f64)], outcome: &Array1<f64>| {
        let all = Vec::from_iter(flat.iter().chain(columns));
        let entry = |(a, b): (usize, usize)| all[a].0.dot(&all[b].0) + f64::from(a == b) * all[a].1;
        let right = Array1::from_iter(all.iter().map(|own| own.0.dot(outcome)));
        (Array2::from_shape_fn([all.len(); 2], entry), right)
    };
    let effect_on = |values: &Array1<f64>| {
        let (matrix, right) = system(&[], values);
        solve(matrix, right)[flat.len() - 1]
    };
    let moments = |columns: &[(Array1<f64>, f64)], outcome: &Array1<f64>| {
        let effects = flat.iter().map(|_| 0.0).chain(columns.iter().map(|own| effect_on(&own.0)));
        let (effects, (matrix, right)) = (Array1::from_iter(effects), system(columns, outcome));
        let weights = solve(matrix, effects.clone());
        [weights.dot(&right), weights.dot(&effects)]
    };

    let mut slopes = Slopes::new(problem.whole_graph());
    [3, 0].into_iter().for_each(|selected| slopes.add(site(selected), 1.0));
    slopes.add_diffuse(site(5), 0.3);
    slopes.add_diffuse(site(6), -0.6);
    slopes.add_interaction(site(3), 0.2);
    let controls = DoubleSelectionControls {
        singles: vec![(site(1), 0.4), (site(3), 0.3)],
        score: vec![(site(1), 0.5), (site(2), -0.2), (site(4), 0.7)],
    };
    let outcome = Array1::from(problem.outcome.coded.values.clone())
        - 0.3 * column(site(5))
        - 0.2 * column(problem.regressors.product_column(site(3)));
    let mut columns = Vec::from([3, 0].map(|selected| (column(site(selected)), 0.01)));
    let narrow = moments(&columns, &(&outcome + 0.6 * column(site(6))));
    let score = 0.5 * column(site(1)) - 0.2 * column(site(2)) + 0.7 * column(site(4));
    columns.extend([(column(site(1)), 1.0 / 0.16), (column(site(3)), 1.0 / 0.09), (score, 1.0)]);
    let wide = moments(&columns, &outcome);

    let response = &mut Response::new(&problem);
    let mut widening = ControlAdjustment::new(&problem, (&controls, 1.0), response);
    // An earlier draw leaves one row that serves, and two that must go.
    let mut earlier = Slopes::new(problem.whole_graph());
    [0, 4, 3].into_iter().for_each(|selected| earlier.add(site(selected), 1.0));
    widening.change(&earlier, 1.0, response);
    let [without, with] = [0.0, 2.0].map(|sd| widening.change(&slopes, sd, response));
    let mean = wide[0] - narrow[0] + 0.6 * effect_on(&column(site(6)));
    assert!((with[0] - mean).abs() < 1e-10, "{with:?} against {mean}");
    assert!((with[1] - without[1] - 4.0 * (wide[1] - narrow[1])).abs() < 1e-10, "{with:?}");
}
