"""The moments that a fatigue test must reach."""

from functools import lru_cache
from typing import Self

import numpy as np
from pydantic import Field, model_validator

from solver.blade.modes import Direction
from solver.core.arrays import FloatArray, Floats
from solver.core.errors import InputError
from solver.core.fields import setting
from solver.core.model import Model
from solver.core.units import format_number, grouped
from solver.fatigue.cycles import Cycles
from solver.fatigue.damage import GoodmanDiagram, MeanCorrection
from solver.fatigue.settings import GoodmanSettings, LifeSettings, LoadFactors
from solver.fatigue.spectrum import MAX_RECORDS, MAX_STATIONS, LoadChannel, LoadRecord, Spectrum

DEFAULT_CYCLES = 2e6
DEFAULT_EXPONENT = 10.0
FEWEST_CYCLES = 1000
"""An N or a life of fewer cycles is more likely a misreading than a design load."""
_LARGEST_MOMENT = 1e12
NO_STRENGTH = _LARGEST_MOMENT
"""Stands in a column of strengths at a station where none is given."""
_COLUMNS = ("position", "amplitude", "mean", "positive_strength", "negative_strength")


class TargetTable(Model):
    """Moment amplitudes (N m) by station that do the design damage in `cycles` cycles.

    `factor` is the test load factor that the amplitudes already include. `spectrum` keeps the
    cycles that they represent, where those are known. The strengths are static moments.
    """

    position: FloatArray
    amplitude: FloatArray
    mean: FloatArray | None = None
    cycles: float = setting(
        DEFAULT_CYCLES,
        "Cycles N",
        ge=1,
        le=1e12,
        help="The number of cycles that the table's amplitudes refer to.",
    )
    exponent: float = setting(
        DEFAULT_EXPONENT,
        "S-N slope m",
        ge=1,
        le=30,
        help="Damage is proportional to the load to this power: about 10 for glass, 14 for carbon.",
    )
    source: str = ""
    factor: float = Field(default=1.0, gt=0, le=1000)
    positive_strength: FloatArray | None = None
    negative_strength: FloatArray | None = None
    spectrum: Spectrum | None = None

    @model_validator(mode="after")
    def _check_table(self) -> Self:
        if self.position.ndim != 1 or not 1 <= self.position.size <= MAX_STATIONS:
            raise InputError(f"a target table needs from 1 to {grouped(MAX_STATIONS)} stations")
        for name in _COLUMNS:
            values = getattr(self, name)
            if values is None:
                continue
            if values.shape != self.position.shape:
                raise InputError("needs one value for each station", place=name.replace("_", " "))
            _refuse(np.abs(values) > _LARGEST_MOMENT, name, "is too large; check the unit")
            if name != "mean":
                _refuse(values < 0, name, "must not be negative")
            if name.endswith("strength"):
                _refuse(values == 0, name, "must be above zero")
        rise = np.diff(self.position, prepend=-1)
        _refuse(rise <= 0, "position", "must be greater than the previous one")
        if not self.amplitude.any():
            raise InputError("every target amplitude is zero")
        if self.spectrum and not np.array_equal(self.spectrum.position, self.position):
            raise InputError("the load spectrum and the target table have different stations")
        return self

    @classmethod
    def of_spectrum(cls, spectrum: Spectrum, cycles: float, exponent: float, source: str) -> Self:
        """The equivalent amplitudes of counted cycles, about their damage-weighted means."""
        stations = spectrum.stations()
        return cls(
            position=spectrum.position,
            amplitude=np.array([each.equivalent_range(exponent, cycles) / 2 for each in stations]),
            mean=np.array([each.damaging_mean(exponent) for each in stations]),
            cycles=cycles,
            exponent=exponent,
            source=source,
            spectrum=spectrum,
        )

    def restated(self, cycles: float, exponent: float) -> Self:
        """Counted cycles summed again at this N and m; or a plain table declared to have them."""
        declared = self.replace(cycles=cycles, exponent=exponent)
        if self.spectrum is None:
            return declared
        summed = self.of_spectrum(self.spectrum, cycles, exponent, self.source)
        return declared.replace(amplitude=summed.amplitude * self.factor, mean=summed.mean)

    def converted(self, cycles: float) -> Self:
        """The amplitudes that do the same damage in another number of cycles."""
        declared = self.replace(cycles=cycles)
        scale = (self.cycles / cycles) ** (1 / self.exponent)
        return declared.replace(amplitude=self.amplitude * scale)

    @property
    def basis(self) -> str:
        """The measure, m, N and load factor, to be stated with every equivalent load."""
        factor = "no load factor" if self.factor == 1 else f"load factor {self.factor:.4g} included"
        return f"amplitudes, m = {self.exponent:g}, N = {format_number(self.cycles)}, {factor}"

    def design_cycles(self) -> list[Cycles]:
        """The cycles at each station, without the load factor."""
        if self.spectrum is not None:
            return self.spectrum.stations()
        means = np.zeros_like(self.amplitude) if self.mean is None else self.mean
        rows = np.broadcast_arrays(2 * self.amplitude / self.factor, means, float(self.cycles))
        return [Cycles(*station[:, None]) for station in np.transpose(rows)]


