import struct

import numpy as np
import pytest
from nptdms import ChannelObject, TdmsWriter

from solver.core.errors import InputError
from solver.formats.series.channel_map import (
    read_channel_map,
    recognise,
    recognised_channels,
    wind_channel,
)
from solver.formats.series.reader import open_series_file, read_series
from solver.formats.series.series_file import channel_index

VALUES = np.array([[1.0, 10.0], [2.0, -20.0], [3.0, 30.0], [4.0, -40.0]])


def outb(layout):
    length = 12 if layout == 4 else 10
    head = struct.pack("<h", layout) + (struct.pack("<h", length) if layout == 4 else b"")
    head += struct.pack("<iidd", 2, 4, *((10, -5) if layout == 1 else (0.5, 0.1)))
    head += b"" if layout == 3 else struct.pack("<4f", 100, 10, 7, -3)
    head += struct.pack("<i", 4) + b"note"
    labels = ("Time", "Wind1VelX", "RootMyb1", "(s)", "(m/s)", "(kN-m)")
    head += "".join(label.ljust(length) for label in labels).encode()
    head += np.arange(4, dtype="<i4").tobytes() if layout == 1 else b""
    return (
        head + (VALUES if layout == 3 else (VALUES * [100, 10] + [7, -3]).astype("<i2")).tobytes()
    )


@pytest.mark.parametrize("layout", [1, 2, 3, 4])
def test_every_outb_layout(tmp_path, layout):
    (tmp_path / "a.outb").write_bytes(outb(layout))
    series = read_series(tmp_path / "a.outb")
    assert (series.names, series.units) == (("Wind1VelX", "RootMyb1"), ("m/s", "kN-m"))
    assert series.time == pytest.approx([0.5, 0.6, 0.7, 0.8])
    assert np.array_equal(series.values, VALUES)


def test_an_outb_cut_anywhere_is_reported(tmp_path):
    whole, path = outb(4), tmp_path / "a.outb"
    for size in range(len(whole)):
        path.write_bytes(whole[:size])
        if size < len(whole) - 12:
            with pytest.raises(InputError, match=r"a\.outb"):
                read_series(path)
        else:
            assert "cut off" in read_series(path).warnings[0]


@pytest.mark.parametrize("kind", ["ASCII", "BINARY"])
def test_hawc2_results(tmp_path, kind):
    channels = [
        ("Time", "s", "Time"),
        ("WSP gl. coo.,Vy", "m/s", "Free wind speed Vy"),
        ("Mx coo: blade1", "kNm", "MomentMx Mbdy:blade1 nodenr:   1 coo: blade1  root"),
    ]
    lines = ["   Scans    Channels    Time [sec]      Format", f"     4     3     2.000   {kind}"]
    lines += [f"{at:6}      {a:31}{b:11}{c}" for at, (a, b, c) in enumerate(channels, 1)]
    (tmp_path / "a.sel").write_text("\n".join([*lines, "Scale factors:", *["  5.0E-01"] * 3]))
    rows = np.column_stack([[0.5, 1, 1.5, 2], VALUES])
    if kind == "ASCII":
        np.savetxt(tmp_path / "a.dat", rows)
    else:
        (2 * rows.T).astype("<i2").tofile(tmp_path / "a.dat")
    series, series_file = read_series(tmp_path / "a.dat"), open_series_file(tmp_path / "a.sel")
    assert np.array_equal(np.column_stack([series.time, series.values]), rows)
    (root,) = recognised_channels(series_file)
    assert (root.direction, root.position, root.sign) == ("flap", 0, -1)
    assert series_file.index("Mx coo: blade1") == 1
    assert wind_channel(series_file) == series.names[0]


