"""Other programs' files against the values that their own readers find."""

import json
import shutil

import numpy as np
import pytest

from solver.core.errors import InputError
from solver.formats.series.channel_map import recognised_channels, wind_channel
from solver.formats.series.reader import open_series_file, read_series


@pytest.fixture
def folder(shared_data):
    return shared_data / "series"


@pytest.mark.parametrize("kind", ["bladed", "flex", "catman", "uff", "lvm"])
def test_every_channel_of_every_sample(folder, kind):
    references = json.loads((folder / "reference.json").read_text())
    files = {name: facts for name, facts in references.items() if name.startswith(kind)}
    assert len(files) >= 2
    for file, facts in files.items():
        series_file = open_series_file(folder / file)
        names = {"".join(filter(str.isascii, name)): name for name in series_file.names}
        for label, expected in facts["channels"].items():
            name, _, unit = label.removesuffix("]").partition(" [")
            if unit == "s" and kind == "catman":
                if expected["min"] == 0:
                    time = read_series(series_file, series_file.names[:1]).time
                    assert time[-1] == pytest.approx(expected["max"], rel=2e-5)
                continue
            if not expected["samples"]:
                assert name not in names
                continue
            series = read_series(series_file, [names[name]])
            values = series.values[:, 0]
            assert values.size == expected["samples"]
            assert series.units[0].replace(" ", "") == unit or not unit
            if expected["min"] == -1e6:
                assert np.isnan(values).all()
                continue
            found = values.min(), values.max(), values.mean()
            wanted = [expected[key] for key in ("min", "max", "mean")]
            assert found == pytest.approx(wanted, abs=1e-6 * np.abs(values).max()), (file, name)
            if "step_s" in facts:
                assert np.diff(series.time) == pytest.approx(facts["step_s"])


def test_loggers_files_are_dated(folder):
    for file, start, rate in (
        ("catman/4byteJob1_2022_04_12_13_31_47.bin", "2022-04-12T13:31:47", 300),
        ("lvm/short.lvm", "2013-02-19T09:51:40", 25_600),
    ):
        series_file = open_series_file(folder / file)
        assert series_file.start == pytest.approx(np.datetime64(start).astype(float), rel=0, abs=2)
        assert series_file.rate() == pytest.approx(rate, rel=1e-4)


def test_a_bladed_run_gives_its_stations_and_its_wind(folder):
    series_file = open_series_file(folder / "bladed/Bladed_out_binary.%41")
    channels = recognised_channels(series_file)
    flap = {each.position: each for each in channels if each.direction == "flap"}
    assert (list(flap), len(channels)) == ([0, 20.2, 40.2, 61.5], 8)
    assert (flap[0].name, flap[0].axes) == ("0.0m-Blade 1 My (Root axes)", "root")
    assert wind_channel(series_file) == "Nominal wind speed at hub position"


def test_flex_sensors_are_named_by_their_numbers(folder, tmp_path):
    shutil.copy(folder / "flex/FLEXOutBinV3.res", tmp_path)
    lines = ["Sensor list", " No forst offset korr. c Volt Unit Navn Beskrivelse"]
    lines += ["3 1.0 0.0 0.0 1.0 kNm Mf Flap moment at root", "1 1.0 0.0 0.0 1.0 m/s Vhub Wind"]
    (tmp_path / "SENSOR").write_text("\n".join(lines))
    series_file = open_series_file(tmp_path / "FLEXOutBinV3.res")
    assert series_file.names == ("Vhub Wind", "S0002", "Mf Flap moment at root")
    assert series_file.units == ("m/s", "", "kNm")


@pytest.mark.parametrize(
    "file",
    [
        "catman/2byteJob1_2022_04_12_13_32_10.bin",
        "flex/FLEXOutBinV0.int",
        "lvm/with_comments.lvm",
        "uff/Sample_UFF58b_bin.uff",
    ],
)
def test_the_content_decides_and_damage_gives_a_plain_error(folder, tmp_path, file):
    whole, path = (folder / file).read_bytes(), tmp_path / "renamed.txt"
    path.write_bytes(whole)
    true = read_series(folder / file)
    np.testing.assert_array_equal(read_series(path).values, true.values)
    path, random = tmp_path / file.partition("/")[2], np.random.default_rng(2)
    for size in np.geomspace(1, len(whole) - 1, 40).astype(int):
        damaged = bytearray(whole)
        damaged[random.integers(min(size, 6000))] = random.integers(256)
        for content in (whole[:size], damaged):
            path.write_bytes(content)
            try:
                assert read_series(path).values.size
            except InputError as error:
                assert path.name in str(error)
