"""The verbs `rig` and `plan`."""

import json

import numpy as np
import pytest

from solver.project.slots.rig import PLAN
from solver.project.storage import load_project, save_project
from solver.studies.examples.catalogue import load_example

EXAMPLE = "example:nrel-5mw"
OPTIMUM = ("--objective", "overload")


@pytest.fixture
def blade(tmp_path):
    path = tmp_path / "blade.csv"
    span = np.linspace(0, 1, 11)
    columns = 45 * span, 300 * (1 - span) + 10, 3e9 * (1.05 - span) ** 4, 5e9 * (1.1 - span) ** 3
    heading = "position [m],mass [kg/m],flap stiffness [N m2],edge stiffness [N m2]"
    np.savetxt(path, np.transpose(columns), delimiter=",", header=heading, comments="")
    return path


@pytest.fixture
def targets(tmp_path):
    path, position = tmp_path / "loads.csv", np.arange(0, 31, 3)
    rows = np.transpose([position, 1500 * (1 - position / 45) ** 2.2])
    np.savetxt(path, rows, delimiter=",", header="position [m],amplitude [kN m]", comments="")
    return path


def test_a_bare_blade_and_targets_give_a_plan_that_rig_reproduces(
    spanwise, blade, targets, tmp_path
):
    saved, written = tmp_path / "plan.spanwise", tmp_path / "layout.csv"
    plan = spanwise.json("plan", blade, "--targets", targets, "--save", saved, "--out", written)
    ratios = [each["test_knm"] / each["target_knm"] for each in plan["stations"]]
    assert (min(ratios), max(ratios) - 1) == pytest.approx((1, plan["overload"]))
    assert plan["overload"] < 0.06
    assert [each["kind"] for each in plan["layout"]].count("exciter") == 1
    for answer in (plan, spanwise.json("rig", saved)):
        assert any("No flap exciter was given" in warning for warning in answer["warnings"])
    assert any("The file gives no N" in warning for warning in plan["warnings"])
    typed = tmp_path / "typed.csv"
    rows = [f"{f['kind']},{f['position_m']},{f['mass_kg']}" for f in plan["layout"]]
    typed.write_text("\n".join(["kind,position [m],mass [kg]", *rows]))
    for source in (
        [saved],
        *([blade, "--targets", targets, "--layout", f] for f in (typed, written)),
    ):
        again = spanwise.json("rig", *source)
        assert (again["frequency_hz"], again["stations"]) == (
            plan["frequency_hz"],
            plan["stations"],
        )
    assert load_project(saved).fresh_result(PLAN).feasible


def test_flags_override_the_example(spanwise, shared_data):
    flags = "--planar --masses 3 --mass-max 8000 --exciter-mass 800 --zone 12:55 --spacing 1.5"
    table = shared_data / "rig" / "nrel5mw-edge.csv"
    plan = spanwise.json("plan", EXAMPLE, "--targets", table, *flags.split(), *OPTIMUM)
    assert plan["direction"] == "edge"
    assert plan["overload"] == pytest.approx(0.0767, abs=0.002)
    assert [f["mass_kg"] for f in plan["layout"] if f["kind"] == "exciter"] == [800]
    assert {f["clamp_mass_kg"] for f in plan["layout"]} == {0}


def test_rig_without_an_exciter_reports_the_free_mode(spanwise, blade):
    bare = spanwise.json("rig", blade, "--planar", "--direction", "edge", "--tip-amplitude", 0.5)
    modes = spanwise.json("modes", blade, "--planar")["modes"]
    edge = next(each for each in modes if each["direction"] == "edge")
    assert bare["frequency_hz"] == pytest.approx(edge["frequency_hz"], rel=1e-4)
    assert (bare["tip_amplitude_m"], bare["stations"][0]["target_knm"]) == (0.5, None)
    cut = spanwise.json("rig", blade, "--planar", "--direction", "edge", "--cut", 40, "--drag", 3)
    assert "The planar beam does not use --drag." in cut["warnings"]
    assert cut["frequency_hz"] > bare["frequency_hz"]
    assert cut["stations"][-1]["position_m"] <= 40


def test_rig_text_has_the_answer_and_its_tables(spanwise):
    status, out, _ = spanwise("rig", EXAMPLE, "--run-up", "--sensitivity")
    assert status == 0
    assert out.startswith("This layout reaches every target")
    for title in ("Exciters", "Flap stations", "Limits", "Effect of errors", "Flap run-up"):
        assert f"\n{title}\n" in out


def test_force_and_amplitude_are_two_ways_to_the_same_test(spanwise):
    kept = "example:lz40-rig", "--kept", "published, flap"
    first = spanwise.json("rig", *kept, "--tip-amplitude", 1)
    second = spanwise.json("rig", *kept, "--force", first["layout"][1]["force_kn"])
    assert second["tip_amplitude_m"] == pytest.approx(1)
    assert not second["legal"]


