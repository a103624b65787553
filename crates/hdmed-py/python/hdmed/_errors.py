"""The package's exceptions and warnings."""

from collections.abc import Mapping, Sequence
from typing import Any


class HdmedError(Exception):
    """Any error of hdmed's."""


class ArgumentError(HdmedError, ValueError, TypeError):
    """An argument is unknown, of the wrong kind, or at odds with another."""


class InputError(HdmedError, ValueError):
    """A table or a file could not be read or written."""


class AnalysisError(HdmedError, ValueError):
    """The study could not be fitted."""


class QuestionError(HdmedError, ValueError):
    """Only you can say what the data mean. The message has a call to paste for each reading."""

    answers: Sequence[Mapping[str, Any]] = ()
    """For each reading, the `condition` under which it is right and the `arguments` to add."""


class HdmedWarning(UserWarning):
    """Something that may change the answer."""


class ConvergenceWarning(HdmedWarning):
    """The chains have not converged."""


BY_CAUSE = {
    "argument": ArgumentError,
    "input": InputError,
    "analysis": AnalysisError,
    "question": QuestionError,
    "internal": HdmedError,
}
