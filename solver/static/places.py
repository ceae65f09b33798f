"""The search for the saddles' places, on a straight beam that is corrected to the bent one."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize

from solver.core.arrays import Floats
from solver.core.errors import InputError
from solver.static.forces import MEAN_COST, least_overload
from solver.static.problem import StaticProblem

_SMOOTHING = (1e-2, 1e-3, 1e-4)
_SHORTFALL_COST = 30.0
_MOST_STATIONS = 60


class Demand(NamedTuple):
    """One test, with lengths in spans and all else divided by the targets.

    The test moment over its target is rest + gain * sum((force + saddle) * arm).
    """

    stations: Floats
    rest: Floats
    gain: Floats
    saddle: float

    def thinned(self) -> "Demand":
        count = self.stations.size
        at = np.unique(np.linspace(0, count - 1, min(count, _MOST_STATIONS)).round().astype(int))
        return Demand(self.stations[at], self.rest[at], self.gain[at], self.saddle)


class Allowed(NamedTuple):
    """In spans: the `stretches` (stretch, start or end), their least `spacing`, and its `step`."""

    stretches: Floats
    spacing: float
    step: float


def allowed_places(problems: Sequence[StaticProblem], length: float) -> Allowed:
    """`length` is that of the shortest of the problems' blades."""
    problem, limits = problems[0], problems[0].settings.limits
    step = 10.0 ** np.floor(np.log10(length / 500))
    last = max(each.demands()[0][-1] for each in problems)
    usual_end = length if last > 0.9 * length else 0.95 * length
    start = 0.02 * length if limits.zone_start is None else max(limits.zone_start, step)
    end = min(limits.zone_end or max(usual_end, start), length)
    at = step * np.arange(np.ceil(start / step - 1e-9), np.floor(end / step + 1e-9) + 1)
    free, reach = np.ones(at.size, bool), problem.stiffened(at)
    for zone in limits.forbidden:
        free &= (at <= zone.start + 1e-9) | (at >= zone.end - 1e-9)
    for low, high in problem.critical:
        free &= (at <= low - reach) | (at >= high + reach)
    if not free.any():
        raise InputError("the zones and the critical areas leave no place for a saddle")
    edges = np.flatnonzero(np.diff(free, prepend=False, append=False)).reshape(-1, 2)
    spacing = np.ceil((limits.spacing or 0.02 * length) / step - 1e-9) * step
    return Allowed(at[edges - [0, 1]] / length, spacing / length, step / length)


def starts(allowed: Allowed, count: int, last: float, tries: int, seed: int) -> list[Floats]:
    """Rising places, of which the outermost is beyond the station `last`, if that is allowed."""
    free = np.concatenate(
        [np.arange(low, high + allowed.step / 2, allowed.step) for low, high in allowed.stretches]
    )
    rng, found = np.random.default_rng(seed), []
    for turn in range(tries):
        even = (np.arange(count) + (0.9 if turn == 0 else rng.random(count))) / max(count - 1, 1)
        outermost = last + (free[-1] - last) * (0.4 if turn == 0 else rng.uniform(0.1, 1))
        wanted = np.append(free[0] + even[:-1] * (min(last, free[-1]) - free[0]), outermost)
        places: list[float] = []
        for at in wanted[::-1]:
            clear = free[(np.abs(free[:, None] - places) > allowed.spacing - 1e-9).all(axis=1)]
            if clear.size:
                places.append(clear[np.abs(clear - at).argmin()])
        found.append(np.sort(places))
    return found


def cost(demands: Sequence[Demand], places: Floats, rating: float | None) -> float:
    """The worst overload with the best forces, and a high price on any shortfall."""
    ratios = []
    for each in demands:
        influence = each.gain[:, None] * np.maximum(places - each.stations[:, None], 0)
        weight = each.rest + each.saddle * influence.sum(axis=1)
        ratios.append(weight + influence @ least_overload(influence, weight, rating))
    return cost_of(np.concatenate(ratios))


def cost_of(ratios: Floats) -> float:
    return float(ratios.max() + 1e3 * max(1 - ratios.min(), 0) + MEAN_COST * ratios.mean())


def improved(
    demands: Sequence[Demand], start: Floats, allowed: Allowed, rating: float | None
) -> Floats:
    """The nearest best places, each within the stretch that it starts in and on the grid."""
    demands, count = [each.thinned() for each in demands], start.size
    own = np.abs(allowed.stretches.mean(axis=1) - start[:, None]) - np.ptp(allowed.stretches, 1) / 2
    stretches = allowed.stretches[own.argmin(axis=1)]
    bounds = [*map(tuple, stretches), *[(0, rating)] * (count * len(demands)), (0, None), (0, 1)]
    x = np.concatenate([start, np.full(count * len(demands), min(rating or 1, 1 / count)), [2, 0]])
    prices = np.append(np.zeros(x.size - 2), [1, _SHORTFALL_COST])
    for width in _SMOOTHING:
        limits = _Limits(demands, count, allowed.spacing, width)
        found = minimize(
            lambda x: prices @ x,
            x,
            jac=lambda _: prices,
            bounds=bounds,
            constraints={"type": "ineq", "fun": limits.margins, "jac": limits.slopes},
            method="SLSQP",
            options={"maxiter": 60, "ftol": 1e-6},
        )
        x = found.x if np.isfinite(found.x).all() else x
    places = np.round(x[:count] / allowed.step + 1e-6) * allowed.step
    places = np.clip(places, *stretches.T)
    return places if (np.diff(places) > allowed.spacing - 1e-9).all() else start


class _Limits:
    """Of x = (places, each test's forces, overload t, shortfall u): what must not be negative.

    An arm is max(place - station, 0), with its corner rounded over `width`.
    """

    def __init__(self, demands: Sequence[Demand], count: int, spacing: float, width: float):
        self._demands, self._count, self._spacing, self._width = demands, count, spacing, width

    def _arms(self, x: Floats, each: Demand) -> tuple[Floats, Floats]:
        reach = (x[: self._count] - each.stations[:, None]) / self._width
        gain = each.gain[:, None]
        return gain * self._width * np.logaddexp(0, reach), gain * (1 + np.tanh(reach / 2)) / 2

    def _forces(self, x: Floats) -> Floats:
        return x[self._count : -2].reshape(-1, self._count)

    def margins(self, x: Floats) -> Floats:
        ratios = np.concatenate(
            [
                each.rest + self._arms(x, each)[0] @ (forces + each.saddle)
                for each, forces in zip(self._demands, self._forces(x), strict=True)
            ]
        )
        gaps = np.diff(x[: self._count]) - self._spacing
        return np.concatenate([x[-2] - ratios, ratios - 1 + x[-1], gaps])

    def slopes(self, x: Floats) -> Floats:
        count, blocks = self._count, []
        for at, (each, forces) in enumerate(zip(self._demands, self._forces(x), strict=True), 1):
            arms, slopes = self._arms(x, each)
            blocks.append(block := np.zeros((len(arms), x.size)))
            block[:, :count] = slopes * (forces + each.saddle)
            block[:, at * count : (at + 1) * count] = arms
        ratios, unit = np.vstack(blocks), np.eye(x.size)
        return np.vstack([unit[-2] - ratios, ratios + unit[-1], np.diff(unit[:count], axis=0)])
