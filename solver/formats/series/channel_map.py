"""Which channel of a time series is the bending moment at which station."""

import re
from collections.abc import Sequence
from typing import Literal, NamedTuple

from solver.blade.modes import Direction
from solver.core.errors import InputError
from solver.fatigue.spectrum import LoadChannel, MomentAxes
from solver.formats.lab.names import direction_in, position_in
from solver.formats.options import NO_OPTIONS, Ambiguous, ImportOptions
from solver.formats.series.series_file import SeriesFile
from solver.formats.tables.columns import POSITION, ColumnSpec, TableSpec
from solver.formats.tables.quantities import MOMENT, NUMBER, SPEED, TEXT, Quantity
from solver.formats.tables.reader import read_table
from solver.formats.tables.text import Source

CHANNEL_MAP = TableSpec(
    "channel map",
    (
        ColumnSpec("channel", TEXT, ("name", "channel name", "sensor")),
        ColumnSpec("direction", TEXT),
        POSITION,
        ColumnSpec("sign", NUMBER, required=False, blank=0.0),
        ColumnSpec("axes", TEXT, ("frame",), required=False),
    ),
)

# In OpenFAST and Bladed the y moment is flapwise. In HAWC2 the x moment is, and is positive upwind.
_OPENFAST: tuple[tuple[str, MomentAxes], ...] = (
    (r"RootM([xy])b1|B1RootM([xy])r|B1N\d+_?M(?:L([xy])NT|([xy])r)", "root"),
    (r"Spn\dML([xy])b1|B1N\d+_?M(?:L([xy])|([xy])l)", "section"),
    (r"RootM([xy])c1", "rotor"),
)
_OPENFAST_ALIASES = {"rootmflp1": "RootMyb1", "rootmedg1": "RootMxb1"}
_OPENFAST_ALIASES |= {"rootmoop1": "RootMyc1", "rootmip1": "RootMxc1"}
_BLADED = re.compile(r"(?:(\d+\.?\d*)m-)?Blade (\d) M([xy]) \((\w+)[\w ]* axes\)", re.I)
_BLADED_AXES: dict[str, MomentAxes] = {"root": "root", "principal": "section"}
_BLADED_AXES |= {"aerodynamic": "section"}
# The user's own label may follow, so only the first `coo:` after the body counts.
_HAWC2 = re.compile(r"M([xy]) Mbdy: ?(\w+).*? coo: ?(\w+)", re.I)
_HAWC2_UPWIND = re.compile(r"Mx (coo|Mbdy):", re.I)
_HUB_WIND = re.compile(
    r"wind1velx|windvxi|horwindv|wsp gl\. coo\.,vy|(hub )?wind([ _]speed)?$|vhub\b"
    r"|hub wind speed magnitude|hub longitudinal wind speed|nominal wind speed at hub",
    re.I,
)
_AXES_WORDS: dict[str, MomentAxes] = {
    **dict.fromkeys(("root", "blade", "untwisted"), "root"),
    **dict.fromkeys(("section", "local", "twisted", "principal"), "section"),
}


class Moment(NamedTuple):
    """What a channel's name says of it. `sign` turns it to our sense."""

    direction: Direction | None
    position: float | None
    sign: Literal[1, -1]
    axes: MomentAxes | None = None


def read_channel_map(
    source: Source, options: ImportOptions = NO_OPTIONS, length: float | None = None
) -> tuple[LoadChannel, ...]:
    table = read_table(source, CHANNEL_MAP, options, length)
    channels = []
    for row, name in enumerate(table.texts["channel"]):
        direction = direction_in(table.texts["direction"][row])
        sign = table["sign"][row] if "sign" in table else 0
        axes = table.texts["axes"][row].casefold() if "axes" in table.texts else ""
        if direction is None:
            raise table.error(row, "direction", "must be flap or edge")
        if sign not in (1, -1, 0):
            raise table.error(row, "sign", "must be 1 or -1")
        if axes and axes not in _AXES_WORDS:
            raise table.error(row, "axes", "must be untwisted or twisted")
        values = {"name": name, "direction": direction, "position": table["position"][row]}
        values |= {"sign": int(sign) or moment_in(name).sign, "axes": _AXES_WORDS.get(axes)}
        channels.append(LoadChannel.model_validate(values))
    return tuple(channels)


def recognise(name: str) -> tuple[Direction | None, float | None, int]:
    """The direction, position and sign that a channel's name implies, if it is in blade axes."""
    direction, position, sign, axes = moment_in(name)
    return (None, None, sign) if axes == "rotor" else (direction, position, sign)


