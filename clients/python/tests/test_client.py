import html
import json
import os
import pickle
import signal
import subprocess
import sys
import tempfile
from importlib import metadata
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import whittle_farm as wf
from whittle_farm._inputs import table_text
from whittle_farm._tables import read_table

pytestmark = pytest.mark.filterwarnings("ignore::whittle_farm.WhittleFarmWarning")

VALUES = np.random.default_rng(1).normal(size=60)
TINY = {"order": 1, "draws": 60, "chains": 1, "threads": 1}
COMMAND = Path(sys.executable).with_name("whittle-farm")


@pytest.fixture(autouse=True)
def leaves_nothing_behind(tmp_path_factory, monkeypatch):
    folder = tmp_path_factory.mktemp("scratch")
    monkeypatch.setattr(tempfile, "tempdir", str(folder))
    monkeypatch.setenv("PATH", "")
    yield
    assert not list(folder.iterdir())


def command(*words):
    return subprocess.run([COMMAND, *map(str, words)], check=True, capture_output=True, text=True).stdout


def test_the_packages_have_the_commands_version_and_the_wheel_its_notices():
    version = command("--version").strip()
    assert metadata.version("whittle-farm") == version
    assert f"\nVersion: {version}\n" in (Path(__file__).parents[2] / "r/DESCRIPTION").read_text()
    [notices] = [file for file in metadata.files("whittle-farm") if file.name == "THIRD-PARTY-NOTICES.txt"]
    assert "Copyright (c) 2011 TJ Holowaychuk" in notices.read_text()


def test_numbers_are_written_and_read_to_the_last_bit(tmp_path):
    random = np.random.default_rng(2)
    numbers = random.normal(size=40_000) * 10 ** np.r_[random.uniform(-300, 300, 20_000), np.zeros(20_000)]
    (tmp_path / "x.csv").write_text(table_text(pd.DataFrame({"x": numbers})))
    assert read_table(tmp_path / "x.csv")["x"].tolist() == numbers.tolist()


def test_a_list_with_gaps_gives_the_commands_numbers(tmp_path):
    values = [None, *VALUES[:30].tolist(), float("nan"), *VALUES[30:].tolist()]
    (tmp_path / "x.json").write_text(json.dumps(values).replace("NaN", "null"))
    flags = "--order 1 --draws 60 --chains 1 --gaps skip --season 4 --season 12:0,0,1 --no-standardize"
    command("fit", tmp_path / "x.json", *flags.split(), "--forecast", 2, "--out", tmp_path / "theirs")
    options = {"season": [np.int64(4), "12:0,0,1"], "volatility": False, "standardize": False, "seed": None}
    out = tmp_path / "a b; $c"
    fit = wf.fit(values, gaps="skip", forecast=2, out=out, **options, **TINY)
    for name in ["draws.csv", "quantiles.csv", "forecast.csv"]:
        assert (out / name).read_bytes() == (tmp_path / "theirs" / name).read_bytes()
    assert fit.summary["offset"] == 1
    assert html.escape((out / "report.html").read_text()) in fit._repr_html_()
    assert "phi1" in repr(pickle.loads(pickle.dumps(fit)))


@pytest.mark.parametrize(
    ("index", "unit"),
    [
        (pd.period_range("2001-03", periods=61, freq="M"), "month"),
        (pd.period_range("2001Q2", periods=61, freq="Q-MAR"), "quarter"),
        (pd.date_range("2001-01-31", periods=61, freq="ME"), "month"),
        (pd.date_range("2024-03-01", periods=61, freq="D", tz="Europe/Berlin"), "day"),
        (pd.date_range("2024-10-26", periods=61, freq="h", tz="Europe/Berlin"), "hour"),
    ],
)
def test_an_index_gives_the_dates(index, unit):
    fit = wf.fit(pd.Series(VALUES, index[:60], name="date"), forecast=1, **TINY)
    assert fit.summary["timeStep"]["unit"] == unit
    assert [*fit.quantiles["date"], *fit.forecast["date"]] == list(index)


