# A data frame or a matrix as plain columns, after a column of any row names.
plain_table <- function(table, name) {
  if (is.matrix(table)) {
    if (is.null(colnames(table))) {
      fail(sprintf("`%s` is a matrix with no column names", name))
    }
    columns <- lapply(seq_len(ncol(table)), function(column) table[, column])
    names(columns) <- colnames(table)
    labels <- if (is.null(rownames(table))) rep(NA_character_, nrow(table)) else rownames(table)
  } else {
    columns <- as.list(table)
    # Numbers as row names are what sorting and subsetting leave, and name nothing.
    labels <- if (is.character(attr(table, "row.names"))) rownames(table)
  }
  columns <- lapply(c(if (!is.null(labels)) list(.row = labels), columns), plain_column, name)
  structure(columns, names = utf8(as.character(names(columns)), name), class = "data.frame")
}

plain_column <- function(values, name) {
  if (NCOL(values) > 1 || (is.list(values) && !inherits(values, "POSIXlt"))) {
    # It is refused as any other text would be, if the fit needs it.
    rep(sprintf("<%s>", class(values)[1]), NROW(values))
  } else if (is.factor(values)) {
    # A level that is NA, from addNA(), is a category.
    levels <- replace(levels(values), is.na(levels(values)), "NA")
    structure(as.integer(values), levels = utf8(levels, name))
  } else if (is.logical(values)) {
    as.logical(values)
  } else if (holds_numbers(values)) {
    numbers <- as.double(unclass(values))
    # A labelled column may declare some of its numbers missing.
    if (is.object(values)) replace(numbers, is.na(values), NA) else numbers
  } else {
    utf8(as.character(values), name)
  }
}

holds_numbers <- function(values) {
  inherits(values, "difftime") || (is.numeric(values) && !inherits(values, "integer64"))
}

# The arguments that stand for the tables, whatever kind of object holds them.
table_arguments <- function(data, metabolites) {
  if (is_experiment(data)) {
    metabolites <- if (is.null(metabolites)) data else metabolites
    data <- NULL
  }
  arguments <- list(samples = data, metabolites = metabolites)
  if (is_experiment(metabolites)) {
    arguments <- experiment_arguments(metabolites, data)
  }
  if (is.null(arguments$samples)) {
    fail("`data` is needed: the exposure, the outcome and any covariates")
  }
  if (inherits(data, "mids")) {
    long <- mice::complete(data, "long")
    arguments$samples <- long[union(".id", names(long))]
    arguments$imputation <- ".imp"
  } else if (has_same_numbers(data, metabolites)) {
    rownames(arguments$metabolites) <- NULL
  }
  arguments
}

is_experiment <- function(table) {
  inherits(table, "SummarizedExperiment")
}

experiment_arguments <- function(experiment, data) {
  described <- as.data.frame(SummarizedExperiment::rowData(experiment), optional = TRUE)
  if (is.null(data)) {
    data <- as.data.frame(SummarizedExperiment::colData(experiment), optional = TRUE)
  }
  values <- t(as.matrix(SummarizedExperiment::assay(experiment)))
  list(samples = data, metabolites = values, .features = described)
}

# Whether a matrix was taken from the rows of a sorted or subsetted data frame, and so has their
# numbers for names.
has_same_numbers <- function(data, metabolites) {
  is.data.frame(data) && is.matrix(metabolites) && is.integer(attr(data, "row.names")) &&
    !identical(attr(data, "row.names"), seq_len(nrow(data))) &&
    identical(rownames(data), rownames(metabolites))
}
