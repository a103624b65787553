"""A question stops the fit, and each call that it prints runs as pasted."""

import pytest

import hdmed


@pytest.mark.filterwarnings("ignore::hdmed.HdmedWarning")
def test_each_printed_call_runs_as_pasted(study):
    cohort = study.samples[["sample", "exposure", "exit"]].assign(
        **{"it's, dead": study.samples.died}
    )
    plasma, pathways = study.metabolites, study.network
    short = {"chains": 1, "warmup": 50, "draws": 50}
    with pytest.raises(hdmed.QuestionError, match="looks like a time") as raised:
        hdmed.fit(cohort, plasma, network=pathways, exposure="exposure", outcome="exit", **short)
    calls = [line.strip() for line in str(raised.value).splitlines() if line.startswith("  hdmed.")]
    assert len(calls) == len(raised.value.answers) == 2
    names = {"hdmed": hdmed, "cohort": cohort, "plasma": plasma, "pathways": pathways}
    scales = [set(eval(call, names).effects.scale) for call in calls]
    assert ["hazard_ratio" in own for own in scales] == [True, False]
