"""Choosing, adding and naming the project's fatigue tests."""

from PySide6.QtWidgets import QVBoxLayout, QWidget

from gui.document import Document
from gui.widgets.chooser import TestChooser
from gui.widgets.form import Form
from solver.blade.calibration import DIRECTIONS
from solver.project import campaign


class FatigueTestChooser(QWidget):
    def __init__(self, document: Document):
        super().__init__()
        self._document = document
        self._named: object = None
        self.chooser = TestChooser(self._choose, self._add, self._remove)
        self.form = Form(document, "campaign", ["name"])
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(3)
        layout.addWidget(self.chooser)
        layout.addWidget(self.form)
        document.changed.connect(self._follow)
        self._follow()

    def _follow(self) -> None:
        project = self._document.project
        # This runs on every step of a drag, which changes no title.
        named = project.campaign, project.rig.direction, project.static
        if named == self._named:
            return
        self._named = named
        titles, at = campaign.titles(project), campaign.listed_tests(project)[1]
        self.chooser.show_tests(titles, at)
        self.form.field("name").setProperty("placeholderText", titles[at])

    def _choose(self, at: int) -> None:
        self._document.apply("Open a test", campaign.opened(self._document.project, at))

    def _add(self) -> None:
        """In the direction that has no test yet, if there is one."""
        project = self._document.project
        tested = {each.rig.direction for each in campaign.listed_tests(project)[0]}
        untested = [each for each in DIRECTIONS if each not in tested]
        added = campaign.with_new_test(project, untested[0] if untested else project.rig.direction)
        self._document.apply("Add a test", added)

    def _remove(self) -> None:
        self._document.apply("Remove a test", campaign.without_open_test(self._document.project))
