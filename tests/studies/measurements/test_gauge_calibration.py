from datetime import datetime
from pathlib import Path

import numpy as np
import pytest

from solver.core.errors import InputError
from solver.formats.series.reader import open_series_file
from solver.project.storage import load_project
from solver.studies.measurements.gauge_units import gauge_for_log
from solver.studies.measurements.modal_test import identify_modes
from solver.studies.measurements.simulated import (
    simulated_readings,
    with_simulated_gauges,
    with_simulated_modal_test,
)
from solver.studies.sources import open_source

FAULTS = Path(__file__).with_name("faults")
BLADE = FAULTS / "blade.csv"
FORCE = np.array([0, 25, 50, 75, 100, 50, 0.0])


def write(path, heading, *columns):
    np.savetxt(path, np.column_stack(columns), delimiter=",", header=heading, comments="")
    return path


def gains(found):
    return [gauge["weights_nm"][0] for gauge in found["gauges"]]


def test_a_pull_calibrates_the_gauges_that_a_test_is_tracked_with(spanwise, tmp_path):
    def readings(flap, edge):
        return 2 * flap + 0.2 * edge + 40, 3 * edge - 0.3 * flap - 9

    flap, edge = np.array([[0, 10, 20, 0, 0], [0, 0, 0, 10, 20.0]])
    heading = "flap gauge [µm/m],edge gauge [µm/m],flap load [kN],edge load [kN]"
    pull = write(tmp_path / "pull.csv", heading, *readings(40 * flap, 40 * edge), flap, edge)
    saved = tmp_path / "p.spanwise"
    flags = ("--log", pull, "--pulled-at", 40, "--save", saved)
    gauges = spanwise.json("gauges", "example:nrel-5mw", *flags)["gauges"]
    assert [gauge["cross_talk"] for gauge in gauges] == pytest.approx([-0.1, 0.1])
    table = load_project(saved).targets.for_test("flap")
    time = np.arange(0, 400, 0.1)
    wave = table.amplitude[0] / 1e3 * np.cos(np.pi * time)
    log = write(
        tmp_path / "run.csv", "time [s],flap gauge,edge gauge", time, *readings(wave, wave / 2)
    )
    found = spanwise.json("track", saved, "--log", log, "--save", saved)
    assert found["stations"][0]["damage"] == pytest.approx(200 / table.cycles, rel=5e-3)
    assert found["days_left"] == pytest.approx((table.cycles - 200) / 0.5 / 86400, rel=5e-3)
    assert spanwise.json("track", saved)["stations"] == found["stations"]


@pytest.mark.parametrize(("name", "said"), [("drift", "drifted by 50"), ("clipped", "is clipped")])
def test_drift_and_clipping_are_named_and_leave_the_gains_right(spanwise, name, said):
    clean = spanwise.json("gauges", FAULTS / "clean.csv", "--position", 20)
    found = spanwise.json("gauges", FAULTS / f"{name}.csv", "--position", 20)
    assert clean["warnings"] == []
    assert gains(found) == pytest.approx(gains(clean), rel=0.002)
    assert said in " ".join(found["warnings"])


def test_one_load_cell_with_a_log_for_each_direction_calibrates_every_station(spanwise, tmp_path):
    logs = []
    for name, (flap, edge), unit, size in (("a", (1, 0), "um/m", 1), ("b", (0, 1), "mm/m", 1e-3)):
        heading, columns = ["load [kN]"], [FORCE]
        for position in (5, 20):
            heading += [f"{way} {position} m [{unit}]" for way in ("flap", "edge")]
            moment = FORCE * (30 - position) * size
            columns += [moment * (0.4 * flap + 0.02 * edge) + 9, moment * 0.2 * edge - 4]
        logs += ["--log", write(tmp_path / f"{name}.csv", ",".join(heading), *columns)]
    flags = (BLADE, *logs, "--pulled-at", 30)
    assert "give the angle of the pull" in spanwise.refusal("gauges", *flags)
    found = spanwise.json("gauges", *flags, "--angle", 0, "--angle", 90)
    assert [gauge["position_m"] for gauge in found["gauges"]] == [5, 20, 5, 20]
    assert gains(found) == pytest.approx([5000, 5000, 2500, 2500])


