//! The studies and models that the benchmarks share.

use hdmed::sim::{Scenario, Simulated, Simulation};
use hdmed::{Analysis, JointModel, Problem};

/// Scenario S2 with the paper's 265 metabolites and 60 pathways multiplied by `scale`.
pub fn s2(scale: usize, samples: usize) -> Simulated {
    Simulation::new(Scenario::S2)
        .size(265 * scale, 60 * scale)
        .samples(samples)
        .generate(1)
        .expect("the sizes are valid")
}

/// The same with 100 samples, ready to sample.
pub fn problem(scale: usize) -> Problem {
    let data = s2(scale, 100);
    Analysis::new()
        .outcome_model(hdmed::PlsModel::new())
        .prepare(&data.study, &data.network)
        .expect("simulated studies are valid")
}

/// Both outcome models by name, at default settings.
pub fn models() -> [(&'static str, Analysis); 2] {
    [
        ("pls", Analysis::new().outcome_model(hdmed::PlsModel::new())),
        ("joint", Analysis::new().outcome_model(JointModel::new())),
    ]
}
