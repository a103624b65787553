//! The plain-valued settings of an analysis.

use hdmed_graph::GraphOptions;
use hdmed_likelihood::Family;
use hdmed_pls::Reach;
use hdmed_study::Error;
use serde::{Deserialize, Serialize};

/// Every setting that is a plain value. Change the fields of the default; they are checked when
/// a fit starts.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Settings {
    /// The distribution of the outcome.
    pub family: Family,
    /// The number of chains.
    pub chains: usize,
    /// The iterations discarded at the start of each chain.
    pub warmup: usize,
    /// The draws kept from each chain.
    pub draws: usize,
    /// The seed. It alone decides the draws, whatever the number of threads.
    pub seed: u64,
    /// The number of threads; by default, those of the current rayon pool.
    pub threads: Option<usize>,
    /// The exposure values `(x, x*)` to compare. By default the higher level against the lower of
    /// a two-level exposure, and otherwise one unit above the mean against the mean.
    pub contrast: Option<(f64, f64)>,
    /// How the network becomes a graph. By default a metabolite keeps one parent for every five
    /// samples beyond the intercept, exposure and covariates, and at most twenty.
    pub graph: GraphOptions,
    /// How far below an exposure-associated metabolite one that affects the outcome may be.
    pub reach: Reach,
    /// The variance of the exposure's effect on a metabolite, in units of that metabolite's
    /// residual variance (the paper's *h*).
    pub exposure_slab_variance: f64,
    /// The false discovery rate of the screen that sets the priors' sparsity.
    pub sparsity_fdr: f64,
    /// How many times to fit again with an outcome that owes nothing to the metabolites; see
    /// [`PathwaySummary::permutation_p`](crate::PathwaySummary::permutation_p).
    pub permutations: usize,
    /// Whether to keep every metabolite's state in every draw; see
    /// [`Fit::metabolite_draws`](crate::Fit::metabolite_draws).
    pub keep_metabolite_draws: bool,
    /// The IDs or names of metabolites that are always in the model, as exposure-associated and as affecting the
    /// outcome. That they mediate is then assumed, and only their effects are learnt.
    #[serde(default)]
    pub always: Vec<String>,
    /// Whether the cases of a binary outcome were oversampled. The metabolites' regressions then
    /// describe the controls, who stand for the population if the outcome is rare.
    #[serde(default)]
    pub case_control: bool,
    /// For such a sample, the share of cases in the population. Cases and controls are then weighted
    /// to it, and risk differences are reported.
    #[serde(default)]
    pub prevalence: Option<f64>,
    /// Whether the exposure may change the mediators' slopes.
    #[serde(default)]
    pub interaction: bool,
    /// Whether only the changes within each [subject](hdmed_study::StudyBuilder::subjects) count, as in a crossover trial.
    #[serde(default)]
    pub within_subject: bool,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            family: Family::default(),
            chains: 4,
            warmup: 1000,
            draws: 5000,
            seed: 1,
            threads: None,
            contrast: None,
            graph: GraphOptions::default(),
            reach: Reach::Auto,
            exposure_slab_variance: 10.0,
            sparsity_fdr: 0.05,
            permutations: 0,
            keep_metabolite_draws: false,
            always: Vec::new(),
            case_control: false,
            prevalence: None,
            interaction: false,
            within_subject: false,
        }
    }
}

impl Settings {
    /// Checks the settings, and runs `work` in a rayon pool of their number of threads.
    ///
    /// # Errors
    /// If a setting is invalid, the threads cannot be started, or `work` fails.
    pub fn with_threads<T: Send>(
        &self,
        work: impl FnOnce() -> Result<T, Error> + Send,
    ) -> Result<T, Error> {
        self.check()?;
        let Some(threads) = self.threads else { return work() };
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
        pool.map_err(|error| Error::Failed(format!("could not start {threads} threads: {error}")))?
            .install(work)
    }

    /// Checks the number of chains.
    ///
    /// # Errors
    /// If it is out of range.
    pub fn check_chains(&self) -> Result<(), Error> {
        Error::require((1..=1024).contains(&self.chains), "chains", "from 1 to 1024", self.chains)
    }

    /// Checks every setting.
    ///
    /// # Errors
    /// If one is out of range, or two do not combine.
    pub fn check(&self) -> Result<(), Error> {
        const MOST: usize = 100_000_000;
        self.check_chains()?;
        let most = MOST / self.chains;
        Error::require(
            (10..=most).contains(&self.draws),
            "draws",
            format_args!("from 10 to {most}"),
            self.draws,
        )?;
        Error::require(self.warmup <= MOST, "warmup", format_args!("at most {MOST}"), self.warmup)?;
        Error::require(
            self.permutations <= 100_000,
            "permutations",
            "at most 100000",
            self.permutations,
        )?;
        if let Some(threads) = self.threads {
            Error::require((1..=1024).contains(&threads), "threads", "from 1 to 1024", threads)?;
        }
        if let Some((x, reference)) = self.contrast {
            let valid = (x - reference).is_finite() && x != reference;
            Error::require(
                valid,
                "the contrast",
                "two different finite values",
                format_args!("{x} against {reference}"),
            )?;
        }
        if let Some(largest) = self.graph.max_pathway_size {
            let least = self.graph.min_pathway_size.max(1);
            Error::require(
                largest >= least,
                "the largest pathway size",
                format_args!("at least {least}"),
                largest,
            )?;
        }
        if let Some(prevalence) = self.prevalence {
            Error::require_probability("the prevalence", prevalence)?;
            Error::require(
                self.case_control,
                "the prevalence",
                "given only for a case-control study",
                prevalence,
            )?;
        }
        Error::require_positive("the exposure's slab variance", self.exposure_slab_variance)?;
        Error::require_probability("the sparsity screen's false discovery rate", self.sparsity_fdr)
    }
}
