"""Bayesian pathway-guided mediation analysis: which metabolic pathways carry an effect?

>>> import hdmed
>>> study = hdmed.simulate("S2")
>>> fit = hdmed.fit(
...     study.samples, study.metabolites, network=study.network,
...     exposure="exposure", outcome="outcome", covariates="covariate",
... )
>>> sorted(fit.pathways.pathway[:4])
['A', 'B', 'C', 'D']
"""

from ._core import __version__
from ._errors import (
    AnalysisError,
    ArgumentError,
    ConvergenceWarning,
    HdmedError,
    HdmedWarning,
    InputError,
    QuestionError,
)
from ._fitting import Check, check, fit, load
from ._networks import Network, fetch, read_network
from ._options import Options
from ._power import Power, power
from ._result import Fit, Report
from ._simulation import Study, simulate

__all__ = [
    "AnalysisError",
    "ArgumentError",
    "Check",
    "ConvergenceWarning",
    "Fit",
    "HdmedError",
    "HdmedWarning",
    "InputError",
    "Network",
    "Options",
    "Power",
    "QuestionError",
    "Report",
    "Study",
    "__version__",
    "check",
    "fetch",
    "fit",
    "load",
    "power",
    "read_network",
    "simulate",
]
