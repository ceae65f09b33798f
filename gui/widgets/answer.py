"""A page's answer: one plain sentence, the key figures, and any warnings."""

from collections.abc import Sequence
from typing import Literal

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QGridLayout, QLabel, QSizePolicy, QVBoxLayout

from gui.widgets.basics import as_sentence, label, restyle, show_text, tooltip
from gui.widgets.numbers import localised

Tone = Literal["neutral", "good", "bad"]
_BRIEF = 230


class AnswerPanel(QFrame):
    def __init__(self) -> None:
        super().__init__()
        self.setProperty("role", "card")
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.sentence = label(role="sentence")
        self.sentence.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.stale = label("Stale: the inputs changed after this result was computed.", "warning")
        self.figures: dict[str, str] = {}
        self.warnings: tuple[str, ...] = ()
        self._notes = label(role="warning")
        self._notes.mousePressEvent = lambda _: self._toggle_notes()  # type: ignore[method-assign]
        self._expanded = False
        self._tone: Tone = "neutral"
        self._cells: list[tuple[QLabel, QLabel]] = []
        self._grid = QGridLayout()
        self._grid.setHorizontalSpacing(24)
        self._grid.setVerticalSpacing(0)
        self._grid.setAlignment(Qt.AlignmentFlag.AlignLeft)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(12, 7, 12, 7)
        layout.setSpacing(4)
        layout.addWidget(self.stale)
        layout.addWidget(self.sentence)
        layout.addLayout(self._grid)
        layout.addWidget(self._notes)
        self.stale.hide()
        self.say("")

    def say(
        self,
        sentence: str,
        figures: Sequence[tuple[str, str]] = (),
        warnings: Sequence[str] = (),
        tone: Tone = "neutral",
    ) -> None:
        """`figures` are (caption, value with its unit); about seven fit."""
        self.sentence.setText(localised(sentence))
        self.figures, self.warnings, self._tone = dict(figures), tuple(warnings), tone
        self._show_figures(figures)
        self._show_notes()
        self.set_stale(not self.stale.isHidden())

    def fail(self, error: Exception | str) -> None:
        self.say(as_sentence(str(error)), tone="bad")

    def set_stale(self, stale: bool) -> None:
        self.stale.setVisible(stale)
        restyle(self, "tone", "stale" if stale else self._tone)

    def _show_figures(self, figures: Sequence[tuple[str, str]]) -> None:
        while len(self._cells) < len(figures):
            cell = label(role="figure", wrap=False), label(role="quiet", wrap=False)
            for line, part in enumerate(cell):
                self._grid.addWidget(part, line, len(self._cells))
            self._cells.append(cell)
        for index, (value, caption) in enumerate(self._cells):
            texts = figures[index] if index < len(figures) else ("", "")
            show_text(caption, texts[0])
            show_text(value, localised(texts[1]))

    def _show_notes(self) -> None:
        """Many warnings fold to the first, so that they leave room for the plots."""
        whole = "\n".join(f"⚠ {localised(warning)}" for warning in self.warnings)
        text = whole
        folds = len(self.warnings) > 2 or (len(self.warnings) == 2 and len(whole) > _BRIEF)
        if folds and not self._expanded:
            text = f"⚠ {localised(self.warnings[0])}  (click for {len(self.warnings) - 1} more)"
        show_text(self._notes, text)
        self._notes.setToolTip(tooltip(whole if folds else ""))

    def _toggle_notes(self) -> None:
        self._expanded = not self._expanded
        self._show_notes()
