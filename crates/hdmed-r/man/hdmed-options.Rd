% A test writes this file from the keys of the library's spec.
\name{hdmed-options}
\alias{hdmed-options}
\title{Every option of a fit}
\description{
Each is a named argument of \code{\link{hdmed}}. One that is left out, or is \code{NULL}, has its default.
Columns are named as strings, and a table is a data frame or a path.
}
\section{Study}{\describe{
\item{\code{annotations}}{Table of the metabolites' KEGG, HMDB or ChEBI IDs, or their names}
\item{\code{network}}{Network file (KGML, SBML, COBRA JSON, GMT, plain table, interactions) or folder; a
  list, to combine several [default: find mediators, and no pathways]}
\item{\code{pathway_column}}{Column of \code{metabolites} or \code{annotations} that names each metabolite's
  pathways, beside the network's or instead}
\item{\code{confidence_column}}{Column of \code{metabolites} or \code{annotations} with the probability that each
  identity is right, or its MSI or Schymanski level}
\item{\code{compounds}}{Table of the network's compounds: names, database IDs, formulas and charges}
\item{\code{exposure}}{Column of the exposure: numbers or categories; of three or more, each is compared with
  the reference}
\item{\code{mixture}}{In place of \code{exposure}, several: the effect of raising all by their interquartile
  ranges, and each one's given the others}
\item{\code{outcome}}{Column of the outcome}
\item{\code{matched_set}}{With family = "binary", the column of matched case-control sets, for conditional
  logistic regression}
\item{\code{strata}}{With family = "cox", the column whose values each have their own baseline hazard}
\item{\code{event}}{With family = "cox" or family = "survival", the column that is 1 where the time ended
  in the event, and 0 where it is censored}
\item{\code{entry}}{With family = "cox" or family = "survival", the column of when each person came under
  observation, such as their age at baseline}
\item{\code{offset}}{With family = "count", the column of each count's time at risk; of its logarithm, if
  it is named log...}
\item{\code{event_levels}}{How \code{event} spells the two, if not as 0 and 1, no and yes, or alive and dead}
\item{\code{competing}}{Values of \code{event} that are other events, for cause-specific effects}
\item{\code{horizon}}{Time up to which mean survival is taken [default: the 90th percentile of the times]}
\item{\code{covariates}}{Columns to adjust both models for}
\item{\code{exposure_covariates}}{Columns to adjust only the metabolites for}
\item{\code{outcome_covariates}}{Columns to adjust only the outcome for}
\item{\code{curved}}{Covariates that enter as natural cubic splines [default: each continuous one, if the
  sample affords it]}
\item{\code{linear}}{Covariates, or the exposure, that enter as straight lines; or "all"}
\item{\code{log_exposure}}{Fit the exposure's log2, so that effects are for a doubling}
\item{\code{categorical}}{Columns whose numbers are codes for categories}
\item{\code{exposure_levels}}{Compare only these two categories of the exposure}
\item{\code{reference}}{The category of the exposure that the others are compared with [default: one named as
  a control, or else the first in sort order]}
\item{\code{contrast}}{Exposure values to compare [default: the two levels, or one unit above the mean
  against the mean]}
\item{\code{outcome_levels}}{The outcome's control and case, or its grades from the lowest; any others are left out
  [default: by their words, or two in sort order]}
\item{\code{sample_id}}{Column of sample IDs in \code{data} [default: the first, unless another agrees better
  with \code{metabolites}]}
\item{\code{samples_in}}{Where the samples are in \code{metabolites} ("rows", "columns") [default: wherever
  their IDs are]}
\item{\code{assay}}{Which of several sets of values in \code{metabolites} to read: a column of a long
  table, a measure such as area, a sheet, an assay or a layer [default: the normalised
  one in a file, and otherwise the first]}
\item{\code{average_replicates}}{Average each sample's injections, which share its ID in \code{metabolites} or add to
  it, as S01_2 does}
\item{\code{exclude}}{Metabolites to leave out, by ID or name}
\item{\code{exclude_samples}}{Samples to leave out, by ID}
\item{\code{always}}{Metabolites that are always in the model, as associated with the exposure and as
  affecting the outcome}
}}
\section{Design}{\describe{
\item{\code{case_control}}{Cases were oversampled}
\item{\code{prevalence}}{The share of cases in the population, which also gives risk differences}
\item{\code{subject}}{Column that says which rows share a person, a family or a centre}
\item{\code{within_subject}}{Use only the changes within each \code{subject}, as in a crossover trial}
\item{\code{visit}}{Column that says which of a person's visits each row is}
\item{\code{at}}{The visit whose metabolites are the mediators}
\item{\code{baseline}}{An earlier visit: each metabolite is adjusted for its own value then, and the
  covariates and a repeated outcome's first value are taken from it}
\item{\code{change}}{Subtract the values at \code{baseline} instead, from the metabolites and a repeated
  outcome}
\item{\code{outcome_at}}{The visit of the outcome [default: \code{at}]}
\item{\code{intermediate}}{Confounders of the metabolites and the outcome that the exposure affects; the effects
  are then interventional}
\item{\code{confirm}}{Test the findings of the fit in this folder, with no selection}
\item{\code{by}}{Fit each group of this column, and compare them}
\item{\code{weights}}{Column of sampling or propensity weights}
\item{\code{interaction}}{Let the exposure change the mediators' slopes [default: if the data suggest that it
  does]}
\item{\code{imputation}}{Column that numbers several completed data sets, as in the long form of R's mice}
\item{\code{accept}}{Kinds of question or decision that you have seen, for which the command is right as it
  stands; or "all"}
}}
\section{Preparation}{\describe{
\item{\code{normalise}}{Undo each sample's dilution, before logarithms ("median-quotient")}
\item{\code{normalise_by}}{Undo it by a column of \code{data}, or by a metabolite, such as creatinine or
  osmolality}
\item{\code{log2}}{Take log2 of the metabolite values [default: if they look like raw abundances]}
\item{\code{no_log2}}{Take no logarithms, however the values look}
\item{\code{no_winsorise}}{Leave extreme values as they are}
\item{\code{rank_normal}}{Replace each metabolite by the normal scores of its ranks, which undoes skewness and
  extreme values}
\item{\code{zeros_missing}}{Take a zero to mean that the metabolite was not detected}
\item{\code{max_missing}}{Leave out metabolites with more than this share of values missing [default: 0.5]}
\item{\code{impute}}{What replaces a missing value ("model", "simple", "half-minimum", "minimum", "median",
  "none") [default: model]}
}}
\section{Untargeted features}{\describe{
\item{\code{untargeted}}{Match by mass; m/z and ion mode come from columns (mz, mode) or from names like
  322.0554_18.86}
\item{\code{ppm}}{Mass tolerance [default: 10]}
\item{\code{adducts}}{Adducts [default: M+H,M+Na,M-H]}
\item{\code{ion_mode}}{Ion mode of features that have none in the files; one for all of \code{metabolites},
  or one for each in order ("positive", "negative") [default: try both]}
\item{\code{neutral_masses}}{The masses are those of neutral molecules, not m/z}
}}
\section{Screening}{\describe{
\item{\code{screen_fdr}}{Fit only the metabolites with a marginal association at this false discovery rate
  [default: fit all]}
\item{\code{screen_on}}{The association that they need ("exposure", "outcome", "both") [default: exposure]}
}}
\section{Model}{\describe{
\item{\code{model}}{Outcome model ("joint", "pls") [default: joint]}
\item{\code{family}}{Distribution of the outcome; of two values, the higher is the event ("gaussian",
  "binary", "cox", "survival", "count", "student-t", "ordinal") [default: from the
  outcome and the other options] [default: gaussian]}
\item{\code{prior}}{Prior on which metabolites are selected ("ising", "independent") [default: ising]}
\item{\code{eta_exposure}}{Ising log-odds that a metabolite is exposure-associated [default: from screening]}
\item{\code{eta_outcome}}{Ising log-odds that a metabolite affects the outcome, in the PLS model [default: from
  screening]}
\item{\code{auxiliary_sweeps}}{Gibbs sweeps for each double Metropolis-Hastings update of the Ising couplings
  [default: 2]}
\item{\code{outcome_sweeps}}{Sweeps of the PLS model's outcome stage for each of its exposure stage [default: 2]}
\item{\code{slab_variance}}{Prior variance of the exposure's effects and the PLS scores', over the residual
  variance [default: 10]}
\item{\code{no_common_effect}}{Give the joint model no prior weight on mediators sharing one direction and size}
\item{\code{no_outside_pathways}}{Leave the metabolites that are in no pathway out of the joint model}
\item{\code{no_background}}{Give the joint model no background of principal components}
\item{\code{no_signature}}{Give the joint model no composite of the exposure-associated metabolites}
\item{\code{no_unshrunk_exposure}}{In the joint model, let only the metabolites that are selected as exposure-associated
  carry an effect}
\item{\code{no_missed_mediators}}{In the joint model, count a mediator that is not selected as carrying nothing}
\item{\code{no_uncertain_identity}}{In the joint model, take each match by mass or tentative name for certain, and each
  ion for a metabolite of its own}
\item{\code{reach}}{How far below an exposure-associated metabolite one that affects the outcome may be
  ("auto", "child", "descendant") [default: auto]}
}}
\section{Sampling}{\describe{
\item{\code{chains}}{Chains [default: 4]}
\item{\code{warmup}}{Iterations discarded at the start of each chain [default: 400]}
\item{\code{draws}}{Draws kept from each chain [default: from 1000 to 40000, until the answer is precise]}
\item{\code{seed}}{Seed [default: 1]}
\item{\code{threads}}{Threads, which change no result [default: one for each core]}
}}
\section{Findings}{\describe{
\item{\code{threshold}}{Select pathways with at least this inclusion probability [default: 0.5]}
\item{\code{fdr}}{Select pathways by this Bayesian false discovery rate instead}
\item{\code{level}}{Probability held by each interval [default: 0.95]}
\item{\code{label}}{What the answer and the report call a column; repeat it for several}
\item{\code{show_samples}}{Let the report show samples' IDs, a point for each sample, and whole paths}
}}
\section{Graph}{\describe{
\item{\code{cycle_removal}}{How cycles are broken ("greedy", "depth-first") [default: greedy]}
\item{\code{currency}}{Compounds that make no edges: a file with one ID or name a line, or "none" [default:
  water, ATP, NAD and the like]}
\item{\code{max_parents}}{Most parents that a metabolite keeps [default: one for every five samples, at most 20]}
\item{\code{min_pathway_size}}{Leave out pathways with fewer measured metabolites [default: 1]}
\item{\code{max_pathway_size}}{Leave out pathways with more measured metabolites}
}}
\section{Ambiguous files}{\describe{
\item{\code{decimal}}{Decimal mark ("point", "comma") [default: from each table's numbers]}
\item{\code{encoding}}{Encoding of text files [default: guessed]}
\item{\code{missing}}{More spellings of a missing value; COLUMN=VALUE is for one column}
\item{\code{not_missing}}{Usual spellings of a missing value that are real values here}
}}
\section{Results}{\describe{
\item{\code{out}}{Folder for the results}
\item{\code{permutations}}{Refit this many times with the outcome shuffled, to see what chance alone gives
  [default: 0]}
\item{\code{keep_metabolite_draws}}{Also write each metabolite's state in every draw}
}}
