import pytest

from solver.cli.catalogue import VERBS
from solver.project.storage import load_project


@pytest.mark.parametrize("verb", VERBS)
def test_every_verb_has_help_and_names_a_missing_file(verb, spanwise, tmp_path):
    status, out, _ = spanwise(verb, "--help")
    assert (status, "--json" in out) == (0, True)
    extra = ["--out", tmp_path / "out.csv"] if verb in ("export", "report") else []
    assert "absent.csv" in spanwise.refusal(verb, tmp_path / "absent.csv", *extra)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["modes", "example:none"], "no such example; there are nrel-5mw"),
        (["modes", "example:nrel-5mw", "--rpm", "nan"], "is not a number"),
        (["modes", "example:nrel-5mw", "--rpm", "-1"], "Rotor speed: must be from 0"),
        (["modes", "example:nrel-5mw", "--seed", "-1"], "--seed: must be at least 0"),
        (["modes", "example:nrel-5mw", "--workers", "0"], "Workers: must be from 1"),
        (["mode", "example:nrel-5mw"], "no such verb or file"),
    ],
)
def test_bad_input_exits_with_2_and_the_cause(words, message, spanwise):
    assert message in spanwise.refusal(*words)


def test_modes_as_text(spanwise):
    status, out, err = spanwise("modes", "example:nrel-5mw")
    assert (status, err) == (0, "")
    assert out.splitlines()[3].split() == ["flap", "1", "0.6777"]


def test_flags_are_saved_with_the_project(spanwise, tmp_path):
    path = tmp_path / "calibrated.spanwise"
    spanwise.json("modes", "example:nrel-5mw", "--measured-mass", 18000, "--save", path)
    assert load_project(path).calibration.mass == 18000
    assert spanwise.json("modes", path)["mass_kg"] == pytest.approx(18000)
