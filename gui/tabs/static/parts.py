"""What the pages of the static test share."""

from typing import Any

from gui.document import Document
from gui.widgets.chooser import TestChooser
from solver.project.project import Project
from solver.static.settings import StaticTest


def static_inputs(project: Project) -> object:
    """All that an evaluation of the chosen test depends on."""
    rig = project.rig
    of_rig = rig.stand.root_stiffness, rig.planar, rig.clamps.reach, rig.limits.critical_spans
    return project.blade, project.calibration, project.aero, of_rig, project.static


def edit_test(document: Document, label: str, gesture: object = None, **changes: Any) -> None:
    static = document.project.static
    edited = static.with_test(static.test.replace(**changes))
    document.edit(label, {"static": edited}, gesture=gesture)


class StaticTestChooser(TestChooser):
    def __init__(self, document: Document):
        super().__init__(self._choose, self._add, self._remove)
        self._document = document
        document.changed.connect(self._follow)
        self._follow()

    def _follow(self) -> None:
        static = self._document.project.static
        self.show_tests([each.title for each in static.tests or [StaticTest()]], static.chosen)
        self.remove.setEnabled(bool(static.tests))

    def _choose(self, at: int) -> None:
        self._document.edit("Open a static test", {"static.chosen": at})

    def _add(self) -> None:
        """In the first of the four main directions that has no test yet."""
        static = self._document.project.static
        static = static.with_test(static.test)
        free = [each for each in (0, 180, 90, 270) if each not in {t.degrees for t in static.tests}]
        turned = static.test.turned_to(next(iter(free), static.test.degrees))
        added = static.with_added(turned.replace(pull=static.test.pull))
        self._document.edit("Add a static test", {"static": added})

    def _remove(self) -> None:
        static = self._document.project.static.without_chosen()
        self._document.edit("Remove a static test", {"static": static})
