"""A blade, its set-up and its targets: all that is needed to evaluate a batch of layouts."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.blade.modes import Direction
from solver.blade.table import Blade
from solver.core.arrays import Floats
from solver.core.units import GRAVITY
from solver.fatigue.damage import GoodmanDiagram, MeanCorrection
from solver.fatigue.targets import Targets, TargetTable
from solver.rig.exciter_inventory import ratings_of
from solver.rig.layout import Fixture, directions_of
from solver.rig.limits import Exciter
from solver.rig.mechanics.reduced_blade import AXIS, Detail, Mounting, Specimen, specimen_of
from solver.rig.mechanics.resonance import Loaded, Motion, Rigging
from solver.rig.settings import RigSettings

CONVERGED_PASSES = 200
_DOWN = {"pressure": (0, 1), "suction": (0, -1), "trailing": (1, 1), "leading": (1, -1)}
_SPAN = (0.0, 0.04, 0.2, 0.4, 0.7, 0.97, 1.0)
_USUAL_CHORD = (0.055, 0.056, 0.075, 0.068, 0.048, 0.024, 0.008)


@dataclass(frozen=True)
class Problem:
    blade: Blade
    rig: RigSettings
    targets: Targets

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
    def mounting(self) -> Mounting:
        rig = self.rig
        if rig.planar:
            return Mounting(self.directions, True, 0.0, None, None, False)
        air = rig.air if rig.air.enabled and self.blade.chord is not None else None
        twisted = rig.moment_axes == "section"
        stand = rig.stand
        return Mounting(self.directions, False, stand.pitch, stand.root_stiffness, air, twisted)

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

    def depth(self, positions: Floats) -> Floats:
        """Vertical size [m] of the section. Thickness, and a missing chord, are typical values."""
        span = positions / self.blade.length
        if self.blade.chord is None:
            chord = self.blade.length * np.interp(span, _SPAN, _USUAL_CHORD)
        else:
            chord = self.blade.at("chord", positions)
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
        return self.blade.at("chord", positions) * (0 if self.rig.planar else self.rig.clamps.reach)

    def in_span(self, table: TargetTable, end: float) -> NDArray[np.bool_]:
        """The stations that must reach their target, on a blade that ends at `end`."""
        limits, position = self.rig.limits, table.position
        last = np.inf if limits.span_end is None else limits.span_end + 1e-9
        inside = (position >= (limits.span_start or 0) - 1e-9) & (position <= last)
        return inside & (table.amplitude > 0) & (position < end * (1 - 1e-3))

    def tested_stations(self, end: float) -> Floats:
        found = [table.position[self.in_span(table, end)] for table in self.tables.values()]
        return np.unique(np.concatenate([[], *found]))


class Hardware(NamedTuple):
    """Fixtures as arrays. Their positions and sizes vary by layout, and are not here."""

    fixtures: tuple[Fixture, ...]
    ratings: tuple[Exciter | None, ...]
    clamp: Floats
    rides: Floats
    on_floor: Floats  # fixture, rig axis
    sprung: Floats  # fixture, rig axis
    share: Floats  # fixture, rig axis
    ballast: Floats

    @classmethod
    def of(cls, fixtures: Sequence[Fixture], problem: Problem) -> "Hardware":
        def flags(*kinds: str) -> Floats:
            return np.array([fixture.kind in kinds for fixture in fixtures], dtype=float)

        ratings = ratings_of(fixtures, problem.rig)
        along = np.eye(2)[[AXIS[fixture.acts_in(problem.rig.direction)] for fixture in fixtures]]
        weights = [each.share if each else 1.0 for each in ratings]
        share = along * (flags("exciter", "inertial", "actuator") * weights)[:, None]
        return cls(
            tuple(fixtures),
            tuple(ratings),
            clamp=np.array([problem.clamp_mass(fixture) for fixture in fixtures]),
            rides=np.array([fixture.rides for fixture in fixtures], dtype=float),
            on_floor=along * flags("decoupled", "actuator")[:, None],
            sprung=along * flags("spring")[:, None],
            share=share / np.maximum(share.sum(axis=0), 1e-300),
            ballast=flags("mass", "decoupled"),
        )

    def rigging(self, position: Floats, size: Floats, cut: Floats) -> Rigging:
        """`size` is a spring's stiffness, or else the mass."""
        each = size[:, :, None]
        carried = size * self.rides + self.clamp
        return Rigging(position, carried, each * self.on_floor, each * self.sprung, self.share, cut)

    def as_given(self, end: float) -> Rigging:
        position = np.array([[fixture.position for fixture in self.fixtures]])
        return self.rigging(position, self.sizes()[None], np.array([end]))

    def sizes(self) -> Floats:
        return np.array([f.stiffness if f.kind == "spring" else f.mass for f in self.fixtures])


