//! A pipeline step of your own: pull outliers in before fitting.

use hdmed::sim::{Scenario, Simulation};
use hdmed::{Analysis, Error, Network, Step, Study};

struct Winsorise {
    deviations: f64,
}

impl Step for Winsorise {
    fn apply(&self, study: &mut Study, _: &Network) -> Result<String, Error> {
        for metabolite in study.metabolites_mut() {
            let mut values = metabolite.values_mut();
            let (mean, limit) = (values.mean().unwrap_or(0.0), self.deviations * values.std(1.0));
            values.mapv_inplace(|value| value.min(mean + limit).max(mean - limit));
        }
        Ok(format!(
            "Metabolites were limited to {} standard deviations from their means.",
            self.deviations
        ))
    }
}

fn main() -> Result<(), Error> {
    let data = Simulation::new(Scenario::S2).generate(1)?;
    let fit =
        Analysis::new().step(Winsorise { deviations: 3.0 }).fit(&data.study, &data.network)?;
    println!("{}", fit.notes().steps.join("\n"));
    println!("indirect effect: {:.2}", fit.summary().nie.estimate.mean);
    Ok(())
}
