"""The papers' metrics, for outcomes that were made elsewhere."""

from __future__ import annotations

import json
from typing import TYPE_CHECKING, Any

from . import _native
from ._errors import OutlastError
from ._inputs import check_whole, floats

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

_MOST_YEARS = 1_000


def score(
    *,
    years: ArrayLike,
    unpaid_years: ArrayLike,
    bequest: ArrayLike,
    withdrawal: ArrayLike,
    shortfall: ArrayLike | None = None,
    gamma: float = 0.9999,
    lambda_: float = 10,
    kink: bool = True,
    last_years: int | None = None,
    independent: bool = False,
) -> dict[str, Any]:
    """Score one strategy's outcomes. The keys are those of a strategy in `run`.

    Each of the first five is one value for each path, or one for all. Amounts are in today's money.

    Args:
        years: The path's length.
        unpaid_years: The years whose withdrawal could not be paid, which are taken to come last.
        bequest: Wealth at the end.
        withdrawal: The planned yearly withdrawal.
        shortfall: Whether the path had a shortfall. Without it, `shortfall_probability` is `None`.
        gamma, lambda_, kink, last_years: As in a plan's `[metrics]`.
        independent: Whether the paths are independent. Only then are there standard errors.

    >>> score(years=30, unpaid_years=[6, 0], bequest=[0, 240], withdrawal=40)["coverage"]
    1.0
    """
    import numpy

    check_whole("last_years", last_years, 1, _MOST_YEARS)
    given = {"years": years, "unpaid_years": unpaid_years, "bequest": bequest, "withdrawal": withdrawal}
    given["shortfall"] = False if shortfall is None else shortfall
    columns = {name: floats(name, values) for name, values in given.items()}
    shapes = {name: column.shape for name, column in columns.items() if column.ndim > 0}
    if len(set(shapes.values())) > 1 or any(len(shape) > 1 for shape in shapes.values()):
        raise OutlastError(f"the shapes are {shapes}; give each one value for each path, or one for all")
    for name, most in [("years", _MOST_YEARS), ("shortfall", 1)]:
        values = columns[name].ravel()
        for index in numpy.flatnonzero(values != values.round().clip(0, most)):
            raise OutlastError(f"`{name}` at index {index} is {values[index]}; give a whole number from 0 to {most}")
    rows = numpy.column_stack(numpy.broadcast_arrays(*columns.values())).astype("<f8").tobytes()
    scores: dict[str, Any] = json.loads(_native.score(rows, gamma, lambda_ if kink else None, last_years, independent))
    if shortfall is None:
        scores["shortfall_probability"] = scores["standard_error"]["shortfall_probability"] = None
    return scores
