"""A response's channels: their histories, spectra and statistics, and the modes' damping."""

from collections.abc import Mapping

import numpy as np
from PySide6.QtWidgets import QHBoxLayout, QVBoxLayout, QWidget

from gui.theme import BLUE, GREY, ORANGE
from gui.widgets.basics import grid
from gui.widgets.fields import ChoiceField
from gui.widgets.plot import Plot
from gui.widgets.table import TableWidget
from gui.widgets.table_model import Column
from solver.core.units import si_per
from solver.response.channels import CHANNELS
from solver.response.results import (
    Channel,
    ModeDamping,
    SpectralChannel,
    SpectralResponse,
    TimeResponse,
)
from solver.wind.estimates import Harmonics

_FREQUENCY = ("Frequency", "Hz")
_SPECTRUM_BANDS = 120


def _choices(*fields: ChoiceField) -> QHBoxLayout:
    layout = QHBoxLayout()
    layout.setSpacing(10)
    for field in fields:
        field.setFixedWidth(270)
        layout.addWidget(field)
    layout.addStretch()
    return layout


def _labels(channels: Mapping[str, Channel | SpectralChannel]) -> dict[str, str]:
    return {name: channel.label for name, channel in channels.items()}


class HistoryView(QWidget):
    """Two channels of the first run, one above the other."""

    def __init__(self, first: str, second: str):
        super().__init__()
        self._response: TimeResponse | None = None
        self.channels = [ChoiceField(self._draw, {n: CHANNELS[n].label}) for n in (first, second)]
        self.plots = [Plot("", ("Time", "s"), ("", "")) for _ in self.channels]
        self.plots[1].item.setXLink(self.plots[0].item)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 4, 0, 0)
        layout.setSpacing(0)
        layout.addLayout(_choices(*self.channels))
        layout.addWidget(grid(*self.plots, columns=1), 1)

    def show_response(self, response: TimeResponse | None) -> None:
        self._response = response
        if response is not None:
            for choice in self.channels:
                choice.set_choices(_labels(response.channels))
        self._draw()

    def _draw(self) -> None:
        for plot, choice in zip(self.plots, self.channels, strict=True):
            if self._response is None:
                plot.keep_only()
                continue
            channel = self._response.channels[choice.value()]
            plot.set_title(channel.label)
            plot.set_axes(y=(channel.label.partition(",")[0], channel.unit))
            plot.line("First run", self._response.time, channel.history, BLUE)
            plot.rule("Mean", y=float(channel.history.mean()))
            plot.item.getAxis("left").setWidth(76)


class SpectrumView(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._spectral: SpectralResponse | None = None
        self._timed: TimeResponse | None = None
        first = "root_out_of_plane"
        self.channel = ChoiceField(self._draw, {first: CHANNELS[first].label})
        self.wind = Plot("Wind", _FREQUENCY, ("Density", "(m/s)²/Hz"), log_x=True, log_y=True)
        self.response = Plot("Response", _FREQUENCY, ("Density", ""), log_x=True, log_y=True)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 4, 0, 0)
        layout.setSpacing(0)
        layout.addLayout(_choices(self.channel))
        layout.addWidget(grid(self.response, self.wind), 1)

    def show_responses(self, spectral: SpectralResponse | None, timed: TimeResponse | None) -> None:
        self._spectral, self._timed = spectral, timed
        if source := spectral or timed:
            self.channel.set_choices(_labels(source.channels))
        self._draw()

    def _draw(self) -> None:
        self.wind.keep_only()
        self.response.keep_only()
        spectral, timed, name = self._spectral, self._timed, self.channel.value()
        unit = CHANNELS[name].unit
        self.response.set_axes(y=("Density", f"({unit})²/Hz"))
        if timed is not None and name in timed.channels and timed.time.size > 8:
            history = timed.channels[name].history / si_per(unit)
            lines = Harmonics.of(history, timed.time[1] - timed.time[0], False, _SPECTRUM_BANDS)
            _spectrum(
                self.response, "Time domain, first run", lines.frequency, lines.density(), BLUE
            )
        if spectral is None:
            return
        frequency, density = (
            spectral.frequency,
            spectral.channels[name].spectrum / si_per(unit) ** 2,
        )
        _spectrum(self.response, "Frequency domain", frequency, density, ORANGE)
        _spectrum(self.wind, "At the hub", frequency, spectral.hub_wind_spectrum, BLUE)
        met = f"On the blade at {spectral.wind_position:.3g} m"
        _spectrum(self.wind, met, frequency, spectral.sampled_wind_spectrum, ORANGE)
        for order in (1, 2) if spectral.rotor_speed else ():
            for plot in (self.wind, self.response):
                harmonic = order * spectral.rotor_speed / (2 * np.pi)
                plot.rule("1P and 2P" if order == 1 else "_2P", x=harmonic, colour=GREY)


def _spectrum(plot: Plot, name: str, frequency: np.ndarray, density: np.ndarray, ink: str) -> None:
    shown = (frequency > 0) & (density > 1e-9 * density.max())
    if shown.any():
        plot.line(name, frequency[shown], density[shown], ink)


class ResponseStatisticsView(QWidget):
    def __init__(self) -> None:
        super().__init__()
        equivalent = "The 1 Hz damage-equivalent range, by rainflow counting, for the slope m."
        self.channels = TableWidget(
            [
                Column("Channel", kind=str),
                *(Column(name, digits=4) for name in ("Mean", "Std. dev.", "Maximum", "Minimum")),
                Column("Equivalent\nrange", digits=4, help=equivalent),
                Column("m", digits=3),
                Column("Std. dev.,\nspectral", digits=4),
                Column("Maximum,\nspectral", digits=4),
            ]
        )
        self.modes = TableWidget(
            [
                Column("Mode in the mean wind", kind=str),
                Column("Frequency", "Hz", digits=3),
                Column("Damping", "%", digits=3, help="Negative damping means instability."),
                Column("Aerodynamic part", "%", digits=3),
            ]
        )
        self.modes.fit_rows(3)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 4, 0, 0)
        layout.addWidget(self.channels, 1)
        layout.addWidget(self.modes)

    def show_responses(self, spectral: SpectralResponse | None, timed: TimeResponse | None) -> None:
        in_time = timed.channels if timed else {}
        in_frequency = spectral.channels if spectral else {}
        names = dict.fromkeys([*in_time, *in_frequency])
        self.channels.show_rows(_row(n, in_time.get(n), in_frequency.get(n)) for n in names)
        source = spectral or timed
        modes: tuple[ModeDamping, ...] = source.modes if source else ()
        self.modes.setVisible(bool(modes))
        self.modes.show_rows(
            [[m.label.capitalize(), m.frequency, m.damping, m.aerodynamic_damping] for m in modes],
            marked=[(index, 2) for index, mode in enumerate(modes) if mode.damping < 0],
        )


def _row(name: str, timed: Channel | None, spectral: SpectralChannel | None) -> list[object]:
    label, unit, _ = CHANNELS[name]

    def shown(channel: object, *fields: str) -> list[float | None]:
        return [getattr(channel, field) / si_per(unit) if channel else None for field in fields]

    return [
        f"{label} [{unit}]",
        *shown(timed, "mean", "std", "max", "min", "equivalent_range"),
        timed.exponent if timed else None,
        *shown(spectral, "std", "extreme"),
    ]
