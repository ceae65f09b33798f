import numpy as np
import pytest

from solver.core.errors import Cancelled, InputError
from solver.core.progress import Progress
from solver.core.units import DEGREE
from solver.presentation.extremes import storm_sentence
from solver.project.slots.storm import STORM_SWEEP
from solver.response.storm import (
    ParkedPosition,
    Sweep,
    case_magnitudes,
    exposure_statistics,
    peak_magnitude,
)
from solver.studies.examples.catalogue import load_example
from solver.studies.response.storm import storm_case, storm_sweep


@pytest.fixture(scope="module")
def project():
    quick = {"wind.grid_points": 5, "wind.time_step": 0.2, "storm.runs": 1}
    return load_example("nh1500-storm").updated(quick)


@pytest.fixture(scope="module")
def feathered(project):
    sweep = Sweep(azimuths=False, direction_range=90 * DEGREE, direction_step=30 * DEGREE)
    return project.updated({"storm.pitch": 90 * DEGREE, "storm.sweep": sweep})


@pytest.fixture(scope="module")
def sweep(feathered):
    return storm_sweep(feathered)


def test_the_example_has_the_published_figures_and_says_it_is_a_stand_in():
    example = load_example("nh1500-storm")
    assert (example.blade.length, example.blade.position.size - 1) == (40.5, 28)
    assert (example.turbine.hub_height, example.wind.roughness) == (65, 0.02)
    assert (example.wind.speed, example.storm.speed, example.storm.exposure) == (10, 30, 3)
    assert "placeholder" in example.name and "placeholder" in example.blade.source


def test_extremes_are_averaged_over_windows_of_the_exposure():
    history = np.array([[0.0, 1, 0, -3, 0, 5, 0]])
    brief, whole = exposure_statistics(history, 2), exposure_statistics(history, 600)
    assert (brief.max[0], brief.min[0]) == (2, -1)
    assert (whole.max[0], whole.min[0]) == (5, -3)


def test_a_stiff_plate_in_steady_wind_has_the_moment_of_its_drag(project):
    blade = project.blade
    plate = project.updated(
        {
            "blade": blade.replace(
                flap_stiffness=30 * blade.flap_stiffness, edge_stiffness=10 * blade.edge_stiffness
            ),
            "response.load_model": "drag",
            "response.modes": 2,
            "wind.turbulence": "steady",
            "wind.profile": "power",
            "wind.shear": 0.0,
            "turbine.tilt": 0.0,
            "turbine.cone": 0.0,
        }
    )
    span = np.linspace(0, 40.5, 2001)
    area_moment = np.trapezoid(span * np.interp(span, plate.aero.position, plate.aero.chord), span)
    expected = 0.5 * 1.225 * plate.response.drag_coefficient * 30**2 * area_moment
    assert case_magnitudes(storm_case(plate), "flapwise") == pytest.approx(
        [expected] * 4, rel=0.0016
    )


def test_the_two_domains_agree_over_ten_minutes_and_three_seconds_give_less(project):
    brief = storm_case(project.updated({"storm.runs": 8, "response.peak_factor": None}))
    whole = storm_case(project.updated({"storm.exposure": 600, "response.peak_factor": None}))
    mean, in_frequency, in_time, ten_minutes = case_magnitudes(brief, "flapwise")
    assert mean < in_time < 0.8 * ten_minutes
    # Between seeds, these two differences have standard deviations of 4.2 % and 2.5 %.
    assert in_frequency - mean == pytest.approx(in_time - mean, rel=0.15)
    assert peak_magnitude("flapwise", whole.spectral) == pytest.approx(ten_minutes, rel=0.075)


def test_the_sweep_ranks_the_stable_cases_and_reports_stall_flutter(sweep):
    assert sweep.direction / DEGREE == pytest.approx(np.arange(-90, 91, 30))
    head_on, side_on = sweep.sizes["flapwise"][0, 0, [3, 6]]
    assert side_on > 2 * head_on
    assert not sweep.worst.unstable
    assert sweep.unstable.any() and not sweep.unstable[0, 0, 3]
    assert "Instability" in sweep.warnings[0]
    shown = sweep.over_pitches("flapwise")
    assert np.nanmax(shown) == pytest.approx(peak_magnitude("flapwise", sweep.worst.exposed))
    assert (np.isnan(shown) == sweep.unstable[0]).all()


def test_a_feathered_blade_warns_where_the_linear_answer_is_low(feathered):
    case = storm_case(feathered.updated({"storm.exposure": 600, "storm.speed": 50.0}))
    _, in_frequency, in_time, _ = case_magnitudes(case, "edgewise")
    assert in_frequency < 0.75 * in_time
    assert any("underestimates the edgewise" in warning for warning in case.warnings)


def test_both_domains_follow_the_coherence_of_the_lateral_gusts(feathered):
    storm = {"storm.exposure": 600, "storm.runs": 3, "wind.grid_points": 7}
    storm |= {"wind.turbulence": "intensity", "wind.intensity": 0.03}  # Short of stall, so linear.
    deviations = {}
    for coherent in ("all", "u"):
        case = storm_case(feathered.updated(storm | {"wind.coherent": coherent}))
        deviations[coherent] = case.record.channels["root_flapwise"].std
        in_frequency = case.spectral.channels["root_flapwise"].std
        assert in_frequency == pytest.approx(deviations[coherent], rel=0.05)
    assert deviations["u"] < 0.85 * deviations["all"]


def test_the_answer_names_the_larger_root_moment(feathered):
    case = storm_case(feathered.updated({"response.load_model": "drag"}))
    assert "peak edgewise root moment" in storm_sentence(case)


def test_an_unstable_case_has_no_frequency_domain_answer(feathered, sweep):
    pose = sweep.pose(int(sweep.damping.argmin()))
    case = storm_case(feathered.replace(storm=feathered.storm.at(pose)))
    assert case.unstable and case.spectral is None
    assert case.least_damped.aerodynamic_damping < 0
    assert any("Instability" in warning for warning in case.warnings)


def test_only_the_inputs_of_a_sweep_make_it_stale(feathered, sweep):
    kept = feathered.with_result(STORM_SWEEP, sweep)
    for change in ({"storm.direction": 1.0}, {"wind.speed": 7.0}, {"operation.pitch": 0.2}):
        assert not kept.updated(change).is_stale(STORM_SWEEP)
    for change in ({"storm.azimuth": 1.0}, {"storm.speed": 31.0}, {"wind.roughness": 0.1}):
        assert kept.updated(change).is_stale(STORM_SWEEP)


def test_a_sweep_can_be_cancelled(project):
    reports = []
    progress = Progress(
        on_report=lambda _, message: reports.append(message),
        is_cancelled=lambda: "Case 2 of 288" in reports,
    )
    with pytest.raises(Cancelled):
        storm_sweep(project, progress)
    assert "Case 3 of 288" not in reports


def test_the_axes_cover_each_pose_once_within_a_limit():
    pitch, azimuth, direction = Sweep(pitches=True).axes(ParkedPosition(0.0, 0.0, 0.0))
    assert (pitch.size, azimuth.size, direction.size) == (7, 12, 24)
    with pytest.raises(InputError, match="limit is 5\u202f000"):
        Sweep(direction_step=DEGREE, azimuth_step=DEGREE)
