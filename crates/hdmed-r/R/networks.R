#' Download or read a network
#'
#' `hdmed_fetch()` says a network's terms of use, and downloads it. Files that are there already are
#' kept. `hdmed_read_network()` reads and combines files or folders, to look at or to edit;
#' [hdmed()] takes their paths too.
#'
#' @param source `"human-gem"` or `"kegg"`.
#' @param folder Where to put the files.
#' @param organism KEGG's code for the organism; by default, humans.
#' @param release The version of Human-GEM; by default, the one that hdmed is validated on.
#' @param base_url A mirror to download from.
#' @param paths Files or folders of KGML, SBML, COBRA JSON, GMT or plain tables.
#' @return `hdmed_fetch()` returns the folder. `hdmed_read_network()` returns two data frames, which
#'   [hdmed()] takes as its arguments of the same names: `network`, with one row a reaction, and
#'   `compounds`.
#' @examples
#' sets <- tempfile(fileext = ".gmt")
#' writeLines("urea cycle\t\tC00062\tC00077\tC00327", sets)
#' hdmed_read_network(sets)
#' \dontrun{
#' gem <- hdmed_fetch("human-gem", "gem")
#' }
#' @export
hdmed_fetch <- function(source, folder, organism = NULL, release = NULL, base_url = NULL) {
  arguments <- list(source = source, organism = organism, release = release, base_url = base_url)
  message(run("terms", arguments)$terms)
  signal_warnings(run("fetch", c(arguments, list(folder = folder)), interactive())$warnings)
  invisible(folder)
}

#' @rdname hdmed_fetch
#' @export
hdmed_read_network <- function(paths) {
  reply <- run("read_network", list(network = paths))
  signal_warnings(reply$warnings)
  reply[c("network", "compounds")]
}
