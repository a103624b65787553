"""Running a task of the compiled library, with a progress bar, until it ends or Ctrl-C."""

import numbers
import os
import sys
import warnings
from collections.abc import Iterable, Mapping
from typing import Any

import narwhals as nw
import numpy as np
import pandas as pd

from ._core import Job
from ._errors import ArgumentError, ConvergenceWarning, HdmedWarning
from ._frames import Columns, columns_of

POLL_SECONDS = 0.1


def run(task: str, arguments: Mapping[str, Any], bar: str | None = None) -> dict[str, Any]:
    """The task's reply. An argument that is `None` is left at its default."""
    reply = _wait(task, arguments, bar)
    if "notice" in reply:
        print(reply.pop("notice"), file=sys.stderr)
    return reply


def _wait(task: str, arguments: Mapping[str, Any], bar: str | None) -> dict[str, Any]:
    job = Job(task, {key: _plain(key, own) for key, own in arguments.items() if own is not None})
    try:
        reply = job.wait(POLL_SECONDS)
        if reply is not None:
            return reply
        from tqdm.auto import tqdm

        layout = "{l_bar}{bar}| {elapsed}<{remaining}"
        # `None` hides it where the output is not a terminal or a notebook.
        hidden = None if bar else True
        with tqdm(total=1.0, desc=bar, bar_format=layout, leave=False, disable=hidden) as progress:
            while (reply := job.wait(POLL_SECONDS)) is None:
                progress.update(job.share_done() - progress.n)
        return reply
    finally:
        job.cancel()


def _plain(key: str, value: Any) -> Any:
    if key == "files" or isinstance(value, str | bool):
        return value
    if isinstance(value, np.generic):
        return _plain(key, value.item())
    if isinstance(value, os.PathLike):
        return os.fsdecode(value)
    if isinstance(value, numbers.Real):
        return value if isinstance(value, int) else float(value)
    if isinstance(value, pd.DataFrame) or _is_eager(value):
        return columns_of(key, value)
    is_flat = getattr(value, "ndim", 1) == 1
    # A set has no order, and the order of a list can matter.
    if isinstance(value, Iterable) and is_flat and not isinstance(value, Mapping | set | bytes):
        return [_plain(key, own) for own in value]
    raise ArgumentError(
        f"`{key}` must be text, a number, a list, a path or a data frame that is in memory, "
        f"not {type(value).__name__}"
    )


def _is_eager(table: Any) -> bool:
    return isinstance(nw.from_native(table, pass_through=True), nw.DataFrame)


def warn(table: Columns) -> None:
    """Raises each warning that is more than a note, at the line that called the package."""
    for kind, is_note, message, contrast in zip(*(own[2] for own in table), strict=True):
        if not is_note:
            category = ConvergenceWarning if kind == "not_converged" else HdmedWarning
            text = message if contrast is None else f"{contrast}: {message}"
            warnings.warn(text, category, stacklevel=3)
