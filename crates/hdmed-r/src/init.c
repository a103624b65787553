/* Registers the functions of rust/src/lib.rs, whose symbols savvy's macro makes. */

#include <stdint.h>

#include <Rinternals.h>
#include <R_ext/Rdynload.h>

SEXP savvy_job_start__ffi(SEXP task, SEXP arguments);
SEXP savvy_job_wait__ffi(SEXP job, SEXP seconds);
SEXP savvy_job_cancel__ffi(SEXP job);

/* savvy marks a failure in the lowest bit, so that R jumps only once Rust's frames are gone. The
   rest of the pointer is then a message, or a jump of R's own that was held back. */
static SEXP checked(SEXP result) {
    if (((uintptr_t)result & 1) == 0) {
        return result;
    }
    SEXP failure = (SEXP)((uintptr_t)result - 1);
    if (TYPEOF(failure) == CHARSXP) {
        Rf_errorcall(R_NilValue, "%s", CHAR(failure));
    }
    R_ContinueUnwind(failure);
}

static SEXP job_start(SEXP task, SEXP arguments) {
    return checked(savvy_job_start__ffi(task, arguments));
}

static SEXP job_wait(SEXP job, SEXP seconds) {
    return checked(savvy_job_wait__ffi(job, seconds));
}

static SEXP job_cancel(SEXP job) {
    return checked(savvy_job_cancel__ffi(job));
}

static const R_CallMethodDef methods[] = {
    {"job_start", (DL_FUNC)&job_start, 2},
    {"job_wait", (DL_FUNC)&job_wait, 2},
    {"job_cancel", (DL_FUNC)&job_cancel, 1},
    {NULL, NULL, 0},
};

void R_init_hdmedr(DllInfo *library) {
    R_registerRoutines(library, NULL, methods, NULL, NULL);
    R_useDynamicSymbols(library, FALSE);
}
