test_that("a term that cannot be honoured is refused by name", {
  terms <- c(
    "exposure:sex", "sex * other", "log(other)", "I(exposure^2)", "ns(other, 3)", "(1 | person)",
    ".", "0", "offset(years)", "strata(set, sex)", "factor(status, 2:0)", "offset(log(log_years))"
  )
  for (term in terms) {
    formula <- as.formula(paste("outcome ~ exposure +", term))
    expect_error(fit(formula), term, fixed = TRUE, class = "hdmedr_argument_error")
  }
  expect_error(fit(outcome ~ exposure - 1), "exposure - 1", class = "hdmedr_argument_error")
  for (outcome in c("log(exit)", "Surv(exit)", "Surv(2 * exit, died)", "cbind(case, died)",
                    "Surv(exit, died, type = \"left\")")) {
    formula <- as.formula(paste(outcome, "~ exposure"))
    expect_error(fit(formula), outcome, fixed = TRUE, class = "hdmedr_argument_error")
  }
  expect_error(fit(Surv(exit, died) ~ exposure + strata(set) + strata(sex)), "strata")
  expect_error(fit(case ~ exposure + strata(set) + strata(sex)), "matched_set")
})

test_that("the exposure is never guessed, and no argument overrules the formula", {
  expect_error(fit(outcome ~ exposure + sex), "`exposure` is needed")
  expect_error(fit(outcome = "case"), "`outcome` is at odds")
  expect_error(fit(Surv(exit, died) ~ exposure, family = "binary"), "`event`")
  both <- fit(outcome ~ exposure + sex + other, exposure = "exposure")
  expect_equal(nie(fit(outcome ~ sex, exposure = "exposure", covariates = "other")), nie(both))
  expect_equal(nie(fit(NULL, outcome = "outcome", exposure = "exposure")), nie(plain))
})

test_that("events are coded as Surv() codes them", {
  expected <- nie(fit(Surv(exit, died) ~ exposure))
  expect_equal(nie(fit(Surv(event = status == 1, time = exit) ~ exposure)), expected)
  expect_equal(nie(fit(Surv(exit, died) ~ exposure, within(study$samples, died <- died + 1))),
               expected)
  coded <- within(study$samples, died <- factor(died, 0:1, c("still here", "gone")))
  expect_equal(nie(fit(Surv(exit, died) ~ exposure, coded)), expected)
})
