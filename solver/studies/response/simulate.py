"""The response in time to turbulent wind, over one run or several."""

from dataclasses import replace

from solver.core.parallel import map_in_order
from solver.core.progress import SILENT, Progress
from solver.project.project import Project
from solver.response.results import ModeDamping, TimeResponse
from solver.response.run import Run, summarise, with_run
from solver.response.single_blade.linear import mode_damping, stability_warnings
from solver.response.single_blade.time_domain import field_run
from solver.response.validity import bending_warnings
from solver.studies.response.controlled import controlled_run
from solver.studies.response.rotor import blade_model, linearised, settling_time
from solver.studies.wind.field import project_field, wind_warnings
from solver.wind.field import WindField


def simulate(
    project: Project, progress: Progress = SILENT, workers: int | None = None
) -> TimeResponse:
    """Simulate the response of the blade to the wind in the time domain, on a fixed base.

    Parameters
    ----------
    project : Project
        Reads `blade`, `calibration`, `aero`, `turbine`, `wind`, `operation`, `response` and
        `seed`. The usual paths to change are `wind.speed` [m/s], `wind.duration` [s],
        `operation.mode` ("fixed", "controlled" or "parked"), `operation.rotor_speed` [rad/s],
        `operation.pitch` [rad], `response.runs` and `response.settling_time` [s].
    progress : Progress, optional
        Its `on_partial` receives the average so far after each run from the second onward.
    workers : int, optional
        Number of threads, from 1 to 256. The default is one per core, up to 16. It does not
        change the result.

    Returns
    -------
    TimeResponse
        Results for blade 1 after the settling time. Statistics, including `max` and `min`, are
        averaged over the runs. Histories are those of the first run.

        - `channels[name]`: `mean`, `std`, `max`, `min`, `equivalent_range` (1 Hz damage-equivalent
          range for the S-N slope `exponent`) and `history` at each `time` [s]. Values are SI; a
          channel's `unit` is only its display unit. The names include "root_out_of_plane",
          "root_in_plane", "root_flapwise", "root_edgewise" [N m], "tip_out_of_plane",
          "tip_in_plane" [m], "wind" [m/s] and "thrust" [N]. Controlled operation adds others,
          such as "power" [W], "rotor_speed" [rad/s] and "pitch" [rad];
        - `moment[direction]` [N m], `deflection[direction]` [m]: `mean`, `std`, `max` and `min`
          at each `position` [m from the root], for "out_of_plane", "in_plane", "flapwise" and
          "edgewise";
        - `runs`, the mean `rotor_speed` [rad/s] and `pitch` [rad], and `warnings`.

    Raises
    ------
    InputError
        If the blade, its chord or (for controlled operation) its polars are missing, or an
        imported wind is too short or does not cover the rotor.
    SolveError
        If there is no steady operating point or the simulation diverges.
    """
    runs, notes = _run_count(project)
    progress.report(0, "Setting up the blade")
    modes = blade_damping(project)
    inner = progress if runs == 1 else Progress(is_cancelled=progress.is_cancelled)

    def one(index: int) -> TimeResponse:
        field = project_field(project, index, inner.part(0, 0.5), workers if runs == 1 else 1)
        run = simulate_run(project, index, field, inner.part(0.5, 1), whole_rotor=True)
        return summarise(run).replace(modes=modes, warnings=notes + run.warnings)

    results = map_in_order(one, range(runs), workers, progress)
    average = next(results)
    for result in results:
        average = with_run(average, result)
        progress.partial(average)
        progress.report(average.runs / runs, f"{average.runs} of {runs} runs")
    return average


def simulate_run(
    project: Project,
    run: int = 0,
    field: WindField | None = None,
    progress: Progress = SILENT,
    *,
    whole_rotor: bool = False,
) -> Run:
    """One run, in its own wind or in `field`. `whole_rotor` adds the rotor's thrust and power."""
    if field is None:
        field = project_field(project, run, progress.part(0, 0.5))
        progress = progress.part(0.5, 1)
    start, warnings = settling_time(project)
    if project.operation.mode == "controlled":
        settled = project.updated({"response.settling_time": start})
        result = controlled_run(settled, field, progress)
    else:
        model = blade_model(project)
        linear = linearised(model, False)
        result = field_run(model, linear, field, start, whole_rotor=whole_rotor, progress=progress)
        warnings += stability_warnings(mode_damping(model, linear)) + model.warnings
        warnings += bending_warnings(result.deflection[:, -1], model.length)
    warnings += result.warnings + wind_warnings(project)
    return replace(result, warnings=tuple(dict.fromkeys(warnings)))


def blade_damping(project: Project) -> tuple[ModeDamping, ...]:
    """The modes of a fixed-speed or parked blade in the mean wind."""
    if project.operation.mode == "controlled":
        return ()
    model = blade_model(project)
    return mode_damping(model, linearised(model, False))


def _run_count(project: Project) -> tuple[int, tuple[str, ...]]:
    runs = project.response.runs
    if runs > 1 and (project.wind.imported is not None or project.wind.is_steady):
        return 1, (f"The wind is the same in every run, so one run is made instead of {runs}.",)
    return runs, ()
