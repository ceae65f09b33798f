"""The probability that a blade fails in turbulent wind, or the load of a given probability."""

import threading
import time
from collections.abc import Sequence

import numpy as np

from solver.core.arrays import Floats
from solver.core.errors import Cancelled
from solver.core.progress import SILENT, Progress
from solver.core.units import grouped
from solver.project.project import Project
from solver.project.slots.reliability import resumable, sampling_basis
from solver.reliability.checkpoint import Checkpoint, WindSpeedStates
from solver.reliability.cost_estimate import expected_evaluations
from solver.reliability.estimator import Estimator
from solver.reliability.pooled_estimate import PooledEstimate, level_summaries
from solver.reliability.problem import Sampling
from solver.reliability.result import FailingSample, ReliabilityResult, SpanLoads
from solver.reliability.settings import ReliabilitySettings
from solver.reliability.speed_estimates import ReliabilityGoal
from solver.studies.blade.working import working_blade
from solver.studies.reliability.problem import BladeProblem
from solver.studies.reliability.question import pose_question
from solver.studies.reliability.sampler import response_sampler

_PREVIEW_SAMPLES = 96
_REPLAYED = 16
_LAST_STATION = 0.85  # Of the span.
_PARTIAL_INTERVAL = 0.25
_PARTIAL_SHARE = 0.05  # The largest fraction of the run time to spend on partial results.


def estimate_reliability(
    project: Project, progress: Progress = SILENT, workers: int | None = None
) -> ReliabilityResult:
    """Estimate the probability that a load or deflection reaches a threshold in turbulent wind.

    Alternatively, find the threshold for a given probability or return period. Probabilities are
    for one blade and one record, whose length is `wind.duration` minus `response.settling_time`.

    The study resumes from a result stored in the project if the inputs are the same and no less
    sampling effort is requested. Store a finished or partial result with
    `project.with_result(RELIABILITY, result)`; the slot is in `solver.project.slots.reliability`.

    Parameters
    ----------
    project : Project
        Reads `reliability`, `blade`, `calibration`, `aero`, `turbine`, `wind`, `operation`,
        `response`, `clearance.tower_radius` and `seed`. The main settings are:

        - `reliability.limit_state`: "root_moment", "station_moment" (at `reliability.station`
          [m]), "tip_deflection" or "tower_strike";
        - `reliability.given`: "threshold" uses `reliability.moment_threshold` [N m],
          `reliability.deflection_threshold` [m] or `reliability.tower_margin` [m]; "probability"
          uses `reliability.probability`; "return_period" uses `reliability.return_period` [s].
          If the threshold is None, a threshold is found instead, and a warning says which;
        - `reliability.winds`: "one" uses `wind.speed` [m/s]; "lifetime" uses `wind.climate`;
        - `reliability.method`: "auto", "subset", "published" or "mc". "auto" samples until the
          coefficient of variation is `reliability.target_cov`, or up to
          `reliability.max_evaluations` runs.
    progress : Progress, optional
        Its `on_partial` receives unfinished results during the study and on cancellation.
    workers : int, optional
        Number of threads, from 1 to 256. The default is one per core, up to 16. It does not
        change the result.

    Returns
    -------
    ReliabilityResult
        Thresholds are in N m or m; `unit` is only the display unit.

        - `answer`: `threshold`, `probability`, its coefficient of variation `cov`, and its 95 %
          interval `lower` to `upper`, which covers sampling error only. If `is_bound` is True,
          the samples did not reach the target: the probability is below `upper`, or the threshold
          that was sought is above `threshold`;
        - `curve`: the arrays `threshold`, `probability`, `lower` and `upper`;
        - `loads`: the out-of-plane moment `extreme` [N m] at each `position` [m], or None;
        - `return_period` [s] (None for a bound), `exposure` (record length [s]), `evaluations`
          (number of runs), `finished` and `warnings`.

    Raises
    ------
    InputError
        If the blade is missing, the wind has no turbulence, or the settings are inconsistent or
        exceed the size limits.
    SolveError
        If the blade is unstable in this wind.
    """
    study = _Study(project, progress, workers)
    try:
        return study.run()
    except Cancelled:
        study.publish()
        raise


