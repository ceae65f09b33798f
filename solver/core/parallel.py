"""Work spread over threads, with results in order so the worker count never changes an answer."""

import os
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, wait
from contextvars import copy_context
from functools import partial
from typing import Any, TypeVar

from solver.core.errors import InputError
from solver.core.progress import SILENT, Progress

MAX_WORKERS = 256

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")


def worker_count(workers: int | None) -> int:
    """`workers`, or one per core (16 at most, to bound memory) when it is None."""
    if workers is None:
        return min(os.cpu_count() or 1, 16)
    if not 1 <= workers <= MAX_WORKERS:
        raise InputError(f"must be from 1 to {MAX_WORKERS}, not {workers}", place="Workers")
    return workers


def map_in_order(
    function: Callable[[Item], Outcome],
    items: Iterable[Item],
    workers: int | None = None,
    progress: Progress = SILENT,
) -> Iterator[Outcome]:
    """Like `map`, on threads. Only a few items are in flight, so memory does not grow."""
    pool = _WorkerPool(worker_count(workers))
    pending: deque[Future[Outcome]] = deque()
    try:
        for item in items:
            progress.check()
            # In the caller's context, so that the files that a worker reads are noted.
            pending.append(pool.submit(partial(copy_context().run, function, item)))
            if len(pending) >= 2 * pool.size:
                yield pending.popleft().result()
        while pending:
            progress.check()
            yield pending.popleft().result()
    finally:
        wait([future for future in pending if not future.cancel()])


class _WorkerPool:
    """Threads that end when the work runs out, so a loop that is abandoned leaves none behind.

    A `ThreadPoolExecutor`'s would wait until the generator that owns it is collected.
    """

    def __init__(self, size: int):
        self.size = size
        self._working = 0
        self._queue: deque[tuple[Future[Any], Callable[[], Any]]] = deque()
        self._lock = threading.Lock()

    def submit(self, task: Callable[[], Outcome]) -> Future[Outcome]:
        future: Future[Outcome] = Future()
        with self._lock:
            self._queue.append((future, task))
            if self._working < self.size:
                self._working += 1
                threading.Thread(target=self._work, name="spanwise-worker").start()
        return future

    def _work(self) -> None:
        while True:
            with self._lock:
                if not self._queue:
                    self._working -= 1
                    return
                future, task = self._queue.popleft()
            if future.set_running_or_notify_cancel():
                try:
                    future.set_result(task())
                except BaseException as error:  # Raised again where the result is asked for.
                    future.set_exception(error)
