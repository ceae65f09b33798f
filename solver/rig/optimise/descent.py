"""Local optimisation of many layouts at once, by sequential linear programming with move limits.

The worst overload is not differentiable where two stations tie. Its epigraph form is smooth: with
the amplitude and an upper bound t as further unknowns, minimise t subject to 1 <= ratio <= t at
every station. See docs/theory/rig.md.
"""

from typing import NamedTuple

import numpy as np

from solver.core.arrays import Floats, Ints
from solver.rig.optimise.design_space import ROUNDING_MARGIN, DesignSpace
from solver.rig.optimise.simplex import least_cost_steps

_DIFFERENCE_STEP = 1e-6
_STEP_COST = 1e-5
"""The cost of moving at all, so that an unknown which does not matter stays where it is."""


class _Points(NamedTuple):
    """Layouts and their linear models. Unknowns are scaled; the last are log amplitudes."""

    vector: Floats
    log_tip: Floats
    merit: Floats
    values: Floats  # layout, row: terms under the upper bound, the margins, the log ratios
    slopes: Floats  # layout, row, unknown


class Descent:
    """The penalty weight is the cost of violating a limit, relative to an equal overload."""

    def __init__(
        self,
        space: DesignSpace,
        starts: Floats,
        breach: float,
        move_limit: float,
        hold_sizes: bool = False,
    ) -> None:
        self.space, self.breach, self.axes = space, breach, space.discretised.problem.axes
        free = space.varying
        held = (free >= space.sizes.start) & (free < space.sizes.stop) & hold_sizes
        self.free, self.scale = free[~held], space.scale[free[~held]]
        self._axis_of_row = np.nonzero(space.discretised.tested[self.axes])[0]
        starts = starts.copy()
        fitting = space.repair(starts) == 0
        starts = starts[fitting] if fitting.any() else starts
        tip = space.evaluate_batch(starts).tip[:, self.axes]
        self.points = self._linearised(starts, np.log(tip))
        self.move_limit = np.full((len(starts), self.free.size), move_limit)
        self.last = np.zeros_like(self.move_limit)

    def best(self, count: int) -> Floats:
        return self.points.vector[np.argsort(self.points.merit, kind="stable")[:count]]

    def keep(self, count: int) -> None:
        """Keep the best layouts, and only one of any that have converged to the same merit."""
        order = np.argsort(self.points.merit, kind="stable")
        twin = np.diff(np.minimum(self.points.merit[order], 1e9), prepend=-1.0) < 1e-7
        kept = order[~twin][:count]
        self.points = _Points(*(part[kept] for part in self.points))
        self.move_limit, self.last = self.move_limit[kept], self.last[kept]

    def run(self, steps: int) -> "Descent":
        for _ in range(steps if self.free.size else 0):
            step, predicted = self._next_steps()
            going = np.flatnonzero(
                np.isfinite(merit := self.points.merit) & (merit > predicted + 2e-6)
            )
            if not going.size:
                break
            self._try(going, step[going])
        return self

    def _try(self, going: Ints, step: Floats) -> None:
        """Accept each step that lowers the merit. A move limit grows while its sign is constant."""
        space, old, move = self.space, self.points, step[:, : self.free.size]
        vectors = old.vector[going]
        vectors[:, self.free] += move * self.scale
        vectors = np.clip(vectors, space.low, space.high)
        new = self._linearised(vectors, old.log_tip[going] + step[:, self.free.size :])
        better = new.merit < old.merit[going]
        for kept, found in zip(old, new, strict=True):
            kept[going[better]] = found[better]
        move_limit, turned = self.move_limit[going], move * self.last[going] < 0
        onward = move_limit * np.where(
            turned, 0.6, np.where(np.abs(move) > 0.9 * move_limit, 1.5, 1.0)
        )
        back = 0.4 * np.minimum(move_limit, np.abs(move).max(axis=1, keepdims=True))
        self.move_limit[going] = np.where(better[:, None], np.minimum(onward, 0.5), back)
        self.last[going] = move * better[:, None]

    def _linearised(self, vectors: Floats, log_tip: Floats) -> _Points:
        """Values and one-sided finite-difference gradients at `vectors` (layout, variable).

        `log_tip` (layout, axis) is ln(tip amplitude / 1 m). The merit is the objective's largest
        term, plus the penalty weight times the largest violation.
        """
        space, count, size = self.space, len(vectors), self.free.size
        unknowns, log_tip = size + len(self.axes), np.clip(log_tip, -14, 7)
        probed, tip = (
            np.repeat(vectors[:, None], unknowns + 1, axis=1),
            np.zeros((count, unknowns + 1, 2)),
        )
        probe = np.full((count, unknowns), _DIFFERENCE_STEP)
        probe[:, :size][
            vectors[:, self.free] + _DIFFERENCE_STEP * self.scale > space.high[self.free]
        ] *= -1
        probed[:, 1 + np.arange(size), self.free] += probe[:, :size] * self.scale
        tip[:, :, self.axes] = (
            log_tip[:, None] + _DIFFERENCE_STEP * np.eye(unknowns + 1)[:, size + 1 :]
        )
        found = space.evaluate_batch(
            probed.reshape(-1, vectors.shape[1]), np.exp(tip.reshape(-1, 2))
        )
        level = np.log(np.maximum(found.ratio, 1e-9))
        covered = found.terms
        rows = np.hstack([-covered, found.margins - ROUNDING_MARGIN, level]).reshape(
            count, unknowns + 1, -1
        )
        self._covered, self._limited = covered.shape[1], rows.shape[2] - level.shape[1]
        sound = np.isfinite(rows).all(axis=(1, 2))
        rows[~sound] = 0
        slopes = ((rows[:, 1:] - rows[:, :1]) / probe[:, :, None]).swapaxes(1, 2)
        values, change = self._just_reaching(rows[:, 0], slopes[:, :, size:])
        breach = np.max(-values[:, self._covered : self._limited], axis=1, initial=0)
        merit = np.max(-values[:, : self._covered], axis=1) + self.breach * breach
        return _Points(vectors, log_tip + change, np.where(sound, merit, np.inf), values, slopes)

    def _just_reaching(self, values: Floats, by_amplitude: Floats) -> tuple[Floats, Floats]:
        """The rows once each amplitude is the lowest that reaches its targets, and its change."""
        level, slope = values[:, self._limited :], by_amplitude[:, self._limited :]
        needed = -level / np.maximum(slope[:, np.arange(level.shape[1]), self._axis_of_row], 0.05)
        change = np.stack(
            [needed[:, self._axis_of_row == k].max(axis=1) for k in range(len(self.axes))], axis=1
        )
        return values + np.matvec(by_amplitude, change), change

    def _next_steps(self) -> tuple[Floats, Floats]:
        """The optimal step of the linear model within the move limits, and its predicted merit."""
        points, size, space = self.points, self.free.size, self.space
        count, rows, unknowns = points.slopes.shape
        gaps, by_unknown = self._gaps()
        slopes = np.zeros((count, rows + space.count, unknowns + 2))
        slopes[:, :rows, :unknowns], slopes[:, rows:, :size] = points.slopes, by_unknown
        slopes[:, : self._covered, -2] = slopes[:, self._covered : self._limited, -1] = 1
        low, high = np.tile(space.low, (count, 1)), np.tile(space.high, (count, 1))
        where = space.positions
        low[:, where], high[:, where] = space.allowed.around(points.vector[:, where])
        down, up = np.full((2, count, unknowns + 2), 1e3)
        down[:, size:unknowns] = up[:, size:unknowns] = 1.0
        down[:, :size] = np.clip(
            (points.vector - low)[:, self.free] / self.scale, 0, self.move_limit
        )
        up[:, :size] = np.clip(
            (high - points.vector)[:, self.free] / self.scale, 0, self.move_limit
        )
        cost = np.array([*[_STEP_COST] * unknowns, 1.0, self.breach])
        step = least_cost_steps(np.hstack([points.values, gaps]), slopes, down, up, cost)
        step = np.clip(np.nan_to_num(step), -down, up)
        return step[:, :unknowns], np.abs(step) @ cost

    def _gaps(self) -> tuple[Floats, Floats]:
        """Clamps keep their order and spacing, and the last stays before the cut."""
        space, vectors = self.space, self.points.vector
        order = np.argsort(vectors[:, space.positions], axis=1, kind="stable")
        chain = np.eye(vectors.shape[1])[np.insert(order, space.count, -1, axis=1)]
        links = np.diff(chain, axis=1) / space.discretised.reduced.length
        least = np.append(np.full(space.count, space.allowed.spacing), 0.0)[1:]
        spare = np.matvec(links, vectors) - least / space.discretised.reduced.length
        return np.maximum(spare, 0), links[:, :, self.free] * self.scale
