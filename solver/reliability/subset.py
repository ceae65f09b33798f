"""Subset simulation (Au and Beck, 2001), one level at a time."""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

from solver.core.arrays import Floats, Ints, Singles
from solver.reliability.checkpoint import SubsetLevel, SubsetRun
from solver.reliability.problem import Sampling
from solver.reliability.proposal import propose
from solver.reliability.settings import TARGET_ACCEPTANCE
from solver.reliability.subset_error import chain_starts, level_log_variance

_FIRST_STEP = 0.65
_PHASE_STEP = 0.35


@dataclass(frozen=True)
class SubsetSimulation:
    """Adaptive conditional sampling, or with `published` a fixed Gaussian step on the phases."""

    sampling: Sampling
    samples: int
    level_probability: float
    published: bool = False

    def add_level(self, run: SubsetRun) -> SubsetRun:
        """The run with one more level."""
        level = self._next_level(run) if run.levels else self._first_level()
        return SubsetRun(levels=(*run.levels, level))

    def normals(self, run: SubsetRun, depth: int, index: int) -> Singles:
        """Draw a sample again, by replaying the accepted moves that led to it."""
        if depth == 0:
            return self.sampling.draw(range(index, index + 1))[0]
        level = run.levels[depth]
        starts = chain_starts(level.response.size, level.seeds.size)
        chain = int(np.searchsorted(starts, index, side="right")) - 1
        values = self.normals(run, depth - 1, int(level.seeds[chain]))
        for link in range(starts[chain] + 1, index + 1):
            if level.moved[link]:
                self._propose(depth, link, level.step, values, values)
        return values

    def _propose(self, depth: int, link: int, step: float, current: Singles, out: Singles) -> None:
        phases = self.sampling.problem.phases if self.published else 0
        propose(self.sampling.key("move", depth, link), step, phases, current, out)

    def _first_level(self) -> SubsetLevel:
        sampling = self.sampling
        batches = sampling.in_batches(
            lambda numbers: sampling.evaluate(sampling.draw(numbers)), range(self.samples)
        )
        return SubsetLevel(
            floor=None,
            reach=1.0,
            reach_spread=0.0,
            step=0.0,
            seeds=np.empty(0, int),
            response=np.concatenate(list(batches)),
            moved=np.ones(self.samples, int),
            ancestor=np.arange(self.samples),
        )

    def _next_level(self, run: SubsetRun) -> SubsetLevel:
        below = run.levels[-1]
        floor, seeds = next_threshold(below, self.level_probability)
        step = _PHASE_STEP if self.published else _adapted_step(run)
        batches = self.sampling.in_batches(
            lambda chains: self._run_chains(run, floor, seeds, step, chains), range(seeds.size)
        )
        response, moved = np.concatenate(list(batches), axis=1)
        lengths = np.diff(chain_starts(self.samples, seeds.size))
        return SubsetLevel(
            floor=floor,
            reach=below.reach * seeds.size / self.samples,
            reach_spread=below.reach_spread + level_log_variance(below, np.array([seeds.size]))[0],
            step=step,
            seeds=seeds,
            response=response,
            moved=moved,
            ancestor=np.repeat(below.ancestor[seeds], lengths),
        )

    def _run_chains(
        self, run: SubsetRun, floor: float, seeds: Ints, step: float, chains: range
    ) -> Floats:
        """Run some chains side by side. The rows are their responses and accepted moves."""
        depth = len(run.levels)
        starts = chain_starts(self.samples, seeds.size)[chains.start : chains.stop + 1]
        lengths, heads = np.diff(starts), starts[:-1] - starts[0]
        current = [self.normals(run, depth - 1, int(seeds[chain])) for chain in chains]
        proposed = np.empty((len(chains), self.sampling.problem.dimension), np.float32)
        response, moved = walked = np.zeros((2, lengths.sum()))
        response[heads] = run.levels[-1].response[seeds[chains]]
        for link in range(1, lengths.max()):
            active = int((lengths > link).sum())  # The longer chains come first.
            for row in range(active):
                self._propose(depth, int(starts[row]) + link, step, current[row], proposed[row])
            outcome = self.sampling.evaluate(proposed[:active])
            places = heads[:active] + link
            moved[places] = accepted = outcome > floor
            response[places] = np.where(accepted, outcome, response[places - 1])
            for row in np.flatnonzero(accepted).tolist():
                current[row][:] = proposed[row]
        return walked


def next_threshold(level: SubsetLevel, level_probability: float) -> tuple[float, Ints]:
    """The next level's threshold, and the samples above it that seed its chains."""
    count = max(1, round(level_probability * level.response.size))
    order = np.argsort(-level.response, kind="stable")
    return float(level.response[order[count]]), np.sort(order[:count])


def is_stalled(run: SubsetRun, level_probability: float) -> bool:
    """Whether the response has stopped increasing: it is bounded, or the chains are stuck."""
    level = run.levels[-1]
    floor, _ = next_threshold(level, level_probability)
    return floor == level.floor or floor == level.response.max() == np.median(level.response)


def _adapted_step(run: SubsetRun) -> float:
    """Adapt the proposal step [rad] toward the target acceptance rate of 0.44.

    The rate is modelled as a = 2 Phi(-k step), with k growing as the root of the level number m:
    next step = step Phi^-1(0.44 / 2) / Phi^-1(a / 2) sqrt((m - 1) / m), at most pi / 2.
    The step is fixed within a level, so that each chain keeps its distribution exactly.
    """
    acceptance = run.levels[-1].acceptance
    if acceptance is None:
        return _FIRST_STEP
    correction = ndtri(TARGET_ACCEPTANCE / 2) / ndtri(np.clip(acceptance, 0.02, 0.9) / 2)
    depth = len(run.levels)
    steepening = np.sqrt((depth - 1) / depth)
    return float(min(run.levels[-1].step * correction * steepening, np.pi / 2))
