"""Tables that were once misread, from the file to the answer and the test plan."""

import pytest

from solver.project.storage import load_project


@pytest.fixture
def case(shared_data, monkeypatch):
    return lambda name: monkeypatch.chdir(shared_data / "faults" / "tables" / name)


def stations(found):
    return {each["position_m"]: round(each["target_knm"]) for each in found["stations"]}


def test_assumptions_reach_the_json_and_the_report(spanwise, case, tmp_path):
    case("assumptions-not-in-report")
    saved, bare = tmp_path / "p.spanwise", tmp_path / "bare.csv"
    rig = ("rig", "blade.csv", "--layout", "layout.csv", "--planar", "--save", saved, "--targets")
    bare.write_text("position [m],amplitude [kNm]\n0,2400\n10,1400\n20,600\n")
    assumed = " ".join(spanwise.json(*rig, bare)["assumptions"])
    report = spanwise("report", saved)[1]
    assert all(
        f"gives no {each}" in text for each in ("N", "m", "direction") for text in (assumed, report)
    )
    assert "bare.csv" in [each.name for each in load_project(saved).provenance.sources]
    assert not spanwise.json("report", saved)["valid"]
    assert spanwise.json("report", saved, "--confirm", "targets.flap")["valid"]
    spanwise.json("targets", saved, "--table-cycles", 2e6, "--exponent", 10, "--save", saved)
    assert not any(" N " in each for each in spanwise.json("targets", saved)["assumptions"])
    spanwise.json(*rig, "targets.csv", "--direction", "flap")
    assert spanwise.json("report", saved)["valid"]
    assert "targets.csv, line 1" in spanwise("report", saved)[1]
    found = spanwise.json("targets", "cells.xlsx")
    assert (found["cycles"], found["exponent"]) == (1e7, 12)
    assert found["origins"]["exponent"].startswith('cells.xlsx, sheet "Loads", row 2')


def test_edge_targets_are_never_planned_as_flap(spanwise, case):
    case("direction-silent")
    rig = ("rig", "blade.csv", "--layout", "layout.csv", "--planar", "--targets", "loads.csv")
    assert "Edge targets" in spanwise(*rig)[1]
    assert "only edge targets" in spanwise.refusal(*rig, "--direction", "flap")
    assert "only edge targets" in spanwise.refusal("targets", "loads.csv", "--direction", "flap")


@pytest.mark.parametrize(
    ("command", "cycles", "exponent"),
    [
        ("fe_m.csv --direction edge", 2e6, 14),
        ("fe_n.csv --direction edge", 3e6, 10),
        ("mm2.csv --column amplitude=3 --moments range", 2e6, 14),
        ("ti_k.csv --direction edge", 3e6, 14),
        ("ti_k.csv --direction edge --table-cycles 5e6", 5e6, 14),
    ],
)
def test_n_and_m_are_those_of_the_column_in_use(spanwise, case, command, cycles, exponent):
    case("first-m-and-n-win")
    found = spanwise.json("targets", *command.split())
    assert (found["cycles"], found["exponent"]) == (cycles, exponent)


def test_a_title_s_n_is_read_whole(spanwise, case):
    case("title-n-cut-short")
    expected = {"dots": 2e6, "spaces": 1e7, "superscript": 1e7, "middle-dot": 5e6, "5M": 5e6}
    expected |= {"wan": 2e6, "apostrophes": 2e6, "serial-number": 5e6, "500k": 5e5}
    expected |= {"spaces-cycles": 2e6, "m-in-prose": 1e7}
    assert {
        name: spanwise.json("targets", f"{name}.csv")["cycles"] for name in expected
    } == expected


