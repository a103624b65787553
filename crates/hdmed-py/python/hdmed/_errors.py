"""The package's exceptions and warnings."""


class HdmedError(Exception):
    """Any error of hdmed's."""


class ArgumentError(HdmedError, ValueError, TypeError):
    """An argument is unknown, of the wrong kind, or at odds with another."""


class InputError(HdmedError, ValueError):
    """A table or a file could not be read or written."""


class AnalysisError(HdmedError, ValueError):
    """The study could not be fitted."""


class HdmedWarning(UserWarning):
    """Something that may change the answer."""


class ConvergenceWarning(HdmedWarning):
    """The chains have not converged."""


BY_CAUSE = {
    "argument": ArgumentError,
    "input": InputError,
    "analysis": AnalysisError,
    "internal": HdmedError,
}
