test_that("the answer is printed, and the summary names the model", {
  expect_output(print(plain), "Is there mediation")
  expect_output(print(summary(plain)), "joint model")
})

test_that("the usual generics work", {
  own <- suppressWarnings(hdmed(outcome ~ exposure, study$samples, study$metabolites, study$network,
                                chains = 2, warmup = 100, draws = 150, seed = 7))
  expect_equal(coef(own)[["nie"]], mean(own$draws$nie))
  expect_equal(confint(own, "nie", 0.5)[1, ], quantile(own$draws$nie, c(0.25, 0.75)),
               ignore_attr = TRUE)
  expect_equal(formula(own), outcome ~ exposure, ignore_attr = TRUE)
  wider <- suppressWarnings(update(own, . ~ . + other, subset = sex == "male"))
  expect_equal(c(nobs(own), nobs(wider)), c(240, 120))
  expect_output(print(wider), "other")
  expect_length(citation("hdmedr"), 2)
})

test_that("a check says what a fit would do", {
  checked <- hdmed_check(outcome ~ exposure, study$samples[-1, ], study$metabolites, study$network)
  expect_output(print(checked), "A fit would use 239 samples")
  expect_equal(checked$left_out$id[checked$left_out$kind == "sample"], study$samples$sample[1])
})

test_that("with no seed, one is drawn from R's generator", {
  seeded <- function(seed) {
    set.seed(seed)
    fit(seed = NULL)
  }
  expect_identical(nie(seeded(1)), nie(seeded(1)))
  expect_false(nie(seeded(1)) == nie(seeded(2)))
  expect_identical(nie(fit(seed = glance(seeded(1))$seed)), nie(seeded(1)))
})

test_that("conditions have classes, and name arguments", {
  expect_error(fit(covariate = "sex"), "no argument 'covariate'", class = "hdmedr_argument_error")
  expect_error(fit(case_control = TRUE), "needs exactly two values")
  expect_error(fit(case_control = TRUE, family = "count"), "case_control = TRUE.*family = ")
  expect_error(fit(family = binomial("probit")), "probit", class = "hdmedr_argument_error")
  expect_error(fit(log2 = NA), "`log2` must not be NA")
  expect_error(fit(outcome ~ age), "no column 'age'", class = "hdmedr_input_error")
  expect_error(fit(data = data.frame()), class = "hdmedr_input_error")
  expect_error(fit(family = "count"), class = "hdmedr_analysis_error")
  suppressWarnings(
    expect_warning(loud_fit(draws = 20), "draws = ", class = "hdmedr_not_converged_warning")
  )
})

test_that("a fit survives saveRDS, and the program's own format", {
  saveRDS(plain, file <- tempfile())
  folder <- hdmed_save(readRDS(file), tempfile())
  expect_tables(plain, folder)
  expect_identical(suppressWarnings(hdmed_load(folder))$pathways, plain$pathways)
  expect_gt(suppressWarnings(hdmed_load(folder, level = 0.5))$effects$lower[2],
            plain$effects$lower[2])
  expect_identical(readLines(hdmed_report(plain), warn = FALSE),
                   readLines(file.path(folder, "report.html"), warn = FALSE))
})

test_that("the first stored fit still opens", {
  # Never make this file again: it stands for what users have on their disks.
  stored <- readRDS(test_path("fit-1.rds"))
  expect_output(print(stored), "joint model")
  expect_equal(tidy(stored)$estimate[2], 5.106372505)
  # Tables have gained columns since.
  again <- suppressWarnings(hdmed_load(hdmed_save(stored, tempfile())))
  for (name in setdiff(names(stored), "warnings")) {
    expect_equal(again[[name]][names(stored[[name]])], stored[[name]], label = name)
  }
})

test_that("tidy gives what is printed", {
  own <- fit(case ~ exposure, family = "binary")
  ratio <- own$effects$effect == "nie_marginal_odds_ratio"
  expect_equal(tidy(own)$estimate[ratio], own$effects$median[ratio])
  expect_equal(tidy(plain)$estimate[2], mean(plain$draws$nie))
  expect_equal(tidy(plain, "pathways")$probability, plain$pathways$pip)
  expect_equal(tidy(plain, conf.level = 0.5)$conf.low[2], quantile(plain$draws$nie, 0.25)[[1]])
  expect_equal(tidy(own, exponentiate = TRUE)$conf.low[2], exp(own$effects$lower[2]))
  expect_false("conf.low" %in% names(tidy(own, conf.int = FALSE)))
  expect_error(tidy(plain, exponentiate = TRUE), "not logarithms")
})

test_that("plots show the tables' numbers", {
  skip_if_not_installed("ggplot2")
  for (own in list(plain, fit(by = "sex"))) {
    expect_setequal(ggplot2::layer_data(plot(own), 3)$x,
                    own$effects$mean[own$effects$effect %in% c("nde", "nie", "te")])
    intervals <- ggplot2::layer_data(plot(own, "pathways", most = 4), 2)
    expect_equal(nrow(intervals), 4 * nrow(glance(own)))
    expect_equal(intervals$xmax[1], own$pathways$effect_upper[1])
    expect_equal(ggplot2::layer_data(plot(own, "findings"), 3)$x[1], own$findings$effect[1])
    expect_setequal(ggplot2::layer_data(plot(own, "associations"), 3)$y,
                    own$associations$outcome_estimate)
    expect_setequal(ggplot2::layer_data(plot(own, "sensitivity"), 3)$y, own$sensitivity$nie)
    expect_true("Outcome" %in% ggplot2::layer_data(plot(own, "diagram"), 3)$label)
  }
  hazards <- fit(Surv(exit, died) ~ exposure)
  ratio <- hazards$effects$median[hazards$effects$effect == "nie_hazard_ratio"]
  expect_equal(ggplot2::layer_data(plot(hazards), 3)$x[3], log10(ratio))
})

test_that("posterior finds the same diagnostics", {
  skip_if_not_installed("posterior")
  draws <- posterior::extract_variable_matrix(posterior::as_draws_df(plain), "nie")
  expect_equal(posterior::rhat(draws), plain$effects$rhat[2])
  groups <- fit(by = "sex")
  expect_error(posterior::as_draws_df(groups), "female")
  expect_equal(mean(posterior::as_draws_df(groups, "male")$nie), nie(groups)[2])
})

test_that("there is a progress bar", {
  expect_match(capture.output(x <- fit(progress = TRUE), type = "message"), "100%", all = FALSE)
})

test_that("Ctrl-C stops the chains", {
  # So many iterations would take many minutes.
  system(sprintf("(sleep 1; kill -INT %d) &", Sys.getpid()))
  expect_true(tryCatch(fit(warmup = 1e7), interrupt = function(condition) TRUE))
  is_idle <- function(attempt) system.time(Sys.sleep(0.1))[["user.self"]] < 0.01
  expect_false(is.na(Position(is_idle, 1:600)))
})

test_that("forked children can fit", {
  fits <- parallel::mclapply(1:2, function(child) nie(fit()), mc.cores = 2)
  expect_identical(fits[[2]], nie(plain))
})

test_that("a download says its terms, and keeps what is there", {
  expect_error(hdmed_fetch("reactome", tempfile()), "'human-gem' or 'kegg'")
  folder <- tempfile()
  dir.create(folder)
  file.create(file.path(folder, "Human-GEM-1.19.0.xml"))
  expect_message(expect_equal(hdmed_fetch("human-gem", folder), folder), "CC BY 4.0")
})
