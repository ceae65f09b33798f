import numpy as np
import pytest
import rainflow

from solver.core.errors import InputError
from solver.core.units import YEAR
from solver.fatigue.coverage.outline import Outlines
from solver.fatigue.directional import ANGLES
from solver.fatigue.targets import TargetTable
from solver.presentation.coverage import summary
from solver.presentation.coverage_figure import CoverageFigure
from solver.presentation.report import Points
from solver.project.campaign import fatigue_tests
from solver.project.slots.fatigue import IMPORTED_LOADS
from solver.project.storage import load_project, save_project
from solver.rig.layout import Fixture
from solver.studies.coverage.coverage import section_coverage
from solver.studies.coverage.report import coverage_blocks
from solver.studies.examples.catalogue import load_example
from solver.studies.rig.evaluate import evaluate_rig
from solver.studies.rig.lifetime_loads import simulate_lifetime

COS, SIN = np.cos(ANGLES), np.sin(ANGLES)


def moments(project):
    """By direction, the rig's own amplitudes at its stations, as a column."""
    swings = (s for each in fatigue_tests(project).values() for s in evaluate_rig(each).swings)
    return {s.direction: np.array([[each.amplitude] for each in s.stations]) for s in swings}


@pytest.fixture
def with_series(build, spanwise, tmp_path):
    def imported(*flags, **series):
        path, log = tmp_path / "p.spanwise", build.write_series(tmp_path / "run.csv", **series)
        save_project(build.separate(build.blade()), path)
        spanwise.json("targets", path, "--loads", log, "--winds", 10, "--save", path, *flags)
        return path

    return imported


@pytest.mark.parametrize("phase", [0.0, 1.0, np.pi / 2, 2.5])
def test_two_tests_against_sinusoidal_service_equal_the_closed_form(with_series, spanwise, phase):
    path = with_series(phase=phase)
    project, found = load_project(path), spanwise.json("coverage", path, "--planar")
    project_scale = project.wind.climate.scale
    cycles = 0.5 * 20 * YEAR * -np.diff(np.exp(-((np.array([9, 11]) / project_scale) ** 2)))[0]
    service = np.outer([1, 1 / 3], np.abs(1e6 * COS + 6e5 * np.exp(1j * phase) * SIN))
    test = moments(project)
    damage = 2e6 * ((test["flap"] * COS) ** 10 + (test["edge"] * SIN) ** 10)
    ratio = [[each["ratio"] for each in at["directions"]] for at in found["stations"]]
    assert ratio == pytest.approx((damage / cycles) ** 0.1 / service, rel=1e-3)
    assert [each["angle_deg"] for each in found["stations"][0]["directions"]] == [
        *range(0, 180, 15)
    ]
    assert [each["position_m"] for each in found["stations"]] == [0, 20]
    assert not any("uncorrelated" in each for each in found["assumptions"])


def test_the_skipped_start_is_left_out_in_every_direction(with_series):
    project = load_project(with_series("--skip", 100, start_up=99))
    found = section_coverage(project)
    assert found.needed[:, 0] == pytest.approx(project.targets.flap.amplitude, rel=1e-6)
    assert found.needed[:, 6] == pytest.approx(project.targets.edge.amplitude, rel=1e-6)


def test_stale_or_foreign_service_loads_are_never_used_silently(with_series):
    project = load_project(with_series())
    stale = section_coverage(project.updated({"targets.life.design_life": 30 * YEAR}))
    assert summary(stale).startswith("Against stale service loads")
    assert "stale" in stale.warnings[0]
    flap = project.targets.flap
    higher = project.updated(
        {"targets.flap": flap.replace(amplitude=1.2 * flap.amplitude, spectrum=None)}
    )
    assert "are 120.0 % to 120.0 % of their loads" in section_coverage(higher).warnings[0]
    assert section_coverage(higher.updated({"coverage.service": "targets"})).service == "targets"
    old = project.result(IMPORTED_LOADS).replace(directional=None)
    found = section_coverage(project.with_result(IMPORTED_LOADS, old))
    assert found.service == "targets"
    assert "not counted by direction" in found.warnings[0]


