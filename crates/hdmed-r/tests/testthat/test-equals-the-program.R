binary <- "--family binary --outcome case"
survival <- "--outcome exit --event"
cases <- list(
  list("--outcome outcome --covariates covariate,sex --keep-metabolite-draws",
       outcome ~ covariate + exposure + sex, exposure = "exposure", keep_metabolite_draws = TRUE),
  list("--outcome outcome --model pls", model = "pls"),
  list(binary, case ~ exposure, family = "binary"),
  list(paste(survival, "died"), Surv(exit, died) ~ exposure),
  list(paste(survival, "died --strata sex"), Surv(exit, died) ~ exposure + strata(sex)),
  list(paste(survival, "died --family survival"), Surv(exit, died) ~ exposure, family = "survival"),
  list("--outcome grade --outcome-levels q,b,k", grade ~ exposure),
  list("--family count --outcome visits --offset years",
       visits ~ exposure + offset(log(years)), family = "count"),
  list("--outcome outcome --family student-t", family = "student-t"),
  list(paste(binary, "--case-control --prevalence 0.05"),
       case ~ exposure, family = "binary", case_control = TRUE, prevalence = 0.05),
  list(paste(binary, "--matched-set set"), case ~ exposure + strata(set)),
  list(paste(survival, "died --entry entry"), survival::Surv(entry, exit, died) ~ exposure),
  list(paste(survival, "status --competing 2"), Surv(exit, status) ~ exposure, competing = 2),
  list("--outcome outcome --subject person", outcome ~ exposure + cluster(person)),
  list("--outcome outcome --subject person --within-subject",
       subject = "person", within_subject = TRUE),
  list("--outcome outcome --weights years", weights = "years"),
  list("--outcome outcome --exposure arm", outcome ~ arm),
  list("--outcome outcome --by sex", by = "sex"),
  list("--outcome outcome --mixture exposure,other",
       outcome ~ exposure + other, mixture = c("exposure", "other")),
  list("--outcome outcome --interaction", interaction = TRUE),
  list("--outcome outcome --covariates status --categorical status",
       outcome ~ exposure + factor(status), exposure = "exposure")
)

for (case in cases) {
  test_that(case[[1]], {
    flags <- c(
      case[[1]],
      if (!grepl("--exposure|--mixture", case[[1]])) "--exposure exposure",
      if (!grepl("--model", case[[1]])) "--model joint"
    )
    expect_tables(do.call(fit, case[-1]), program(flags))
  })
}

test_that("mice's imputations are pooled, with the metabolites by ID or in order", {
  skip_if_not_installed("mice")
  samples <- study$samples[c("sample", "exposure", "outcome", "other")]
  samples$other[1:30] <- NA
  imputed <- suppressWarnings(mice::mice(samples, m = 2, seed = 1, printFlag = FALSE))
  flags <- "--model joint --outcome outcome --exposure exposure --covariates other"
  folder <- program(c(flags, "--imputation .imp"), mice::complete(imputed, "long"))
  for (metabolites in list(study$metabolites[240:1, ], study$metabolites[-1])) {
    own <- fit(outcome ~ exposure + other, imputed, metabolites, exposure = "exposure")
    expect_tables(own, folder)
  }
})

test_that("a real trial is fitted from paths and from data frames", {
  data <- Sys.getenv("HDMED_DATA")
  skip_if(data == "", "needs the real data")
  paths <- file.path(data, c("rygb/samples.csv", "rygb/metabolites.csv", "networks/human-gem"))
  paths <- as.list(stats::setNames(paths, c("samples", "metabolites", "network")))
  folder <- program("--model joint --outcome hba1c_change --exposure arm", tables = paths)
  own <- fit(hba1c_change ~ arm, paths$samples, paths$metabolites, network = paths$network)
  expect_tables(own, folder)
  gem <- hdmed_read_network(paths$network)
  own <- fit(hba1c_change ~ arm, read.csv(paths$samples), read.csv(paths$metabolites),
             network = gem$network, compounds = gem$compounds)
  expect_equal(nie(own), nie(hdmed_load(folder) |> suppressWarnings()), tolerance = 1e-9)
})
