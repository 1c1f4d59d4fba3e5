"""One plan of a batch, with a key that stands for all that its result depends on."""

from __future__ import annotations

import hashlib
import json
from collections.abc import Generator
from dataclasses import dataclass
from typing import TypeAlias

from . import _native
from ._errors import OutlastError
from ._inputs import Returns, Source

Finished: TypeAlias = Generator[tuple[str, str | OutlastError], None, None]
"""Each task's key, with its results as JSON or its error."""


@dataclass(frozen=True)
class Task:
    """A plan that has been read, but not yet checked as a whole. It is small, and can be sent to another machine."""

    source: Source
    key: str
    returns_key: str
    has_files: bool

    @classmethod
    def of(cls, plan: object, returns: Returns, returns_key: str) -> Task:
        source = Source.of(plan)
        job = source.job(returns, None)
        has_files = bool(job.files())
        if source.path and not has_files:
            job.size()  # This checks the plan while its errors can still name their lines.
            source = Source(document=job.document())  # No worker needs the plan's file, then.
        return cls(source, _key(job, returns_key), returns_key, has_files)

    def job(self, returns: Returns, threads: int | None) -> _native.Job:
        """The plan, loaded where it is to run, if it means there what it meant when it was read."""
        fix = "every worker needs the same version of Outlast, and the plan's files unchanged at the same paths"
        try:
            job = self.source.job(returns, threads)
            if self.has_files:
                job.size()
            key = _key(job, self.returns_key)
        except OutlastError as error:
            raise OutlastError(f"where the plan was to run: {error}. Note that {fix}", error.key, error.line) from None
        if key != self.key:
            raise OutlastError(f"the plan or its data was not the same where it was to run; {fix}")
        return job


def key_of_returns(returns: Returns) -> str:
    """A digest of the caller's own returns, which a whole batch shares."""
    assets, years, values = returns.scenarios or ((), 0, b"")
    return _digest([returns.history, assets, years, hashlib.sha256(values).hexdigest()])


def _key(job: _native.Job, returns_key: str) -> str:
    files = [(name, _digest_of_file(name)) for name in job.files()]
    return _digest([_native.VERSION, _native.GENERATOR, job.document(), files, returns_key])


def _digest(parts: list[object]) -> str:
    return hashlib.sha256(json.dumps(parts).encode()).hexdigest()


def _digest_of_file(name: str) -> str:
    try:
        with open(name, "rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError as error:
        raise OutlastError(f"cannot read {name}: {error.strerror}") from None
