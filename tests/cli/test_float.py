import numpy as np
import pytest

from solver.project.slots.offshore import DECAY
from solver.project.storage import load_project

SHORT = ("float", "example:floating-5mw", "--duration", 80, "--settling", 20, "--grid", 5)


def test_the_channels_follow_the_sea_flags(spanwise):
    channels = spanwise.json(*SHORT, "--waves", "regular", "--hs", 4, "--tp", 12)["channels"]
    assert set(channels["root_out_of_plane_knm"]) == {"mean", "std", "max", "min", "del"}
    assert {"root_in_plane_knm", "tip_out_of_plane_m", "fairlead_tension_3_kn"} < set(channels)
    assert channels["wave_elevation_m"]["std"] == pytest.approx(np.sqrt(2), rel=0.01)
    against = spanwise.json(*SHORT, "--hs", 0, "--current", 1, "--current-heading", 180)["channels"]
    assert against["platform_surge_m"]["mean"] < channels["platform_surge_m"]["mean"] - 5


def test_a_fixed_operating_point_and_a_parked_rotor(spanwise):
    fixed = spanwise.json(*SHORT, "--rpm", 11, "--pitch", 12, "--lines", "catenary")["channels"]
    assert fixed["rotor_speed_rpm"]["max"] == pytest.approx(11)
    parked = spanwise.json(*SHORT, "--rpm", 0, "--pitch", 90)["channels"]
    assert parked["platform_surge_m"]["mean"] < fixed["platform_surge_m"]["mean"] / 3


def test_decay_prints_a_table_and_is_saved(spanwise, tmp_path):
    path = tmp_path / "decay.spanwise"
    status, out, _ = spanwise(*SHORT, "--decay", "--lines", "catenary", "--save", path)
    assert status == 0
    assert f"{load_project(path).fresh_result(DECAY).decays[2].period:.4g}" in out


def test_a_land_turbine_gets_a_stand_in_platform_and_a_warning(spanwise):
    found = spanwise.json("float", "example:nrel-5mw", *SHORT[2:])
    assert "a placeholder platform is used" in found["warnings"][0]
    assert found["channels"]["pitch_deg"]["std"] > 0
    locked = spanwise.json("float", "example:nrel-5mw", *SHORT[2:], "--base", "locked", "--strip")
    assert "platform_surge_m" not in locked["channels"]
    assert "The base is locked, so --strip has no effect on this run." in locked["warnings"]


def test_a_record_from_a_table_drives_the_run(spanwise, tmp_path):
    path, time = tmp_path / "buoy.csv", np.arange(0, 100, 0.25)
    rows = "".join(f"{t},{150 * np.sin(2 * np.pi * t / 10):.2f}\n" for t in time)
    path.write_text(f"time [s],elevation [cm]\n{rows}")
    channels = spanwise.json(*SHORT, "--wave-file", path)["channels"]
    assert channels["wave_elevation_m"]["max"] == pytest.approx(1.5, rel=0.01)
    assert "leave out" in spanwise.refusal(*SHORT, "--wave-file", path, "--hs", 2)
    assert "lasts 99.75 s" in spanwise.refusal(*SHORT, "--wave-file", path, "--duration", 200)


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (("--hs", -1), "--hs: must be at least 0 m"),
        (("--tp", 0), "--tp: must be at least 2 s"),
        (("--scale", 0), "Scale: must be from 0.2 to 4"),
        (("--wamit", "nowhere.1"), "nowhere.1"),
        (("--wave-channel", "eta"), "needs --wave-file"),
    ],
)
def test_bad_flags_are_refused(spanwise, flags, message):
    assert message in spanwise.refusal(*SHORT, *flags)


def test_a_capsize_exits_with_its_cause_and_time(spanwise):
    status, out, err = spanwise(*SHORT, "--rpm", 0, "--pitch", 0, "--wind", 70, "--scale", 0.7)
    assert (status, out) == (3, "")
    assert "capsized at" in err
