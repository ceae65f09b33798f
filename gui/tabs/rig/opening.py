"""Taking a dropped or opened time series to the page that reads it."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from gui import dialogs
from solver.formats import registry

_MEASUREMENTS = ("Modal test", "Gauge calibration", "Running test")
_LOADS = "Service loads"


def open_series(window: Any, paths: Sequence[str | Path]) -> None:
    """Open the time series in `paths`. The user says what a log records."""
    files = [Path(path) for path in paths]
    results = [path for path in files if registry.is_one_of(path, *registry.RESULTS)]
    if logs := [path for path in files if path not in results]:
        question = f"What does {logs[0].name} record?"
        kind = dialogs.choose(window, "Open a log", question, (*_MEASUREMENTS, _LOADS, "Cancel"))
        if kind in _MEASUREMENTS:
            window.show_page("Measurements", kind).open(logs)
        elif kind == _LOADS:
            results += logs
    if results:
        window.show_page("Fatigue rig", "Targets").import_series(results)
