"""A blade, its set-up and its targets: all that is needed to evaluate a batch of layouts."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from solver.blade.modes import Direction
from solver.blade.table import Blade
from solver.core.arrays import Floats
from solver.core.errors import InputError
from solver.core.units import GRAVITY
from solver.fatigue.targets import Targets, TargetTable
from solver.rig.layout import Fixture, Layout, directions_of
from solver.rig.limits import Limits
from solver.rig.mechanics.reduced_blade import (
    AXIS,
    StandModel,
)
from solver.rig.settings import RigSettings
from solver.rig.strength import GivenStrength, given_strength

_DOWN = {"pressure": (0, 1), "suction": (0, -1), "trailing": (1, 1), "leading": (1, -1)}
_SPAN = (0.0, 0.04, 0.2, 0.4, 0.7, 0.97, 1.0)
_USUAL_CHORD = (0.055, 0.056, 0.075, 0.068, 0.048, 0.024, 0.008)


@dataclass(frozen=True)
class RigProblem:
    blade: Blade
    rig: RigSettings
    targets: Targets

    def updated(self, changes: Mapping[str, object]) -> "RigProblem":
        """With settings changed, by their dotted paths within `rig`."""
        return replace(self, rig=self.rig.updated(changes))

    def with_layout(self, layout: Layout) -> "RigProblem":
        return self if layout == self.rig.layout else self.updated({"layout": layout})

    @property
    def phase(self) -> float:
        """Of the edge motion in a biaxial test [rad]."""
        given = self.rig.phase, self.rig.layout.phase, np.pi / 2
        return next(each for each in given if each is not None)

    @cached_property
    def directions(self) -> tuple[Direction, ...]:
        return directions_of(self.rig.direction)

    @cached_property
    def axes(self) -> list[int]:
        return [AXIS[direction] for direction in self.directions]

    @cached_property
    def ratio(self) -> int:
        """Edge cycles to each flap cycle; 0 in a test of one direction."""
        return int(self.rig.ratio[-1]) if self.rig.direction == "both" else 0

    @cached_property
    def tables(self) -> Mapping[Direction, TargetTable]:
        """The targets. Both directions of a biaxial test end together, so one set is lowered."""
        found = {each: table for each in self.directions if (table := self.targets.for_test(each))}
        if len(found) < 2:
            return found
        cycles = max(found["flap"].cycles, found["edge"].cycles / self.ratio)
        return {
            "flap": found["flap"].converted(cycles),
            "edge": found["edge"].converted(cycles * self.ratio),
        }

    @cached_property
    def strengths(self) -> Mapping[Direction, GivenStrength]:
        """In both directions, because weight and cross moments also load the one not tested."""
        return {direction: given_strength(self.targets, direction) for direction in AXIS}

    def strength_stations(self, end: float) -> Floats:
        """Where the peak moment is checked, on a blade that ends at `end`."""
        found = [s.position[np.isfinite(s.moment).any(axis=0)] for s in self.strengths.values()]
        stations = np.unique(np.concatenate(found))
        return stations[stations < end]

    @cached_property
    def mounting(self) -> StandModel:
        rig = self.rig
        if rig.planar:
            return StandModel(self.directions, True, 0.0, None, None, False)
        air = rig.air if rig.air.enabled and self.blade.chord is not None else None
        twisted = rig.moment_axes == "section"
        stand = rig.stand
        return StandModel(self.directions, False, stand.pitch, stand.root_stiffness, air, twisted)

    def passes(self, most: int) -> int:
        """Drag iterations. The planar beam has none: it vibrates in its undamped mode."""
        return 0 if self.rig.planar else most

    @cached_property
    def down(self) -> tuple[int, int]:
        """The vertical rig axis, and the sign of gravity along it."""
        return _DOWN.get(self.rig.stand.side_up, (self.axes[0], 1))

    @property
    def gravity(self) -> float:
        """Across the tilted blade, signed along the vertical axis."""
        return float(self.down[1] * GRAVITY * np.cos(self.rig.stand.tilt))

    def chord(self, positions: Floats) -> Floats:
        """The blade's chord [m], or a typical one if it has none."""
        if self.blade.chord is None:
            return self.blade.length * np.interp(positions / self.blade.length, _SPAN, _USUAL_CHORD)
        return self.blade.at("chord", positions)

    def depth(self, positions: Floats) -> Floats:
        """Vertical size [m] of the section. The thickness is a typical value."""
        span, chord = positions / self.blade.length, self.chord(positions)
        thickness = 0.18 + 0.82 / (1 + (span / 0.16) ** 2.6)
        return chord if self.down[0] else chord * thickness

    def clamp_mass(self, fixture: Fixture) -> float:
        if self.rig.planar:
            return 0.0
        if fixture.clamp_mass is not None:
            return fixture.clamp_mass
        return 0.0 if fixture.drives and fixture.rides else self.rig.clamps.mass

    def clamp_reach(self, positions: Floats) -> Floats:
        """How far either side of a clamp the blade does not count as tested."""
        return self.stiffened_reach(positions) * (not self.rig.planar)

    def stiffened_reach(self, positions: Floats) -> Floats:
        """The distance that a clamp keeps from a critical area, on the planar beam too."""
        return self.chord(positions) * self.rig.clamps.reach

    def in_span(self, table: TargetTable, end: float) -> NDArray[np.bool_]:
        """The stations that must reach their target, on a blade that ends at `end`."""
        limits, position = self.rig.limits, table.position
        last = np.inf if limits.span_end is None else limits.span_end + 1e-9
        inside = (position >= (limits.span_start or 0) - 1e-9) & (position <= last)
        return inside & (table.amplitude > 0) & (position < end * (1 - 1e-3))

    def tested_stations(self, end: float) -> Floats:
        found = [table.position[self.in_span(table, end)] for table in self.tables.values()]
        return np.unique(np.concatenate([[], *found]))


def blade_end(problem: RigProblem, layout: Layout) -> float:
    """Where the blade ends, once it is known that the layout fits on it."""
    length = problem.blade.length
    end = layout.cut or length
    if not 0.05 * length <= end <= length * (1 + 1e-9):
        raise InputError(
            f"must be from 5 % of the blade's {length:g} m to its tip, not {end:g} m", place="Cut"
        )
    for fixture in layout.fixtures:
        if fixture.position > end * (1 + 1e-9):
            raise InputError(f"is beyond the blade's end at {end:g} m", place=fixture.label)
        if fixture.drives and fixture.position < 1e-3 * end:
            raise InputError("is too close to the root to excite the blade", place=fixture.label)
    _check_limits_on_blade(problem.rig.limits, length)
    for direction, table in problem.tables.items():
        if table.position[-1] > 1.02 * length or not problem.in_span(table, end).any():
            raise InputError(
                f"their stations, from {table.position[0]:g} to {table.position[-1]:g} m, must lie "
                f"on the {length:g} m blade, with one in the tested span and before any cut",
                place=f"{direction.capitalize()} targets",
            )
    return min(end, length)


def _check_limits_on_blade(limits: Limits, length: float) -> None:
    """A range may run past the tip, but one that starts beyond it is a mistake."""
    starts = [("Critical section", start) for start, _ in limits.critical_spans]
    starts += [("Forbidden zone", zone.start) for zone in limits.forbidden]
    starts += [("Fixture zone", limits.zone_start or 0), ("Tested span", limits.span_start or 0)]
    for place, position in [*starts, ("May cut back to", limits.shortest_cut or 0)]:
        if position > length * (1 + 1e-6):
            raise InputError(f"{position:g} m is not on the blade of {length:g} m", place=place)
