"""The wind in the rotor's plane, at any moment of the record."""

import numpy as np
from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QHideEvent
from PySide6.QtWidgets import QCheckBox, QSlider, QVBoxLayout, QWidget

from gui.tabs.wind.colour_map import ColourMap
from gui.theme import RED
from gui.widgets.basics import label, row
from gui.widgets.fields import ChoiceField
from solver.wind.survey import WindSurvey

COMPONENTS = ("Along the wind", "Lateral", "Vertical")
_FRAME_MS = 50


class FieldView(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._survey: WindSurvey | None = None
        self.map = ColourMap("Looking downwind", ("Left of the hub", "m"), ("Height", "m"))
        self.map.item.setAspectLocked(True)
        self.map.item.invertX(True)
        self.component = ChoiceField(self._draw, dict(enumerate(COMPONENTS)))
        self.component.setFixedWidth(140)
        self.slider = QSlider(Qt.Orientation.Horizontal)
        self.slider.setAccessibleName("Time")
        self.slider.valueChanged.connect(lambda: self._draw())
        self.clock = label(wrap=False)
        self.clock.setMinimumWidth(70)
        self._timer = QTimer(self, interval=_FRAME_MS)
        self._timer.timeout.connect(self._advance)
        self.play = QCheckBox("Play")
        self.play.toggled.connect(lambda on: self._timer.start() if on else self._timer.stop())
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 4, 0, 0)
        layout.addWidget(self.map, 1)
        layout.addWidget(row(self.component, self.play, self.slider, self.clock))

    def show_survey(self, survey: WindSurvey | None) -> None:
        self._survey = survey
        if survey is None:
            self.map.show_nothing()
            return
        turn = np.linspace(0, 2 * np.pi, 121)
        across, up = survey.radius * np.sin(turn), survey.radius * np.cos(turn)
        self.map.line("Path of the tips", across, survey.atmosphere.hub_height + up, RED)
        self.slider.setMaximum(len(survey.hub) - 1)
        self.slider.setPageStep(max(len(survey.hub) // 50, 1))
        self._draw()

    def hideEvent(self, event: QHideEvent) -> None:
        self.play.setChecked(False)

    def _advance(self) -> None:
        self.slider.setValue((self.slider.value() + 1) % (self.slider.maximum() + 1))

    def _draw(self) -> None:
        if self._survey is None:
            return
        field, step, component = self._survey.field, self.slider.value(), self.component.value()
        self.clock.setText(f"{step * field.time_step:.1f} s")
        self.map.show_values(
            (COMPONENTS[component], "m/s"),
            field.offsets,
            field.heights,
            field.velocity[step, :, :, component],
            self._survey.usual_ranges[component],
        )
