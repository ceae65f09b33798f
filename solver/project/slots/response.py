"""Where the response results are kept."""

from solver.project.project import Project, Slot
from solver.response.results import SpectralResponse, TimeResponse


def _rotor_in_wind(project: Project) -> tuple[object, ...]:
    machine = project.blade, project.calibration, project.aero, project.turbine
    return (*machine, project.wind, project.operation)


TIME_RESPONSE = Slot(
    "time_response",
    TimeResponse,
    lambda p: (*_rotor_in_wind(p), p.response.replace(peak_factor=None), p.seed),
)
SPECTRAL_RESPONSE = Slot(
    "spectral_response",
    SpectralResponse,
    lambda p: (*_rotor_in_wind(p), p.response.replace(runs=1)),
)

SLOTS = (TIME_RESPONSE, SPECTRAL_RESPONSE)
