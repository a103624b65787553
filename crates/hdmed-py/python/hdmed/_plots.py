"""The report's figures, drawn with matplotlib so that they can be restyled."""

import textwrap
from typing import Any

import pandas as pd
from matplotlib import pyplot, ticker

MARKED = "#D55E00"
FAINT = "0.7"


def _axes(axes: Any) -> Any:
    return pyplot.subplots(layout="constrained")[1] if axes is None else axes


def _text(name: str, width: int = 40) -> str:
    """A user's text on lines of this width. Between dollar signs it would be read as a formula."""
    return textwrap.fill(name, width, break_long_words=False).replace("$", r"\$")


def forest(rows: pd.DataFrame, scale: str, label: str, axes: Any) -> Any:
    """Takes the columns `term`, `estimate`, `lower` and `upper`."""
    axes, places = _axes(axes), range(len(rows))
    is_ratio = scale != "difference"
    axes.axvline(float(is_ratio), color=FAINT)
    axes.hlines(places, rows.lower, rows.upper, color="black")
    axes.scatter(rows.estimate, places, color="black", zorder=3)
    axes.set_yticks(places, [_text(term) for term in rows.term])
    axes.set(ylim=(max(len(rows), 1) - 0.5, -0.5), xlabel=label.format(scale))
    if is_ratio:
        axes.set_xscale("log")
        axes.xaxis.set_major_formatter(ticker.FormatStrFormatter("%g"))
        axes.xaxis.set_minor_formatter(ticker.FormatStrFormatter("%g"))
    return axes


def diagram(findings: pd.DataFrame, direct: float, axes: Any) -> Any:
    """The exposure, each finding with its two steps, and the outcome, over the direct effect."""
    axes = _axes(axes)

    def box(x: float, y: float, text: str, **style: str) -> None:
        axes.text(x, y, text, ha="center", va="center", bbox=style)

    def arrow(start: tuple[float, float], end: tuple[float, float], text: str) -> None:
        axes.annotate("", end, start, arrowprops={"arrowstyle": "->", "color": "0.4"}, zorder=1)
        box((start[0] + end[0]) / 2, (start[1] + end[1]) / 2, text, fc="white", ec="none")

    for place, row in enumerate(findings.to_dict("records")):
        height = len(findings) - place
        box(1, height, _text(row["term"], 24), fc="0.92")
        arrow((0.15, 0), (0.7, height), f"{row['exposure_step']:.3g}")
        arrow((1.3, height), (1.85, 0), f"{row['outcome_step']:.3g}")
    arrow((0.2, 0), (1.8, 0), f"Direct effect: {direct:.3g}")
    box(0, 0, "Exposure", fc="0.92")
    box(2, 0, "Outcome", fc="0.92")
    axes.set(xlim=(-0.2, 2.2), ylim=(-0.5, len(findings) + 0.5))
    axes.set_axis_off()
    return axes


def associations(rows: pd.DataFrame, found: list[str], axes: Any) -> Any:
    """Every metabolite's two associations, with the names of those that were found."""
    axes, is_found = _axes(axes), rows.metabolite.isin(found)
    axes.axhline(0, color=FAINT)
    axes.axvline(0, color=FAINT)
    colours = [MARKED if own else FAINT for own in is_found]
    axes.scatter(rows.exposure_estimate, rows.outcome_estimate, 16, colours)
    for row in rows[is_found].to_dict("records"):
        place = (row["exposure_estimate"], row["outcome_estimate"])
        axes.annotate(_text(row["name"]), place, (3, 3), textcoords="offset points", size="small")
    axes.set(xlabel="Association with the exposure", ylabel="Association with the outcome")
    return axes


def sensitivity(rows: pd.DataFrame, scale: str, axes: Any) -> Any:
    """The indirect effect under unmeasured confounding."""
    axes = _axes(axes)
    axes.axhline(0, color=FAINT)
    axes.fill_between(rows.rho, rows.nie_lower, rows.nie_upper, alpha=0.2)
    axes.plot(rows.rho, rows.nie)
    axes.set_xlabel("Correlation from an unmeasured confounder")
    axes.set_ylabel(_text(f"Indirect effect on {scale}"))
    return axes


def power_curves(table: pd.DataFrame, axes: Any) -> Any:
    """Each power against the sample size, with two Monte Carlo errors."""
    axes = _axes(axes)
    aims = {"indirect": "The indirect effect", "mediator": "A mediator", "pathway": "A pathway"}
    for aim, label in aims.items():
        power, error = table[f"power_{aim}"], table[f"power_{aim}_mcse"]
        if power.notna().any():
            axes.errorbar(table.sample_size, power, 2 * error, marker="o", label=label)
    axes.set(xlabel="People", ylabel="Power", ylim=(0, 1.02))
    axes.legend()
    return axes