def test_an_index_of_labels_is_no_dates_and_single_precision_keeps_its_bits():
    series = pd.Series(VALUES, [f"row {chr(65 + i)}" for i in range(60)], dtype="float32")
    fit = wf.fit(series, **TINY)
    assert "date" not in fit.quantiles
    assert fit.draws.equals(wf.fit(series.tolist(), **TINY).draws)


def test_arviz_gets_no_parameter_that_the_model_lacks():
    import arviz

    fit = wf.fit(VALUES, **{**TINY, "chains": 2}, prior="adaptive", volatility=True, keep_paths=True)
    draws = fit.to_arviz()
    assert list(draws.posterior.data_vars) == ["Q11", "Q22", "phi1", "logVariance"]
    assert draws.posterior["phi1"].sel(t=7).values.ravel().tolist() == fit.draws["phi1[7]"].tolist()
    assert all(np.isfinite(each).all() for each in arviz.rhat(draws).data_vars.values())


@pytest.mark.parametrize(
    ("series", "options", "message"),
    [
        ([*VALUES, None, *VALUES], {}, 'line 61.*`gaps="skip"`'),
        (VALUES, {"burnin": 5}, "`burn_in`"),
        (VALUES, {"ma_order": -1}, "`ma_order`"),
        ([*VALUES, np.inf, 1], {}, "(?i)infinite"),
    ],
)
def test_bad_input_is_a_value_error_in_pythons_spelling(series, options, message):
    with pytest.raises(ValueError, match=message):
        wf.fit(series, **options)


def test_warnings_are_pythons_and_point_at_the_caller(capsys):
    with pytest.warns(wf.WhittleFarmWarning, match=r"`draws=\d+") as caught:
        fit = wf.fit(VALUES, **TINY, quiet=True)
    assert [str(each.message) for each in caught] == fit.warnings
    assert caught[0].filename == __file__
    assert capsys.readouterr().err == ""


def test_a_study_gives_the_commands_numbers(tmp_path):
    command("run", "quick", "--replicates", 1, "--likelihoods", "bw-30-15", "--draws", 40, "--out", tmp_path)
    study = wf.run_study("quick", replicates=1, likelihoods=["bw-30-15"], draws=40)
    rows = json.loads((tmp_path / "summary.json").read_text())["summary"]
    assert study.summary["rmse"].tolist() == [row["rmse"] for row in rows]


def test_a_study_from_a_dict_keeps_a_panels_ids():
    ids = ["007", "7", "NA", "-5", "'-5", 'a,"b";=c', "å"]
    panel = pd.DataFrame({"id": np.repeat(ids, 60), "t": [*range(60)] * 7, "value": [*VALUES] * 7})
    experiment = {"name": "=p", "file": panel, "each": "id", "column": "value", "order": 1}
    study = wf.run_study({"experiments": [experiment], "likelihoods": ["time"]}, draws=40, threads=1)
    assert sorted(study.summary["each"]) == sorted(ids)
    assert study.replicates["experiment"].equals("=p/" + study.replicates["each"])


def test_progress_shows_and_an_interrupt_stops_the_child(monkeypatch):
    children = []
    start = subprocess.Popen.__init__

    def record(child, *args, **options):
        children.append(child)
        start(child, *args, **options)

    class Terminal:
        def isatty(self):
            return True

        def flush(self):
            pass

        def write(self, text):
            if "0 iterations" in text:
                os.kill(os.getpid(), signal.SIGINT)

    monkeypatch.setattr(subprocess.Popen, "__init__", record)
    monkeypatch.setattr(sys, "stderr", Terminal())
    # A job in the background starts with interrupts ignored.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    with pytest.raises(KeyboardInterrupt):
        wf.fit(VALUES, draws=1_000_000, threads=1)
    assert [child.returncode for child in children] == [128 + signal.SIGTERM]
