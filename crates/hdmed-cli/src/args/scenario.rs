//! The flags that describe a simulated study.

use std::path::PathBuf;

use hdmed::Notes;
use hdmed::io::{Panel, TableOptions, read_network};
use hdmed::sim::{Scenario, Simulation};

use crate::Result;

#[derive(clap::Args)]
#[command(next_help_heading = "Simulated study")]
pub(crate) struct ScenarioArgs {
    /// Number of samples
    #[arg(long, value_name = "N", default_value_t = 100)]
    sample_size: usize,
    /// Size of the random network
    #[arg(long, value_name = "METABOLITES,PATHWAYS", value_parser = super::pair::<usize>, conflicts_with = "network")]
    size: Option<(usize, usize)>,
    /// Plant the scenario on this network instead of a random one
    #[arg(long, value_name = "PATH")]
    network: Vec<PathBuf>,
    /// Measure only the compounds of this metabolite table [default: all]
    #[arg(long, value_name = "FILE", requires = "network", conflicts_with = "size")]
    metabolites: Option<PathBuf>,
    /// Table of those metabolites' IDs or names
    #[arg(long, value_name = "FILE", requires = "metabolites")]
    annotations: Option<PathBuf>,
    /// ID of a pathway to plant effects in; repeat it up to four times [default: four at random]
    #[arg(long, value_name = "ID", requires = "network", conflicts_with = "size")]
    plant: Vec<String>,
    /// Give 14% of the metabolites each other's IDs
    #[arg(long)]
    misannotate: bool,
}

impl ScenarioArgs {
    pub(crate) fn simulation(&self, scenario: Scenario) -> Result<Simulation> {
        let simulation =
            Simulation::new(scenario).samples(self.sample_size).misannotated(self.misannotate);
        if self.network.is_empty() {
            return Ok(self
                .size
                .into_iter()
                .fold(simulation, |simulation, (metabolites, pathways)| {
                    simulation.size(metabolites, pathways)
                }));
        }

        let network = read_network(&self.network, &TableOptions::default(), &mut Notes::default())?;
        let measured = match &self.metabolites {
            Some(path) => {
                let measured = self
                    .annotations
                    .iter()
                    .fold(Panel::new(path), Panel::annotations)
                    .read(&network, &mut Notes::default())?;
                measured
                    .iter()
                    .flat_map(|metabolite| metabolite.compounds().to_vec())
                    .collect::<Vec<_>>()
            }
            None => network.members().into_iter().map(str::to_owned).collect(),
        };
        Ok(simulation.on_network(network, measured, &self.plant))
    }

    /// The flags that decide the data, in words.
    pub(crate) fn describe(&self) -> String {
        let paths = self
            .network
            .iter()
            .chain(&self.metabolites)
            .chain(&self.annotations)
            .map(|path| path.display().to_string());
        let size = self.size.map(|(metabolites, pathways)| {
            format!("{metabolites} metabolites in {pathways} pathways")
        });
        let planted = self.plant.iter().map(|id| format!("planted in {id}"));
        let parts = [format!("{} samples", self.sample_size)]
            .into_iter()
            .chain(size)
            .chain(paths)
            .chain(planted);
        parts
            .chain(self.misannotate.then(|| "mis-annotated".to_owned()))
            .collect::<Vec<_>>()
            .join(", ")
    }
}
