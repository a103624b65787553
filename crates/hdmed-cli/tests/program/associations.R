# Stops unless out/associations.csv agrees with one regression in R for each metabolite.
library(survival)
arguments <- commandArgs(TRUE)
samples <- read.csv("in/designed.csv")
# A matched set with no case or no control is left out before the metabolites are standardised.
is_used <- !startsWith(arguments[1], "clogit") | ave(samples$outcome, samples$set, FUN = sd) > 0
values <- scale(read.csv("in/metabolites.csv")[is_used, -1])
samples <- samples[is_used, ]
ours <- read.csv("out/associations.csv")
stopifnot(nrow(ours) == ncol(values))

for (row in seq_len(nrow(ours))) {
  samples$m <- values[, ours$metabolite[row]]
  model <- eval(str2lang(arguments[1]), samples)
  theirs <- c(coef(model)[["m"]], sqrt(vcov(model)["m", "m"]))
  found <- c(ours$outcome_estimate[row], ours$outcome_se[row])
  if (any(abs(found - theirs) > as.numeric(arguments[2]) * theirs[2])) {
    stop(ours$metabolite[row], ": ", toString(found), " against ", toString(theirs))
  }
  if (arguments[3] == "simple") {
    first <- coef(summary(lm(m ~ exposure + covariate, samples)))["exposure", -3]
    found <- unlist(ours[row, c("exposure_estimate", "exposure_se", "exposure_p")])
    stopifnot(abs(found / first - 1) < 1e-6)
  }
}
stopifnot(
  all.equal(ours$exposure_fdr, p.adjust(ours$exposure_p, "BH")),
  all.equal(ours$outcome_fdr, p.adjust(ours$outcome_p, "BH"))
)
