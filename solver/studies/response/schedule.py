"""Where the controller holds the project's rotor in a steady wind."""

from functools import lru_cache

import numpy as np

from solver.aero.geometry import BladeAero
from solver.aero.sections import blade_sections, polar_warnings
from solver.core.errors import InputError
from solver.project.project import Project
from solver.response.coupled.estimates import ratings
from solver.response.coupled.results import OperatingPoint
from solver.response.coupled.schedule import Schedule
from solver.response.turbine import Turbine


def project_schedule(project: Project) -> tuple[Schedule, tuple[str, ...]]:
    """The schedule, and the warnings about estimated inputs. Recent schedules are cached."""
    if project.aero is None or not project.aero.polars:
        raise InputError(
            "a controlled turbine needs the blade's polars: open a file that contains them"
        )
    length = float((project.blade or project.aero).position[-1])
    return _schedule(project.aero, length, project.turbine, project.wind.air_density)


def operating_point(project: Project, wind_speed: float) -> OperatingPoint:
    """The controlled rotor's operating point in a steady wind of `wind_speed` m/s."""
    schedule, warnings = project_schedule(project)
    point = _operating_point(schedule, wind_speed)
    turbine = project.turbine
    if not turbine.cut_in <= wind_speed <= turbine.cut_out:
        warnings += (
            f"The mean wind, {wind_speed:.4g} m/s, is outside the range from cut-in to cut-out, "
            f"{turbine.cut_in:g} to {turbine.cut_out:g} m/s. The rotor is simulated in operation, "
            "but a real turbine would be parked or idling.",
        )
    return point.replace(warnings=warnings)


@lru_cache(maxsize=8)
def _schedule(
    aero: BladeAero, length: float, turbine: Turbine, air_density: float
) -> tuple[Schedule, tuple[str, ...]]:
    speed, power, warnings = ratings(turbine, turbine.hub_radius + length)
    sections = blade_sections(aero, length, turbine.hub_radius, turbine.blades)
    return Schedule(sections, turbine, air_density, speed, power), warnings + polar_warnings(aero)


@lru_cache(maxsize=256)
def _operating_point(schedule: Schedule, wind_speed: float) -> OperatingPoint:
    (speed,), (pitch,) = schedule.points(np.array([float(wind_speed)]))
    loads = schedule.loads(wind_speed, speed, pitch)
    return OperatingPoint(
        rotor_speed=speed,
        pitch=pitch,
        power=schedule.turbine.drivetrain.efficiency * max(float(loads.power), 0.0),
        thrust=float(loads.thrust),
        torque=float(loads.torque),
    )
