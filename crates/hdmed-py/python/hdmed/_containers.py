"""The arguments that stand for the tables, whatever kind of object holds them."""

import sys
from typing import Any

import pandas as pd

from ._errors import ArgumentError
from ._frames import grades_of


def study_arguments(samples: Any, metabolites: Any, options: dict[str, Any]) -> dict[str, Any]:
    """All the arguments of a fit or a check."""
    if metabolites is None and _is_anndata(_each(samples)[0]):
        samples, metabolites = _each(samples)[0], samples
    arguments = options | metabolite_arguments(metabolites, options.get("assay"))
    if _is_anndata(samples) and samples is _each(metabolites)[0]:
        del arguments[".observations"]
    arguments["samples"] = samples.obs if _is_anndata(samples) else samples
    if arguments.get("outcome_levels") is None:
        grades = grades_of(arguments["samples"], arguments.get("outcome"))
        arguments["outcome_levels"] = grades or None
    return arguments


def metabolite_arguments(metabolites: Any, assay: str | float | None) -> dict[str, Any]:
    """An AnnData gives one layer, the names of its others, and what it says of both its axes."""
    tables = _each(metabolites)
    annotated = [table for table in tables if _is_anndata(table)]
    if not annotated:
        return {"metabolites": metabolites}
    layers = [_layers(table, assay) for table in annotated]
    values = iter(
        table.to_df(None if names[0] == "X" else names[0])
        for table, names in zip(annotated, layers, strict=True)
    )
    return {
        "metabolites": [next(values) if _is_anndata(table) else table for table in tables],
        ".features": pd.concat([table.var for table in annotated]),
        ".observations": tables[0].obs if _is_anndata(tables[0]) else None,
        ".assays": list(dict.fromkeys(name for names in layers for name in names)),
    }


def _layers(table: Any, assay: str | float | None) -> list[str]:
    """Their names, with the one to read first."""
    names = ([] if table.X is None else ["X"]) + [name for name in table.layers if name]
    if not names or (assay is not None and assay not in names):
        raise ArgumentError(f"`assay` is {assay!r}, but the AnnData has the layers {names}")
    return sorted(names, key=lambda name: name != assay)


def _each(tables: Any) -> list[Any]:
    return list(tables) if isinstance(tables, list | tuple) and tables else [tables]


def _is_anndata(table: object) -> bool:
    module = sys.modules.get("anndata")
    return module is not None and isinstance(table, module.AnnData)
