import itertools
import threading
import time

import pytest

from solver.core.errors import Cancelled
from solver.core.parallel import map_in_order
from solver.core.progress import Progress


@pytest.mark.parametrize("workers", [1, 3])
def test_results_come_in_order(workers):
    def slow_then_quick(index):
        time.sleep(0.002 * (index % 3 == 0))
        return index

    assert list(map_in_order(slow_then_quick, range(20), workers)) == list(range(20))


def test_cancelling_ends_endless_work():
    seen = []
    progress = Progress(is_cancelled=lambda: len(seen) > 5)
    with pytest.raises(Cancelled):
        list(map_in_order(seen.append, itertools.count(), 2, progress))
    assert len(seen) < 12


def test_a_part_reports_within_its_share():
    reports = []
    Progress(on_report=lambda done, _: reports.append(done)).part(0.5, 0.7).report(0.5)
    assert reports == [pytest.approx(0.6)]


def test_an_abandoned_loop_leaves_no_thread():
    results = map_in_order(lambda n: (n, threading.current_thread().name), itertools.count(), 2)
    assert next(results) == (0, "spanwise-worker")
    for thread in threading.enumerate():
        if thread.name == "spanwise-worker":
            thread.join(10)
            assert not thread.is_alive()
    assert next(results) == (1, "spanwise-worker")


def test_an_error_reaches_the_caller():
    with pytest.raises(ZeroDivisionError):
        list(map_in_order(lambda index: 1 / index, [2, 1, 0, 1], 2))
