"""TurbSim's binary full field, `.bts`: a header, then 16-bit velocities by time, height and y."""

import struct
from pathlib import Path
from typing import Any, BinaryIO, NamedTuple

import numpy as np

from solver.core.errors import InputError
from solver.core.files import atomic_write, open_input
from solver.core.suffixes import output_suffix
from solver.core.units import grouped
from solver.core.version import VERSION
from solver.wind.field import MAX_SPEED, WindField, check_size

_HEADER = struct.Struct("<h4i6f6fi")
_NOT_PERIODIC, _PERIODIC = 7, 8
_STEPS_AT_ONCE = 256


class _BtsHeader(NamedTuple):
    kind: int
    rows: int
    columns: int
    tower_points: int
    steps: int
    vertical_spacing: float
    lateral_spacing: float
    time_step: float
    mean_speed: float
    hub_height: float
    bottom: float


def is_bts(start: bytes) -> bool:
    """Whether a file's first bytes are those of a TurbSim field."""
    return len(start) >= 2 and struct.unpack_from("<h", start)[0] in (_NOT_PERIODIC, _PERIODIC)


def read_bts(path: str | Path) -> WindField:
    """The field in a file. Its tower points are left out."""
    path = Path(path)
    try:
        with open_input(path) as stream:
            return _read(stream, path.name, path.stat().st_size)
    except InputError as error:
        raise InputError(error.cause, file=path, place=error.place) from None


def write_bts(field: WindField, path: str | Path) -> None:
    """Each component is packed into 16 bits over its own range."""
    output_suffix(path, (".bts",))
    steps, rows, columns, _ = field.velocity.shape
    by_step = field.velocity.reshape(steps, -1)
    low = by_step.min(axis=0).reshape(-1, 3).min(axis=0).astype(float)
    high = by_step.max(axis=0).reshape(-1, 3).max(axis=0).astype(float)
    slope = (65_000 / np.maximum(high - low, 1.0)).astype(np.float32)
    offset = (-slope * (high + low) / 2).astype(np.float32)
    note = f"Written by Spanwise {VERSION}.".encode("ascii")
    layout = _BtsHeader(
        _PERIODIC if field.periodic else _NOT_PERIODIC,
        *(rows, columns, 0, steps),
        *(field.vertical_spacing, field.lateral_spacing, field.time_step),
        *(field.mean_speed, field.hub_height, field.bottom),
    )
    slopes, offsets = np.tile(slope, rows * columns), np.tile(offset, rows * columns)
    with atomic_write(path) as stream:
        stream.write(_HEADER.pack(*layout, *np.column_stack([slope, offset]).flat, len(note)))
        stream.write(note)
        for start in range(0, steps, _STEPS_AT_ONCE):
            packed = np.rint(by_step[start : start + _STEPS_AT_ONCE] * slopes + offsets)
            stream.write(packed.astype("<i2").tobytes())


def _read(stream: BinaryIO, name: str, size: int) -> WindField:
    header = stream.read(_HEADER.size)
    if len(header) < _HEADER.size or not is_bts(header):
        raise InputError("is not a TurbSim full-field file", place="header")
    # The shortest decimal of each single turns a step of 0.10000000149 back into 0.1.
    values: list[Any] = [
        float(str(np.float32(value))) if isinstance(value, float) else value
        for value in _HEADER.unpack(header)
    ]
    layout, note_length = _BtsHeader(*values[:11]), values[17]
    slope, offset = np.array(values[11:17]).reshape(3, 2).T
    _check_header(layout, note_length, size)
    if not (np.isfinite([slope, offset]).all() and (np.abs(slope) > 1e-6).all()):
        raise InputError("the velocity scale is zero or not a number", place="header")
    stream.seek(note_length, 1)
    velocity = _unpack(stream, layout, slope, offset)
    periodic = layout.kind == _PERIODIC
    field = WindField(
        name=name,
        velocity=velocity,
        periodic=periodic,
        **{key: getattr(layout, key) for key in _BtsHeader._fields[5:]},
    )
    # As in OpenFAST, a field that does not repeat starts half its width past the tower.
    lead_time = 0.0 if periodic else float(field.offsets[-1]) / field.mean_speed
    if lead_time >= field.duration:
        raise InputError("the record is shorter than the time for the wind to cross half the grid")
    return field.replace(lead_time=lead_time)


def _check_header(layout: _BtsHeader, note_length: int, size: int) -> None:
    if min(layout.rows, layout.columns, layout.steps) < 2:
        raise InputError(
            f"{layout.columns} x {layout.rows} points and {layout.steps} time steps are too few "
            "for a wind field",
            place="header",
        )
    if min(layout.tower_points, note_length) < 0:
        raise InputError("a count is negative", place="header")
    points = layout.rows * layout.columns + layout.tower_points
    check_size(layout.steps, points)
    held = max(size - _HEADER.size - note_length, 0) // (6 * points)
    if held < layout.steps:
        raise InputError(
            f"is cut off: it contains {grouped(held)} of its {grouped(layout.steps)} time steps"
        )


def _unpack(
    stream: BinaryIO, layout: _BtsHeader, slope: np.ndarray, offset: np.ndarray
) -> np.ndarray:
    points = layout.rows * layout.columns
    stride = 3 * (points + layout.tower_points)
    scales, offsets = np.tile(1 / slope, points), np.tile(offset, points)
    velocity = np.empty((layout.steps, layout.rows, layout.columns, 3), np.float32)
    for start in range(0, layout.steps, _STEPS_AT_ONCE):
        block = velocity[start : start + _STEPS_AT_ONCE].reshape(-1, 3 * points)
        packed = np.frombuffer(stream.read(2 * stride * len(block)), "<i2").reshape(-1, stride)
        unpacked = (packed[:, : 3 * points] - offsets) * scales
        if np.abs(unpacked).max() > MAX_SPEED:
            raise InputError(f"has speeds above {MAX_SPEED:g} m/s: the velocity scale is wrong")
        block[:] = unpacked
    velocity.flags.writeable = False
    return velocity
