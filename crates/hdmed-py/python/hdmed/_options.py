"""The options of `fit`. A test writes this file from the keys of the library's spec."""

import os
from collections.abc import Sequence
from typing import Any, TypeAlias, TypedDict

Path: TypeAlias = str | os.PathLike[str]
Table: TypeAlias = Path | Any
"""A path, or a data frame of any library."""


class Options(TypedDict, total=False):
    """Every option of `fit`. One that is left out, or is `None`, has its default.

    Study
    -----
    annotations
        Table of the metabolites' KEGG, HMDB or ChEBI IDs, or their names
    network
        Network file (KGML, SBML, COBRA JSON, GMT, plain table, interactions) or folder; a
        list, to combine several [default: find mediators, and no pathways]
    pathway_column
        Column of `metabolites` or `annotations` that names each metabolite's pathways, beside
        the network's or instead
    confidence_column
        Column of `metabolites` or `annotations` with the probability that each identity is
        right, or its MSI or Schymanski level
    compounds
        Table of the network's compounds: names, database IDs, formulas and charges
    exposure
        Column of the exposure: numbers or categories; of three or more, each is compared with
        the reference
    mixture
        In place of `exposure`, several: the effect of raising all by their interquartile
        ranges, and each one's given the others
    outcome
        Column of the outcome
    matched_set
        With family="binary", the column of matched case-control sets, for conditional
        logistic regression
    strata
        With family="cox", the column whose values each have their own baseline hazard
    event
        With family="cox" or family="survival", the column that is 1 where the time ended in
        the event, and 0 where it is censored
    entry
        With family="cox" or family="survival", the column of when each person came under
        observation, such as their age at baseline
    offset
        With family="count", the column of each count's time at risk; of its logarithm, if it
        is named log...
    event_levels
        How `event` spells the two, if not as 0 and 1, no and yes, or alive and dead
    competing
        Values of `event` that are other events, for cause-specific effects
    horizon
        Time up to which mean survival is taken [default: the 90th percentile of the times]
    covariates
        Columns to adjust both models for
    exposure_covariates
        Columns to adjust only the metabolites for
    outcome_covariates
        Columns to adjust only the outcome for
    curved
        Covariates that enter as natural cubic splines [default: each continuous one, if the
        sample affords it]
    linear
        Covariates, or the exposure, that enter as straight lines; or "all"
    log_exposure
        Fit the exposure's log2, so that effects are for a doubling
    categorical
        Columns whose numbers are codes for categories
    exposure_levels
        Compare only these two categories of the exposure
    reference
        The category of the exposure that the others are compared with [default: one named as
        a control, or else the first in sort order]
    contrast
        Exposure values to compare [default: the two levels, or one unit above the mean
        against the mean]
    outcome_levels
        The outcome's control and case, or its grades from the lowest; any others are left out
        [default: by their words, or two in sort order]
    sample_id
        Column of sample IDs in `samples` [default: the first, unless another agrees better
        with `metabolites`]
    samples_in
        Where the samples are in `metabolites` ("rows", "columns") [default: wherever their
        IDs are]
    assay
        Which of several sets of values in `metabolites` to read: a column of a long table, a
        measure such as area, a sheet, an assay or a layer [default: the normalised one in a
        file, and otherwise the first]
    average_replicates
        Average each sample's injections, which share its ID in `metabolites` or add to it, as
        S01_2 does
    exclude
        Metabolites to leave out, by ID or name
    exclude_samples
        Samples to leave out, by ID
    always
        Metabolites that are always in the model, as associated with the exposure and as
        affecting the outcome

    Design
    ------
    case_control
        Cases were oversampled
    prevalence
        The share of cases in the population, which also gives risk differences
    subject
        Column that says which rows share a person, a family or a centre
    within_subject
        Use only the changes within each `subject`, as in a crossover trial
    visit
        Column that says which of a person's visits each row is
    at
        The visit whose metabolites are the mediators
    baseline
        An earlier visit: each metabolite is adjusted for its own value then, and the
        covariates and a repeated outcome's first value are taken from it
    change
        Subtract the values at `baseline` instead, from the metabolites and a repeated outcome
    outcome_at
        The visit of the outcome [default: `at`]
    intermediate
        Confounders of the metabolites and the outcome that the exposure affects; the effects
        are then interventional
    confirm
        Test the findings of the fit in this folder, with no selection
    by
        Fit each group of this column, and compare them
    weights
        Column of sampling or propensity weights
    interaction
        Let the exposure change the mediators' slopes [default: if the data suggest that it
        does]
    imputation
        Column that numbers several completed data sets, as in the long form of R's mice
    accept
        Kinds of question or decision that you have seen, for which the command is right as it
        stands; or "all"

    Preparation
    -----------
    normalise
        Undo each sample's dilution, before logarithms ("median-quotient")
    normalise_by
        Undo it by a column of `samples`, or by a metabolite, such as creatinine or osmolality
    log2
        Take log2 of the metabolite values [default: if they look like raw abundances]
    no_log2
        Take no logarithms, however the values look
    no_winsorise
        Leave extreme values as they are
    rank_normal
        Replace each metabolite by the normal scores of its ranks, which undoes skewness and
        extreme values
    zeros_missing
        Take a zero to mean that the metabolite was not detected
    max_missing
        Leave out metabolites with more than this share of values missing [default: 0.5]
    impute
        What replaces a missing value ("model", "simple", "half-minimum", "minimum", "median",
        "none") [default: model]

    Untargeted features
    -------------------
    untargeted
        Match by mass; m/z and ion mode come from columns (mz, mode) or from names like
        322.0554_18.86
    ppm
        Mass tolerance [default: 10]
    adducts
        Adducts [default: M+H,M+Na,M-H]
    ion_mode
        Ion mode of features that have none in the files; one for all of `metabolites`, or one
        for each in order ("positive", "negative") [default: try both]
    neutral_masses
        The masses are those of neutral molecules, not m/z

    Screening
    ---------
    screen_fdr
        Fit only the metabolites with a marginal association at this false discovery rate
        [default: fit all]
    screen_on
        The association that they need ("exposure", "outcome", "both") [default: exposure]

    Model
    -----
    model
        Outcome model ("joint", "pls") [default: joint]
    family
        Distribution of the outcome; of two values, the higher is the event ("gaussian",
        "binary", "cox", "survival", "count", "student-t", "ordinal") [default: from the
        outcome and the other options] [default: gaussian]
    prior
        Prior on which metabolites are selected ("ising", "independent") [default: ising]
    eta_exposure
        Ising log-odds that a metabolite is exposure-associated [default: from screening]
    eta_outcome
        Ising log-odds that a metabolite affects the outcome, in the PLS model [default: from
        screening]
    auxiliary_sweeps
        Gibbs sweeps for each double Metropolis-Hastings update of the Ising couplings
        [default: 2]
    outcome_sweeps
        Sweeps of the PLS model's outcome stage for each of its exposure stage [default: 2]
    slab_variance
        Prior variance of the exposure's effects and the PLS scores', over the residual
        variance [default: 10]
    no_common_effect
        Give the joint model no prior weight on mediators sharing one direction and size
    no_outside_pathways
        Leave the metabolites that are in no pathway out of the joint model
    no_background
        Give the joint model no background of principal components
    no_signature
        Give the joint model no composite of the exposure-associated metabolites
    no_unshrunk_exposure
        In the joint model, let only the metabolites that are selected as exposure-associated
        carry an effect
    no_missed_mediators
        In the joint model, count a mediator that is not selected as carrying nothing
    no_uncertain_identity
        In the joint model, take each match by mass or tentative name for certain, and each
        ion for a metabolite of its own
    reach
        How far below an exposure-associated metabolite one that affects the outcome may be
        ("auto", "child", "descendant") [default: auto]

    Sampling
    --------
    chains
        Chains [default: 4]
    warmup
        Iterations discarded at the start of each chain [default: 400]
    draws
        Draws kept from each chain [default: from 1000 to 40000, until the answer is precise]
    seed
        Seed [default: 1]
    threads
        Threads, which change no result [default: one for each core]

    Findings
    --------
    threshold
        Select pathways with at least this inclusion probability [default: 0.5]
    fdr
        Select pathways by this Bayesian false discovery rate instead
    level
        Probability held by each interval [default: 0.95]
    label
        What the answer and the report call a column; repeat it for several
    show_samples
        Let the report show samples' IDs, a point for each sample, and whole paths

    Graph
    -----
    cycle_removal
        How cycles are broken ("greedy", "depth-first") [default: greedy]
    currency
        Compounds that make no edges: a file with one ID or name a line, or "none" [default:
        water, ATP, NAD and the like]
    max_parents
        Most parents that a metabolite keeps [default: one for every five samples, at most 20]
    min_pathway_size
        Leave out pathways with fewer measured metabolites [default: 1]
    max_pathway_size
        Leave out pathways with more measured metabolites

    Ambiguous files
    ---------------
    decimal
        Decimal mark ("point", "comma") [default: from each table's numbers]
    encoding
        Encoding of text files [default: guessed]
    missing
        More spellings of a missing value; COLUMN=VALUE is for one column
    not_missing
        Usual spellings of a missing value that are real values here

    Results
    -------
    out
        Folder for the results
    permutations
        Refit this many times with the outcome shuffled, to see what chance alone gives
        [default: 0]
    keep_metabolite_draws
        Also write each metabolite's state in every draw
    """

    annotations: Table | None
    network: Table | Sequence[Table] | None
    pathway_column: str | float | None
    confidence_column: str | float | None
    compounds: Table | Sequence[Table] | None
    exposure: str | float | None
    mixture: str | float | Sequence[str | float] | None
    outcome: str | float | None
    matched_set: str | float | None
    strata: str | float | None
    event: str | float | None
    entry: str | float | None
    offset: str | float | None
    event_levels: Sequence[str | float] | None
    competing: str | float | Sequence[str | float] | None
    horizon: float | None
    covariates: str | float | Sequence[str | float] | None
    exposure_covariates: str | float | Sequence[str | float] | None
    outcome_covariates: str | float | Sequence[str | float] | None
    curved: str | float | Sequence[str | float] | None
    linear: str | float | Sequence[str | float] | None
    log_exposure: bool | None
    categorical: str | float | Sequence[str | float] | None
    exposure_levels: Sequence[str | float] | None
    reference: str | float | None
    contrast: Sequence[float] | None
    outcome_levels: str | float | Sequence[str | float] | None
    sample_id: str | float | None
    samples_in: str | None
    assay: str | float | None
    average_replicates: bool | None
    exclude: str | float | Sequence[str | float] | None
    exclude_samples: str | float | Sequence[str | float] | None
    always: str | float | Sequence[str | float] | None
    case_control: bool | None
    prevalence: float | None
    subject: str | float | None
    within_subject: bool | None
    visit: str | float | None
    at: str | float | None
    baseline: str | float | None
    change: bool | None
    outcome_at: str | float | None
    intermediate: str | float | Sequence[str | float] | None
    confirm: Path | None
    by: str | float | None
    weights: str | float | None
    interaction: bool | None
    imputation: str | float | None
    accept: str | float | Sequence[str | float] | None
    normalise: str | None
    normalise_by: str | float | None
    log2: bool | None
    no_log2: bool | None
    no_winsorise: bool | None
    rank_normal: bool | None
    zeros_missing: bool | None
    max_missing: float | None
    impute: str | None
    untargeted: bool | None
    ppm: float | None
    adducts: str | float | Sequence[str | float] | None
    ion_mode: str | Sequence[str] | None
    neutral_masses: bool | None
    screen_fdr: float | None
    screen_on: str | None
    model: str | None
    family: str | None
    prior: str | None
    eta_exposure: float | None
    eta_outcome: float | None
    auxiliary_sweeps: int | None
    outcome_sweeps: int | None
    slab_variance: float | None
    no_common_effect: bool | None
    no_outside_pathways: bool | None
    no_background: bool | None
    no_signature: bool | None
    no_unshrunk_exposure: bool | None
    no_missed_mediators: bool | None
    no_uncertain_identity: bool | None
    reach: str | None
    chains: int | None
    warmup: int | None
    draws: int | None
    seed: int | None
    threads: int | None
    threshold: float | None
    fdr: float | None
    level: float | None
    label: str | float | Sequence[str | float] | None
    show_samples: bool | None
    cycle_removal: str | None
    currency: Path | None
    max_parents: int | None
    min_pathway_size: int | None
    max_pathway_size: int | None
    decimal: str | None
    encoding: str | float | None
    missing: str | float | Sequence[str | float] | None
    not_missing: str | float | Sequence[str | float] | None
    out: Path | None
    permutations: int | None
    keep_metabolite_draws: bool | None
