"""Where the fatigue results are kept."""

from solver.blade.modes import Direction
from solver.fatigue.lifetime import LifetimeLoads
from solver.project.project import Project, Slot


def _simulation_inputs(project: Project) -> object:
    return (
        (project.blade, project.calibration, project.aero, project.turbine),
        project.wind.replace(speed=10.0, imported=None),
        project.operation.azimuth,
        project.response.replace(runs=1),
        project.targets.life,
    )


def _import_inputs(project: Project) -> object:
    life = project.targets.life
    weighting = (life.design_life, life.availability, life.bin_width, project.wind.climate)
    return project.targets.records, weighting, project.rig.moment_axes


SIMULATED_LOADS = Slot("simulated_loads", LifetimeLoads, _simulation_inputs)
IMPORTED_LOADS = Slot("imported_loads", LifetimeLoads, _import_inputs)
SLOTS = (SIMULATED_LOADS, IMPORTED_LOADS)


def loads_slot(project: Project, direction: Direction) -> Slot[LifetimeLoads] | None:
    """The slot whose time series gave the target table that is in use, if any did."""
    table = project.targets.given(direction)
    for slot in SLOTS:
        loads = project.result(slot)
        if table and table.spectrum and loads and loads.spectra.get(direction) == table.spectrum:
            return slot
    return None
