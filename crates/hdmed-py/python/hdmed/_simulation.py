"""Simulated studies."""

from dataclasses import dataclass

from ._frames import DataFrame, data_frame
from ._running import run


@dataclass(frozen=True, eq=False, repr=False)
class Study:
    """A simulated study, as the tables that `fit` takes."""

    samples: DataFrame
    """The columns `exposure`, `outcome` and `covariate`; and `event`, for survival."""
    metabolites: DataFrame
    """One row a sample."""
    network: DataFrame
    """One row a reaction."""
    truth: DataFrame
    """The true effects, named as in a fit's draws."""


def simulate(
    scenario: str,
    *,
    family: str | None = None,
    sample_size: int | None = None,
    seed: int | None = None,
) -> Study:
    """Simulates one of the paper's scenarios, `"S1"` to `"S4"`, as the program does."""
    arguments = {"scenario": scenario, "family": family, "sample_size": sample_size, "seed": seed}
    reply = run("simulate", arguments)
    return Study(*(data_frame(reply[name]) for name in Study.__dataclass_fields__))
