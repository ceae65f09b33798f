"""The parked blade in a storm: one case in both domains, and a sweep for the worst."""

import itertools
import time
from dataclasses import dataclass, replace

import numpy as np

from solver.core.errors import SolveError
from solver.core.parallel import map_in_order
from solver.core.progress import SILENT, Progress
from solver.core.units import format_quantity
from solver.project.project import Project
from solver.response.results import SpanStatistics, SpectralResponse, TimeResponse
from solver.response.run import Run, in_all_directions, summarise, with_run
from solver.response.settings import Operation
from solver.response.storm import (
    MEASURES,
    RECORD,
    Measure,
    ParkedPosition,
    SpanEnvelope,
    StormCase,
    StormSweep,
    exposure_statistics,
    peak_magnitude,
)
from solver.studies.response.simulate import blade_damping, simulate_run
from solver.studies.response.spectral import spectral
from solver.studies.wind.field import project_field
from solver.wind.field import WindField

IEC_STORM = {
    "profile": "power",
    "shear": 0.11,
    "turbulence": "storm",
    "spectrum": "iec-kaimal",
    "coherence": "iec",
}
_SETTLING = 60.0
_SHORT_EXPOSURE = 60.0
_NOTABLY_LOW = 0.75
_PARTIAL_EVERY = 0.2


@dataclass(frozen=True)
class _Cell:
    damping: float
    sizes: dict[Measure, float] | None


def parked(project: Project, pose: ParkedPosition, duration: float = RECORD) -> Project:
    """The project as a parked rotor in its storm."""
    storm = project.storm
    wind = project.wind.replace(
        speed=storm.speed,
        yaw_error=pose.direction,
        duration=_SETTLING + duration,
        imported=None,
        **(IEC_STORM if storm.model == "iec" else {}),
    )
    return project.replace(
        wind=wind,
        operation=Operation(mode="parked", pitch=pose.pitch, azimuth=pose.azimuth),
        response=project.response.replace(settling_time=_SETTLING),
        results={},
    )


def storm_case(
    project: Project, progress: Progress = SILENT, workers: int | None = None
) -> StormCase:
    """The storm case in the configured parked position, in the time and frequency domains."""
    storm = project.storm
    parked_project = parked(project, storm.pose)
    progress.report(0, "Setting up the blade")
    modes = blade_damping(parked_project)
    cancel_only = Progress(is_cancelled=progress.is_cancelled)

    def one(index: int) -> tuple[TimeResponse, SpanEnvelope]:
        run = simulate_run(parked_project, index, progress=cancel_only)
        return summarise(run), _exposed(run, storm.exposure)

    record, envelopes = None, []
    for latest, envelope in map_in_order(one, range(storm.runs), workers, progress):
        record = latest if record is None else with_run(record, latest)
        envelopes.append(envelope)
        progress.report(len(envelopes) / (storm.runs + 1), "Running the storm")
    assert record is not None
    frequency, notes = _in_frequency(parked(project, storm.pose, storm.exposure))
    if any(mode.damping < 0 for mode in modes):
        frequency, notes = None, ()
    exposed = _averaged(envelopes)
    if frequency:
        notes += _disagreements(frequency, exposed) + _fixed_factor_warnings(project)
    return StormCase(
        storm=storm,
        record=record,
        exposed=exposed,
        spectral=frequency,
        modes=modes,
        warnings=tuple(dict.fromkeys(record.warnings + notes)),
    )


def storm_sweep(
    project: Project, progress: Progress = SILENT, workers: int | None = None
) -> StormSweep:
    """Every parked position in the same wind field, which reduces the scatter in their ranking."""
    storm = project.storm
    axes = storm.sweep.axes(storm.pose)
    poses = [ParkedPosition(*map(float, angles)) for angles in itertools.product(*axes)]
    field = project_field(parked(project, storm.pose), 0, progress.part(0, 0.02), workers)
    cancel_only = Progress(is_cancelled=progress.is_cancelled)
    cells, shown = [], time.monotonic()
    for cell in map_in_order(
        lambda at: _cell(project, at, field, cancel_only), poses, workers, progress
    ):
        cells.append(cell)
        progress.report(0.02 + 0.93 * len(cells) / len(poses), f"Case {len(cells)} of {len(poses)}")
        if time.monotonic() > shown + _PARTIAL_EVERY:
            progress.partial(_sweep_result(project, cells))
            shown = time.monotonic()
    sweep = _sweep_result(project, cells)
    warnings = _instability_warnings(sweep)
    if (pose := sweep.worst_stable_pose()) is None:
        return sweep.replace(warnings=warnings)
    worst = storm_case(project.replace(storm=storm.at(pose)), progress.part(0.95, 1), workers)
    return sweep.replace(worst=worst, warnings=warnings + worst.warnings)


