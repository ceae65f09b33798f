import struct

import numpy as np
import pytest
from nptdms import ChannelObject, GroupObject, TdmsFile, TdmsWriter

from solver.core.errors import InputError
from solver.formats.series import blocks
from solver.formats.series.logs import tdms_samples
from solver.formats.series.reader import open_series_file, read_series

START = np.datetime64("2026-03-04T10:00:00", "us")
EPOCH = START.astype("datetime64[s]").astype(float)
RAMP = np.arange(1.0, 201)


@pytest.fixture
def write(tmp_path):
    def segments(*each):
        with TdmsWriter(tmp_path / "a.tdms") as writer:
            for objects in each:
                writer.write_segment(objects)
        return tmp_path / "a.tdms"

    return segments


def gauge(values=RAMP, name="gauge", group="rig", **properties):
    return ChannelObject(group, name, values, properties)


def segment(objects, data, flags, order="<"):
    """`objects` are paths with their raw index; None leaves the metadata out."""
    metadata = b""
    if objects is not None:
        metadata = struct.pack(f"{order}I", len(objects))
        for path, index in objects:
            metadata += struct.pack(f"{order}I", len(path)) + path.encode() + index + bytes(4)
    flags |= 8 | 2 * (objects is not None) | 64 * (order == ">")
    sizes = struct.pack(f"{order}IQQ", 4713, len(metadata) + len(data), len(metadata))
    return b"TDSm" + struct.pack("<I", flags) + sizes + metadata + data


@pytest.mark.parametrize("seed", range(24))
def test_any_arrangement_of_segments_reads_as_nptdms_reads_it(tmp_path, monkeypatch, seed):
    random, order, content = np.random.default_rng(seed), "<>"[seed % 2], b""
    monkeypatch.setattr(blocks, "BLOCK_VALUES", 37)
    monkeypatch.setattr(tdms_samples, "_PIECE_BYTES", [50, 2**22][seed % 3 == 0])
    kinds = {"a": (10, "f8"), "b": (9, "f4"), "c": (2, "i2"), "d": (10, "f8"), "e": (10, "f8")}
    for _ in range(6):
        names = [name for name in random.permutation(list(kinds)) if random.random() < 0.8] or ["a"]
        interleaved = random.random() < 0.4
        counts = [5 if interleaved or seed % 4 else random.integers(1, 9) for _ in names]
        objects = [
            (f"/'g'/'{name}'", struct.pack(f"{order}IIIQ", 20, kinds[name][0], 1, count))
            for name, count in zip(names, counts, strict=True)
        ]
        size = sum(n * int(kinds[name][1][1]) for name, n in zip(names, counts, strict=True))
        chunks, repeats_metadata = random.integers(1, 4), random.random() < 0.5
        for repeat in range(random.integers(1, 30)):
            data = random.integers(1, 60, size * chunks, np.uint8).tobytes()
            listed = objects if repeats_metadata or not repeat else None
            content += segment(listed, data, 32 * interleaved | 4 * bool(listed), order)
    (path := tmp_path / "a.tdms").write_bytes(content)
    series_file, first = open_series_file(path), int(random.integers(40))
    series = read_series(series_file)
    for channel in TdmsFile.read(path)["g"].channels():
        np.testing.assert_array_equal(series[channel.name][: len(channel)], channel[:])
        assert np.isnan(series[channel.name][len(channel) :]).all()
    later = np.concatenate(
        [block.values for block in series_file.blocks(series.names[::-1], first)]
    )
    np.testing.assert_array_equal(later, series.values[first:, ::-1])


def test_daqmx_raw_data_reads_as_nptdms_reads_it(tmp_path):
    def text(words):
        return struct.pack("<I", len(words)) + words.encode()

    objects = []
    for at, name in enumerate("ab"):
        index = struct.pack("<IIIQI5III", 0x1269, 0xFFFFFFFF, 1, 4, 1, 3, 0, 2 * at, 0, 0, 1, 6)
        scale = struct.pack("<I", 5) + text("NI_Number_Of_Scales") + struct.pack("<II", 7, 2)
        scale += text("NI_Scale[1]_Scale_Type") + struct.pack("<I", 0x20) + text("Linear")
        scale += text("NI_Scale[1]_Linear_Slope") + struct.pack("<Id", 10, 0.5)
        scale += text("NI_Scale[1]_Linear_Y_Intercept") + struct.pack("<Id", 10, at)
        scale += text("NI_Scale[1]_Linear_Input_Source") + struct.pack("<II", 7, 0)
        objects.append(text(f"/'g'/'{name}'") + index + scale)
    metadata, data = (
        struct.pack("<I", 2) + b"".join(objects),
        np.arange(-12, 12, dtype="<i2").tobytes(),
    )
    lead = b"TDSm" + struct.pack("<IIQQ", 0xAE, 4713, len(metadata) + len(data), len(metadata))
    (path := tmp_path / "a.tdms").write_bytes(lead + metadata + data)
    expected = [channel[:] for channel in TdmsFile.read(path)["g"].channels()]
    assert expected[1][:2].tolist() == [-4.5, -3]
    np.testing.assert_array_equal(read_series(path).values.T, expected)


