"""The functions give what the command gives."""

import multiprocessing
import pickle
import signal
import subprocess
import sys
import threading
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy
import pytest

import outlast

EXAMPLES = Path(__file__).parents[3] / "docs" / "examples"
ESTRADA = {"allocation": {"stocks": "60%"}, "returns": {"from": 1900, "to": 2014}}
LOGNORMAL = {"returns": {"model": "lognormal"}, "simulation": {"paths": 20_000}}


def test_the_papers_figure() -> None:
    [strategy] = outlast.run(ESTRADA).to_dict()["strategies"]
    assert strategy["failure_rate"] == 4 / 86


@pytest.mark.filterwarnings("ignore::outlast.OutlastWarning")
@pytest.mark.parametrize("plan", sorted(EXAMPLES.glob("*.toml")), ids=lambda plan: plan.name)
def test_a_file_gives_the_commands_json(plan: Path, command_json: Callable[..., Any]) -> None:
    assert outlast.run(plan).to_dict() == command_json("run", plan)


@pytest.mark.parametrize(
    ("call", "arguments", "rows", "column"),
    [
        (outlast.run, "run", 11, "failure_rate"),
        (lambda: outlast.run({"returns": {"model": "normal"}}, exact=True), "run --model normal --exact", 11, "ras"),
        (
            lambda: outlast.sweep({}, {"spending.rate": "3%..5%:1%", "years": numpy.array([30, 40])}),
            "sweep --vary spending.rate=3%..5%:1% --vary years=30,40",
            66,
            "spending.rate",
        ),
        (
            lambda: outlast.solve({}, "withdrawal", max={"failure_rate": 0}),
            "solve withdrawal --max-failure 0",
            11,
            "rate",
        ),
        (lambda: outlast.solve({}, "allocation"), "solve allocation", 1, "weights.stocks"),
        (lambda: outlast.trace(strategy="60/40", start=1966), "trace --strategy 60/40 --start 1966", 30, "wealth_end"),
    ],
)
def test_each_command(
    call: Callable[[], outlast.Result],
    arguments: str,
    rows: int,
    column: str,
    command: Callable[..., Any],
    command_json: Callable[..., Any],
) -> None:
    result = call()
    assert result.to_dict() == command_json(*arguments.split())
    assert repr(result) == command(*arguments.split()).stdout
    pandas, polars = result.to_pandas(), result.to_polars()
    assert len(pandas) == rows and list(pandas.columns) == polars.columns
    assert pandas[column].tolist() == polars[column].to_list()
    assert "<table" in result._repr_html_()
    assert pickle.loads(pickle.dumps(result)) == result


def test_a_name_stays_text() -> None:
    name = "=<script>alert(1)</script>"
    result = outlast.run({"spending": [{"name": name}, {"rate": "3%"}]})
    assert result.to_pandas()["spending"][0] == name
    assert "<script>" not in result._repr_html_() and "<img" in result._repr_html_()


def test_an_error_is_the_commands(command: Callable[..., Any]) -> None:
    Path("plan.toml").write_text("[spending]\nrate = 4\n")
    with pytest.raises(outlast.OutlastError) as caught:
        outlast.run("plan.toml")
    error, ended = pickle.loads(pickle.dumps(caught.value)), command("run", "plan.toml")
    assert (error.key, error.line) == ("spending.rate", 2)
    assert (ended.returncode, ended.stderr) == (2, f"error: {error}\n")


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: outlast.run({"yeers": 30}), "years"),
        (lambda: outlast.run({"income": [{"amount": float("nan")}]}), r"income\[1\].amount: nan"),
        (lambda: outlast.run({"wealth": object()}), "wealth: a plan cannot hold"),
        (lambda: outlast.run([{}]), "not list"),
        (lambda: outlast.run("absent.toml"), "absent.toml: cannot read"),
        (lambda: outlast.run(threads=-1), "`threads` is -1"),
        (lambda: outlast.trace(path=0), "`path` is 0"),
        (lambda: outlast.sweep({}, {}), "`vary`"),
        (lambda: outlast.solve({}, "allocation", objective="utilty"), "the nearest is utility"),
    ],
)
def test_bad_input(call: Callable[[], object], message: str) -> None:
    with pytest.raises(outlast.OutlastError, match=message):
        call()


def test_a_plans_warnings_are_pythons() -> None:
    with pytest.warns(outlast.OutlastWarning, match="fee is 5%") as caught:
        outlast.run({"fee": numpy.float64(0.05)})
    assert caught[0].filename == __file__


def test_threads_do_not_change_the_result() -> None:
    assert outlast.run(LOGNORMAL, threads=1) == outlast.run(LOGNORMAL)


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux forks by default")
def test_a_forked_process_can_run() -> None:
    here = outlast.run(LOGNORMAL)
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(outlast.run, [LOGNORMAL]).get(60) == here


def test_other_threads_run_and_ctrl_c_stops_the_work(request: pytest.FixtureRequest) -> None:
    # A shell starts a background job with Ctrl-C ignored, and Python then leaves it so.
    inherited = signal.signal(signal.SIGINT, signal.default_int_handler)
    request.addfinalizer(lambda: signal.signal(signal.SIGINT, inherited))
    # The signal comes from a Python thread, which could not send it if the run held the GIL.
    hours_long = {**LOGNORMAL, "simulation": {"paths": 10**9}, "allocation": {"stocks": "0%..100%:0.1%"}}
    threading.Timer(0.5, signal.raise_signal, [signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        outlast.run(hours_long)
    assert outlast.run(ESTRADA).to_dict()["paths"] == 86


def test_the_module_is_the_command() -> None:
    printed = subprocess.check_output([sys.executable, "-m", "outlast", "--version"], text=True)
    assert printed == f"outlast {outlast.__version__}\n"
