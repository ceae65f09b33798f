"""A measured wind at hub height: a speed, with or without a direction or other components."""

import math
import re
from pathlib import Path

import numpy as np

from solver.core.arrays import Floats, Singles
from solver.core.errors import InputError
from solver.core.units import DEGREE, grouped
from solver.formats.series.reader import TimeSeries, open_series_file, read_series
from solver.formats.series.series_file import SeriesFile
from solver.wind.field import HubSeries
from solver.wind.settings import MIN_STEPS

MAX_SERIES_STEPS = 2_000_000
LONGEST_GAP = 10
"""In time steps. Shorter gaps are bridged by straight lines."""

_NAMES = {
    "u": r"u|ux|vx|wind1velx|windvxi|longitudinal|(hub|hor|horizontal)?wind(speed|velocity)?(hub)?"
    r"|speed|ws|wsp|velocity",
    "v": r"v|uy|vy|wind1vely|windvyi|lateral",
    "w": r"w|uz|vz|wind1velz|windvzi|vertical",
    "direction": r"(wind)?dir(ection)?|wd",
}
_SPEED_UNITS = {
    "m/s": 1.0,
    "ms-1": 1.0,
    "km/h": 1 / 3.6,
    "mph": 0.44704,
    "ft/s": 0.3048,
} | dict.fromkeys(("kn", "kt", "kts", "knot", "knots"), 1852 / 3600)
_ANGLE_UNITS = {"deg": DEGREE, "degrees": DEGREE, "°": DEGREE, "rad": 1.0}


def read_hub_series(path: str | Path) -> tuple[HubSeries, tuple[str, ...]]:
    """The series on even time steps with u along the mean wind, and what was assumed."""
    path = Path(path)
    columns = _wind_columns(open_series_file(path))
    series = read_series(path, list(columns.values()))
    notes = list(series.warnings)
    values = {role: _in_si(series, role, name, notes) for role, name in columns.items()}
    zeros = np.zeros_like(values["u"])
    if "direction" in values and "v" not in values:
        # A compass direction grows clockwise, which turns the wind toward -y.
        level = values["u"] * np.exp(-1j * values["direction"])
    else:
        level = values["u"] + 1j * values.get("v", zeros)
    velocity = np.column_stack([level.real, level.imag, values.get("w", zeros)])
    try:
        velocity, step = _on_even_steps(series.time, velocity, notes)
        record = HubSeries(name=path.name, velocity=_along_the_mean(velocity), time_step=step)
    except InputError as error:
        raise InputError(error.cause, file=path, place=error.place) from None
    if step > 1:
        notes.append(f"{path.name} has a time step of {step:g} s, too long to excite a blade.")
    return record, tuple(notes)


def _wind_columns(series_file: SeriesFile) -> dict[str, str]:
    found: dict[str, str] = {}
    for role, pattern in _NAMES.items():
        matches = [
            name
            for name in series_file.names
            if re.fullmatch(pattern, re.sub(r"[\W_]", "", name.casefold()))
        ]
        if len(matches) > 1:
            raise InputError(
                f"both '{matches[0]}' and '{matches[1]}' could be the wind: keep only one",
                file=series_file.path,
            )
        if matches:
            found[role] = matches[0]
    if "u" in found:
        return found
    if found.keys() == {"v"}:
        return {"u": found["v"]}
    speeds = [
        name
        for name, unit in zip(series_file.names, series_file.units, strict=True)
        if _plain(unit) in _SPEED_UNITS and name not in found.values()
    ]
    if len(speeds) != 1:
        raise InputError(
            "needs a column named 'wind speed [m/s]', or u, v and w; it has "
            + ", ".join(series_file.names[:12]),
            file=series_file.path,
        )
    return {"u": speeds[0]} | found


def _plain(unit: str) -> str:
    return re.sub(r"[\s^]", "", unit.casefold())


def _in_si(series: TimeSeries, role: str, name: str, notes: list[str]) -> Floats:
    known = _ANGLE_UNITS if role == "direction" else _SPEED_UNITS
    unit = _plain(series.units[series.names.index(name)])
    if not np.isfinite(series[name]).any():
        raise InputError("contains no valid numbers", file=series.path, place=f"column '{name}'")
    if not unit:
        unit = next(iter(known))
        notes.append(f"{series.path.name}: '{name}' has no unit, and is read as {unit}.")
    if unit not in known:
        raise InputError(
            f"the unit '{unit}' is not one of {', '.join(known)}",
            file=series.path,
            place=f"column '{name}'",
        )
    return series[name] * known[unit]


def _on_even_steps(time: Floats, velocity: Floats, notes: list[str]) -> tuple[Floats, float]:
    whole = np.isfinite(velocity).all(axis=1) & np.isfinite(time)
    time, velocity = time[whole], velocity[whole]
    if len(time) < MIN_STEPS:
        raise InputError(f"needs at least {MIN_STEPS} samples of the wind")
    gaps = np.diff(time)
    if (gaps <= 0).any():
        raise InputError(
            "the time does not increase", place=f"after {time[np.argmax(gaps <= 0)]:g} s"
        )
    usual = float(np.median(gaps))
    if gaps.max() > (LONGEST_GAP + 0.5) * usual:
        raise InputError(
            f"has a gap of {gaps.max():g} s, more than {LONGEST_GAP} time steps",
            place=f"after {time[gaps.argmax()]:g} s",
        )
    intervals = int(np.maximum(np.rint(gaps / usual), 1).sum())
    if intervals >= MAX_SERIES_STEPS:
        raise InputError(f"is longer than the limit of {grouped(MAX_SERIES_STEPS)} time steps")
    even = np.linspace(time[0], time[-1], intervals + 1)
    step = float(f"{even[1] - even[0]:.6g}")
    if np.abs(gaps - usual).max() > 0.05 * usual:
        notes.append(
            f"Wind samples are uneven or missing, so the record was resampled at {step:g} s steps."
        )
    return np.column_stack([np.interp(even, time, column) for column in velocity.T]), step


def _along_the_mean(velocity: Floats) -> Singles:
    along, across = velocity[:, :2].mean(axis=0)
    mean = math.hypot(along, across)
    if mean < 0.5:
        raise InputError(f"the mean wind must be at least 0.5 m/s, not {mean:.3g} m/s")
    cos, sin = along / mean, across / mean
    return np.asarray(velocity @ np.array([[cos, -sin, 0], [sin, cos, 0], [0, 0, 1]]), np.float32)
