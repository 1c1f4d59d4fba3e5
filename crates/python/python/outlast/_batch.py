"""Many plans at once."""

from __future__ import annotations

import os
import warnings
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import closing
from typing import TYPE_CHECKING

from ._errors import OutlastError, OutlastWarning
from ._inputs import STOCKS_AND_BONDS, Plan, Returns, check_whole
from ._result import Result
from ._store import Store
from ._tables import Row, Tabular
from ._task import Finished, Task, key_of_returns

if TYPE_CHECKING:
    from distributed import Client
    from numpy.typing import ArrayLike

    from ._inputs import Frame

_ERRORS_SHOWN = 10


class Batch(Tabular):
    """Each plan's `Result`, or else its `OutlastError`, in the plans' order.

    Its rows are each plan's strategies, with the columns `plan` and `error`. A bad plan has one row.
    `reused` counts the plans whose results had been kept.
    """

    def __init__(self, outcomes: list[Result | OutlastError], reused: int) -> None:
        self._outcomes = outcomes
        self.reused = reused

    @property
    def errors(self) -> dict[int, OutlastError]:
        """The error of each plan that has one, by its index."""
        return {index: outcome for index, outcome in enumerate(self) if isinstance(outcome, OutlastError)}

    def __getitem__(self, index: int) -> Result | OutlastError:
        return self._outcomes[index]

    def __iter__(self) -> Iterator[Result | OutlastError]:
        return iter(self._outcomes)

    def __len__(self) -> int:
        return len(self._outcomes)

    def _rows(self) -> list[Row]:
        rows: list[Row] = []
        for index, outcome in enumerate(self):
            own = outcome._rows() if isinstance(outcome, Result) else [{"error": str(outcome)}]
            rows += ({"plan": index, "error": ""} | row for row in own)
        return rows

    def __repr__(self) -> str:
        errors = [f"\nplans[{index}]: {error}" for index, error in self.errors.items()]
        more = "\nThe rest are in `errors`." if len(errors) > _ERRORS_SHOWN else ""
        return f"{len(self) - len(errors)} of {len(self)} plans have results.{''.join(errors[:_ERRORS_SHOWN])}{more}"


def run_many(
    plans: Iterable[Plan],
    *,
    client: Client | None = None,
    keep: str | os.PathLike[str] | None = None,
    history: Frame | None = None,
    scenarios: ArrayLike | None = None,
    assets: Sequence[str] = STOCKS_AND_BONDS,
    threads: int | None = None,
    warn: bool = True,
) -> Batch:
    """Run each plan, with the results that `run` would give. A bad plan does not stop the rest.

    All the results are held in memory. For many thousands of plans, use `run_book`.

    Args:
        plans: Dicts, or the paths of plan files.
        client: A Dask client. Without one, the plans run in this process.
        keep: A folder for each result as it is finished. A result that is found there is not run
            again, unless its plan, its data or the version of Outlast has changed.
        history, scenarios, assets, threads: As in `run`, for every plan.
        warn: Whether bad plans also raise one `OutlastWarning`.
    """
    if isinstance(plans, Mapping | str | os.PathLike):
        raise OutlastError(f"`plans` is a list of plans, not {type(plans).__name__}; for one plan, use `run`")
    check_whole("threads", threads, 1, 65_535)
    returns = Returns.of(history, scenarios, assets)
    returns_key, store = key_of_returns(returns), Store(keep)
    entries = [_checked(plan, returns, returns_key) for plan in plans]
    tasks = {entry.key: entry for entry in entries if isinstance(entry, Task)}
    kept = {key: text for key in tasks if (text := store.read(key))}
    waiting = [task for key, task in tasks.items() if key not in kept]

    if client is None:
        finished = _finished_here(waiting, returns, threads)
    else:
        from . import _cluster

        finished = _cluster.finished(client, waiting, returns)
    outcomes: dict[str, Result | OutlastError] = {key: Result("run", text) for key, text in kept.items()}
    with closing(finished):
        for key, outcome in finished:
            if isinstance(outcome, str):
                store.write(key, outcome)
            outcomes[key] = Result("run", outcome) if isinstance(outcome, str) else outcome

    batch = Batch(
        [outcomes[entry.key] if isinstance(entry, Task) else entry for entry in entries],
        reused=sum(
            isinstance(entry, Task) and (entry.key in kept or entry.key in store.confirmed) for entry in entries
        ),
    )
    if warn and batch.errors:
        warnings.warn(repr(batch), OutlastWarning, stacklevel=2)
    return batch


def _checked(plan: object, returns: Returns, returns_key: str) -> Task | OutlastError:
    # Elsewhere `None` is the empty plan. In a list it is more likely a plan that went missing.
    if plan is None:
        return OutlastError("a plan is a dict or the path of a file, not None")
    try:
        return Task.of(plan, returns, returns_key)
    except OutlastError as error:
        return error


def _finished_here(tasks: list[Task], returns: Returns, threads: int | None) -> Finished:
    for task in tasks:
        try:
            yield task.key, task.job(returns, threads).run("{}")
        except OutlastError as error:
            yield task.key, error
