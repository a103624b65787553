#' Fit a pathway-guided mediation analysis
#'
#' Says which metabolic pathways carry an exposure's effect on an outcome, how much, and how sure
#' one can be. What the data settle, such as the family and logarithms, is decided and told. For the
#' same seed, the numbers are those of the `hdmed` program.
#'
#' @param formula The outcome, and the exposure and covariates, as for [lm()]. The outcome may be
#'   `Surv(time, event)` or `Surv(entry, exit, event)`. `strata(set)` gives matched sets or a Cox
#'   model's strata, `cluster(id)` repeated samples, and `offset(log(time))` a count's time at risk.
#'   With `NULL`, give `outcome` and the rest by name.
#' @param data One row a sample: a data frame, a path, or the `mids` of mice. A factor's first level
#'   is its reference. A SummarizedExperiment gives its `colData`, and serves as `metabolites` too.
#' @param metabolites A data frame, a matrix, a SummarizedExperiment, an ExpressionSet or a path,
#'   or a list of those; by default the other columns of `data`. It is joined to `data` by a column
#'   of IDs or by row names, or else by the order of the rows if nothing contradicts that. An
#'   experiment gives its first assay unless `assay` names another, and any names or IDs in its
#'   `rowData`.
#' @param network The pathways: paths, such as [hdmed_fetch()] returns, or a data frame. Without
#'   one, the fit finds mediators and no pathways.
#' @param exposure The name of the exposure's column. It is needed if the formula has other terms.
#' @param ... Any other option of the program, such as `case_control = TRUE` or `by = "sex"`.
#'   [hdmed-options] lists them.
#' @param subset,weights Which rows to use, and their sampling weights. Both are looked for in
#'   `data` first, as in [lm()].
#' @param seed The sampler's seed. By default it is drawn from R's generator, so that [set.seed()]
#'   repeats a fit.
#' @param progress Whether to show a progress bar.
#' @return A list of class `hdmedr_fit`, which [saveRDS()] keeps whole. It has a data frame for each
#'   of the program's CSV files, with the same columns: `effects`, `findings`, `pathways`,
#'   `metabolites`, `associations`, `draws` and so on.
#'   `warnings` holds the warnings, and the notes that are not signalled.
#' @section Conditions:
#' An error is of class `hdmedr_error`, and of `hdmedr_argument_error`, `hdmedr_input_error`,
#' `hdmedr_analysis_error` or `hdmedr_question_error`. The last is for what only you can say. Its
#' `answers` each have the `condition` under which they are right, and a `call` to evaluate.
#' A warning is of class `hdmedr_warning`, and of one that names its
#' `kind`, such as `hdmedr_not_converged_warning`.
#' @seealso [hdmedr_fit] for printing, plotting and tidying, [hdmedr-generics] and [hdmed_report()].
#' @examples
#' study <- hdmed_simulate("S2", seed = 1)
#' fit <- hdmed(
#'   outcome ~ exposure + covariate, study$samples, study$metabolites, study$network,
#'   exposure = "exposure", seed = 1
#' )
#' fit
#' fit$findings
#' @export
hdmed <- function(formula = NULL, data = NULL, metabolites = NULL, network = NULL, ...,
                  exposure = NULL, subset = NULL, weights = NULL, seed = NULL,
                  progress = interactive()) {
  given <- list(network = network, exposure = exposure, seed = seed_or_drawn(seed))
  given <- c(named_options(...), given)
  rows <- list(subset = substitute(subset), weights = substitute(weights))
  formula <- as_formula(formula, parent.frame())
  caller <- if (is.null(formula)) parent.frame() else environment(formula)
  arguments <- study_arguments(formula, data, metabolites, given, rows, caller)
  call <- without_tables(match.call())
  # R would cut a long question short.
  earlier <- options(warning.length = 8170)
  on.exit(options(earlier))
  reply <- tryCatch(
    run("fit", arguments, progress),
    hdmedr_question_error = function(error) stop(with_calls(error, call))
  )
  # A formula's environment may hold the data, and an update may add terms beside the exposure.
  call$formula <- if (!is.null(formula)) as.call(as.list(formula))
  call$exposure <- arguments[["exposure"]]
  as_fit(c(reply, list(call = call)))
}

# do.call() puts the function and the tables themselves into a call.
without_tables <- function(call) {
  call[[1]] <- if (is.function(call[[1]])) quote(hdmed) else call[[1]]
  is_short <- function(own) {
    is.language(own) || is.null(own) || (is.atomic(own) && length(own) <= 20)
  }
  for (name in names(Filter(Negate(is_short), as.list(call)))) {
    call[[name]] <- as.name(name)
  }
  call
}

# Ends the error's message with the user's own call, once for each answer.
with_calls <- function(error, call) {
  error$answers <- lapply(unname(error$answers), function(answer) {
    answer$arguments <- lapply(answer$arguments, unlist, use.names = FALSE)
    answer$call <- as.call(utils::modifyList(as.list(call), answer$arguments))
    answer
  })
  for (answer in error$answers) {
    error$message <- sprintf("%s\n\n%s:\n  %s", error$message, answer$condition,
                             deparse1(answer$call))
  }
  error
}

as_fit <- function(reply, is_quiet = FALSE) {
  if (!is_quiet) {
    signal_warnings(reply$warnings)
  }
  parts <- intersect(c("brief", "summary", "overview", "headline", "files", "call"), names(reply))
  structure(c(reply$tables, reply["warnings"]), class = "hdmedr_fit", kept = reply[parts])
}

# The fit as this release summarises it, with any other options.
reopened <- function(fit, ...) {
  as_fit(run("load", list(files = kept(fit, "files"), ...)), is_quiet = TRUE)
}

at_level <- function(fit, level) {
  if (isTRUE(all.equal(level, glance(fit)$level[1]))) fit else reopened(fit, level = level)
}

kept <- function(fit, part) {
  if (!inherits(fit, "hdmedr_fit")) {
    fail("`fit` must come from hdmed() or hdmed_load()")
  }
  attr(fit, "kept")[[part]]
}
