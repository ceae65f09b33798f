"""WAMIT's .1 (added mass, damping), .3 (wave excitation) and .hst (hydrostatics) files."""

import math
from pathlib import Path

import numpy as np

from solver.core.arrays import Floats, Ints
from solver.core.errors import InputError
from solver.core.units import GRAVITY
from solver.formats import registry
from solver.formats.models.references import resolve
from solver.formats.tables.text import read_lines
from solver.offshore.platform import MAX_FREQUENCIES, MAX_HEADINGS, PotentialFlow

# Each rotation among a coefficient's freedoms adds one power of the length scale.
_IS_ROTATION = np.array([0, 0, 0, 1, 1, 1])
_POWERS = _IS_ROTATION[:, None] + _IS_ROTATION


def read_wamit(path: str | Path, length_scale: float = 1.0) -> PotentialFlow:
    """The three files of one body. `path` is any of them, or their name without a suffix.

    WAMIT's dimensionless values become SI per unit water density. With L = `length_scale` [m] and
    k rotations among a term's degrees of freedom, added mass is multiplied by L^(3+k), damping by
    w L^(3+k) at frequency w [rad/s], excitation by g L^(2+k), and restoring by L^(2+k).
    Restoring is therefore per unit of density times g. `PotentialFlow` gives the shapes.
    """
    if not 1e-3 <= length_scale <= 1e4:
        cause = f"must be from 0.001 to 10000 m, not {length_scale:g}"
        raise InputError(cause, file=path, place="Length scale")
    path = Path(path)
    root = path.with_suffix("") if registry.WAMIT.matches(path) else path
    radiation, waves, statics = (_beside(root, suffix) for suffix in registry.WAMIT.suffixes)
    frequency, added_mass, damping, infinite = _radiation(radiation)
    wave_frequency, heading, excitation = _excitation(waves)
    scale = length_scale ** (3 + _POWERS)
    return PotentialFlow(
        source=root.name,
        frequency=frequency,
        added_mass=added_mass * scale,
        damping=damping * scale * frequency[:, None, None],
        infinite_added_mass=None if infinite is None else infinite * scale,
        wave_frequency=wave_frequency,
        heading=np.radians(heading),
        excitation=excitation * GRAVITY * length_scale ** (2 + _IS_ROTATION[:, None]),
        restoring=_restoring(statics) * length_scale ** (2 + _POWERS),
    )


def _beside(root: Path, suffix: str) -> Path:
    wanted = Path(f"{root}{suffix}")
    if (found := resolve(wanted.name, wanted)) is None:
        raise InputError("is not found; a body needs its .1, .3 and .hst files", file=wanted)
    return found


def _rows(path: Path, widths: tuple[int, ...], freedoms: tuple[int, ...]) -> Floats:
    """The numbers under an optional heading, with short rows padded and freedoms from 0."""
    rows: list[list[float]] = []
    for number, line in enumerate(read_lines(path), 1):
        words, place = line.replace("D", "E").replace("d", "e").split(), f"line {number}"
        try:
            row = [float(word) for word in words]
        except ValueError:
            if not rows and number <= 5 and not words[0][-1].isdigit():
                continue
            raise InputError(
                "contains a value that is not a number", file=path, place=place
            ) from None
        if not row:
            continue
        if len(row) not in widths or not math.isfinite(sum(row)):
            cause = f"must be {' or '.join(map(str, widths))} finite numbers"
            raise InputError(cause, file=path, place=place)
        if len(row) < widths[-1] and row[0] > 0:
            raise InputError("has a period but no damping", file=path, place=place)
        for column in freedoms:
            if row[column] not in (1, 2, 3, 4, 5, 6):
                cause = f"has mode index {row[column]:g}; only one rigid body (1 to 6) can be read"
                raise InputError(cause, file=path, place=place)
            row[column] -= 1
        rows.append(row + [0.0] * (widths[-1] - len(row)))
    if not rows:
        raise InputError("contains no coefficients", file=path)
    return np.array(rows)


def _axis(values: Floats, name: str, least: int, most: int, path: Path) -> tuple[Floats, Ints]:
    """The distinct values, rising, and each row's place among them."""
    axis, place, counts = np.unique(values, return_inverse=True, return_counts=True)
    if not least <= axis.size <= most:
        raise InputError(f"has {axis.size} {name}; it needs from {least} to {most}", file=path)
    if counts.min() != counts.max():
        cause = f"has {counts.max()} rows for some {name} and {counts.min()} for others"
        raise InputError(f"{cause}; is it cut off?", file=path)
    return axis, place


def _radiation(path: Path) -> tuple[Floats, Floats, Floats, Floats | None]:
    """A period of 0 marks infinite frequency, and a negative one zero frequency."""
    rows = _rows(path, (4, 5), (1, 2))
    limit, rows = rows[rows[:, 0] == 0], rows[rows[:, 0] > 0]
    frequency, place = _axis(2 * np.pi / rows[:, 0], "periods", 2, MAX_FREQUENCIES, path)
    table = np.zeros((frequency.size, 6, 6, 2))
    table[place, *rows[:, 1:3].astype(int).T] = rows[:, 3:]
    infinite = np.zeros((6, 6))
    infinite[*limit[:, 1:3].astype(int).T] = limit[:, 3]
    return frequency, table[..., 0], table[..., 1], infinite if len(limit) else None


def _excitation(path: Path) -> tuple[Floats, Floats, Floats]:
    rows = _rows(path, (7,), (2,))
    rows = rows[rows[:, 0] > 0]
    frequency, place = _axis(2 * np.pi / rows[:, 0], "periods", 2, MAX_FREQUENCIES, path)
    heading, side = _axis(rows[:, 1], "headings", 1, MAX_HEADINGS, path)
    table = np.zeros((heading.size, frequency.size, 6, 2))
    table[side, place, rows[:, 2].astype(int)] = rows[:, 5:]
    return frequency, heading, table


def _restoring(path: Path) -> Floats:
    rows, table = _rows(path, (3,), (0, 1)), np.zeros((6, 6))
    table[*rows[:, :2].astype(int).T] = rows[:, 2]
    return table
