"""Errors, warnings, interruption, storage and draws."""

import functools
import http.server
import multiprocessing
import os
import pickle
import signal
import subprocess
import threading
import time
import warnings
from pathlib import Path

import arviz
import pandas as pd
import pytest

import hdmed


def test_the_joint_model_is_the_default(fit, plain):
    assert "Is there mediation?" in repr(plain) and len(repr(plain).splitlines()) <= 30
    assert "joint model" in plain.summary() and "pls model" in fit(model="pls").summary()
    assert "The most probable" in plain.summary()


def test_errors_have_classes_and_name_arguments(study, fit):
    for error, words, options in [
        (hdmed.ArgumentError, "no argument 'covariate'.*'covariates'", {"covariate": "sex"}),
        (
            hdmed.ArgumentError,
            "case_control=True.*family=",
            {"case_control": True, "family": "count"},
        ),
        (hdmed.AnalysisError, "needs exactly two values", {"case_control": True}),
        (hdmed.ArgumentError, "`covariates` must be .* not set", {"covariates": {"sex"}}),
        (hdmed.ArgumentError, "`seed` must be", {"seed": -(10**50)}),
        (hdmed.InputError, "no column 'age'", {"covariates": "age"}),
        (hdmed.InputError, "nowhere", {"network": "nowhere"}),
        (hdmed.InputError, "samples", {"samples": pd.DataFrame()}),
        (hdmed.AnalysisError, "outcome", {"family": "count"}),
    ]:
        with pytest.raises(error, match=words):
            fit(**options)


def test_a_panic_in_a_reader_is_a_quiet_error(study, fit, tmp_path, capfd):
    study.samples.to_parquet(path := tmp_path / "samples.parquet", compression=None)
    whole, refused = path.read_bytes(), 0
    for place in range(4, 400, 3):
        path.write_bytes(whole[:place] + b"\xff" + whole[place + 1 :])
        with pytest.raises(hdmed.InputError) as caught:
            fit(path, exposure="absent")
        refused += "Parquet" in str(caught.value)
    assert refused > 0 and capfd.readouterr().err == ""


def test_warnings_are_pythons_and_name_arguments(fit):
    with pytest.warns(hdmed.ConvergenceWarning, match="draws=") as caught:
        own = fit(draws=20)
    assert {Path(warning.filename).name for warning in caught} == {"conftest.py"}
    assert "not_converged" in list(own.warnings.kind) and "--" not in own.summary()


def test_a_fit_is_saved_loaded_and_pickled_whole(plain, tmp_path):
    plain.save(tmp_path / "saved")
    assert "samples was given in memory" in (tmp_path / "saved/analysis.toml").read_text()
    subprocess.run([os.environ["HDMED_PROGRAM"], "report", tmp_path / "saved"], check=True)
    for again in (hdmed.load(tmp_path / "saved"), pickle.loads(pickle.dumps(plain))):
        assert again.tables.keys() == plain.tables.keys()
        assert all(again.tables[name].equals(table) for name, table in plain.tables.items())
        assert again.report().html == plain.report().html
    assert hdmed.load(tmp_path / "saved", level=0.5).effects.lower[1] > plain.effects.lower[1]
    report = plain.report(tmp_path / "report.html")
    assert (tmp_path / "report.html").read_text() == report.html
    assert report._repr_html_().startswith('<iframe srcdoc="&lt;!DOCTYPE')


def test_the_first_pickle_still_opens():
    # Never make this file again: it stands for what users have on their disks.
    fit = pickle.loads(Path(__file__).with_name("fit-1.pickle").read_bytes())
    assert fit.effects["mean"][1] == pytest.approx(5.106372505) and "Methods" in fit.report().html


def test_arviz_finds_the_same_diagnostics(fit, plain):
    draws = plain.to_arviz()
    assert float(arviz.rhat(draws)["nie"]) == pytest.approx(plain.effects.rhat[1], rel=1e-9)
    pathway = draws.posterior["pathway_nie"].sel(pathway=plain.pathways.pathway[0])
    assert float(pathway.mean()) == pytest.approx(plain.pathways.effect[0], rel=1e-9)
    groups = fit(by="sex")
    with pytest.raises(hdmed.ArgumentError, match="female"):
        groups.to_arviz()
    male = groups.effects.query("contrast == 'male' and effect == 'nie'")["mean"].item()
    assert float(groups.to_arviz("male").posterior["nie"].mean()) == pytest.approx(male, rel=1e-9)


def test_other_threads_run_and_ctrl_c_stops_the_chains(fit, tmp_path):
    # A process that is started in the background ignores the signal.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    # The timer could not fire if the fit held the GIL, and the chains would take many minutes.
    threading.Timer(1, signal.raise_signal, [signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        fit(warmup=10**7, out=tmp_path / "out")
    for _ in range(600):
        used = time.process_time()
        time.sleep(0.1)
        if time.process_time() - used < 0.01:
            break
    else:
        pytest.fail("the chains still run")
    assert not (tmp_path / "out/effects.csv").exists()


def test_a_forked_child_can_fit(fit, plain):
    with warnings.catch_warnings(action="ignore"):
        child = multiprocessing.get_context("fork").Process(target=fit, daemon=True)
        child.start()
    child.join(120)
    assert child.exitcode == 0


def test_a_network_is_fetched_and_read(tmp_path, capsys):
    (model := tmp_path / "mirror/v1.0.0/model/Human-GEM.xml").parent.mkdir(parents=True)
    model.write_text(
        '<sbml level="2"><model><listOfSpecies><species id="a" name="urea"/><species id="b"/>'
        '</listOfSpecies><listOfReactions><reaction id="r"><notes><p>SUBSYSTEM: cycle</p></notes>'
        '<listOfReactants><speciesReference species="a"/></listOfReactants>'
        '<listOfProducts><speciesReference species="b"/></listOfProducts>'
        "</reaction></listOfReactions></model></sbml>"
    )
    handler = functools.partial(http.server.SimpleHTTPRequestHandler, directory=tmp_path / "mirror")
    with http.server.HTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        url = f"http://127.0.0.1:{server.server_port}"
        folder = hdmed.fetch("human-gem", tmp_path / "gem", release="1.0.0", base_url=url)
        server.shutdown()
    assert "CC BY 4.0" in capsys.readouterr().err
    network, compounds = hdmed.read_network(folder)
    assert list(network.pathway) == ["cycle"] and "urea" in list(compounds.name)
    with pytest.raises(hdmed.ArgumentError, match="organism"):
        hdmed.fetch("human-gem", tmp_path, organism="mmu", base_url=url)
