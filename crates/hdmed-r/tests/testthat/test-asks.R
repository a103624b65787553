test_that("a question stops the fit, and each call that it prints runs as pasted", {
  cohort <- study$samples[c("sample", "exposure", "exit")]
  cohort[["it's, dead"]] <- study$samples$died
  error <- expect_error(
    hdmed(exit ~ exposure, cohort, study$metabolites, study$network, chains = 1, draws = 50),
    "looks like a time",
    class = "hdmedr_question_error"
  )
  calls <- grep("^  hdmed", strsplit(conditionMessage(error), "\n")[[1]], value = TRUE)
  expect_length(error$answers, 2)
  has_hazards <- function(call) {
    "hazard_ratio" %in% suppressWarnings(eval(str2lang(call)))$effects$scale
  }
  expect_equal(vapply(calls, has_hazards, logical(1), USE.NAMES = FALSE), c(TRUE, FALSE))
})
