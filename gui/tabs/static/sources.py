"""The menus that give a static test its targets and its pulls."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from PySide6.QtWidgets import QMenu, QPushButton

from gui import dialogs, studies
from gui.page import Page
from gui.tabs.rig.log_parts import LOG_FILES, open_logs
from solver.core.errors import InputError, SpanwiseError
from solver.core.progress import Progress
from solver.formats.options import ImportOptions
from solver.formats.table_writer import write_tables
from solver.presentation.static import pull_file_table
from solver.project.project import Project
from solver.studies.rig.series_import import SeriesImport


def open_table(page: Page, title: str, read: Callable[[Path, ImportOptions, Project], Any]) -> None:
    from gui.importing.flow import review_import

    if path := dialogs.ask_open_path(page, title, dialogs.TABLE_FILES):
        project = page.project
        review_import(page, lambda options: read(path, options, project), lambda _: None)


def change_later(
    page: Page, label: str, study: Callable[[Project, Progress], Project], gesture: object = None
) -> None:
    """Run a study that changes the static tests. If they were edited meanwhile, it is dropped."""
    project = page.project

    def done(changed: Project) -> None:
        if page.project.static == project.static:
            after = page.project.replace(static=changed.static)
            after = changed if page.project is project else after
            page.document.apply(label, after, gesture=gesture)

    def failed(error: SpanwiseError) -> None:
        dialogs.show_error(page, label, f"{error}\n\nNothing was changed.")

    page.document.jobs.start("static change", lambda p: study(project, p), done, failed)


class SourceButtons:
    def __init__(self, page: Page):
        self._page = page
        self.targets = _menu_button(
            "Targets",
            {
                "From a table…": self.open_targets,
                "From the extremes of time series…": self.open_series,
                "From the storm": lambda: self._from_study(studies.with_storm_targets),
                "From the reliability result": lambda: self._from_study(
                    lambda project, _: studies.with_reliability_targets(project)
                ),
            },
        )
        self.pulls = _menu_button("Pulls", {"Open…": self.open_pulls, "Save…": self.save_pulls})

    def open_targets(self) -> None:
        open_table(self._page, "Open static targets", studies.import_static_targets)

    def open_pulls(self) -> None:
        open_table(self._page, "Open pulls", studies.import_pulls)

    def save_pulls(self) -> None:
        def write(path: Path) -> None:
            if not test.pulls:
                raise InputError(f'"{test.title}" has no pulls yet')
            write_tables([pull_file_table(test.pulls)], path)

        test = self._page.project.static.test
        dialogs.save_as(self._page, "Save pulls", f"{test.title}.csv", dialogs.SHEET_FILES, write)

    def open_series(self) -> None:
        page = self._page

        def ask(series_file: Any, options: ImportOptions) -> None:
            from gui.importing.log_dialogs import ChannelDialog

            asked = ChannelDialog(page, series_file, page.project.targets.channels)
            asked.ask(lambda: take(asked, options))

        def take(asked: Any, options: ImportOptions) -> None:
            rate, skip = asked.answers.rate, asked.answers.skip
            job = SeriesImport(paths, asked.channels, (), asked.with_unit(options), rate, skip)
            self._from_study(lambda project, p: studies.with_series_targets(project, job, p))

        if paths := dialogs.ask_open_paths(page, "Open load cases", LOG_FILES):
            open_logs(page, paths, ask)

    def _from_study(self, study: Callable[[Project, Progress], Project]) -> None:
        change_later(self._page, "Take static targets", study)


def _menu_button(text: str, actions: dict[str, Callable[[], object]]) -> QPushButton:
    made = QPushButton(text)
    menu = QMenu(made)
    for name, action in actions.items():
        menu.addAction(name, action)
    made.setMenu(menu)
    return made
