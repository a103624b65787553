# Writes posterior.txt, the figures that matches_r_posterior.rs compares with:
#   Rscript posterior.R > posterior.txt
library(posterior)

# The same draws as the Rust test makes: an autoregression driven by a Lehmer generator.
make_draws <- function(chains, length, memory, shift, floor_at) {
  state <- 1
  draws <- matrix(0, length, chains)
  for (chain in seq_len(chains)) {
    value <- 0
    for (i in seq_len(length)) {
      state <- (state * 48271) %% 2147483647
      value <- memory * value + state / 2147483647 - 0.5
      draws[i, chain] <- max(value + shift * (chain - 1), floor_at)
    }
  }
  draws
}

cases <- list(
  c(4, 1000, 0, 0, -99), c(4, 1000, 0.95, 0, -99), c(3, 501, 0.5, 0.4, -99), c(1, 300, 0.7, 0, -99),
  c(4, 400, -0.8, 0, -99), c(4, 600, 0.6, 0, 0.2), c(2, 20, 0.3, 0, -99), c(2, 9, 0.3, 0, -99)
)
cat("# posterior", format(packageVersion("posterior")), "\n")
cat("# chains length memory shift floor rhat ess_bulk ess_tail mcse_mean mean sd q5 q50 q95\n")
for (case in cases) {
  x <- do.call(make_draws, as.list(case))
  figures <- suppressWarnings(c(rhat(x), ess_bulk(x), ess_tail(x), mcse_mean(x)))
  cat(case, sprintf("%.15g", c(figures, mean(x), sd(x), quantile(x, c(0.05, 0.5, 0.95)))), fill = 999)
}
