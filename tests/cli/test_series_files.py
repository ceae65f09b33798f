"""Loggers' and simulators' files that once gave a wrong number, from the command line."""

import numpy as np
import pytest

from solver import open_source
from solver.fatigue.spectrum import LoadChannel
from solver.formats.series.divergence import Envelope
from solver.formats.series.reader import open_series_file, read_series
from solver.studies.rig.lifetime_loads import count_series, weight_imported
from solver.studies.rig.series_import import SeriesImport


@pytest.fixture
def cases(shared_data):
    return shared_data / "faults/logs"


@pytest.fixture(scope="module")
def project():
    return open_source("example:nrel-5mw").project


def counted(project, path, *channels, **job):
    mapped = tuple(LoadChannel(name=n, direction=d, position=x) for n, d, x in channels)
    return count_series(project, SeriesImport([path], mapped, **job), workers=1)


def loads(spectrum):
    """The damage-equivalent range of one cycle and the mean, at the first station."""
    cycles = spectrum.stations()[0]
    return cycles.equivalent_range(10, 1), np.average(
        cycles.means, weights=cycles.ranges * cycles.counts
    )


@pytest.mark.parametrize(
    ("file", "channel", "expected"),
    [
        ("lvm-header-as-data/segments.lvm", "edge", 0.7633),
        ("lvm-no-time/one.lvm", "edge", 0.7633),
        ("markers/m_m9999.csv", "flap", 1865),
        ("markers/m_e37.csv", "flap", 1865),
        ("tdms/tdms_T/log.tdms", "flap 0 m", 1953),
        ("tdms/tdms_ms/log.tdms", "flap 0 m", 1953),
        ("tdms/tdms_scale/log.tdms", "flap 0 m", 1953),
    ],
)
def test_equivalent_ranges(spanwise, cases, file, channel, expected):
    found = spanwise.json("rainflow", cases / file, "--channel", channel)
    assert found["del"] == pytest.approx(expected, rel=1e-3)
    assert ("overflow marker" in str(found["warnings"])) == file.startswith("markers")


@pytest.mark.parametrize(
    "file",
    [
        "catman-headings/ring.asc",
        "toa5-headings/ring.dat",
        "xlsx-log/ring.xlsx",
        "lvm-no-time/one.lvm",
    ],
)
def test_one_decay_in_every_logger_s_format(cases, file):
    series, plain = (read_series(cases / each) for each in (file, "lvm-no-time/plain.csv"))
    assert series.names == ("flap", "edge")
    np.testing.assert_allclose(series.time, plain.time, atol=1e-6)
    scale = 100 if file.startswith("catman") else 1
    np.testing.assert_allclose(series["edge"] / scale, plain["edge"], atol=1e-4)


@pytest.mark.parametrize(
    "file",
    [
        *(f"logger-headers/{name}" for name in ("toa5.dat", "cat.asc", "cat2.asc", "lv.lvm")),
        *(f"log-messages/{name}.csv" for name in ("s_yy", "s_mon", "s_utc", "u_tid", "capM")),
        *(f"time-unit/{name}.csv" for name in ("serial_Time", "serial_timed", "epochms")),
        "log-messages/log.xlsx",
    ],
)
def test_one_running_test_in_every_spelling(cases, file):
    series_file = open_series_file(cases / file)
    series = read_series(series_file)
    assert series.names[0].lower() in ("m10", "flap 10 m")
    assert series.units[0].replace(" ", "") == "kNm"
    np.testing.assert_allclose(series.time, np.arange(1200) / 10, atol=2e-5)
    expected = 1000 * np.sin(np.pi * np.arange(1200) / 10)
    if "toa5" in file:
        expected[333] = np.nan
    np.testing.assert_allclose(series.values[:, 0], expected, atol=0.01)


def test_whole_second_stamps_and_milliseconds(spanwise, cases):
    time = read_series(cases / "time-unit/dco.csv").time
    np.testing.assert_allclose(np.diff(time), 0.05, atol=1e-6)
    assert "--time-unit" in spanwise.refusal("rainflow", cases / "time-unit/dms.csv")
    found = spanwise.json("rainflow", cases / "time-unit/dms.csv", "--time-unit", "ms")
    assert found["duration_s"] == pytest.approx(time[-1])