@pytest.mark.parametrize(
    ("name", "command", "expected"),
    [
        ("from-to-closed-cycles", "matrix.csv", {0: 2000}),
        ("occurrences-ignored", "cycles.csv", {0: 2000}),
        ("radius-targets", "blade.csv --loads targets.csv", {0: 2400, 10: 1400, 20: 600}),
        ("radius-targets", "radius.csv --hub-radius 1.5", {0: 2400, 10: 1400, 20: 600}),
        ("radius-targets", "from-tip.csv --length 40", {18.5: 600, 28.5: 1400, 38.5: 2400}),
        ("repeats-summed", "twoN.csv --repeats 1e6 --cycles 2e6", {0: 2239, 10: 1306}),
        ("repeats-summed", "angles.csv --repeats 90", {0: 2300, 10: 1350}),
        ("repeats-summed", "duprow.csv --cycles 2e6", {0: 2819, 10: 1644, 20: 705}),
        ("station-from-name", "flap_12_5m.csv", {12.5: 2465}),
        ("station-from-name", "B61.5m_flap_12.5m.csv", {12.5: 2465}),
        ("station-from-name", "k2.csv", {12.5: 2465}),
        ("station-from-name", "k1.csv", {12.5: 2547}),
        ("side-by-side", "side2.xlsx --direction flap", {0: 2400, 8: 1500, 16: 800, 24: 300}),
        ("side-by-side", "side3.xlsx --direction edge", {0: 1800, 12: 900, 24: 300, 30: 100}),
        ("first-row-dropped", "r1.csv", {0: 2400, 10: 1400, 20: 600}),
        ("first-row-dropped", "r3.csv", {0: 2400, 10: 1400, 20: 600}),
    ],
)
def test_the_targets_are_right(spanwise, case, name, command, expected):
    case(name)
    assert stations(spanwise.json("targets", *command.split())) == expected


@pytest.mark.parametrize(
    ("name", "file", "message"),
    [
        ("repeats-summed", "twoN.csv", "--repeats"),
        ("repeats-summed", "angles.csv", "--repeats"),
        ("radius-targets", "radius.csv", "--positions-from"),
        ("workbook-errors", "cell.xlsx", "in cell B4 is the error value #DIV/0!"),
        ("workbook-errors", "rows.xlsx", "#N/A"),
    ],
)
def test_the_cause_or_the_flag_is_named(spanwise, case, name, file, message):
    case(name)
    assert message in spanwise.refusal("targets", file)


def test_loads_must_suit_the_blade(spanwise, case, tmp_path):
    case("off-blade-values")
    plan = ("plan", "blade.csv", "--targets", "targets.csv", "--critical", 100)
    assert "--critical" in spanwise.refusal(*plan)
    loads = tmp_path / "flap.csv"
    loads.write_text("position [m],amplitude [kNm]\n0,2400\n45,100\n")
    assert "not on the blade" in spanwise.refusal("targets", "blade.csv", "--loads", loads)
    for unit, doubt in (("MNm", "far more than"), ("Nm", "hardly bend"), ("kNm", None)):
        loads.write_text(f"position [m],amplitude [{unit}]\n0,2400\n10,1400\n20,600\n")
        warnings = " ".join(spanwise.json("targets", "blade.csv", "--loads", loads)["warnings"])
        assert doubt in warnings if doubt else "bend" not in warnings


def test_a_1_hz_load_asks_for_the_life(spanwise, tmp_path):
    (loads := tmp_path / "flap.csv").write_text("position [m],1 Hz DEL range [kNm]\n0,2000\n")
    assert "--life" in spanwise.refusal("targets", loads)
    assert stations(spanwise.json("targets", loads, "--life", 20, "--cycles", 2e6)) == {0: 1778}
    assert "--cycles" in spanwise.json("targets", loads, "--life", 20)["warnings"][-1]


def test_saving_targets_does_not_hide_what_was_assumed(spanwise, tmp_path):
    (loads := tmp_path / "flap.csv").write_text("position [m],amplitude [kNm]\n0,2000\n9,900\n")
    saved = tmp_path / "saved.csv"
    spanwise.json("targets", loads, "--exponent", 10, "--out", saved)
    assert any("assumed: N" in each for each in spanwise.json("targets", saved)["assumptions"])
    spanwise.json("targets", loads, "--confirm", "--out", saved)
    assert spanwise.json("targets", saved)["assumptions"] == []
