# The arguments that a formula's left-hand side stands for.
outcome_arguments <- function(side, sheet, given) {
  if (is.name(side) && is.data.frame(sheet$samples)) {
    side <- unpacked_surv(side, sheet)
  }
  if (is_call_of(side, "Surv")) {
    return(survival_arguments(survival_parts(side), sheet, given))
  }
  outcome <- column_of(side, sheet)
  if (length(outcome) > 1) {
    refuse_term(side, "the outcome must be one column, or Surv(time, event)")
  }
  list(outcome = outcome)
}

# For a column of class Surv, the call that would make it from plain columns.
unpacked_surv <- function(side, sheet) {
  stored <- sheet$samples[[as.character(side)]]
  if (!inherits(stored, "Surv")) {
    return(side)
  }
  parts <- as.data.frame(unclass(stored))
  states <- c("censored", if (is.null(attr(stored, "states"))) "event" else attr(stored, "states"))
  parts[[ncol(parts)]] <- factor(parts[[ncol(parts)]], seq_along(states) - 1, states)
  names(parts) <- paste(as.character(side), names(parts))
  sheet$samples[names(parts)] <- parts
  as.call(c(quote(Surv), lapply(names(parts), as.name), type = sub("^m", "", attr(stored, "type"))))
}

survival_parts <- function(side) {
  parts <- tryCatch(
    as.list(match.call(function(time, time2, event, type) NULL, side))[-1],
    error = function(error) list()
  )
  is_known <- is.null(parts$type) || isTRUE(parts$type %in% c("right", "counting", "mstate"))
  parts$type <- NULL
  if (!is_known || length(parts) < 2 || !"time" %in% names(parts)) {
    refuse_term(side, "write Surv(time, event) or Surv(entry, exit, event)")
  }
  stats::setNames(parts, utils::tail(c("entry", "outcome", "event"), length(parts)))
}

survival_arguments <- function(parts, sheet, given) {
  arguments <- lapply(parts, column_of, sheet)
  events <- if (is.data.frame(sheet$samples)) sheet$samples[[arguments$event]]
  if (!is.name(parts$event) && is_test(events)) {
    # The names in a test may say the opposite, as CNSR does.
    sheet$samples[[arguments$event]] <- as.logical(events)
    arguments$event_levels <- c("false", "true")
  } else if (is.null(given[["event_levels"]])) {
    arguments <- c(arguments, event_coding(events, given[["competing"]]))
  }
  arguments
}

is_test <- function(events) {
  is.logical(events) || (is.numeric(events) && all(stats::na.omit(unclass(events)) %in% 0:1))
}

# Surv() takes a factor's first level for censoring, and of 1 and 2 the 1. But labels and words
# that the library knows come first.
event_coding <- function(events, competing) {
  levels <- setdiff(levels(events), competing)
  if (length(levels) == 2) {
    list(.event_order = levels)
  } else if (is.null(competing) && is.numeric(events) && is.null(attr(events, "labels", TRUE))) {
    if (setequal(stats::na.omit(events), 1:2)) list(event_levels = 1:2)
  }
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

# hdmed's name for a family as glm() takes it.
family_name <- function(family) {
  if (is.function(family)) {
    family <- family()
  }
  links <- c(gaussian = "identity", binomial = "logit", poisson = "log", quasipoisson = "log")
  if (inherits(family, "family")) {
    if (!isTRUE(links[family$family] == family$link)) {
      fail(sprintf("there is no family %s with the %s link", family$family, family$link))
    }
    family <- family$family
  }
  own <- c(binomial = "binary", poisson = "count", quasipoisson = "count")
  if (isTRUE(family %in% names(own))) own[[family]] else family
}
