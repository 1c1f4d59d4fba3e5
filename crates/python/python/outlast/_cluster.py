"""A list of plans on a Dask cluster: small ones in batches, and large ones in parts."""

from __future__ import annotations

import itertools
from dataclasses import dataclass
from typing import Any

from distributed import Client, Future, KilledWorker

from . import _native
from ._errors import FATAL, OutlastError
from ._inputs import Returns
from ._spread import Cluster, using
from ._task import Finished, Task

_SPLIT_FROM = 20_000_000
"""The paths times strategies from which a run is split."""
_LEAST_PART = 5_000_000
"""The paths times strategies below which a group of blocks is not split further."""
_MOST_PARTS = 256
"""The most parts in one group, whose summaries one task merges."""
_MOST_PLANS = 50
"""The most plans in a batch."""
_LEAST_BATCHES = 4
"""For each thread, so that all end at about the same time."""


@dataclass(frozen=True)
class _Large:
    """What a worker says of a plan that is better split."""

    size: int
    """Paths times strategies."""
    groups: list[tuple[int, int]]
    """The runs of blocks whose summaries finish it."""


@dataclass(frozen=True)
class _Plans:
    tasks: list[Task]
    split_from: int

    def __len__(self) -> int:
        return len(self.tasks)

    def run(self, returns: Returns, fatal: list[int]) -> list[str | OutlastError | _Large]:
        return [OutlastError(FATAL) if place in fatal else self._one(returns, place) for place in range(len(self))]

    def try_out(self, returns: Returns, place: int) -> None:
        self._one(returns, place)

    def _one(self, returns: Returns, place: int) -> str | OutlastError | _Large:
        try:
            job = self.tasks[place].job(returns, 1)
            is_large = job.size() >= self.split_from and len(job.groups()) > 1
            return _Large(job.size(), job.groups()) if is_large else job.run("{}")
        except OutlastError as error:
            return error


def finished(client: Client, tasks: list[Task], returns: Returns) -> Finished:
    """Runs the tasks, and gives each as it ends."""
    with using(client, returns, "call again, and with `keep` all that was finished is reused") as cluster:
        size = max(1, min(len(tasks) // (_LEAST_BATCHES * cluster.threads()), _MOST_PLANS))
        batches = (_Plans(tasks[start : start + size], _SPLIT_FROM) for start in range(0, len(tasks), size))
        large: list[tuple[Task, _Large]] = []
        for batch, outcomes in cluster.results(batches):
            for task, outcome in zip(batch.tasks, outcomes, strict=True):
                if isinstance(outcome, _Large):
                    large.append((task, outcome))
                else:
                    yield task.key, outcome
        # Those that lose their workers may only have stood beside the one at fault, so each gets a turn alone.
        suspects = []
        for plan, future in [(plan, _split(cluster, *plan)) for plan in large]:
            if (own := _outcome(cluster, future)) is None:
                suspects.append(plan)
            else:
                yield plan[0].key, own
        for plan in suspects:
            yield plan[0].key, _outcome(cluster, _split(cluster, *plan)) or OutlastError(FATAL)


def _outcome(cluster: Cluster, future: Future[str]) -> str | OutlastError | None:
    try:
        return cluster.result(future)
    except OutlastError as error:
        return error
    except KilledWorker:
        return None


def _split(cluster: Cluster, task: Task, large: _Large) -> Future[str]:
    groups: list[Future[Any]] = []
    for start, end in large.groups:
        count = max(1, min(large.size // len(large.groups) // _LEAST_PART, end - start, _MOST_PARTS))
        cuts = [start + (end - start) * part // count for part in range(count + 1)]
        parts = [cluster.submit(_summarize, task, cluster.returns, *blocks) for blocks in itertools.pairwise(cuts)]
        groups.append(parts[0] if count == 1 else cluster.submit(_merge, parts))
        cluster.release(parts)
    cluster.release(groups)
    return cluster.submit(_finish, task, cluster.returns, groups)


def _summarize(task: Task, returns: Returns, start: int, end: int) -> str:
    return task.job(returns, 1).summarize(start, end)


def _merge(parts: list[str]) -> str:
    return _native.merge(parts)


def _finish(task: Task, returns: Returns, groups: list[str]) -> str:
    return task.job(returns, 1).finish(groups)