class _Study:
    def __init__(self, project: Project, progress: Progress, workers: int | None):
        self.project, self.settings, self.workers = project, project.reliability, workers
        self.question = pose_question(project)
        self.gathered = resumable(project) or Checkpoint(basis=sampling_basis(project))
        self.progress = progress
        self.counter = _RunCounter(
            progress, self.gathered.evaluations("repeats", "check", "stations")
        )
        self.warnings = list(self.question.warnings)
        self.next_partial = 0.0

    def run(self) -> ReliabilityResult:
        settings, goal = self.settings, self.question.goal
        blades = self.blades(self.question.cases, self.question.position)
        estimators = [self.estimator(blades, settings, goal, n) for n in range(settings.repeats)]
        for number, estimator in enumerate(estimators):
            self.complete_estimate("repeats", number, estimator)
        if settings.check_samples:
            plain = settings.replace(method="mc", monte_carlo_samples=settings.check_samples)
            self.complete_estimate("check", 0, self.estimator(blades, plain, goal, "check"))
        result = self.result(finished=True)
        sample, loads = self.replay(blades, estimators[0], result)
        if loads and settings.span_stations and result.answer.probability <= 0.5:
            loads = self.solve_stations(loads, result.answer.probability)
        self.progress.on_report(1.0, "")
        return result.replace(sample=sample, loads=loads, gathered=self.gathered)

    def blades(self, cases: Sequence[Project], position: float | None) -> list[BladeProblem]:
        blades = []
        for case in cases:
            self.counter.report(f"Preparing {case.wind.speed:.3g} m/s")
            blades.append(BladeProblem(case, position))
            self.warnings += blades[-1].warnings
        return blades

    def estimator(
        self,
        blades: list[BladeProblem],
        settings: ReliabilitySettings,
        goal: ReliabilityGoal,
        name: object,
    ) -> Estimator:
        streams = (f"{self.project.seed}/reliability/{name}/{n}" for n in range(len(blades)))
        samplings = [
            Sampling(blade.problem(), stream, self.workers, self.progress, self.counter.count)
            for blade, stream in zip(blades, streams, strict=True)
        ]
        return Estimator(settings, goal, samplings, self.question.weights)

    def complete_estimate(self, group: str, number: int, estimator: Estimator) -> WindSpeedStates:
        """Complete one estimate, updating the checkpoint after each step."""
        kept: tuple[WindSpeedStates, ...] = getattr(self.gathered, group)
        speed_states = kept[number] if number < len(kept) else ()
        self.plan(group, number, estimator, speed_states)
        for speed_states in estimator.steps(speed_states):  # noqa: B020
            changed = (*kept[:number], speed_states, *kept[number + 1 :])
            self.gathered = self.gathered.replace(**{group: changed})
            self.plan(group, number, estimator, speed_states)
            if time.monotonic() > self.next_partial:
                self.publish()
        return speed_states

    def plan(
        self, group: str, number: int, estimator: Estimator, speed_states: WindSpeedStates
    ) -> None:
        """Predict the remaining runs, assuming that later estimates cost as much as this one."""
        settings = self.settings
        done = sum(speed_state.evaluations for speed_state in speed_states)
        expected = expected_evaluations(estimator, speed_states if _has_begun(speed_states) else ())
        later = {"repeats": settings.repeats + settings.span_stations, "check": 1}
        left = max(expected - done, 0.05 * done)
        left += max(expected, done) * (later.get(group, settings.span_stations) - number - 1)
        self.counter.expect(left + (settings.check_samples if group == "repeats" else 0))

    def publish(self) -> None:
        if self.gathered.repeats and _has_begun(self.gathered.repeats[0]):
            start = time.monotonic()
            self.progress.partial(self.result(finished=False))
            spent = time.monotonic() - start
            self.next_partial = start + max(_PARTIAL_INTERVAL, spent / _PARTIAL_SHARE)

    def findings(self, estimates: Sequence[WindSpeedStates]) -> PooledEstimate:
        return PooledEstimate(self.question.goal, estimates, self.question.weights)

    def result(self, finished: bool) -> ReliabilityResult:
        settings, question = self.settings, self.question
        repeats = [
            speed_states for speed_states in self.gathered.repeats if _has_begun(speed_states)
        ]
        checks = [
            self.findings([speed_states])
            for speed_states in self.gathered.check
            if _has_begun(speed_states)
        ]
        # An unfinished repeat would distort the mean of the finished ones.
        found = self.findings(repeats if finished or checks else repeats[:-1] or repeats)
        speeds = [case.wind.speed for case in question.cases]
        shares = found.shares(speeds, published=settings.method == "published")
        largest = int(np.argmax([share.failure_share for share in shares]))
        sampling_warnings = (
            [*found.warnings(settings), *found.disagreements(checks)] if finished else []
        )
        return ReliabilityResult(
            warnings=tuple(dict.fromkeys([*sampling_warnings, *self.warnings])),
            settings=settings,
            quantity=question.quantity,
            conditions=question.conditions,
            exposure=question.exposure,
            answer=found.answer,
            curve=found.curve,
            rungs=tuple(found.rungs(settings.level_probability)),
            levels=tuple(level_summaries(repeats[0][largest])),
            shares=tuple(shares),
            repeats=tuple(self.findings([one]).as_repeat() for one in repeats if len(repeats) > 1),
            check=checks[0].as_repeat() if checks else None,
            finished=finished,
            gathered=self.gathered,
        )

    def replay(
        self, blades: list[BladeProblem], estimator: Estimator, result: ReliabilityResult
    ) -> tuple[FailingSample, SpanLoads | None]:
        """Simulate some failing samples again, from each wind speed in proportion to its share."""
        threshold, samples, moments = result.answer.threshold, [], []
        shares = np.array([share.failure_share for share in result.shares])
        for rank, index in enumerate(map(int, np.argsort(-shares))):
            count = max(round(_REPLAYED * shares[index]), rank == 0)
            speed_state = self.gathered.repeats[0][index]
            for normals in estimator.samples_beyond(index, speed_state, threshold, count):
                self.counter.report("Simulating the failing records")
                sample, run, peak = blades[index].replay(normals, threshold)
                samples.append(sample)
                if sample.fails and peak > 0 and not result.answer.is_bound:
                    moments.append(blades[index].span_moments(normals, run) * threshold / peak)
        if not moments:
            return samples[0], None
        mean = np.mean(moments, axis=0)
        loads = SpanLoads(
            position=run.position, accompanying=mean, extreme=mean, solved=np.empty(0)
        )
        return samples[0], loads

    def solve_stations(self, loads: SpanLoads, probability: float) -> SpanLoads:
        """Scale the accompanying moments to those of the same probability at each station."""
        settings, goal = self.settings, ReliabilityGoal(probability=probability)
        positions = _station_positions(self.project)
        at_root = settings.limit_state == "root_moment"
        moments = [loads.accompanying[0]] if at_root else []
        station = {"reliability.limit_state": "station_moment"}
        cases = [case.updated(station) for case in self.question.cases]
        for number, position in enumerate(positions[at_root:]):
            blades = self.blades(cases, float(position))
            estimator = self.estimator(blades, settings, goal, f"station {number}")
            moments.append(
                estimator.threshold(self.complete_estimate("stations", number, estimator))
            )
        ratios = moments / np.interp(positions, loads.position, loads.accompanying)
        extreme = loads.accompanying * np.interp(loads.position, positions, ratios)
        return loads.replace(extreme=extreme, solved=positions)


