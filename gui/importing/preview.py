"""What a file contains, what is assumed and what is missing, shown before the project changes."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QSize, Signal
from PySide6.QtWidgets import QHBoxLayout, QRadioButton, QScrollArea, QVBoxLayout, QWidget

from gui.importing.file_view import FileView
from gui.importing.frame import ImportDialog
from gui.importing.ratings import RatingsQuestion, lacking_ratings
from gui.importing.reading import reading_of
from gui.widgets.basics import label, row
from gui.widgets.fields import ChoiceField
from solver.formats.imported import Choice, Imported
from solver.project.project import Project

_KEPT = (
    "The project's targets, layout, clamps, stand and limits are kept. They were made for another "
    "blade, so check each of them."
)
_TITLES = {"unused": "Not used"}


class PreviewDialog(ImportDialog):
    chosen = Signal(str, str)
    """An option, such as the sheet, and the value with which to read the file again."""

    def __init__(self, parent: QWidget, found: Imported, project: Project, *, start_anew: bool):
        super().__init__(parent, "Import", "Import")
        self.found = found
        self.new_project = QRadioButton("Start a new project")
        self.this_project = QRadioButton(f"Import into “{project.name[:40].replace('&', '&&')}”")
        self.this_project.setToolTip(
            "The targets, the rig and the other settings are kept. The import can be undone."
        )
        (self.new_project if start_anew else self.this_project).setChecked(True)
        self.body.addWidget(label(f"{Path(found.file).name}: {found.kind}", "sentence"))
        self.choices = {choice.option: self._offer(choice) for choice in found.choices}
        self.ratings = RatingsQuestion(names) if (names := lacking_ratings(found)) else None
        self.file_view = FileView(found.views) if found.views else None
        self.reading = reading_of(found)
        sides, words = QHBoxLayout(), QVBoxLayout()
        words.addWidget(_account(found), 1)
        if self.ratings:
            words.addWidget(self.ratings)
        if self.file_view:
            sides.addWidget(self.file_view, 1)
        sides.addLayout(words, 1)
        if self.reading:
            (words if self.file_view else sides).addWidget(self.reading, 1)
        self.body.addLayout(sides, 1)
        if found.length is None:
            self.body.addWidget(label(f"This is imported into “{project.name[:40]}”.", "quiet"))
        elif project.blade or project.aero or project.targets != Project().targets:
            self._add_line(self.new_project, self.this_project)
            kept = label(_KEPT, "warning")
            self.body.addWidget(kept)
            kept.setVisible(False)
            self.this_project.toggled.connect(lambda on: kept.setVisible(on and start_anew))
        size = QSize(1280, 680) if self.file_view or self.reading else QSize(680, 380)
        self.resize(size.boundedTo(self.screen().availableSize()))

    def accept(self) -> None:
        self.go.setFocus()  # Takes a value that is still being typed.
        if self.ratings:
            if not self.ratings.is_valid:
                return
            self.found.set_turbine(**self.ratings.values)
        super().accept()

    def _add_line(self, *widgets: QWidget) -> None:
        line = QHBoxLayout()
        line.addWidget(row(*widgets))
        line.addStretch()
        self.body.addLayout(line)

    def _offer(self, choice: Choice) -> ChoiceField:
        field = ChoiceField(partial(self._choose, choice.option), dict(choice.values))
        field.show_value(choice.chosen)
        field.setMinimumWidth(280)
        self._add_line(label(choice.option.replace("_", " ").capitalize(), wrap=False), field)
        return field

    def _choose(self, option: str) -> None:
        self.chosen.emit(option, self.choices[option].value())
        self.reject()


def _account(found: Imported) -> QWidget:
    content = QWidget()
    layout = QVBoxLayout(content)
    layout.setSpacing(3)
    serious = {*found.warnings, *(each.note for each in found.origins.values() if each.sets_load)}
    for warning in found.warnings:
        if warning not in found.missing:
            layout.addWidget(label(warning, "warning"))
    for title, lines in found.account.items():
        if lines:
            layout.addWidget(label(_TITLES.get(title, title.capitalize()), "heading"))
        for line in lines:
            layout.addWidget(label(line, "warning" if line in serious else ""))
    layout.addStretch()
    area = QScrollArea(widgetResizable=True)
    area.setWidget(content)
    return area
