"""What a fit gives."""

import html
import pathlib
from functools import cached_property
from typing import Any, Literal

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

    def plot(
        self,
        what: Literal[
            "effects", "findings", "pathways", "diagram", "associations", "sensitivity"
        ] = "effects",
        *,
        contrast: str | None = None,
        most: int = 12,
        axes: Any = None,
    ) -> Any:
        """Draws one of the report's figures with matplotlib, and returns the axes.

        It shows the `most` probable findings or pathways. A fit of several contrasts needs the
        name of one.
        """
        from . import _plots

        tables = self._reply["tables"] | {key: self._reply[key] for key in ["headline", "overview"]}

        def table(name: str) -> DataFrame:
            if name not in tables:
                raise ArgumentError(f"this fit has no table of {name}")
            return self._of_contrast(data_frame(tables[name]), contrast)

        headline, overview = table("headline"), table("overview").iloc[0]
        scale, findings = headline.scale.iloc[0], headline[headline.part == "finding"].head(most)
        label = f"{{}}, with its {overview.level:.0%} credible interval"
        match what:
            case "effects":
                rows = headline[headline.part == "overall"]
                return _plots.forest(rows, scale, f"Effect as a {label}", axes)
            case "findings":
                return _plots.forest(findings, scale, f"Indirect effect as a {label}", axes)
            case "pathways":
                own = "effect" if scale == "difference" else "ratio"
                rows = table("pathways").head(most)[["name", own, f"{own}_lower", f"{own}_upper"]]
                rows.columns = ["term", "estimate", "lower", "upper"]
                return _plots.forest(rows, scale, f"Indirect effect as a {label}", axes)
            case "diagram":
                return _plots.diagram(findings, headline.estimate.iloc[1], axes)
            case "associations":
                found = table("metabolites").dropna(subset="finding").sort_values("finding")
                return _plots.associations(table(what), list(found.metabolite.head(most)), axes)
            case "sensitivity":
                return _plots.sensitivity(table(what), overview.scale, axes)
        raise ArgumentError(f"there is no figure {what!r}")

    def _of_contrast(self, table: DataFrame, contrast: str | None) -> DataFrame:
        names = list(data_frame(self._reply["overview"]).contrast)
        allowed = names if len(names) > 1 else [None]
        if contrast not in allowed:
            raise ArgumentError(f"`contrast` must be one of {allowed}, not {contrast!r}")
        return table if contrast is None else table[table.pop("contrast") == contrast]

    def to_arviz(self, contrast: str | None = None) -> Any:
        """The draws for ArviZ. The pathways' effects are one variable, `pathway_nie`.

        A fit of several contrasts needs the name of one.
        """
        import arviz

        draws = self._of_contrast(data_frame(self._reply["tables"]["draws"]), contrast)
        if contrast is not None:
            draws = draws.dropna(axis="columns", how="all")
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