def test_positions_and_units_are_checked(spanwise, tmp_path):
    def run(how, gauge, *flags):
        log = write(tmp_path / "a.csv", f"{gauge},load [kN]", 5 * FORCE, FORCE)
        return how("gauges", BLADE, "--log", log, *flags)

    def said(gauge, *flags):
        return " ".join(run(spanwise.json, gauge, "--pulled-at", 30, *flags)["warnings"])

    for flags, cause in (
        (("--position", 45, "--pulled-at", 50), "not on the blade"),
        (("--position", 10, "--pulled-at", 300), "not on the blade"),
        (("--position", 20, "--pulled-at", 10), "must act outboard"),
        (("--position", 10), "is a force in kN"),
    ):
        assert cause in run(spanwise.refusal, "SG10F [um/m]", *flags)
    assert "plausible" not in said("SG10F [um/m]", "--position", 10)
    assert "262 m from the neutral axis" in said("SG10F [mm/m]", "--position", 10)
    assert "named for 12 m" in said("flap 12 m [ue]", "--position", 10)
    assert "taken to be at the root" in said("SG10F [ue]")


def test_each_dated_calibration_is_kept_with_its_file(spanwise, tmp_path):
    saved, source = tmp_path / "p.spanwise", BLADE
    for name, gain, date in (("june", 5.2, "2026-06-01"), ("may", 5, "2026-05-01")) * 2:
        log = write(tmp_path / f"{name}.csv", "SG10F [ue],load [kN]", gain * FORCE, FORCE)
        flags = ("--log", log, "--position", 10, "--pulled-at", 30, "--date", date, "--save", saved)
        found, source = spanwise.json("gauges", source, *flags), saved
    assert [each["date"][:7] for each in found["gauges"] + found["earlier_gauges"]] == [
        "2026-06",
        "2026-05",
    ]
    project = load_project(saved)
    assert project.measurements.gauges_at(datetime(2026, 5, 20))[0].weights == pytest.approx(
        (4000,)
    )
    assert len(project.measurements.pulls) == 2
    assert {"june.csv", "may.csv"} <= {each.name for each in project.provenance.sources}
    assert project.origin("measurements.gauges").file == "june.csv"
    assert "3.8 % below that of 2026-05-01" in " ".join(spanwise.json("gauges", saved)["warnings"])


def test_a_calibration_follows_the_units_of_a_log(spanwise, tmp_path):
    saved, warmth = tmp_path / "p.spanwise", np.array([20, 23, 21, 20, 24, 22, 25.0])
    heading = "SG10F [um/m],load [kN],air [°C]"
    log = write(tmp_path / "a.csv", heading, 3 + 5 * FORCE + 10 * (warmth - 20), FORCE, warmth)
    spanwise.json("gauges", log, "--position", 10, "--pulled-at", 30, "--save", saved)
    (gauge,) = load_project(saved).measurements.gauges

    def moment(heading, *readings):
        path = write(tmp_path / "b.csv", f"time [s],{heading}", [0, 1], *np.outer(readings, [1, 1]))
        return gauge_for_log(gauge, open_series_file(path))[0].moment(np.array(readings))

    for unit, size in (("mm/m", 1e-3), ("µε", 1), ("microstrain", 1), ("m/m", 1e-6), ("%", 1e-4)):
        assert moment(f"SG10F [{unit}]", 253 * size) == pytest.approx(1e6)
    assert moment("SG10F [mm/m],air [degF]", 0.353, 86) == pytest.approx(1e6)
    with pytest.raises(InputError, match="is in mV/V, but it was calibrated in um/m"):
        moment("SG10F [mV/V]", 1)


def test_the_simulated_measurements_give_back_the_blade():
    project = open_source("example:nrel-5mw").project
    project = with_simulated_gauges(with_simulated_modal_test(project), [5.0])
    flap, edge = identify_modes(project).modes
    assert (flap.label, len(flap.pulls), edge.label) == ("flap 1", 3, "edge 1")
    assert flap.structural == pytest.approx(project.blade.flap_damping, rel=0.05)
    gauges = project.measurements.pull.gauges
    values = simulated_readings(gauges, np.array([[3e6, 1e6]]))[2]
    assert gauges[0].moment(values) == pytest.approx([3e6])
