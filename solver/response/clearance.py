"""The gap between the tower and a blade of an upwind rotor as it passes, pointing down."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

import numpy as np

from solver.core.arrays import Floats
from solver.core.fields import setting
from solver.core.model import Model
from solver.core.units import DEGREE

USUAL_MARGIN = 0.3
"""The share of the unloaded clearance that is kept when no margin is given."""

MAX_TILT = 30 * DEGREE
MAX_OVERHANG = 50.0


class ClearanceSettings(Model):
    margin: float | None = setting(
        None,
        "Margin",
        "m",
        ge=0,
        le=50,
        help="The gap that must remain between the bent tip and the tower's surface. "
        "Automatic uses 30 % of the unloaded gap.",
    )
    deflection_factor: float = setting(
        1.0, "Deflection factor", ge=1, le=3, help="A safety factor on every deflection."
    )
    tower_radius: float | None = setting(
        None,
        "Tower radius",
        "m",
        ge=0,
        le=20,
        help="The radius at the height of the blade's tip. Automatic uses the tower's diameters.",
    )
    include_storm: bool = setting(
        False,
        "Include the storm",
        help="Also check the margin in the storm, with the parked blade in front of the tower.",
    )


@dataclass(frozen=True)
class TowerPassage:
    """Deflection and prebend are positive downwind, at `position` along the blade."""

    position: Floats
    prebend: Floats
    hub_radius: float
    hub_height: float
    overhang: float
    tilt: float
    cone: float
    tower_height: Floats
    tower_radius: Floats

    def outline(self, deflection: Floats | float = 0.0) -> tuple[Floats, Floats]:
        """The blade's axis: x downwind of the tower's axis, and z above the ground."""
        lean = self.tilt + self.cone
        along, normal = self.hub_radius + self.position, self.prebend + deflection
        x = -self.overhang * math.cos(self.tilt) - along * math.sin(lean) + normal * math.cos(lean)
        return x, self.hub_height - along * math.cos(lean) - normal * math.sin(lean)

    def gaps(self, deflection: Floats | float = 0.0) -> Floats:
        """The horizontal gap (m) from each station to the tower's surface.

            gap = h cos τ + r sin(τ + β) - (p + d) cos(τ + β) - a

        h is the overhang, τ the tilt, β the cone, r the distance from the apex, p the prebend and a
        the tower's radius. The `deflection` d is (..., station), in m.
        """
        x, z = self.outline(deflection)
        return np.asarray(-x - np.interp(z, self.tower_height, self.tower_radius))

    def clearance(self, deflection: Floats | float = 0.0) -> float:
        """The gap at the tip; below zero the blade strikes."""
        return float(self.gaps(deflection)[-1])

    def margin(self, asked: float | None) -> float:
        return max(USUAL_MARGIN * self.clearance(), 0.0) if asked is None else asked

    def least_tilt(self, deflection: Floats, margin: float | None) -> float | None:
        """The least tilt, from level up, that keeps the margin. None if 30 degrees does not."""
        return _least(lambda tilt: replace(self, tilt=tilt).spare(deflection, margin), MAX_TILT)

    def least_overhang(self, deflection: Floats, margin: float | None) -> float | None:
        """The least overhang that keeps the margin. None if 50 m does not."""
        return _least(
            lambda overhang: replace(self, overhang=overhang).spare(deflection, margin),
            MAX_OVERHANG,
        )

    def spare(self, deflection: Floats, margin: float | None) -> float:
        """The lesser of the tip's clearance in excess of the margin and the smallest gap, in m."""
        gaps = self.gaps(deflection)
        return min(float(gaps[-1]) - self.margin(margin), float(gaps.min()))


@dataclass(frozen=True)
class ClearanceCase:
    """One deflected shape, with the deflection factor applied."""

    name: str
    deflection: Floats
    clearance: float


@dataclass(frozen=True)
class Clearance:
    """The least tilt and overhang are for the governing case, each with the other as it is.

    `overhang_by_tilt` is the least overhang at each of some tilts that have one.
    """

    passage: TowerPassage
    wind_speed: float
    cases: tuple[ClearanceCase, ...]
    governing: ClearanceCase
    margin: float
    keeps_margin: bool
    least_tilt: float | None
    least_overhang: float | None
    overhang_by_tilt: tuple[Floats, Floats]
    warnings: tuple[str, ...]


def assess_clearance(
    passage: TowerPassage,
    deflections: Mapping[str, Floats],
    settings: ClearanceSettings,
    wind_speed: float,
    warnings: tuple[str, ...] = (),
) -> Clearance:
    """The unloaded blade is a case too: a load that bends it upwind may be absent."""
    shapes = {"Unloaded": np.zeros_like(passage.position)}
    shapes |= {name: settings.deflection_factor * shape for name, shape in deflections.items()}
    cases = [ClearanceCase(name, shape, passage.clearance(shape)) for name, shape in shapes.items()]
    governing = min(cases, key=lambda case: case.clearance)
    if passage.gaps(governing.deflection).min() < 0 <= governing.clearance:
        warnings += ("The tip passes the tower, but the blade strikes it further inboard.",)
    return Clearance(
        passage=passage,
        wind_speed=wind_speed,
        cases=tuple(cases),
        governing=governing,
        margin=passage.margin(settings.margin),
        keeps_margin=passage.spare(governing.deflection, settings.margin) >= 0,
        least_tilt=passage.least_tilt(governing.deflection, settings.margin),
        least_overhang=passage.least_overhang(governing.deflection, settings.margin),
        overhang_by_tilt=_overhang_by_tilt(passage, governing.deflection, settings.margin),
        warnings=warnings,
    )


def _overhang_by_tilt(
    passage: TowerPassage, deflection: Floats, margin: float | None
) -> tuple[Floats, Floats]:
    tilts = np.linspace(min(passage.tilt, 0), max(passage.tilt, 10 * DEGREE), 21)
    least = [replace(passage, tilt=tilt).least_overhang(deflection, margin) for tilt in tilts]
    overhangs = np.array(least, dtype=float)
    return tilts[np.isfinite(overhangs)], overhangs[np.isfinite(overhangs)]


def _least(spare: Callable[[float], float], highest: float) -> float | None:
    """Bisection that always returns a value on the safe side."""
    if spare(0.0) >= 0:
        return 0.0
    if spare(highest) < 0:
        return None
    low, high = 0.0, highest
    for _ in range(40):
        middle = (low + high) / 2
        low, high = (low, middle) if spare(middle) >= 0 else (middle, high)
    return high
