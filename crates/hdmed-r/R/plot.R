utils::globalVariables(".data")

#' @rdname hdmedr_fit
#' @param most The most pathways, findings or names to plot for each contrast, the most probable
#'   first.
#' @export
plot.hdmedr_fit <- function(x,
                            what = c("effects", "pathways", "findings", "diagram",
                                     "associations",
                                        "sensitivity"), most = 12, ...) {
  refuse_more(...)
  what <- match.arg(what)
  if (is.null(kept(x, "headline"))) {
    x <- reopened(x)
  }
  headline <- kept(x, "headline")
  plot <- switch(what,
    effects = forest(headline[headline$part == "overall", ], x, "Effect"),
    diagram = diagram(headline, most),
    associations = associations_plot(x, most),
    sensitivity = sensitivity_plot(x),
    forest(leading(indirect_rows(x, what), most), x, "Indirect effect")
  )
  plot + if (nrow(glance(x)) > 1) ggplot2::facet_wrap("contrast")
}

leading <- function(rows, most) {
  groups <- if (is.null(rows$contrast)) rep(1, nrow(rows)) else rows$contrast
  rows[stats::ave(seq_along(groups), groups, FUN = seq_along) <= most, ]
}

wrapped <- function(texts, width = 40) {
  vapply(texts, function(text) paste(strwrap(text, width), collapse = "\n"), "", USE.NAMES = FALSE)
}

has_ratios <- function(fit) {
  kept(fit, "headline")$scale[1] != "difference"
}

# The pathways or the findings, on the scale of the printed answer.
indirect_rows <- function(fit, what) {
  rows <- tidy(fit, what)
  scale <- if (has_ratios(fit)) "ratio" else "effect"
  rows[c("estimate", "lower", "upper")] <- fit[[what]][paste0(scale, c("", "_lower", "_upper"))]
  if (what == "findings") {
    headline <- kept(fit, "headline")
    rows$term <- headline$term[headline$part == "finding"]
  }
  rows
}

forest <- function(rows, fit, what) {
  rows$term <- factor(rows$term, rev(unique(rows$term)))
  overview <- glance(fit)[1, ]
  scale <- if (has_ratios(fit)) {
    paste0("(", kept(fit, "headline")$scale[1], ")")
  } else {
    paste("on", overview$scale)
  }
  points <- if (is.null(rows$probability)) {
    ggplot2::geom_point(size = 3)
  } else {
    list(
      ggplot2::geom_point(ggplot2::aes(fill = .data$probability), shape = 21, size = 3),
      ggplot2::scale_fill_gradient("Probability", low = "white", high = "black", limits = c(0, 1))
    )
  }
  ggplot2::ggplot(rows, ggplot2::aes(.data$estimate, .data$term)) +
    ggplot2::geom_vline(xintercept = as.numeric(has_ratios(fit)), colour = "grey60") +
    ggplot2::geom_linerange(ggplot2::aes(xmin = .data$lower, xmax = .data$upper)) +
    points +
    ggplot2::scale_y_discrete(labels = wrapped) +
    ggplot2::labs(
      x = sprintf("%s %s, with its %g%% credible interval", what, scale, 100 * overview$level),
      y = NULL
    ) +
    if (has_ratios(fit)) ggplot2::scale_x_log10()
}

# The exposure, each finding with its two steps, and the outcome, over the direct effect.
diagram <- function(headline, most) {
  found <- leading(headline[headline$part == "finding", ], most)
  found$y <- stats::ave(seq_len(nrow(found)), found$contrast,
                        FUN = function(own) rev(seq_along(own)))
  direct <- headline[headline$term == "Direct effect" & headline$part == "overall", ]
  steps <- function(rows, x, y, xend, yend, label) {
    data.frame(contrast = rows$contrast, x = x + 0 * rows$estimate, y = y + 0 * rows$estimate,
               xend = xend + 0 * rows$estimate, yend = yend + 0 * rows$estimate, label = label)
  }
  arrows <- rbind(
    steps(found, 0.15, 0, 0.7, found$y, sprintf("%.3g", found$exposure_step)),
    steps(found, 1.3, found$y, 1.85, 0, sprintf("%.3g", found$outcome_step)),
    steps(direct, 0.2, 0, 1.8, 0, sprintf("Direct effect: %.3g", direct$estimate))
  )
  boxes <- rbind(
    steps(found, 1, found$y, 0, 0, wrapped(found$term, 24)),
    steps(direct, 0, 0, 0, 0, "Exposure"), steps(direct, 2, 0, 0, 0, "Outcome")
  )
  middle <- ggplot2::aes((.data$x + .data$xend) / 2, (.data$y + .data$yend) / 2)
  ggplot2::ggplot(arrows, ggplot2::aes(.data$x, .data$y, label = .data$label)) +
    ggplot2::geom_segment(ggplot2::aes(xend = .data$xend, yend = .data$yend), colour = "grey40",
                          arrow = ggplot2::arrow(length = ggplot2::unit(2, "mm"))) +
    ggplot2::geom_label(middle, size = 3) +
    ggplot2::geom_label(data = boxes, fill = "grey92") +
    ggplot2::xlim(-0.2, 2.2) +
    ggplot2::theme_void()
}

associations_plot <- function(fit, most) {
  if (is.null(fit$associations)) {
    fail("this fit was saved without the associations; fit it again")
  }
  wanted <- intersect(c("metabolite", "contrast", "finding"), names(fit$metabolites))
  rows <- merge(fit$associations, fit$metabolites[wanted])
  rows <- rows[order(rows$finding), ]
  rows$found <- !is.na(rows$finding)
  ggplot2::ggplot(rows, ggplot2::aes(.data$exposure_estimate, .data$outcome_estimate)) +
    ggplot2::geom_hline(yintercept = 0, colour = "grey80") +
    ggplot2::geom_vline(xintercept = 0, colour = "grey80") +
    ggplot2::geom_point(ggplot2::aes(colour = .data$found), na.rm = TRUE) +
    ggplot2::geom_text(ggplot2::aes(label = .data$name), leading(rows[rows$found, ], most),
                       hjust = "inward", vjust = -0.7, size = 3) +
    ggplot2::scale_colour_manual("In a finding",
                                 values = c("FALSE" = "grey60", "TRUE" = "#D55E00")) +
    ggplot2::labs(x = "Association with the exposure", y = "Association with the outcome")
}

sensitivity_plot <- function(fit) {
  if (NROW(fit$sensitivity) == 0) {
    fail("this fit has no analysis of sensitivity")
  }
  ggplot2::ggplot(fit$sensitivity, ggplot2::aes(.data$rho, .data$nie)) +
    ggplot2::geom_hline(yintercept = 0, colour = "grey60") +
    ggplot2::geom_ribbon(ggplot2::aes(ymin = .data$nie_lower, ymax = .data$nie_upper),
                         alpha = 0.2) +
    ggplot2::geom_line() +
    ggplot2::labs(x = "Correlation from an unmeasured confounder",
                  y = paste("Indirect effect on", glance(fit)$scale[1]))
}
