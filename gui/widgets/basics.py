"""Labels, buttons and rows in the house style."""

import html
from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QGridLayout, QHBoxLayout, QLabel, QPushButton, QWidget


def label(text: str = "", role: str = "", *, wrap: bool = True) -> QLabel:
    """Plain text, whatever it holds. Roles: heading, sentence, figure, quiet, warning, error."""
    made = QLabel()
    made.setTextFormat(Qt.TextFormat.PlainText)
    made.setText(text)
    made.setWordWrap(wrap)
    made.setIndent(0)
    made.setProperty("role", role)
    if wrap:
        made.setMinimumWidth(1)  # A long path must not widen the window.
    return made


def show_text(target: QLabel, text: str) -> None:
    """Set a label's text, and hide the label while there is none."""
    target.setText(text)
    target.setVisible(bool(text))


def tooltip(text: str) -> str:
    """`text` as a tooltip that wraps and stays plain."""
    return f"<p>{html.escape(text).replace(chr(10), '<br>')}</p>" if text else ""


def button(
    text: str, action: Callable[[], object], help: str = "", *, primary: bool = False
) -> QPushButton:
    made = QPushButton(text)
    made.setToolTip(tooltip(help))
    made.setProperty("role", "primary" if primary else "")
    made.clicked.connect(lambda: action())
    return made


def row(*widgets: QWidget) -> QWidget:
    made = QWidget()
    layout = QHBoxLayout(made)
    layout.setContentsMargins(0, 0, 0, 0)
    for widget in widgets:
        layout.addWidget(widget)
    return made


def grid(*widgets: QWidget, columns: int = 2) -> QWidget:
    """Equal cells, filled row by row; the last widget takes what is left of its row."""
    made = QWidget()
    layout = QGridLayout(made)
    layout.setContentsMargins(0, 4, 0, 0)
    for index, widget in enumerate(widgets):
        line, column = divmod(index, columns)
        layout.addWidget(widget, line, column, 1, columns - column if widget is widgets[-1] else 1)
        layout.setRowStretch(line, 1)
        layout.setColumnStretch(column, 1)
    return made


def restyle(widget: QWidget, name: str, value: object) -> None:
    """Set a property that the style sheet reads."""
    if widget.property(name) != value:
        widget.setProperty(name, value)
        widget.style().unpolish(widget)
        widget.style().polish(widget)


def as_sentence(text: str) -> str:
    """An error's cause, which starts in lower case, as a sentence."""
    first_word = text.partition(" ")[0]
    start = text[:1].upper() if first_word.isalpha() else text[:1]
    return start + text[1:] + ("" if text.endswith((".", "?")) else ".")
