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


def test_only_the_gateway_loads_a_study_late():
    late = [
        f"{path.name}:{number}"
        for path in (Path(__file__).parents[2] / "gui").rglob("*.py")
        for number, line in enumerate(path.read_text("utf-8").splitlines(), 1)
        if line.startswith(" ") and line.lstrip().startswith("from solver.studies")
    ]
    assert {place.partition(":")[0] for place in late} == {"studies.py"}
