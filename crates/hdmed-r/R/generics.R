#' A fit's estimates, size and call
#'
#' `coef()` and `confint()` give the direct, indirect and total effects on the scale of the linear
#' predictor, as they do for [glm()]. [update()] fits again with another formula or other arguments.
#'
#' @param object,x A fit from [hdmed()]. One from [hdmed_load()] has no formula or call.
#' @param parm Which effects, by name or by position.
#' @param level The probability that each interval holds; by default the fit's own.
#' @param ... Not used.
#' @return With several contrasts, each effect's name ends in its contrast, and `nobs()` has one
#'   number for each.
#' @examples
#' study <- hdmed_simulate("S2", seed = 1)
#' fit <- hdmed(outcome ~ exposure, study$samples, study$metabolites, study$network, seed = 1)
#' coef(fit)
#' confint(fit, level = 0.9)
#' nobs(update(fit, . ~ . + covariate, subset = covariate > -1))
#' @name hdmedr-generics
NULL

overall_effects <- function(fit) {
  rows <- fit$effects[fit$effects$effect %in% c("nde", "nie", "te"), ]
  rownames(rows) <- paste0(rows$effect, if (!is.null(rows$contrast)) paste(":", rows$contrast))
  rows
}

#' @rdname hdmedr-generics
#' @importFrom stats coef
#' @export
coef.hdmedr_fit <- function(object, ...) {
  rows <- overall_effects(object)
  stats::setNames(rows$mean, rownames(rows))
}

#' @rdname hdmedr-generics
#' @importFrom stats confint
#' @export
confint.hdmedr_fit <- function(object, parm, level = glance(object)$level[1], ...) {
  ends <- as.matrix(overall_effects(at_level(object, level))[c("lower", "upper")])
  colnames(ends) <- paste(format(50 * (1 + c(-level, level)), trim = TRUE, digits = 3), "%")
  if (missing(parm)) ends else ends[parm, , drop = FALSE]
}

#' @rdname hdmedr-generics
#' @importFrom stats nobs
#' @export
nobs.hdmedr_fit <- function(object, ...) { # nolint: object_name_linter.
  glance(object)$nobs
}

#' @rdname hdmedr-generics
#' @importFrom stats formula
#' @export
formula.hdmedr_fit <- function(x, ...) {
  if (is.null(kept(x, "call")$formula)) {
    fail("this fit was not made from a formula")
  }
  stats::as.formula(kept(x, "call")$formula, parent.frame())
}

#' @rdname hdmedr-generics
#' @importFrom stats getCall
#' @export
getCall.hdmedr_fit <- function(x, ...) { # nolint: object_name_linter.
  kept(x, "call")
}
