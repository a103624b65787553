//! Each design's intervals cover, and its pathways are true, where ignoring it gives the wrong answer.
//! With `--ignored --nocapture` this prints the manual's table.

use statrs::distribution::{Binomial, ChiSquared, ContinuousCDF, DiscreteCDF, Poisson};

use crate::support::designs::{DESIGNS, Design};

/// A target is missed if a fit that just met it would do so badly less often than this.
const CHANCE: f64 = 0.001;

/// Sums over simulated studies.
#[derive(Debug, Default)]
struct Tally {
    studies: u64,
    found: u64,
    covered: u64,
    false_pathways: u64,
    /// Of the indirect effect's distance from the truth, in its own SDs.
    squared_errors: f64,
}

impl Tally {
    fn new(design: Design, heeds: bool, studies: u64) -> Self {
        let mut tally = Self { studies, ..Self::default() };
        for seed in 1..=studies {
            let (truth, fit) = design(seed, heeds);
            let summary = fit.summary();
            let (found, nie) = (summary.pathway("p0").unwrap().selected, summary.nie.estimate);
            tally.found += u64::from(found);
            tally.covered += u64::from(nie.covers(truth));
            tally.false_pathways += summary.selected().count() as u64 - u64::from(found);
            tally.squared_errors += ((nie.mean - truth) / nie.sd).powi(2);
        }
        tally
    }

    /// The targets missed, by the exact tail of each sum. Finding nothing, or giving intervals so
    /// wide that they must cover, misses one too.
    fn misses(&self) -> Vec<&'static str> {
        let studies = self.studies as f64;
        let so_few = |count, share| Binomial::new(share, self.studies).unwrap().cdf(count);
        let so_many = |count: u64, rate: f64| {
            count
                .checked_sub(1)
                .map_or(1.0, |fewer| Poisson::new(rate * studies).unwrap().sf(fewer))
        };
        let squares = ChiSquared::new(studies).unwrap();
        let in_units_of = |sds: f64| self.squared_errors / sds.powi(2);
        let chances = [
            ("90% found", so_few(self.found, 0.9)),
            ("95% covered", so_few(self.covered, 0.95)),
            ("0.05 false pathways", so_many(self.false_pathways, 0.05)),
            ("errors of at most 1.1 SDs", squares.sf(in_units_of(1.1))),
            ("errors of at least 0.9 SDs", squares.cdf(in_units_of(0.9))),
        ];
        chances.into_iter().filter(|target| target.1 < CHANCE).map(|target| target.0).collect()
    }

    fn cells(&self) -> String {
        let [found, wrong, covered] = [self.found, self.false_pathways, self.covered]
            .map(|count| count as f64 / self.studies as f64);
        format!("{:.1} | {wrong:.2} | {:.1}", 100.0 * found, 100.0 * covered)
    }
}

#[test]
#[ignore = "takes minutes"]
fn over_200_replicates() {
    let mut failures = Vec::new();
    for (name, design) in DESIGNS {
        let [ignored, heeded] = [false, true].map(|heeds| Tally::new(design, heeds, 200));
        println!("| {name} | {} | {} |", ignored.cells(), heeded.cells());
        if !heeded.misses().is_empty() {
            failures.push(format!("{name} misses {:?}: {heeded:?}", heeded.misses()));
        }
        if ignored.misses().is_empty() {
            failures.push(format!("{name} can be ignored: {ignored:?}"));
        }
    }
    assert!(failures.is_empty(), "{failures:#?}");
}

#[test]
fn over_a_few() {
    for (name, design) in DESIGNS {
        let heeded = Tally::new(design, true, 20);
        assert!(heeded.misses().is_empty(), "{name} misses {:?}: {heeded:?}", heeded.misses());
    }
}
