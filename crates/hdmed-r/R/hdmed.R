#' Fit a pathway-guided mediation analysis
#'
#' Says which metabolic pathways carry an exposure's effect on an outcome, how much, and how sure
#' one can be. What the data settle, such as the family and logarithms, is decided and told. For the
#' same seed, the numbers are those of the `hdmed` program.
#'
#' @param formula The outcome, and the exposure and covariates. The outcome is a column,
#'   `Surv(time, event)` or `Surv(entry, exit, event)`. A term is a column, `factor(x)`,
#'   `strata(set)` for matched sets or a Cox model's strata, `cluster(id)` for repeated samples, or
#'   `offset(log(time))` for counts; any other is refused. With `NULL`, give `outcome` and the rest
#'   by name.
#' @param data One row a sample: a data frame, a path, or the `mids` of mice. A factor's first level
#'   is its reference. A SummarizedExperiment gives its `colData`, and serves as `metabolites` too.
#' @param metabolites A data frame, a matrix or a path, or a list of those; by default the other
#'   columns of `data`. It is joined to `data` by a column of IDs or by row names, or else by the
#'   order of the rows if nothing contradicts that.
#'   A SummarizedExperiment gives its first assay, and its
#'   `rowData` as `annotations` if that identifies the metabolites.
#' @param network The pathways: paths, such as [hdmed_fetch()] returns, or a data frame.
#' @param exposure The name of the exposure's column. It is needed if the formula has other terms.
#' @param ... Any other option of the program, such as `case_control = TRUE` or `by = "sex"`.
#'   [hdmed-options] lists them.
#' @param seed The sampler's seed. By default it is drawn from R's generator, so that [set.seed()]
#'   repeats a fit.
#' @param progress Whether to show a progress bar.
#' @return A list of class `hdmedr_fit`, which [saveRDS()] keeps whole. It has a data frame for each
#'   of the program's CSV files, with the same columns: `effects`, `drivers`, `findings`,
#'   `pathways`, `metabolites`, `members`, `matches`, `sensitivity`, `draws` and, between groups,
#'   `differences`. `warnings` holds the warnings, and the notes that are not signalled.
#' @section Conditions:
#' An error is of class `hdmedr_error`, and of `hdmedr_argument_error`, `hdmedr_input_error`,
#' `hdmedr_analysis_error` or `hdmedr_question_error`. The last is for what only you can say. Its
#' `answers` each have the `condition` under which they are right, and a `call` to evaluate.
#' A warning is of class `hdmedr_warning`, and of one that names its
#' `kind`, such as `hdmedr_not_converged_warning`.
#' @seealso [hdmedr_fit] for printing, plotting and tidying, and [hdmed_report()].
#' @examples
#' study <- hdmed_simulate("S2", seed = 1)
#' fit <- hdmed(
#'   outcome ~ exposure + covariate, study$samples, study$metabolites, study$network,
#'   exposure = "exposure", seed = 1
#' )
#' fit
#' fit$drivers
#' @export
hdmed <- function(formula = NULL, data = NULL, metabolites = NULL, network = NULL, ...,
                  exposure = NULL, seed = NULL, progress = interactive()) {
  given <- list(...)
  if (length(given) > sum(nzchar(names(given))) || anyDuplicated(names(given))) {
    fail("each argument after `network` needs a name of its own")
  }
  given <- c(given, list(network = network, exposure = exposure, seed = seed_or_drawn(seed)))
  given <- Filter(Negate(is.null), given)
  tables <- table_arguments(data, metabolites)
  implied <- c(formula_arguments(formula, tables$samples, given), tables[-1])
  call <- match.call()
  # R would cut a long question short.
  earlier <- options(warning.length = 8170)
  on.exit(options(earlier))
  as_fit(tryCatch(
    run("fit", with_grades(joined(implied, given)), progress),
    hdmedr_question_error = function(error) stop(with_calls(error, call))
  ))
}

# Ends the error's message with the user's own call, once for each answer.
with_calls <- function(error, call) {
  # do.call() puts the function and the tables themselves into a call.
  call[[1]] <- if (is.function(call[[1]])) quote(hdmed) else call[[1]]
  for (name in names(Filter(function(own) !is.language(own) && !is.vector(own), as.list(call)))) {
    call[[name]] <- as.name(name)
  }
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

seed_or_drawn <- function(seed) {
  if (is.null(seed)) sample.int(.Machine$integer.max, 1) else seed
}

# Lists of columns add up. Anything else that is said twice must be said alike.
joined <- function(implied, given) {
  for (name in intersect(names(implied), names(given))) {
    if (name %in% c("covariates", "categorical")) {
      given[[name]] <- union(implied[[name]], given[[name]])
    } else if (!identical(implied[[name]], given[[name]])) {
      fail(sprintf("`%s` is at odds with the formula or with `data`; leave it out", name))
    }
  }
  c(implied[setdiff(names(implied), names(given))], given)
}

# An ordered factor says what the outcome's grades are.
with_grades <- function(arguments) {
  is_named <- is.data.frame(arguments[["samples"]]) && is.character(arguments[["outcome"]])
  outcome <- if (is_named) arguments[["samples"]][[arguments[["outcome"]][1]]]
  grades <- if (is.ordered(outcome)) levels(droplevels(outcome))
  if (length(grades) > 2 && is.null(arguments[["outcome_levels"]])) {
    arguments$outcome_levels <- grades
  }
  arguments
}

as_fit <- function(reply) {
  signal_warnings(reply$warnings)
  structure(
    c(reply$tables, reply["warnings"]),
    class = "hdmedr_fit",
    kept = reply[c("brief", "summary", "overview", "files")]
  )
}

kept <- function(fit, part) {
  if (!inherits(fit, "hdmedr_fit")) {
    fail("`fit` must come from hdmed() or hdmed_load()")
  }
  attr(fit, "kept")[[part]]
}
