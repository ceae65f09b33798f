"""The numbers that loggers write in place of a reading: -9999, -1e6, 9.9e37 and their kin."""

import sys
from collections.abc import Iterator

import numpy as np

from solver.core.arrays import Floats

NO_READING = 1e30
"""No quantity is this large in any unit. Instruments write 1e37, 9.9e37 or 3.4e38."""

_NINES = [
    10.0**digits - 10.0**-places for digits in range(3, 7) for places in range(min(4, 8 - digits))
]
_OTHERS = [
    9_999_999,
    99_999_999,
    999_999_999,
    6999,
    7999,
    8888,
    88888,
    32767,
    32768,
    65535,
    2**31 - 1,
    2**31,
    2**32 - 1,
]
_ROUND = [-1e6, -1e9, -1e10, -1e12, -1e15, -1e20, 1e15, 1e20]
_SIZES = np.array([*_NINES, *_OTHERS, 999.25, 9990, 99990, 9.99e9, 9.999e9])
_SINGLES = _SIZES[_SIZES < 1e7].astype(np.float32)
_SUSPECTS = np.unique([*_SIZES, *-_SIZES, *_SINGLES, *-_SINGLES, *_ROUND])
_NEIGHBOURS = 24
_JUMP = 4.0  # Times the largest step between the neighbouring samples.


def _hashed(values: Floats) -> np.ndarray:
    """Sixteen bits of each number, with which one look-up rules out nearly every sample."""
    return values.view(np.uint16)[2 if sys.byteorder == "little" else 1 :: 4]


_MAY_BE_SUSPECT = np.zeros(2**16, bool)
_MAY_BE_SUSPECT[_hashed(_SUSPECTS)] = True


def find_markers(values: Floats, own: float | None = None) -> Iterator[tuple[int, np.ndarray]]:
    """Each channel of a (sample, channel) block that has markers, and the rows that hold them.

    A signal may pass through -9999 or be clipped at 32767, so such a value is a marker only
    where the signal jumps to it. The format's `own` marker always is one.
    """
    if not values.size:
        return
    largest = np.fmax(np.fmax.reduce(values, axis=0), -np.fmin.reduce(values, axis=0))
    for at in np.flatnonzero(largest >= _SIZES.min()):
        channel = np.ascontiguousarray(values[:, at], dtype=float)
        rows = np.flatnonzero(_MAY_BE_SUSPECT.take(_hashed(channel)))
        rows = rows[
            _SUSPECTS.take(_SUSPECTS.searchsorted(channel[rows]), mode="clip") == channel[rows]
        ]
        if rows.size:
            rows = rows[_stands_apart(channel, rows) | (channel[rows] == own)]
        if largest[at] >= NO_READING:
            rows = np.union1d(rows, np.flatnonzero(np.abs(channel) >= NO_READING))
        if rows.size:
            yield int(at), rows


def _stands_apart(channel: Floats, rows: np.ndarray) -> np.ndarray:
    """For each suspect row, whether the readings on either side of it fail to lead to it."""
    sound = np.abs(channel) < NO_READING
    sound[rows] = False
    readings, suspects = channel[sound], channel[rows]
    if not readings.size:
        return np.full(rows.size, np.ptp(suspects) == 0)
    after, run = np.unique(np.flatnonzero(sound).searchsorted(rows), return_inverse=True)
    near = readings.take(after[:, None] + np.arange(-_NEIGHBOURS, _NEIGHBOURS), mode="clip")
    sides = near[:, :_NEIGHBOURS], near[:, _NEIGHBOURS:]
    step, bend = (np.abs(np.diff(sides, n)).max(axis=(0, 2))[run] for n in (1, 2))
    beside = near[run, _NEIGHBOURS - 1 : _NEIGHBOURS + 1]
    apart = np.abs(beside - suspects[:, None]).min(axis=1) > _JUMP * step
    alone = (np.bincount(run)[run] == 1) & (after[run] > 0) & (after[run] < readings.size)
    apart |= alone & (np.abs(beside.mean(axis=1) - suspects) > 2 * bend + step / 2)
    # Typed load levels are round too, and have nothing that varies between them.
    typed = (step == 0) | (readings == np.round(readings, -3)).all()
    apart &= ~(np.isin(suspects, _ROUND) & typed & (np.abs(suspects) < 1e12))
    # A marker that the signal happens to be near is still the same marker.
    marked = [each for each in np.unique(suspects[apart]) if apart[suspects == each].mean() > 0.2]
    return apart | np.isin(suspects, marked)
