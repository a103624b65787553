//! The sampling loop does not allocate. This is the only test in its program, so that nothing
//! else uses the counted allocator.

use std::alloc::System;
use std::ops::ControlFlow;
use std::sync::{Arc, Mutex};

use hdmed::sim::{Scenario, Simulation};
use hdmed::{Analysis, Family, JointModel};
use stats_alloc::{INSTRUMENTED_SYSTEM, StatsAlloc};

#[global_allocator]
static ALLOCATOR: &StatsAlloc<System> = &INSTRUMENTED_SYSTEM;

#[test]
fn kept_iterations_make_no_allocation() {
    for (scenario, family) in [
        (Scenario::S2, Family::Gaussian),
        (Scenario::Correlated, Family::Gaussian),
        (Scenario::S2, Family::Binary),
        (Scenario::S2, Family::Survival),
        (Scenario::S2, Family::Count),
        (Scenario::S2, Family::StudentT),
        (Scenario::S4, Family::Gaussian),
        (Scenario::Broad, Family::Gaussian),
    ] {
        let confidence = if scenario == Scenario::S4 { 0.8 } else { 1.0 };
        let data =
            Simulation::new(scenario).family(family).confidence(confidence).generate(1).unwrap();
        for analysis in [
            Analysis::new().outcome_model(hdmed::PlsModel::new()),
            // For the other families, the allowance is renewed at intervals.
            Analysis::new()
                .outcome_model(JointModel::new().missed_mediators(family == Family::Gaussian)),
        ] {
            let counts = Arc::new(Mutex::new(Vec::with_capacity(1000)));
            let log = Arc::clone(&counts);
            let analysis =
                analysis.family(family).chains(1).threads(1).warmup(200).draws(1000).on_progress(
                    move |progress| {
                        let stats = ALLOCATOR.stats();
                        log.lock()
                            .unwrap()
                            .push((progress.done, stats.allocations + stats.reallocations));
                        ControlFlow::Continue(())
                    },
                );
            let allocations = || {
                counts.lock().unwrap().clear();
                analysis.fit(&data.study, &data.network).unwrap();
                let counts = counts.lock().unwrap();
                let at = |iteration| counts.iter().find(|count| count.0 == iteration).unwrap().1;
                assert!(at(200) > 0, "the allocator is not counting");
                at(1200) - at(200)
            };
            // The count is of all threads, and an idle one may start or end meanwhile. The loop's own is the same in every fit.
            assert!((0..3).any(|_| allocations() == 0), "{scenario}, {analysis}");
        }
    }
}
