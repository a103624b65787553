# A data frame or a matrix as plain columns, before a column of any row labels.
plain_table <- function(table, name) {
  if (is.matrix(table)) {
    if (is.null(colnames(table))) {
      fail(sprintf("`%s` is a matrix with no column names", name))
    }
    columns <- lapply(seq_len(ncol(table)), function(column) table[, column])
    names(columns) <- colnames(table)
  } else {
    columns <- as.list(table)
  }
  columns <- lapply(c(columns, row_labels(table)), plain_column, name)
  structure(columns, names = utf8(as.character(names(columns)), name), class = "data.frame")
}

# The library decides whether row names are IDs. A tibble or a data.table has none, whatever was
# done to its rows.
row_labels <- function(table) {
  if (any(c(".row", ".position") %in% colnames(table)) || is.null(rownames(table))) {
    NULL
  } else if (is.matrix(table) || .row_names_info(table) > 0) {
    list(.row = rownames(table))
  } else if (!inherits(table, c("tbl_df", "data.table"))) {
    list(.position = seq_len(nrow(table)))
  }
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
  } else if (inherits(values, "difftime")) {
    structure(as.double(values, units = "days"), days = TRUE)
  } else if (is.numeric(values) && !inherits(values, "integer64")) {
    plain_numbers(values, name)
  } else {
    utf8(as.character(values), name)
  }
}

plain_numbers <- function(values, name) {
  numbers <- as.double(unclass(values))
  # A column from haven may declare some of its numbers missing, and label others.
  numbers[is.na(values)] <- NA
  labels <- attr(values, "labels", exact = TRUE)
  if (!is.numeric(labels) || is.null(names(labels))) {
    return(numbers)
  }
  structure(numbers, codes = as.double(labels), labels = utf8(names(labels), name))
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
    # mice numbers the rows afresh. Each data set takes the first one's own labels instead.
    labels <- lapply(row_labels(data$data), rep, data$m)
    long[names(labels)] <- labels
    arguments$samples <- long[names(long) != ".id"]
    arguments$imputation <- ".imp"
  }
  arguments
}

is_experiment <- function(table) {
  inherits(table, "SummarizedExperiment")
}

experiment_arguments <- function(experiment, data) {
  described <- as.data.frame(SummarizedExperiment::rowData(experiment), optional = TRUE)
  observed <- as.data.frame(SummarizedExperiment::colData(experiment), optional = TRUE)
  values <- t(as.matrix(SummarizedExperiment::assay(experiment)))
  arguments <- list(samples = observed, metabolites = values, .features = described)
  if (!is.null(data)) {
    arguments$samples <- data
    arguments$.observations <- observed
  }
  arguments
}
