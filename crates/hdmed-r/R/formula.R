# The arguments that a formula stands for. It is read, never evaluated, but for an event's test.
formula_arguments <- function(formula, samples, given) {
  if (is.null(formula)) {
    return(list(samples = samples))
  }
  if (!inherits(formula, "formula") || length(formula) != 3) {
    fail("`formula` must have an outcome and terms, as in hba1c ~ arm + age")
  }
  terms <- Reduce(c, lapply(summands(formula[[3]]), read_term))
  if (is_call_of(formula[[2]], "Surv")) {
    names(terms) <- sub("matched_set", "strata", names(terms))
  }
  c(
    outcome_arguments(formula[[2]], samples, environment(formula), given),
    term_arguments(terms, given)
  )
}

summands <- function(side) {
  if (is_call_of(side, "+") && length(side) == 3) {
    c(summands(side[[2]]), summands(side[[3]]))
  } else {
    list(side)
  }
}

is_call_of <- function(term, name) {
  is.call(term) && sub("^.*::", "", deparse1(term[[1]])) %in% name
}

is_column <- function(term) {
  is.name(term) && !identical(term, quote(.))
}

# The column in `name(column)`, or NULL.
column_in <- function(term, name) {
  is_plain <- is_call_of(term, name) && length(term) == 2 && is.null(names(term))
  if (is_plain && is_column(term[[2]])) as.character(term[[2]])
}

# A term's column, under the name of each argument that it goes to.
read_term <- function(term) {
  if (identical(term, 1)) {
    return(character())
  }
  is_offset <- is_call_of(term, "offset") && length(term) == 2
  roles <- c(
    covariates = if (is_column(term)) as.character(term),
    covariates = column_in(term, c("factor", "as.factor")),
    categorical = column_in(term, c("factor", "as.factor")),
    matched_set = column_in(term, "strata"),
    subject = column_in(term, "cluster"),
    offset = if (is_offset) time_at_risk(term[[2]])
  )
  if (is.null(roles)) {
    refuse_term(term)
  }
  roles
}

# The library takes the logarithm, unless the column's name says that it is one.
time_at_risk <- function(term) {
  says_log <- function(name) grepl("(^|[^[:alnum:]])(log|ln)($|[^[:alnum:]])", tolower(name))
  if (is_column(term)) {
    if (says_log(as.character(term))) as.character(term)
  } else if (!any(says_log(column_in(term, "log")))) {
    column_in(term, "log")
  }
}

refuse_term <- function(term) {
  fail(paste0(
    "the formula's term ", deparse1(term), " cannot be fitted. A term is a column, factor(x), ",
    "strata(set), cluster(id) or offset(log(time)). Make any other a column of `data`, or see ",
    "the arguments `curved`, `log_exposure`, `interaction` and `by`"
  ))
}

term_arguments <- function(columns, given) {
  arguments <- lapply(split(unname(c(character(), columns)), as.character(names(columns))), unique)
  exposures <- c(given[["exposure"]], given[["mixture"]])
  if (is.null(exposures)) {
    if (length(arguments$covariates) != 1) {
      fail("`exposure` is needed, to say which of the formula's terms it is")
    }
    exposures <- arguments$exposure <- arguments$covariates
  }
  # A group's own column cannot vary within it.
  arguments$covariates <- setdiff(arguments$covariates, c(exposures, given[["by"]]))
  arguments
}

outcome_arguments <- function(side, samples, environment, given) {
  if (is_column(side)) {
    return(list(samples = samples, outcome = as.character(side)))
  }
  parts <- survival_parts(side)
  event <- all.vars(parts$event)
  if (!is_column(parts$event)) {
    event <- intersect(event, names(samples))
    if (length(event) != 1) {
      fail("an event such as status == 2 must test one column of a data frame in `data`")
    }
    samples[[event]] <- eval(parts$event, samples, environment)
  }
  is_open <- is.data.frame(samples) && !any(c("event_levels", "competing") %in% names(given))
  if (!is_column(parts$event) && is_test(samples[[event]])) {
    # The column's own name may say the opposite, as CNSR does.
    samples[[event]] <- as.logical(samples[[event]])
    names(samples)[names(samples) == event] <- deparse1(parts$event)
    event <- deparse1(parts$event)
    coding <- list(event_levels = c("false", "true"))
  } else {
    coding <- if (is_open) event_coding(samples[[event]])
  }
  c(
    list(samples = samples, event = event),
    lapply(parts[names(parts) != "event"], as.character),
    coding
  )
}

is_test <- function(events) {
  is.logical(events) || (is.numeric(events) && all(stats::na.omit(unclass(events)) %in% 0:1))
}

# Surv() takes a factor's first level for censoring, and of 1 and 2 the 1. But labels and words
# that the library knows come first.
event_coding <- function(events) {
  if (nlevels(events) == 2) {
    list(.event_order = levels(events))
  } else if (is.numeric(events) && is.null(attr(events, "labels", exact = TRUE))) {
    if (setequal(stats::na.omit(events), 1:2)) list(event_levels = 1:2)
  }
}

survival_parts <- function(side) {
  parts <- if (is_call_of(side, "Surv")) {
    tryCatch(as.list(match.call(function(time, time2, event) NULL, side))[-1], error = identity)
  }
  is_whole <- !inherits(parts, "error") && length(parts) > 1 && "time" %in% names(parts)
  if (!is_whole || !all(vapply(parts[-length(parts)], is_column, TRUE))) {
    fail(paste0(
      "the outcome ", deparse1(side), " cannot be fitted. It must be a column of `data`, ",
      "Surv(time, event) or Surv(entry, exit, event)"
    ))
  }
  stats::setNames(parts, utils::tail(c("entry", "outcome", "event"), length(parts)))
}
