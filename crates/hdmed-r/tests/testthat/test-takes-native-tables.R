values <- as.matrix(study$metabolites[-1])
named <- `rownames<-`(values, study$metabolites$sample)

test_that("rows are joined by ID or row names, and else in order", {
  unnamed <- study$samples[-1]
  shuffled <- c(121:240, 120:1)
  for (tables in list(
    list(study$samples, study$metabolites[shuffled, ]),
    list(study$samples, named[shuffled, ]),
    list(study$samples, t(named[shuffled, ])),
    list(`rownames<-`(unnamed, rownames(named)), as.data.frame(named)[shuffled, ]),
    list(study$samples, values),
    list(unnamed, as.data.frame(values)),
    list(cbind(values, unnamed[c("exposure", "outcome", "person")]), NULL)
  )) {
    expect_identical(nie(fit(outcome ~ exposure, tables[[1]], tables[[2]])), nie(plain))
  }
  whole <- cbind(study$samples, values)[-(1:9), ]
  expect_identical(nie(fit(data = whole, metabolites = as.matrix(whole[colnames(values)]))),
                   nie(fit(data = study$samples[-(1:9), ])))
  expect_error(fit(metabolites = values[-1, ]), "each of the 240 samples.*it has 239",
               class = "hdmedr_input_error")
})

test_that("a SummarizedExperiment gives its samples, values and annotations", {
  skip_if_not_installed("SummarizedExperiment")
  assay <- `rownames<-`(t(named), paste0("f", colnames(named)))
  experiment <- SummarizedExperiment::SummarizedExperiment(
    assay,
    rowData = data.frame(network_id = colnames(named)),
    colData = `rownames<-`(study$samples[-1], rownames(named))
  )
  own <- fit(data = experiment, metabolites = NULL)
  expect_identical(nie(own), nie(plain))
  expect_match(own$metabolites$metabolite, "^f")
  expect_identical(nie(fit(metabolites = experiment[, 240:1])), nie(plain))
})

test_that("a factor keeps its order, whatever its levels look like", {
  dose <- ifelse(study$samples$exposure > median(study$samples$exposure), "10", "NA")
  fits <- lapply(list(c("unused", "NA", "10"), c("10", "NA")), function(levels) {
    fit(outcome ~ dose, cbind(study$samples, dose = factor(dose, levels, exclude = NULL)))
  })
  expect_gt(nie(fits[[1]]), 0)
  expect_lt(nie(fits[[2]]), 0)
  expect_equal(glance(fits[[1]])$nobs, 240)
})

test_that("every kind of NA is missing, and columns of other types do no harm", {
  samples <- within(study$samples, {
    flag <- case == 1
    sex <- factor(sex)
    other <- scale(other)
    day <- as.Date("2020-01-01") + 1:240
  })
  samples$nested <- as.list(1:240)
  columns <- c("visits", "sex", "arm", "flag", "other")
  for (row in 1:5) samples[row, columns[row]] <- NA
  own <- fit(data = samples, covariates = columns)
  expect_equal(glance(own)$nobs, 235)
  expect_identical(nie(own), nie(fit(data = samples[-(1:5), ], covariates = columns)))
  expect_error(fit(nested ~ exposure, samples), class = "hdmedr_error")
})

test_that("other containers give the same fit, and an assay is named", {
  values <- t(named)
  samples <- `rownames<-`(study$samples[-1], rownames(named))
  experiment <- function(assays, ...) {
    SummarizedExperiment::SummarizedExperiment(assays, colData = samples, ...)
  }
  two <- experiment(list(first = 2 * values^2, second = values))
  printed <- capture.output(print(fit(data = two, metabolites = NULL)))
  expect_match(paste(trimws(printed), collapse = " "), "'first', and not of 'second'")
  expect_error(fit(data = two, metabolites = NULL, assay = "third"), "second")
  unnamed <- experiment(`rownames<-`(values, NULL), rowData = data.frame(label = rownames(values)))
  with_block <- samples[c("outcome", "exposure")]
  apart <- fit(data = with_block, metabolites = named)
  with_block$block <- named
  expect_equal(nie(fit(data = with_block, metabolites = NULL)), nie(apart))
  for (own in list(
    fit(data = two, metabolites = NULL, assay = "second"),
    fit(data = samples, metabolites = list(two[1:100, ], two[-(1:100), ]), assay = "second"),
    fit(data = SummarizedExperiment::colData(two), metabolites = Matrix::Matrix(values)),
    fit(data = unnamed, metabolites = NULL),
    fit(data = samples, metabolites = Biobase::ExpressionSet(values))
  )) {
    expect_equal(nie(own), nie(plain))
  }
})
