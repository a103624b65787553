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
from ._fitting import fit, load
from ._networks import Network, fetch, read_network
from ._options import Options
from ._result import Fit, Report
from ._simulation import Study, simulate

__all__ = [
    "AnalysisError",
    "ArgumentError",
    "ConvergenceWarning",
    "Fit",
    "HdmedError",
    "HdmedWarning",
    "InputError",
    "Network",
    "Options",
    "QuestionError",
    "Report",
    "Study",
    "__version__",
    "fetch",
    "fit",
    "load",
    "read_network",
    "simulate",
]
