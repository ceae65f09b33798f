import json
import os
import sys
import threading
import time
import traceback
from pathlib import Path

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import pytest

SHARED_DATA = Path(__file__).resolve().parents[2] / "shared" / "data"


@pytest.fixture(scope="session")
def shared_data():
    """The folder of real files and other tools' results, beside the checkout."""
    if not SHARED_DATA.is_dir():
        reason = f"the reference data is not at {SHARED_DATA}"
        if os.environ.get("CI") == "true":
            pytest.fail(reason)
        pytest.skip(reason)
    return SHARED_DATA


@pytest.fixture(autouse=True)
def private_home(tmp_path_factory, monkeypatch):
    """Keeps the window's settings, log and autosaves out of the user's folders."""
    monkeypatch.setenv("SPANWISE_HOME", str(tmp_path_factory.mktemp("home")))


@pytest.fixture(autouse=True)
def no_leaked_threads():
    yield
    deadline = time.monotonic() + 60
    for thread in threading.enumerate():
        if thread.name.startswith("spanwise"):
            thread.join(max(0, deadline - time.monotonic()))
            if thread.is_alive() and (frame := sys._current_frames().get(thread.ident)):
                where = "".join(traceback.format_stack(frame))
                pytest.fail(f"{thread.name} outlived its test, at\n{where}")


class Command:
    """Runs `spanwise` in this process."""

    def __init__(self, capsys):
        self._capsys = capsys

    def __call__(self, *words):
        """The exit status, standard output and standard error."""
        from main import main

        status = main([str(word) for word in words])
        return status, *self._capsys.readouterr()

    def json(self, *words):
        status, out, err = self(*words, "--json")
        assert status == 0, err
        return json.loads(out)

    def refusal(self, *words):
        """The message for bad input."""
        status, out, err = self(*words)
        assert (status, out) == (2, ""), err
        return err


@pytest.fixture
def spanwise(capsys):
    return Command(capsys)
