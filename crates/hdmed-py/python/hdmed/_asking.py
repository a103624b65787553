"""A call to paste for each answer to a fit's questions."""

import os
from collections.abc import Mapping
from types import FrameType
from typing import Any

from ._errors import QuestionError


def add_calls(
    error: QuestionError, tables: list[Any], options: Mapping[str, Any], caller: FrameType
) -> None:
    """Ends the error's message with the caller's own call, once for each answer."""
    variables = {**caller.f_globals, **caller.f_locals}
    leading = [
        _written(table, name, variables)
        for name, table in zip(["samples", "metabolites"], tables, strict=True)
        if table is not None
    ]
    message = str(error)
    for answer in error.answers:
        arguments = {**options, **answer["arguments"]}
        named = [f"{key}={_written(value, key, variables)}" for key, value in arguments.items()]
        message += f"\n\n{answer['condition']}:\n  hdmed.fit({', '.join(leading + named)})"
    error.args = (message,)


def _written(value: Any, fallback: str, variables: Mapping[str, Any]) -> str:
    """A plain value as it is, and a table by the caller's name for it."""
    if isinstance(value, os.PathLike):
        return repr(os.fsdecode(value))
    if value is None or isinstance(value, str | int | float):
        return repr(value)
    if isinstance(value, list | tuple):
        return f"[{', '.join(_written(own, fallback, variables) for own in value)}]"
    names = (name for name, own in variables.items() if own is value and not name.startswith("_"))
    return next(names, fallback)
