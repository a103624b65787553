"""Each kind of table keeps its meaning."""

import anndata
import numpy as np
import pandas as pd
import polars as pl
import pytest
from scipy import sparse

import hdmed


def nie(fit):
    return list(fit.effects["mean"])[1]


def to_polars(table):
    return pl.DataFrame(table.to_dict("list"))


def test_polars_in_gives_polars_out(study, fit, plain):
    own = fit(*map(to_polars, (study.samples, study.metabolites)), network=to_polars(study.network))
    assert isinstance(own.effects, pl.DataFrame) and nie(own) == nie(plain)
    assert own.effects["e_value"].null_count() == len(own.effects)


def test_rows_are_joined_by_id_or_index_before_order(study, fit, plain):
    shuffled = study.metabolites.sample(frac=1, random_state=1)
    named = shuffled.set_index("sample")
    bare = study.metabolites.drop(columns="sample")
    unnamed = study.samples.drop(columns="sample")
    for samples, metabolites in [
        (study.samples, shuffled),
        (study.samples, shuffled.iloc[:, ::-1]),
        (study.samples, named),
        (study.samples, named.T),
        (study.samples.set_index("sample").rename_axis(None), named.rename_axis(None)),
        (study.samples, bare),
        (unnamed, bare),
        (pd.concat([bare, unnamed[["exposure", "outcome", "person"]]], axis="columns"), None),
    ]:
        assert nie(fit(samples, metabolites)) == nie(plain)
    with pytest.raises(hdmed.InputError, match="each of the 240 samples.*it has 239"):
        fit(metabolites=bare[1:])
    with pytest.raises(hdmed.InputError, match="their row labels disagree"):
        fit(study.samples.sort_values("outcome"), bare)


def test_long_ids_keep_their_digits(study, fit, plain):
    ids = 2**60 + np.arange(240)
    metabolites = study.metabolites.assign(sample=ids)[::-1]
    assert nie(fit(study.samples.assign(sample=ids), metabolites)) == nie(plain)


@pytest.mark.parametrize("matrix", [np.asarray, sparse.csr_matrix])
def test_anndata(study, fit, plain, matrix):
    values = study.metabolites.set_index("sample")
    features = pd.DataFrame({"network_id": list(values)}, [f"f{own}" for own in values])
    assay = anndata.AnnData(matrix(values.to_numpy()), study.samples.set_index("sample"), features)
    own = fit(assay, None)
    assert nie(own) == nie(plain) and own.metabolites.metabolite[0].startswith("f")
    assay.var = pd.DataFrame({"is_variable": True}, list(values))
    assert nie(fit(assay, None)) == nie(plain)


def test_categories_keep_their_order(study, fit):
    dose = np.where(study.samples.exposure > study.samples.exposure.median(), "10", "NA")
    effects = []
    for levels in (["NA", "10"], ["10", "NA"]):
        own = fit(study.samples.assign(dose=pd.Categorical(dose, levels)), exposure="dose")
        column = pl.Series("dose", dose).cast(pl.Enum(levels))
        theirs = fit(to_polars(study.samples).with_columns(column), exposure="dose")
        assert nie(own) == nie(theirs) and "240 samples" in repr(own)
        effects.append(nie(own))
    assert effects[0] > 0 > effects[1]


def test_every_kind_of_gap_is_missing(study, fit):
    samples = study.samples.astype({"visits": "Int64", "sex": "category", "arm": object})
    samples["flag"] = pd.array(samples.case == 1, dtype="boolean")
    columns = ["visits", "sex", "arm", "flag", "other"]
    for row, (column, gap) in enumerate(
        zip(columns, [pd.NA, None, np.nan, pd.NA, np.nan], strict=True)
    ):
        samples.loc[row, column] = gap
    own = fit(samples, covariates=columns)
    assert "235 samples" in repr(own)
    assert nie(own) == nie(fit(samples[5:], covariates=columns))