class Targets(Model):
    """The design loads as they were given, and what turns them into the test's."""

    flap: TargetTable | None = None
    edge: TargetTable | None = None
    cycles: float | None = setting(
        None,
        "Test cycles",
        ge=1,
        le=1e12,
        blank="as the table",
        help="Fewer cycles shorten the test and raise the load by (N table / N test)^(1/m).",
    )
    factors: LoadFactors = Field(default_factory=LoadFactors)
    goodman: GoodmanSettings = Field(default_factory=GoodmanSettings)
    life: LifeSettings = Field(default_factory=LifeSettings)
    channels: tuple[LoadChannel, ...] = ()
    records: tuple[LoadRecord, ...] = Field(default=(), max_length=MAX_RECORDS)

    def given(self, direction: Direction) -> TargetTable | None:
        return self.flap if direction == "flap" else self.edge

    def for_test(self, direction: Direction) -> TargetTable | None:
        """The table that the rig must meet: at the test's cycle count, with its load factors."""
        table = self.given(direction)
        return table and _for_test(table, self.cycles, self.factors)

    def mean_correction(self, direction: Direction) -> MeanCorrection | None:
        """The shifted-Goodman form of `for_test`, which gives the target about any mean."""
        table = self.for_test(direction)
        return _mean_correction(table, self.goodman, direction) if table else None


@lru_cache(maxsize=16)
def _for_test(table: TargetTable, cycles: float | None, factors: LoadFactors) -> TargetTable:
    if cycles is not None:
        table = table.converted(cycles)
    if not factors.enabled:
        return table
    factor = factors.total(table.cycles)
    return table.replace(amplitude=table.amplitude * factor / table.factor, factor=factor)


@lru_cache(maxsize=16)
def _mean_correction(
    table: TargetTable, settings: GoodmanSettings, direction: Direction
) -> MeanCorrection:
    """The target about a mean S_g: A_test = γ C(S_g) (sum n (A / C(S))^m / N)^(1/m), in N m.

    C is the shifted Goodman capacity, γ the load factor, and the sum is over each station's design
    cycles (docs/theory/fatigue.md). The result's `share` is A_test / C(S_g), of shape (station,).
    """
    stations = table.design_cycles()
    least = np.array([_least_strength(each, table.exponent, settings) for each in stations])
    least = np.maximum(least, 1e-9 * least.max())  # An unloaded station still needs a diagram.

    def strength(side: str) -> Floats:
        given: Floats | None = getattr(table, f"{side}_strength")
        first: float | None = getattr(settings, f"{direction}_{side}")
        guessed = least if first is None else least * first / least[0]
        return guessed if given is None else np.where(given < NO_STRENGTH, given, guessed)

    diagram = GoodmanDiagram(
        strength("positive"), strength("negative"), settings.mean_factor, settings.amplitude_factor
    )
    usage = np.empty(len(stations))
    for index, cycles in enumerate(stations):
        if not diagram.station(index).holds(cycles.means[cycles.ranges > 0]).all():
            raise InputError(
                "a mean design load exceeds the static strength; increase the strength",
                place=f"{direction} target at {table.position[index]:g} m",
            )
        usage[index] = diagram.station(index).usage(cycles, table.exponent)
    return MeanCorrection(diagram, table.factor * usage / table.cycles ** (1 / table.exponent))


def _least_strength(cycles: Cycles, exponent: float, settings: GoodmanSettings) -> float:
    """The strength, equal on both sides, at which Miner's sum of these cycles is 1."""
    for_mean = settings.mean_factor * float(np.abs(cycles.means).max(initial=0.0))
    low, high = (
        0.0,
        for_mean + settings.amplitude_factor * cycles.equivalent_range(exponent, 1.0) / 2,
    )
    if not cycles.ranges.any():
        return high
    for _ in range(50):
        middle = np.array((low + high) / 2)
        diagram = GoodmanDiagram(middle, middle, settings.mean_factor, settings.amplitude_factor)
        enough = diagram.holds(cycles.means).all() and diagram.usage(cycles, exponent) <= 1
        low, high = (low, float(middle)) if enough else (float(middle), high)
    return high


def _refuse(bad: np.ndarray, column: str, cause: str) -> None:
    if bad.any():
        raise InputError(cause, place=f"station {np.argmax(bad) + 1}, {column.replace('_', ' ')}")