def moment_in(name: str) -> Moment:
    for pattern, axes in _OPENFAST:
        if found := re.fullmatch(pattern, _OPENFAST_ALIASES.get(name.lower(), name), re.I):
            position = 0.0 if "root" in name.lower() else None
            return Moment(_about(found[found.lastindex or 0], "y"), position, 1, axes)
    if found := _BLADED.search(name):
        known = _BLADED_AXES.get(found[4].lower())
        position = float(found[1]) if found[1] and found[2] == "1" and known else None
        return Moment(_about(found[3], "y"), position, 1, known)
    sign: Literal[1, -1] = -1 if _HAWC2_UPWIND.search(name) else 1
    if found := _HAWC2.search(name):
        return _hawc2_moment(found, sign)
    if "mbdy:" in name.lower():  # A force, or the moment about the span.
        return Moment(None, None, sign)
    # Loggers' names are often in capitals, where `10 M` can only be metres.
    return Moment(direction_in(name), position_in(re.sub(r"(?<=\d)( ?)M\b", r"\1m", name)), sign)


def _about(axis: str, flapwise: str) -> Direction:
    return "flap" if axis.lower() == flapwise else "edge"


def _hawc2_moment(found: re.Match[str], sign: Literal[1, -1]) -> Moment:
    body, frame = found[2].lower(), found[3].lower()
    axes: MomentAxes = (
        "section" if frame.startswith("local") else "root" if frame == body else "rotor"
    )
    along = re.search(r"\bs= ?(\d+\.?\d*) ?\[m\]", found[0])
    position = float(along[1]) if along else 0.0 if re.search(r"nodenr: ?1\b", found[0]) else None
    if not re.fullmatch(r"blade_?1", body):
        return Moment(None, None, sign, axes)
    return Moment(_about(found[1], "x"), position, sign, axes)


def other_moment(name: str, names: Sequence[str]) -> str | None:
    """The channel of a simulation that has the section's other bending moment, in the same axes."""

    def without_axis(text: str) -> str:
        text = _OPENFAST_ALIASES.get(text.lower(), text)
        found = _HAWC2.search(text)
        return re.sub(r"(?i)(ML?)[xy]", r"\1", found[0] if found else text).casefold()

    own = moment_in(name)
    alike = (each for each in names if own.axes and without_axis(each) == without_axis(name))
    return next((each for each in alike if moment_in(each).direction != own.direction), None)


def recognised_channels(
    series_file: SeriesFile, preferred: MomentAxes = "root"
) -> tuple[LoadChannel, ...]:
    """The moments whose names give both a direction and a station.

    Of several for one station, the first in the `preferred` axes is taken.
    """
    found: dict[tuple[Direction, float], LoadChannel] = {}
    for name, unit in zip(series_file.names, series_file.units, strict=True):
        direction, position, sign, axes = moment_in(name)
        if not direction or position is None or position > 1000 or axes == "rotor":
            continue
        rival = found.get((direction, position))
        if MOMENT.parse(unit) and (rival is None or axes == preferred != rival.axes):
            found[direction, position] = LoadChannel(
                name=name, direction=direction, position=position, sign=sign, axes=axes
            )
    return tuple(found.values())


def check_distinct(channels: Sequence[LoadChannel]) -> None:
    seen: dict[tuple[Direction, float], str] = {}
    for each in channels:
        if (place := (each.direction, each.position)) in seen:
            both = f'"{seen[place]}" and "{each.name}"'
            raise InputError(f"{both} are both {each.direction} at {each.position:g} m")
        seen[place] = each.name


def wind_channel(series_file: SeriesFile) -> str | None:
    named = zip(series_file.names, series_file.units, strict=True)
    return next((name for name, unit in named if _HUB_WIND.match(name) and SPEED.parse(unit)), None)


def channel_scale(
    series_file: SeriesFile, name: str, quantity: Quantity, options: ImportOptions = NO_OPTIONS
) -> float:
    """The SI value of a channel's unit. The options give one where the file does not."""
    stated = series_file.units[series_file.index(name)]
    unit = quantity.parse(stated or options.units.get(quantity.name, ""))
    if unit is not None:
        return unit[1]
    if stated:
        cause = f'"{name}" is in {stated}, which is not a unit of {quantity.name}'
        raise InputError(cause, file=series_file.path)
    flag = f"--unit {quantity.name}=UNIT ({', '.join(quantity.units)})"
    raise Ambiguous(f'"{name}" has no unit', flag, series_file.path)
