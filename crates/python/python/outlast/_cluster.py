"""Tasks on a Dask cluster. Dask schedules them, and runs again whatever a lost worker held."""

from __future__ import annotations

import itertools
from collections.abc import Iterable
from typing import Any

from distributed import Client, Future, as_completed

from . import _native
from ._errors import OutlastError
from ._inputs import Returns
from ._task import Finished, Task

_SPLIT_FROM = 20_000_000
"""The paths times strategies from which a run is split."""
_LEAST_PART = 5_000_000
"""The paths times strategies below which a group of blocks is not split further."""
_MOST_PARTS = 256
"""The most parts in one group, whose summaries one task merges."""


def finished(client: Client, tasks: Iterable[Task], returns: Returns) -> Finished:
    """Runs the tasks, and gives each as it ends."""
    # The scheduler can make a task's result again, unlike scattered data, if its worker is lost.
    shared = returns if returns == Returns() else client.submit(_unchanged, returns, pure=False)
    keys: dict[Future[str], str] = {}
    try:
        for task in tasks:
            keys[_submit(client, task, shared)] = task.key
        for future, outcome in as_completed(list(keys), with_results=True, raise_errors=False, loop=client.loop):
            key = keys.pop(future)
            yield key, outcome if isinstance(outcome, str) else _error(outcome)
            future.release()
    finally:
        if keys and client.status == "running":
            client.cancel(list(keys))


def _submit(client: Client, task: Task, returns: Returns | Future[Returns]) -> Future[str]:
    def submit(*call: Any) -> Future[str]:  # noqa: ANN401 - a function, with its arguments or their futures
        future: Future[str] = client.submit(*call, pure=False)
        return future

    if task.size < _SPLIT_FROM or len(task.groups) == 1:
        return submit(_run, task, returns)
    groups = []
    for start, end in task.groups:
        count = max(1, min(task.size // len(task.groups) // _LEAST_PART, end - start, _MOST_PARTS))
        cuts = [start + (end - start) * part // count for part in range(count + 1)]
        parts = [submit(_summarize, task, returns, *blocks) for blocks in itertools.pairwise(cuts)]
        groups.append(parts[0] if count == 1 else submit(_merge, parts))
    return submit(_finish, task, returns, groups)


def _error(outcome: BaseException | tuple[object, BaseException, object]) -> OutlastError:
    error = outcome[1] if isinstance(outcome, tuple) else outcome
    return error if isinstance(error, OutlastError) else OutlastError(f"the cluster could not run the plan: {error!r}")


# Dask gives each task one of a worker's threads, so each of these uses one.


def _run(task: Task, returns: Returns) -> str:
    return task.job(returns, 1).run("{}")


def _summarize(task: Task, returns: Returns, start: int, end: int) -> str:
    return task.job(returns, 1).summarize(start, end)


def _merge(parts: list[str]) -> str:
    return _native.merge(parts)


def _finish(task: Task, returns: Returns, groups: list[str]) -> str:
    return task.job(returns, 1).finish(groups)


def _unchanged(returns: Returns) -> Returns:
    return returns
