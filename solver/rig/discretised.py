"""The problem on a reduced blade at given stations, which solves batches of layouts."""

from collections.abc import Callable, Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from solver.blade.modes import Direction
from solver.core.arrays import Floats
from solver.fatigue.damage import GoodmanDiagram, MeanCorrection
from solver.fatigue.targets import TargetTable
from solver.rig.exciter_inventory import ratings_of
from solver.rig.kinds import (
    Traits,
)
from solver.rig.layout import Fixture
from solver.rig.limits import Exciter
from solver.rig.mechanics.reduced_blade import AXIS, ReducedBlade, Resolution, reduced_blade
from solver.rig.mechanics.resonance import HarmonicResponse, LayoutBatch, LoadedBlade
from solver.rig.problem import RigProblem

CONVERGED_PASSES = 200
TUNING = "Error of the frequency ratio"

LimitKey = tuple[str, str]
"""A limit's name, and the exciter that it is for, if any: errors affect each in its own way."""


class FixtureArrays(NamedTuple):
    """Fixtures as arrays. Their positions and sizes vary by layout, and are not here."""

    fixtures: tuple[Fixture, ...]
    ratings: tuple[Exciter | None, ...]
    clamp: Floats
    rides: Floats
    on_floor: Floats  # fixture, rig axis
    sprung: Floats  # fixture, rig axis
    share: Floats  # fixture, rig axis
    ballast: Floats
    offset: Floats

    @classmethod
    def of(cls, fixtures: Sequence[Fixture], problem: RigProblem) -> "FixtureArrays":
        def flags(holds: Callable[[Traits], bool]) -> Floats:
            return np.array([holds(fixture.traits) for fixture in fixtures], dtype=float)

        ratings = ratings_of(fixtures, problem.rig)
        along = np.eye(2)[[AXIS[fixture.acts_in(problem.rig.direction)] for fixture in fixtures]]
        weights = [each.share if each else 1.0 for each in ratings]
        share = along * (flags(lambda kind: kind.drives) * weights)[:, None]
        return cls(
            tuple(fixtures),
            tuple(ratings),
            clamp=np.array([problem.clamp_mass(fixture) for fixture in fixtures]),
            rides=flags(lambda kind: kind.rides),
            on_floor=along * flags(lambda kind: not (kind.rides or kind.is_spring))[:, None],
            sprung=along * flags(lambda kind: kind.is_spring)[:, None],
            share=share / np.maximum(share.sum(axis=0), 1e-300),
            ballast=flags(lambda kind: kind.is_ballast),
            offset=np.array([fixture.offset for fixture in fixtures]),
        )

    def batch(self, position: Floats, size: Floats, cut: Floats) -> LayoutBatch:
        """`size` is a spring's stiffness, or else the mass."""
        each = size[:, :, None]
        carried = size * self.rides + self.clamp
        floor_mass, spring = each * self.on_floor, each * self.sprung
        return LayoutBatch(position, carried, floor_mass, spring, self.share, cut, self.offset)

    def as_given(self, end: float) -> LayoutBatch:
        position = np.array([[fixture.position for fixture in self.fixtures]])
        return self.batch(position, self.sizes()[None], np.array([end]))

    def sizes(self) -> Floats:
        return np.array([fixture.size for fixture in self.fixtures])


class BatchResponse(NamedTuple):
    """A solved batch. The arrays are (layout, axis, station), and 0 where they do not apply."""

    batch: LayoutBatch
    motions: dict[int, HarmonicResponse]
    moment: Floats
    required: Floats
    ratio: Floats

    @property
    def separate(self) -> list[HarmonicResponse]:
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


class ModelRatios(NamedTuple):
    """Factors that correct the linear model, near the layout for which they were found.

    `moment` is for equal tip amplitudes. `usage` scales the use of a limit, 1 - margin, by its
    key. A model with ratios, even of one, includes the drag's third harmonic where the test does.
    """

    stations: Floats
    moment: Floats  # axis, station
    mean: Floats  # axis, station
    force: Floats  # axis
    frequency: Floats  # axis
    usage: Mapping[LimitKey, float]

    @classmethod
    def of_one(cls) -> "ModelRatios":
        return cls(np.zeros(1), np.ones((2, 1)), np.ones((2, 1)), np.ones(2), np.ones(2), {})

    def at(self, stations: Floats) -> "ModelRatios":
        moment, mean = (
            np.array([np.interp(stations, self.stations, row) for row in table])
            for table in (self.moment, self.mean)
        )
        return self._replace(stations=stations, moment=moment, mean=mean)

    def with_usage(
        self, wanted: Mapping[LimitKey, float], found: Mapping[LimitKey, float]
    ) -> "ModelRatios":
        """With each limit's usage scaled further, so that the margin `found` becomes `wanted`."""
        factors = {
            name: self.usage.get(name, 1.0) * (1 - wanted[name]) / (1 - margin)
            for name, margin in found.items()
            if name in wanted and max(margin, wanted[name]) < 1 - 1e-6 and name[0] != TUNING
        }
        return self._replace(usage={**self.usage, **factors})


