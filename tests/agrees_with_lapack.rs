//! LAPACK as the oracle for the hand-written Cholesky updates, eigenvectors and PLS weights.

use approx::assert_abs_diff_eq;
use hdmed::ndarray::{Array1, Array2, Axis};
use hdmed::pls::Scores;
use hdmed::rand::SeedableRng;
use hdmed::regression::{Noise, Predictor, Slab, SlabRegression};
use hdmed::{Analysis, ChainRng, Reach};
use ndarray_linalg::{DeterminantC, Eigh, SolveC, UPLO};

use crate::support::dense::matrix;
use crate::support::toy::{self, Toy, normal};

#[test]
fn updated_factors_match_fresh_factorisations() {
    let rng = &mut ChainRng::seed_from_u64(1);
    let (y, mut columns) = (normal(50, rng), Vec::from_iter((0..40).map(|_| normal(50, rng))));
    let mut regression = SlabRegression::new(Slab::new(2.0), Noise::UNIT);
    for (position, x) in columns.iter().enumerate() {
        regression.push(Predictor::new(
            &Vec::from_iter(columns[..position].iter().map(|other| other.dot(x))),
            x.dot(x),
            x.dot(&y),
        ));
    }
    for position in [39, 0, 17, 3, 30, 1] {
        columns.remove(position);
        regression.remove(position);
        let x = matrix(50, &columns);
        let (precision, products) =
            (x.t().dot(&x) + Array2::<f64>::eye(columns.len()) / 2.0, x.t().dot(&y));
        let explained = products.dot(&precision.solvec(&products).unwrap());
        assert_abs_diff_eq!(
            regression.log_bayes_factor(),
            (explained - (precision * 2.0).ln_detc().unwrap()) / 2.0,
            epsilon = 1e-9
        );
    }
}

#[test]
fn pls_weights_are_the_leading_eigenvector() {
    let toy = Toy::new();
    let problem = Analysis::new()
        .outcome_model(hdmed::PlsModel::new())
        .prepare(&toy.study(), &toy::network())
        .unwrap();
    let mut scores = Scores::new(problem.graph(), Reach::Child, problem.outcome_products());
    scores.rebuild(&[true; 5], &[true; 5]);
    assert_eq!(scores.len(), 3);
    for score in (0..3).map(|position| scores.get(position)) {
        let m = matrix(
            toy.y.len(),
            &Vec::from_iter(
                score.members().iter().map(|&site| problem.metabolite(site).to_owned()),
            ),
        );
        let y = toy.y.view().insert_axis(Axis(1));
        let (_, vectors) = m.t().dot(&y).dot(&y.t()).dot(&m).eigh(UPLO::Lower).unwrap();
        let leading = vectors.column(vectors.ncols() - 1);
        assert_abs_diff_eq!(
            leading.dot(&Array1::from(score.weights().to_vec())).abs(),
            1.0,
            epsilon = 1e-12
        );
    }
}

#[test]
fn leading_eigenpairs_of_a_spiked_covariance() {
    let rng = &mut ChainRng::seed_from_u64(1);
    let factors = [3.0, 2.0, 1.0].map(|scale| scale * normal(80, rng));
    let column = |_| {
        factors
            .iter()
            .zip(normal(3, rng))
            .fold(normal(80, rng), |sum, (factor, loading)| sum + loading * factor)
    };
    let data = matrix(80, &Vec::from_iter((0..200).map(column)));
    let gram = data.t().dot(&data);
    let (values, vectors) = gram.eigh(UPLO::Lower).unwrap();
    let ours = hdmed::regression::leading_eigenpairs(200, 3, |vector, product| {
        product.copy_from_slice(gram.dot(&hdmed::ndarray::aview1(vector)).as_slice().unwrap());
    });
    assert_eq!(ours.len(), 3);
    for ((value, vector), theirs) in ours.iter().zip((0..200).rev()) {
        approx::assert_relative_eq!(*value, values[theirs], max_relative = 1e-10);
        let overlap = vectors.column(theirs).dot(&hdmed::ndarray::aview1(vector));
        approx::assert_relative_eq!(overlap.abs(), 1.0, max_relative = 1e-10);
    }
}
