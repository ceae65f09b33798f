"""What the pages that read the lab's logs have in common."""

from pathlib import Path
from typing import Any, ClassVar

from gui import dialogs
from gui.page import Page
from gui.tabs.rig.log_parts import LOG_FILES, open_logs
from gui.widgets.basics import button, label
from gui.widgets.run_bar import JobBar, Study
from solver.project.project import Project
from solver.studies.examples.catalogue import EXAMPLE_PREFIX, load_example

_EXAMPLE = "running-test"


class LogPage(Page):
    """A subclass calls `super().build()`, and reads a log in `ask`, with `bar` for the job."""

    needs_dates: ClassVar[bool] = False

    def build(self) -> None:
        self.bar = self.add_footer(JobBar(self.document, f"log of {self.title}"))
        self._example_note = self.add_footer(
            label("This example has no measurements, so simulated ones are shown.", "quiet")
        )
        self.example_button = self.add_footer(
            button("Open the simulated example", self._open_example)
        )
        self.shows_example(True)

    def shows_example(self, has_data: bool) -> bool:
        """Whether to show the simulated example's data, in an example that has none of its own."""
        shown = self.document.is_example and not has_data
        self._example_note.setVisible(shown)
        self.example_button.setVisible(shown)
        return shown

    @property
    def example(self) -> Project:
        return load_example(_EXAMPLE)

    def on_example(self, study: Study) -> Study:
        return lambda _, progress: study(self.example, progress)

    def _open_example(self) -> None:
        window: Any = self.window()
        window.files.open(f"{EXAMPLE_PREFIX}{_EXAMPLE}")

    def choose_log(self) -> None:
        if path := dialogs.ask_open_path(self, self.title, LOG_FILES):
            self.open([path])

    def open(self, paths: list[Path]) -> None:
        """Ask what the channels are, then read. A page that takes one log reads the first."""
        open_logs(
            self,
            paths,
            lambda series_file, options: self.ask(series_file, options, paths),
            self.needs_dates,
        )

    def ask(self, series_file: Any, options: Any, paths: list[Path]) -> None:
        """Given the first log's header, and the options that it was read with."""
