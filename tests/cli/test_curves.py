import pytest

from solver.project.slots.turbine import CAMPBELL, CURVES
from solver.project.storage import load_project


def test_flags_set_the_ratings_and_results_are_saved(spanwise, tmp_path):
    path = tmp_path / "derated.spanwise"
    flags = ("--rated-power", 3000, "--rated-rpm", 11, "--campbell", "--save", path)
    data = spanwise.json("curves", "example:nrel-5mw", *flags)
    assert data["points"][-1]["power_kw"] == pytest.approx(3000)
    assert data["points"][-1]["rpm"] == pytest.approx(11)
    assert data["gains"]["proportional_s"] > 0
    assert data["campbell"]["modes"][0]["label"] == "tower fore-aft 1"
    project = load_project(path)
    assert project.fresh_result(CURVES).rated_wind == data["rated_wind_mps"]
    assert project.fresh_result(CAMPBELL) is not None
    assert project.updated({"turbine.rated_power": 4e6}).is_stale(CURVES)


def test_the_tables_name_the_crossings(spanwise):
    status, out, _ = spanwise("curves", "example:nrel-5mw", "--campbell")
    assert status == 0
    assert "Rated 5\u202f000 kW at 12.1 rpm" in out
    assert "3P at" in out


def test_a_rotor_without_a_structure_has_curves_and_no_gains(spanwise, shared_data):
    data = spanwise.json("curves", shared_data / "blades/iea_3p4mw/windio_v1/IEA-3.4-130-RWT.yaml")
    assert data["rated_wind_mps"] == pytest.approx(9.8, abs=0.2)
    assert data["gains"] is None


def test_a_blade_without_polars_is_refused(spanwise):
    assert "polars" in spanwise.refusal("curves", "example:lz40-rig")
