"""The problem on a reduced blade at given stations, which solves batches of layouts."""

from collections.abc import Callable, Sequence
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
        )

    def batch(self, position: Floats, size: Floats, cut: Floats) -> LayoutBatch:
        """`size` is a spring's stiffness, or else the mass."""
        each = size[:, :, None]
        carried = size * self.rides + self.clamp
        return LayoutBatch(
            position, carried, each * self.on_floor, each * self.sprung, self.share, cut
        )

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


class DiscretisedProblem:
    """The problem at one level of detail, for given stations and a range of cuts."""

    def __init__(
        self, problem: RigProblem, cuts: Sequence[float], stations: Floats, detail: Resolution
    ) -> None:
        self.problem = problem
        self.reduced: ReducedBlade = reduced_blade(
            problem.blade, problem.mounting, tuple(cuts), tuple(stations.tolist()), detail
        )
        self.target, self.design_mean, self._share = np.zeros((3, 2, stations.size))
        self._strengths = np.ones((2, 2, stations.size))
        self.tested = np.zeros((2, stations.size), dtype=bool)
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
            self.design_mean[axis, here] = table.mean[there]
        given = problem.targets.for_test(direction)
        if problem.rig.match == "mean-corrected" and given:
            correction = problem.targets.mean_correction(direction)
            assert correction is not None
            lowered = (given.cycles / table.cycles) ** (1 / table.exponent)
            self._share[axis, here] = lowered * correction.share[there]
            self._strengths[:, axis, here] = np.array(correction.diagram[:2])[:, there]
            if problem.strengths[direction].sides < 2:  # A guessed strength never lowers a target.
                self._floor[axis] = self.target[axis]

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
        return first[:, None] * (self.problem.gravity * reduced.turn[:, :, self.problem.down[0]].T)

    def sag(self, batch: LayoutBatch) -> Floats:
        """Modal coordinates (layout, shape) under gravity. Springs are fitted with no preload."""
        reduced, axis = self.reduced, self.problem.down[0]
        own = reduced.at_cut(reduced.weight, batch.cut)[:, axis]
        added = batch.carried[:, None] @ reduced.shape_at(batch.position)[:, :, axis]
        return np.asarray(self.problem.gravity * (own + added[:, 0]))

    def run(self, batch: LayoutBatch, passes: int, tip: Floats | None = None) -> BatchResponse:
        """At `tip` (layout, axis) amplitudes, or else just reaching every tested target."""
        problem, count = self.problem, batch.cut.size
        goal, offset = self._goal(batch)
        moment = np.zeros((count, *self.target.shape))
        required = moment + (goal - offset)
        tip = np.zeros((count, 2)) if tip is None else tip
        motions = LoadedBlade(self.reduced, batch).resonate(
            problem.axes, problem.ratio, problem.passes(passes), required * self.tested, tip
        )
        for axis, motion in motions.items():
            moment[:, axis] = motion.moment[:, axis]
        ratio = (moment + offset) / np.where(self.target > 0, goal, np.inf)
        return BatchResponse(batch, motions, moment, required, ratio)

    def _goal(self, batch: LayoutBatch) -> tuple[Floats, Floats | float]:
        """A station's ratio is (amplitude + offset) / goal."""
        match = self.problem.rig.match
        if match == "mean-corrected":
            return np.maximum(self.correction.required(self.mean(batch)), self._floor), 0.0
        if match == "peak":
            return self.target + np.abs(self.design_mean), np.abs(self.mean(batch))
        return self.target, 0.0

    def mean_square(self, response: BatchResponse) -> Floats:
        """The published fitness, (layout,): mean of ((moment - required) / largest target)^2."""
        largest = np.maximum((self.target * self.tested).max(axis=1, keepdims=True), 1e-300)
        error = (response.moment - response.required) / largest
        return np.asarray((error[:, self.tested] ** 2).mean(axis=1))
