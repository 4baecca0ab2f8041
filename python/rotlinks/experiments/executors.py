"""Runs a sweep's chunks (batches of runs) on threads, a Dask cluster or any other executor.

Each of these has a backend, which gets a problem to the workers without a copy for every chunk.
"""

from __future__ import annotations

import contextlib
import os
import pickle
import threading
import warnings
import zlib
from collections import deque
from collections.abc import Generator, Iterator
from concurrent.futures import CancelledError, ThreadPoolExecutor
from typing import Any

from ..basics.errors import InputError
from ..model.problem import BaseProblem
from .chunks import Chunk, ChunkResult, run_chunk

#: At most this many chunks are submitted ahead for each worker, so that memory stays bounded.
_BACKLOG = 4
#: While a result is awaited, a cluster is asked this often whether it still has workers.
_POLL_SECONDS = 1.0
#: A worker process keeps here the last few problems that it was sent, under their keys.
_PROBLEM_CACHE: dict[bytes, BaseProblem] = {}
_CACHE_SIZE = 2
#: A problem below this size is sent with every chunk, which costs less than a cache miss.
_SMALL_BYTES = 1 << 14


def run_in_order(
    chunks: Iterator[tuple[Chunk, BaseProblem]], threads: int, executor: Any
) -> Generator[ChunkResult, None, None]:
    """Runs the chunks in parallel, and yields their results in the chunks' order."""
    # Each entry has a future, its chunk, and the handle of its problem.
    pending: deque[tuple[Any, Chunk, Any]] = deque()
    last_problem = handle = None

    def oldest_result() -> ChunkResult:
        try:
            result: ChunkResult = backend.result(*pending[0])
        except (InputError, MemoryError, Warning):
            raise
        except (Exception, CancelledError) as error:
            raise InputError(
                f"the workers or their scheduler failed ({error!r}); the same command resumes"
            ) from error
        pending.popleft()
        return result

    # The pool starts no thread unless it is used.
    with ThreadPoolExecutor(threads) as pool:
        executor = pool if executor is None else executor
        remote_class = _DaskBackend if hasattr(executor, "nthreads") else _ProcessBackend
        backend_class = _ThreadBackend if isinstance(executor, ThreadPoolExecutor) else remote_class
        backend = backend_class(executor, threads)
        try:
            for chunk, problem in chunks:
                if problem is not last_problem:
                    last_problem, handle = problem, backend.share(problem)
                pending.append((backend.submit(chunk, handle), chunk, handle))
                limit = _BACKLOG * backend.workers
                while pending and (len(pending) >= limit or pending[0][0].done()):
                    yield oldest_result()
            while pending:
                yield oldest_result()
        finally:
            for future, *_ in pending:
                with contextlib.suppress(Exception):
                    future.cancel()
            backend.cancelled.set()


class _ThreadBackend:
    """The backend for threads, which share the problem in memory. The others derive from it."""

    def __init__(self, executor: Any, threads: int) -> None:
        self.executor, self.workers = executor, threads
        #: Set when the sweep ends or is interrupted.
        self.cancelled = threading.Event()

    def share(self, problem: BaseProblem) -> Any:
        """Returns the handle by which the problem's chunks refer to it."""
        return problem

    def submit(self, chunk: Chunk, handle: Any) -> Any:
        """Starts a chunk, and returns its future."""
        return self.executor.submit(run_chunk, chunk, handle, self._stop_if_cancelled)

    def result(self, future: Any, chunk: Chunk, handle: Any) -> Any:
        """Waits for a chunk's result."""
        return future.result()

    def _stop_if_cancelled(self, *_: float) -> None:
        """The solver calls this as its progress callback, so a long run ends after Ctrl-C."""
        if self.cancelled.is_set():
            raise CancelledError


class _DaskBackend(_ThreadBackend):
    """The backend for a Dask client.

    Each problem is submitted as a task, which the scheduler runs again if its worker is lost. Data
    sent with `Client.scatter` would be lost with the worker.
    """

    _is_waiting = False

    def share(self, problem: BaseProblem) -> Any:
        self._count_workers()
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Sending large graph")
            return self.executor.submit(_deserialise, _serialise(problem), pure=False)

    def submit(self, chunk: Chunk, handle: Any) -> Any:
        return self.executor.submit(run_chunk, chunk, handle, pure=False)

    def result(self, future: Any, chunk: Chunk, handle: Any) -> Any:
        import asyncio

        timeout = _POLL_SECONDS
        while future.status != "error":
            # Before Python 3.11 these are two different classes.
            with contextlib.suppress(TimeoutError, asyncio.TimeoutError):
                return future.result(timeout=timeout)
            # A finished result that has not arrived may just be large, so it gets more time.
            timeout = 2 * timeout if future.done() else _POLL_SECONDS
            was_waiting, self._is_waiting = self._is_waiting, not self._count_workers()
            if self._is_waiting and not was_waiting:
                warnings.warn(
                    "The Dask scheduler has no workers, so the sweep is waiting for one. Start one "
                    f"with: dask worker {self.executor.scheduler.address}",
                    stacklevel=4,
                )
        return future.result()

    def _count_workers(self) -> int:
        """Counts the cluster's threads, and raises `workers` to that, as more may have joined."""
        count: int = sum(self.executor.nthreads().values())
        self.workers = max(self.workers, count)
        return count


class _ProcessBackend(_ThreadBackend):
    """The backend for any other executor, such as a process pool.

    A problem is sent with its first few chunks, and workers cache it. A worker that lacks it
    returns `None`, and the chunk is then submitted again with the problem.
    """

    #: How many more chunks carry a copy of the problem.
    _copies_left = 0

    def share(self, problem: BaseProblem) -> tuple[bytes, bytes]:
        self._copies_left = 2 * self.workers
        return os.urandom(16), _serialise(problem)

    def submit(self, chunk: Chunk, handle: tuple[bytes, bytes]) -> Any:
        self._copies_left -= 1
        key, data = handle
        is_sent = self._copies_left >= 0 or len(data) < _SMALL_BYTES
        return self.executor.submit(_run_with_cache, chunk, key, data if is_sent else None)

    def result(self, future: Any, chunk: Chunk, handle: tuple[bytes, bytes]) -> Any:
        if result := future.result():
            return result
        # One worker lacked the problem, so others may be new as well.
        self._copies_left = self.workers
        return self.executor.submit(_run_with_cache, chunk, *handle).result()


def _run_with_cache(chunk: Chunk, key: bytes, data: bytes | None) -> ChunkResult | None:
    problem = _PROBLEM_CACHE.get(key)
    if problem is None and data is not None:
        problem = _PROBLEM_CACHE[key] = _deserialise(data)
        for old in list(_PROBLEM_CACHE)[:-_CACHE_SIZE]:
            _PROBLEM_CACHE.pop(old, None)
    return None if problem is None else run_chunk(chunk, problem)


def _serialise(problem: BaseProblem) -> bytes:
    """Pickles and compresses a problem. Small numbers in 64-bit matrices compress very well."""
    return zlib.compress(pickle.dumps(problem, pickle.HIGHEST_PROTOCOL), 1)


def _deserialise(data: bytes) -> Any:
    return pickle.loads(zlib.decompress(data))
