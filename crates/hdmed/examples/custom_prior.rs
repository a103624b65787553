//! A prior of your own: metabolites in many pathways are less likely to be specific mediators.

use hdmed::sim::{Scenario, Simulation};
use hdmed::{Analysis, MetaboliteIndex, PlsModel, PriorContext, SelectionPrior};

#[derive(Clone)]
struct PreferSpecific {
    penalty: f64,
}

impl SelectionPrior for PreferSpecific {
    fn log_odds(&self, site: MetaboliteIndex, _: &[bool], context: &PriorContext<'_>) -> f64 {
        let extra_pathways = context.graph().pathways_of(site).len() - 1;
        context.screened_log_odds() - self.penalty * extra_pathways as f64
    }
}

fn main() -> Result<(), hdmed::Error> {
    let data = Simulation::new(Scenario::S2).generate(1)?;
    let prior = PreferSpecific { penalty: 0.5 };
    let analysis =
        Analysis::new().exposure_prior(prior.clone()).outcome_model(PlsModel::with_prior(prior));
    for pathway in analysis.fit(&data.study, &data.network)?.summary().selected() {
        println!("{}: probability {:.2}", pathway.name, pathway.pip);
    }
    Ok(())
}
