"""The power of a planned study."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Unpack

from ._containers import metabolite_arguments
from ._frames import DataFrame, data_frame
from ._options import Options, Table
from ._running import run


@dataclass(frozen=True, eq=False, repr=False)
class Power:
    """The power at each sample size."""

    table: DataFrame
    """The columns of `power.csv`."""
    sentence: str
    """What was assumed and found, for a grant."""
    summary: str

    def plot(self, axes: Any = None) -> Any:
        """Draws the curves with matplotlib, and returns the axes."""
        from ._plots import power_curves

        return power_curves(self.table, axes)

    def __repr__(self) -> str:
        return self.summary.rstrip()


def power(
    sample_size: int | Sequence[int],
    metabolites: Table | None = None,
    *,
    mediators: int | None = None,
    exposure_effect: float | None = None,
    outcome_effect: float | None = None,
    event_rate: float | None = None,
    replicates: int | None = None,
    progress: bool = True,
    **options: Unpack[Options],
) -> Power:
    """Plants effects in simulated people, in two groups of equal size, and fits each study.

    Parameters
    ----------
    sample_size
        The numbers of people to try.
    metabolites
        A pilot's table, whose correlations they have.
    mediators
        The number of mediators, three in a pathway; by default six.
    exposure_effect
        The difference in each between the groups, in standard deviations; by default 0.5.
    outcome_effect
        The odds, hazard or rate ratio for one standard deviation of each, by default 1.35; or for
        a continuous outcome its effect in residual standard deviations, by default 0.3.
    event_rate
        The share of people who have the event; by default 0.2.
    replicates
        The number of simulated studies of each size; by default 100.
    **options
        The `family`, the `seed`, the pilot's `network` and how it is prepared, or `out`.
    """
    arguments = {
        "sample_size": sample_size,
        "mediators": mediators,
        "exposure_effect": exposure_effect,
        "outcome_effect": outcome_effect,
        "event_rate": event_rate,
        "replicates": replicates,
        **options,
        **metabolite_arguments(metabolites, options.get("assay")),
    }
    reply = run("power", arguments, "Replicates" if progress else None)
    return Power(data_frame(reply["table"]), reply["sentence"], reply["summary"])
