//! A finding that may only make up for the measurement error of a stronger one.
//!
//! Take two standardised mediators with the residual correlation `rho`, and the slopes `strong` and `weak`. If only the first
//! affects the outcome, but is measured with the reliability `R`, the second gets a slope too. By the normal equations,
//!
//! ```text
//! R = rho (strong + rho weak) / (rho strong + weak)
//! ```

use hdmed_fit::Proxy;
use hdmed_graph::MetaboliteIndex;

use crate::problem::{Problem, ROUNDING};

/// A reliability from this on is an ordinary one for a metabolite in one blood sample.
const ORDINARY: f64 = 0.5;
const LEAST_PROBABILITY: f64 = 0.1;
const MOST_SETS: usize = 60;

/// `sets` are credible sets, each with its probability. `slopes` are the mean slopes of all the columns.
pub(super) fn find(problem: &Problem, sets: &[(Vec<usize>, f64)], slopes: &[f64]) -> Vec<Proxy> {
    let sets = Vec::from_iter(sets.iter().filter(|set| set.1 >= LEAST_PROBABILITY).take(MOST_SETS));
    // Of two sets' parts of the outcome, given that each mediates.
    let covariance = |a: usize, b: usize| {
        let pairs = sets[a].0.iter().flat_map(|&j| sets[b].0.iter().map(move |&k| (j, k)));
        let term = |(j, k): (usize, usize)| {
            slopes[j]
                * slopes[k]
                * problem.residual_covariance(MetaboliteIndex::new(j), MetaboliteIndex::new(k))
        };
        pairs.map(term).sum::<f64>() / (sets[a].1 * sets[b].1)
    };
    let mut sizes =
        Vec::from_iter((0..sets.len()).map(|set| (set, covariance(set, set).max(ROUNDING).sqrt())));
    sizes.sort_by(|a, b| b.1.total_cmp(&a.1));
    let (mut separate, mut proxies) = (Vec::<(usize, f64)>::new(), Vec::new());
    for (set, weak) in sizes {
        let vanishes_at = |&(other, strong): &(usize, f64)| {
            let rho = covariance(set, other) / (strong * weak);
            let reliability = rho * (strong + rho * weak) / (rho * strong + weak);
            (rho > 0.0 && reliability >= ORDINARY).then(|| Proxy {
                site: sets[set].0[0],
                of: sets[other].0[0],
                reliability,
            })
        };
        let is_forced =
            sets[set].0.iter().any(|&site| problem.study().metabolites()[site].is_forced());
        let of_stronger =
            Vec::from_iter(separate.iter().filter(|_| !is_forced).filter_map(vanishes_at));
        if of_stronger.is_empty() {
            separate.push((set, weak));
        }
        proxies.extend(of_stronger);
    }
    proxies.sort_by(|a, b| b.reliability.total_cmp(&a.reliability));
    proxies
}
