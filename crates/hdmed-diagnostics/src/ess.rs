//! Effective sample size by Geyer's initial monotone sequence.

use ndarray::Array2;
use realfft::RealFftPlanner;
use realfft::num_complex::Complex;

use crate::transform::{is_constant, within_and_pooled_variance};

/// The effective size of chains that are already split.
pub(crate) fn effective_size(chains: &Array2<f64>) -> Option<f64> {
    let length = chains.ncols();
    if length < 3 || is_constant(chains) {
        return None;
    }
    let covariance = mean_autocovariance(chains)?;
    let (within, pooled) = within_and_pooled_variance(chains);
    let correlation =
        |lag: usize| if lag == 0 { 1.0 } else { 1.0 - (within - covariance[lag]) / pooled };
    let pair = |lag: usize| correlation(lag) + correlation(lag + 1);

    let (mut lag, mut sum, mut ceiling) = (0, 0.0, f64::INFINITY);
    while lag + 5 < length && pair(lag) > 0.0 {
        ceiling = ceiling.min(pair(lag));
        sum += ceiling;
        lag += 2;
    }
    // Half of the first pair left out steadies the estimate for antithetic chains.
    let last = if pair(lag) >= 0.0 { correlation(lag) } else { correlation(lag).max(0.0) };
    let time = if lag == 0 { 2.0 } else { 2.0 * sum - 1.0 + last };
    let draws = chains.len() as f64;
    Some(draws / time.max(draws.log10().recip()))
}

/// Each chain's autocovariance (divisor n) at every lag, averaged over the chains.
fn mean_autocovariance(chains: &Array2<f64>) -> Option<Vec<f64>> {
    let padded = (2 * chains.ncols()).next_power_of_two();
    let mut planner = RealFftPlanner::new();
    let forward = planner.plan_fft_forward(padded);
    let (mut series, mut spectrum) = (forward.make_input_vec(), forward.make_output_vec());
    let mut power: Vec<Complex<f64>> = forward.make_output_vec();
    for chain in chains.rows() {
        let mean = chain.mean()?;
        series.fill(0.0);
        series.iter_mut().zip(chain).for_each(|(cell, draw)| *cell = draw - mean);
        forward.process(&mut series, &mut spectrum).ok()?;
        power.iter_mut().zip(&spectrum).for_each(|(power, term)| power.re += term.norm_sqr());
    }
    planner.plan_fft_inverse(padded).process(&mut power, &mut series).ok()?;
    let scale = padded as f64 * chains.len() as f64;
    Some(series[..chains.ncols()].iter().map(|sum| sum / scale).collect())
}
