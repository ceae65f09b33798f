"""The short questions that a file can raise: its length, or which sheet or set to read."""

from pathlib import Path

from PySide6.QtWidgets import QLineEdit, QListWidget, QWidget

from gui.importing.frame import ImportDialog
from gui.widgets.basics import as_sentence, label, row, show_text
from gui.widgets.numbers import parse_number
from solver.core.errors import InputError
from solver.formats.options import Ambiguous, ImportOptions, NeedsChoice


def question_of(error: Ambiguous) -> str:
    where = ", ".join(filter(None, (Path(str(error.file)).name, error.place)))
    return as_sentence(f"{where}: {error.question}")


class LengthDialog(ImportDialog):
    def __init__(self, parent: QWidget, error: Ambiguous, options: ImportOptions):
        super().__init__(parent, "Blade length", "Continue")
        self.options = options
        self.length, self.hub_radius = QLineEdit(), QLineEdit()
        self.hub_radius.setPlaceholderText("only for a rotating blade")
        self.problem = label(role="error")
        self.body.addWidget(label(question_of(error)))
        for name, field in (("Length, root to tip", self.length), ("Hub radius", self.hub_radius)):
            caption = label(name, wrap=False)
            caption.setMinimumWidth(130)
            field.setAccessibleName(name)
            field.textChanged.connect(self._check)
            self.body.addWidget(row(caption, field, label("m", wrap=False)))
        self.body.addWidget(self.problem)
        self.setMinimumWidth(440)
        self._check()

    def _check(self) -> None:
        typed = {"length": self.length.text(), "hub_radius": self.hub_radius.text()}
        problem = ""
        try:
            values = {k: parse_number(v, "m") if v.strip() else None for k, v in typed.items()}
            self.options = self.options.replace(**values)
        except InputError as error:
            problem = as_sentence(str(error))
        show_text(self.problem, problem)
        self.go.setEnabled(not problem and self.options.length is not None)


class ChoiceDialog(ImportDialog):
    def __init__(self, parent: QWidget, error: NeedsChoice, options: ImportOptions):
        super().__init__(parent, f"Choose the {error.option}", "Continue")
        self._error, self._options = error, options
        self.choices = QListWidget()
        self.choices.addItems(list(error.choices.values()))
        self.choices.setCurrentRow(0)
        self.choices.itemDoubleClicked.connect(self.accept)
        self.body.addWidget(label(question_of(error)))
        self.body.addWidget(self.choices)
        self.setMinimumWidth(440)

    @property
    def options(self) -> ImportOptions:
        value = list(self._error.choices)[self.choices.currentRow()]
        return self._options.replace(**{self._error.option: value})
