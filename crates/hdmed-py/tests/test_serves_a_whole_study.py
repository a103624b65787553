"""Checks, power, figures, layers, and many fits on a cluster."""

import pathlib

import anndata
import matplotlib
import numpy as np
import pandas as pd
import pyarrow as pa
import pytest

import hdmed

matplotlib.use("agg")


def test_a_check_says_what_a_fit_would_do(study):
    checked = hdmed.check(study.samples[1:], study.metabolites, exposure="exposure", outcome="case")
    assert "A fit would use 239 samples" in str(checked) and "binary" in str(checked)
    assert list(checked.left_out.id[checked.left_out.kind == "sample"]) == [
        study.samples["sample"][0]
    ]


def test_figures_show_the_tables_numbers(fit, plain):
    def points(axes):
        return np.asarray(axes.collections[-1].get_offsets())

    assert points(plain.plot())[2, 0] == plain.effects["mean"][1]
    assert list(points(plain.plot("findings", most=2))[:, 0]) == list(plain.findings.effect[:2])
    assert points(plain.plot("pathways"))[0, 0] == plain.pathways.effect[0]
    assert list(points(plain.plot("associations"))[:, 1]) == list(
        plain.associations.outcome_estimate
    )
    assert list(plain.plot("sensitivity").lines[-1].get_ydata()) == list(plain.sensitivity.nie)
    assert "Outcome" in [text.get_text() for text in plain.plot("diagram").texts]
    groups = fit(outcome="exit", event="died", by="sex")
    rows = groups.effects.set_index(["contrast", "effect"])
    axes = groups.plot(contrast="male")
    assert points(axes)[2, 0] == rows["median"]["male", "nie_hazard_ratio"]
    assert axes.get_xscale() == "log"


def test_a_layer_is_named_and_can_be_chosen(study, fit, plain):
    values = study.metabolites.set_index("sample")
    both = anndata.AnnData(
        values**2, obs=study.samples.set_index("sample"), layers={"own": values.values}
    )
    assert "'X', and not of 'own'" in " ".join(str(fit(both, None)).split())
    for tables in [(both, None), (study.samples, [both[:, :9], both[:, 9:]])]:
        assert fit(*tables, assay="own").effects.equals(plain.effects)
    with pytest.raises(hdmed.ArgumentError, match="own"):
        fit(both, None, assay="other")


def test_an_arrow_dictionary_keeps_its_order_and_an_unused_column_stops_nothing(study, fit):
    levels = pd.Categorical(
        np.where(study.samples.exposure > 0, "apple", "pear"), ["pear", "apple"]
    )
    samples = study.samples.assign(exposure=levels, codes=[[1, 2]] * 240)
    expected = list(fit(samples).effects["mean"][:3])
    table = pa.Table.from_pandas(samples)
    for own in [table, table.to_pandas(types_mapper=pd.ArrowDtype)]:
        assert list(fit(own).effects["mean"][:3]) == expected


def test_the_manuals_recipes_on_a_local_cluster_equal_a_plain_loop(study):
    manual = (pathlib.Path(__file__).parents[3] / "docs" / "many-fits.md").read_text()
    tables = {"samples": study.samples, "metabolites": study.metabolites, "network": study.network}
    made = {"outcomes": ["outcome", "other", "case"], **tables}
    exec(manual.split("```python\n")[1].split("```")[0], made)  # noqa: S102
    loop = pd.concat(made["fit_one"](outcome, **tables) for outcome in made["outcomes"])
    pd.testing.assert_frame_equal(made["effects"], loop)
    power = hdmed.power(made["sizes"], replicates=20)
    pd.testing.assert_frame_equal(made["power"].reset_index(drop=True), power.table)
    assert list(power.plot().lines[0].get_ydata()) == list(power.table.power_indirect)
