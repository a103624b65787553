"""One small study, with columns for every family and design."""

import os
import subprocess

import numpy as np
import pandas as pd
import pytest

import hdmed

QUICK = {"chains": 2, "warmup": 100, "draws": 150, "seed": 7, "accept": "late_entry"}


@pytest.fixture(scope="session")
def study():
    study = hdmed.simulate("S2", sample_size=240, seed=3)
    samples, row = study.samples, np.arange(240)
    random, y = np.random.default_rng(1), samples.outcome / samples.outcome.std()
    samples["case"] = (y + random.logistic(size=240) > 0).astype(int)
    samples["visits"] = random.poisson(np.exp(y / 2))
    samples["years"] = random.uniform(1, 2, 240)
    samples["entry"] = random.uniform(0, 1, 240)
    samples["exit"] = samples.entry + random.exponential(np.exp(-y))
    samples["status"] = random.choice([0, 1, 2], 240, p=[0.2, 0.7, 0.1])
    samples["died"] = (samples.status == 1).astype(int)
    samples["set"], samples["person"] = row // 6, row // 2
    samples["sex"] = np.where(row % 2, "male", "female")
    samples["arm"] = np.array(["a", "b", "c"])[row % 3]
    samples["other"] = random.normal(size=240)
    return study


@pytest.fixture(scope="session")
def fit(study):
    def fit(samples=study.samples, metabolites=study.metabolites, **options):
        usual = {"network": study.network, "exposure": "exposure", "outcome": "outcome"}
        return hdmed.fit(samples, metabolites, **{**usual, **QUICK, **options})

    return fit


@pytest.fixture(scope="session")
def plain(fit):
    return fit()


@pytest.fixture
def program(tmp_path):
    """Runs the program that HDMED_PROGRAM names, and returns its tables."""

    def program(**options):
        flags = []
        for key, value in {"model": "joint", **QUICK, **options, "out": tmp_path / "out"}.items():
            if isinstance(value, pd.DataFrame):
                table, value = value, tmp_path / f"{key}.csv"
                table.to_csv(value, index=False)
            if value is not None:
                flags.append("--" + key.replace("_", "-"))
            if value is not None and value is not True:
                flags.append(",".join(value) if isinstance(value, list) else str(value))
        subprocess.run([os.environ["HDMED_PROGRAM"], "fit", *flags], check=True)
        return {path.stem: path for path in (tmp_path / "out").glob("*.csv")}

    return program
