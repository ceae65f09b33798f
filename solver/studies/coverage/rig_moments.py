"""The flap and edge moments of one fatigue test, through one period of its motion."""

from dataclasses import dataclass

import numpy as np

from solver.blade.exact.periodic import harmonics_of
from solver.core.arrays import Floats
from solver.fatigue.coverage.outline import turned
from solver.fatigue.directional import SectionAxes
from solver.fatigue.directional_counting import periodic_amplitude, projections
from solver.project.project import Project
from solver.rig.evaluation import describe
from solver.rig.problem import RigProblem
from solver.rig.results import Evaluation
from solver.rig.solution import SolvedLayout, solve_exactly
from solver.studies.rig.evaluate import rig_problem

_INSTANTS = 720


@dataclass(frozen=True, eq=False)
class RigMoments:
    """`harmonics` [N m] are (harmonic, flap or edge, station). A period runs `cycles` times."""

    title: str
    problem: RigProblem
    evaluation: Evaluation
    cycles: float
    stations: Floats
    harmonics: np.ndarray

    @property
    def end(self) -> float:
        return float(self.evaluation.position[-1])

    def history(self, position: float, axes: SectionAxes) -> Floats:
        """(flap or edge, instant) about these axes, less the mean; zero beyond a cut."""
        weights = np.zeros(self.stations.size)
        if position < self.end:
            place = float(np.interp(position, self.stations, np.arange(self.stations.size)))
            weights = np.maximum(1 - np.abs(np.arange(self.stations.size) - place), 0)
        here, rig = (self.harmonics @ weights).T, self.problem.rig
        here[:, 0] = 0
        moments = np.fft.irfft(here, _INSTANTS) * (_INSTANTS / 2)
        if rig.planar or rig.moment_axes == axes:
            return moments
        twist = float(self.problem.blade.at("twist", np.array([position]))[0])
        return turned(moments, twist if axes == "section" else -twist)

    def amplitudes(
        self, position: float, axes: SectionAxes, angles: Floats, exponents: Floats, cycles: float
    ) -> Floats:
        """(angle,) [N m]: those that do the whole test's damage in `cycles` cycles."""
        signals = projections(angles) @ self.history(position, axes)
        each = np.array([*map(periodic_amplitude, signals, exponents)])
        return np.asarray(each * (self.cycles / cycles) ** (1 / exponents))

    def reaches(self, position: Floats) -> np.ndarray:
        """Which positions lie in the span that this test is meant to cover."""
        limits, tested = self.problem.rig.limits, self.problem.tested_stations(self.end)
        first, last = limits.span_start or 0.0, limits.span_end or self.end
        if tested.size:
            first, last = tested[0], tested[-1]
        return (position >= first - 1e-6) & (position <= last + 1e-6) & (position < self.end)

    def clamps(self, position: Floats) -> np.ndarray:
        """Which positions lie in a clamp zone."""
        places = np.array([fixture.position for fixture in self.evaluation.layout.fixtures])
        reach = np.array([load.untested for load in self.evaluation.loads])
        return np.asarray((np.abs(position[:, None] - places) < reach).any(axis=1))


def periods_of(project: Project) -> float | None:
    """How often the open test's motion repeats; None if neither targets nor the user say."""
    problem = rig_problem(project)
    for direction, table in problem.tables.items():
        return table.cycles / (problem.ratio or 1 if direction == "edge" else 1)
    return project.targets.cycles


def rig_moments(title: str, project: Project, cycles: float) -> RigMoments:
    """Of the project's open test."""
    problem = rig_problem(project)
    solved = solve_exactly(problem, project.rig.layout)
    if solved.exact is None:
        harmonics = _planar_harmonics(solved)
    else:
        harmonics = harmonics_of(np.moveaxis(solved.exact.history, -1, 0))[:-1]
    stations = solved.discretised.reduced.stations
    return RigMoments(title, problem, describe(solved), cycles, stations, harmonics)


def _planar_harmonics(solved: SolvedLayout) -> np.ndarray:
    """Each direction vibrates in its own undamped mode, with no cross moment."""
    problem, reduced = solved.discretised.problem, solved.discretised.reduced
    harmonics = np.zeros((3, 2, reduced.stations.size), complex)
    arms = np.maximum(solved.response.batch.position[0, :, None] - reduced.stations, 0)
    for axis, motion in solved.response.motions.items():
        # The rig gives sizes only, and a spring can reverse the moment inboard of it.
        inertia = motion.omega[0] ** 2 * motion.coordinates[0].real @ reduced.inertia[0]
        sign = np.sign(inertia.reshape(2, -1)[axis] + motion.load[0, :, axis].real @ arms)
        follows = bool(axis and problem.ratio)
        phasor = np.exp(1j * problem.phase) if follows else 1.0
        harmonics[problem.ratio if follows else 1, axis] = sign * motion.moment[0, axis] * phasor
    return harmonics
