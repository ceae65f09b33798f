"""The controlled turbine against OpenFAST's case B, and on other reference rotors."""

import json

import pytest

CHANNELS = {"root_out_of_plane_knm": "RootMyc1", "tip_out_of_plane_m": "OoPDefl1"}
STATISTICS = {"mean": "mean", "std": "std", "max": "max", "del": "del_1hz"}
TOLERANCES = {
    "RootMyc1": {"mean": 0.035, "std": 0.018, "max": 0.07, "del": 0.04},
    "OoPDefl1": {"mean": 0.07, "std": 0.018, "max": 0.07, "del": 0.015},
}


@pytest.mark.parametrize("source", ["example", "deck"])
def test_case_b(spanwise, shared_data, source):
    folder = shared_data / "openfast"
    case = json.loads((folder / "reference.json").read_text())["cases"]["B_controlled_15mps"]
    reference = case["channels"]
    deck = folder / "cases/B_controlled_15mps/B_controlled_15mps.fst"
    ours = spanwise.json(
        "simulate",
        deck if source == "deck" else "example:nrel-5mw",
        *("--controlled", "--wind-file", folder / case["settings"]["wind"]["file"]),
    )["channels"]
    for name, theirs in CHANNELS.items():
        for statistic, key in STATISTICS.items():
            expected = pytest.approx(reference[theirs][key], rel=TOLERANCES[theirs][statistic])
            assert ours[name][statistic] == expected, (name, statistic)
    in_plane = reference["RootMxc1"]["del_1hz"]
    assert ours["root_in_plane_knm"]["del"] == pytest.approx(in_plane, rel=0.004)
    assert ours["rotor_speed_rpm"]["std"] == pytest.approx(reference["RotSpeed"]["std"], rel=0.085)
    tower = reference["TwrBsMyt"]["mean"]
    assert ours["tower_base_fore_aft_knm"]["mean"] == pytest.approx(tower, rel=0.017)


@pytest.mark.parametrize(
    "file",
    [
        "iea_15mw/windio_v2/IEA-15-240-RWT.yaml",
        "iea_3p4mw/openfast/IEA-3.4-130-RWT_ElastoDyn.dat",
        "windpact_1p5mw/fast_v7/Test13.fst",
    ],
)
def test_an_imported_rotor_is_tuned_and_held_on_its_schedule(spanwise, shared_data, tmp_path, file):
    path = tmp_path / "rotor.spanwise"
    curves = spanwise.json("curves", shared_data / "blades" / file, "--save", path)
    steady = {point["wind_mps"]: point for point in curves["points"]}
    # Each tolerance allows for the scatter between wind seeds.
    for wind, tolerance in ((7, 0.05), (18, 0.006)):
        flags = ("--wind", wind, "--class", "C", "--grid", 5, "--duration", 300)
        run = spanwise.json("simulate", path, "--controlled", *flags)["channels"]
        assert run["rotor_speed_rpm"]["mean"] == pytest.approx(steady[wind]["rpm"], rel=tolerance)
        assert run["pitch_deg"]["mean"] == pytest.approx(steady[wind]["pitch_deg"], abs=1.5)
        assert run["rotor_speed_rpm"]["max"] < 1.2 * curves["rated_rpm"]
