"""Work spread over threads, with results in order so the worker count never changes an answer."""

import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from typing import TypeVar

from solver.core.errors import InputError
from solver.core.progress import SILENT, Progress

MAX_WORKERS = 256

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")


def worker_count(workers: int | None) -> int:
    """`workers`, or one a core (16 at most, to bound memory) when it is None."""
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
    count = worker_count(workers)
    pending: deque[Future[Outcome]] = deque()
    pool = ThreadPoolExecutor(count, thread_name_prefix="spanwise-worker")
    try:
        for item in items:
            progress.check()
            pending.append(pool.submit(function, item))
            if len(pending) >= 2 * count:
                yield pending.popleft().result()
        while pending:
            progress.check()
            yield pending.popleft().result()
    finally:
        pool.shutdown(cancel_futures=True)
