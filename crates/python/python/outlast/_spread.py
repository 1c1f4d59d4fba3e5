"""Batches of work on a Dask cluster, a few at a time, with any item that kills its worker singled out."""

from __future__ import annotations

import itertools
import warnings
from collections.abc import Generator, Iterable
from concurrent.futures import CancelledError
from contextlib import contextmanager
from typing import Any, Protocol, TypeVar

from distributed import Client, Future, KilledWorker, as_completed

from ._errors import OutlastError
from ._inputs import Returns

_IN_HAND = 3
"""Batches that are sent ahead for each thread, so that none waits for the client."""

Result_co = TypeVar("Result_co", covariant=True)


class Work(Protocol[Result_co]):
    """A batch. Dask gives each task one of a worker's threads, so its methods use one."""

    def __len__(self) -> int: ...

    def run(self, returns: Returns, fatal: list[int]) -> Result_co:
        """Runs the items, but gives those at the `fatal` places an error."""

    def try_out(self, returns: Returns, place: int) -> None:
        """Runs one item, and keeps nothing."""


class Cluster:
    """A client, with the returns that all tasks share."""

    def __init__(self, client: Client, returns: Returns) -> None:
        self.client = client
        self._futures: set[Future[Any]] = set()
        self.returns: Returns | Future[Returns] = returns
        if returns != Returns():
            # The scheduler can make a task's result again, unlike scattered data, if its workers are lost.
            with warnings.catch_warnings():
                warnings.filterwarnings("ignore", "Sending large graph")
                self.returns = self.submit(_unchanged, returns)

    def submit(self, *call: Any) -> Future[Any]:  # noqa: ANN401 - a function, with its arguments or their futures
        future: Future[Any] = self.client.submit(*call, pure=False)
        self._futures.add(future)
        return future

    def threads(self) -> int:
        return max(1, sum(self.client.nthreads().values()))

    def result(self, future: Future[Result_co]) -> Result_co:
        try:
            return future.result()
        finally:
            self._futures.discard(future)

    def release(self, futures: Iterable[Future[Any]]) -> None:
        self._futures.difference_update(futures)

    def results(self, batches: Iterable[Work[Result_co]]) -> Generator[tuple[Any, Result_co], None, None]:
        """Each batch with its result, as it ends. Only a few batches are held at a time."""
        waiting, sent = iter(batches), dict[Future[Result_co], Work[Result_co]]()
        ended, suspects = as_completed(loop=self.client.loop), []

        def send() -> None:
            # A cluster may grow.
            for batch in itertools.islice(waiting, max(0, _IN_HAND * self.threads() - len(sent))):
                sent[future := self.submit(_run, batch, self.returns, [])] = batch
                ended.add(future)

        send()
        for futures in ended.batches():
            for future in futures:
                batch = sent.pop(future)
                try:
                    yield batch, self.result(future)
                except KilledWorker:
                    suspects.append(batch)
            send()
        for batch in suspects:
            yield batch, self._salvaged(batch)

    def _salvaged(self, batch: Work[Result_co]) -> Result_co:
        """Dask blames every task that a dead worker held. Only one that dies with no other beside it is at fault."""
        together = [self.submit(_try_out, batch, self.returns, place) for place in range(len(batch))]
        suspects = [place for place, future in enumerate(together) if self.is_killed(future)]
        fatal = [place for place in suspects if self.is_killed(self.submit(_try_out, batch, self.returns, place))]
        try:
            last: Future[Result_co] = self.submit(_run, batch, self.returns, fatal)
            return self.result(last)
        except KilledWorker:
            raise OutlastError(
                "workers keep dying, and no one plan is the cause; see their logs and their memory"
            ) from None

    def is_killed(self, future: Future[Any]) -> bool:
        try:
            self.result(future)
        except KilledWorker:
            return True
        return False

    def cancel(self) -> None:
        if self._futures and self.client.status == "running":
            self.client.cancel(list(self._futures))


@contextmanager
def using(client: Client, returns: Returns, remedy: str) -> Generator[Cluster, None, None]:
    """Leaves no work behind on the cluster. `remedy` says how to go on if that drops it."""
    cluster = Cluster(client, returns)
    try:
        yield cluster
    except CancelledError:
        raise OutlastError(
            f"the cluster dropped the work, as it does at `client.restart()` or when it closes; {remedy}"
        ) from None
    finally:
        cluster.cancel()


def _run(batch: Work[Result_co], returns: Returns, fatal: list[int]) -> Result_co:
    return batch.run(returns, fatal)


def _try_out(batch: Work[Result_co], returns: Returns, place: int) -> None:
    batch.try_out(returns, place)


def _unchanged(returns: Returns) -> Returns:
    return returns
