"""A blade in random wind, expressed as a function of standard normal variables."""

import math

import numpy as np
from numpy.typing import NDArray

from solver.core.arrays import Floats, Singles
from solver.core.errors import InputError
from solver.project.project import Project
from solver.reliability.problem import ReliabilityProblem
from solver.reliability.process import Process
from solver.reliability.result import FailingSample
from solver.response.run import Run
from solver.response.single_blade.fast.sampler import SampledChannel
from solver.studies.reliability.sampler import response_sampler

_BEFORE_TOWER = math.radians(15)


class BladeProblem:
    """The wind's normals come first, then one for each kind of scatter that is asked for."""

    def __init__(self, project: Project, position: float | None):
        self._project, settings = project, project.reliability
        channel: SampledChannel = "moment" if settings.is_moment else "tip"
        sampler = self._sampler = response_sampler(project, channel, position)
        self.warnings: tuple[str, ...] = sampler.warnings
        scatter = {
            "stiffness": settings.stiffness_scatter,
            "lift": settings.lift_scatter,
            "strength": settings.strength_scatter * settings.is_moment,
        }
        self._scatter = {name: math.log1p(cov**2) for name, cov in scatter.items() if cov}
        self._time = np.arange(sampler.steps) * sampler.time_step
        self._settled = self._time >= project.response.settling_time - 1e-9
        self._at_tower = settings.limit_state == "tower_strike"
        self._counted = self._settled if sampler.azimuth is None else self._counts(sampler.azimuth)

    def problem(self) -> ReliabilityProblem:
        sampler, process = self._sampler, None
        has_phases = self._project.wind.coefficients == "phases"
        if sampler.harmonic is not None and not has_phases:
            period = sampler.period and sampler.period / sampler.time_step
            process = Process(
                self._histories,
                sampler.harmonic,
                sampler.transfer,
                sampler.gain,
                self._counted,
                period,
            )
        return ReliabilityProblem(
            dimension=sampler.dimension + len(self._scatter),
            response=self._peaks,
            batch=sampler.batch,
            phases=sampler.dimension // 2 if has_phases else 0,
            process=process,
        )

    def replay(self, normals: Singles, threshold: float) -> tuple[FailingSample, Run, float]:
        """The full time histories of one sample, and its peak response."""
        history, run = self._histories(normals[None])[0], self._trace(normals)
        step = int(np.where(self._counts(run.azimuth), history, -np.inf).argmax())
        sample = FailingSample(
            speed=self._project.wind.speed,
            time=self._time[self._settled],
            wind=run.others["wind"][self._settled].astype(np.float32),
            response=history[self._settled],
            peak_time=self._time[step],
            fails=bool(history[step] >= threshold),
        )
        return sample, run, float(history[step])

    def span_moments(self, normals: Singles, run: Run) -> Floats:
        """Each station's largest out-of-plane moment, divided by the sample's strength factor."""
        strength = self._factors(normals[None]).get("strength", 1.0)
        return run.moment[0][:, self._settled].max(axis=1) / strength

    def _peaks(self, normals: Singles) -> Floats:
        if (
            self._at_tower and self._sampler.azimuth is None
        ):  # Each sample passes the tower at its own times.
            runs = map(self._trace, normals)
            return np.array(
                [run.deflection[0, -1, self._counts(run.azimuth)].max() for run in runs]
            )
        histories = self._histories(normals)
        return histories.max(axis=1, where=self._counted, initial=-np.inf).astype(float)

    def _histories(self, normals: Singles) -> Singles:
        factors = self._factors(normals)
        wind = np.ascontiguousarray(normals[:, : self._sampler.dimension])
        histories = self._sampler.histories(wind, factors.get("stiffness"), factors.get("lift"))
        if "strength" in factors:
            return (histories / factors["strength"][:, None]).astype(np.float32)
        return histories

    def _trace(self, normals: Singles) -> Run:
        factors = {name: float(value[0]) for name, value in self._factors(normals[None]).items()}
        wind = normals[: self._sampler.dimension]
        return self._sampler.trace(wind, factors.get("stiffness", 1.0), factors.get("lift", 1.0))

    def _factors(self, normals: Singles) -> dict[str, Floats]:
        """Log-normal, with mean 1."""
        columns = normals[:, self._sampler.dimension :].T.astype(float)
        return {
            name: np.exp(math.sqrt(variance) * column - variance / 2)
            for (name, variance), column in zip(self._scatter.items(), columns, strict=True)
        }

    def _counts(self, azimuth: Floats) -> NDArray[np.bool_]:
        """The steps at which the limit applies: for a strike, the nearest to each passage."""
        if not self._at_tower:
            return self._settled
        turn = abs(np.angle(np.exp(1j * np.diff(azimuth)))).max()
        away = abs(azimuth % (2 * math.pi) - math.pi)
        counted = self._settled & (away <= (0.5001 * turn if turn else _BEFORE_TOWER))
        if not counted.any():
            raise InputError(
                "the blade is never in front of the tower: park it at an azimuth of 180 degrees, "
                "or lengthen the record",
                place="Tower strike",
            )
        return counted
