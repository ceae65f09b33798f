"""Mean and extremes of both domains along the blade."""

from collections.abc import Mapping

from PySide6.QtWidgets import QHBoxLayout, QVBoxLayout, QWidget

from gui.tabs.blade.properties import SPAN
from gui.theme import BLUE, GREEN, GREY, ORANGE
from gui.widgets.basics import grid, label
from gui.widgets.fields import ChoiceField
from gui.widgets.plot import Plot
from solver.response.results import DIRECTIONS
from solver.response.storm import AlongSpan

FREQUENCY_DOMAIN, TIME_DOMAIN = "Frequency domain", "Time domain"
_COLOURS = (ORANGE, BLUE, GREEN)


class SpanView(QWidget):
    def __init__(self, direction: str):
        super().__init__()
        self._responses: Mapping[str, AlongSpan | None] = {}
        names = {each: each.replace("_", " ").capitalize() for each in DIRECTIONS}
        self.direction = ChoiceField(self._draw, names)
        self.direction.setFixedWidth(140)
        self.direction.show_value(direction)
        self.deflection = Plot("Deflection", SPAN, ("Deflection", "m"))
        self.moment = Plot("Moment", SPAN, ("Bending moment", "kN m"))
        choices = QHBoxLayout()
        choices.setSpacing(10)
        choices.addWidget(self.direction)
        choices.addWidget(label("Solid: largest value. Dotted: smallest.", "quiet"), 1)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 4, 0, 0)
        layout.setSpacing(0)
        layout.addLayout(choices)
        layout.addWidget(grid(self.deflection, self.moment), 1)

    def show_responses(self, responses: Mapping[str, AlongSpan | None]) -> None:
        """Up to three, by name. The mean is that of the first one present."""
        self._responses = responses
        self._draw()

    def _draw(self) -> None:
        for plot, quantity in ((self.deflection, "deflection"), (self.moment, "moment")):
            plot.keep_only()
            for (name, response), colour in zip(self._responses.items(), _COLOURS, strict=False):
                if response is None:
                    continue
                found = getattr(response, quantity)[self.direction.value()]
                if not plot.series:
                    plot.line("Mean", response.position, found.mean, GREY, style="dash")
                plot.line(name, response.position, found.max, colour)
                plot.line(f"_{name}, smallest", response.position, found.min, colour, style="dot")
