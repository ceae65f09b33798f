import struct

import numpy as np
import pytest
from openfast_io.turbsim_file import TurbSimFile

from solver.core.errors import InputError
from solver.formats.series.bts import read_bts, write_bts
from solver.wind.field import WindField

FIELD = WindField(
    velocity=np.random.default_rng(0).normal([12, 0, 0], [2, 1, 0], size=(300, 4, 5, 3)),
    time_step=0.1,
    lateral_spacing=10.0,
    vertical_spacing=8.0,
    bottom=30.0,
    hub_height=42.0,
    mean_speed=12.0,
)


@pytest.fixture
def written(tmp_path):
    write_bts(FIELD, tmp_path / "field.bts")
    return tmp_path / "field.bts"


def test_a_field_survives_writing_and_reading(written):
    field = read_bts(written)
    assert np.abs(field.velocity - FIELD.velocity).max() < 1.4e-4
    assert field.replace(velocity=FIELD.velocity, name="") == FIELD


def test_openfast_io_reads_what_is_written(written):
    theirs = TurbSimFile(str(written))
    assert np.abs(theirs["u"].transpose(1, 3, 2, 0) - FIELD.velocity).max() < 1.4e-4
    assert theirs["z"] == pytest.approx(FIELD.heights)
    assert theirs["y"] == pytest.approx(FIELD.offsets)


def test_a_field_that_does_not_repeat_starts_half_its_width_in(tmp_path):
    write_bts(FIELD.replace(periodic=False), tmp_path / "once.bts")
    field = read_bts(tmp_path / "once.bts")
    assert (field.periodic, field.lead_time) == (False, pytest.approx(20 / 12))
    assert field.duration == pytest.approx(30 - 20 / 12)


@pytest.mark.parametrize(
    ("offset", "packed", "cause"),
    [
        (0, b"ti", "not a TurbSim"),
        (2, struct.pack("<i", 0), "are too few for a wind field"),
        (10, struct.pack("<i", -3), "negative"),
        (14, struct.pack("<i", 2**31 - 1), "limit"),
        (14, struct.pack("<i", 301), "contains 300 of its 301"),
        (26, struct.pack("<f", 0), "Time step"),
        (30, struct.pack("<f", float("nan")), "Mean wind"),
        (42, struct.pack("<f", 0), "scale"),
        (42, struct.pack("<f", 1), "scale is wrong"),
    ],
)
def test_a_damaged_header_is_refused_by_name(written, offset, packed, cause):
    content = bytearray(written.read_bytes())
    content[offset : offset + len(packed)] = packed
    written.write_bytes(content)
    with pytest.raises(InputError, match=rf"field\.bts.*{cause}"):
        read_bts(written)


def test_a_missing_or_empty_file_is_refused(tmp_path):
    with pytest.raises(InputError, match="cannot be read"):
        read_bts(tmp_path / "none.bts")
    (tmp_path / "empty.bts").touch()
    with pytest.raises(InputError, match="not a TurbSim"):
        read_bts(tmp_path / "empty.bts")