class _RunCounter:
    """Counts runs from any thread. The bar shows what this call has done, resumed or not."""

    def __init__(self, progress: Progress, earlier: int):
        self._progress, self._earlier = progress, earlier
        self._done, self._total, self._shown = 0, np.inf, 0.0
        self._lock = threading.Lock()

    def expect(self, left: float) -> None:
        self._total = self._done + max(left, 1)

    def count(self, evaluations: int) -> None:
        with self._lock:
            self._done += evaluations
            self.report(f"{grouped(self._earlier + self._done)} runs")

    def report(self, message: str) -> None:
        self._shown = max(self._shown, min(self._done / self._total, 0.99))
        self._progress.report(self._shown, message)


def _has_begun(speed_states: WindSpeedStates) -> bool:
    return bool(speed_states) and all(speed_state.evaluations for speed_state in speed_states)


def _station_positions(project: Project) -> Floats:
    """From the root outward; when the root is the limit state, it is not solved again."""
    settings = project.reliability
    count = settings.span_stations + (settings.limit_state == "root_moment")
    return np.linspace(0, _LAST_STATION * working_blade(project).length, count)


def preview_reliability(project: Project, progress: Progress) -> ReliabilityResult:
    """A few Monte Carlo runs at one wind speed, which show the range of typical peaks."""
    brief = project.reliability.replace(
        method="mc",
        monte_carlo_samples=_PREVIEW_SAMPLES,
        winds="one",
        repeats=1,
        check_samples=0,
        span_stations=0,
    )
    found = estimate_reliability(project.replace(reliability=brief), progress)
    # Warnings about the model also apply to the full run; those about the sample size do not.
    return found.replace(warnings=response_sampler(project, "moment", None).warnings)
