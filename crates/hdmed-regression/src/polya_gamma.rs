//! The Polya-Gamma distribution PG(1, c), by the exact method of Polson, Scott and Windle (2013).
//!
//! Four times the variable has a density that is an alternating series with terms that shrink
//! from the first, in one form below a cut and in another above it. The first term is the
//! proposal, and partial sums bracket the density until they decide.

use std::f64::consts::{FRAC_PI_2, PI};
use std::sync::LazyLock;

use rand::{Rng, RngExt};
use rand_distr::{Exp1, Gamma, StandardNormal};
use statrs::function::erf::erfc;

const CUT: f64 = 0.64;

/// A draw from PG(1, `tilt`); NaN if the tilt is not finite. Given such draws at the linear
/// predictors, a logistic likelihood is Gaussian in its coefficients.
pub fn draw_polya_gamma(tilt: f64, rng: &mut impl Rng) -> f64 {
    if !tilt.is_finite() {
        return f64::NAN;
    }
    let z = tilt.abs() / 2.0;
    loop {
        let x = if is_above_cut(z, rng.random()) {
            CUT + rng.sample::<f64, _>(Exp1) / tail_rate(z)
        } else {
            below_cut(z, rng)
        };
        if series_accepts(x, rng.random()) {
            return x / 4.0;
        }
    }
}

fn tail_rate(z: f64) -> f64 {
    PI * PI / 8.0 + z * z / 2.0
}

/// The chance falls as `z` grows, so its values on a grid nearly always decide.
#[inline]
fn is_above_cut(z: f64, uniform: f64) -> bool {
    const STEPS: f64 = 32.0;
    static CHANCES: LazyLock<[f64; 257]> =
        LazyLock::new(|| std::array::from_fn(|step| chance_above_cut(step as f64 / STEPS)));
    let step = ((z * STEPS) as usize).min(CHANCES.len() - 1);
    uniform < CHANCES[step]
        && (CHANCES.get(step + 1).is_some_and(|&least| uniform < least)
            || uniform < chance_above_cut(z))
}

/// The exponential tail's share of the proposal, whose body is inverse Gaussian. Inlined, its exponentials would
/// be taken ahead of every draw.
#[cold]
#[inline(never)]
fn chance_above_cut(z: f64) -> f64 {
    let rate = tail_rate(z);
    // Beyond this the share is below 1e-100, and the terms below would overflow.
    if z > 30.0 {
        return 0.0;
    }
    let (tail, growth, scale) =
        (FRAC_PI_2 / rate * (-rate * CUT).exp(), z.exp(), (2.0 * CUT).sqrt());
    let body = erfc((1.0 - CUT * z) / scale) / growth + erfc((1.0 + CUT * z) / scale) * growth;
    tail / (tail + body)
}

/// An inverse Gaussian draw with mean 1/z and shape one, given that it is below the cut.
fn below_cut(z: f64, rng: &mut impl Rng) -> f64 {
    loop {
        if z * CUT < 1.0 {
            // The mean is beyond the cut: draw the case z = 0, which is a normal tail, and tilt it.
            let [step, height, tilt]: [f64; 3] = [(); 3].map(|()| rng.sample(Exp1));
            let x = CUT / (1.0 + CUT * step).powi(2);
            if CUT * step * step <= 2.0 * height && tilt >= z * z * x / 2.0 {
                return x;
            }
        } else {
            let mean = z.recip();
            let half = rng.sample::<f64, _>(StandardNormal).powi(2) * (mean / 2.0);
            // The two roots are one plus `half`, give or take this. No branch has to guess between them.
            let gap = (half * (2.0 + half)).sqrt();
            let larger = 1.0 + half + gap;
            let x =
                mean * (1.0 + half + gap.copysign(rng.random::<f64>() * (1.0 + larger) - larger));
            if x < CUT {
                return x;
            }
        }
    }
}

/// Whether `uniform` is below the density over its first term.
fn series_accepts(x: f64, uniform: f64) -> bool {
    // The second term is never more than this share of the first.
    if uniform <= 1.0 - 0.006 {
        return true;
    }
    let decay = if x <= CUT { 2.0 / x } else { PI * PI * x / 2.0 };
    let term = |n: f64| (2.0 * n + 1.0) * (-n * (n + 1.0) * decay).exp();
    let (mut sum, mut n) = (1.0, 1.0);
    loop {
        sum -= term(n);
        if uniform <= sum {
            return true;
        }
        sum += term(n + 1.0);
        if uniform > sum {
            return false;
        }
        n += 2.0;
    }
}

/// A draw from nearly PG(`shape`, `tilt`), which serves a logistic likelihood raised to that power.
///
/// The variable is a sum of gamma variables with falling weights. The first three are drawn, and one
/// more stands for the rest, with their mean and variance. It is NaN unless the shape is positive.
pub fn draw_polya_gamma_of_shape(shape: f64, tilt: f64, rng: &mut impl Rng) -> f64 {
    let Ok(gamma) = Gamma::new(shape, 1.0) else { return f64::NAN };
    // Below this the variance's formula is all rounding, and the law hardly changes.
    let tilt = tilt.abs().max(0.01);
    let half = (tilt / 2.0).tanh();
    let (mut mean, mut variance) =
        (half / (2.0 * tilt), (2.0 * half - tilt * (1.0 - half * half)) / (4.0 * tilt.powi(3)));
    let mut sum = 0.0;
    for order in [0.5, 1.5, 2.5] {
        let weight = (2.0 * PI * PI * order * order + tilt * tilt / 2.0).recip();
        (mean, variance) = (mean - weight, variance - weight * weight);
        sum += weight * rng.sample(gamma);
    }
    Gamma::new(shape * mean * mean / variance, variance / mean)
        .map_or(f64::NAN, |rest| sum + rng.sample(rest))
}
