import pytest

QUICK = ("example:nh1500-storm", "--no-storm", "--runs", 1, "--grid", 5, "--duration", 120)


def test_the_least_overhang_and_tilt_leave_the_margin(spanwise):
    first = spanwise.json("clearance", *QUICK, "--margin", 4)
    assert not first["keeps_margin"]
    assert first["clearance_m"] == min(case["clearance_m"] for case in first["cases"])
    for flag, key in (("--overhang", "least_overhang_m"), ("--tilt", "least_tilt_deg")):
        changed = spanwise.json("clearance", *QUICK, "--margin", 4, flag, first[key])
        assert changed["clearance_m"] == pytest.approx(4, abs=0.1)


def test_a_strike_is_said_in_words(spanwise):
    status, out, _ = spanwise("clearance", *QUICK, "--tilt", 0, "--cone", 0)
    assert status == 0
    assert out.startswith("At 10 m/s the blade strikes the tower")
