//! A simulated study, as tables.

use hdmed::sim::{Scenario, Simulation};
use hdmed::spec::Spec;
use hdmed_networks::plain_table;
use hdmed_output::{study_tables, truth_table};

use crate::data::{Arguments, Data};
use crate::failure::{Cause, Failure};

pub(super) fn simulate(mut arguments: Arguments) -> Result<Data, Failure> {
    let refuse = |error: hdmed::Error| Failure::new(Cause::Argument, error);
    let scenario: Scenario =
        arguments.required::<String>("scenario", "a scenario's name")?.parse().map_err(refuse)?;
    let size = arguments.parsed("sample_size", "a whole number")?;
    let mut spec = Spec::new();
    for (key, data) in arguments.0 {
        spec.set(&key, data.into_value(&key)?)?;
    }
    let simulation = size.into_iter().fold(Simulation::new(scenario), Simulation::samples);
    let seed = spec.analysis()?.settings().seed;
    let simulated = simulation.family(spec.family()).generate(seed).map_err(refuse)?;
    let others =
        [("network", plain_table(&simulated.network)), ("truth", truth_table(&simulated.truth))];
    let tables = study_tables(&simulated.study).into_iter().chain(others);
    Ok(Data::record(tables.map(|(name, table)| (name, table.into()))))
}
