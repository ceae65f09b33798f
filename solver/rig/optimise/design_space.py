"""The design vectors of a search, and their penalised objective.

A vector holds every free fixture's position, then every one's size, then the cut.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from solver.core.arrays import Floats
from solver.core.progress import Progress
from solver.rig.constraints import gauges
from solver.rig.layout import Fixture, Layout
from solver.rig.optimise.allowed_positions import Room
from solver.rig.problem import Bench, Hardware

PENALTY = 5.0
"""The penalty for violating a limit by 100 %. Any overload costs less than 1."""

SPARE = 5e-4
"""The relative margin on each limit that the descent reserves for rounding."""


class Free(NamedTuple):
    """A fixture to be placed, and the range of its mass or stiffness."""

    fixture: Fixture
    least: float
    most: float


class Verdict(NamedTuple):
    """`objective` is the overload, or the root of the mean square."""

    objective: Floats
    ratio: Floats  # layout, tested station
    margins: Floats  # layout, limit
    tip: Floats

    @property
    def violation(self) -> Floats:
        return np.asarray(np.maximum(-self.margins, 0).sum(axis=1))

    @property
    def cost(self) -> Floats:
        cost = self.objective / (1 + self.objective) + PENALTY * self.violation
        return np.where(np.isfinite(cost), cost, np.inf)


@dataclass
class Tally:
    """Counts the layouts tried, and records each new best feasible objective."""

    progress: Progress
    count: int = 0
    records: list[tuple[int, float]] = field(default_factory=list)

    def note(self, verdict: Verdict) -> None:
        legal = (verdict.margins >= 0).all(axis=1) & np.isfinite(verdict.objective)
        best = float(verdict.objective.min(initial=np.inf, where=legal))
        if best < (self.records[-1][1] if self.records else np.inf):
            self.records.append((self.count, best))


class Design:
    def __init__(
        self, bench: Bench, room: Room, roster: Sequence[Free], passes: int, tally: Tally
    ) -> None:
        self.bench, self.room, self.roster = bench, room, tuple(roster)
        self.passes, self.tally, self.count = passes, tally, len(roster)
        rig = bench.problem.rig
        self.pinned = [fixture for fixture in rig.layout.fixtures if fixture.pinned]
        fixtures = [*(each.fixture for each in roster), *self.pinned]
        self.hardware = Hardware.of(fixtures, bench.problem)
        self._pinned = np.array([[f.position for f in fixtures], self.hardware.sizes()])
        self.positions, self.sizes = slice(0, self.count), slice(self.count, 2 * self.count)
        first, last = (room.starts[0], room.ends[-1]) if roster else (0.0, 0.0)
        cuts = bench.specimen.cuts
        self.low = np.array([*[first] * self.count, *(each.least for each in roster), cuts[0]])
        self.high = np.array([*[last] * self.count, *(each.most for each in roster), cuts[-1]])
        self.varying = np.flatnonzero(self.high > self.low)
        self.size_step = np.array([self._size_step(each) for each in roster])

    @property
    def scale(self) -> Floats:
        """The change in each unknown that has about as much effect as in any other."""
        blade, scale = self.bench.problem.blade, self.high - self.low
        is_mass = [each.fixture.kind != "spring" for each in self.roster]
        scale[self.sizes] = np.minimum(
            scale[self.sizes], np.where(is_mass, blade.total_mass, np.inf)
        )
        scale[self.positions] = scale[-1] = blade.length / 3
        return np.asarray(scale)

    def _size_step(self, free: Free) -> float:
        plate = self.bench.problem.rig.limits.plate
        if plate and free.fixture.kind != "spring":
            return plate
        blade_mass = self.bench.problem.blade.total_mass
        typical = free.most if free.fixture.kind == "spring" else min(free.most, blade_mass)
        return float(10.0 ** np.floor(np.log10(max(typical, 1e-3) / 1000)))

    def vectors(self, genes: Floats) -> Floats:
        """Vectors for points of the unit cube. Sizes are squared, to favour light fixtures."""
        share = np.zeros((len(genes), self.low.size))
        share[:, self.varying] = genes
        share[:, self.sizes] **= 2
        vectors = self.low + share * (self.high - self.low)
        if self.bench.problem.rig.limits.plate:
            vectors[:, self.sizes] = self.whole_sizes(vectors[:, self.sizes])
        return vectors

    def whole_sizes(self, sizes: Floats) -> Floats:
        least, step = self.low[self.sizes], self.size_step
        most = np.floor((self.high[self.sizes] - least) / step + 1e-9)
        return least + step * np.clip(np.round((sizes - least) / step), 0, most)

    def settle(self, vectors: Floats) -> Floats:
        """Make the positions feasible, in place; returns the span [m] that each vector lacks."""
        position = vectors[:, self.positions].copy()
        short = self.room.settle(position, vectors[:, -1].copy())
        vectors[:, self.positions] = position
        return short

    def judge(self, vectors: Floats, tip: Floats | None = None) -> Verdict:
        """Evaluate at `tip` amplitudes, or else at the lowest that reach the targets."""
        self.tally.progress.check()
        self.tally.count += len(vectors)
        position, size = np.repeat(self._pinned[:, None], len(vectors), axis=1)
        position[:, : self.count] = vectors[:, self.positions]
        size[:, : self.count] = vectors[:, self.sizes]
        bench, rigging = self.bench, self.hardware.rigging(position, size, vectors[:, -1])
        with np.errstate(all="ignore"):
            trial = bench.run(rigging, self.passes, tip)
            margins = [gauge.margin for gauge in gauges(bench, self.hardware, trial)]
            ratio = trial.ratio[:, bench.live]
            squares = bench.problem.rig.search.objective == "mean-square"
            objective = np.sqrt(bench.mean_square(trial)) if squares else ratio.max(axis=1) - 1
        return Verdict(objective, ratio, np.reshape(margins, (-1, len(vectors))).T, trial.tip)

    def cost(self, vectors: Floats) -> Floats:
        """The penalised objective, after the positions have been made feasible in place."""
        short = self.settle(vectors)
        verdict = self.judge(vectors)
        if short.any():
            lacking = -short[:, None] / self.bench.specimen.length
            verdict = verdict._replace(margins=np.hstack([verdict.margins, lacking]))
        self.tally.note(verdict)
        return verdict.cost

    def note(self, vectors: Floats) -> None:
        """Enter feasible vectors in the search history."""
        self.cost(vectors.copy())

    def best_of(self, vectors: Floats) -> Floats:
        """The feasible vector of lowest cost, or else the one closest to feasible."""
        short = self.settle(vectors)
        verdict = self.judge(vectors)
        if not short.any():
            self.tally.note(verdict)
        illegal = (verdict.violation > 0) | (short > 0)
        return np.asarray(vectors[np.argmin(verdict.cost + short + illegal)])

    def layout(self, vector: Floats) -> Layout:
        """A fixture with nothing on its clamp is left out, unless the clamp itself has mass."""
        fixtures, rounded = list(self.pinned), np.round(vector, 9).tolist()
        for index, (fixture, _, _) in enumerate(self.roster):
            size = rounded[self.count + index]
            if size > 0 or fixture.drives or self.hardware.clamp[index] > 0:
                quantity = "stiffness" if fixture.kind == "spring" else "mass"
                fixtures.append(fixture.replace(position=rounded[index], **{quantity: size}))
        whole = vector[-1] >= self.bench.problem.blade.length
        return Layout.in_order(fixtures, None if whole else float(vector[-1]))
