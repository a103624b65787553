# The arguments that a formula stands for. A term that is not a column becomes one of `samples`.
formula_arguments <- function(formula, samples, given) {
  if (is.null(formula)) {
    return(list(samples = samples))
  }
  sheet <- worksheet(samples, environment(formula))
  terms <- expanded_terms(formula, samples)
  exposures <- c(given[["exposure"]], given[["mixture"]])
  columns <- Reduce(c, lapply(terms, read_term, sheet))
  if (inherits(sheet$samples, "data.frame") || !is.null(exposures)) {
    given$exposure <- exposure_term(given[["exposure"]], terms, exposures)
  }
  outcome <- outcome_arguments(formula[[2]], sheet, given)
  if (!is.null(outcome[["event"]])) {
    names(columns) <- sub("matched_set", "strata", names(columns))
  }
  c(list(samples = sheet$samples, .sources = sheet$sources), outcome,
    term_arguments(columns, given))
}

# Holds the table while columns are added to it, and the names of those that they were made from.
worksheet <- function(samples, environment) {
  list2env(list(samples = samples, environment = environment, sources = character()))
}

evaluate <- function(term, sheet) {
  if (!is.data.frame(sheet$samples)) {
    refuse_term(term, "it must be worked out, so `data` must be a data frame and not a path")
  }
  sheet$sources <- union(sheet$sources, intersect(all.vars(term), names(sheet$samples)))
  # Within a term, as in Surv(time, 1 - censored), a minus is arithmetic and drops nothing.
  literal <- if (is_call_of(term, ":")) term else call("I", term)
  formula <- stats::as.formula(call("~", literal), sheet$environment)
  frame <- tryCatch(
    stats::model.frame(formula, sheet$samples, na.action = stats::na.pass),
    error = function(error) refuse_term(term, conditionMessage(error))
  )
  if (nrow(frame) != nrow(sheet$samples)) {
    refuse_term(term, "it does not have one value for each row of `data`")
  }
  frame
}

# The names of the columns that hold a term's values.
column_of <- function(term, sheet) {
  if (is.name(term)) {
    return(as.character(term))
  }
  frame <- evaluate(term, sheet)
  if (is_call_of(term, ":")) {
    values <- stats::model.matrix(attr(frame, "terms"), frame)[, -1, drop = FALSE]
    names <- colnames(values)
  } else {
    values <- frame[[1]]
    names <- paste0(deparse1(term), if (NCOL(values) > 1) seq_len(ncol(values)))
  }
  oldClass(values) <- setdiff(oldClass(values), "AsIs")
  for (place in seq_along(names)) {
    sheet$samples[[names[place]]] <- if (is.matrix(values)) as.vector(values[, place]) else values
  }
  names
}

# The right-hand side's terms, once R has expanded `.`, `*` and `-`.
expanded_terms <- function(formula, samples) {
  terms <- tryCatch(
    stats::terms(formula, data = if (is.data.frame(samples)) samples),
    error = function(error) refuse_term(formula[[3]], conditionMessage(error))
  )
  if (attr(terms, "intercept") == 0) {
    refuse_term(formula[[3]], "every model has an intercept")
  }
  variables <- as.list(attr(terms, "variables"))[-1]
  c(lapply(attr(terms, "term.labels"), str2lang), variables[attr(terms, "offset")])
}

is_call_of <- function(term, name) {
  is.call(term) && sub("^.+::", "", deparse1(term[[1]])) %in% name
}

# A term's columns, under the name of each argument that they go to.
read_term <- function(term, sheet) {
  has_one <- is.call(term) && length(term) == 2 && is.null(names(term))
  named <- function(role, columns) stats::setNames(columns, rep(role, length(columns)))
  if (is_call_of(term, c("strata", "cluster", "offset")) && !has_one || is_call_of(term, "|")) {
    refuse_term(term, "write strata(set), cluster(id) or offset(log(time)), each of one column")
  } else if (is_call_of(term, "strata")) {
    named("matched_set", column_of(term[[2]], sheet))
  } else if (is_call_of(term, "cluster")) {
    named("subject", column_of(term[[2]], sheet))
  } else if (is_call_of(term, "offset")) {
    named("offset", time_at_risk(term, sheet))
  } else if (is_plain_factor(term)) {
    c(covariates = as.character(term[[2]]), categorical = as.character(term[[2]]))
  } else {
    named("covariates", column_of(term, sheet))
  }
}

is_plain_factor <- function(term) {
  is_call_of(term, c("factor", "as.factor")) && length(term) == 2 && is.name(term[[2]])
}

# The library takes the logarithm, unless the column's name says that it is one.
time_at_risk <- function(offset, sheet) {
  says_log <- function(term) {
    grepl("(^|[^[:alnum:]])(log|ln)($|[^[:alnum:]])", tolower(deparse1(term)))
  }
  term <- offset[[2]]
  if (is.name(term) && says_log(term)) {
    as.character(term)
  } else if (is_call_of(term, "log") && length(term) == 2 && !says_log(term[[2]])) {
    column_of(term[[2]], sheet)
  } else {
    refuse_term(offset, "an offset is the logarithm of a time, as in offset(log(years))")
  }
}

refuse_term <- function(term, reason) {
  fail(sprintf("the formula's term %s cannot be fitted: %s", deparse1(term), reason))
}

# The exposure's one term, such as log(dose) for "dose". To adjust for another function of the
# exposure would take its effect away.
exposure_term <- function(exposure, terms, exposures) {
  for (name in exposures) {
    own <- Filter(function(term) name %in% all.vars(term) || name == deparse1(term), terms)
    worked_out <- Filter(function(term) !is.name(term) && !is_plain_factor(term), own)
    if (length(worked_out) == 0) {
      next
    } else if (length(own) > 1 || !identical(name, exposure) || is_call_of(own[[1]], ":")) {
      refuse_term(worked_out[[length(worked_out)]], paste(
        "the exposure can be in one term only, by itself.",
        "See the arguments `curved`, `interaction` and `by`"
      ))
    }
    exposure <- deparse1(own[[1]])
  }
  exposure
}

term_arguments <- function(columns, given) {
  arguments <- lapply(split(unname(c(character(), columns)), as.character(names(columns))), unique)
  exposures <- c(given[["exposure"]], given[["mixture"]])
  if (is.null(exposures) && length(arguments$covariates) != 1) {
    fail("`exposure` is needed, to say which of the formula's terms it is")
  } else if (is.null(exposures)) {
    exposures <- arguments$covariates
  } else if (any(paste0(exposures, 2) %in% arguments$covariates &
                   grepl("(", exposures, fixed = TRUE))) {
    refuse_term(str2lang(exposures), "the exposure must be one column; for a spline, see `curved`")
  }
  arguments$exposure <- if (is.null(given[["mixture"]])) exposures
  # A group's own column cannot vary within it.
  others <- c(exposures, given[["by"]], given[["intermediate"]])
  arguments$covariates <- setdiff(arguments$covariates, others)
  arguments
}
