import json

import numpy as np
import pytest
from python_calamine import CalamineWorkbook

from solver.project.storage import save_project
from tests.studies.measurements.logs import PROJECT, TIME, WAVE, written


@pytest.fixture
def faults(shared_data):
    return shared_data / "faults" / "logs"


def warned(found):
    return " ".join(found["warnings"])


def test_noise_hum_clipping_and_an_overload(spanwise, faults):
    folder = faults / "noisy-tracking"
    found = {
        name: spanwise.json("track", folder / "targets.csv", "--log", folder / f"{name}.csv")
        for name in ("clean", "noise", "hum", "clipped", "overload")
    }
    damage = {name: each["stations"][0]["damage"] * 2e6 for name, each in found.items()}
    for name in ("clean", "noise", "hum"):
        assert damage[name] == pytest.approx(120, rel=0.01)
        assert found[name]["days_left"] == pytest.approx(2e6 / 0.6 / 86400, rel=0.01)
    assert found["clean"]["warnings"] == []
    assert "clipping" in warned(found["clipped"])
    assert found["clipped"]["stations"][0]["uncounted_damage"] * 2e6 == pytest.approx(
        120 * (1.2**10 - 1), rel=0.1
    )
    assert damage["overload"] == pytest.approx(108 + 11.5 * 1.6**10, rel=0.02)
    assert "1 overload of 12 cycles" in warned(found["overload"])
    assert found["overload"]["stations"][0]["applied_knm"] == pytest.approx(5000, rel=1e-3)


@pytest.mark.parametrize("names", ["oall", "oa ob", "oall ob", "ob oa", "ob oall oa"])
def test_overlapping_logs_count_once(spanwise, faults, names):
    folder = faults / "overlapping-logs"
    logs = [folder / f"{name}.csv" for name in names.split()]
    (station,) = spanwise.json("track", folder / "tg.csv", "--log", *logs)["stations"]
    assert station["cycles"] == pytest.approx(60, abs=0.1)
    assert station["damage"] == pytest.approx(60e-6, rel=0.02)


def test_a_log_in_another_strain_unit_is_converted_or_refused(spanwise, faults, tmp_path):
    folder, saved = faults / "strain-unit", tmp_path / "g.spanwise"
    pull = ("--position", 10, "--pulled-at", 30, "--flap", "SG10F", "load", "--save", saved)
    spanwise.json("gauges", folder / "blade.csv", "--log", folder / "pull0.csv", *pull)
    spanwise.json("targets", saved, "--loads", folder / "tg.csv", "--save", saved)
    time, strain = np.loadtxt(folder / "sg3.csv", delimiter=",", skiprows=1).T
    logs = [folder / "sg3.csv"]
    for unit, scale in (("µε", 1e3), ("m/m", 1e-3), ("%", 0.1), ("mV/V", 1)):
        logs.append(tmp_path / f"{len(logs)}.csv")
        heading = {"header": f"time [s],SG10F [{unit}]", "comments": "", "encoding": "utf-8"}
        np.savetxt(logs[-1], np.column_stack([time, strain * scale]), delimiter=",", **heading)
    for log in logs[:-1]:
        assert spanwise.json("track", saved, "--log", log)["days_left"] == pytest.approx(
            23.15, rel=5e-3
        )
    assert "is in mV/V, but it was calibrated in um/m" in spanwise.refusal(
        "track", saved, "--log", logs[-1]
    )


@pytest.mark.parametrize("name", ["m_m9999.csv", "m_e37.csv"])
def test_a_marker_is_not_a_sample(spanwise, faults, name):
    targets, folder = faults / "log-messages" / "tg.csv", faults / "markers"
    found, clean = (spanwise.json("track", targets, "--log", folder / n) for n in (name, "ref.csv"))
    assert found["stations"][0]["damage"] == pytest.approx(clean["stations"][0]["damage"], rel=1e-3)
    assert "marker" in warned(found)


