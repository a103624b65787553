utils::globalVariables(".data")

#' @rdname hdmedr_fit
#' @param most The most pathways or findings to plot for each contrast, the most probable first.
#' @export
plot.hdmedr_fit <- function(x, what = c("effects", "pathways", "findings"), most = 12, ...) {
  refuse_more(...)
  what <- match.arg(what)
  rows <- tidy(x, what)
  overall <- c(nde = "Natural direct", nie = "Natural indirect", te = "Total")
  if (what == "effects") {
    rows <- rows[rows$term %in% names(overall), ]
    rows$term <- overall[rows$term]
  } else {
    groups <- if (is.null(rows$contrast)) rep(1, nrow(rows)) else rows$contrast
    rows <- rows[stats::ave(seq_along(groups), groups, FUN = seq_along) <= most, ]
  }
  rows$term <- factor(rows$term, rev(unique(rows$term)))
  overview <- glance(x)[1, ]
  axis <- sprintf(
    "%s on %s, with its %g%% credible interval",
    if (what == "effects") "Effect" else "Indirect effect", overview$scale, 100 * overview$level
  )
  ggplot2::ggplot(rows, ggplot2::aes(.data$estimate, .data$term)) +
    ggplot2::geom_vline(xintercept = 0, colour = "grey60") +
    ggplot2::geom_linerange(ggplot2::aes(xmin = .data$conf.low, xmax = .data$conf.high)) +
    points(what) +
    ggplot2::scale_y_discrete(labels = function(terms) sub("^(.{45}).{4,}$", "\\1...", terms)) +
    ggplot2::labs(x = axis, y = NULL) +
    if (!is.null(rows$contrast)) ggplot2::facet_wrap("contrast")
}

points <- function(what) {
  if (what == "effects") {
    return(ggplot2::geom_point(size = 3))
  }
  list(
    ggplot2::geom_point(ggplot2::aes(fill = .data$probability), shape = 21, size = 3),
    ggplot2::scale_fill_gradient("Probability", low = "white", high = "black", limits = c(0, 1))
  )
}
