# One small study, with columns for every family and design. Its numbers survive a CSV file.
study <- local({
  study <- hdmed_simulate("S2", sample_size = 240, seed = 3)
  set.seed(1)
  y <- study$samples$outcome / sd(study$samples$outcome)
  study$samples <- within(study$samples, {
    case <- as.integer(y + rlogis(240) > 0)
    visits <- rpois(240, exp(y / 2))
    years <- runif(240, 1, 2)
    entry <- runif(240)
    exit <- entry + 0.01 + rexp(240, exp(y))
    status <- sample(0:2, 240, TRUE, c(0.2, 0.7, 0.1))
    died <- as.integer(status == 1)
    set <- (0:239) %/% 6
    person <- (0:239) %/% 2
    sex <- rep(c("female", "male"), 120)
    arm <- rep(c("a", "b", "c"), 80)
    other <- rnorm(240)
    grade <- cut(y + rlogis(240), 3, c("q", "b", "k"), ordered_result = TRUE)
  })
  rounded <- function(values) if (is.double(values)) round(values * 1024) / 1024 else values
  study$samples[] <- lapply(study$samples, rounded)
  study$metabolites[] <- lapply(study$metabolites, rounded)
  study
})

quick <- list(chains = 2, warmup = 100, draws = 150, seed = 7, accept = "late_entry")

loud_fit <- function(formula = outcome ~ exposure, data = study$samples,
                     metabolites = study$metabolites, ...) {
  options <- c(list(...), network = list(study$network), quick)
  do.call(hdmed, c(list(formula, data, metabolites), options[!duplicated(names(options))]))
}

fit <- function(...) suppressWarnings(loud_fit(...), classes = "hdmedr_warning")

nie <- function(fit) fit$effects$mean[fit$effects$effect == "nie"]

plain <- fit()

# Runs the program that HDMED_PROGRAM names, and returns the folder of its results.
program <- function(flags, samples = study$samples, tables = NULL) {
  testthat::skip_if(Sys.getenv("HDMED_PROGRAM") == "", "needs the program")
  write <- function(table) {
    utils::write.csv(table, path <- tempfile(fileext = ".csv"), row.names = FALSE)
    path
  }
  if (is.null(tables)) {
    tables <- lapply(c(list(samples = samples), study[c("metabolites", "network")]), write)
  }
  options <- c(tables, quick, out = tempfile())
  flags <- c("fit", flags, paste0("--", names(options), " ", options))
  stopifnot(system2(Sys.getenv("HDMED_PROGRAM"), flags, stdout = FALSE) == 0)
  options$out
}

# R's reader of decimals can be off in the last bit.
expect_tables <- function(fit, folder) {
  files <- dir(folder, "[.]csv$")
  testthat::expect_setequal(names(fit), c(sub("[.]csv$", "", files), "warnings"))
  for (file in files) {
    ours <- fit[[sub("[.]csv$", "", file)]]
    classes <- unname(vapply(ours, class, ""))
    theirs <- utils::read.csv(file.path(folder, file), colClasses = classes, check.names = FALSE)
    testthat::expect_equal(ours, theirs, tolerance = 1e-14, label = file)
  }
}
