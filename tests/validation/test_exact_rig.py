"""The five reference tests of the IEA 15 MW blade, from its files through the verb `rig`."""

import json

import numpy as np
import pytest

COLUMNS = ("kind", "position_m", "mass_kg", "stiffness_kn_per_m", "direction")
HEADING = "kind,position [m],mass [kg],stiffness [kN/m],direction"


def run(spanwise, shared_data, folder, case):
    """Driven by a target at the root alone."""
    rows = [",".join(str(row.get(key, "")) for key in COLUMNS) for row in case["layout"]]
    (folder / "layout.csv").write_text("\n".join([HEADING, *rows]))
    flags = ["--layout", folder / "layout.csv", "--direction", case.get("direction", "both")]
    if "ratio" in case:
        flags += ["--ratio", "1:2", "--phase", case["phase_deg"]]
    names = [case["direction"]] if "direction" in case else ["flap", "edge"]
    for order, (name, root) in enumerate(zip(names, np.ravel(case["root_knm"]), strict=True), 1):
        lines = [f"# {name}, N = {order}e6, m = 10", "position [m],amplitude [kN m]", f"0,{root}"]
        lines += [f"{5.85 * station:.2f},0" for station in range(1, 15)]
        (folder / f"{name}.csv").write_text("\n".join(lines))
        flags += ["--targets", folder / f"{name}.csv"]
    blade = next(shared_data.glob("blades/iea_15mw/openfast/*/*BeamDyn.dat"))
    return spanwise.json("rig", blade, *flags)


@pytest.mark.parametrize("name", ["flap", "edge", "third harmonic", "1:2 at 0", "1:2 at 90"])
def test_reference(spanwise, shared_data, tmp_path, name):
    reference = json.loads((shared_data / "rig/iea15-nonlinear.json").read_text())[name]
    found, result = run(spanwise, shared_data, tmp_path, reference["case"]), reference["result"]
    assert found["phase_deg"] == reference["case"].get("phase_deg")
    assert found["tip_twist_deg"] == pytest.approx(result["tip_twist_deg"], rel=0.15)
    pairs = [(found, result.get("flap", result))]
    pairs += [(found["edge"], result["edge"])] if "edge" in result else []
    for ours, theirs in pairs:
        hertz = theirs.get("frequency_hz", theirs.get("natural_hz"))
        assert ours["natural_frequency_hz"] == pytest.approx(hertz, rel=0.005)
        for key in theirs.keys() & {"test_knm", "half_range_knm"}:
            assert [each[key] for each in ours["stations"]] == pytest.approx(theirs[key], rel=0.01)
        if "cross_knm" in theirs:
            cross = np.subtract([s["cross_knm"] for s in ours["stations"]], theirs["cross_knm"])
            assert np.abs(cross / theirs["test_knm"]).max() < 0.02
    if name == "third harmonic":
        assert any("of 3 times the drive frequency" in each for each in found["warnings"])
