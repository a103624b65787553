"""Fitting a study, or opening a saved fit."""

import sys
from dataclasses import dataclass
from typing import Unpack

from ._asking import add_calls
from ._containers import study_arguments
from ._errors import QuestionError
from ._frames import DataFrame, data_frame, library_of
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
        A data frame, an AnnData or a path, or a list of those; by default the other columns of
        `samples`. It is joined to `samples` by a column of IDs or by the index, or else by the
        order of the rows if nothing contradicts that. `assay` picks a layer of an AnnData.
    progress
        Whether to show a progress bar in a terminal or a notebook.
    **options
        Any option of the program, with underscores for hyphens; `Options` lists them. `exposure`
        and `outcome` are needed, and a `network` for pathways.

    Raises
    ------
    ArgumentError, InputError, AnalysisError
        If an argument is wrong, a table cannot be read, or the study cannot be fitted.
    QuestionError
        If only you can say what the data mean, such as whether the outcome is a time to an event.
    """
    arguments = study_arguments(samples, metabolites, dict(options))
    try:
        reply = run("fit", arguments, "Sampling" if progress else None)
    except QuestionError as error:
        add_calls(error, [samples, metabolites], options, sys._getframe(1))
        raise
    warn(reply["warnings"])
    return Fit(reply, library_of(samples, metabolites))


@dataclass(frozen=True, eq=False, repr=False)
class Check:
    """What a fit would do. It prints as the program's `check` does."""

    summary: str
    matches: DataFrame
    """How each metabolite was matched to the network."""
    left_out: DataFrame
    """The samples and the metabolites that would be left out, and why."""
    warnings: DataFrame

    def __repr__(self) -> str:
        return self.summary.rstrip()


def check(
    samples: Table, metabolites: Table | list[Table] | None = None, **options: Unpack[Options]
) -> Check:
    """Says what `fit` would match, leave out, decide, warn of and ask, without sampling."""
    reply = run("check", study_arguments(samples, metabolites, dict(options)))
    library = library_of(samples, metabolites)
    tables = (data_frame(reply[name], library) for name in ["matches", "left_out", "warnings"])
    return Check(reply["summary"], *tables)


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
