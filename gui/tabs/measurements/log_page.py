"""What the pages that read the lab's logs have in common."""

from pathlib import Path
from typing import Any

from gui import dialogs
from gui.page import Page
from gui.tabs.rig.log_parts import LOG_FILES, open_logs
from gui.widgets.run_bar import JobBar


class LogPage(Page):
    """A subclass calls `super().build()`, and reads a log in `ask`, with `bar` for the job."""

    def build(self) -> None:
        self.bar = self.add_footer(JobBar(self.document, f"log of {self.title}"))

    def choose_log(self) -> None:
        if path := dialogs.ask_open_path(self, self.title, LOG_FILES):
            self.open([path])

    def open(self, paths: list[Path]) -> None:
        """Ask what the channels are, then read. A page that takes one log reads the first."""
        open_logs(self, paths, lambda series_file, options: self.ask(series_file, options, paths))

    def ask(self, series_file: Any, options: Any, paths: list[Path]) -> None:
        """Given the first log's header, and the options that it was read with."""
