"""For the same seed, every table is the program's, to the last bit."""

import os
from pathlib import Path

import pandas as pd
import pytest

import hdmed

SURVIVAL = {"family": "survival", "outcome": "exit", "event": "died"}
BINARY = {"family": "binary", "outcome": "case"}
CASES = {
    "continuous": {"covariates": ["covariate", "sex"], "keep_metabolite_draws": True},
    "pls": {"model": "pls"},
    "binary": BINARY,
    "survival": SURVIVAL,
    "cox": {"outcome": "exit", "event": "died", "strata": "sex"},
    "count": {"family": "count", "outcome": "visits", "offset": "years"},
    "student-t": {"family": "student-t"},
    "case-control": {**BINARY, "case_control": True, "prevalence": 0.05},
    "matched sets": {**BINARY, "matched_set": "set"},
    "late entry": {**SURVIVAL, "entry": "entry"},
    "competing events": {**SURVIVAL, "event": "status", "competing": 2},
    "subjects": {"subject": "person"},
    "crossover": {"subject": "person", "within_subject": True},
    "weights": {"weights": "years"},
    "arms": {"exposure": "arm"},
    "groups": {"by": "sex"},
    "mixture": {"exposure": None, "mixture": ["exposure", "other"]},
    "interaction": {"interaction": True},
    "imputations": {"imputation": ".imp", "covariates": "other"},
}


def assert_same(fit, files):
    assert fit.tables.keys() == files.keys()
    for name, ours in fit.tables.items():
        assert getattr(fit, name) is ours
        texts = dict.fromkeys(ours.select_dtypes(exclude=["number", "bool"]), str)
        gaps = {own: ["NA", ""] if own not in texts else ["NA"] for own in ours}
        options = {"keep_default_na": False, "na_values": gaps, "float_precision": "round_trip"}
        theirs = pd.read_csv(files[name], dtype=texts, **options)
        ours, theirs = (own.fillna(dict.fromkeys(texts, "")) for own in (ours, theirs))
        pd.testing.assert_frame_equal(ours, theirs, check_dtype=False, check_exact=True, obj=name)


@pytest.mark.parametrize("case", CASES)
def test_each_family_and_design(case, study, fit, program):
    samples, options = study.samples, CASES[case]
    if "imputation" in options:
        copies = (samples.assign(**{".imp": n}, other=samples.other**n) for n in (1, 2))
        samples = pd.concat(copies, ignore_index=True)
    tables = {"samples": samples, "metabolites": study.metabolites, "network": study.network}
    files = program(**{**tables, "exposure": "exposure", "outcome": "outcome", **options})
    assert_same(fit(samples, **options), files)


def test_an_ordered_categorical_is_grades(study, fit, program):
    grades = ["q", "b", "k"]
    samples = study.samples.assign(grade=pd.qcut(study.samples.outcome, 3, labels=grades))
    tables = {"samples": samples, "metabolites": study.metabolites, "network": study.network}
    files = program(**tables, exposure="exposure", outcome="grade", outcome_levels=grades)
    assert_same(fit(samples, outcome="grade"), files)


@pytest.mark.skipif("HDMED_DATA" not in os.environ, reason="needs the real data")
def test_a_real_trial_from_paths_and_from_frames(fit, program):
    data = Path(os.environ["HDMED_DATA"])
    paths = {key: data / f"rygb/{key}.csv" for key in ("samples", "metabolites")}
    options = {"network": data / "networks/human-gem", "exposure": "arm", "outcome": "hba1c_change"}
    files = program(**paths, **options)
    assert_same(fit(**paths, **options), files)
    frames = (pd.read_csv(path, float_precision="round_trip") for path in paths.values())
    network = hdmed.read_network(options["network"])
    assert_same(fit(*frames, **{**options, **network._asdict()}), files)
