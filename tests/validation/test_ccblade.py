"""Rigid rotors in steady wind against CCBlade with linear polars."""

import json

import pytest

MONOPILE = "IEA-15-240-RWT-Monopile"
ROTORS = {
    "nrel_5mw": "openfast/cases/A_fixed_15mps/A_fixed_15mps.fst",
    "windpact_1p5mw": "blades/windpact_1p5mw/fast_v8/Test13_ElastoDyn.dat",
    "iea_15mw": f"blades/iea_15mw/openfast/{MONOPILE}/{MONOPILE}_ElastoDyn.dat",
}
KEYS = {
    "power_kw": "aero_power_W",
    "thrust_kn": "thrust_N",
    "root_out_of_plane_knm": "root_out_of_plane_moment_Nm",
    "root_in_plane_knm": "root_in_plane_moment_Nm",
}


@pytest.mark.parametrize("rotor", ROTORS)
def test_steady_loads(spanwise, shared_data, rotor):
    reference = json.loads((shared_data / "blades" / "reference.json").read_text())
    for case in reference["blades"][rotor]["bem"]["linear_polars"]:
        point = "--wind", case["wind_mps"], "--rpm", case["rpm"], "--pitch", case["pitch_deg"]
        found = spanwise.json(
            "steady", shared_data / ROTORS[rotor], *point, "--tilt", 0, "--cone", 0
        )
        for ours, theirs in KEYS.items():
            tolerance = 0.013 if (ours, case["wind_mps"]) == ("thrust_kn", 25) else 0.005
            assert 1e3 * found[ours] == pytest.approx(case[theirs], rel=tolerance), (case, ours)
