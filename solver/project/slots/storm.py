"""Where the storm results are kept."""

from solver.project.project import Project, Slot
from solver.project.slots.response import TIME_RESPONSE
from solver.response.storm import RECORD, StormSweep, Sweep
from solver.wind.settings import Climate


def _blade_inputs(project: Project) -> tuple[object, ...]:
    """What a storm case depends on, apart from the storm. It sets its own speed and direction."""
    wind = project.wind.replace(speed=1.0, yaw_error=0.0, imported=None)
    wind = wind.replace(climate=Climate(), duration=RECORD)
    response = project.response.replace(runs=1, settling_time=0.0)
    machine = project.blade, project.calibration, project.aero, project.turbine
    return *machine, wind, response, project.seed


def case_inputs(project: Project) -> tuple[object, ...]:
    return _blade_inputs(project), project.storm.replace(sweep=Sweep())


def deflection_inputs(project: Project) -> tuple[object, ...]:
    """What the deflections of a clearance check depend on."""
    storm = case_inputs(project) if project.clearance.include_storm else None
    kept = project.fresh_result(TIME_RESPONSE)
    return TIME_RESPONSE.inputs(project), project.response.peak_factor, kept, storm


def _sweep_inputs(project: Project) -> tuple[object, ...]:
    """The storm's own angles count only where they are not swept."""
    storm = project.storm
    axes = storm.sweep.axes(storm.pose)
    return _blade_inputs(project), storm.replace(pitch=0.0, azimuth=0.0, direction=0.0), axes


STORM_SWEEP = Slot("storm_sweep", StormSweep, _sweep_inputs)

SLOTS = (STORM_SWEEP,)
