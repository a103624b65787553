#' See what a fit would do
#'
#' Reads the tables and says what would be matched, left out, decided, warned of and asked, without
#' sampling.
#'
#' @inheritParams hdmed
#' @return A list that prints as the program's `check` does, with the data frames `matches`,
#'   `left_out` and `warnings`.
#' @examples
#' study <- hdmed_simulate("S2", seed = 1)
#' hdmed_check(outcome ~ exposure, study$samples, study$metabolites, study$network)
#' @export
hdmed_check <- function(formula = NULL, data = NULL, metabolites = NULL, network = NULL, ...,
                        exposure = NULL, subset = NULL, weights = NULL) {
  given <- c(named_options(...), list(network = network, exposure = exposure))
  rows <- list(subset = substitute(subset), weights = substitute(weights))
  formula <- as_formula(formula, parent.frame())
  caller <- if (is.null(formula)) parent.frame() else environment(formula)
  arguments <- study_arguments(formula, data, metabolites, given, rows, caller)
  structure(run("check", arguments), class = "hdmedr_check")
}

#' @export
print.hdmedr_check <- function(x, ...) {
  cat(x$summary)
  invisible(x)
}