def test_a_waveform_has_its_start_its_unit_of_time_and_its_gaps(write):
    def part(late):
        start = START + np.timedelta64(late, "ms")
        return [gauge(RAMP, wf_increment=10.0, wf_xunit_string="ms", wf_start_time=start)]

    series_file = open_series_file(write(*map(part, (0, 2010, 3990, 6000, 8000, 70_000, 72_000))))
    assert (series_file.start, series_file.rate()) == pytest.approx((EPOCH, 100), rel=0, abs=1e-5)
    expected = np.arange(1400) / 100 + 60 * (np.arange(1400) >= 1000)
    np.testing.assert_allclose(read_series(series_file).time, expected, atol=1e-5)
    np.testing.assert_allclose(
        next(series_file.blocks(["gauge"], 1100)).time, expected[1100:], atol=1e-5
    )


@pytest.mark.parametrize(
    ("clock", "start"),
    [
        (gauge(START + np.arange(200) * np.timedelta64(100, "ms"), "When"), EPOCH),
        (gauge(np.arange(200) * 100, "Time", unit_string="ms"), None),
        (gauge(EPOCH + np.arange(200) / 10, "Time", "other"), EPOCH),
        (GroupObject("rig", {"wf_increment": 0.1}), None),
    ],
)
def test_time_from_another_channel_or_from_the_group(write, clock, start):
    series_file = open_series_file(
        write([clock, gauge(), gauge(20 + RAMP, "T", unit_string="degC")])
    )
    series = read_series(series_file)
    assert (series.names, series_file.start) == (("gauge", "T"), start)
    np.testing.assert_allclose(series.time, np.arange(200) / 10, atol=1e-5)


def test_a_slower_group_keeps_its_own_clock(write):
    slow = gauge(RAMP[::10], "slow", "climate", wf_increment=0.1)
    series_file = open_series_file(write([slow, gauge(wf_increment=0.01)]))
    assert series_file.by_clock(series_file.names) == [["slow"], ["gauge"]]
    series = read_series(series_file)
    np.testing.assert_allclose(series["slow"][:190], series["gauge"][:190])
    assert "interpolated" in series.warnings[0]


def test_scales_are_applied_or_refused_by_name(write):
    def scaled(kind, **more):
        properties = {f"NI_Scale[0]_{kind}_{key}": value for key, value in more.items()}
        return read_series(write([gauge(**properties, **{"NI_Scale[0]_Scale_Type": kind})]))[
            "gauge"
        ]

    np.testing.assert_allclose(scaled("Linear", Slope=2.0, Y_Intercept=1.0), 2 * RAMP + 1)
    np.testing.assert_allclose(scaled("Reciprocal"), 1 / RAMP)
    with pytest.raises(InputError, match="its Logarithmic scale cannot be applied"):
        scaled("Logarithmic")
    with pytest.raises(InputError, match='wf_increment of "gauge" changes'):
        read_series(write([gauge(wf_increment=0.1)], [gauge(wf_increment=0.2)]))


def test_a_growing_file_cut_anywhere_gives_only_whole_writes(write):
    parts = [[gauge(RAMP[n : n + 5], name, wf_increment=0.1)] for n in (0, 5, 10) for name in "ab"]
    whole, lengths = (path := write(*parts)).read_bytes(), set()
    for size in range(len(whole) // 2, len(whole) + 1, 3):
        path.write_bytes(whole[:size])
        series = read_series(open_series_file(path, growing=True))
        np.testing.assert_array_equal(series.values.T, [RAMP[: len(series.values)]] * 2)
        lengths.add((len(series.values), series.warnings))
    assert lengths - {(15, ())} == {(5, ()), (10, ())}


@pytest.mark.parametrize("length", [3, 700])
def test_groups_written_in_turn(write, length):
    values = np.arange(40.0 * length).reshape(40, -1)
    parts = [
        [gauge(sign * row, name)]
        for row in values
        for name, sign in (("a", 1), ("b", -1), ("c", 2))
    ]
    parts[60:62] = parts[61], parts[60]
    for at in range(117, 80, -3):
        parts.insert(at, [GroupObject("notes", {"text": "still running"})])
    np.testing.assert_array_equal(read_series(write(*parts)).values, np.outer(values, [1, -1, 2]))
