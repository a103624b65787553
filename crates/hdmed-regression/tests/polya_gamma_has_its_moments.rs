//! The Polya-Gamma sampler against closed forms.

use hdmed_regression::draw_polya_gamma;
use ndarray::Array1;
use rand::SeedableRng;

#[test]
fn mean_variance_and_laplace_transform() {
    let rng = &mut rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(1);
    // The method changes at a tilt of 3.125, and again at 60.
    for c in [0.0_f64, 0.5, -2.0, 3.1, 3.2, 10.0, 59.0, 61.0, -500.0] {
        let draws = Array1::from_shape_simple_fn(400_000, || draw_polya_gamma(c, rng));
        let mean = if c == 0.0 { 0.25 } else { (c / 2.0).tanh() / (2.0 * c) };
        let variance = if c == 0.0 {
            1.0 / 24.0
        } else {
            (c.sinh() - c) / (4.0 * c.powi(3) * (c / 2.0).cosh().powi(2))
        };
        let transform = |t: f64| {
            (
                draws.mapv(|x| (-t * x).exp()),
                (c / 2.0).cosh() / (c * c / 4.0 + t / 2.0).sqrt().cosh(),
            )
        };
        for (values, exact) in [
            (draws.clone(), mean),
            ((&draws - mean).pow2(), variance),
            transform(3.0),
            transform(40.0),
        ] {
            let (sampled, error) =
                (values.mean().unwrap(), values.std(1.0) / (values.len() as f64).sqrt());
            assert!(
                (sampled - exact).abs() < 4.5 * error,
                "c = {c}: sampled {sampled}, exact {exact}"
            );
        }
    }
}
