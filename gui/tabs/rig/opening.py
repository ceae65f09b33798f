"""Taking a dropped or opened time series to the page that reads it."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from gui import dialogs
from solver.formats import registry

_TAB = "Fatigue rig"


def open_series(window: Any, paths: Sequence[str | Path]) -> list[str | Path]:
    """Open the simulation results and the logs among `paths`, and give back the other files."""
    results, logs = (
        [Path(path) for path in paths if registry.is_one_of(path, *readers)]
        for readers in (registry.RESULTS, registry.LOGS)
    )
    if results:
        window.show_page(_TAB, "Targets").import_series(results)
    if logs:
        page = window.show_page(_TAB, "Measurements")
        jobs = {job.title: job for job in page.jobs}
        question = f"What does {logs[0].name} record?"
        if job := jobs.get(dialogs.choose(window, "Open a log", question, (*jobs, "Cancel"))):
            page.tabs.setCurrentWidget(job.views)
            job.open(logs)
    return [path for path in paths if Path(path) not in (*results, *logs)]
