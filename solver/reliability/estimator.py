"""One estimate, computed in steps so that it can be stopped and resumed after any step."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from solver.core.arrays import Floats, Singles
from solver.reliability.checkpoint import SubsetRun, Track, Tracks
from solver.reliability.exceedance import Point, at
from solver.reliability.histogram import add_plain_samples, empty_tally
from solver.reliability.importance_diagnostics import (
    INSPECTED_A_LEVEL,
    covers_scout,
    has_degenerated,
)
from solver.reliability.learning import LEARNING_EVALUATIONS, learn_gust
from solver.reliability.mixture import Mixture
from solver.reliability.problem import Sampling
from solver.reliability.settings import ReliabilitySettings
from solver.reliability.speed_estimates import (
    Goal,
    goal_threshold,
    response_span,
    total_estimate,
    track_estimate,
)
from solver.reliability.subset import Subset, is_stalled
from solver.reliability.subset_error import subset_exceedance

_ROUND = 512
_SHORTEST_ROUND = 128
SCOUT_SAMPLES = 200
_COMMON = 0.02  # Above this probability, plain Monte Carlo is efficient enough.
_NEGLIGIBLE = 0.03  # A wind speed bounded below this share of the total gets no more levels.
_ROUGH = 0.15  # Below this share, the estimate from the pilot run is sufficient.


@dataclass(frozen=True)
class Estimator:
    """Estimates the sum over mean wind speeds of weight x probability."""

    settings: ReliabilitySettings
    goal: Goal
    samplings: Sequence[Sampling]
    weights: Sequence[float] = (1.0,)

    def steps(self, tracks: Tracks = ()) -> Iterator[Tracks]:
        """The wind-speed states after each level or round of samples, until the run is done."""
        tracks = tracks or (Track(),) * len(self.samplings)
        while (change := self._step(tracks)) is not None:
            index, track = change
            tracks = (*tracks[:index], track, *tracks[index + 1 :])
            yield tracks

    def threshold(self, tracks: Tracks) -> float:
        estimate = total_estimate(tracks, self.weights)
        return goal_threshold(self.goal, estimate, response_span(tracks))

    def samples_beyond(
        self, index: int, track: Track, threshold: float, most: int
    ) -> list[Singles]:
        """The normals of the samples that just reach a threshold; failing that, the highest."""
        sampling = self.samplings[index]
        if track.tally is not None:
            filled = np.flatnonzero(track.tally.example >= 0)
            numbers = track.tally.example[
                filled[_beyond(track.tally.edges[filled], threshold, most)]
            ]
            draw = self._mixture(index, track).normals if track.gust else sampling.draw
            return [draw(range(number, number + 1))[0] for number in numbers]
        run = track.runs[0] if track.runs else track.scout
        subset = self._subset(index, 0 if track.runs else None)
        depth = sum(level.floor is not None and level.floor < threshold for level in run.levels)
        responses, numbers = np.unique(run.levels[depth].response, return_index=True)
        return [subset.normals(run, depth, n) for n in numbers[_beyond(responses, threshold, most)]]

    def _step(self, tracks: Tracks) -> tuple[int, Track] | None:
        if self.settings.method == "mc":
            return self._count(tracks)
        for index, track in enumerate(tracks):
            if not track.scout.levels:
                return index, Track(scout=self._subset(index).deepen(track.scout))
        threshold = self.threshold(tracks)
        parts = [at(track_estimate(track), threshold) for track in tracks]
        budget = self.settings.max_evaluations - sum(track.evaluations for track in tracks)
        if self.settings.method != "auto":
            return self._scout(tracks, threshold, parts)
        if budget < SCOUT_SAMPLES:
            return None
        return self._scout(tracks, threshold, parts) or self._refine(
            tracks, threshold, parts, budget
        )

    def _count(self, tracks: Tracks) -> tuple[int, Track] | None:
        """Monte Carlo, with the samples shared equally among the wind speeds."""
        done = [track.evaluations for track in tracks]
        index = int(np.argmin(done))
        left = math.ceil(self.settings.monte_carlo_samples / len(tracks)) - done[index]
        return (
            (index, self._plain_round(index, tracks[index], min(left, _ROUND)))
            if left > 0
            else None
        )

    def _scout(
        self, tracks: Tracks, threshold: float, parts: Sequence[Point]
    ) -> tuple[int, Track] | None:
        """Add a pilot-run level at the wind speed with the largest weighted upper bound."""
        total = self.goal.probability or np.dot(self.weights, [p.probability for p in parts])
        bounds = np.multiply(self.weights, [part.upper for part in parts])
        for index in map(int, np.argsort(-bounds)):
            track = tracks[index]
            matters = len(tracks) == 1 or bounds[index] > _NEGLIGIBLE * total
            is_fresh = track.evaluations == track.scout.evaluations
            if matters and is_fresh and self._is_short(track.scout, threshold):
                return index, Track(scout=self._subset(index).deepen(track.scout))
        return None

    def _is_short(self, run: SubsetRun, threshold: float) -> bool:
        """Whether another level is needed to reach the threshold, and can help."""
        if not run.levels:
            return True
        share = self.settings.level_probability
        level = run.levels[-1]
        seeds = max(1, round(share * level.response.size))
        if (level.response >= threshold).sum() >= seeds or is_stalled(run, share):
            return False
        return len(run.levels) < self.settings.max_levels

    def _refine(
        self, tracks: Tracks, threshold: float, parts: Sequence[Point], budget: int
    ) -> tuple[int, Track] | None:
        """Add samples where they reduce the variance most, until the target error is met."""
        weights = np.asarray(self.weights)
        probability, variance, _, upper = np.transpose(parts)
        total, variances = weights @ probability, weights**2 * variance
        if total == 0:
            return None
        on_scout = np.array([track.tally is None and not track.runs for track in tracks])
        is_rough = on_scout & (probability > 0) & (weights * upper > _ROUGH * total)
        excess = variances.sum() / (self.settings.target_cov * total) ** 2
        if not is_rough.any() and excess <= 1:
            return None
        gains = variances / [track.evaluations for track in tracks]
        index = int(np.argmax(np.where(is_rough, weights * upper, 0) if is_rough.any() else gains))
        track = tracks[index]
        wanted = track.tally.samples * (excess - 1) if track.tally else _ROUND
        count = min(int(np.clip(wanted, _SHORTEST_ROUND, _ROUND)), budget)
        if track.gust is not None:
            return index, self._gust_round(index, track, threshold, count)
        if track.tally is not None or (on_scout[index] and probability[index] >= _COMMON):
            return index, self._plain_round(index, track, count)
        if self.samplings[index].problem.process is not None and not track.gust_rejected:
            enough = budget >= _pilot_evaluations(track) + _ROUND
            return (index, self._learn(index, track, threshold)) if enough else None
        enough = budget >= self.settings.level_samples
        return (index, self._subset_level(index, track, threshold)) if enough else None

    def _plain_round(self, index: int, track: Track, count: int) -> Track:
        tally = add_plain_samples(self.samplings[index], track.tally, count, self.goal.threshold)
        return track.replace(tally=tally)

    def _learn(self, index: int, track: Track, threshold: float) -> Track:
        sampling = self.samplings[index]
        assert sampling.problem.process is not None
        gust = learn_gust(sampling, sampling.problem.process, threshold)
        track = track.replace(gust=gust, other_evaluations=_pilot_evaluations(track))
        if gust and covers_scout(self._mixture(index, track), self._subset(index), track.scout):
            return track
        return track.replace(gust=None, gust_rejected=True)

    def _gust_round(self, index: int, track: Track, threshold: float, count: int) -> Track:
        tally = track.tally or empty_tally(track.scout.levels[0].response, self.goal.threshold)
        track = track.replace(tally=(tally := self._mixture(index, track).add_round(tally, count)))
        scouted = at(partial(subset_exceedance, track.scout), threshold)
        if not has_degenerated(at(track_estimate(track), threshold), tally.samples, scouted):
            return track
        spent = track.other_evaluations + tally.samples
        return track.replace(gust=None, tally=None, gust_rejected=True, other_evaluations=spent)

    def _subset_level(self, index: int, track: Track, threshold: float) -> Track:
        run = self._subset(index, len(track.runs)).deepen(track.open_run)
        if self._is_short(run, threshold):
            return track.replace(open_run=run)
        return track.replace(runs=(*track.runs, run), open_run=SubsetRun())

    def _subset(self, index: int, run: int | None = None) -> Subset:
        """The pilot run if `run` is None, or else one of the full runs that follow it."""
        settings, sampling = self.settings, self.samplings[index]
        samples = settings.level_samples
        if run is None and settings.method == "auto":
            # A pilot run that is used to check importance sampling keeps its full size.
            samples = SCOUT_SAMPLES if sampling.problem.process else min(samples, SCOUT_SAMPLES)
        return Subset(
            sampling.branch(f"subset {run}"),
            samples,
            settings.level_probability,
            published=settings.method == "published",
        )

    def _mixture(self, index: int, track: Track) -> Mixture:
        sampling = self.samplings[index].branch("gusts")
        assert sampling.problem.process is not None and track.gust is not None
        return Mixture(sampling, sampling.problem.process, track.gust)


def _pilot_evaluations(track: Track) -> int:
    return LEARNING_EVALUATIONS + INSPECTED_A_LEVEL * len(track.scout.levels)


def _beyond(rising: Floats, threshold: float, most: int) -> slice:
    first = min(int(np.searchsorted(rising, threshold)), rising.size - 1)
    return slice(first, first + most)
