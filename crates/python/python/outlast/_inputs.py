"""Plans, tables and arrays, in the plain forms that the native code takes and that can be pickled."""

from __future__ import annotations

import json
import math
import numbers
import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from typing import TYPE_CHECKING, Any, TypeAlias

from . import _native
from ._errors import OutlastError

if TYPE_CHECKING:
    import numpy
    import pandas
    import polars
    from numpy.typing import ArrayLike, NDArray

    Frame: TypeAlias = pandas.DataFrame | polars.DataFrame

Plan: TypeAlias = Mapping[str, Any] | str | os.PathLike[str]
"""A plan's keys as a dict, or the path of its file."""

STOCKS_AND_BONDS = ("stocks", "bonds")

_is_forked = False


def _note_fork() -> None:
    global _is_forked
    _is_forked = True


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_note_fork)


@dataclass(frozen=True)
class Returns:
    """The caller's own returns: a history as CSV, or scenarios as their assets, years and bytes."""

    history: str | None = None
    scenarios: tuple[tuple[str, ...], int, bytes] | None = None

    @classmethod
    def of(cls, history: Frame | None, scenarios: ArrayLike | None, assets: Sequence[str]) -> Returns:
        if history is not None and scenarios is not None:
            raise OutlastError("`history` and `scenarios` both give the returns; keep one")
        if scenarios is not None:
            return cls(scenarios=_scenarios(scenarios, (assets,) if isinstance(assets, str) else tuple(assets)))
        if tuple(assets) != STOCKS_AND_BONDS:
            raise OutlastError("`assets` names the last axis of `scenarios`; give those, or remove it")
        return cls(history=None if history is None else _csv(history))

    @cached_property
    def native(self) -> _native.Returns:
        """Made once in each process, for all the plans that it runs."""
        return _native.Returns(self.history, self.scenarios)

    def __getstate__(self) -> dict[str, object]:
        return {"history": self.history, "scenarios": self.scenarios}


@dataclass(frozen=True)
class Source:
    """A plan as JSON, or else its file."""

    document: str = "{}"
    path: str | None = None

    @classmethod
    def of(cls, plan: object) -> Source:
        if plan is None or isinstance(plan, Mapping):
            return cls(document=to_json(plan or {}))
        if isinstance(plan, str | os.PathLike):
            return cls(path=os.fsdecode(plan))
        raise OutlastError(f"a plan is a dict or the path of a file, not {type(plan).__name__}")

    def job(self, returns: Returns, threads: int | None) -> _native.Job:
        return _native.Job(self.document, self.path, returns.native, usable(threads))


def usable(threads: int | None) -> int | None:
    check_whole("threads", threads, 1, 65_535)
    # A fork does not copy the pool's threads, and waiting for them would never end.
    return 1 if _is_forked else threads


def check_whole(name: str, value: object, least: int, most: int) -> None:
    """Passes `None`, or a whole number in the range."""
    if value is not None and not (isinstance(value, numbers.Integral) and least <= int(value) <= most):
        raise OutlastError(f"`{name}` is {value!r}; give a whole number from {least} to {most:,}")


def to_json(table: Mapping[str, Any]) -> str:
    """A dict as JSON, with NumPy's numbers and arrays as plain ones."""
    try:
        return json.dumps(_plain(table, ""))
    except RecursionError:
        raise OutlastError("the plan holds itself, or is nested far too deeply") from None


def _plain(value: object, key: str) -> object:
    if hasattr(value, "tolist"):
        value = value.tolist()
    if value is None or isinstance(value, str | int):
        return value
    if isinstance(value, numbers.Real | Decimal):
        if not math.isfinite(value):
            raise OutlastError(f"{key}: {value} is not a finite number; give one", key)
        return float(value)
    if isinstance(value, os.PathLike):
        return os.fsdecode(value)
    if isinstance(value, Mapping):
        return {str(name): _plain(item, f"{key}.{name}" if key else str(name)) for name, item in value.items()}
    if isinstance(value, Iterable) and not isinstance(value, bytes | set) and not hasattr(value, "columns"):
        return [_plain(item, f"{key}[{place}]") for place, item in enumerate(value, 1)]
    fix = "pass a table as `history=`" if hasattr(value, "columns") else "give a number, text, a list or a dict"
    raise OutlastError(f"{key}: a plan cannot hold a {type(value).__name__}; {fix}", key)


def _csv(frame: Any) -> str:  # noqa: ANN401 - pandas and polars are both optional, so neither is imported
    if hasattr(frame, "write_csv"):
        return str(frame.write_csv())
    if not hasattr(frame, "to_csv"):
        raise OutlastError(
            f"`history` is a pandas or polars DataFrame, not {type(frame).__name__}; name a file in returns.data"
        )
    if any(name is not None for name in frame.index.names):
        return str(frame.to_csv())
    has_years = any(str(name).strip().lower() in ("year", "date") for name in getattr(frame, "columns", ()))
    only_counts_rows = 0 in frame.index
    return str(frame.to_csv(index=not (has_years or only_counts_rows), index_label="year"))


def floats(name: str, values: ArrayLike) -> NDArray[numpy.float64]:
    """An array of little-endian floats, in which a masked value is NaN."""
    # Importing NumPy only when it is needed keeps the command quick to start.
    import numpy

    try:
        if isinstance(values, numpy.ma.MaskedArray):
            values = numpy.where(values.mask, numpy.nan, values.data)
        return numpy.asarray(values, dtype="<f8")
    except (TypeError, ValueError) as error:
        raise OutlastError(f"`{name}` is not an array of numbers: {error}") from None


def _scenarios(scenarios: ArrayLike, assets: tuple[str, ...]) -> tuple[tuple[str, ...], int, bytes]:
    array = floats("scenarios", scenarios)
    if array.ndim != 3 or array.shape[2] != len(assets):
        raise OutlastError(
            f"`scenarios` has the shape {array.shape}; give paths by years by assets, and name "
            f"each of the assets in `assets`, which is now {list(assets)}"
        )
    return assets, array.shape[1], array.tobytes()
