"""Share work among threads, in batches."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from typing import Any, TypeVar

_Item = TypeVar("_Item")
_Result = TypeVar("_Result")
Map = Callable[[Callable[[Any], Any], Iterable[Any]], Iterator[Any]]


@contextmanager
def thread_pool(jobs: int) -> Iterator[ThreadPoolExecutor]:
    """A pool that drops its waiting work after an error or Ctrl-C."""
    pool = ThreadPoolExecutor(jobs)
    try:
        yield pool
    finally:
        pool.shutdown(cancel_futures=True)


@contextmanager
def threaded_map(jobs: int) -> Iterator[Map]:
    """A `map` that runs on `jobs` threads. One job runs on the caller's own."""
    if jobs == 1:
        yield map
    else:
        with thread_pool(jobs) as pool:
            yield pool.map


def map_ahead(
    function: Callable[[_Item], _Result], items: Iterator[_Item], jobs: int
) -> Iterator[_Result]:
    """A lazy `map` on `jobs` threads. If `items` fails, the results before the fault still come."""
    running: deque[Future[_Result]] = deque()
    with thread_pool(jobs) as pool:
        while True:
            try:
                running.append(pool.submit(function, next(items)))
            except Exception as ending:
                yield from (each.result() for each in running)
                if isinstance(ending, StopIteration):
                    return
                raise
            if len(running) > jobs:
                yield running.popleft().result()


def batches(
    items: Iterable[_Item], size_of: Callable[[_Item], int], size: int
) -> Iterator[list[_Item]]:
    """Lists of consecutive items, each ended by the item that brings it up to `size`."""
    batch: list[_Item] = []
    filled = 0
    for item in items:
        batch.append(item)
        filled += size_of(item)
        if filled >= size:
            yield batch
            batch, filled = [], 0
    if batch:
        yield batch
