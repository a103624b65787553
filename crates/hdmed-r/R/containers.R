# The arguments that stand for the tables, whatever kind of object holds them.
table_arguments <- function(data, metabolites, assay) {
  if (is.null(metabolites) && is_experiment(as_tables(data)[[1]])) {
    metabolites <- data
    data <- NULL
  }
  samples <- if (is_experiment(data)) observations(data) else as_table(data)
  if (is.null(metabolites) && is.data.frame(samples)) {
    is_block <- vapply(samples, is_block_of_metabolites, TRUE)
    if (any(is_block)) {
      metabolites <- lapply(samples[is_block], function(block) `rownames<-`(unclass(block), NULL))
      samples[is_block] <- NULL
    }
  }
  arguments <- metabolite_arguments(metabolites, assay)
  if (is.null(samples)) {
    samples <- arguments$.observations
    arguments$.observations <- NULL
  }
  if (is.null(samples)) {
    fail("`data` is needed: the exposure, the outcome and any covariates")
  }
  c(if (inherits(samples, "mids")) completed_sets(samples) else list(samples = samples), arguments)
}

as_tables <- function(tables) {
  if (identical(class(tables), "list") && length(tables) > 0) tables else list(tables)
}

as_table <- function(table) {
  if (inherits(table, "DataFrame")) {
    as.data.frame(table, optional = TRUE)
  } else if (inherits(table, c("Matrix", "DelayedArray"))) {
    as.matrix(table)
  } else {
    table
  }
}

is_block_of_metabolites <- function(column) {
  is.matrix(column) && ncol(column) > 1 && !is.null(colnames(column)) && !inherits(column, "Surv")
}

completed_sets <- function(imputed) {
  long <- mice::complete(imputed, "long")
  # mice numbers the rows afresh. Each data set takes the first one's own labels instead.
  labels <- lapply(row_labels(imputed$data), rep, imputed$m)
  long[names(labels)] <- labels
  list(samples = long[names(long) != ".id"], imputation = ".imp")
}

metabolite_arguments <- function(metabolites, assay) {
  if (is.null(metabolites)) {
    return(list())
  }
  tables <- lapply(unname(as_tables(metabolites)), as_table)
  are_experiments <- vapply(tables, is_experiment, TRUE)
  parts <- lapply(tables[are_experiments], experiment_parts, assay)
  tables[are_experiments] <- lapply(parts, `[[`, "values")
  arguments <- list(metabolites = if (length(tables) == 1) tables[[1]] else tables)
  if (length(parts) > 0) {
    arguments$.features <- stacked(lapply(parts, `[[`, "features"))
    arguments$.assays <- unique(unlist(lapply(parts, `[[`, "assays")))
    arguments$.observations <- if (are_experiments[1]) observations(as_tables(metabolites)[[1]])
  }
  arguments
}

is_experiment <- function(table) {
  inherits(table, c("SummarizedExperiment", "ExpressionSet"))
}

observations <- function(experiment) {
  if (inherits(experiment, "ExpressionSet")) {
    Biobase::pData(experiment)
  } else {
    as_table(SummarizedExperiment::colData(experiment))
  }
}

# Its values with one row a sample, what it says of its metabolites, and the names of its assays,
# of which the first was read.
experiment_parts <- function(experiment, assay) {
  if (inherits(experiment, "ExpressionSet")) {
    features <- Biobase::fData(experiment)
    names <- union("exprs", Biobase::assayDataElementNames(experiment))
    read <- Biobase::assayDataElement
  } else {
    features <- as_table(SummarizedExperiment::rowData(experiment))
    names <- SummarizedExperiment::assayNames(experiment)
    read <- SummarizedExperiment::assay
  }
  if (!is.null(assay) && !isTRUE(assay %in% names)) {
    fail(sprintf("`assay` is %s, but the experiment has %s", deparse1(assay), deparse1(names)))
  }
  values <- t(as.matrix(read(experiment, c(assay, names, if (is.null(names)) 1)[1])))
  if (is.null(colnames(values))) {
    colnames(values) <- rownames(features) <- feature_names(features)
  }
  list(values = values, features = features, assays = union(assay, names))
}

# The first column of text that tells the rows apart, preferring one that is called a name.
feature_names <- function(features) {
  texts <- Filter(function(own) is.character(own) || is.factor(own), features)
  texts <- Filter(function(own) !anyNA(own) && !anyDuplicated(own), texts)
  if (length(texts) == 0) {
    fail("the experiment's metabolites have no names, as row names or in rowData")
  }
  as.character(texts[[c(grep("name|biochemical", names(texts), ignore.case = TRUE), 1)[1]]])
}

# One table under another, with each row's name first. A column that one lacks is missing there.
stacked <- function(tables) {
  if (length(tables) == 1) {
    return(tables[[1]])
  }
  columns <- unique(unlist(lapply(tables, names)))
  filled <- lapply(tables, function(table) {
    table[setdiff(columns, names(table))] <- NA
    data.frame(.key = rownames(table), table[columns], check.names = FALSE, row.names = NULL)
  })
  do.call(rbind, filled)
}
