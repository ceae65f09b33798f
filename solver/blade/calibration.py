"""Calibrating the model to the blade's measured mass, centre of gravity and frequencies."""

from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from solver.blade.beam import air_mass, build_beam
from solver.blade.modes import Direction, beam_modes
from solver.blade.table import Blade
from solver.core.arrays import Floats
from solver.core.errors import InputError
from solver.core.fields import setting
from solver.core.model import Model

DIRECTIONS: tuple[Direction, ...] = ("flap", "edge")
_TOLERANCE = 1e-8
_LARGEST_LOG_FACTOR = np.log(10.0)
_USUAL_FACTOR = 1.25
_AIR_DENSITY = 1.225

_FIRST = "Measured on the full-length blade, rigidly clamped and without fixtures."
_SECOND = "Optional. It adjusts the stiffness distribution, and needs the first frequency."
_DECAY = "Structural damping from a small-amplitude decay, as a percentage of critical damping."


def _measured(label: str, unit: str, limit: float, help: str, advanced: bool = False) -> float:
    field: float = setting(
        None, label, unit, gt=0, le=limit, help=help, blank="not measured", advanced=advanced
    )
    return field


class Calibration(Model):
    """Measurements of the real blade. The section table itself is never changed."""

    enabled: bool = setting(
        True, "Use the calibration", help="Untick to go back to the table as it was given."
    )
    mass: float | None = _measured("Mass", "kg", 1e6, "The whole blade, as weighed.")
    centre_of_gravity: float | None = _measured("Centre of gravity", "m", 1000, "From the root.")
    flap_frequency: float | None = _measured("First flap frequency", "Hz", 1000, _FIRST)
    edge_frequency: float | None = _measured("First edge frequency", "Hz", 1000, _FIRST)
    in_air: bool = setting(
        False,
        "Frequencies were measured in air",
        help="The air that moves with the blade lowers its flap frequency by a few per cent. Tick "
        "this for measured frequencies, or the rig model counts the air's mass twice. The section "
        "table must include the chord.",
    )
    flap_damping: float | None = _measured("Flap damping", "%", 0.3, _DECAY)
    edge_damping: float | None = _measured("Edge damping", "%", 0.3, _DECAY)
    second_flap_frequency: float | None = _measured(
        "Second flap frequency", "Hz", 1000, _SECOND, True
    )
    second_edge_frequency: float | None = _measured(
        "Second edge frequency", "Hz", 1000, _SECOND, True
    )

    @property
    def active(self) -> bool:
        return self.enabled and self != Calibration(in_air=self.in_air)


@dataclass(frozen=True)
class Calibrated:
    """The adjusted blade, and the factor on each adjusted column at each section."""

    blade: Blade
    factors: dict[str, Floats]
    warnings: tuple[str, ...]


@dataclass(frozen=True)
class _Measurement:
    """One measurement, and the term of exp(a + b (x/L - 1/2)) on a column that it sets."""

    name: str
    column: str
    power: int
    value: float


@lru_cache(maxsize=16)
def calibrate(blade: Blade, calibration: Calibration) -> Calibrated:
    """Multiply mass and stiffness by exp(a + b (x/L - 1/2)) to match the measurements.

    Mass and first frequencies set the terms a; centre of gravity and second frequencies set the
    terms b (docs/theory/beam.md).
    """
    if not calibration.active:
        return Calibrated(blade, {}, ())
    goals = _goals(blade, calibration)
    factors = _factors(blade, goals, _solve(blade, goals, calibration.in_air)) if goals else {}
    damping = {
        f"{direction}_damping": measured
        for direction in DIRECTIONS
        if (measured := getattr(calibration, f"{direction}_damping")) is not None
    }
    warnings = tuple(
        f"Calibration scales the {column.replace('_', ' ')} by {factor.min():.2f} to "
        f"{factor.max():.2f}, which is more than usual manufacturing variation. Check the table's "
        "units and the measurements."
        for column, factor in factors.items()
        if np.abs(np.log(factor)).max() > np.log(_USUAL_FACTOR)
    )
    return Calibrated(_scaled(blade, factors).replace(**damping), factors, warnings)


