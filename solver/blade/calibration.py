"""Calibrating the model to the blade's measured mass, centre of gravity and frequencies."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from solver.blade.calibration_fit import FREQUENCY_ERROR, Fit, Measurement, fit, scaled
from solver.blade.full_modes import full_modes
from solver.blade.modes import Direction, Modes
from solver.blade.table import Blade
from solver.core.arrays import Floats
from solver.core.errors import InputError
from solver.core.fields import setting
from solver.core.model import Model
from solver.core.units import format_quantity

DIRECTIONS: tuple[Direction, ...] = ("flap", "edge")
_USUAL_FACTOR = 1.25
_USUAL_ROOT_LOSS = 0.15
_ALIKE = 0.05
_AIR_DENSITY = 1.225

_SWAPPED = (
    "the measured flap and edge frequencies lie the other way round from the model's: check that "
    "they are not swapped"
)
_FIRST = "Measured on the full-length blade, without fixtures."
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
    root_stiffness: float | None = setting(
        None,
        "Root stiffness in the test",
        "MN m/rad",
        ge=1,
        le=1e15,
        blank="rigid or fitted",
        help="Rotational stiffness of the stand and adapter on which the frequencies were "
        "measured, if it is known. The rig uses it too, unless its own stand has one.",
    )
    fit_root: bool = setting(
        False,
        "Fit the root's stiffness",
        help="A flexible stand lowers the edge frequency more than the flap frequency. The fit "
        "gives that part to the stand, and the rest to the blade. The rig uses the result, unless "
        "its own stand has a stiffness.",
    )
    _later_fields = ("root_stiffness", "fit_root")

    @property
    def active(self) -> bool:
        """Whether it is on, and holds a measurement."""
        return self.enabled and self != Calibration(in_air=self.in_air, fit_root=self.fit_root)

    @property
    def has_frequency(self) -> bool:
        return self.enabled and (self.flap_frequency or self.edge_frequency) is not None

    @property
    def fits_root(self) -> bool:
        return self.fit_root and self.root_stiffness is None and self.has_frequency


@dataclass(frozen=True)
class Calibrated:
    """The adjusted blade, and the factor on each adjusted column at each section.

    `root_stiffness` [N m/rad] is the stand's, given or fitted. It is no part of the blade.
    `root_range` is what a fitted one may be, for a usual error in the frequencies.
    """

    blade: Blade
    factors: dict[str, Floats]
    warnings: tuple[str, ...]
    root_stiffness: float | None = None
    root_range: tuple[float, float | None] | None = None


@lru_cache(maxsize=16)
def calibrate(blade: Blade, calibration: Calibration) -> Calibrated:
    """Multiply mass and stiffness by exp(a + b (x/L - 1/2)) to match the measurements.

    Mass and first frequencies set the terms a; centre of gravity and second frequencies set the
    terms b (docs/theory/beam.md).
    """
    if not calibration.active:
        return Calibrated(
            blade, {}, tuple(_root_warnings(calibration, Fit({}, None))) * calibration.enabled
        )
    goals = _goals(blade, calibration)

    def measure(trial: Blade, root_stiffness: float | None) -> dict[str, float]:
        return measurable(trial, calibration.in_air, root_stiffness)

    given = calibration.root_stiffness
    found, swapped = Fit({}, given), _looks_swapped(blade, calibration)
    try:
        found = fit(blade, goals, measure, given, calibration.fits_root) if goals else found
    except InputError as error:
        if swapped:
            raise InputError(_SWAPPED, place="Calibration") from error
        raise
    factors, root, _ = found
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
    warnings += (f"{_SWAPPED.capitalize()}.",) * swapped
    warnings += tuple(_root_warnings(calibration, found))
    blade = scaled(blade, factors).replace(**damping)
    if root is not None and (loss := _frequency_loss(blade, root)) > _USUAL_ROOT_LOSS:
        warnings += (
            f"The root's flexibility lowers the blade's frequencies by up to {100 * loss:.0f} %, "
            "which is more than a usual stand does. Check the measurements and their units.",
        )
    return Calibrated(blade, factors, warnings, root, found.root_range)


def _looks_swapped(blade: Blade, calibration: Calibration) -> bool:
    flap, edge = calibration.flap_frequency, calibration.edge_frequency
    if flap is None or edge is None or abs(np.log(edge / flap)) < _ALIKE:
        return False
    model = measurable(blade)
    ratio = np.log(model.get("edge_frequency", np.inf) / model.get("flap_frequency", 1e300))
    return bool(abs(ratio) > _ALIKE and (ratio > 0) != (edge > flap))


def rough_stiffness(root_stiffness: float) -> str:
    """To two digits, which is all that a fit can give."""
    return format_quantity(float(f"{root_stiffness:.2g}"), "MN m/rad")


def range_text(root_range: tuple[float, float | None]) -> str:
    least, most = root_range
    if most is None:
        return f"{rough_stiffness(least)} to rigid"
    return f"{rough_stiffness(least).removesuffix(' MN m/rad')} to {rough_stiffness(most)}"


def _frequency_loss(blade: Blade, root_stiffness: float) -> float:
    rigid, soft = (full_modes(blade, root_stiffness=k, count=2) for k in (None, root_stiffness))
    return float(1 - (soft.frequency / rigid.frequency).min())


def _root_warnings(calibration: Calibration, found: Fit) -> Iterator[str]:
    if not calibration.fits_root:
        if calibration.fit_root and calibration.root_stiffness is not None:
            yield "The root's stiffness is given, so it is not fitted."
        elif calibration.fit_root:
            yield "The root's stiffness is not fitted, because no frequency is measured."
    elif found.root_stiffness is None or found.root_range is None:
        yield "The frequencies show no flexibility of the root, so it is taken as rigid."
    elif calibration.flap_frequency is None or calibration.edge_frequency is None:
        yield (
            "The frequencies of one direction cannot tell a soft root from a soft blade, so the "
            "fitted root stiffness is uncertain. Enter the first frequency in both flap and edge."
        )
    else:
        yield (
            f"The fitted root stiffness of {rough_stiffness(found.root_stiffness)} is rough. An "
            f"error of {100 * FREQUENCY_ERROR:g} % in the frequencies allows "
            f"{range_text(found.root_range)}, and so does a blade that differs from its table by "
            f"{400 * FREQUENCY_ERROR:g} % more in one direction than in the other. Measure the "
            "root's rotation under a known moment, and enter that stiffness."
        )


def measured_modes(blade: Blade, in_air: bool, root_stiffness: float | None, count: int) -> Modes:
    """The modes as a modal test finds them."""
    air_density = _AIR_DENSITY * in_air
    return full_modes(blade, root_stiffness=root_stiffness, air_density=air_density, count=count)


def measurable(
    blade: Blade, in_air: bool = False, root_stiffness: float | None = None
) -> dict[str, float]:
    """The model's value of each `Calibration` field that it can be compared on."""
    modes = measured_modes(blade, in_air, root_stiffness, 12)
    frequency = dict(zip(modes.labels, modes.frequency.tolist(), strict=True))
    values = {"mass": blade.total_mass, "centre_of_gravity": blade.centre_of_gravity}
    for prefix, order in (("", 1), ("second_", 2)):
        for direction in DIRECTIONS:
            if f"{direction} {order}" in frequency:
                values[f"{prefix}{direction}_frequency"] = frequency[f"{direction} {order}"]
    return values


def _goals(blade: Blade, calibration: Calibration) -> list[Measurement]:
    goals = []
    if calibration.mass is not None or calibration.centre_of_gravity is not None:
        goals.append(Measurement("mass", "mass", 0, calibration.mass or blade.total_mass))
    if calibration.centre_of_gravity is not None:
        goals.append(Measurement("centre_of_gravity", "mass", 1, calibration.centre_of_gravity))
    for direction in DIRECTIONS:
        name, column = f"{direction}_frequency", f"{direction}_stiffness"
        first, second = getattr(calibration, name), getattr(calibration, f"second_{name}")
        if first is not None:
            goals.append(Measurement(name, column, 0, first))
        if second is not None:
            if first is None:
                raise InputError(f"the second {direction} frequency needs the first as well")
            goals.append(Measurement(f"second_{name}", column, 1, second))
    return goals