def test_series_can_stand_for_service_while_the_targets_stay(build, spanwise, tmp_path):
    path, log = tmp_path / "p.spanwise", build.write_series(tmp_path / "run.csv")
    save_project(before := build.separate(build.blade()), path)
    found = spanwise.json("coverage", path, "--loads", log, "--winds", 10, "--save", path)
    project = load_project(path)
    assert (project.targets.flap, project.targets.edge) == (
        before.targets.flap,
        before.targets.edge,
    )
    assert found["service"]["kind"] == "imported"
    assert found["stations"][0]["directions"][0]["test_knm"] == pytest.approx(2000)
    assert any("20 years" in each for each in found["assumptions"])
    assert "over 1\u202f000 times the service damage), where service has only" in found["summary"]
    longer = section_coverage(project.updated({"targets.life.design_life": 40 * YEAR}))
    assert not longer.stale
    assert longer.needed == pytest.approx(2**0.1 * section_coverage(project).needed, rel=1e-5)
    assert "without --loads" in spanwise.refusal("coverage", path, "--skip", 0)


def test_of_equal_places_one_outside_the_clamp_zones_is_named(build):
    found = section_coverage(build.separate(build.blade()))
    test = found.needed * [[0.8], [0.8001], [0.7999]]
    found = found.replace(test=test, status=("tested", "clamped", "clamped"))
    assert found.least.position == found.most.position == 0


def test_simulated_loads_by_direction_hold_the_targets_on_their_axes():
    quick = {"targets.life.runs": 1, "targets.life.bin_width": 10, "wind.duration": 100}
    loads = simulate_lifetime(load_example("nrel-5mw").updated(quick))
    found = loads.directional.equivalent_amplitude(ANGLES[[0, 6]], np.full(2, 10), 2e6)
    for column, spectrum in zip(found.T, loads.spectra.values(), strict=True):
        assert column == pytest.approx(TargetTable.of_spectrum(spectrum, 2e6, 10, "").amplitude)


def test_targets_alone_are_taken_as_uncorrelated_and_that_is_said(build, spanwise, tmp_path):
    project = build.separate(build.blade())
    found = section_coverage(project)
    assert found.needed[0] == pytest.approx(np.hypot(2e6 * COS, 1e6 * SIN))
    assert found.least[:2] == (0, 0)
    assert summary(found).startswith("The blade is least tested at 0 m and 60 deg (ratio 0.77, ")
    save_project(project, tmp_path / "p.spanwise")
    assert "uncorrelated" in spanwise.json("coverage", tmp_path / "p.spanwise")["assumptions"][0]
    blocks = coverage_blocks(project)
    assert "uncorrelated" in next(b for b in blocks if isinstance(b, Points)).items[0]
    assert sum(isinstance(each, CoverageFigure) for each in blocks) == 1


def test_on_the_axes_the_ratio_is_the_rigs_whatever_the_slopes_cycles_and_factors(build):
    edge = TargetTable(position=[0, 5, 20], amplitude=[1e6, 8e5, 2e5], cycles=1e7, exponent=14.5)
    project = build.blade().updated({"targets.edge": edge, "targets.factors.enabled": True})
    project = build.with_test(project, "flap").updated({"targets.cycles": 1e6})
    project = build.with_test(project, "edge").updated({"targets.cycles": 5e6})
    found = section_coverage(project)
    assert found.position.tolist() == [0, 5, 10, 20]
    for column, each in zip((0, 6), fatigue_tests(project).values(), strict=True):
        stations = evaluate_rig(each).swings[0].stations
        rows = np.searchsorted(found.position, [station.position for station in stations])
        assert found.ratio[rows, column] == pytest.approx([s.ratio for s in stations])
    assert found.exponent[3] == pytest.approx(12.25)
    for words in ("S-N slope is 10 in flap and 14.5", "load factor is", "interpolated"):
        assert any(words in each for each in found.assumptions)