def measurable(blade: Blade, in_air: bool = False) -> dict[str, float]:
    """The model's value of each `Calibration` field that it can be compared on."""
    beam = build_beam(blade)
    if in_air:
        beam = replace(beam, flap_mass=beam.flap_mass + air_mass(blade, beam.nodes, _AIR_DENSITY))
    modes = beam_modes(beam, count=12)
    frequency = dict(zip(modes.labels, modes.frequency.tolist(), strict=True))
    values = {"mass": blade.total_mass, "centre_of_gravity": blade.centre_of_gravity}
    for prefix, order in (("", 1), ("second_", 2)):
        for direction in DIRECTIONS:
            if f"{direction} {order}" in frequency:
                values[f"{prefix}{direction}_frequency"] = frequency[f"{direction} {order}"]
    return values


def _goals(blade: Blade, calibration: Calibration) -> list[_Measurement]:
    goals = []
    if calibration.mass is not None or calibration.centre_of_gravity is not None:
        goals.append(_Measurement("mass", "mass", 0, calibration.mass or blade.total_mass))
    if calibration.centre_of_gravity is not None:
        goals.append(_Measurement("centre_of_gravity", "mass", 1, calibration.centre_of_gravity))
    for direction in DIRECTIONS:
        name, column = f"{direction}_frequency", f"{direction}_stiffness"
        first, second = getattr(calibration, name), getattr(calibration, f"second_{name}")
        if first is not None:
            goals.append(_Measurement(name, column, 0, first))
        if second is not None:
            if first is None:
                raise InputError(f"the second {direction} frequency needs the first as well")
            goals.append(_Measurement(f"second_{name}", column, 1, second))
    return goals


def _solve(blade: Blade, goals: list[_Measurement], in_air: bool) -> Floats:
    """Newton's method on logarithms, in which the problem is nearly linear."""

    def misfit(terms: Floats) -> Floats:
        model = measurable(_scaled(blade, _factors(blade, goals, terms)), in_air)
        for goal in goals:
            if goal.name not in model:
                raise _out_of_reach(goal)
        return np.log([model[goal.name] / goal.value for goal in goals])

    terms, step = np.zeros(len(goals)), 1e-4
    start = errors = misfit(terms)
    for _ in range(30):
        if np.abs(errors).max() < _TOLERANCE:
            return terms
        slopes = [(misfit(terms + step * unit) - errors) / step for unit in np.eye(len(goals))]
        change = np.linalg.lstsq(np.transpose(slopes), -errors)[0]
        terms = terms + change / max(1.0, np.abs(change).max())
        factors = _factors(blade, goals, terms).values()
        if max(np.abs(np.log(factor)).max() for factor in factors) > _LARGEST_LOG_FACTOR:
            break
        errors = misfit(terms)
    raise _out_of_reach(goals[np.argmax(np.abs(start))])


def _out_of_reach(goal: _Measurement) -> InputError:
    return InputError(
        f"the measured {goal.name.replace('_', ' ')} ({goal.value:g}) cannot be matched by scaling "
        "the table by a factor of up to 10; check the value and the table's units",
        place="Calibration",
    )


def _factors(blade: Blade, goals: list[_Measurement], terms: Floats) -> dict[str, Floats]:
    span = blade.position / blade.length - 0.5
    factors: dict[str, Floats] = {}
    for goal, term in zip(goals, terms, strict=True):
        factors[goal.column] = factors.get(goal.column, 1.0) * np.exp(term * span**goal.power)
    return factors


def _scaled(blade: Blade, factors: dict[str, Floats]) -> Blade:
    return blade.replace(**{name: getattr(blade, name) * by for name, by in factors.items()})
