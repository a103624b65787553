#' Print, tidy and plot a fit
#'
#' `print()` gives the answer, and `summary()` every effect, step and warning too.
#' `tidy()` gives estimates with their credible intervals, and `glance()` one
#' row for each contrast. `plot()` returns a ggplot, and `posterior::as_draws_df()` the draws, in
#' which the pathways' effects are the variable `pathway_nie`.
#'
#' @param x,object A fit from [hdmed()] or [hdmed_load()].
#' @param what The overall `"effects"`; or the indirect effects through `"pathways"`, which overlap,
#'   or through `"findings"`, the credible sets of mediators. Those are model-averaged, and come
#'   with their posterior inclusion probabilities. `plot()` also draws the mediation `"diagram"`,
#'   each metabolite's two `"associations"`, and the `"sensitivity"` to confounding.
#' @param conf.int,conf.level Whether to give intervals, and the probability that each holds; by
#'   default the fit's own.
#' @param exponentiate Whether to turn the effects on a log scale into ratios.
#' @param contrast Which contrast's draws, if there are several.
#' @param ... Refused, but by `tidy()` and `glance()`, to which makers of tables pass their own.
#' @return `tidy()` and `glance()` return data frames. An estimate is the posterior mean, but the
#'   median for a ratio or a proportion, as in the printed summary.
#' @examples
#' study <- hdmed_simulate("S2", seed = 1)
#' fit <- hdmed(outcome ~ exposure, study$samples, study$metabolites, study$network, seed = 1)
#' summary(fit)
#' tidy(fit)
#' glance(fit)
#' if (requireNamespace("ggplot2", quietly = TRUE)) plot(fit, "pathways")
#' if (requireNamespace("posterior", quietly = TRUE)) posterior::as_draws_df(fit)
#' @name hdmedr_fit
NULL

#' @importFrom generics tidy
#' @export
generics::tidy

#' @importFrom generics glance
#' @export
generics::glance

# An argument must not seem to have been heeded.
refuse_more <- function(...) {
  if (...length() > 0) {
    fail("this method takes no further arguments")
  }
}

#' @rdname hdmedr_fit
#' @export
print.hdmedr_fit <- function(x, ...) {
  cat(kept(x, "brief"))
  invisible(x)
}

#' @rdname hdmedr_fit
#' @export
summary.hdmedr_fit <- function(object, ...) {
  refuse_more(...)
  structure(kept(object, "summary"), class = "hdmedr_summary")
}

#' @export
print.hdmedr_summary <- function(x, ...) {
  cat(x)
  invisible(x)
}

#' @rdname hdmedr_fit
#' @export
tidy.hdmedr_fit <- function(x, what = c("effects", "pathways", "findings"),
                            conf.int = TRUE, conf.level = NULL, # nolint: object_name_linter.
                            exponentiate = FALSE, ...) {
  what <- match.arg(what)
  table <- (if (is.null(conf.level)) x else at_level(x, conf.level))[[what]]
  if (is.null(table)) {
    fail("this fit has no findings, which only the joint model gives")
  }
  if (what == "effects") {
    is_skewed <- grepl("ratio|proportion", table$scale)
    table$estimate <- ifelse(is_skewed, table$median, table$mean)
    table$std.error <- ifelse(is_skewed, NA_real_, table$sd)
  }
  columns <- switch(what,
    effects = c(term = "effect", estimate = "estimate", std.error = "std.error",
                conf.low = "lower", conf.high = "upper", scale = "scale"),
    pathways = c(term = "name", estimate = "effect", conf.low = "effect_lower",
                 conf.high = "effect_upper", probability = "pip"),
    findings = c(term = "metabolites", estimate = "effect", conf.low = "effect_lower",
                 conf.high = "effect_upper", probability = "probability")
  )
  columns <- c(columns, if ("contrast" %in% names(table)) c(contrast = "contrast"))
  rows <- stats::setNames(table[columns], names(columns))
  if (isTRUE(exponentiate)) {
    rows <- exponentiated(rows, x$effects$scale[1])
  }
  rows[isTRUE(conf.int) | !startsWith(names(rows), "conf.")]
}

# `predictor` is the scale of the linear predictor. Rows on any other stay as they are.
exponentiated <- function(rows, predictor) {
  if (!grepl("log", predictor)) {
    fail("this fit's effects are differences and not logarithms, so they cannot be exponentiated")
  }
  is_log <- if (is.null(rows$scale)) rep(TRUE, nrow(rows)) else rows$scale == predictor
  numbers <- c("estimate", "conf.low", "conf.high")
  rows[is_log, numbers] <- exp(rows[is_log, numbers])
  if (!is.null(rows$scale)) {
    rows$scale[is_log] <- sprintf("exp(%s)", predictor)
  }
  rows
}

#' @rdname hdmedr_fit
#' @export
glance.hdmedr_fit <- function(x, ...) {
  overview <- kept(x, "overview")
  stats::setNames(overview, sub("^samples$", "nobs", names(overview)))
}

#' @rdname hdmedr_fit
#' @exportS3Method posterior::as_draws_df
as_draws_df.hdmedr_fit <- function(x, contrast = NULL, ...) { # nolint: object_name_linter.
  refuse_more(...)
  draws <- x$draws
  contrasts <- unique(draws[["contrast"]])
  if (!is.null(c(contrast, contrasts))) {
    if (!isTRUE(contrast %in% contrasts)) {
      choices <- if (is.null(contrasts)) "NULL" else paste("one of", deparse1(contrasts))
      fail(paste("`contrast` must be", choices))
    }
    draws <- draws[draws$contrast == contrast, names(draws) != "contrast"]
    draws <- Filter(function(values) !all(is.na(values)), draws)
  }
  # posterior makes one array of the columns that share a name, and takes commas for its dimensions.
  names(draws) <- sub("^nie\\[", "pathway_nie[", gsub(",", ";", names(draws), fixed = TRUE))
  posterior::as_draws_df(draws)
}

#' @exportS3Method posterior::as_draws
as_draws.hdmedr_fit <- as_draws_df.hdmedr_fit # nolint: object_name_linter.