def test_each_tdms_group_is_counted_on_its_own_clock(spanwise, cases):
    words = ("--loads", cases / "tdms/tdms_groups/log.tdms", "--winds", 10, "--direction", "edge")
    assert "1\u202f421 kN m" in spanwise("targets", "example:nrel-5mw", *words)[1]


def test_a_run_that_diverged_is_no_design_load(spanwise, cases, tmp_path):
    lines = (cases / "diverged-run/diverged.out").read_text().splitlines(keepends=True)
    (tmp_path / "aborted.out").write_text("".join(line for line in lines if "NaN" not in line))
    (tmp_path / "stars.out").write_text("".join(lines).replace("       NaN", "*" * 10))
    for path in (cases / "diverged-run/diverged.out", *tmp_path.glob("*.out")):
        error = spanwise.refusal("targets", "example:nrel-5mw", "--loads", path, "--skip", 20)
        assert "grows without bound from about 79.75 s" in error
        assert "diverged" in spanwise("rainflow", path, "--channel", "RootMyb1")[2]
    sound = ("--loads", cases / "diverged-run/sound.out", "--skip", 20)
    assert "2\u202f490 kN m" in spanwise("targets", "example:nrel-5mw", *sound)[1]


def test_only_a_blow_up_at_the_end_is_divergence():
    time = np.arange(12_000) / 20
    steady = 5 + np.sin(time) + np.random.default_rng(4).normal(0, 0.3, time.size)

    def fault(values):
        envelope = Envelope()
        for part in np.array_split(np.arange(time.size), 7):
            envelope.add(time[part], values[part])
        return envelope.fault()

    gust = 20 * np.exp(-(((time - 520) / 5) ** 2))
    for sound in (
        steady,
        steady + gust,
        steady * time,
        steady * (time > 200),
        steady * (time < 590),
    ):
        assert fault(sound) is None
    for start, rate in ((590, 0.5), (400, 0.02), (595, 10)):
        assert "without bound" in fault(
            steady + np.expm1(rate * (time - start).clip(0)) * np.sin(5 * time)
        )
    assert fault(np.where(time < 300, steady, np.nan)) == "has no numbers from 300 s to the end"


@pytest.mark.parametrize("axes", ["root", "section"])
def test_twisted_and_untwisted_channels_give_the_same_loads(project, cases, axes):
    project, path = project.updated({"rig.moment_axes": axes}), cases / "moment-frames/run.out"
    found = [
        counted(project, path, (name.format("y"), "flap", 9.225), (name.format("x"), "edge", 9.225))
        for name in ("Spn2ML{}b1", "B1N002ML{}NT")
    ]
    assert [each.channels[0].axes for each in found] == ["section", "root"]
    twisted, untwisted = (each.records[0] for each in found)
    alone = counted(project, path, ("Spn2MLxb1", "edge", 9.225)).records[0]
    assert loads(twisted.flap) == pytest.approx(loads(untwisted.flap), rel=1e-3)
    assert loads(twisted.edge) == pytest.approx(loads(untwisted.edge), rel=2e-3)
    assert alone.edge == twisted.edge
    other = {"rig.moment_axes": "root" if axes == "section" else "section"}
    assert (
        "Import them again"
        in weight_imported(found[0].added_to(project).updated(other)).warnings[0]
    )


def test_hawc2_channels_are_chosen_by_their_axes_and_keep_their_sign(spanwise, project, cases):
    folder = cases / "moment-frames"
    for name in ("hawc2_local", "hawc2_label"):
        words = ("targets", "example:nrel-5mw", "--loads", folder / name / "r.sel")
        assert "2\u202f426 kN m" in spanwise(*words)[1]
    record = counted(project, folder / "hawc2_local/r.sel", ("1 coo: local", "flap", 0)).records[0]
    assert loads(record.flap)[1] > 4e6
    assert "is not turned" in record.warnings[0]


def test_the_files_of_a_bladed_run_are_one_series(project, shared_data):
    paths = sorted((shared_data / "series/bladed").glob("*binary.*"))
    imported = count_series(project, SeriesImport(paths), workers=1)
    (record,) = imported.added_to(project).targets.records
    assert record.wind_speed == pytest.approx(8, rel=1e-3)
    root, *_, tip = record.flap.stations()
    assert root.ranges.max() == pytest.approx(5_918_424 - 4_583_941, rel=1e-2)
    assert not tip.ranges.any()
