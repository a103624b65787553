# The library's arguments for a call of hdmed(). `rows` has its `subset` and `weights` unevaluated.
study_arguments <- function(formula, data, metabolites, given, rows, caller) {
  given <- Filter(Negate(is.null), given)
  given$family <- family_name(given[["family"]])
  tables <- table_arguments(data, metabolites, given[["assay"]])
  implied <- formula_arguments(formula, tables$samples, given)
  if (!is.null(implied[["exposure"]])) {
    given$exposure <- NULL
  }
  arguments <- joined(c(implied, tables[names(tables) != "samples"]), given)
  in_data <- function(expression) {
    tryCatch(
      eval(expression, if (is.data.frame(tables$samples)) tables$samples, caller),
      error = function(error) fail(conditionMessage(error))
    )
  }
  is_column <- is.name(rows$weights) && deparse1(rows$weights) %in% names(tables$samples)
  weights <- if (is_column) deparse1(rows$weights) else in_data(rows$weights)
  arguments <- with_subset(with_weights(arguments, weights), in_data(rows$subset))
  with_grades(without_sources(arguments))
}

as_formula <- function(formula, caller) {
  if (is.character(formula)) {
    formula <- tryCatch(stats::as.formula(formula, caller), error = function(error) formula)
  }
  if (!is.null(formula) && (!inherits(formula, "formula") || length(formula) != 3)) {
    fail("`formula` must have an outcome and terms, as in hba1c ~ arm + age")
  }
  formula
}

named_options <- function(...) {
  given <- list(...)
  if (length(given) > sum(nzchar(names(given))) || anyDuplicated(names(given))) {
    fail("each further argument needs a name of its own")
  }
  given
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

with_weights <- function(arguments, weights) {
  if (is.numeric(weights)) {
    if (!identical(length(weights), nrow(arguments$samples))) {
      fail("`weights` must be a column of `data`, or one number for each row of a data frame")
    }
    arguments$samples[["(weights)"]] <- weights
    weights <- "(weights)"
  }
  arguments$weights <- weights
  arguments
}

with_subset <- function(arguments, subset) {
  if (is.null(subset)) {
    return(arguments)
  }
  count <- nrow(arguments$samples)
  if (is.null(count) || (is.logical(subset) && length(subset) != count)) {
    fail("`subset` must pick rows of `data`, which must be a data frame")
  }
  rows <- stats::setNames(seq_len(count), rownames(arguments$samples))[subset]
  rows <- unname(rows[!is.na(rows)])
  # A table with no IDs is paired by position, and so must lose the same rows.
  cut <- function(table) {
    if (identical(nrow(table), count) && has_no_ids(table)) table[rows, , drop = FALSE] else table
  }
  if (!is.null(arguments[["metabolites"]])) {
    arguments$metabolites <- lapply(as_tables(arguments$metabolites), cut)
  }
  arguments$samples <- arguments$samples[rows, , drop = FALSE]
  arguments
}

has_no_ids <- function(table) {
  may_be_ids <- function(values) {
    !is.numeric(values) || (!anyDuplicated(values) && isTRUE(all(values == round(values))))
  }
  if (is.matrix(table)) {
    is.null(rownames(table)) && !may_be_ids(table[, 1])
  } else {
    .row_names_info(table) < 0 && !any(vapply(table, may_be_ids, TRUE))
  }
}

# Where the other columns of `data` are the metabolites, the `age` of log(age) is not one.
without_sources <- function(arguments) {
  named <- unlist(Filter(is.character, arguments[names(arguments) != ".sources"]))
  unused <- setdiff(arguments[[".sources"]], named)
  arguments$.sources <- NULL
  if (length(unused) > 0) {
    arguments$samples[unused] <- NULL
  }
  arguments
}

seed_or_drawn <- function(seed) {
  if (is.null(seed)) sample.int(.Machine$integer.max, 1) else seed
}