@pytest.mark.parametrize(
    ("name", "meaning"),
    [
        ("Mx coo: local MomentMx Mbdy:blade1 nodenr: 10 coo: local", ("flap", None, -1)),
        ("My coo: blade1 MomentMy Mbdy:blade1 nodenr: 1 coo: blade1", ("edge", 0, 1)),
        ("Moment_intp Mx Mbdy:blade1 s= 11.87[m] s/S= 0.95 coo: local_aero", ("flap", 11.87, -1)),
        ("Mx coo: hub1 MomentMx Mbdy:blade1 nodenr: 1 coo: hub1", (None, None, -1)),
        ("FLAP 10 M", ("flap", 10, 1)),
        ("Mx coo: blade1", (None, None, -1)),
    ],
)
def test_hawc2_s_upwind_moment_is_reversed_however_it_is_named(name, meaning):
    assert recognise(name) == meaning


def test_a_long_channel_name_is_found_by_words_from_it():
    names = [f"Mx coo: local MomentMx Mbdy:blade1 nodenr: {node} coo: local" for node in (10, 1)]
    assert channel_index(names, "MomentMx Mbdy:blade1 nodenr:   1") == 1
    with pytest.raises(InputError, match="several channels"):
        channel_index(names, "Mx coo: local")


@pytest.fixture
def tdms(tmp_path):
    properties = {"wf_increment": 0.1, "unit_string": "V"}
    with TdmsWriter(tmp_path / "a.tdms") as writer:
        for start in (0, 100):
            values = np.arange(start, start + 100.0)
            writer.write_segment([ChannelObject("rig", "gauge", values, properties)])
    return tmp_path / "a.tdms"


def test_tdms(tdms):
    series = read_series(tdms)
    assert (series.names, series.units, series.warnings) == (("gauge",), ("V",), ())
    assert series.time == pytest.approx(series["gauge"] / 10)


@pytest.mark.parametrize("lost", [3, 400, 820, 900])
def test_an_unfinished_tdms_file_is_reported_and_the_rest_is_read(tdms, lost):
    tdms.write_bytes(tdms.read_bytes()[:-lost])
    series = read_series(tdms)
    assert "cut off" in series.warnings[0]
    assert np.array_equal(series["gauge"][:100], np.arange(100))


def test_other_programs_tdms_files(shared_data):
    folder = shared_data / "blades/measurements/tdms"
    assert read_series(folder / "IncrementalMetaInformationInterleavedData.tdms").time.size == 2
    uneven = read_series(folder / "AdditionalProperties.tdms")
    assert uneven.clock is None
    assert "ends after 1 of 321" in uneven.warnings[0]


def test_a_damaged_tdms_file_is_refused(tmp_path):
    (tmp_path / "a.tdms").write_bytes(b"not a log" * 20)
    with pytest.raises(InputError, match="not a readable TDMS"):
        read_series(tmp_path / "a.tdms")


def test_a_text_log_across_midnight_with_decimal_commas(tmp_path):
    path = tmp_path / "a.csv"
    path.write_text("Zeit;a [V];a [V]\n23:59:59;1,5;2\n00:00:00;;3\n00:00:01;2,5;4")
    series = read_series(path)
    assert np.array_equal(np.diff(series.time), [1, 1])
    assert np.array_equal(series["a #1"], [1.5, np.nan, 2.5], equal_nan=True)
    assert series.warnings == ()


def test_a_log_with_no_clock_takes_a_rate(tmp_path):
    (tmp_path / "a.csv").write_text("a\n1\n2\n3\n")
    assert read_series(open_series_file(tmp_path / "a.csv", rate=4)).time.tolist() == [0, 0.25, 0.5]
    with pytest.raises(InputError, match="no time column"):
        _ = read_series(tmp_path / "a.csv").time


def test_a_channel_map(tmp_path):
    path = tmp_path / "map.csv"
    path.write_text(
        "channel,direction,position [mm],sign,axes\nA,Flapwise,0,,\nB,edge,1500,-1,twisted\n"
        "Mx coo: blade1,flap,2000,,\n"
    )
    found = [(c.name, c.direction, c.position, c.sign, c.axes) for c in read_channel_map(path)]
    assert found == [
        ("A", "flap", 0, 1, None),
        ("B", "edge", 1.5, -1, "section"),
        ("Mx coo: blade1", "flap", 2, -1, None),
    ]
