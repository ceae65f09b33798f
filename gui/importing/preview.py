"""What a file contains, what is assumed and what is missing, shown before the project changes."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QHBoxLayout, QRadioButton, QScrollArea, QVBoxLayout, QWidget

from gui.importing.frame import ImportDialog
from gui.importing.ratings import RatingsQuestion, lacking_ratings
from gui.widgets.basics import label, row
from gui.widgets.fields import ChoiceField
from gui.widgets.plot import Plot
from solver.formats.imported import Choice, Imported
from solver.project.project import Project

_POSITION = ("Position", "m")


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
        sides, words = QHBoxLayout(), QVBoxLayout()
        words.addWidget(_account(found), 1)
        if self.ratings:
            words.addWidget(self.ratings)
        sides.addLayout(words, 1)
        self.body.addLayout(sides, 1)
        if found.length is None:
            self.body.addWidget(label(f"This is imported into “{project.name[:40]}”.", "quiet"))
            self.resize(680, 380)
        else:
            sides.addLayout(_plots(found), 1)
            if project != Project():
                self._add_line(self.new_project, self.this_project)
            self.resize(1040, 600)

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
        self._add_line(label(choice.option.capitalize(), wrap=False), field)
        return field

    def _choose(self, option: str) -> None:
        self.chosen.emit(option, self.choices[option].value())
        self.reject()


def _account(found: Imported) -> QWidget:
    content = QWidget()
    layout = QVBoxLayout(content)
    layout.setSpacing(3)
    for warning in found.warnings:
        if warning not in found.missing:
            layout.addWidget(label(warning, "warning"))
    for title, lines in found.account.items():
        if lines:
            layout.addWidget(label(title.capitalize(), "heading"))
        for line in lines:
            layout.addWidget(label(line, "warning" if line in found.warnings else ""))
    layout.addStretch()
    area = QScrollArea(widgetResizable=True)
    area.setWidget(content)
    return area


def _plots(found: Imported) -> QVBoxLayout:
    blade, aero, plots = found.blade, found.aero, []
    if blade is not None:
        plots.append(Plot("Mass", _POSITION, ("Mass", "kg/m")))
        plots[-1].line("Mass", blade.position, blade.mass, 0)
        plots.append(Plot("Bending stiffness", _POSITION, ("Stiffness", "N m²"), log_y=True))
        plots[-1].line("Flap", blade.position, blade.flap_stiffness, 0)
        plots[-1].line("Edge", blade.position, blade.edge_stiffness, 1)
    elif aero is not None:
        for name, unit, values in (("Chord", "m", aero.chord), ("Twist", "deg", aero.twist)):
            plots.append(Plot(name, _POSITION, (name, unit)))
            plots[-1].line(name, aero.position, values, 0)
    layout = QVBoxLayout()
    for plot in plots:
        layout.addWidget(plot)
    return layout
