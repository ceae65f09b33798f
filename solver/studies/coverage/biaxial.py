"""Choosing a biaxial test's amplitudes and phase, to raise the worst coverage."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from solver.core.errors import InputError, SolveError
from solver.core.progress import SILENT, Progress
from solver.fatigue.coverage.results import BiaxialChoice, Coverage, Drive
from solver.presentation.rig.text import violations
from solver.project.biaxial_drive import driven
from solver.project.campaign import fatigue_tests
from solver.project.project import Project
from solver.rig.results import Evaluation
from solver.studies.coverage.coverage import combined, coverage_parts
from solver.studies.coverage.rig_moments import rig_moments

_PHASE_STEP = 30
_STARTS = 2
_OVERTEST_WEIGHT = 0.02
"""The worst ratio is not raised where the greatest would rise by over 50 times as much."""
_LEAST_RISE = 1e-3
_SMALL_SHARE = 0.05
_USUAL_EVALUATIONS = 70


class _Setting(NamedTuple):
    """The phase [deg], and each amplitude's rise as a share of the most that is allowed."""

    phase: float
    flap: float = 0.0
    edge: float = 0.0


class _Trial(NamedTuple):
    drive: Drive
    evaluation: Evaluation
    coverage: Coverage


def choose_biaxial_drive(project: Project, progress: Progress = SILENT) -> BiaxialChoice:
    """Choose the phase and the two tip amplitudes that give all tests together the best coverage.

    It is for the open test if that is biaxial, and else for the first that is. The layout stays as
    it is. Each amplitude lies from the lowest that reaches its targets to `coverage.rise` above
    that. The greatest ratio rises by no more than that share, and no limit of the rig is broken.
    The least ratio is raised no further than to 1. A phase that `rig.phase` gives is kept.
    `solver.project.biaxial_drive.with_drive` puts the choice in the project.

    Raises
    ------
    InputError
        If the project has no biaxial test with targets in both directions.
    """
    title, opened = _biaxial_test(project)
    search = _Search(title, opened, progress)
    best = search.best()
    trial = search.trial(best)
    assert trial is not None
    warnings = violations(trial.evaluation, opened.rig.limits.forbidden)
    if opened.rig.phase is not None:
        warnings.append("The phase is kept, as it is given. Clear Phase of edge to have it chosen.")
    if round(trial.drive.least, 3) < 1:
        warnings.append(_shortfall(trial, search.at))
    reached = (c.name for c in trial.evaluation.checks if 0 <= c.margin < 0.02 and c.unit != "%")
    moving = search.changing_limits(trial.evaluation)
    return BiaxialChoice(
        title=title,
        before=search.before.drive,
        after=trial.drive,
        at_targets=not (best.flap or best.edge),
        limits=tuple(dict.fromkeys(name for name in reached if name in moving)),
        evaluations=len(search.tried),
        warnings=tuple(warnings),
    )


def _shortfall(trial: _Trial, test: int) -> str:
    """Why the least ratio stays below 1. `test` is the biaxial one's place among the tests."""
    found, least = trial.coverage, trial.coverage.least
    k = int(np.searchsorted(found.angle, least.angle))
    own, whole = found.tests[test].amplitude[least.station, k], found.test[least.station, k]
    where = f"The least ratio is at {least.position:.4g} m and {math.degrees(least.angle):.0f} deg"
    if own <= _SMALL_SHARE ** (1 / found.exponent[k]) * whole:
        return f"{where}, which this test hardly loads. Change another test, or add one."
    return (
        f"{where}, and is still below 1. Where the limits allow, let the amplitudes rise further; "
        "or add a test."
    )


def _biaxial_test(project: Project) -> tuple[str, Project]:
    tests = [pair for pair in fatigue_tests(project).items() if pair[1].rig.direction == "both"]
    if not tests:
        raise InputError(
            "only a biaxial test has a phase to choose: plan one with the direction Flap and edge "
            "(`plan --direction both`)"
        )
    if not (project.targets.flap and project.targets.edge):
        raise InputError("choosing the amplitudes needs flap and edge targets")
    return next((pair for pair in tests if pair[1] is project), tests[0])


