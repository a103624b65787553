test_that("the manual's recipes on a local cluster equal a plain loop", {
  manual <- file.path(Sys.getenv("HDMED_DOCS"), "many-fits.md")
  skip_if_not(file.exists(manual), "needs the manual")
  lines <- readLines(manual)
  start <- which(lines == "```r")
  recipe <- lines[(start + 1):(start + match("```", lines[-seq_len(start)]) - 1)]
  samples <- study$samples
  metabolites <- study$metabolites
  network <- study$network
  outcomes <- c("outcome", "other")
  suppressWarnings(eval(parse(text = recipe)))
  future::plan("sequential")
  expect_equal(effects, do.call(rbind, suppressWarnings(lapply(outcomes, fit_one))))
  expect_equal(power$power_mediator, hdmed_power(sizes, replicates = 20, seed = 1)$power_mediator)
  expect_equal(ggplot2::layer_data(plot(power))$y[1], power$power_indirect[1])
})
