"""The eleven indicators, from the coupled model and the gearbox that it drives."""

from dataclasses import replace

import numpy as np

from solver.assessment.results import IndicatorValues, SimulatedTurbines
from solver.core.errors import InputError, SolveError
from solver.core.progress import SILENT, Progress
from solver.offshore.gearbox.rating import ShaftLoadCase
from solver.offshore.gearbox.results import GearboxResult
from solver.offshore.results import FloatingResult
from solver.project.project import Project
from solver.project.slots.assessment import GEARBOX
from solver.response.settings import Operation
from solver.studies.assessment.candidates import project_of, stored_indicators
from solver.studies.assessment.gearbox import driven_gearbox, rated_point
from solver.studies.blade.working import working_blade
from solver.studies.floating.motions import simulate_floating
from solver.studies.wind.field import hub_height

CLIMATE_WINDS = 6
_TURBINE_PART = 0.35


def turbine_indicators(
    project: Project, progress: Progress = SILENT, workers: int | None = None
) -> IndicatorValues:
    """Simulate the controlled turbine in the project's wind and sea; fixed if without platform."""
    cases, runs, warnings = _cases(project), [], _missing_part_warnings(project)
    for index, (case, _) in enumerate(cases):
        step = progress.part(0, _TURBINE_PART).part(index / len(cases), (index + 1) / len(cases))
        runs.append(simulate_floating(case, step, workers))
    shares = [share for _, share in cases]
    drives = [_drive(run, share) for run, share in zip(runs, shares, strict=True)]
    gearbox = driven_gearbox(project, drives, progress.part(_TURBINE_PART, 1))
    warnings += [warning for result in (*runs, gearbox) for warning in result.warnings]
    return IndicatorValues(
        inputs=GEARBOX.stamp(project),
        values=_values(project, runs, shares, gearbox),
        gearbox=gearbox,
        warnings=tuple(dict.fromkeys(warnings)),
    )


def simulate_turbines(
    project: Project, progress: Progress = SILENT, workers: int | None = None
) -> SimulatedTurbines:
    """Simulate every turbine model in the same wind and sea. Unchanged ones are not rerun."""
    turbines = project.assessment.machines
    if not turbines:
        raise InputError("no turbine has a model to simulate: add one from a project or a file")
    machines = [project_of(turbine, project) for turbine in turbines]
    stamps, known = [GEARBOX.stamp(machine) for machine in machines], stored_indicators(project)
    waiting = {stamp: stamps.index(stamp) for stamp in stamps if stamp not in known}
    for done, (stamp, index) in enumerate(waiting.items()):
        name = turbines[index].name
        step = _named(progress.part(done / len(waiting), (done + 1) / len(waiting)), name)
        try:
            known[stamp] = turbine_indicators(machines[index], step, workers)
        except (InputError, SolveError) as error:
            kind = SolveError if isinstance(error, SolveError) else InputError
            raise kind(f"{name}: {error}") from error
    names = tuple(turbine.name for turbine in turbines)
    return SimulatedTurbines(names=names, turbines=tuple(known[stamp] for stamp in stamps))


def _named(progress: Progress, name: str) -> Progress:
    return replace(progress, on_report=lambda done, _: progress.on_report(done, name))


def _missing_part_warnings(project: Project) -> list[str]:
    """Warnings about parts that the model lacks, which make its scores optimistic."""
    warnings = []
    if project.offshore.platform is None:
        warnings.append("There is no platform, so the turbine stands on a fixed base.")
    if project.turbine.tower is None:
        warnings.append(
            "There is no tower, so the scores for nacelle vibration and power to mass are too high."
        )
    return warnings


def _cases(project: Project) -> list[tuple[Project, float]]:
    """The load cases to simulate, and the fraction of the life that each represents."""
    base = project.replace(operation=Operation(mode="controlled"))
    if project.offshore.platform is None:
        base = base.updated({"offshore.base": "locked"})
    if project.assessment.winds == "mean":
        wind, turbine = project.wind, project.turbine
        if wind.imported is None and not turbine.cut_in <= wind.speed <= turbine.cut_out:
            raise InputError(
                f"the turbine runs from {turbine.cut_in:g} to {turbine.cut_out:g} m/s, so it "
                f"cannot be rated in a mean wind of {wind.speed:g} m/s"
            )
        return [(base, project.gearbox.durability.running_share)]
    edges = np.linspace(project.turbine.cut_in, project.turbine.cut_out, CLIMATE_WINDS + 1)
    shares = -np.diff(project.wind.climate.exceedance(edges))
    if shares.sum() < 1e-6:
        raise InputError("the climate has no wind between the cut-in and cut-out speeds")
    base = base.updated({"wind.imported": None, "turbine.hub_height": hub_height(project)})
    speeds = (edges[1:] + edges[:-1]) / 2
    pairs = zip(speeds.tolist(), shares.tolist(), strict=True)
    return [(base.updated({"wind.speed": speed}), share) for speed, share in pairs]


def _drive(run: FloatingResult, share: float) -> ShaftLoadCase:
    interval = float(run.time[1] - run.time[0])
    return ShaftLoadCase(run.history("shaft_torque"), run.history("rotor_speed"), interval, share)


def _values(
    project: Project, runs: list[FloatingResult], shares: list[float], gearbox: GearboxResult
) -> dict[str, float]:
    def vibration(axis: str) -> float:
        channels = [run.channel(f"nacelle_acceleration_{axis}") for run in runs]
        squares = [channel.mean**2 + channel.std**2 for channel in channels]
        return float(np.sqrt(np.average(squares, weights=shares)))

    tips = [run.channel("tip_out_of_plane") for run in runs]
    return {
        "tip_deflection": max(max(tip.max, -tip.min) for tip in tips),
        "blade_length": working_blade(project).length,
        "bearing_reliability": gearbox.bearing_reliability[-1],
        "bending_reliability": gearbox.bending_reliability[-1],
        "contact_reliability": gearbox.contact_reliability[-1],
        "low_speed_sharing": gearbox.stages[0].load_sharing,
        "intermediate_sharing": gearbox.stages[1].load_sharing,
        **{f"nacelle_{axis}": vibration(axis) for axis in "xyz"},
        "power_to_mass": rated_point(project)[1] / runs[0].turbine_mass,
    }
