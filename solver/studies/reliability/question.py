"""The target, the wind speeds and their weights, derived from a project's reliability settings."""

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from solver.core.arrays import Floats
from solver.core.errors import InputError
from solver.core.units import format_quantity, grouped
from solver.presentation.reliability import format_period, format_probability
from solver.project.project import Project
from solver.reliability.settings import SMALLEST_PROBABILITY
from solver.reliability.speed_estimates import ReliabilityGoal
from solver.studies.blade.working import working_blade
from solver.studies.response.rotor import on_schedule
from solver.studies.response.schedule import project_schedule
from solver.studies.response.tower_passage import tower_passage

MAX_WIND_SPEEDS = 60
MAX_KEPT_SAMPLES = 10_000_000
_RESOLVED_FAILURES = 30
_RAREST_STORM = (
    SMALLEST_PROBABILITY / 10
)  # The share of the time that a parked lifetime leaves out.
_STRONGEST_WIND = 100.0
_AROUND_RATED = np.array([-0.08, -0.035, -0.013, 0.0, 0.002, 0.01, 0.04])  # Edges, relative.
_MODES = {"fixed": "fixed speed", "controlled": "controlled", "parked": "parked"}


@dataclass(frozen=True)
class Question:
    """`cases` holds the project at each mean wind speed. `position` is None at the root."""

    goal: ReliabilityGoal
    cases: tuple[Project, ...]
    weights: tuple[float, ...]
    position: float | None
    exposure: float
    quantity: str
    conditions: str
    warnings: tuple[str, ...]


def pose_question(project: Project) -> Question:
    settings = project.reliability
    exposure = project.wind.duration - project.response.settling_time
    if exposure <= 0:
        raise InputError("must be longer than the settling time", place="Duration")
    if settings.method == "published":
        project = project.updated({"wind.coefficients": "phases"})
    position = _position(project)
    goal, warnings = _goal(project, exposure)
    cases: tuple[Project, ...] = (project,)
    weights: tuple[float, ...] = (1.0,)
    winds = f"{project.wind.speed:.3g} m/s"
    if settings.winds == "lifetime":
        cases, weights = _lifetime(project)
        winds = "lifetime wind distribution"
        warnings += (_lifetime_warning(project, weights),)
    if goal.probability and goal.probability >= sum(weights):
        raise InputError(
            f"these wind speeds occur for a fraction of only {sum(weights):.2g} of the time, so no "
            f"load in them is exceeded with probability {format_probability(goal.probability)}",
            place="Weibull climate",
        )
    _check_size(project, len(cases))
    return Question(
        goal=goal,
        cases=cases,
        weights=weights,
        position=position,
        exposure=exposure,
        quantity=_quantity(project, position),
        conditions=f"{winds}, {_MODES[_mode(project)]}",
        warnings=warnings,
    )


def _position(project: Project) -> float | None:
    settings, length = project.reliability, working_blade(project).length
    if settings.limit_state != "station_moment":
        return None
    if settings.station is not None and settings.station >= length:
        raise InputError(f"must be less than the blade length, {length:.4g} m", place="Station")
    return length / 2 if settings.station is None else settings.station


def _quantity(project: Project, position: float | None) -> str:
    settings = project.reliability
    if not settings.is_moment:
        at_tower = settings.limit_state == "tower_strike"
        return "tip deflection at the tower" if at_tower else "tip deflection"
    name = "root moment" if position is None else f"moment at {format_quantity(position, 'm')}"
    return f"{name} (divided by the strength factor)" if settings.strength_scatter else name


def _goal(project: Project, exposure: float) -> tuple[ReliabilityGoal, tuple[str, ...]]:
    settings = project.reliability
    if settings.given == "probability":
        return ReliabilityGoal(probability=settings.probability), ()
    if settings.given == "threshold" and settings.limit_state == "tower_strike":
        return _strike_goal(project)
    threshold = settings.moment_threshold if settings.is_moment else settings.deflection_threshold
    if settings.given == "threshold" and threshold is not None:
        return ReliabilityGoal(threshold=threshold), ()
    probability = exposure / settings.return_period
    if not SMALLEST_PROBABILITY <= probability <= 0.5:
        raise InputError(
            f"gives a probability of {probability:.2g} in a record, outside the range "
            f"{SMALLEST_PROBABILITY:g} to 0.5",
            place="Return period",
        )
    notes, sought = [], f"a return period of {format_period(settings.return_period)}"
    if settings.given == "threshold":
        resolved = min(_RESOLVED_FAILURES / settings.monte_carlo_samples, 0.5)
        if settings.method == "mc" and resolved > probability:
            note = (
                "No threshold is given, so the result is the threshold with probability "
                f"{format_probability(resolved)}, the lowest that this many samples can resolve."
            )
            return ReliabilityGoal(probability=resolved), (note,)
        notes.append(f"No threshold is given, so the result is the threshold with {sought}.")
    if settings.winds == "one":
        notes.append(
            f"The return period assumes a constant mean wind speed of {project.wind.speed:.3g} "
            "m/s. For a design load, use the lifetime wind distribution."
        )
    return ReliabilityGoal(probability=probability), (" ".join(notes),) if notes else ()


