"""What 0.1.0 offered is still offered. These lists may grow, and never shrink."""

import inspect

import pytest

import outlast

# Each function's parameters that may be given by position, in order, and then those that need their names.
FUNCTIONS = {
    "run": ("plan", "exact precision intervals history scenarios assets threads client"),
    "run_many": ("plans", "client keep history scenarios assets threads warn"),
    "score": ("", "years unpaid_years bequest withdrawal shortfall gamma lambda_ kink last_years independent"),
    "solve": (
        "plan question",
        "objective max min mix bounds target_wealth probability history scenarios assets threads",
    ),
    "sweep": ("plan vary", "history scenarios assets threads"),
    "trace": ("plan", "strategy start path history scenarios assets"),
}


def test_the_names_are_exported() -> None:
    names = {*FUNCTIONS, "Batch", "OutlastError", "OutlastWarning", "Plan", "Result"}
    assert names <= set(outlast.__all__)
    assert names | {"__version__"} <= set(dir(outlast))


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_function_keeps_its_parameters(name: str) -> None:
    positional, named = (names.split() for names in FUNCTIONS[name])
    signature = inspect.signature(getattr(outlast, name))
    assert list(signature.parameters)[: len(positional)] == positional
    signature.bind(*positional, **dict.fromkeys(named))
    signature.bind(**dict.fromkeys(positional + named))


def test_results_and_errors_keep_their_attributes() -> None:
    assert {"to_dict", "to_pandas", "to_polars", "warnings"} <= set(dir(outlast.run()))
    assert {"errors", "reused", "to_pandas", "to_polars", "__getitem__", "__len__"} <= set(dir(outlast.run_many([{}])))
    assert {"key", "line"} <= set(dir(outlast.OutlastError("")))