@pytest.mark.parametrize("ratio", [1, 2])
@pytest.mark.parametrize("phase", [0.0, 0.9, np.pi / 2])
def test_a_biaxial_test_equals_brute_force_counting(build, ratio, phase):
    project = build.with_test(build.blade(ratio), "both", ratio=f"1:{ratio}", phase=phase)
    test, time = moments(project), np.arange(100 * 120) / 120 * 2 * np.pi
    flap, edge = test["flap"][1] * np.cos(time), test["edge"][1] * np.cos(ratio * time + phase)
    counted = (rainflow.count_cycles(c * flap + s * edge) for c, s in zip(COS, SIN, strict=True))
    expected = [(sum(n * (r / 2) ** 10 for r, n in each) / 100) ** 0.1 for each in counted]
    assert section_coverage(project).test[1] == pytest.approx(expected, rel=2e-3)


def test_a_twisted_blade_is_loaded_most_across_its_chord(build):
    twist = np.radians(20)
    project = build.blade(planar=False, twist=[twist] * 2)
    project = build.with_test(project, "flap", tip_amplitude=0.5).updated(
        {"rig.stand.pitch": -twist}
    )
    found = section_coverage(project)
    shape = found.test[0] / found.test[0, 0] * np.cos(twist)
    assert shape == pytest.approx(np.abs(np.cos(ANGLES - twist)), abs=5e-3)
    station = evaluate_rig(project).swings[0].stations[0]
    assert found.test[0, [0, 6]] == pytest.approx([station.amplitude, station.cross], rel=1e-3)
    # Strain does not depend on the axes in which the moments are given.
    outlines = Outlines.of([0], [np.array([[1, 0], [0, 0.5], [-2, 0], [0, -0.5]])])
    for axes in ("root", "section"):
        changes = {"coverage.outlines": outlines, "rig.moment_axes": axes}
        (strain,) = section_coverage(project.updated(changes)).strain
        bending = station.amplitude / np.cos(twist) * 0.5 / 2e9
        assert strain.test == pytest.approx([0, bending, 0, bending], abs=5e-3 * bending)


def test_a_spring_that_reverses_the_moment_reverses_the_ellipse(build):
    project = build.with_test(build.blade(1), "both", ratio="1:1", phase=0.0, tip_amplitude=0.1)
    spring = Fixture(kind="spring", position=20, stiffness=1e9, direction="edge")
    propped = project.updated({"rig.layout.fixtures": (*project.rig.layout.fixtures, spring)})
    plain, found = section_coverage(project).test, section_coverage(propped).test
    assert plain[0, 3] > plain[0, 9]
    assert found[0, 3] < found[0, 9]
    assert found[2, 3] > found[2, 9]


def test_cuts_clamps_and_untested_spans_are_marked(build):
    project = build.with_test(build.blade(), "flap", cut=18)
    found = section_coverage(project)
    assert found.status == ("tested", "tested", "cut")
    assert not found.test[2].any()
    assert found.least.position < 20
    assert found.warnings == (
        "The project has no edge fatigue test yet.",
        "Flap fatigue is cut at 18 m, and adds nothing at 20 m.",
    )
    changes = {"rig.planar": False, "rig.clamps.reach": 3, "rig.limits.span_end": 12}
    found = section_coverage(project.updated(changes | {"rig.layout.cut": None}))
    assert found.status == ("tested", "clamped", "outside")


def test_what_is_missing_is_named(build):
    with pytest.raises(InputError, match="needs a fatigue test"):
        section_coverage(build.blade())
    project = build.with_test(build.blade(), "flap")
    with pytest.raises(InputError, match="no simulated loads by direction"):
        section_coverage(project.updated({"coverage.service": "simulated"}))
    (note,) = coverage_blocks(project.updated({"targets.edge": None}))
    assert "there are no edge targets" in note.text
