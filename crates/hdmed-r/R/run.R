#' @useDynLib hdmedr, .registration = TRUE, .fixes = "C_"
NULL

# Runs a task of the compiled library until it ends or is interrupted, and returns its reply.
run <- function(task, arguments, progress = FALSE) {
  arguments <- Filter(Negate(is.null), arguments)
  job <- .Call(C_job_start, task, Map(plain, arguments, names(arguments)))
  on.exit(.Call(C_job_cancel, job))
  if (isTRUE(progress)) {
    bar <- utils::txtProgressBar(style = 3, file = stderr())
    on.exit(close(bar), add = TRUE)
  }
  repeat {
    state <- .Call(C_job_wait, job, 0.1)
    if (!is.null(state$cause)) {
      fail(state$message, state$cause, answers = state$answers)
    }
    if (isTRUE(progress)) {
      utils::setTxtProgressBar(bar, min(state$done, 1))
    }
    if (is.null(state$done)) {
      if (!is.null(state$reply$notice)) {
        message(state$reply$notice)
      }
      return(state$reply)
    }
    # This is where R hears of Ctrl-C.
    Sys.sleep(0.001)
  }
}

# An argument as the library takes it: a table, one value, or an unnamed list of those.
plain <- function(value, name) {
  if (name == "files") {
    value
  } else if (is.data.frame(value) || is.matrix(value)) {
    plain_table(value, name)
  } else if (!is_basic(value)) {
    fail(sprintf("`%s` must be text, numbers, TRUE, FALSE or a table, not of class %s",
                 name, class(value)[1]))
  } else if (is.list(value) || length(value) != 1) {
    lapply(unname(as.list(value)), plain, name)
  } else if (is.na(value)) {
    fail(sprintf("`%s` must not be NA; use NULL for its default", name))
  } else {
    plain_value(value, name)
  }
}

is_basic <- function(value) {
  is.character(value) || is.factor(value) || is.numeric(value) || is.logical(value) ||
    identical(class(value), "list")
}

plain_value <- function(value, name) {
  if (is.logical(value)) {
    as.logical(value)
  } else if (is.numeric(value)) {
    as.double(value)
  } else {
    text <- utf8(as.character(value), name)
    if (startsWith(text, "~/")) path.expand(text) else text
  }
}

# With `spelt_out`, a byte that is of no known encoding becomes its code, such as <e9>.
utf8 <- function(texts, name, spelt_out = FALSE) {
  # In the C locale R would spell out the bytes of text that is UTF-8 already.
  is_unmarked <- Encoding(texts) == "unknown" & !l10n_info()[["Latin-1"]]
  texts[!is_unmarked] <- enc2utf8(texts[!is_unmarked])
  if (spelt_out) {
    texts[!validUTF8(texts)] <- iconv(texts[!validUTF8(texts)], "UTF-8", "UTF-8", "byte")
  }
  if (!all(validUTF8(texts))) {
    fail(sprintf("`%s` holds text that is not UTF-8; convert it with iconv()", name), "input")
  }
  texts
}

fail <- function(message, cause = "argument", ...) {
  stop(errorCondition(message, ..., class = c(sprintf("hdmedr_%s_error", cause), "hdmedr_error")))
}

# Signals each warning that is more than a note.
signal_warnings <- function(warnings) {
  for (row in which(!warnings$note)) {
    words <- stats::na.omit(c(warnings$contrast[row], warnings$message[row]))
    class <- c(sprintf("hdmedr_%s_warning", warnings$kind[row]), "hdmedr_warning")
    warning(warningCondition(paste(words, collapse = ": "), class = class))
  }
}
