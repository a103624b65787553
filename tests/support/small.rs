//! Small studies that a test lays out by hand.

use hdmed::ndarray::Array1;
use hdmed::rand::SeedableRng;
use hdmed::{Analysis, ChainRng, Fit, JointModel, Metabolite, Network, Study, StudyBuilder};

use super::toy::normal;

/// Two arms, and twelve metabolites of noise named by number, for a test to add effects to.
pub(crate) struct Small {
    pub(crate) x: Array1<f64>,
    pub(crate) m: Vec<Array1<f64>>,
    pub(crate) y: Array1<f64>,
    pub(crate) network: Network,
}

pub(crate) fn both_models() -> [Analysis; 2] {
    [
        Analysis::new().outcome_model(hdmed::PlsModel::new()),
        Analysis::new().outcome_model(JointModel::new()),
    ]
    .map(|analysis| analysis.chains(2).warmup(400).draws(2000))
}

impl Small {
    /// `pathways` lists each one's members; its ID is `p` and its position.
    pub(crate) fn new(samples: usize, pathways: &[&[usize]], seed: u64) -> Self {
        let (rng, mut network) = (&mut ChainRng::seed_from_u64(seed), Network::new());
        for (id, members) in pathways.iter().enumerate() {
            network.add_members(&format!("p{id}"), members.iter().map(usize::to_string));
        }
        let x = Array1::from_shape_fn(samples, |row| (row % 2) as f64);
        Self {
            x,
            m: (0..12).map(|_| normal(samples, rng)).collect(),
            y: normal(samples, rng),
            network,
        }
    }

    pub(crate) fn mediate(&mut self, site: usize, alpha: f64, slope: f64) {
        self.m[site].scaled_add(alpha, &self.x);
        self.y.scaled_add(slope, &self.m[site]);
    }

    pub(crate) fn builder(&self) -> StudyBuilder {
        let builder = Study::builder().exposure("x", &self.x).outcome("y", &self.y);
        self.m.iter().enumerate().fold(builder, |builder, (id, values)| {
            builder.metabolite(Metabolite::new(id.to_string(), values))
        })
    }

    pub(crate) fn fit(&self, analysis: &Analysis) -> Fit {
        analysis.fit(&self.builder().build().unwrap(), &self.network).unwrap()
    }
}
