"""What a fit gives."""

import html
import pathlib
from functools import cached_property
from typing import Any

from ._errors import ArgumentError
from ._frames import DataFrame, Library, data_frame
from ._options import Path
from ._running import run


class _Table:
    """An attribute that is one of a fit's tables, or `None` if the fit lacks it."""

    def __init__(self, doc: str) -> None:
        self.__doc__ = doc

    def __set_name__(self, owner: type, name: str) -> None:
        self._name = name

    def __get__(self, fit: "Fit | None", owner: type) -> DataFrame:
        return self if fit is None else fit.tables.get(self._name)


class Fit:
    """A fitted study, from `fit` or `load`. Its tables have the columns of the program's CSV files.

    They are in polars if the data were, and otherwise in pandas.
    """

    effects = _Table("The natural direct, natural indirect and total effects.")
    differences = _Table("The differences between the groups of `by`.")
    confirmation = _Table("With `confirm`, the verdict on each earlier finding.")
    drivers = _Table("The groups of pathways that explain the data.")
    findings = _Table("The credible sets of mediators.")
    pathways = _Table("Each pathway's inclusion probability and effect.")
    metabolites = _Table("Each metabolite's inclusion probabilities and effects.")
    associations = _Table("Each metabolite alone, against the exposure and against the outcome.")
    members = _Table("The metabolites through which each pathway acts.")
    matches = _Table("How each metabolite was matched to the network.")
    sensitivity = _Table("The indirect effect under unmeasured confounding.")
    draws = _Table("The posterior draws.")
    metabolite_draws = _Table("Each metabolite's draws, with `keep_metabolite_draws`.")

    def __init__(self, reply: dict[str, Any], library: Library) -> None:
        self._reply = reply
        self._library = library

    @cached_property
    def tables(self) -> dict[str, DataFrame]:
        """Every table that the fit has, by name."""
        tables = self._reply["tables"]
        return {name: data_frame(columns, self._library) for name, columns in tables.items()}

    @property
    def warnings(self) -> DataFrame:
        """The warnings, and the notes that are not raised."""
        return data_frame(self._reply["warnings"], self._library)

    def summary(self) -> str:
        """The answer, and then every effect, step and warning."""
        return str(self._reply["summary"])

    def report(self, path: Path | None = None) -> "Report":
        """The report, which a notebook shows. With a path, it is written there too."""
        report = Report(run("report", {"files": self._reply["files"]})["html"])
        if path is not None:
            pathlib.Path(path).write_text(report.html, encoding="utf-8")
        return report

    def save(self, folder: Path) -> None:
        """Writes the tables, the report and the fit, as the program does. `load` opens them."""
        run("save", {"files": self._reply["files"], "folder": folder})

    def to_arviz(self, contrast: str | None = None) -> Any:
        """The draws for ArviZ. The pathways' effects are one variable, `pathway_nie`.

        A fit of several contrasts needs the name of one.
        """
        import arviz

        draws = data_frame(self._reply["tables"]["draws"])
        names = list(draws["contrast"].unique()) if "contrast" in draws else [None]
        if contrast not in names:
            raise ArgumentError(f"`contrast` must be one of {names}, not {contrast!r}")
        if contrast is not None:
            draws = draws[draws.pop("contrast") == contrast].dropna(axis="columns", how="all")
        shape = (draws[".chain"].nunique(), -1)
        pathways = [name for name in draws if name.startswith("nie[")]
        others = [name for name in draws if not name.startswith(("nie[", "."))]
        posterior = {name: draws[name].to_numpy().reshape(shape) for name in others}
        if pathways:
            posterior["pathway_nie"] = draws[pathways].to_numpy().reshape(*shape, len(pathways))
        labels = {
            "coords": {"pathway": [name[len("nie[") : -1] for name in pathways]},
            "dims": {"pathway_nie": ["pathway"]},
        }
        from_dict: Any = arviz.from_dict
        is_early = arviz.__version__.startswith("0.")
        return from_dict(posterior if is_early else {"posterior": posterior}, **labels)

    def __repr__(self) -> str:
        return str(self._reply["brief"]).rstrip()

    def __reduce__(self) -> tuple[Any, ...]:
        # A pickle holds the program's own format, which every later release opens.
        return unpickle, (self._reply["files"], self._library)


def unpickle(files: dict[str, bytes], library: Library) -> Fit:
    """Stored pickles name this function, so it keeps its place and its arguments."""
    return Fit(run("load", {"files": files}), library)


class Report:
    """A fit's report: one page of HTML that loads nothing."""

    def __init__(self, page: str) -> None:
        self.html = page

    def _repr_html_(self) -> str:
        # A frame keeps the report's styles apart from the notebook's.
        style = "width: 100%; height: 80vh; border: 0"
        return f'<iframe srcdoc="{html.escape(self.html)}" style="{style}"></iframe>'
