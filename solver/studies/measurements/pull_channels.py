"""Which channels of a static pull are its gauges, loads, angle and temperature."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime

from solver.blade.calibration import DIRECTIONS
from solver.blade.modes import Direction
from solver.formats.lab.names import direction_in, position_in
from solver.formats.series.series_file import SeriesFile
from solver.formats.tables.quantities import ANGLE, FORCE, LENGTH, MASS, MOMENT
from solver.studies.measurements.gauge_units import celsius

Channels = Mapping[Direction, tuple[str, str]]

_LOAD = re.compile(r"load|force|moment|kraft|last\b|载荷|弯矩", re.IGNORECASE)
_TEMPERATURE = re.compile(r"temp|温度", re.IGNORECASE)
_SUFFIX = re.compile(r"\d[\s_-]?([FE])$")


@dataclass(frozen=True)
class Pull:
    """`channels` gives each direction's gauge and its load. `position` is None if not known.

    The loads are moments at the station, or forces that act at `pulled_at`. If one load serves
    both directions, `angle` is its direction from flap toward edge: a channel, or radians for each
    log. `temperature` is a channel. Without a `date`, the log's own is used.
    """

    position: float | None
    channels: Channels
    pulled_at: float | None = None
    angle: str | tuple[float, ...] | None = None
    temperature: str | None = None
    date: datetime | None = None


def _role(name: str, unit: str) -> str:
    if MOMENT.parse(unit) or FORCE.parse(unit) or MASS.parse(unit):
        return "load"
    if celsius(unit) or (not unit and _TEMPERATURE.search(name)):
        return "temperature"
    if ANGLE.parse(unit):
        return "temperature" if _TEMPERATURE.search(name) else "angle"
    if LENGTH.parse(unit):
        return "deflection"
    return "load" if not unit and _LOAD.search(name) else "gauge"


def _named(files: Sequence[SeriesFile], role: str) -> list[str]:
    pairs = (pair for each in files for pair in zip(each.names, each.units, strict=True))
    return list(dict.fromkeys(name for name, unit in pairs if _role(name, unit) == role))


def _direction(name: str) -> Direction | None:
    """Also from a label such as SG12F."""
    if suffix := _SUFFIX.search(name):
        return direction_in(name) or ("flap" if suffix[1] == "F" else "edge")
    return direction_in(name)


def _only(names: Sequence[str], position: float | None) -> str | None:
    """The one of these channels that is at a position; or else the only one."""
    here = [name for name in names if position is not None and position_in(name) == position]
    return here[0] if len(here) == 1 else names[0] if len(names) == 1 else None


def detect_pull_channels(*files: SeriesFile, position: float | None = None) -> Channels:
    """Each direction's gauge and load, where the names and units leave no doubt.

    Four unnamed columns are the flap and edge gauges, then the flap and edge loads.
    """
    names = files[0].names
    if names == tuple(f"column {number}" for number in range(1, 5)):
        return {"flap": (names[0], names[2]), "edge": (names[1], names[3])}
    gauges, loads, found = _named(files, "gauge"), _named(files, "load"), {}
    shared = [name for name in loads if _direction(name) is None] if len(loads) == 1 else []
    for direction in DIRECTIONS:
        gauge = _only([name for name in gauges if _direction(name) == direction], position)
        load = _only([name for name in loads if _direction(name) == direction] or shared, position)
        if gauge and load:
            found[direction] = gauge, load
    return found


def named_positions(*files: SeriesFile) -> list[float]:
    """The stations that the gauges' names give, as in `flap 12 m`."""
    positions = {position_in(name) for name in _named(files, "gauge") if _direction(name)}
    return sorted(position for position in positions if position is not None)


def detect_temperature(*files: SeriesFile, position: float | None = None) -> str | None:
    return _only(thermometers(*files), position)


def load_channels(*files: SeriesFile) -> list[str]:
    return _named(files, "load")


def thermometers(*files: SeriesFile) -> list[str]:
    return _named(files, "temperature")


def detect_angle(*files: SeriesFile) -> str | None:
    """Only by a name that says so, as a log may also hold the blade's slope or twist."""
    words = re.compile(r"(pull|load|cable)[\s_]*(angle|dir)|^(angle|direction)$", re.IGNORECASE)
    return _only([name for name in _named(files, "angle") if words.search(name)], None)
