"""The studies that the window loads late.

Importing a study can bring in Numba, SciPy or the readers, which takes seconds. Each function here
imports its study when it is called, which is on a job's thread, so the window never waits for that.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from collections.abc import Collection, Mapping, Sequence
    from pathlib import Path

    from solver.assessment.results import IndicatorValues, SimulatedTurbines
    from solver.blade.modes import Direction
    from solver.core.progress import Progress
    from solver.core.provenance import SourceFile
    from solver.fatigue.coverage.results import BiaxialChoice, Coverage
    from solver.fatigue.gauge_models import Gauge, PullFit
    from solver.fatigue.lifetime import LifetimeLoads
    from solver.fatigue.modal.models import IdentifiedMode, ModalTestLog, ModalTestResult
    from solver.fatigue.running.settings import LogFolder
    from solver.fatigue.running.tracking import Tracking
    from solver.fatigue.spectrum import LoadChannel
    from solver.formats.imported import Imported
    from solver.formats.options import ImportOptions
    from solver.formats.series.series_file import SeriesFile
    from solver.offshore.gearbox.results import GearboxResult
    from solver.offshore.results import DecayResult, FloatingResult, RestState, SeaSample
    from solver.presentation.report import Report
    from solver.presentation.rig.drawing import RigDrawing
    from solver.project.campaign_schedule import Schedule
    from solver.project.project import Project
    from solver.reliability.result import ReliabilityResult
    from solver.response.clearance import Clearance
    from solver.response.coupled.results import Campbell, Curves
    from solver.response.results import SpectralResponse, TimeResponse
    from solver.response.storm import StormCase, StormSweep
    from solver.response.turbine import Nacelle, Tower
    from solver.rig.layout import Layout
    from solver.rig.results import (
        BallastCorrection,
        DynamicResponse,
        Evaluation,
        LayoutComparison,
        PlanResult,
        Sensitivity,
        TradeOff,
    )
    from solver.static.results import LoadSteps, StaticResult
    from solver.static.settings import StaticSettings
    from solver.studies.measurements.log_book import LogUpdate
    from solver.studies.measurements.pull_channels import Pull
    from solver.studies.rig.series_import import ImportedSeries, SeriesImport
    from solver.studies.sources import Opened


def section_coverage(project: Project, progress: Progress) -> Coverage:
    from solver.studies.coverage.coverage import section_coverage

    return section_coverage(project, progress)


def choose_biaxial_drive(project: Project, progress: Progress) -> BiaxialChoice:
    from solver.studies.coverage.biaxial import choose_biaxial_drive

    return choose_biaxial_drive(project, progress)


def steady_gearbox(project: Project, progress: Progress) -> GearboxResult:
    from solver.studies.assessment.gearbox import steady_gearbox

    return steady_gearbox(project, progress)


def simulate_turbines(project: Project, progress: Progress) -> SimulatedTurbines:
    from solver.studies.assessment.indicators import simulate_turbines

    return simulate_turbines(project, progress)


def turbine_indicators(project: Project, progress: Progress) -> IndicatorValues:
    from solver.studies.assessment.indicators import turbine_indicators

    return turbine_indicators(project, progress)


def export_blade(project: Project, path: str | Path, form: str | None = None) -> tuple[str, ...]:
    from solver.studies.blade.export import export_blade

    return export_blade(project, path, form)


def form_of(path: str | Path) -> str:
    from solver.studies.blade.export import form_of

    return form_of(path)


def on_spar(project: Project) -> Project:
    from solver.studies.examples.floating_5mw import on_spar

    return on_spar(project)


def free_decay(project: Project, progress: Progress) -> DecayResult:
    from solver.studies.floating.motions import free_decay

    return free_decay(project, progress)


def simulate_floating(project: Project, progress: Progress) -> FloatingResult:
    from solver.studies.floating.motions import simulate_floating

    return simulate_floating(project, progress)


def rest_state(project: Project, progress: Progress) -> RestState:
    from solver.studies.floating.survey import rest_state

    return rest_state(project, progress)


def sea_sample(project: Project, progress: Progress) -> SeaSample:
    from solver.studies.floating.survey import sea_sample

    return sea_sample(project, progress)


def with_pull(project: Project, fit: PullFit) -> Project:
    from solver.studies.measurements.gauge_calibration import with_pull

    return with_pull(project, fit)


def calibration_changes(
    project: Project, modes: tuple[IdentifiedMode, ...]
) -> Mapping[str, object]:
    from solver.studies.measurements.modal_test import calibration_changes

    return calibration_changes(project, modes)


def identify_modes(project: Project, progress: Progress) -> ModalTestResult:
    from solver.studies.measurements.modal_test import identify_modes

    return identify_modes(project, progress)


def read_modal_log(
    series_file: SeriesFile, channel: str, drive: str | None, progress: Progress
) -> ModalTestLog:
    from solver.studies.measurements.modal_test import read_modal_log

    return read_modal_log(series_file, channel, drive, progress)


def count_logs(
    project: Project,
    paths: Sequence[str | Path],
    progress: Progress,
    options: ImportOptions,
    rate: float | None,
    channels: Sequence[LoadChannel],
) -> LogUpdate:
    from solver.studies.measurements.running_test import count_logs

    return count_logs(project, paths, progress, options, rate, channels)


def track_test(project: Project) -> Tracking:
    from solver.studies.measurements.running_test import track_test

    return track_test(project)


def with_logs(project: Project, update: LogUpdate) -> tuple[Project, list[str]]:
    from solver.studies.measurements.running_test import with_logs

    return with_logs(project, update)


def estimate_reliability(project: Project, progress: Progress) -> ReliabilityResult:
    from solver.studies.reliability.estimate import estimate_reliability

    return estimate_reliability(project, progress)


def preview_reliability(project: Project, progress: Progress) -> ReliabilityResult:
    from solver.studies.reliability.estimate import preview_reliability

    return preview_reliability(project, progress)


def assemble_plan(project: Project, progress: Progress) -> Report:
    from solver.studies.campaign.report import assemble_report

    return assemble_report(project, progress)


def campbell(project: Project, progress: Progress) -> Campbell:
    from solver.studies.response.campbell import campbell

    return campbell(project, progress)


def at_rated_wind(project: Project) -> Project:
    from solver.studies.response.clearance import at_rated_wind

    return at_rated_wind(project)


def clearance(project: Project, progress: Progress) -> Clearance:
    from solver.studies.response.clearance import clearance

    return clearance(project, progress)


def curves(project: Project, progress: Progress) -> Curves:
    from solver.studies.response.curves import curves

    return curves(project, progress)


def simulate(project: Project, progress: Progress) -> TimeResponse:
    from solver.studies.response.simulate import simulate

    return simulate(project, progress)


def spectral(project: Project, progress: Progress) -> SpectralResponse:
    from solver.studies.response.spectral import spectral

    return spectral(project, progress)


def storm_case(project: Project, progress: Progress) -> StormCase:
    from solver.studies.response.storm import storm_case

    return storm_case(project, progress)


def storm_sweep(project: Project, progress: Progress) -> StormSweep:
    from solver.studies.response.storm import storm_sweep

    return storm_sweep(project, progress)


def starting_nacelle(project: Project) -> Nacelle:
    from solver.studies.response.turbine_parts import starting_nacelle

    return starting_nacelle(project)


def starting_tower(project: Project) -> Tower:
    from solver.studies.response.turbine_parts import starting_tower

    return starting_tower(project)


def compare_layouts(project: Project, progress: Progress) -> LayoutComparison:
    from solver.studies.rig.evaluate import compare_layouts

    return compare_layouts(project, progress)


def evaluate_rig(project: Project) -> Evaluation:
    from solver.studies.rig.evaluate import evaluate_rig

    return evaluate_rig(project)


def rig_drawing(project: Project, result: Evaluation) -> RigDrawing:
    from solver.studies.rig.evaluate import rig_drawing

    return rig_drawing(project, result)


def rig_dynamics(project: Project, progress: Progress) -> tuple[DynamicResponse, ...]:
    from solver.studies.rig.evaluate import rig_dynamics

    return rig_dynamics(project, progress)


def rig_sensitivity(project: Project, progress: Progress) -> Sensitivity:
    from solver.studies.rig.evaluate import rig_sensitivity

    return rig_sensitivity(project, progress)


def count_series(project: Project, job: SeriesImport, progress: Progress) -> ImportedSeries:
    from solver.studies.rig.lifetime_loads import count_series

    return count_series(project, job, progress)


def simulate_lifetime(project: Project, progress: Progress) -> LifetimeLoads:
    from solver.studies.rig.lifetime_loads import simulate_lifetime

    return simulate_lifetime(project, progress)


def weight_imported(project: Project) -> LifetimeLoads:
    from solver.studies.rig.lifetime_loads import weight_imported

    return weight_imported(project)


def plan_rig(project: Project, progress: Progress) -> PlanResult:
    from solver.studies.rig.plan import plan_rig

    return plan_rig(project, progress)


def open_source(source: str, options: ImportOptions) -> Opened:
    from solver.studies.sources import open_source

    return open_source(source, options)


def source_kind(path: Path) -> str:
    from solver.formats.sources import source_kind

    return source_kind(path)


def preview_rig(project: Project, like: Layout | None) -> Evaluation:
    from solver.studies.rig.evaluate import preview_rig

    return preview_rig(project, like)


def rig_trade_off(project: Project, progress: Progress) -> TradeOff:
    from solver.studies.rig.plan import rig_trade_off

    return rig_trade_off(project, progress)


def correct_ballast(project: Project, progress: Progress) -> BallastCorrection:
    from solver.studies.rig.first_run import correct_ballast

    return correct_ballast(project, progress)


def follow_folder(
    project: Project, progress: Progress, channels: Sequence[LoadChannel]
) -> LogUpdate:
    from solver.studies.measurements.running_test import follow_folder

    return follow_folder(project, progress, channels)


def recount_logs(project: Project, progress: Progress) -> LogUpdate:
    from solver.studies.measurements.running_test import recount_logs

    return recount_logs(project, progress)


def with_reading(project: Project, options: ImportOptions, rate: float | None) -> Project:
    from solver.studies.measurements.running_test import with_reading

    return with_reading(project, options, rate)


def without_logs(project: Project, numbers: Collection[int]) -> Project:
    from solver.studies.measurements.running_test import without_logs

    return without_logs(project, numbers)


def logs_in(folder: LogFolder) -> list[Path]:
    from solver.studies.measurements.following import logs_in

    return logs_in(folder)


def assemble_run_report(project: Project, final: bool) -> Report:
    from solver.studies.report.running_test import assemble_run_report

    return assemble_run_report(project, final)


def evaluate_static(project: Project) -> StaticResult:
    from solver.studies.static.evaluate import evaluate_static

    return evaluate_static(project)


def why_unreached(project: Project, result: StaticResult) -> list[str]:
    from solver.studies.static.evaluate import why_unreached

    return why_unreached(project, result)


def plan_static(project: Project, progress: Progress) -> StaticSettings:
    from solver.studies.static.evaluate import plan_static

    return plan_static(project, progress)


def fit_static_forces(project: Project, place_anchors: bool) -> StaticSettings:
    from solver.studies.static.evaluate import fit_static_forces

    return fit_static_forces(project, place_anchors)


def static_load_steps(project: Project) -> LoadSteps:
    from solver.studies.static.evaluate import static_load_steps

    return static_load_steps(project)


def with_series_targets(project: Project, job: SeriesImport, progress: Progress) -> Project:
    from solver.studies.static.targets import with_series_targets

    return with_series_targets(project, job, progress)


def with_storm_targets(project: Project, progress: Progress) -> Project:
    from solver.studies.static.targets import with_storm_targets

    return with_storm_targets(project, progress)


def with_reliability_targets(project: Project) -> Project:
    from solver.studies.static.targets import with_reliability_targets

    return with_reliability_targets(project)


def import_static_targets(path: Path, options: ImportOptions, project: Project) -> Imported:
    from solver.formats.lab.static_targets import import_static_targets

    return import_static_targets(path, options, project)


def import_pulls(path: Path, options: ImportOptions, project: Project) -> Imported:
    from solver.formats.lab.static_tests import import_pulls

    return import_pulls(path, options, project)


def import_gauges(path: Path, options: ImportOptions, project: Project) -> Imported:
    from solver.formats.lab.static_tests import import_gauges

    return import_gauges(path, options, project)


def import_readings(path: Path, options: ImportOptions, project: Project) -> Imported:
    from solver.studies.static.readings import import_readings

    return import_readings(path, options, project)


def schedule_campaign(project: Project, progress: Progress) -> Schedule:
    from solver.studies.campaign.schedule import schedule_campaign

    return schedule_campaign(project, progress)


def with_modal_log(project: Project, log: ModalTestLog, file: SourceFile) -> Project:
    from solver.studies.measurements.modal_test import with_modal_log

    return with_modal_log(project, log, file)


def with_calibration(project: Project, changes: dict[str, object]) -> Project:
    from solver.studies.measurements.modal_test import with_calibration

    return with_calibration(project, changes)


def fit_pulls(
    project: Project,
    files: Sequence[SeriesFile],
    pull: Pull,
    options: ImportOptions,
    progress: Progress,
) -> list[PullFit]:
    from solver.studies.measurements.gauge_calibration import fit_pulls

    return fit_pulls(project, files, pull, options, progress)


def with_edits(project: Project, edits: Mapping[int, Gauge | None]) -> Project:
    from solver.studies.measurements.gauge_calibration import with_edits

    return with_edits(project, edits)


def read_gauge_moments(project: Project, path: Path, options: ImportOptions) -> Imported:
    from solver.studies.rig.first_run import read_gauge_moments

    return read_gauge_moments(project, path, options)


def read_outlines(project: Project, path: Path, options: ImportOptions) -> Imported:
    from solver.studies.coverage.outlines import read_outlines

    return read_outlines(project, path, options)


def import_test_targets(project: Project, path: Path, options: ImportOptions) -> Imported:
    from solver.studies.rig.target_import import import_test_targets

    return import_test_targets(project, path, options)


def directions_in(found: Imported) -> Sequence[Direction]:
    from solver.studies.rig.target_import import directions_in

    return directions_in(found)
