"""The design vectors of a search, and their penalised objective.

A vector holds every free fixture's position, then every one's size, then the cut.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from solver.core.arrays import Floats
from solver.core.progress import Progress
from solver.rig.constraints import response_constraints
from solver.rig.discretised import DiscretisedProblem, FixtureArrays
from solver.rig.layout import Fixture, Layout
from solver.rig.optimise.allowed_positions import AllowedPositions

PENALTY = 5.0
"""The penalty for violating a limit by 100 %. Any overload costs less than 1."""

ROUNDING_MARGIN = 5e-4
"""The relative margin on each limit that the descent reserves for rounding."""

_BALLAST_COST, _TIE_BREAK = 0.1, 0.004
"""Under a ceiling on the overload: the cost of one blade mass of ballast, and of 100 % overload."""


class DesignVariable(NamedTuple):
    """A fixture to be placed, and the range of its mass or stiffness."""

    fixture: Fixture
    least: float
    most: float


class ObjectiveValues(NamedTuple):
    """`objective` is the overload, the root of the mean square, or the cost of the ballast.

    It rises with the largest of the `terms`, each of which is smooth.
    """

    objective: Floats
    terms: Floats  # layout, term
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
class SearchHistory:
    """Counts the layouts tried, and records each new best feasible objective."""

    progress: Progress
    count: int = 0
    records: list[tuple[int, float]] = field(default_factory=list)

    def note(self, values: ObjectiveValues) -> None:
        feasible = (values.margins >= 0).all(axis=1) & np.isfinite(values.objective)
        best = float(values.objective.min(initial=np.inf, where=feasible))
        if best < (self.records[-1][1] if self.records else np.inf):
            self.records.append((self.count, best))


class DesignSpace:
    """With a `ceiling` on the overload, the objective is the ballast."""

    def __init__(
        self,
        discretised: DiscretisedProblem,
        allowed: AllowedPositions,
        variables: Sequence[DesignVariable],
        passes: int,
        history: SearchHistory,
        ceiling: float | None = None,
    ) -> None:
        self.ceiling = ceiling
        self.discretised, self.allowed, self.variables = discretised, allowed, tuple(variables)
        self.passes, self.history, self.count = passes, history, len(variables)
        rig = discretised.problem.rig
        self.pinned = [fixture for fixture in rig.layout.fixtures if fixture.pinned]
        fixtures = [*(each.fixture for each in variables), *self.pinned]
        self.arrays = FixtureArrays.of(fixtures, discretised.problem)
        self._pinned = np.array([[f.position for f in fixtures], self.arrays.sizes()])
        self.positions, self.sizes = slice(0, self.count), slice(self.count, 2 * self.count)
        first, last = (allowed.starts[0], allowed.ends[-1]) if variables else (0.0, 0.0)
        cuts = discretised.reduced.cuts
        self.low = np.array([*[first] * self.count, *(each.least for each in variables), cuts[0]])
        self.high = np.array([*[last] * self.count, *(each.most for each in variables), cuts[-1]])
        self.varying = np.flatnonzero(self.high > self.low)
        self._is_mass = np.array([not each.fixture.traits.is_spring for each in variables], bool)
        self.size_step = np.array([self._size_step(each) for each in variables])

    @property
    def scale(self) -> Floats:
        """The change in each unknown that has about as much effect as in any other."""
        blade, scale = self.discretised.problem.blade, self.high - self.low
        scale[self.sizes] = np.minimum(
            scale[self.sizes], np.where(self._is_mass, blade.total_mass, np.inf)
        )
        scale[self.positions] = scale[-1] = blade.length / 3
        return np.asarray(scale)

    def _size_step(self, variable: DesignVariable) -> float:
        plate = self.discretised.problem.rig.limits.plate
        if plate and not variable.fixture.traits.is_spring:
            return plate
        blade_mass = self.discretised.problem.blade.total_mass
        typical = (
            variable.most if variable.fixture.traits.is_spring else min(variable.most, blade_mass)
        )
        return float(10.0 ** np.floor(np.log10(max(typical, 1e-3) / 1000)))

    def vectors(self, genes: Floats) -> Floats:
        """Vectors for points of the unit cube. Sizes are squared, to favour light fixtures."""
        share = np.zeros((len(genes), self.low.size))
        share[:, self.varying] = genes
        share[:, self.sizes] **= 2
        vectors = self.low + share * (self.high - self.low)
        if self.discretised.problem.rig.limits.plate:
            vectors[:, self.sizes] = self.whole_sizes(vectors[:, self.sizes])
        return vectors

    def whole_sizes(self, sizes: Floats) -> Floats:
        least, step = self.low[self.sizes], self.size_step
        most = np.floor((self.high[self.sizes] - least) / step + 1e-9)
        return least + step * np.clip(np.round((sizes - least) / step), 0, most)

    def repair(self, vectors: Floats) -> Floats:
        """Make the positions feasible, in place; returns the span [m] that each vector lacks."""
        position = vectors[:, self.positions].copy()
        short = self.allowed.repair(position, vectors[:, -1].copy())
        vectors[:, self.positions] = position
        return short

    def evaluate_batch(self, vectors: Floats, tip: Floats | None = None) -> ObjectiveValues:
        """Evaluate at `tip` amplitudes, or else at the lowest that reach the targets."""
        self.history.progress.check()
        self.history.count += len(vectors)
        position, size = np.repeat(self._pinned[:, None], len(vectors), axis=1)
        position[:, : self.count] = vectors[:, self.positions]
        size[:, : self.count] = vectors[:, self.sizes]
        discretised, batch = self.discretised, self.arrays.batch(position, size, vectors[:, -1])
        with np.errstate(all="ignore"):
            response = discretised.run(batch, self.passes, tip)
            margins = [
                constraint.margin
                for constraint in response_constraints(discretised, self.arrays, response)
            ]
            ratio = response.ratio[:, discretised.tested]
            objective, terms = ratio.max(axis=1) - 1, np.log(np.maximum(ratio, 1e-9))
            if self.ceiling is not None:
                margins += list(np.log1p(self.ceiling) - terms.T)
                added = (vectors - self.low)[:, self.sizes] @ self._is_mass
                cost = _BALLAST_COST * added / discretised.problem.blade.total_mass
                objective, terms = cost + _TIE_BREAK * objective, cost[:, None] + _TIE_BREAK * terms
            elif discretised.problem.rig.search.objective == "mean-square":
                objective = np.sqrt(discretised.mean_square(response))
                terms = objective[:, None]
        every = np.reshape(margins, (-1, len(vectors))).T
        return ObjectiveValues(objective, terms, ratio, every, response.tip)

    def cost(self, vectors: Floats) -> Floats:
        """The penalised objective, after the positions have been made feasible in place."""
        short = self.repair(vectors)
        values = self.evaluate_batch(vectors)
        if short.any():
            lacking = -short[:, None] / self.discretised.reduced.length
            values = values._replace(margins=np.hstack([values.margins, lacking]))
        self.history.note(values)
        return values.cost

    def note(self, vectors: Floats) -> None:
        """Enter feasible vectors in the search history."""
        self.cost(vectors.copy())

    def best_of(self, vectors: Floats) -> Floats:
        """The feasible vector of lowest cost, or else the one closest to feasible."""
        short = self.repair(vectors)
        values = self.evaluate_batch(vectors)
        if not short.any():
            self.history.note(values)
        infeasible = (values.violation > 0) | (short > 0)
        return np.asarray(vectors[np.argmin(values.cost + short + infeasible)])

    def layout(self, vector: Floats) -> Layout:
        """A fixture with nothing on its clamp is left out, unless the clamp itself has mass."""
        fixtures, rounded = list(self.pinned), np.round(vector, 9).tolist()
        for index, (fixture, _, _) in enumerate(self.variables):
            size = rounded[self.count + index]
            if size > 0 or fixture.drives or self.arrays.clamp[index] > 0:
                fixtures.append(
                    fixture.replace(position=rounded[index], **{fixture.traits.size: size})
                )
        problem = self.discretised.problem
        whole = vector[-1] >= problem.blade.length
        layout = Layout.in_order(fixtures, None if whole else float(vector[-1]))
        return layout.replace(phase=problem.phase) if problem.ratio else layout
