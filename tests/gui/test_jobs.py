import threading

import pytest

from gui.jobs import JobRunner
from solver.core.errors import InputError


@pytest.fixture
def jobs(qtbot):
    runner = JobRunner()
    yield runner
    runner.shut_down()


def until_cancelled(progress):
    progress.partial("so far")
    while True:
        progress.report(0.5, "working")
        threading.Event().wait(0.005)


def test_work_is_off_the_window_s_thread_and_callbacks_are_on_it(jobs, qtbot):
    seen = []

    def done(worker):
        seen.extend([worker, threading.current_thread()])

    jobs.start("job", lambda _: threading.current_thread(), done, pytest.fail)
    qtbot.waitUntil(lambda: not jobs.busy)
    assert [thread is threading.main_thread() for thread in seen] == [False, True]


def test_a_superseded_job_s_result_never_arrives(jobs, qtbot):
    release, results = threading.Event(), []
    jobs.start("job", lambda _: release.wait() and "old", results.append, pytest.fail)
    jobs.start("job", lambda _: "skipped", results.append, pytest.fail)
    jobs.start("job", lambda _: "new", results.append, pytest.fail)
    release.set()
    qtbot.waitUntil(lambda: not jobs.busy)
    assert results == ["new"]


def test_cancel_hands_over_the_last_partial_result(jobs, qtbot):
    partials, kept = [], []
    callbacks = {"on_partial": partials.append, "on_cancelled": kept.append}
    jobs.start("job", until_cancelled, pytest.fail, pytest.fail, **callbacks)
    qtbot.waitUntil(lambda: partials == ["so far"])
    jobs.cancel("job")
    qtbot.waitUntil(lambda: not jobs.busy)
    assert kept == ["so far"]


def test_cancel_does_not_wait_for_a_job_that_cannot_stop(jobs, qtbot):
    release, kept = threading.Event(), []
    jobs.start("job", lambda _: release.wait(), pytest.fail, pytest.fail, on_cancelled=kept.append)
    jobs.cancel("job")
    qtbot.waitUntil(lambda: kept == [None])
    assert not jobs.is_running("job")
    release.set()
    qtbot.waitUntil(lambda: not jobs.busy)


def test_our_errors_are_messages_and_others_are_crashes(jobs, qtbot):
    def refuse(_):
        raise InputError("too long")

    errors, crashes = [], []
    jobs.crashed.connect(crashes.append)
    jobs.start("bad input", refuse, pytest.fail, errors.append)
    jobs.start("bug", lambda _: 1 / 0, pytest.fail, errors.append)
    qtbot.waitUntil(lambda: not jobs.busy)
    assert len(errors) == 2
    assert "too long" in map(str, errors)
    assert [type(crash) for crash in crashes] == [ZeroDivisionError]
