test_that("a term that cannot be honoured is refused by name", {
  terms <- c(
    "exposure:sex", "I(exposure^2)", "log(absent)", "1 | person", "0", "offset(years)",
    "strata(set, sex)", "offset(log(log_years))"
  )
  for (term in terms) {
    formula <- as.formula(paste("outcome ~ exposure +", sub("(.*[|].*)", "(\\1)", term)))
    expect_error(fit(formula, exposure = "exposure"), term, fixed = TRUE,
                 class = "hdmedr_argument_error")
  }
  expect_error(fit(outcome ~ exposure - 1), "exposure - 1", class = "hdmedr_argument_error")
  for (outcome in c("Surv(exit)", "cbind(case, died)", "Surv(exit, died, type = \"left\")")) {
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

test_that("a term gives the fit that it would as a column", {
  made <- within(study$samples, {
    logged <- log(years)
    product <- other * years
    doubled <- 2 * exposure
  })
  made[c("a", "b")] <- unclass(splines::ns(made$other, 2))[, 1:2]
  same <- function(formula, columns, exposure = "exposure") {
    expect_equal(nie(fit(formula, exposure = "exposure", accept = "all")),
                 nie(fit(columns, made, exposure = exposure, accept = "all")))
  }
  same(outcome ~ exposure + log(years), outcome ~ exposure + logged)
  same(outcome ~ exposure + splines::ns(other, 2), outcome ~ exposure + a + b)
  same(outcome ~ exposure + other * years, outcome ~ exposure + other + years + product)
  same(outcome ~ I(2 * exposure) + sex, outcome ~ doubled + sex, "doubled")
  same("log(years) ~ exposure", logged ~ exposure)
  few <- study$samples[c("sample", "outcome", "exposure")]
  expect_equal(nie(fit(outcome ~ . - sample, few)), nie(fit(data = few)))
})

test_that("what a term was made from is no metabolite", {
  one <- cbind(study$samples[c("outcome", "exposure")], study$metabolites[-1])
  own <- fit(I(outcome + 1) ~ exposure, one, NULL)
  expect_setequal(own$metabolites$metabolite, plain$metabolites$metabolite)
})

test_that("subset, weights and family are as in glm()", {
  men <- study$samples$sex == "male"
  expected <- nie(fit(data = study$samples[men, ]))
  expect_equal(nie(fit(subset = quote(sex == "male"))), expected)
  unlabelled <- as.matrix(study$metabolites[-1])
  expect_equal(nie(fit(metabolites = unlabelled, subset = which(men))), expected)
  weighted <- function(weights) nie(fit(weights = weights, accept = "all"))
  expect_equal(weighted(quote(years)), weighted("years"))
  expect_equal(weighted(study$samples$years), weighted("years"))
  expect_equal(glance(fit(case ~ exposure, family = binomial))$family, "binary")
})

test_that("every form of Surv() gives one fit", {
  expected <- nie(fit(Surv(exit, died) ~ exposure))
  more <- within(study$samples, {
    stored <- survival::Surv(exit, died)
    cause <- factor(status, 0:2, c("left", "relapse", "other"))
  })
  expect_equal(nie(fit(stored ~ exposure, more)), expected)
  expect_equal(nie(fit(Surv(2 * exit, died, type = "right") ~ exposure)), expected)
  expect_equal(nie(fit(Surv(exit, cause) ~ exposure, more, competing = "other")), expected)
})