class Trial(NamedTuple):
    """A solved batch. The arrays are (layout, axis, station), and 0 where they do not apply."""

    rigging: Rigging
    motions: dict[int, Motion]
    moment: Floats
    required: Floats
    ratio: Floats

    @property
    def separate(self) -> list[Motion]:
        """The motions that add up to the whole."""
        found = list(self.motions.values())
        return found[:1] if found[0].elliptical else found

    @property
    def tip(self) -> Floats:
        """(layout, axis)."""
        tip = np.zeros(self.moment.shape[:2])
        for axis, motion in self.motions.items():
            tip[:, axis] = motion.tip
        return tip


class Bench:
    """The problem at one level of detail, for given stations and a range of cuts."""

    def __init__(
        self, problem: Problem, cuts: Sequence[float], stations: Floats, detail: Detail
    ) -> None:
        self.problem = problem
        self.specimen: Specimen = specimen_of(
            problem.blade, problem.mounting, tuple(cuts), tuple(stations.tolist()), detail
        )
        self.target, self.design_mean, self._share = np.zeros((3, 2, stations.size))
        self._strengths = np.ones((2, 2, stations.size))
        self.live = np.zeros((2, stations.size), dtype=bool)
        for direction, table in problem.tables.items():
            self._spread(direction, table, stations, cuts[0])

    def _spread(
        self, direction: Direction, table: TargetTable, stations: Floats, end: float
    ) -> None:
        _, here, there = np.intersect1d(stations, table.position, return_indices=True)
        axis, problem = AXIS[direction], self.problem
        self.target[axis, here] = table.amplitude[there]
        self.live[axis, here] = problem.in_span(table, end)[there]
        if table.mean is not None:
            self.design_mean[axis, here] = table.mean[there]
        given = problem.targets.for_test(direction)
        if problem.rig.match == "mean-corrected" and given:
            correction = problem.targets.mean_correction(direction)
            assert correction is not None
            lowered = (given.cycles / table.cycles) ** (1 / table.exponent)
            self._share[axis, here] = lowered * correction.share[there]
            self._strengths[:, axis, here] = np.array(correction.diagram[:2])[:, there]

    @cached_property
    def correction(self) -> MeanCorrection:
        goodman = self.problem.targets.goodman
        positive, negative = self._strengths
        diagram = GoodmanDiagram(positive, negative, goodman.mean_factor, goodman.amplitude_factor)
        return MeanCorrection(diagram, self._share)

    def mean(self, rigging: Rigging) -> Floats:
        """The gravity moment [N m], (layout, moment axis, station).

        M(s) = g cos(tilt) [integral of m (x - s) dx + sum of m_j (x_j - s)], outboard of s.
        """
        specimen = self.specimen
        arms = np.maximum(rigging.position[:, :, None] - specimen.stations, 0)
        first = specimen.at_cut(specimen.first_moment, rigging.cut)
        first = first + (rigging.carried[:, None] @ arms)[:, 0]
        return first[:, None] * (self.problem.gravity * specimen.turn[:, :, self.problem.down[0]].T)

    def sag(self, rigging: Rigging) -> Floats:
        """Modal coordinates (layout, shape) under gravity. Springs are fitted with no preload."""
        specimen, axis = self.specimen, self.problem.down[0]
        own = specimen.at_cut(specimen.weight, rigging.cut)[:, axis]
        added = rigging.carried[:, None] @ specimen.shape_at(rigging.position)[:, :, axis]
        return np.asarray(self.problem.gravity * (own + added[:, 0]))

    def run(self, rigging: Rigging, passes: int, tip: Floats | None = None) -> Trial:
        """At `tip` (layout, axis) amplitudes, or else just reaching every tested target."""
        problem, count = self.problem, rigging.cut.size
        goal, offset = self._goal(rigging)
        moment = np.zeros((count, *self.target.shape))
        required = moment + (goal - offset)
        tip = np.zeros((count, 2)) if tip is None else tip
        motions = Loaded(self.specimen, rigging).resonate(
            problem.axes, problem.ratio, problem.passes(passes), required * self.live, tip
        )
        for axis, motion in motions.items():
            moment[:, axis] = motion.moment[:, axis]
        ratio = (moment + offset) / np.where(self.target > 0, goal, np.inf)
        return Trial(rigging, motions, moment, required, ratio)

    def _goal(self, rigging: Rigging) -> tuple[Floats, Floats | float]:
        """A station's ratio is (amplitude + offset) / goal."""
        match = self.problem.rig.match
        if match == "mean-corrected":
            return self.correction.required(self.mean(rigging)), 0.0
        if match == "peak":
            return self.target + np.abs(self.design_mean), np.abs(self.mean(rigging))
        return self.target, 0.0

    def mean_square(self, trial: Trial) -> Floats:
        """The published fitness, (layout,): mean of ((moment - required) / largest target)^2."""
        largest = np.maximum((self.target * self.live).max(axis=1, keepdims=True), 1e-300)
        error = (trial.moment - trial.required) / largest
        return np.asarray((error[:, self.live] ** 2).mean(axis=1))
