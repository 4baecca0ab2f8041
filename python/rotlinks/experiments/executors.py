"""Runs a sweep's chunks on threads, a Dask cluster or any executor, and gets problems there."""

from __future__ import annotations

import contextlib
import os
import pickle
import threading
import warnings
import zlib
from abc import ABC, abstractmethod
from collections import deque
from collections.abc import Generator, Iterator
from concurrent.futures import CancelledError, ThreadPoolExecutor
from typing import Any

from ..basics.errors import InputError
from ..model.problem import BaseProblem
from .chunks import Chunk, Rows, run_chunk

#: Chunks under way for each worker.
_BACKLOG = 4
#: How long a cluster may be without workers before that is said.
_QUIET_SECONDS = 1.0
#: In a worker's process, by key: the problems that it has been sent last.
_RECEIVED: dict[bytes, BaseProblem] = {}
_MOST_RECEIVED = 2
#: A problem this small is cheaper to send every time than to ask for.
_SMALL_BYTES = 1 << 14


def in_order(
    chunks: Iterator[tuple[Chunk, BaseProblem]], threads: int, executor: Any
) -> Generator[Rows, None, None]:
    """Each chunk's rows. Only a few chunks a worker are ever under way, so memory stays flat."""
    kind = _Cluster if hasattr(executor, "nthreads") else _Processes
    is_shared = executor is None or isinstance(executor, ThreadPoolExecutor)
    crew: _Crew = (_Threads if is_shared else kind)(executor, threads)
    pending: deque[tuple[Any, Chunk, Any]] = deque()
    problem = parcel = None

    def oldest() -> Rows:
        try:
            rows = crew.result(*pending[0])
        except (InputError, MemoryError, Warning):
            raise
        except (Exception, CancelledError) as error:
            raise InputError(
                f"the workers or their scheduler failed ({error!r}); the same command resumes"
            ) from error
        pending.popleft()
        return rows

    try:
        for chunk, own in chunks:
            if own is not problem:
                problem, parcel = own, crew.parcel(own)
            pending.append((crew.submit(chunk, parcel), chunk, parcel))
            while pending and (len(pending) >= _BACKLOG * crew.workers or pending[0][0].done()):
                yield oldest()
        while pending:
            yield oldest()
    finally:
        for future, *_ in pending:
            with contextlib.suppress(Exception):
                future.cancel()
        crew.dismiss()


class _Crew(ABC):
    def __init__(self, executor: Any, threads: int) -> None:
        self.executor, self.workers = executor, threads

    def parcel(self, problem: BaseProblem) -> Any:
        """What stands for the problem in each of its tasks."""
        return problem

    @abstractmethod
    def submit(self, chunk: Chunk, parcel: Any) -> Any:
        """A future."""

    def result(self, future: Any, chunk: Chunk, parcel: Any) -> Rows:
        rows: Rows = future.result()
        return rows

    def dismiss(self) -> None:
        """Called once, whether or not all chunks were run."""
        return


class _Threads(_Crew):
    def __init__(self, executor: Any, threads: int) -> None:
        super().__init__(executor or ThreadPoolExecutor(threads), threads)
        self._is_own, self._abandoned = executor is None, threading.Event()

    def submit(self, chunk: Chunk, parcel: BaseProblem) -> Any:
        return self.executor.submit(run_chunk, chunk, parcel, self._watch)

    def _watch(self, *_: float) -> None:
        if self._abandoned.is_set():
            raise CancelledError

    def dismiss(self) -> None:
        self._abandoned.set()
        if self._is_own:
            self.executor.shutdown()


class _Cluster(_Crew):
    """A problem is a task of its own, which the scheduler runs again if its workers are lost.

    Data that is scattered would be lost with them.
    """

    def __init__(self, executor: Any, threads: int) -> None:
        super().__init__(executor, threads)
        self._is_waiting = False
        self._count_workers()

    def parcel(self, problem: BaseProblem) -> Any:
        packed = _packed(problem)
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Sending large graph")
            return self.executor.submit(_unpacked, packed, pure=False)

    def submit(self, chunk: Chunk, parcel: Any) -> Any:
        return self.executor.submit(run_chunk, chunk, parcel, pure=False)

    def result(self, future: Any, chunk: Chunk, parcel: Any) -> Rows:
        import asyncio

        patience = _QUIET_SECONDS
        while future.status != "error":
            # Before Python 3.11 these are two classes.
            with contextlib.suppress(TimeoutError, asyncio.TimeoutError):
                rows: Rows = future.result(timeout=patience)
                return rows
            # Rows that are done may have been lost with their worker, or only be slow to arrive.
            patience = 2 * patience if future.done() else _QUIET_SECONDS
            was_waiting, self._is_waiting = self._is_waiting, not self._count_workers()
            if self._is_waiting and not was_waiting:
                warnings.warn(
                    "The Dask scheduler has no workers, so the sweep is waiting for one. Start one "
                    f"with: dask worker {self.executor.scheduler.address}",
                    stacklevel=5,
                )
        return super().result(future, chunk, parcel)

    def _count_workers(self) -> int:
        """They may join at any time."""
        count: int = sum(self.executor.nthreads().values())
        self.workers = max(self.workers, count)
        return count


class _Processes(_Crew):
    """Workers keep the problem that comes with their first chunks. One that lacks it says so."""

    def __init__(self, executor: Any, threads: int) -> None:
        super().__init__(executor, threads)
        self._copies_left = 0

    def parcel(self, problem: BaseProblem) -> tuple[bytes, bytes]:
        self._copies_left = 2 * self.workers
        return os.urandom(16), _packed(problem)

    def submit(self, chunk: Chunk, parcel: tuple[bytes, bytes]) -> Any:
        self._copies_left -= 1
        key, packed = parcel
        is_sent = self._copies_left >= 0 or len(packed) < _SMALL_BYTES
        return self.executor.submit(_run_if_received, chunk, key, packed if is_sent else None)

    def result(self, future: Any, chunk: Chunk, parcel: tuple[bytes, bytes]) -> Rows:
        rows: Rows | None = future.result()
        if rows is None:
            # There are more workers than was thought, or new ones.
            self._copies_left = self.workers
            rows = self.executor.submit(_run_if_received, chunk, *parcel).result()
        return rows


def _run_if_received(chunk: Chunk, key: bytes, packed: bytes | None) -> Rows | None:
    problem = _RECEIVED.get(key)
    if problem is None and packed is not None:
        problem = _RECEIVED[key] = _unpacked(packed)
        for old in list(_RECEIVED)[:-_MOST_RECEIVED]:
            _RECEIVED.pop(old, None)
    return None if problem is None else run_chunk(chunk, problem)


def _packed(problem: BaseProblem) -> bytes:
    """Flows and distances are mostly small numbers in wide types, and shrink manyfold."""
    return zlib.compress(pickle.dumps(problem, pickle.HIGHEST_PROTOCOL), 1)


def _unpacked(packed: bytes) -> BaseProblem:
    problem: BaseProblem = pickle.loads(zlib.decompress(packed))
    return problem
