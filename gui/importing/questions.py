"""The short questions that a file can raise: a number that it lacks, or which reading is meant."""

from pathlib import Path

from PySide6.QtWidgets import QHBoxLayout, QLineEdit, QListWidget, QVBoxLayout, QWidget

from gui.importing.frame import ImportDialog
from gui.widgets.basics import as_sentence, label, row, show_text, tooltip
from gui.widgets.numbers import parse_number
from solver.core.errors import InputError
from solver.core.fields import Setting, setting_of
from solver.formats.options import Ambiguous, ImportOptions, NeedsChoice, NeedsNumber


def question_of(error: Ambiguous) -> str:
    where = ", ".join(filter(None, (Path(str(error.file)).name, error.place)))
    return as_sentence(f"{where}: {error.question}")


class QuestionDialog(ImportDialog):
    """The question and its answer, which goes in `answer`, beside the file if that is a table."""

    def __init__(self, parent: QWidget, title: str, error: Ambiguous, file_view: QWidget | None):
        super().__init__(parent, title, "Continue")
        self.answer, sides = QVBoxLayout(), QHBoxLayout()
        self.answer.addWidget(label(question_of(error)))
        sides.addLayout(self.answer, 2)
        self.body.addLayout(sides, 1)
        self.setMinimumWidth(440)
        if file_view is not None:
            sides.addWidget(file_view, 3)
            self.resize(1040, 480)


class NumberDialog(QuestionDialog):
    def __init__(
        self,
        parent: QWidget,
        error: NeedsNumber,
        options: ImportOptions,
        file_view: QWidget | None = None,
    ):
        names = [error.option, *["hub_radius"] * (error.option == "length")]
        settings = {name: setting_of(ImportOptions.model_fields[name]) for name in names}
        self._settings = {name: each or Setting(_words(name)) for name, each in settings.items()}
        super().__init__(parent, self._settings[error.option].label, error, file_view)
        self._asked, self._before, self.options = error.option, options, options
        self.fields = {name: QLineEdit() for name in names}
        for name, field in self.fields.items():
            shown = self._settings[name]
            caption = label(shown.label)
            caption.setMinimumWidth(130)
            field.setAccessibleName(shown.label)
            field.setToolTip(tooltip(shown.help))
            field.setPlaceholderText("" if name == error.option else "optional")
            field.textChanged.connect(self._check)
            self.answer.addWidget(row(caption, field, label(shown.unit, wrap=False)))
        self.problem = label(role="error")
        self.answer.addWidget(label(self._settings[error.option].help, "quiet"))
        self.answer.addWidget(self.problem)
        self.answer.addStretch()
        self.fields[error.option].setFocus()
        self._check()

    def _check(self) -> None:
        typed = {name: field.text() for name, field in self.fields.items() if field.text().strip()}
        problem = ""
        try:
            values = {k: parse_number(v, self._settings[k].unit) for k, v in typed.items()}
            self.options = self._before.replace(**values)
        except InputError as error:
            problem = as_sentence(str(error))
        show_text(self.problem, problem)
        self.go.setEnabled(not problem and self._asked in typed)


class ChoiceDialog(QuestionDialog):
    """No answer is chosen in advance, or Enter would turn the question into a guess."""

    def __init__(
        self,
        parent: QWidget,
        error: NeedsChoice,
        options: ImportOptions,
        file_view: QWidget | None = None,
    ):
        super().__init__(parent, "How to read the file", error, file_view)
        self._error, self._options = error, options
        self.choices = QListWidget()
        self.choices.setAccessibleName(_words(error.option))
        self.choices.setWordWrap(True)
        self.choices.setSpacing(2)
        self.choices.addItems(list(error.choices.values()))
        self.choices.itemSelectionChanged.connect(self._check)
        self.choices.itemDoubleClicked.connect(self.accept)
        self.answer.addWidget(self.choices)
        self._check()

    def _check(self) -> None:
        self.go.setEnabled(bool(self.choices.selectedItems()))

    @property
    def options(self) -> ImportOptions:
        value = list(self._error.choices)[self.choices.currentRow()]
        return self._options.replace(**{self._error.option: value})


def _words(option: str) -> str:
    return option.replace("_", " ").capitalize()
