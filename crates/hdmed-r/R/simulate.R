#' Simulate a study
#'
#' @param scenario One of the paper's scenarios, `"S1"` to `"S4"`.
#' @param family The outcome's distribution, as in [hdmed-options].
#' @param sample_size The number of samples.
#' @param seed The seed; by default it is drawn from R's generator.
#' @return The data frames `samples`, `metabolites` and `network`, for [hdmed()]; and `truth`, the
#'   true effects. `samples` has the columns `exposure`, `outcome` and `covariate`, and for survival
#'   `event`.
#' @examples
#' study <- hdmed_simulate("S2", family = "binary", sample_size = 300)
#' head(study$samples)
#' study$truth
#' @export
hdmed_simulate <- function(scenario, family = NULL, sample_size = NULL, seed = NULL) {
  run("simulate", list(
    scenario = scenario, family = family, sample_size = sample_size, seed = seed_or_drawn(seed)
  ))
}
