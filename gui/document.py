"""The open project, with undo."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from gui.jobs import JobRunner
from solver.project.assumptions import Assumption
from solver.project.campaign_record import campaign_assumptions, confirm_in_campaign
from solver.project.project import Kept, Project, Slot

UNDO_LIMIT = 500


def new_project() -> Project:
    """Scripts and flags keep the objective that they have always had."""
    return Project().updated({"rig.search.objective": "practical"})


class Document(QObject):
    """Undo covers inputs. Results stay, and are stale or fresh according to those inputs."""

    changed = Signal()
    replaced = Signal()
    """Another project was opened; `changed` follows."""

    def __init__(self, project: Project | None = None, parent: QObject | None = None):
        super().__init__(parent)
        self.jobs = JobRunner(self)
        self.undo_stack = QUndoStack(self)
        self.undo_stack.setUndoLimit(UNDO_LIMIT)
        self.project = project or new_project()
        self.path: Path | None = None
        self.is_example = False
        self._saved: Project | None = self.project
        self._assumed: tuple[Project, dict[str, Assumption]] | None = None

    @property
    def assumptions(self) -> dict[str, Assumption]:
        """By name. Every form asks for them after every edit, so they are kept."""
        if self._assumed is None or self._assumed[0] is not self.project:
            found = campaign_assumptions(self.project)
            self._assumed = self.project, {each.name: each for each in found}
        return self._assumed[1]

    @property
    def modified(self) -> bool:
        return self.project != self._saved

    def edit(self, label: str, changes: Mapping[str, Any], *, gesture: object = None) -> None:
        """Set values by dotted path as one undoable step. Raises `InputError` and changes nothing.

        Consecutive edits that share a `gesture` object, as in one drag, undo together.
        """
        self.apply(label, self.project.updated(changes), gesture=gesture)

    def apply(self, label: str, project: Project, *, gesture: object = None) -> None:
        """Take another project's inputs as one undoable step."""
        if project.replace(results=self.project.results) != self.project:
            self.undo_stack.push(_Edit(self, label, project, gesture))

    def confirm(self, name: str) -> None:
        """Confirm an assumption, as one undoable step."""
        self.apply("Confirm an assumption", confirm_in_campaign(self.project, [name]))

    def keep_result(self, slot: Slot[Kept], result: Kept, source: Project | None = None) -> None:
        """Keep a result that was computed from `source`, or from the present inputs."""
        self._show(self.project.with_result(slot, result, source))

    def open(
        self,
        project: Project,
        path: Path | None = None,
        *,
        is_example: bool = False,
        modified: bool = False,
    ) -> None:
        self.jobs.discard_all()
        self.undo_stack.clear()
        self.project, self.path, self.is_example = project, path, is_example
        self._saved = None if modified else project
        self.replaced.emit()
        self.changed.emit()

    def mark_saved(self, path: Path) -> None:
        self.path, self._saved, self.is_example = path, self.project, False
        self.changed.emit()

    def restore_inputs(self, inputs: Project) -> None:
        self._show(inputs.replace(results=self.project.results))

    def _show(self, project: Project) -> None:
        self.project = project
        self.changed.emit()


class _Edit(QUndoCommand):
    def __init__(self, document: Document, label: str, after: Project, gesture: object):
        super().__init__(label)
        self._document, self._gesture = document, gesture
        self._before = document.project.replace(results={})
        self._after = after.replace(results={})

    def id(self) -> int:
        return -1 if self._gesture is None else 1

    def mergeWith(self, other: QUndoCommand) -> bool:
        if not isinstance(other, _Edit) or other._gesture is not self._gesture:
            return False
        self._after = other._after
        return True

    def redo(self) -> None:
        self._document.restore_inputs(self._after)

    def undo(self) -> None:
        self._document.restore_inputs(self._before)
