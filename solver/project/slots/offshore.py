"""Where the offshore results are kept."""

from solver.offshore.results import DecayResult, FloatingResult
from solver.project.project import Project, Slot


def still_water_inputs(p: Project) -> tuple[object, ...]:
    """The inputs of the platform's equilibrium and free decay: not wind, waves or current."""
    offshore, wind = p.offshore, p.wind
    # An imported wind field gives the hub height when the turbine does not.
    machine = (p.blade, p.calibration, p.turbine, None if p.turbine.hub_height else wind.imported)
    return (*machine, offshore.platform, offshore.mooring, offshore.sea.depth, offshore.sea.density)


FLOATING = Slot(
    "floating",
    FloatingResult,
    lambda p: (
        (p.blade, p.calibration, p.aero, p.turbine, p.wind, p.operation, p.response),
        (p.offshore, p.seed),
    ),
)
DECAY = Slot("free_decay", DecayResult, still_water_inputs)
SLOTS = (FLOATING, DECAY)
