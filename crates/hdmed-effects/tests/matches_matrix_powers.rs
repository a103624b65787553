//! The sweep gives what the paper's equations 6 and 8 give, and shares sum to the whole.

use approx::assert_abs_diff_eq;
use hdmed_effects::{Effects, Slopes};
use hdmed_graph::*;
use ndarray::{Array1, Array2};
use proptest::{collection::vec, prelude::*, test_runner::RngSeed};

const K: usize = 8;

/// `alpha' (I + G + G^2 + ...)`.
fn by_powers(alpha: &Array1<f64>, gamma: &Array2<f64>) -> Array1<f64> {
    let (mut sum, mut power) = (alpha.clone(), gamma.clone());
    for _ in 0..K {
        sum += &alpha.dot(&power);
        power = power.dot(gamma);
    }
    sum
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn effects_match(
        reactions in vec((0..3usize, 0..K, 0..K), 1..20),
        draws in vec((vec(prop::option::of(-2.0..2.0), 2 * K), vec(-1.0..1.0, K * K), any::<bool>()), 3),
    ) {
        let mut network = Network::new();
        for (id, (pathway, from, to)) in reactions.iter().enumerate() {
            network.add_reaction(&pathway.to_string(), Reaction::new(id.to_string(), [from.to_string()], [to.to_string()]));
        }
        let measured = Vec::from_iter((0..K).map(|k| Measured::new(k.to_string())));
        let graph = MetabolicGraph::new(&network, &measured, &GraphOptions::default());
        // Reused across draws, as in a chain, so that anything left over would show.
        let (mut effects, mut slopes) = (Effects::new(&graph), Slopes::new(&graph));

        for (sparse, dense, through_scores) in draws {
            let alpha = Array1::from_shape_fn(K, |k| sparse[k].unwrap_or(0.0));
            let mut gamma = Array2::zeros((K, K));
            for (a, b) in graph.edges().iter().map(|edge| (edge.parent.get(), edge.child.get())) {
                gamma[[a, b]] = dense[a * K + b];
            }
            slopes.clear();
            let mut overall = Array1::zeros(K);
            let mut by_pathway = Array2::zeros((graph.pathway_count(), K));
            for (site, slope) in graph.metabolites().filter_map(|k| Some((k, sparse[K + k.get()]?))) {
                for &pathway in graph.pathways_of(site) {
                    by_pathway[[pathway.get(), site.get()]] = slope;
                    if through_scores {
                        slopes.add_through(pathway, site, slope);
                        overall[site.get()] += slope;
                    }
                }
                if !through_scores {
                    slopes.add(site, slope);
                    overall[site.get()] = slope;
                }
            }
            effects.compute(&Vec::from_iter(sparse[..K].iter().map(Option::is_some)), &slopes, |k, out| {
                out.iter_mut().zip(graph.parents(k)).for_each(|(out, parent)| *out = gamma[[parent.get(), k.get()]]);
                alpha[k.get()]
            });

            assert_abs_diff_eq!(effects.indirect(), by_powers(&alpha, &gamma).dot(&overall), epsilon = 1e-10);
            assert_abs_diff_eq!(effects.shares().map(|share| share.1).sum::<f64>(), effects.indirect(), epsilon = 1e-10);
            for pathway in graph.pathways() {
                let inside = |k| f64::from(u8::from(graph.members(pathway).contains(&MetaboliteIndex::new(k))));
                let mask = Array2::from_shape_fn((K, K), |(a, b)| inside(a) * inside(b));
                let expected = by_powers(&(&alpha * &mask.diag()), &(&gamma * &mask)).dot(&by_pathway.row(pathway.get()));
                assert_abs_diff_eq!(effects.within(pathway), expected, epsilon = 1e-10);
            }
        }
    }
}