@pytest.mark.parametrize(
    "words",
    ["s_yy.csv", "s_mon.csv", "s_utc.csv", "capM.csv", "log.xlsx", "u_tid.csv --column time=1"],
)
def test_logs_as_labs_write_them(spanwise, faults, words):
    folder, (name, *flags) = faults / "log-messages", words.split()
    found = spanwise.json("track", folder / "tg.csv", "--log", folder / name, *flags)
    assert found["days_left"] == pytest.approx(23.15, rel=5e-3)


def test_a_scheduled_script_follows_the_folder_and_learns_of_a_broken_limit(spanwise, tmp_path):
    saved, folder = tmp_path / "p.spanwise", tmp_path / "logger"
    folder.mkdir()
    save_project(PROJECT, saved)
    written(folder, start="2026-03-04T10:00")
    first = spanwise.json(
        "track", saved, "--folder", folder, "--max-amplitude", 125, "--save", saved
    )
    assert (first["broken_limits"], first["end_date"][:16]) == ([], "2026-03-04T12:46")
    wave = WAVE * np.where(np.abs(TIME - 500) < 5, 1.3, 1)
    written(folder, 1000 * wave, 660 * wave, TIME + 1000, "log 2.csv", "2026-03-04T10:00")
    status, out, _ = spanwise("track", saved, "--save", saved, "--json")
    (broken,) = json.loads(out)["broken_limits"]
    assert (status, broken["position_m"], broken["value"]) == (4, 10, pytest.approx(1.43, rel=0.01))
    assert spanwise("track", saved)[0] == 4
    assert spanwise.json("track", saved, "--acknowledge", "--save", saved)[
        "running_s"
    ] == pytest.approx(2000)
    assert spanwise.json("track", saved)["events"][0]["kind"] == "overload"


def test_the_reports_hold_the_damage_and_what_was_left_out(spanwise, tmp_path, qapp):
    saved, root = tmp_path / "p.spanwise", 1000 * WAVE
    save_project(PROJECT, saved)
    root[5003] = 2500
    log = written(tmp_path, root, time=TIME + 600 * (TIME > 700), name="=1+1.csv")
    spanwise.json("track", saved, "--log", log, "--save", saved)
    assert spanwise.json("report", saved, "--kind", "final", "--out", tmp_path / "r.xlsx")["valid"]
    book = CalamineWorkbook.from_path(tmp_path / "r.xlsx")
    sheets = {name: book.get_sheet_by_name(name).to_python() for name in book.sheet_names}
    cells = " ".join(str(cell) for rows in sheets.values() for row in rows for cell in row)
    for words in (
        "not been reached at 2 of 2",
        "Spikes, flap gauge at 0 m",
        "Gaps 10 min",
        "=1+1.csv",
    ):
        assert words in cells
    assert next(rows for rows in sheets.values() if "Cycles run" in rows[0])[1][
        4:6
    ] == pytest.approx([1000, 10], rel=2e-3)
    example = spanwise.json(
        "report", "example:running-test", "--kind", "progress", "--out", tmp_path / "r.pdf"
    )
    assert not example["valid"]
    assert "simulated" in warned(example)
    assert (tmp_path / "r.pdf").read_bytes().startswith(b"%PDF")


@pytest.mark.parametrize(
    ("scale", "words"), [(1000, "1 000 times their targets"), (0, "exactly constant")]
)
def test_a_script_learns_that_its_limits_cannot_be_checked(spanwise, tmp_path, scale, words):
    save_project(PROJECT, saved := tmp_path / "p.spanwise")
    wave = (WAVE * np.where(TIME < 120, 1, scale))[:6000]
    log = written(tmp_path, 1000 * wave, 600 * wave, TIME[:6000])
    status, _, err = spanwise("track", saved, "--log", log, "--max-amplitude", 120)
    assert status == 5
    assert words in err.replace("\u202f", " ")
