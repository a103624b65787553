"""However the tables were sorted, filtered and saved, a fit is the clean one or a refusal."""

import anndata
import numpy as np
import pandas as pd
import polars as pl
import pytest

import hdmed

pytestmark = pytest.mark.filterwarnings("ignore")
BRIEF = {"chains": 1, "warmup": 10, "draws": 20}
IDS = [
    np.array([f"P{row}" for row in range(60)]),
    np.arange(1, 61),
    10007 + np.arange(60) * 997,
]


def handled(table, random, may_renumber):
    if random.random() < 0.5:
        table = table.sample(frac=1, random_state=random)
    if random.random() < 0.5:
        table = table.drop(random.choice(table.index, 3, replace=False))
    return table.reset_index(drop=True) if may_renumber and random.random() < 0.3 else table


def contained(table, how, path):
    if how == "index":
        return table.set_index("id").rename_axis(None)
    if how == "polars":
        return pl.from_pandas(table)
    if how == "anndata":
        values = table.drop(columns="id")
        obs = table[["id"]].reset_index(drop=True)
        return anndata.AnnData(values.to_numpy(), obs, pd.DataFrame(index=values.columns))
    if how == "frame":
        return table
    getattr(table, {"csv": "to_csv", "parquet": "to_parquet", "dta": "to_stata"}[how])(path)
    return path


def test_each_fit_is_the_clean_one_or_a_refusal(fit, study, tmp_path):
    fitted = 0
    for seed in range(120):
        random = np.random.default_rng(seed)
        ids, has_ids = IDS[seed % 3], seed % 4 > 0
        first = study.samples[["exposure", "outcome"]][:60].assign(id=ids)
        second = study.metabolites.iloc[:60, 1:].assign(id=ids)
        if has_ids:
            second = second.sample(frac=1, random_state=random).reset_index(drop=True)
        first, second = (handled(table, random, has_ids) for table in (first, second))
        both = first.merge(second, on="id")
        hows = ["frame", "csv", "parquet", "dta"] + ["index", "polars"] * has_ids
        hows = [random.choice(hows), random.choice(hows + ["anndata"] * has_ids)]
        tables = [
            contained(table if has_ids else table.drop(columns="id"), how, tmp_path / f"{n}.{how}")
            for n, (table, how) in enumerate(zip((first, second), hows, strict=True))
        ]
        try:
            found = fit(*tables, **BRIEF)
        except hdmed.InputError as error:
            assert "ID" in str(error) and (not has_ids or ("index" in hows and seed % 3 == 1))
            continue
        named = both.assign(id=[f"s{row}" for row in range(len(both))])
        clean = fit(named[first.columns], named[second.columns], **BRIEF)
        assert list(found.effects["mean"]) == pytest.approx(list(clean.effects["mean"])), hows
        fitted += 1
    assert fitted > 80


@pytest.mark.parametrize("how", ["pandas", "polars", "pandas.parquet", "polars.parquet"])
def test_durations_are_days_and_categories_keep_their_order(fit, study, tmp_path, how):
    days = (100 * study.samples.exit).round() + 1
    arm = pd.Categorical(np.where(study.samples.exposure > 0, "a", "b"), ["b", "a"])
    samples = study.samples.assign(exit=days, exposure=arm)
    options = {"outcome": "exit", "family": "survival", "event": "died", **BRIEF}
    timed = samples.assign(exit=pd.to_timedelta(days, "D"))
    if how.startswith("polars"):
        timed = pl.from_pandas(timed).cast({"exposure": pl.String})
        timed = timed.cast({"exposure": pl.Enum(["b", "a"])})
    if how.endswith("parquet"):
        (timed.write_parquet if how.startswith("polars") else timed.to_parquet)(tmp_path / how)
        timed = tmp_path / how
    found = fit(timed, **options)
    assert list(found.effects["mean"]) == list(fit(samples, **options).effects["mean"])
    assert "were read as days" in found.summary()