def test_flags_set_the_finer_limits(spanwise, tmp_path):
    source, saved = tmp_path / "lab.spanwise", tmp_path / "plan.spanwise"
    stock = ({"kind": "actuator", "mass": 500},)
    save_project(load_example("nrel-5mw").updated({"rig.exciters": stock}), source)
    flags = (
        "--masses 0 --decoupled 1 --springs 1 --spring-max 20 --max-stroke 0.4 --effort 0.2 "
        "--critical 20 --critical 30 --under-clamps 40"
    )
    plan = spanwise.json("plan", source, *flags.split(), "--save", saved)
    limits = load_project(saved).rig.limits
    assert (limits.decoupled, limits.springs, limits.critical) == (1, 1, (20, 30))
    assert (limits.spring_max, limits.untested) == pytest.approx((20e3, 0.4))
    (actuator,) = (each for each in plan["layout"] if each["kind"] == "actuator")
    assert 0 < actuator["stroke_m"] <= 0.4


def test_no_plan_is_no_layout(spanwise, tmp_path):
    flags = "--planar", "--masses", 0, "--tip-amplitude", 0.5, "--out", tmp_path / "layout.csv"
    status, out, err = spanwise("plan", EXAMPLE, *flags, "--json")
    data = json.loads(out)
    assert (status, data["feasible"], data["layout"]) == (3, False, [])
    assert data["broken"][0]["limit"] == "Tip amplitude"
    assert data["nearest"]["layout"]
    assert "no layout that meets all limits. In the closest one, the tip amplitude is" in err
    assert not (tmp_path / "layout.csv").exists()


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("plan --zone 55:12", "--zone"),
        ("plan --zone 70:80", "--zone: 70 m is not on the blade"),
        ("plan --masses 1000", "--masses: must be at most 10"),
        ("plan --exciter-mass -1", "--exciter-mass"),
        ("plan --springs 5", "--springs: must be at most 4"),
        ("plan --critical -1", "--critical"),
        ("plan --under-clamps 101", "--under-clamps"),
        ("plan --max-stroke 0.5", "a rotating mass has no stroke"),
        ("plan --cut 50 --cut-back-to 45", "not both"),
        ("rig --cut 99", "Cut"),
        ("rig --tip-amplitude 0", "--tip-amplitude"),
        ("rig --kept nothing", "Lone exciter"),
        ("rig --layout missing.csv", "missing.csv"),
    ],
)
def test_bad_flags(spanwise, words, message):
    verb, *flags = words.split()
    assert message in spanwise.refusal(verb, EXAMPLE, *flags)


def test_plan_needs_targets_on_the_blade(spanwise, blade, shared_data):
    assert "no flap targets" in spanwise.refusal("plan", blade)
    table = shared_data / "rig" / "iea15-flap.csv"
    refusal = spanwise.refusal("plan", blade, "--targets", table)
    assert "iea15-flap.csv" in refusal and "is not on the blade" in refusal


def test_a_first_run_is_corrected_saved_and_reported(spanwise, tmp_path):
    saved, table = tmp_path / "run.spanwise", tmp_path / "gauges.csv"
    stations = spanwise.json("rig", EXAMPLE, "--planar")["stations"][::2]
    rows = [(s["position_m"], s["test_knm"] * (1 + s["position_m"] / 3000)) for s in stations]
    table.write_text("position [m],range [kN m]\n" + "\n".join(f"{x},{2 * m}" for x, m in rows))
    flags = "correct", EXAMPLE, "--planar", "--frequency", 0.64, "--overload", 8, "--mass-max", 9000
    found = spanwise.json(*flags, "--measured", table, "--save", saved)
    assert found["reached"] and found["overload"] <= 0.08 < found["overload_measured"]
    typed = spanwise.json(*flags, *(f"--gauge={x}:{m}" for x, m in rows))
    assert typed["changes"] == found["changes"] == spanwise.json("correct", saved)["changes"] != []
    assert spanwise.json("rig", saved)["ballast_kg"] == found["ballast_kg"]
    assert spanwise("report", saved, "--out", tmp_path / "plan.csv")[0] in (0, 3)
    assert "Change of ballast" in (tmp_path / "plan.csv").read_text(encoding="utf-8-sig")
    assert "--measured or --gauge" in spanwise.refusal("correct", EXAMPLE)


def test_the_phase_of_a_plan_is_kept_in_its_layout_file(spanwise, tmp_path):
    flags = EXAMPLE, "--direction", "both", "--ratio", "1:2", "--planar"
    quick = *OPTIMUM, "--masses", 0, "--decoupled", 1, "--effort", 0.2
    plan = spanwise.json("plan", *flags, *quick, "--phase", 45, "--out", tmp_path / "layout.csv")
    again = spanwise.json("rig", *flags, "--layout", tmp_path / "layout.csv")
    assert plan["phase_deg"] == again["phase_deg"] == 45
    assert plan["tip_twist_deg"] is None and plan["trade_off"]
    assert "--direction both" in spanwise.refusal("rig", EXAMPLE, "--phase", 45)
