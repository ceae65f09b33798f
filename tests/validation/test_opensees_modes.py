import json

import pytest

SOURCES = {
    "nrel_5mw": "openfast/cases/A_fixed_15mps/A_fixed_15mps.fst",
    "windpact_1p5mw": "blades/windpact_1p5mw/fast_v8/Test13_ElastoDyn.dat",
    "iea_15mw": "blades/iea_15mw/openfast/IEA-15-240-RWT-Monopile/"
    "IEA-15-240-RWT-Monopile_ElastoDyn.dat",
}


@pytest.mark.parametrize("name", [*SOURCES, "example"])
def test_mass_and_five_frequencies_at_rest_and_turning(name, shared_data, spanwise):
    blades = json.loads((shared_data / "blades/reference.json").read_text())["blades"]
    reference = blades.get(name, blades["nrel_5mw"])
    source = shared_data / SOURCES[name] if name in SOURCES else "example:nrel-5mw"
    for case in reference["modes"]:
        planar = [] if case["twist_coupling"] else ["--planar"]
        found = spanwise.json("modes", source, "--rpm", case["rpm"], *planar)
        modes = found["modes"][:5]
        assert [mode["direction"] for mode in modes] == case["kind"]
        assert [m["frequency_hz"] for m in modes] == pytest.approx(case["opensees_hz"], rel=3e-5)
    assert found["mass_kg"] == pytest.approx(reference["mass"]["mass_kg"], rel=2.5e-6)
    assert found["cg_m"] == pytest.approx(reference["mass"]["cg_from_root_m"], rel=3.5e-6)
