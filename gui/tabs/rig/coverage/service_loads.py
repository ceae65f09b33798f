"""Getting service loads from time series, while the targets stay as they are."""

from pathlib import Path
from typing import Any

from PySide6.QtWidgets import QWidget

from gui import dialogs, studies
from gui.document import Document
from gui.tabs.rig.log_parts import LOG_FILES, open_logs
from gui.widgets.basics import button, row
from gui.widgets.run_bar import JobBar
from solver.core.progress import Progress
from solver.fatigue.lifetime import LifetimeLoads
from solver.project.project import Project, Slot
from solver.project.slots.fatigue import IMPORTED_LOADS, SIMULATED_LOADS
from solver.studies.coverage.service import with_service_loads
from solver.studies.rig.series_import import SeriesImport

_KEEPS = "Target tables from another source stay as they are, and so do the tests."


class ServiceLoadsBar(JobBar):
    def __init__(self, document: Document):
        importing = button("Import series…", lambda: self._open(), _KEEPS)
        simulating = button("Simulate", lambda: self._simulate(), _KEEPS)
        buttons: QWidget = row(importing, simulating)
        super().__init__(document, "service loads", buttons)
        self.import_button, self.simulate_button = importing, simulating

    def _open(self) -> None:
        paths = dialogs.ask_open_paths(self, "Import time series", LOG_FILES)

        def ask(series_file: Any, options: Any) -> None:
            from gui.importing.log_dialogs import ChannelDialog

            asked = ChannelDialog(self, series_file, self.document.project.targets.channels, paths)
            asked.ask(lambda: self._import(paths, asked, options))

        if paths:
            open_logs(self, paths, ask)

    def _import(self, paths: list[Path], asked: Any, options: Any) -> None:
        timing = asked.answers.rate, asked.answers.skip
        job = SeriesImport(paths, asked.channels, asked.speeds, asked.with_unit(options), *timing)

        def study(project: Project, progress: Progress) -> Any:
            counted = studies.count_series(project, job, progress)
            return counted, studies.weight_imported(counted.added_to(project))

        def take(outcome: Any, source: Project) -> str:
            counted, loads = outcome
            before = counted.added_to(self.document.project)
            self._take(before, IMPORTED_LOADS, loads, counted.added_to(source))
            return f"{len(counted.records)} series counted."

        self.start(study, take)

    def _simulate(self) -> None:
        def take(loads: LifetimeLoads, source: Project) -> None:
            self._take(self.document.project, SIMULATED_LOADS, loads, source)

        self.start(studies.simulate_lifetime, take)

    def _take(
        self, project: Project, slot: Slot[LifetimeLoads], loads: LifetimeLoads, source: Project
    ) -> None:
        self.document.apply("Take service loads", with_service_loads(project, slot, loads))
        self.document.keep_result(slot, loads, source)
