//! The moves that give metabolites their products with the exposure match exact enumeration.

use hdmed::ndarray::{Array1, Array2};
use hdmed::rand::SeedableRng;
use hdmed::{ChainRng, JointModel, Metabolite, Network, Study};

use crate::support::dense::{invert, matrix, standardise};
use crate::support::joint_prior::beta_bernoulli;
use crate::support::monte_carlo::{assert_distribution, assert_mean, normalise, states};
use crate::support::toy::{self, Fixed, normal};

const SAMPLES: usize = 30;

#[test]
fn two_metabolites_each_out_or_in_or_in_with_its_product() {
    let rng = &mut ChainRng::seed_from_u64(1);
    let x = standardise(&normal(SAMPLES, rng));
    let first = standardise(&(normal(SAMPLES, rng) + 0.5 * &x));
    let m = [standardise(&(normal(SAMPLES, rng) + 0.6 * &first)), first];
    let y = standardise(&(normal(SAMPLES, rng) + 0.3 * &m[0] + 0.35 * &x * &m[1]));
    let flat = matrix(SAMPLES, &[Array1::ones(SAMPLES), x.clone()]);
    let outside = Array2::eye(SAMPLES) - flat.dot(&invert(&flat.t().dot(&flat)).0).dot(&flat.t());

    // Each metabolite's state is its number of columns. The sums are by selection, then by interaction.
    let mut cells = Vec::new();
    for (state, slab) in (0..9).flat_map(|state| {
        JointModel::new().slabs().into_iter().map(move |slab| ([state % 3, state / 3], slab))
    }) {
        let (h, tau) = (slab.variance(), slab.common_variance());
        let (mut prior, mut common) =
            (Array2::<f64>::zeros([SAMPLES; 2]), Array1::<f64>::zeros(SAMPLES));
        let outer = |values: &Array1<f64>| {
            Array2::from_shape_fn([SAMPLES; 2], |(a, b)| values[a] * values[b])
        };
        for (values, columns) in m.iter().zip(state).filter(|pair| pair.1 > 0) {
            prior +=
                &(h * outer(values) + f64::from(columns == 2) * (h + tau) * outer(&(values * &x)));
            common.scaled_add(values.dot(&x).signum(), values);
        }
        let (inverse, log_determinant) = invert(
            &(Array2::eye(SAMPLES) + outside.dot(&(prior + tau * outer(&common))).dot(&outside)),
        );
        let left = outside.dot(&y);
        let evidence = -log_determinant / 2.0
            - (0.01 + 14.0) * (0.01 + left.dot(&inverse.dot(&left)) / 2.0).ln();
        let count = |columns| state.iter().filter(|&&own| own == columns).count() as u32;
        let chance = beta_bernoulli(2.0, count(1) + count(2), count(0))
            * beta_bernoulli(1.0, count(2), count(1));
        cells.push((state, evidence + chance.ln()));
    }
    let (mut selections, mut interacts) = ([0.0; 4], [0.0; 2]);
    for ((state, _), chance) in cells.iter().zip(normalise(cells.iter().map(|cell| cell.1))) {
        selections[usize::from(state[0] > 0) + 2 * usize::from(state[1] > 0)] += chance;
        (0..2).for_each(|site| interacts[site] += chance * f64::from(state[site] == 2));
    }

    let builder = Study::builder().exposure("x", &x).outcome("y", &y);
    let study = builder
        .metabolite(Metabolite::new("0", &m[0]))
        .metabolite(Metabolite::new("1", &m[1]))
        .build()
        .unwrap();
    let mut network = Network::new();
    network.add_members("p", ["0", "1"]);
    let analysis = toy::long_analysis()
        .draws(40_000)
        .exposure_prior(Fixed(0))
        .outcome_model(JointModel::new().missed_mediators(false).p0_shape(2.0))
        .interaction(true);
    let fit = analysis.fit(&study, &network).unwrap();
    assert_distribution(&states(&fit, |draw| draw.affects_outcome), &selections);
    let pure = &fit.four_ways().unwrap()[3].1;
    let neither = cells
        .iter()
        .zip(normalise(cells.iter().map(|cell| cell.1)))
        .filter(|(cell, _)| !cell.0.contains(&2));
    assert_mean(
        "no product",
        fit.nie().iter().zip(pure).map(|(nie, pure)| f64::from(nie == pure)),
        neither.map(|cell| cell.1).sum(),
    );
    for (id, exact) in ["0", "1"].into_iter().zip(interacts) {
        // Five errors of a share, in a tenth as many independent draws.
        let slack = 5.0 * (10.0 * exact * (1.0 - exact) / fit.nie().len() as f64).sqrt();
        assert!(
            (fit.summary().metabolite(id).unwrap().pip_interaction.unwrap() - exact).abs() < slack,
            "{id}: {exact}"
        );
    }
}
