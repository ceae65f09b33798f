"""The form, the plots and the editable table of the Targets page."""

from collections.abc import Callable
from typing import Any

import numpy as np

from gui.document import Document
from gui.tabs.rig.log_parts import POSITION
from gui.theme import BLUE, GREEN, GREY, ORANGE
from gui.widgets.form import Form
from gui.widgets.plot import Plot
from gui.widgets.table import TableWidget
from gui.widgets.table_model import Column, Rows
from solver.blade.modes import Direction
from solver.core.arrays import Floats
from solver.fatigue.targets import NO_STRENGTH, TargetTable
from solver.studies.rig.targets import restated

_SPECTRA_SHOWN = 4
_ENTERED = "entered in the table"
_EDITED = ", edited"


class BasisForm(Form):
    """The N and m of one direction's table. Counted cycles are summed again for new ones."""

    def __init__(self, document: Document, direction: Direction) -> None:
        self._direction = direction
        super().__init__(document, f"targets.{direction}", ["cycles", "exponent"])

    def _edit(self, name: str, value: float) -> None:
        edited = restated(self._document.project, self._direction, {name: value})
        self._document.apply("Edit the targets", edited)


class TargetPlot(Plot):
    def __init__(self) -> None:
        super().__init__("Target moment", POSITION, ("Moment", "kN m"))

    def show_targets(self, given: TargetTable | None, test: TargetTable | None) -> None:
        self.keep_only()
        if given is None or test is None:
            return
        self.line("Test amplitude", test.position, test.amplitude, BLUE, markers=True)
        if given != test:
            self._beside("Amplitude as given", given.position, given.amplitude, GREY, "dash")
        if test.mean is not None:
            self._beside("Design mean", test.position, test.mean, ORANGE, "dot")

    def show_about_zero(self, position: Floats, amplitude: Floats) -> None:
        self._beside("Test amplitude about a mean of zero", position, amplitude, GREEN, "dash")

    def _beside(self, name: str, position: Floats, moment: Floats, colour: str, style: str) -> None:
        """A line through one station alone would not show."""
        self.line(name, position, moment, colour, style=style, markers=position.size == 1)


class SpectrumPlot(Plot):
    def __init__(self) -> None:
        axes = ("Cycles of at least this range", ""), ("Range", "kN m")
        super().__init__("Load spectrum", *axes, log_x=True)
        self.item.getAxis("bottom").setTicks([[(power, f"1e{power}") for power in range(-3, 16)]])

    def show_spectrum(self, table: TargetTable | None) -> None:
        self.keep_only()
        if table is None or table.spectrum is None:
            return
        stations = table.spectrum.stations()
        chosen = np.unique(np.linspace(0, len(stations) - 1, _SPECTRA_SHOWN).astype(int))
        for colour, at in enumerate(chosen):
            ranges, _, counts = stations[at].condensed(table.exponent)
            order = np.argsort(-ranges)
            self.line(f"{table.position[at]:g} m", np.cumsum(counts[order]), ranges[order], colour)


def _same(entered: Any, held: Floats | None) -> bool:
    if entered is None or held is None:
        return entered is held
    return len(entered) == held.size and np.allclose(entered, held, rtol=1e-12, atol=0)


class TargetEditor(TableWidget):
    """An edit makes a plain table of it, as any counted cycles no longer match."""

    def __init__(self, take: Callable[[TargetTable | None], object], paste: Callable[[str], bool]):
        columns = [
            Column("Position", "m"),
            Column("Amplitude as given", "kN m", help="Half the range, at the table's own N."),
            Column("Mean", "kN m", optional=True),
            Column(
                "Test amplitude", "kN m", editable=False, help="At the test's N, with its factors."
            ),
            Column("Test range", "kN m", editable=False),
        ]
        super().__init__(columns, lambda rows: take(self._edited(rows)), _next_row, paste)
        self._table: TargetTable | None = None

    def show_targets(self, given: TargetTable | None, test: TargetTable | None) -> None:
        self._table = given
        if given is None or test is None:
            self.show_rows([])
            return
        means = [None] * given.position.size if given.mean is None else given.mean
        columns = given.position, given.amplitude, means, test.amplitude, 2 * test.amplitude
        self.show_rows(zip(*columns, strict=True))

    def _edited(self, rows: Rows) -> TargetTable | None:
        if not rows:
            return None
        position, amplitude, means, *_ = zip(*sorted(rows, key=lambda row: row[0]), strict=True)
        mean = None if set(means) == {None} else [value or 0.0 for value in means]
        values: dict[str, Any] = {"position": position, "amplitude": amplitude, "mean": mean}
        if (before := self._table) is None:
            return TargetTable.model_validate(values | {"source": _ENTERED})
        if all(_same(values[name], getattr(before, name)) for name in values):
            return before  # A cell was opened and closed, or its value was entered again.
        for name in ("positive_strength", "negative_strength"):
            if (strength := getattr(before, name)) is not None:
                unknown = np.interp(position, before.position, strength >= NO_STRENGTH) > 1e-9
                between = np.interp(position, before.position, strength)
                values[name] = np.where(unknown, NO_STRENGTH, between)
        source = before.source.removesuffix(_EDITED) + _EDITED * (before.source != _ENTERED)
        return before.replace(**values, spectrum=None, source=source)


def _next_row(rows: Rows, index: int) -> list[float | None]:
    if 0 < index < len(rows):
        position, amplitude = np.mean([row[:2] for row in rows[index - 1 : index + 1]], axis=0)
    else:
        position, amplitude = (rows[-1][0] + 1, rows[-1][1]) if rows else (0.0, 1e6)
    return [float(position), float(amplitude), None, None, None]
