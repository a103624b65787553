//! The prior under which neighbours tend to agree.

use hdmed_graph::MetaboliteIndex;
use rand::RngExt;

use crate::double_mh::DoubleMetropolis;
use crate::energy::Energy;
use crate::neighbourhoods::Neighbourhoods;
use crate::swendsen_wang::SwendsenWang;
use crate::{ChainRng, Clusters, Coin, Phase, PriorContext, PriorError, SelectionPrior};

/// The Ising prior on the undirected graph.
///
/// The log-probability of a selection is, up to a constant, *eta* for each selected site, *rho0*
/// for each link between unselected sites and *rho1* for each link between selected ones.
/// By default *eta* comes from screening, and each *rho* has a Uniform(0, 1) prior and is sampled
/// by double Metropolis-Hastings.
#[derive(Clone, Debug)]
pub struct Ising {
    fixed_eta: Option<f64>,
    fixed_rho: Option<[f64; 2]>,
    auxiliary_sweeps: usize,
    energy: Energy,
    bonds: SwendsenWang,
    couplings: DoubleMetropolis,
    neighbourhoods: Neighbourhoods,
    degrees: Vec<u32>,
}

impl Default for Ising {
    fn default() -> Self {
        Self {
            fixed_eta: None,
            fixed_rho: None,
            auxiliary_sweeps: Self::DEFAULT_AUXILIARY_SWEEPS,
            energy: Energy::default(),
            bonds: SwendsenWang::default(),
            couplings: DoubleMetropolis::default(),
            degrees: Vec::new(),
            neighbourhoods: Neighbourhoods::default(),
        }
    }
}

impl Ising {
    /// The default for [`auxiliary_sweeps`](Self::auxiliary_sweeps).
    pub const DEFAULT_AUXILIARY_SWEEPS: usize = 2;

    /// The paper's prior.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets *eta*, the log-odds of a site with no neighbours, instead of screening for it.
    #[must_use]
    pub fn eta(mut self, eta: f64) -> Self {
        self.fixed_eta = Some(eta);
        self
    }

    /// Fixes *rho0* and *rho1*, which must not be negative, instead of sampling them.
    #[must_use]
    pub fn rho(mut self, rho0: f64, rho1: f64) -> Self {
        self.fixed_rho = Some([rho0, rho1]);
        self
    }

    /// Sets how many Gibbs sweeps make the auxiliary selection of double Metropolis-Hastings.
    /// The update of *rho* becomes exact as this grows.
    #[must_use]
    pub fn auxiliary_sweeps(mut self, sweeps: usize) -> Self {
        self.auxiliary_sweeps = sweeps;
        self
    }
}

impl SelectionPrior for Ising {
    #[inline(always)]
    fn log_odds(
        &self,
        site: MetaboliteIndex,
        selected: &[bool],
        context: &PriorContext<'_>,
    ) -> f64 {
        let neighbours = context.graph().neighbours(site);
        let ones = neighbours.iter().map(|&other| u32::from(selected[other])).sum::<u32>();
        self.energy.log_odds_among(neighbours.len() as u32 - ones, ones)
    }

    fn in_words(&self) -> String {
        "an Ising prior over the network".to_owned()
    }

    fn describe(&self) -> String {
        let eta =
            self.fixed_eta.map_or("eta from screening".to_owned(), |eta| format!("eta = {eta}"));
        match self.fixed_rho {
            Some([rho0, rho1]) => format!("Ising ({eta}, rho0 = {rho0}, rho1 = {rho1})"),
            None => format!(
                "Ising ({eta}, rho ~ Uniform(0, 1), {} auxiliary sweeps)",
                self.auxiliary_sweeps
            ),
        }
    }

    fn start(&mut self, context: &PriorContext<'_>, rng: &mut ChainRng) -> Result<(), PriorError> {
        let eta = self.fixed_eta.unwrap_or(context.screened_log_odds());
        let rho = self.fixed_rho.unwrap_or_else(|| [(); 2].map(|()| 1.0 - rng.random::<f64>()));
        if !eta.is_finite() {
            return Err(PriorError::new(format!(
                "the Ising prior's eta must be finite, not {eta}"
            )));
        }
        if let Some(rho) = rho.iter().find(|rho| !(0.0..f64::INFINITY).contains(*rho)) {
            return Err(PriorError::new(format!(
                "the Ising prior's rho must be finite and at least 0, not {rho}"
            )));
        }
        if self.auxiliary_sweeps == 0 {
            return Err(PriorError::new("the Ising prior needs at least 1 auxiliary sweep, not 0"));
        }
        self.energy = Energy { eta, rho };
        let degree = |site| context.graph().neighbours(site).len() as u32;
        self.degrees = context.graph().metabolites().map(degree).collect();
        self.neighbourhoods = Neighbourhoods::new(context.graph());
        self.bonds = SwendsenWang::new(context.graph());
        self.couplings = DoubleMetropolis::new(context.graph(), self.auxiliary_sweeps);
        Ok(())
    }

    fn update_hyperparameters(
        &mut self,
        selected: &[bool],
        context: &PriorContext<'_>,
        phase: Phase,
        rng: &mut ChainRng,
    ) {
        if self.fixed_rho.is_none() {
            self.neighbourhoods.set(selected, context.graph());
            self.couplings.update(
                &mut self.energy,
                &self.neighbourhoods,
                context.graph(),
                phase,
                rng,
            );
        }
    }

    fn hyperparameters(&self, report: &mut dyn FnMut(&str, f64)) {
        report("eta", self.energy.eta);
        report("rho0", self.energy.rho[0]);
        report("rho1", self.energy.rho[1]);
    }

    fn sweep(
        &mut self,
        selected: &mut [bool],
        field: &[f64],
        context: &PriorContext<'_>,
        rng: &mut ChainRng,
    ) -> bool {
        let (graph, coin) = (context.graph(), Coin::default());
        // Owning these for the loop lets them stay in registers.
        let (mut states, mut own_rng, energy) =
            (std::mem::take(&mut self.neighbourhoods), rng.clone(), self.energy);
        states.set(selected, graph);
        for (site, (&degree, field)) in graph.metabolites().zip(self.degrees.iter().zip(field)) {
            let (is_on, ones) = states.get(site);
            if coin.toss(energy.log_odds_among(degree - ones, ones) + field, &mut own_rng) != is_on
            {
                selected[site] = !is_on;
                states.flip(site, graph);
            }
        }
        (self.neighbourhoods, *rng) = (states, own_rng);
        true
    }

    fn draw_clusters(
        &mut self,
        selected: &[bool],
        context: &PriorContext<'_>,
        clusters: &mut Clusters,
        rng: &mut ChainRng,
    ) {
        self.bonds.draw(&self.energy, selected, context.graph(), clusters, rng);
    }
}
