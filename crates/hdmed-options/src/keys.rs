//! Every key, once: its help, its placeholder, its type and its default.
//!
//! A new option is a line here, and its use: a reader or a model takes it from its field. The flag, the
//! help and the line of `analysis.toml` follow. A default that a library type has is taken from it.

use std::path::PathBuf;

use hdmed_fit::{SelectionRule, Settings, SummaryOptions};
use hdmed_graph::CycleRemoval;
use hdmed_identity::{Adduct, IonMode, MassMatching};
use hdmed_ising::Ising;
use hdmed_likelihood::Family;
use hdmed_pls::{DEFAULT_SWEEPS, Reach};
use hdmed_study::{Imputation, Preparation, ScreenOn};
use hdmed_table::DecimalMark;

use crate::choices::{Model, Normalise, Orientation, Prior};
use crate::declare::keys;
use crate::field::{Several, TableSource};

keys! {
    "Study" {
        /// Table of samples, with the exposure, the outcome and any covariates: CSV, TSV, xlsx (FILE#SHEET), Parquet, Stata, SPSS or SAS
        samples("FILE"): Option<TableSource>,
        /// Table of metabolites, or a laboratory's delivery as it came; repeat it to join several [default: the other columns of `samples`]
        metabolites("FILE"): Several<TableSource>,
        /// Table of the metabolites' KEGG, HMDB or ChEBI IDs, or their names
        annotations("FILE"): Option<TableSource>,
        /// Network file (KGML, SBML, COBRA JSON, GMT, plain table, interactions) or folder; repeat it to combine several [default: find mediators, and no pathways]
        network("PATH"): Vec<TableSource>,
        /// Column of `metabolites` or `annotations` that names each metabolite's pathways, beside the network's or instead
        pathway_column("COL"): Option<String>,
        /// Column of `metabolites` or `annotations` with the probability that each identity is right, or its MSI or Schymanski level
        confidence_column("COL"): Option<String>,
        /// Table of the network's compounds: names, database IDs, formulas and charges
        compounds("FILE"): Vec<TableSource>,
        /// Column of the exposure: numbers or categories; of three or more, each is compared with the reference
        exposure("COL"): Option<String>,
        /// In place of `exposure`, several: the effect of raising all by their interquartile ranges, and each one's given the others
        mixture("A,B,C"): Vec<String>,
        /// Column of the outcome
        outcome("COL"): Option<String>,
        /// How `event` spells the two, if not as 0 and 1, no and yes, or alive and dead
        event_levels("CENSORED,EVENT"): Option<[String; 2]>,
        /// Values of `event` that are other events, for cause-specific effects
        competing("CODES"): Vec<String>,
        /// Time up to which mean survival is taken [default: the 90th percentile of the times]
        horizon("TIME"): Option<f64>,
        /// Columns to adjust both models for
        covariates("A,B"): Vec<String>,
        /// Columns to adjust only the metabolites for
        exposure_covariates("A,B"): Vec<String>,
        /// Columns to adjust only the outcome for
        outcome_covariates("A,B"): Vec<String>,
        /// Covariates that enter as natural cubic splines [default: each continuous one, if the sample affords it]
        curved("A,B"): Vec<String>,
        /// Covariates, or the exposure, that enter as straight lines; or "all"
        linear("A,B"): Vec<String>,
        /// Fit the exposure's log2, so that effects are for a doubling
        log_exposure: bool,
        /// Columns whose numbers are codes for categories
        categorical("A,B"): Vec<String>,
        /// Compare only these two categories of the exposure
        exposure_levels("REFERENCE,OTHER"): Option<[String; 2]>,
        /// The category of the exposure that the others are compared with [default: one named as a control, or else the first in sort order]
        reference("LEVEL"): Option<String>,
        /// Exposure values to compare [default: the two levels, or one unit above the mean against the mean]
        contrast("X,REFERENCE"): Option<[f64; 2]>,
        /// The outcome's control and case, or its grades from the lowest; any others are left out [default: by their words, or two in sort order]
outcome_levels("CONTROL,CASE"): Vec<String>,
        /// Column of sample IDs in `samples` [default: the first, unless another agrees better with `metabolites`]
        sample_id("COL"): Option<String>,
        /// Where the samples are in `metabolites` [default: wherever their IDs are]
        samples_in("SAMPLES_IN"): Option<Orientation>,
        /// Which of several sets of values in `metabolites` to read: a column of a long table, a measure such as area, a sheet, an assay or a layer [default: the normalised one in a file, and otherwise the first]
assay("NAME"): Option<String>,
/// Average each sample's injections, which share its ID in `metabolites` or add to it, as S01_2 does
        average_replicates: bool,
        /// Metabolites to leave out, by ID or name
        exclude("A,B"): Vec<String>,
        /// Samples to leave out, by ID
        exclude_samples("A,B"): Vec<String>,
        /// Metabolites that are always in the model, as associated with the exposure and as affecting the outcome
        always("A,B"): Vec<String>,
    }
    "Design" {
        /// Cases were oversampled
        case_control: bool,
        /// The share of cases in the population, which also gives risk differences
        prevalence("P"): Option<f64>,
        /// Column that says which rows share a person, a family or a centre
        subject("COL"): Option<String>,
        /// Use only the changes within each `subject`, as in a crossover trial
        within_subject: bool,
        /// Column that says which of a person's visits each row is
        visit("COL"): Option<String>,
        /// The visit whose metabolites are the mediators
        at("VISIT"): Option<String>,
        /// An earlier visit: each metabolite is adjusted for its own value then, and the covariates and a repeated outcome's first value are taken from it
        baseline("VISIT"): Option<String>,
        /// Subtract the values at `baseline` instead, from the metabolites and a repeated outcome
        change: bool,
        /// The visit of the outcome [default: `at`]
        outcome_at("VISIT"): Option<String>,
        /// Confounders of the metabolites and the outcome that the exposure affects; the effects are then interventional
        intermediate("A,B"): Vec<String>,
        /// Test the findings of the fit in this folder, with no selection
        confirm("DIR"): Option<PathBuf>,
        /// Fit each group of this column, and compare them
        by("COL"): Option<String>,
        /// Column of sampling or propensity weights
        weights("COL"): Option<String>,
        /// Let the exposure change the mediators' slopes [default: if the data suggest that it does]
        interaction: bool,
        /// Column that numbers several completed data sets, as in the long form of R's mice
        imputation("COL"): Option<String>,
        /// Kinds of question or decision that you have seen, for which the command is right as it stands; or "all"
        accept("KIND,KIND"): Vec<String>,
    }
    "Preparation" {
        /// Undo each sample's dilution, before logarithms
        normalise("NORMALISE"): Option<Normalise>,
        /// Undo it by a column of `samples`, or by a metabolite, such as creatinine or osmolality
        normalise_by("COL"): Option<String>,
        /// Take log2 of the metabolite values [default: if they look like raw abundances]
        log2: bool,
        /// Take no logarithms, however the values look
        no_log2: bool,
        /// Leave extreme values as they are
        no_winsorise: bool,
        /// Replace each metabolite by the normal scores of its ranks, which undoes skewness and extreme values
        rank_normal: bool,
        /// Take a zero to mean that the metabolite was not detected
        zeros_missing: bool,
        /// Leave out metabolites with more than this share of values missing
        max_missing("SHARE"): f64 = Preparation::DEFAULT_MAX_MISSING,
        /// What replaces a missing value
        impute("IMPUTE"): Imputation = Imputation::Model,
    }
    "Untargeted features" {
        /// Match by mass; m/z and ion mode come from columns (mz, mode) or from names like 322.0554_18.86
        untargeted: bool,
        /// Mass tolerance
        ppm("PPM"): f64 = MassMatching::DEFAULT_PPM,
        /// Adducts
        adducts("A,B"): Vec<Adduct> = MassMatching::DEFAULT_ADDUCTS.iter().flat_map(|name| name.parse()).collect(),
        /// Ion mode of features that have none in the files; one for all of `metabolites`, or one for each in order [default: try both]
        ion_mode("ION_MODE"): Several<IonMode>,
        /// The masses are those of neutral molecules, not m/z
        neutral_masses: bool,
    }
    "Screening" {
        /// Fit only the metabolites with a marginal association at this false discovery rate [default: fit all]
        screen_fdr("Q"): Option<f64>,
        /// The association that they need
        screen_on("SCREEN_ON"): ScreenOn = ScreenOn::Exposure,
    }
    "Model" {
        /// Outcome model
        model("MODEL"): Model = Model::Joint,
        /// Distribution of the outcome; of two values, the higher is the event [default: from the outcome and the other options]
        family("FAMILY"): Family = Settings::default().family,
        /// Prior on which metabolites are selected
        prior("PRIOR"): Prior = Prior::Ising,
        /// Ising log-odds that a metabolite is exposure-associated [default: from screening]
        eta_exposure("ETA"): Option<f64>,
        /// Ising log-odds that a metabolite affects the outcome, in the PLS model [default: from screening]
        eta_outcome("ETA"): Option<f64>,
        /// Gibbs sweeps for each double Metropolis-Hastings update of the Ising couplings
        auxiliary_sweeps("N"): usize = Ising::DEFAULT_AUXILIARY_SWEEPS,
        /// Sweeps of the PLS model's outcome stage for each of its exposure stage
        outcome_sweeps("N"): usize = DEFAULT_SWEEPS,
        /// Prior variance of the exposure's effects and the PLS scores', over the residual variance
        slab_variance("H"): f64 = Settings::default().exposure_slab_variance,
        /// Give the joint model no prior weight on mediators sharing one direction and size
        no_common_effect: bool,
        /// Leave the metabolites that are in no pathway out of the joint model
        no_outside_pathways: bool,
        /// Give the joint model no background of principal components
        no_background: bool,
        /// Give the joint model no composite of the exposure-associated metabolites
        no_signature: bool,
        /// In the joint model, let only the metabolites that are selected as exposure-associated carry an effect
        no_unshrunk_exposure: bool,
        /// In the joint model, count a mediator that is not selected as carrying nothing
        no_missed_mediators: bool,
        /// In the joint model, take each match by mass or tentative name for certain, and each ion for a metabolite of its own
        no_uncertain_identity: bool,
        /// How far below an exposure-associated metabolite one that affects the outcome may be
        reach("REACH"): Reach = Settings::default().reach,
    }
    "Sampling" {
        /// Chains
        chains("N"): usize = Settings::default().chains,
        /// Iterations discarded at the start of each chain
        warmup("N"): usize = 400,
        /// Draws kept from each chain [default: from 1000 to 40000, until the answer is precise]
        draws("N"): Option<usize>,
        /// Seed
        seed("N"): u64 = Settings::default().seed,
        /// Threads, which change no result [default: one for each core]
        threads("N"): Option<usize>,
    }
    "Findings" {
        /// Select pathways with at least this inclusion probability
        threshold("P"): f64 = SelectionRule::DEFAULT_THRESHOLD,
        /// Select pathways by this Bayesian false discovery rate instead
        fdr("Q"): Option<f64>,
        /// Probability held by each interval
        level("P"): f64 = SummaryOptions::default().level(),
        /// What the answer and the report call a column; repeat it for several
        label("COL=TEXT"): Vec<String>,
        /// Let the report show samples' IDs, a point for each sample, and whole paths
        show_samples: bool,
    }
    "Graph" {
        /// How cycles are broken
        cycle_removal("CYCLE_REMOVAL"): CycleRemoval = Settings::default().graph.cycle_removal,
        /// Compounds that make no edges: a file with one ID or name a line, or "none" [default: water, ATP, NAD and the like]
        currency("FILE"): Option<PathBuf>,
        /// Most parents that a metabolite keeps [default: one for every five samples, at most 20]
        max_parents("N"): Option<usize>,
        /// Leave out pathways with fewer measured metabolites
        min_pathway_size("N"): usize = Settings::default().graph.min_pathway_size,
        /// Leave out pathways with more measured metabolites
        max_pathway_size("N"): Option<usize>,
    }
    "Ambiguous files" {
        /// Decimal mark [default: from each table's numbers]
        decimal("DECIMAL"): Option<DecimalMark>,
        /// Encoding of text files [default: guessed]
        encoding("NAME"): Option<String>,
        /// More spellings of a missing value; COLUMN=VALUE is for one column
        missing("A,B"): Vec<String>,
        /// Usual spellings of a missing value that are real values here
        not_missing("A,B"): Vec<String>,
    }
    "Results" {
        /// Folder for the results
        out("DIR"): Option<PathBuf>,
        /// Refit this many times with the outcome shuffled, to see what chance alone gives
        permutations("N"): usize = Settings::default().permutations,
        /// Also write each metabolite's state in every draw
        keep_metabolite_draws: bool,
    }
}
