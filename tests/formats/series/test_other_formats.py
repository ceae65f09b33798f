import h5py
import numpy as np
import pytest
import pyuff

from solver.core.errors import InputError
from solver.formats.series.channel_map import recognised_channels
from solver.formats.series.markers import find_markers
from solver.formats.series.reader import open_series_file, read_series

TIME = np.arange(101) / 20
WAVE = np.sin(TIME * 3)


def function(node, values, **more):
    return (
        pyuff.prepare_58(
            func_type=1,
            rsp_node=node,
            rsp_dir=3,
            ref_node=0,
            ref_dir=0,
            id1="Time signal",
            data=values,
            x=TIME,
            abscissa_spacing=1,
            abscissa_spec_data_type=17,
            ordinate_spec_data_type=12,
            orddenom_spec_data_type=0,
            ordinate_axis_units_lab="g",
            binary=0,
        )
        | more
    )


@pytest.mark.parametrize("even", [0, 1])
@pytest.mark.parametrize("binary", [0, 1])
def test_uff_written_by_pyuff(tmp_path, binary, even):
    time = TIME if even else TIME**1.1
    form = {"binary": binary, "abscissa_spacing": even, "x": time}
    spectrum = function(3, WAVE + 1j, func_type=4, abscissa_spec_data_type=18, binary=binary)
    sets = [function(1, WAVE, **form), spectrum, function(2, -2 * WAVE, **form)]
    for each in sets:
        pyuff.UFF(str(tmp_path / "a.csv")).write_sets(each, "add")
    series = read_series(tmp_path / "a.csv")
    assert (series.names, series.units) == (("Time signal 1+Z", "Time signal 2+Z"), ("g", "g"))
    np.testing.assert_allclose(series.values, np.outer(WAVE, [1, -2]), atol=1e-5)
    np.testing.assert_allclose(series.time, time, rtol=1e-5)
    pyuff.UFF(str(tmp_path / "b.uff")).write_sets(spectrum, "add")
    with pytest.raises(InputError, match="only spectra"):
        open_series_file(tmp_path / "b.uff")


def test_hawc2_hdf5(tmp_path):
    with h5py.File(path := tmp_path / "a.hdf5", "w") as file:
        file.attrs.update(type="General time series data format", no_blocks=2)
        file["attribute_names"], file["attribute_units"] = [b"Mx coo: blade1"], [b"kNm"]
        file["attribute_descriptions"] = [b"MomentMx Mbdy:blade1 nodenr:   1 coo: blade1"]
        for number, packed in enumerate(([0, 10, 20], [65535, 5, 6])):
            block = file.create_group(f"block{number:04}")
            block.attrs.update(time_step=0.5, time_start=100 + 1.5 * number)
            block["data"] = np.array(packed, np.uint16)[:, None]
            block["gains"], block["offsets"] = [0.1 + number], [-3.0]
    series = read_series(path)
    np.testing.assert_allclose(series.values[:, 0], [-3, -2, -1, np.nan, 2.5, 3.6])
    np.testing.assert_allclose(series.time, 100 + np.arange(6) / 2)
    (root,) = recognised_channels(open_series_file(path))
    assert (root.direction, root.position, root.sign, root.axes) == ("flap", 0, -1, "root")
    h5py.File(path, "w").close()
    with pytest.raises(InputError, match="HDF5 file, but not HAWC2's"):
        open_series_file(path)


@pytest.mark.parametrize(
    ("name", "start", "words"),
    [
        ("a.dat", b"|CF,2,1,1;|CK,1,3,1,1;\r\n1,2,3\r\n4,5,6\r\n", "an imc file.*FAMOS"),
        ("a.csv", b"MULTI_STREAM_FILE_VER0200\0\0", "a Dewesoft file.*UFF"),
        ("a.dxz", b"PK\3\4\x14\0\0\0\x08", "a Dewesoft file"),
        ("a.dat", b"\1\0k\0+UniversalDataBinFile - GANTNER instruments\0", "a Gantner.*CSV"),
        ("a.dat", b'"TOB1","Rig","CR6"\r\n', "Campbell.*TOA5"),
        ("a.xyz", bytes(range(250, 0, -1)), "binary format"),
    ],
)
def test_a_format_that_is_not_read_is_named(tmp_path, name, start, words):
    (tmp_path / name).write_bytes(start)
    with pytest.raises(InputError, match=words):
        open_series_file(tmp_path / name)


SINE = np.sin(np.arange(20_000) * 0.0617)


@pytest.mark.parametrize(
    "values",
    [
        np.round(12_000 * SINE + np.random.default_rng(3).normal(0, 100, SINE.size)),
        np.clip(np.round(40_000 * SINE), -32_768, 32_767),
        np.clip(np.round(1200 * SINE, 1), -999.9, 999.9),
        np.round(9999 * SINE),
        np.arange(12_000.0),
        np.tile([1e6, -1e6], 50),
        np.tile([0, 1e6, 0, -1e6], 50),
        np.repeat([0, -5e5, -1e6, 0], 100),
        np.array([-2, 1, -3, 5, -1, 3, -4, 4, -2]) * 1e6,
    ],
)
def test_a_signal_that_reaches_a_marker_s_value_keeps_it(values):
    assert not list(find_markers(values[:, None]))


def test_a_marker_within_the_signal_s_range_is_found():
    values = np.round(20_000 * SINE[::5], 1)
    values[lost := [100, 1234, 2001, 3333]] = -9999
    assert [rows.tolist() for _, rows in find_markers(values[:, None])] == [lost]