class DiscretisedProblem:
    """The problem at one level of detail, for given stations and a range of cuts."""

    def __init__(
        self,
        problem: RigProblem,
        cuts: Sequence[float],
        stations: Floats,
        detail: Resolution,
        ratios: ModelRatios | None = None,
    ) -> None:
        self.problem, self.ratios = problem, ratios and ratios.at(stations)
        self.reduced: ReducedBlade = reduced_blade(
            problem.blade, problem.mounting, tuple(cuts), tuple(stations.tolist()), detail
        )
        self.target, self.design_mean, self._share = np.zeros((3, 2, stations.size))
        self._strengths = np.ones((2, 2, stations.size))
        self.tested = np.zeros((2, stations.size), dtype=bool)
        self._mean_known = np.zeros((2, 1), bool)
        self._floor = np.zeros((2, stations.size))
        for direction, table in problem.tables.items():
            self._spread(direction, table, stations, cuts[0])
        self.strength = np.full((2, 2, stations.size), np.inf)  # sign, moment axis, station
        for direction, given in problem.strengths.items():
            _, here, there = np.intersect1d(stations, given.position, return_indices=True)
            self.strength[:, AXIS[direction], here] = given.moment[:, there]

    def _spread(
        self, direction: Direction, table: TargetTable, stations: Floats, end: float
    ) -> None:
        _, here, there = np.intersect1d(stations, table.position, return_indices=True)
        axis, problem = AXIS[direction], self.problem
        self.target[axis, here] = table.amplitude[there]
        self.tested[axis, here] = problem.in_span(table, end)[there]
        if table.mean is not None:
            self._mean_known[axis] = True
            self.design_mean[axis, here] = table.mean[there]
        given = problem.targets.for_test(direction)
        if problem.rig.match == "mean-corrected" and given:
            correction = problem.targets.mean_correction(direction)
            assert correction is not None
            lowered = (given.cycles / table.cycles) ** (1 / table.exponent)
            self._share[axis, here] = lowered * correction.share[there]
            self._strengths[:, axis, here] = np.array(correction.diagram[:2])[:, there]
            guessed = ~problem.strengths[direction].stated[there]  # That never lowers a target.
            self._floor[axis, here] = self.target[axis, here] * guessed

    @cached_property
    def correction(self) -> MeanCorrection:
        goodman = self.problem.targets.goodman
        positive, negative = self._strengths
        diagram = GoodmanDiagram(positive, negative, goodman.mean_factor, goodman.amplitude_factor)
        return MeanCorrection(diagram, self._share)

    def mean(self, batch: LayoutBatch) -> Floats:
        """The gravity moment [N m], (layout, moment axis, station).

        M(s) = g cos(tilt) [integral of m (x - s) dx + sum of m_j (x_j - s)], outboard of s.
        """
        reduced = self.reduced
        arms = np.maximum(batch.position[:, :, None] - reduced.stations, 0)
        first = reduced.at_cut(reduced.first_moment, batch.cut)
        first = first + (batch.carried[:, None] @ arms)[:, 0]
        per_moment = self.problem.gravity * reduced.turn[:, :, self.problem.down[0]].T
        return first[:, None] * (per_moment * self.ratios.mean if self.ratios else per_moment)

    def extremes(self, response: BatchResponse) -> tuple[Floats, Floats]:
        """The highest and lowest moments of a cycle, with the cross moments at their worst."""
        mean, swing = self.mean(response.batch), sum(each.moment for each in response.separate)
        return mean + swing, mean - swing

    def _sag(self, batch: LayoutBatch) -> Floats:
        """Modal coordinates (layout, shape) under gravity. Springs are fitted with no preload."""
        reduced, axis = self.reduced, self.problem.down[0]
        own = reduced.at_cut(reduced.weight, batch.cut)[:, axis]
        added = batch.carried[:, None] @ reduced.shape_at(batch.position)[:, :, axis]
        return np.asarray(self.problem.gravity * (own + added[:, 0]))

    def tip_sag(self, batch: LayoutBatch) -> float:
        """Of the first layout [m]."""
        tip = self.reduced.shape_at(batch.cut)[0, self.problem.down[0]]
        return float(abs(tip @ self._sag(batch)[0]))

    def drop(self, batch: LayoutBatch, positions: Floats) -> Floats:
        """Sag and prebend [m] along the vertical rig axis, at (layout or 1, point) positions."""
        problem, axis = self.problem, self.problem.down[0]
        drop = np.matvec(self.reduced.shape_at(positions)[:, :, axis], self._sag(batch))
        if not problem.rig.planar and problem.blade.prebend is not None:
            share = (np.sin if axis else np.cos)(problem.mounting.pitch)
            drop = drop + problem.blade.at("prebend", positions) * share
        return np.asarray(drop)

    def sweep(self, response: BatchResponse, positions: Floats, axis: int) -> Floats:
        """The amplitude along a rig axis, at (layout or 1, point) positions."""
        shape = self.reduced.shape_at(positions)[:, :, axis]
        return np.asarray(sum(np.abs(np.matvec(shape, m.coordinates)) for m in response.separate))

    def run(self, batch: LayoutBatch, passes: int, tip: Floats | None = None) -> BatchResponse:
        """At `tip` (layout, axis) amplitudes, or else just reaching every tested target."""
        problem, ratios, count = self.problem, self.ratios, batch.cut.size
        goal, offset = self.goal(batch)
        required = np.broadcast_to((goal - offset) * self.tested, (count, *self.tested.shape))
        cycles: float = problem.ratio
        if ratios:
            required = required / ratios.moment
            # At 1:2, drive the edge as far from its resonance as it is on the exact beam.
            cycles *= ratios.frequency[0] / ratios.frequency[1] if cycles == 2 else 1
        harmonic = ratios is not None and problem.ratio != 2
        motions = LoadedBlade(self.reduced, batch, harmonic).resonate(
            problem.axes,
            cycles,
            problem.passes(passes),
            required,
            np.zeros((count, 2)) if tip is None else tip,
            problem.phase,
        )
        for axis, motion in motions.items() if ratios else ():
            assert ratios is not None
            motions[axis] = motion._replace(
                natural=motion.natural * ratios.frequency[axis],
                omega=motion.omega * ratios.frequency[0 if motion.elliptical else axis],
                force=motion.force * ratios.force[axis],
                moment=motion.moment * ratios.moment,
                structural_power=motion.structural_power * ratios.force[axis],
                air_power=motion.air_power * ratios.force[axis],
            )
        return self.judged(batch, motions, goal, offset)

    def judged(
        self,
        batch: LayoutBatch,
        motions: dict[int, HarmonicResponse],
        goal: Floats,
        offset: Floats | float,
    ) -> BatchResponse:
        """The motions' moments against the `goal`."""
        moment = np.zeros((batch.cut.size, *self.target.shape))
        required = moment + (goal - offset)
        for axis, motion in motions.items():
            moment[:, axis] = motion.moment[:, axis]
        ratio = (moment + offset) / np.where(self.target > 0, goal, np.inf)
        return BatchResponse(batch, motions, moment, required, ratio)

    def goal(self, batch: LayoutBatch) -> tuple[Floats, Floats | float]:
        """A station's ratio is (amplitude + offset) / goal."""
        match = self.problem.rig.match
        if match == "mean-corrected":
            return np.maximum(self.correction.required(self.mean(batch)), self._floor), 0.0
        if match == "peak":
            # Where the design mean is not known, the weight must not stand in for amplitude.
            weight = np.abs(self.mean(batch))
            return self.target + np.where(
                self._mean_known, np.abs(self.design_mean), weight
            ), weight
        return self.target, 0.0

    def mean_square(self, response: BatchResponse) -> Floats:
        """The published fitness, (layout,): mean of ((moment - required) / largest target)^2."""
        largest = np.maximum((self.target * self.tested).max(axis=1, keepdims=True), 1e-300)
        error = (response.moment - response.required) / largest
        return np.asarray((error[:, self.tested] ** 2).mean(axis=1))
