#' Show the report, and save or load a fit
#'
#' `hdmed_report()` writes the report, one page of HTML, and shows it in the viewer or a browser.
#' `hdmed_save()` writes the tables, the report and the fit into a folder, as the program does.
#' `hdmed_load()` opens such a folder, whichever release of the program or of a package wrote it.
#'
#' @param fit A fit from [hdmed()] or `hdmed_load()`.
#' @param file Where to write the report.
#' @param show Whether to open it.
#' @param folder The folder of the results.
#' @param threshold,fdr,level Another rule of selection or level of intervals, as in
#'   [hdmed-options].
#' @return `hdmed_load()` returns a fit, and the others their path, invisibly.
#' @examples
#' study <- hdmed_simulate("S2", seed = 1)
#' fit <- hdmed(outcome ~ exposure, study$samples, study$metabolites, study$network, seed = 1)
#' hdmed_report(fit)
#' folder <- hdmed_save(fit, tempfile())
#' hdmed_load(folder, level = 0.9)
#' @export
hdmed_report <- function(fit, file = tempfile(fileext = ".html"), show = interactive()) {
  writeBin(charToRaw(run("report", list(files = kept(fit, "files")))$html), file)
  if (show) {
    getOption("viewer", utils::browseURL)(normalizePath(file))
  }
  invisible(file)
}

#' @rdname hdmed_report
#' @export
hdmed_save <- function(fit, folder) {
  run("save", list(files = kept(fit, "files"), folder = folder))
  invisible(folder)
}

#' @rdname hdmed_report
#' @export
hdmed_load <- function(folder, threshold = NULL, fdr = NULL, level = NULL) {
  as_fit(run("load", list(folder = folder, threshold = threshold, fdr = fdr, level = level)))
}
