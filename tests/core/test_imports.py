import subprocess
import sys
from pathlib import Path


def run(script):
    return subprocess.check_output([sys.executable, "-c", script], cwd=Path(__file__).parents[2])


def test_qt_may_load_between_two_parts_of_the_solver():
    script = "import solver.core.arrays, PySide6.QtCore, solver.wind.field; print(1)"
    assert run(script).strip() == b"1"


def test_the_window_starts_without_the_slow_libraries():
    script = (
        "import sys, gui.shell.window, gui.tabs.blade.pages, solver.studies.examples.nrel_5mw;"
        "print(sorted({'numba', 'scipy'} & set(sys.modules)))"
    )
    assert run(script).strip() == b"[]"
