"""Importing several files in the order in which they depend on each other."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from gui import dialogs, studies
from gui.document import Document
from gui.importing.flow import import_file, show_imported
from gui.tabs.rig.opening import open_series
from solver.formats.imported import Imported

# A file needs the blade's length, or adds to what the files before it gave. A table of no known
# kind may still be the blade.
_ORDER = ("turbine", "blade", "geometry", "unknown", "polar", "hull", "wind", "targets", "layout")


def import_in_order(window: Any, document: Document, paths: Sequence[Path]) -> None:
    """Each file is shown before it is imported. Cancelling one cancels those that follow it."""

    def start(kinds: dict[Path, str]) -> None:
        series = [path for path in kinds if kinds[path] == "series"]
        others = [path for path in kinds if path not in series]
        import_next(sorted(others, key=lambda path: _ORDER.index(kinds[path])), series)

    def import_next(waiting: list[Path], series: list[Path]) -> None:
        def go_on(found: Imported) -> None:
            show_imported(window, found)
            # The parts of a deck that were dropped with it have just been read.
            read = {Path(each.path).resolve() for each in found.sources or ()}
            import_next([path for path in waiting[1:] if path.resolve() not in read], series)

        if waiting:
            import_file(window, document, waiting[0], go_on)
        else:
            open_series(window, series)

    document.jobs.start(
        "import",
        lambda _: {path: studies.source_kind(path) for path in paths},
        start,
        lambda error: dialogs.show_error(window, "Cannot open", str(error)),
    )
