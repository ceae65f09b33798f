"""Asking what the channels of a modal test or a static pull are."""

from collections.abc import Sequence
from datetime import datetime

from PySide6.QtWidgets import QWidget

from gui.importing.log_dialogs import LogAnswers, LogDialog
from gui.widgets.basics import as_sentence, label, show_text
from gui.widgets.table import TableWidget
from gui.widgets.table_model import Column, Rows
from solver.blade.calibration import DIRECTIONS
from solver.core.errors import InputError
from solver.core.fields import setting
from solver.fatigue.gauge_models import parse_date
from solver.formats.series.series_file import SeriesFile
from solver.studies.measurements.pull_channels import (
    Channels,
    Pull,
    detect_angle,
    detect_pull_channels,
    detect_temperature,
    load_channels,
    named_positions,
)


class ModalTestDialog(LogDialog):
    def __init__(self, parent: QWidget, series_file: SeriesFile):
        super().__init__(parent, "Modal test", series_file, ["rate"])
        self.add_choice("Response", series_file.names[0])
        self.add_choice("Drive (sweep only)", None, "not logged")


class _PullAnswers(LogAnswers):
    every_station: bool = setting(
        True,
        "Calibrate every station that the names give",
        help="Untick to choose one station's channels.",
    )
    position: float | None = setting(
        None, "Gauges at", "m", ge=0, le=1000, blank="required", help="From the blade root."
    )
    pulled_at: float | None = setting(
        None,
        "Pulled at",
        "m",
        gt=0,
        le=1000,
        blank="moments",
        help="Where the loads act, if they were logged as forces. Blank if they are moments.",
    )
    date: str = setting(
        "", "Date", help="Such as 2026-03-14. If it is blank, the log's own date is used."
    )


class PullDialog(LogDialog):
    """For one log, or for one in each direction."""

    def __init__(self, parent: QWidget, files: Sequence[SeriesFile]):
        self.files, stations = files, named_positions(*files)
        self._has_stations = len(stations) > 1
        fields = ["every_station", "position", "pulled_at", "unit", "date"]
        super().__init__(parent, "Gauge calibration", files[0], fields, _PullAnswers)
        position = stations[0] if stations else None
        self.answers = self.answers.replace(position=position, every_station=self._has_stations)
        self.form.show_model(self.answers)
        evident = detect_pull_channels(*files, position=position)
        names = {name: name for each in files for name in each.names}
        for direction in DIRECTIONS:
            pair = evident.get(direction, (None, None))
            for role, name in zip(("gauge", "load"), pair, strict=True):
                self.add_choice(caption := f"{direction.capitalize()} {role}", None, "none")
                self.choices[caption].set_choices({None: "none", **names})
                self.choices[caption].show_value(name)
        self.add_choice("Temperature", detect_temperature(*files, position=position), "none")
        self.add_choice("Angle of the pull", detect_angle(*files), "as entered below")
        angle = Column("Angle", "deg", optional=True, help="0 is flap, and 90 is edge.")
        self.angles = TableWidget([Column("Log", kind=str, editable=False), angle], self._angled)
        self.angles.show_rows([each.path.name, None] for each in files)
        self.angles.fit_rows(min(len(files), 4))
        self.problem = label(role="quiet")
        self.body.addWidget(self.angles)
        self.body.addWidget(self.problem)
        self.check()

    @property
    def _channels(self) -> Channels:
        pairs = {
            way: tuple(
                self.choices[f"{way.capitalize()} {role}"].value() for role in ("gauge", "load")
            )
            for way in DIRECTIONS
        }
        return {way: (gauge, load) for way, (gauge, load) in pairs.items() if gauge and load}

    @property
    def _shares_load(self) -> bool:
        return len({load for _, load in self._channels.values()}) < len(self._channels)

    def _date(self) -> datetime | None:
        return parse_date(self.answers.date) if self.answers.date.strip() else None

    @property
    def pull(self) -> Pull:
        answers, angle = self.answers, None
        if self._shares_load:
            angle = self.choices["Angle of the pull"].value() or tuple(
                a for _, a in self.angles.rows
            )
        if answers.every_station:
            return Pull(None, {}, answers.pulled_at, angle, None, self._date())
        temperature = self.choices["Temperature"].value() or ""
        return Pull(
            answers.position, self._channels, answers.pulled_at, angle, temperature, self._date()
        )

    def check(self) -> None:
        every = self.answers.every_station
        for caption, field in self.choices.items():
            shown = self._shares_load if caption == "Angle of the pull" else not every
            self._lines.setRowVisible(field, shown)
        typed = self._shares_load and not self.choices["Angle of the pull"].value()
        self.angles.setVisible(typed)
        loads = load_channels(*self.files) if every else [n for _, n in self._channels.values()]
        units = [each.unit(name) for each in self.files for name in loads if name in each.names]
        self.form.show_fields(
            every_station=self._has_stations, position=not every, unit=not all(units)
        )
        try:
            if not loads:
                raise InputError("choose a gauge and its load")
            if not all(units) and self.answers.unit is None:
                raise InputError("choose the unit of the loads")
            if typed and any(angle is None for _, angle in self.angles.rows):
                raise InputError("one load serves both directions, so give each pull's angle")
            if not every and self.answers.position is None:
                raise InputError("enter the position of the gauges, which is 0 at the root")
            self._date()
            problem = ""
        except InputError as error:
            problem = as_sentence(str(error))
        show_text(self.problem, problem)
        self.go.setEnabled(not problem)

    def _angled(self, rows: Rows) -> None:
        self.angles.show_rows(rows)
        self.check()
