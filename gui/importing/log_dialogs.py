"""Asking what the channels of a log or a simulation result are."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any, Literal

from PySide6.QtWidgets import QFormLayout, QWidget

from gui.importing.frame import ImportDialog
from gui.widgets.basics import as_sentence, label, show_text
from gui.widgets.fields import ChoiceField
from gui.widgets.form import ModelForm
from gui.widgets.table import TableWidget
from gui.widgets.table_model import Column, Rows
from solver.blade.calibration import DIRECTIONS
from solver.core.errors import InputError
from solver.core.fields import setting
from solver.core.model import Model
from solver.fatigue.spectrum import LoadChannel
from solver.formats.options import ImportOptions
from solver.formats.series.channel_map import (
    check_distinct,
    recognise,
    recognised_channels,
    wind_channel,
)
from solver.formats.series.series_file import SeriesFile, listing
from solver.formats.tables.quantities import MOMENT

_DIRECTION_CHOICES = {"": "not used"} | {str(each): each.capitalize() for each in DIRECTIONS}


class LogAnswers(Model):
    rate: float | None = setting(
        None,
        "Sample rate",
        "Hz",
        ge=1e-6,
        le=1e9,
        blank="required",
        help="The file has no time column.",
    )
    unit: Literal["N", "kN", "MN"] | None = setting(
        None,
        "Unit, where the file has none",
        choices={"N": "N m, or N", "kN": "kN m, or kN", "MN": "MN m, or MN"},
        blank="Choose…",
    )
    skip: float = setting(
        0.0, "Skip the first", "s", ge=0, le=1e6, help="Excludes a simulation's start-up transient."
    )


class LogDialog(ImportDialog):
    """`fields` are those of `answers` that are asked. A subclass of `LogAnswers` can add more."""

    def __init__(
        self,
        parent: QWidget,
        title: str,
        series_file: SeriesFile,
        fields: Sequence[str],
        answers: type[LogAnswers] = LogAnswers,
    ):
        super().__init__(parent, title, "Read")
        self.series_file = series_file
        self.answers: Any = answers()
        self._asked = [name for name in fields if name != "rate" or not series_file.has_time]
        self.form = ModelForm(answers, self._answer, self._asked)
        self.form.show_model(self.answers)
        self.choices: dict[str, ChoiceField] = {}
        self._lines = QFormLayout()
        self.body.addWidget(label(series_file.path.name, "sentence"))
        self.body.addLayout(self._lines)
        self.body.addWidget(self.form)
        self.setMinimumWidth(440)

    def add_choice(self, caption: str, chosen: str | None, blank: str | None = None) -> None:
        names: dict[Any, str] = {None: blank} if blank else {}
        field = ChoiceField(self.check, names | {name: name for name in self.series_file.names})
        field.show_value(chosen)
        field.setAccessibleName(caption)
        self.choices[caption] = field
        self._lines.addRow(caption, field)

    def with_unit(self, options: ImportOptions) -> ImportOptions:
        unit = self.answers.unit
        return options.replace(units={"moment": f"{unit} m", "force": unit} if unit else {})

    def lacks_unit(self, names: Sequence[str]) -> bool:
        """Whether some of these channels have no unit and none is chosen. Shows the choice."""
        unsaid = not all(self.series_file.units[self.series_file.index(name)] for name in names)
        self.form.show_fields(unit=unsaid)
        return unsaid and self.answers.unit is None

    def accept(self) -> None:
        """Return in a field that was refused must not go on with the value before it."""
        if not any(map(self.form.problem, self._asked)):
            super().accept()

    def check(self) -> None:
        """Let the user go on only with all that is needed."""

    def _answer(self, name: str, value: Any) -> None:
        self.answers = self.answers.replace(**{name: value})
        self.check()


class ChannelDialog(LogDialog):
    """The channel-to-station map; and, for `paths`, each file's mean wind."""

    def __init__(
        self,
        parent: QWidget,
        series_file: SeriesFile,
        known: Sequence[LoadChannel],
        paths: Sequence[Path] = (),
    ):
        super().__init__(
            parent, "Channels and stations", series_file, ["rate", "unit", *["skip"] * bool(paths)]
        )
        self.table = TableWidget(
            [
                Column("Channel", kind=str, editable=False),
                Column("Unit", kind=str, editable=False),
                Column("Direction", kind=str, choices=_DIRECTION_CHOICES),
                Column("Position", "m", optional=True, help="From the blade root."),
                Column(
                    "Reversed",
                    kind=bool,
                    help="In Spanwise, moments are positive downwind and toward the leading edge.",
                ),
            ],
            lambda rows: self._edited(self.table, rows),
        )
        self.table.show_rows(self._first_rows(known))
        self.winds = TableWidget(
            [Column("File", kind=str, editable=False), Column("Mean wind", "m/s", optional=True)],
            lambda rows: self._edited(self.winds, rows),
        )
        self.winds.show_rows([path.name, None] for path in paths)
        self._wind_channel, self.problem = wind_channel(series_file), label(role="quiet")
        self.body.insertWidget(1, self.table, 3)
        if paths:
            channel = self._wind_channel
            blank = f'If it is blank, the mean of "{channel}" is used.' if channel else ""
            self.body.insertWidget(2, label(f"Enter each series' mean wind at the hub. {blank}"))
            self.body.insertWidget(3, self.winds, 2)
        self.body.addWidget(self.problem)
        self.resize(680, 600 if paths else 440)
        self.check()

    @property
    def channels(self) -> tuple[LoadChannel, ...]:
        return tuple(
            LoadChannel(name=name, direction=direction, position=position, sign=-1 if back else 1)
            for name, _, direction, position, back in self.table.rows
            if direction and position is not None
        )

    @property
    def speeds(self) -> list[float | None]:
        return [speed for _, speed in self.winds.rows]

    def check(self) -> None:
        try:
            check_distinct(self.channels)
            if self.lacks_unit([channel.name for channel in self.channels]):
                raise InputError("choose the unit of the moments")
            if not self.channels:
                raise InputError("give each bending moment its direction and position")
            if None in self.speeds and not self._wind_channel:
                raise InputError("give each file its mean wind")
            problem = ""
        except InputError as error:
            problem = as_sentence(str(error))
        unplaced = [row[0] for row in self.table.rows if row[2] and row[3] is None]
        note = f"Not used, as no position is given: {listing(unplaced)}." if unplaced else ""
        show_text(self.problem, problem or note)
        self.go.setEnabled(not problem)

    def _edited(self, table: TableWidget, rows: Rows) -> None:
        table.show_rows(rows)
        self.check()

    def _first_rows(self, known: Sequence[LoadChannel]) -> Rows:
        """The map used before, if it fits this file; or else what the channel names indicate."""
        fits = known and all(channel.name in self.series_file.names for channel in known)
        mapped = {
            each.name: each for each in (known if fits else recognised_channels(self.series_file))
        }
        rows: Rows = []
        for name, unit in zip(self.series_file.names, self.series_file.units, strict=True):
            direction, _, sign = recognise(name)
            if each := mapped.get(name):
                rows.append([name, unit, each.direction, each.position, each.sign < 0])
            elif not unit or MOMENT.parse(unit):
                rows.append([name, unit, direction or "", None, sign < 0])
        return sorted(rows, key=lambda row: not row[2])