def _strike_goal(project: Project) -> tuple[ReliabilityGoal, tuple[str, ...]]:
    """The tip deflection that leaves exactly the margin."""
    length, margin = working_blade(project).length, project.reliability.tower_margin
    passage, warnings = tower_passage(project, np.array([length]))
    if passage.clearance() <= margin:
        raise InputError(
            f"the unloaded tip clears the tower by {passage.clearance():.3g} m, which is not more "
            f"than the required {margin:g} m: check the overhang, tilt and cone",
            place="Tower strike",
        )
    deflections = np.linspace(0, 2 * passage.clearance(), 400)
    gaps = passage.gaps(deflections[:, None])[:, 0]
    return ReliabilityGoal(threshold=float(np.interp(-margin, -gaps, deflections))), warnings


def _lifetime(project: Project) -> tuple[tuple[Project, ...], tuple[float, ...]]:
    """Bins from cut-in to cut-out; or, parked, from cut-out to the rarest storm."""
    turbine, climate = project.turbine, project.wind.climate
    low, high = turbine.cut_in, turbine.cut_out
    if project.operation.is_parked:
        rarest = climate.scale * (-math.log(_RAREST_STORM)) ** (1 / climate.shape)
        low, high = high, min(rarest, _STRONGEST_WIND)
    if high <= low:
        raise InputError(f"the climate has no wind speeds above {low:g} m/s", place="Cut-out")
    edges = _bin_edges(project, low, high)
    if edges.size - 1 > MAX_WIND_SPEEDS:
        raise InputError(
            f"gives {edges.size - 1} wind speeds, more than the limit of {MAX_WIND_SPEEDS}",
            place="Wind speed step",
        )
    bins = zip((edges[:-1] + edges[1:]) / 2, -np.diff(climate.exceedance(edges)), strict=True)
    kept = [(float(speed), float(weight)) for speed, weight in bins if weight > 0]
    if not kept:
        raise InputError(f"has no wind from {low:g} to {high:g} m/s", place="Weibull climate")
    return tuple(on_schedule(project, speed) for speed, _ in kept), tuple(w for _, w in kept)


def _bin_edges(project: Project, low: float, high: float) -> Floats:
    """At fixed pitch the loads peak so sharply at rated wind that uniform bins would miss it."""
    breaks = [low, high]
    if _mode(project) == "fixed" and (rated := project_schedule(project)[0].rated_wind):
        breaks[1:1] = [edge for edge in rated * (1 + _AROUND_RATED) if low < edge < high]
    step = project.reliability.speed_step
    stretches = [
        np.linspace(start, end, math.ceil((end - start) / step - 1e-9), endpoint=False)
        for start, end in pairwise(breaks)
    ]
    return np.concatenate([*stretches, [high]])


def _mode(project: Project) -> str:
    return "parked" if project.operation.is_parked else project.operation.mode


def _lifetime_warning(project: Project, weights: tuple[float, ...]) -> str:
    mode, covered = _mode(project), f"{100 * sum(weights):.3g} % of the time"
    if mode == "parked":
        return (
            f"Only wind speeds above cut-out are included ({covered}). The operating turbine "
            "needs a separate run."
        )
    held = "Rotor speed and pitch are fixed at the scheduled values for each wind speed. "
    return held * (mode == "fixed") + (
        f"Only wind speeds from cut-in to cut-out are included ({covered}). Storms need a "
        "separate run with the rotor parked."
    )


def _check_size(project: Project, speeds: int) -> None:
    settings = project.reliability
    kept = settings.max_evaluations if settings.method == "auto" else 0
    if settings.method in ("subset", "published"):
        kept = settings.level_samples * settings.max_levels * speeds
    kept *= settings.repeats + settings.span_stations
    if kept > MAX_KEPT_SAMPLES:
        raise InputError(
            f"these settings could store {grouped(kept)} responses, more than the limit of "
            f"{grouped(MAX_KEPT_SAMPLES)}: reduce the samples, the maximum levels or "
            "runs, or the repeats",
            place="Reliability",
        )
