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
  columns <- lapply(c(columns, row_labels(table)), function(values) {
    # A column that cannot be read is refused as any other text would be, if the fit needs it.
    tryCatch(plain_column(values, name), error = function(error) {
      if (inherits(error, "hdmedr_error")) stop(error) else placeholder(values)
    })
  })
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
    placeholder(values)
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
    utf8(as.character(values), name, spelt_out = TRUE)
  }
}

placeholder <- function(values) {
  rep(sprintf("<%s>", class(values)[1]), NROW(values))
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
