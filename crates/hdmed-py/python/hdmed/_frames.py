"""Data frames of any library to plain columns, and back."""

from typing import Any, Literal, TypeAlias

import narwhals as nw
import numpy as np
import pandas as pd

from ._errors import ArgumentError

Column: TypeAlias = tuple[str, str, Any]
"""A name, a kind and the values."""
Columns: TypeAlias = tuple[Column, ...]
Library: TypeAlias = Literal["pandas", "polars"]
DataFrame: TypeAlias = Any
"""A data frame of pandas or of polars."""

ROW_LABELS = ".row"
POSITIONS = ".position"
LARGEST_EXACT = 2**53
MICROSECONDS_IN_DAY = 86_400e6


def library_of(*tables: object) -> Library:
    """Results are in polars if a table was, and otherwise in pandas."""
    return "polars" if any(map(nw.dependencies.is_polars_dataframe, tables)) else "pandas"


def columns_of(argument: str, table: Any) -> Columns:
    """The columns of a data frame, with any index: first if it has a name, and otherwise last."""
    if isinstance(table, pd.DataFrame):
        series = [(str(name), values.rename("")) for name, values in table.items()]
        index = _index(argument, table)
    else:
        series = [(own.name, own) for own in nw.from_native(table, eager_only=True).iter_columns()]
        index = ()
    columns = tuple(_column(name, values) for name, values in series)
    is_unnamed = any(name in (ROW_LABELS, POSITIONS) for name, _, _ in index)
    return columns + index if is_unnamed else index + columns


def _index(argument: str, table: pd.DataFrame) -> Columns:
    index = table.index
    if index.nlevels > 1 or table.columns.nlevels > 1:
        raise ArgumentError(f"`{argument}` has a MultiIndex; give each row and column one name")
    if index.name is not None:
        # `set_index(drop=False)` leaves the same column in the table.
        is_kept = index.name in table.columns
        return () if is_kept else (_column(str(index.name), index.to_series()),)
    if [str(label) for label in index] == [str(row) for row in range(len(index))]:
        # AnnData has these numbers as text.
        return ((POSITIONS, "numbers", np.arange(len(index), dtype=np.float64)),)
    # The library decides whether they are IDs, or what sorting and filtering have left.
    return ((ROW_LABELS, "text", [str(label).removesuffix(".0") for label in index]),)


def _column(name: str, native: Any) -> Column:
    try:
        return _typed_column(name, native)
    except (TypeError, ValueError, NotImplementedError, OverflowError):
        # It is refused as any other text would be, if the fit needs it.
        return name, "text", [f"<{native.dtype}>"] * len(native)


def _typed_column(name: str, native: Any) -> Column:
    if isinstance(native, pd.Series) and isinstance(native.dtype, pd.SparseDtype):
        native = pd.Series(native.to_numpy())
    series = nw.from_native(native, series_only=True)
    dtype = series.dtype
    if dtype == nw.Duration:
        microseconds = series.dt.total_microseconds().cast(nw.Float64).to_numpy()
        return name, "days", np.asarray(microseconds, dtype=np.float64) / MICROSECONDS_IN_DAY
    if dtype.is_numeric():
        numbers = np.asarray(series.cast(nw.Float64).to_numpy(), dtype=np.float64)
        # Long IDs would lose their last digits.
        if not (dtype.is_integer() and (np.abs(numbers) >= LARGEST_EXACT).any()):
            return name, "numbers", numbers
    gaps = series.is_null().to_list()
    values = [None if gap else value for value, gap in zip(series.to_list(), gaps, strict=True)]
    if dtype == nw.Boolean:
        return name, "flags", values
    if dtype in (nw.Categorical, nw.Enum):
        levels = _levels(series, values)
        codes = {level: code for code, level in enumerate(levels)}
        return name, "categories", ([str(own) for own in levels], [codes.get(v) for v in values])
    return name, "text", [None if value is None else str(value) for value in values]


def _levels(series: nw.Series[Any], values: list[Any]) -> list[Any]:
    native = series.to_native()
    if isinstance(native, pd.Series) and isinstance(native.dtype, pd.CategoricalDtype):
        return list(native.cat.categories)
    if isinstance(native, pd.Series) or nw.dependencies.is_pyarrow_chunked_array(native):
        # An Arrow dictionary keeps its levels in order.
        return list(series.to_arrow().dictionary.to_pylist())
    if isinstance(series.dtype, nw.Enum):
        return list(series.dtype.categories)
    # Polars' Categorical has no order but that of its texts.
    return sorted({value for value in values if value is not None})


def grades_of(table: object, outcome: object) -> list[str]:
    """The categories of an outcome that is an ordered Categorical, if over two of them occur."""
    if not isinstance(table, pd.DataFrame) or not isinstance(outcome, str):
        return []
    column = table.get(outcome)
    if not isinstance(column, pd.Series) or not isinstance(column.dtype, pd.CategoricalDtype):
        return []
    grades = [str(grade) for grade in column.cat.remove_unused_categories().cat.categories]
    return grades if column.cat.ordered and len(grades) > 2 else []


def data_frame(columns: Columns, library: Library = "pandas") -> DataFrame:
    """A table of results, in which a missing value is the library's own."""
    if library == "pandas":
        return pd.DataFrame({name: _for_pandas(kind, values) for name, kind, values in columns})
    import polars as pl

    types = {"integers": pl.Int64, "flags": pl.Boolean, "text": pl.String}
    return pl.DataFrame(
        pl.Series(name, np.frombuffer(values), nan_to_null=True)
        if kind == "numbers"
        else pl.Series(name, values, types[kind])
        for name, kind, values in columns
    )


def _for_pandas(kind: str, values: Any) -> Any:
    if kind == "numbers":
        return np.frombuffer(values)
    if kind == "text":
        return pd.Series(values, dtype=None if any(values) else object)
    plain, nullable = ("int64", "Int64") if kind == "integers" else ("bool", "boolean")
    return pd.Series(values, dtype=nullable if None in values else plain)