class _Search:
    """A scan of the phase, and then a compass search, with each trial on the rig's own model."""

    def __init__(self, title: str, project: Project, progress: Progress) -> None:
        self.title, self.project, self.progress = title, project, progress
        self.tests, self.service, _ = coverage_parts(project)
        self.at = [test.title for test in self.tests].index(title)
        self.tried: dict[_Setting, _Trial | None] = {}
        self.before = self._run(project)
        self.start = _Setting(math.degrees(self.before.drive.phase) % 360)
        if (start := self.trial(self.start)) is None:
            raise SolveError(f"{title} has no steady motion that reaches its targets")
        self.margins = {(c.name, c.subject): c.margin for c in start.evaluation.checks}
        # At 1:1 another phase can need far larger amplitudes to reach the targets.
        self.ceiling = start.drive.most * (1 + project.coverage.rise + _LEAST_RISE)
        # A limit that is broken already may stay so, but may not get worse.
        self.floors = {c.name: c.margin for c in start.evaluation.broken[::-1]}

    def best(self) -> _Setting:
        is_free, rises = self.project.rig.phase is None, self.project.coverage.rise >= _LEAST_RISE
        phases = [self.start.phase, *range(0, 360, _PHASE_STEP)] if is_free else [self.start.phase]
        scanned = sorted(map(_Setting, dict.fromkeys(phases)), key=self._merit, reverse=True)
        found = [self._climb(each, is_free, rises) for each in scanned[:_STARTS]]
        return max([self.start, *found], key=self._merit)

    def changing_limits(self, result: Evaluation) -> set[str]:
        """The limits that depend on the drive, unlike those on the fixtures' places."""
        return {c.name for c in result.checks if c.margin != self.margins.get((c.name, c.subject))}

    def trial(self, setting: _Setting) -> _Trial | None:
        """None if the blade has no steady motion like that."""
        if setting not in self.tried:
            done = min(len(self.tried) / _USUAL_EVALUATIONS, 0.95)
            self.progress.report(done, "Trying phases and amplitudes")
            self.tried[setting] = self._attempt(setting)
        return self.tried[setting]

    def _attempt(self, setting: _Setting) -> _Trial | None:
        tips = None
        if setting.flap or setting.edge:
            if (lowest := self.trial(_Setting(setting.phase))) is None:
                return None
            flap, edge = (1 + max(self.project.coverage.rise * s, _LEAST_RISE) for s in setting[1:])
            tips = _rounded(lowest.drive.flap_tip * flap), _rounded(lowest.drive.edge_tip * edge)
        phase = self.project.rig.phase
        try:
            phase = math.radians(setting.phase) if phase is None else phase
            return self._run(driven(self.project, phase, tips))
        except SolveError:
            return None

    def _run(self, project: Project) -> _Trial:
        tests = list(self.tests)
        tests[self.at] = test = rig_moments(self.title, project, tests[self.at].cycles)
        found, (flap, edge) = combined(tests, self.service), test.evaluation.swings
        drive = Drive(
            phase=test.problem.phase,
            flap_tip=project.rig.tip_amplitude or flap.tip_amplitude,
            edge_tip=project.rig.edge_tip_amplitude or edge.tip_amplitude,
            least=found.least.ratio,
            most=found.most.ratio,
        )
        return _Trial(drive, test.evaluation, found)

    def _merit(self, setting: _Setting) -> tuple[float, float]:
        if (trial := self.trial(setting)) is None:
            return -math.inf, 0.0
        excess = sum(min(c.margin - self.floors.get(c.name, 0), 0) for c in trial.evaluation.broken)
        excess += min(self.ceiling - trial.drive.most, 0)
        return excess, round(min(trial.drive.least, 1) - _OVERTEST_WEIGHT * trial.drive.most, 4)

    def _climb(self, setting: _Setting, is_free: bool, rises: bool) -> _Setting:
        for turn, rise in ((15, 1.0), (8, 0.5), (4, 0.25), (2, 0.125), (0, 0.0625)):
            while True:
                near = _neighbours(setting, turn * is_free, rise * rises)
                better = next((n for n in near if self._merit(n) > self._merit(setting)), None)
                if better is None:
                    break
                setting = better
        return setting


def _neighbours(setting: _Setting, turn: float, rise: float) -> Iterator[_Setting]:
    for sign in (1, -1):
        for step in ((1, 1), (1, 0), (0, 1)):
            flap, edge = np.clip(setting[1:] + sign * rise * np.array(step), 0, 1).tolist()
            yield setting._replace(flap=flap, edge=edge)
    for sign in (1, -1) if turn else ():
        yield setting._replace(phase=round(setting.phase + sign * turn) % 360)


def _rounded(tip: float) -> float:
    """To four figures, as it would be typed into the rig's controller."""
    return float(f"{tip:.4g}")
