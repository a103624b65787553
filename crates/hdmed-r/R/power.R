#' The power of a planned study
#'
#' Plants effects in simulated people, who have the correlations of a pilot's metabolites if there
#' is one, and fits each study. The exposure has two groups of equal size.
#'
#' @param sample_size The numbers of people to try.
#' @param metabolites,network A pilot's table and the pathways, as for [hdmed()]; or neither.
#' @param mediators The number of mediators, three in a pathway; by default six.
#' @param exposure_effect The difference in each between the two groups, in standard deviations; by
#'   default 0.5.
#' @param outcome_effect The odds, hazard or rate ratio for one standard deviation of each, by
#'   default 1.35; or for a continuous outcome its effect in residual standard deviations, by
#'   default 0.3.
#' @param family The outcome's distribution.
#' @param event_rate The share of people who have the event; by default 0.2.
#' @param replicates The number of simulated studies of each size; by default 100.
#' @param ... Options of reading and preparing the pilot, such as `annotations`; or `out`, a folder.
#' @param seed,progress As for [hdmed()].
#' @return A data frame with the columns of `power.csv`. Its attribute `sentence` is for a grant,
#'   and `plot()` gives its curves.
#' @examples
#' power <- hdmed_power(c(100, 200), replicates = 10, seed = 1)
#' attr(power, "sentence")
#' @export
hdmed_power <- function(sample_size, metabolites = NULL, network = NULL, ..., mediators = NULL,
                        exposure_effect = NULL, outcome_effect = NULL, family = NULL,
                        event_rate = NULL, replicates = NULL, seed = NULL,
                        progress = interactive()) {
  given <- named_options(...)
  pilot <- metabolite_arguments(metabolites, given[["assay"]])
  reply <- run("power", c(given, pilot, list(
    sample_size = sample_size, network = network, mediators = mediators,
    exposure_effect = exposure_effect, outcome_effect = outcome_effect, event_rate = event_rate,
    family = family_name(family), replicates = replicates, seed = seed_or_drawn(seed)
  )), progress)
  structure(reply$table, sentence = reply$sentence, class = c("hdmedr_power", "data.frame"))
}

#' @export
print.hdmedr_power <- function(x, ...) {
  NextMethod()
  writeLines(strwrap(attr(x, "sentence")))
  invisible(x)
}

#' @export
plot.hdmedr_power <- function(x, ...) {
  refuse_more(...)
  aims <- c(indirect = "The indirect effect", mediator = "A mediator", pathway = "A pathway")
  rows <- data.frame(
    people = x$sample_size, aim = factor(rep(aims, each = nrow(x)), aims),
    power = unlist(x[paste0("power_", names(aims))], use.names = FALSE)
  )
  ggplot2::ggplot(stats::na.omit(rows),
                  ggplot2::aes(.data$people, .data$power, colour = .data$aim)) +
    ggplot2::geom_line() +
    ggplot2::geom_point() +
    ggplot2::ylim(0, 1) +
    ggplot2::labs(x = "People", y = "Power", colour = NULL)
}
