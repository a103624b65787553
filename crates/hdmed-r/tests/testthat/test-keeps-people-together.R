brief <- function(...) fit(..., chains = 1, warmup = 10, draws = 20)

handled <- function(table, may_renumber) {
  if (runif(1) < 0.5) table <- table[sample(nrow(table)), ]
  if (runif(1) < 0.5) table <- table[-sample(nrow(table), 3), ]
  if (may_renumber && runif(1) < 0.3) rownames(table) <- NULL
  table
}

contained <- function(table, how) {
  path <- tempfile(fileext = paste0(".", how))
  switch(how,
    frame = table,
    names = data.frame(table[names(table) != "id"], row.names = table$id),
    matrix = as.matrix(contained(table, if ("id" %in% names(table)) "names" else "frame")),
    csv = {
      utils::write.csv(table, path)
      path
    },
    dta = {
      haven::write_dta(table, path)
      path
    },
    mice = mice::mice(cbind(table, gappy = replace(rnorm(nrow(table)), 1, NA)), m = 2, maxit = 0)
  )
}

test_that("each fit is the clean one or a refusal", {
  ids <- list(paste0("P", 1:60), 1:60, 10007L + (0:59) * 997L)
  fitted <- 0
  for (seed in 1:90) {
    set.seed(seed)
    has_ids <- seed %% 4 > 0
    id <- ids[[seed %% 3 + 1]]
    first <- data.frame(study$samples[1:60, c("exposure", "outcome")], id, row.names = NULL)
    second <- data.frame(study$metabolites[1:60, -1], id, row.names = NULL)
    if (has_ids) second <- data.frame(second[sample(60), ], row.names = NULL)
    first <- handled(first, has_ids)
    second <- handled(second, has_ids)
    hows <- c("frame", "csv", if (has_ids) c("names", "dta"))
    hows <- c(sample(c(hows, "mice"), 1), sample(c(hows, "matrix"), 1))
    given <- function(table) if (has_ids) table else table[names(table) != "id"]
    tables <- suppressWarnings(Map(contained, list(given(first), given(second)), hows))
    found <- tryCatch(brief(data = tables[[1]], metabolites = tables[[2]]),
                      hdmedr_input_error = conditionMessage)
    if (is.character(found)) {
      expect_match(found, "ID")
      expect_true(!has_ids || (seed %% 3 == 1 && any(hows %in% c("names", "matrix"))))
      next
    }
    first <- first[first$id %in% second$id, ]
    second <- second[match(first$id, second$id), ]
    first$id <- second$id <- paste0("s", seq_len(nrow(first)))
    if (hows[1] == "mice") first <- suppressWarnings(contained(first, "mice"))
    expect_equal(found$effects, brief(data = first, metabolites = second)$effects)
    fitted <- fitted + 1
  }
  expect_gt(fitted, 55)
})

test_that("an event is the same however it is written", {
  samples <- within(study$samples, {
    exit <- 7 * exit
    cnsr <- 1 - died
    alive <- died == 0
    worded <- factor(ifelse(died == 1, "Deceased", "Living"))
    ordered <- factor(ifelse(died == 1, "b", "c"), c("c", "b"))
    unknown <- factor(ifelse(died == 1, "b", "c"))
    coded <- haven::labelled(2 - died, c(Dead = 1, Alive = 2))
    weeks <- as.difftime(exit / 7, units = "weeks")
  })
  right <- brief(Surv(exit, died) ~ exposure, samples)$effects
  formulas <- list(
    Surv(exit, cnsr == 0) ~ exposure, Surv(exit, 1 - cnsr) ~ exposure,
    Surv(exit, !alive) ~ exposure, Surv(exit, worded) ~ exposure, Surv(exit, ordered) ~ exposure,
    Surv(exit, coded) ~ exposure, Surv(weeks, died) ~ exposure
  )
  for (formula in formulas) {
    expect_equal(brief(formula, samples)$effects, right)
  }
  expect_error(brief(Surv(exit, unknown) ~ exposure, samples), "could mean the event")
})

test_that("value labels mean what they do in the file", {
  samples <- study$samples[c(names(study$samples)[1], "outcome")]
  samples$arm <- haven::labelled(rep(1:3, 80), c(usual = 1, fasting = 2, keto = 3))
  haven::write_sav(samples, path <- tempfile(fileext = ".sav"))
  expect_equal(brief(outcome ~ arm, haven::read_sav(path))$effects,
               brief(outcome ~ arm, path)$effects)
})

test_that("the overall indirect effect keeps its own draws", {
  draws <- posterior::as_draws_rvars(posterior::as_draws_df(plain))
  expect_equal(mean(draws$nie), nie(plain))
  expect_length(draws$pathway_nie, nrow(plain$pathways))
})