def _in_frequency(project: Project) -> tuple[SpectralResponse | None, tuple[str, ...]]:
    try:
        result = spectral(project)
    except SolveError as error:
        return None, (f"There is no frequency-domain result: {error}.",)
    return result, result.warnings


def _disagreements(frequency: SpectralResponse, exposed: SpanEnvelope) -> tuple[str, ...]:
    return tuple(
        f"The frequency domain underestimates the {label.lower()}, which is strongly nonlinear in "
        "the gusts here. Use the time-domain result."
        for measure, (label, _) in MEASURES.items()
        if peak_magnitude(measure, frequency) < _NOTABLY_LOW * peak_magnitude(measure, exposed)
    )


def _fixed_factor_warnings(project: Project) -> tuple[str, ...]:
    factor, exposure = project.response.peak_factor, project.storm.exposure
    if factor is None or exposure >= _SHORT_EXPOSURE:
        return ()
    return (
        f"A fixed peak factor of {factor:g} represents a strong gust, which seldom occurs within "
        f"{exposure:g} s. Use Davenport's factor to compare with the time-domain result.",
    )


def _exposed(run: Run, exposure: float) -> SpanEnvelope:
    steps = round(exposure / (run.time[1] - run.time[0]))
    moment, deflection = (
        {
            direction: exposure_statistics(histories, steps)
            for direction, histories in in_all_directions(pair, run.pitch).items()
        }
        for pair in (run.moment, run.deflection)
    )
    return SpanEnvelope(position=run.position, moment=moment, deflection=deflection)


def _averaged(envelopes: list[SpanEnvelope]) -> SpanEnvelope:
    def mean_of(group: str, direction: str) -> SpanStatistics:
        found = [getattr(envelope, group)[direction] for envelope in envelopes]
        names = SpanStatistics.model_fields
        return SpanStatistics(**{n: np.mean([getattr(f, n) for f in found], axis=0) for n in names})

    first = envelopes[0]
    return first.replace(
        moment={direction: mean_of("moment", direction) for direction in first.moment},
        deflection={direction: mean_of("deflection", direction) for direction in first.deflection},
    )


def _cell(project: Project, pose: ParkedPosition, field: WindField, progress: Progress) -> _Cell:
    parked_project = parked(project, pose)
    try:
        damping = min(mode.damping for mode in blade_damping(parked_project))
    except SolveError as error:
        raise SolveError(f"at {pose}, {error}") from error
    try:
        run = simulate_run(parked_project, field=field, progress=progress)
    except SolveError:  # The motion diverged: the sweep reports the case as unstable.
        return _Cell(damping, None)
    ends = replace(
        run,
        position=run.position[[0, -1]],
        moment=run.moment[:, [0, -1]],
        deflection=run.deflection[:, [0, -1]],
    )
    envelope = _exposed(ends, project.storm.exposure)
    return _Cell(damping, {measure: peak_magnitude(measure, envelope) for measure in MEASURES})


def _sweep_result(project: Project, cells: list[_Cell]) -> StormSweep:
    pitch, azimuth, direction = project.storm.sweep.axes(project.storm.pose)

    def grid(values: list[float]) -> np.ndarray:
        filled = np.zeros((pitch.size, azimuth.size, direction.size))
        filled.flat[: len(values)] = values
        return filled

    return StormSweep(
        pitch=pitch,
        azimuth=azimuth,
        direction=direction,
        measure=project.storm.sweep.measure,
        sizes={m: grid([cell.sizes[m] if cell.sizes else 0 for cell in cells]) for m in MEASURES},
        damping=grid([cell.damping for cell in cells]),
        done=grid([1] * len(cells)),
        solved=grid([cell.sizes is not None for cell in cells]),
    )


def _instability_warnings(sweep: StormSweep) -> tuple[str, ...]:
    unstable = sweep.unstable
    if not unstable.any():
        return ()
    label, unit = MEASURES[sweep.measure]
    text = (
        f"Instability in {unstable.sum()} of {unstable.size} cases, which are left out of the "
        f"ranking. The lowest damping is {format_quantity(sweep.damping.min(), '%', 2)} of "
        f"critical, at {sweep.pose(int(sweep.damping.argmin()))}."
    )
    if (bounded := unstable & (sweep.solved == 1)).any():
        reached = format_quantity(sweep.sizes[sweep.measure][bounded].max(), unit)
        text += f" In these cases the {label.lower()} reaches {reached}, which is not reliable."
    if runaway := int((sweep.solved == 0).sum()):
        text += f" In {runaway} of them the motion grows without bound."
    return (text,)
