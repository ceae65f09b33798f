"""The static verb against OpenSees."""

import json

import pytest

CASES = ("NREL 5 MW, flap, down", "NREL 5 MW, edge, sideways", "IEA 15 MW, flap, sideways")
HEADINGS = "position [m],force [kN],anchor position [m],anchor distance [m],saddle mass [kg]"


@pytest.mark.parametrize("name", CASES)
def test_moments_deflections_and_cable_angles(name, shared_data, spanwise, tmp_path):
    reference = json.loads((shared_data / "static" / "reference.json").read_text())[name]
    case, expected = reference["case"], reference["result"]
    rows = (",".join(map(str, pull.values())) for pull in case["pulls"])
    (tmp_path / "pulls.csv").write_text("\n".join([HEADINGS, *rows]))
    found = spanwise.json(
        *("static", shared_data / case["blade"], "--length", case["length_m"], "--planar"),
        *("--direction", case["direction"], "--pull", case["pull"]),
        *("--pulls", tmp_path / "pulls.csv"),
    )
    at = {key: [each[key] for each in found["stations"][:9]] for key in found["stations"][0]}
    assert at["position_m"] == pytest.approx(expected["stations_m"])
    assert at["test_knm"] == pytest.approx(expected["test_knm"], rel=5e-5)
    # The reference is rounded to 0.1 mm.
    assert at["deflection_m"] == pytest.approx(expected["deflection_m"], rel=5e-4, abs=1e-4)
    assert found["tip_deflection_m"] == pytest.approx(expected["tip_deflection_m"], rel=1e-4)
    angles = [each["cable_angle_deg"] for each in found["pulls"]]
    assert angles == pytest.approx(expected["cable_angle_deg"], rel=4e-3)
