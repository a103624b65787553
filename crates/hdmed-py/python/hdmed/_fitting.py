"""Fitting a study, or opening a saved fit."""

import sys
from typing import Any, Unpack

from ._asking import add_calls
from ._errors import QuestionError
from ._frames import grades_of, library_of
from ._options import Options, Path, Table
from ._result import Fit
from ._running import run, warn


def fit(
    samples: Table,
    metabolites: Table | list[Table] | None = None,
    *,
    progress: bool = True,
    **options: Unpack[Options],
) -> Fit:
    """Fits a study, and decides what its data settle, such as the family and logarithms.

    Parameters
    ----------
    samples
        The exposure, the outcome and any covariates: a data frame or a path. An AnnData gives its
        `obs`, and serves as `metabolites` too.
    metabolites
        A data frame, an AnnData or a path, or a list of data frames or paths; by default the other
        columns of `samples`. It is joined to `samples` by a column of IDs or by the index, or else
        by the order of the rows if nothing contradicts that.
    progress
        Whether to show a progress bar in a terminal or a notebook.
    **options
        Any option of the program, with underscores for hyphens; `Options` lists them. `network`,
        `exposure` and `outcome` are needed.

    Raises
    ------
    ArgumentError, InputError, AnalysisError
        If an argument is wrong, a table cannot be read, or the study cannot be fitted.
    QuestionError
        If only you can say what the data mean, such as whether the outcome is a time to an event.
    """
    arguments: dict[str, Any] = {"samples": samples, "metabolites": metabolites, **options}
    if _is_anndata(samples):
        arguments["samples"] = arguments["samples"].obs
        arguments["metabolites"] = samples if metabolites is None else metabolites
    if _is_anndata(assay := arguments["metabolites"]):
        arguments["metabolites"], arguments[".features"] = assay.to_df(), assay.var
        arguments[".observations"] = None if assay is samples else assay.obs
    if arguments.get("outcome_levels") is None:
        grades = grades_of(arguments["samples"], arguments.get("outcome"))
        arguments["outcome_levels"] = grades or None
    try:
        reply = run("fit", arguments, "Sampling" if progress else None)
    except QuestionError as error:
        add_calls(error, [samples, metabolites], options, sys._getframe(1))
        raise
    warn(reply["warnings"])
    return Fit(reply, library_of(samples, metabolites))


def _is_anndata(table: object) -> bool:
    module = sys.modules.get("anndata")
    return module is not None and isinstance(table, module.AnnData)


def load(
    folder: Path,
    *,
    threshold: float | None = None,
    fdr: float | None = None,
    level: float | None = None,
) -> Fit:
    """Opens results that the program, `Fit.save` or the R package wrote, in any release.

    They are summarised as they were, unless a rule of selection or a level of intervals is given.
    """
    reply = run("load", {"folder": folder, "threshold": threshold, "fdr": fdr, "level": level})
    warn(reply["warnings"])
    return Fit(reply, "pandas")
