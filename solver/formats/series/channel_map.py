"""Which channel of a time series is the bending moment at which station."""

import re
from collections.abc import Sequence

from solver.blade.modes import Direction
from solver.core.errors import InputError
from solver.fatigue.spectrum import LoadChannel
from solver.formats.lab.markov import direction_in, position_in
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
        ColumnSpec("sign", NUMBER, required=False, blank=1.0),
    ),
)

# Blade 1 in its own axes. OpenFAST's y moment is flapwise; HAWC2's x moment is, upwind positive.
_OPENFAST = re.compile(r"RootM([xy])b1|Spn\dML([xy])b1|B1RootM([xy])r|B1N\d+_?ML([xy]).*", re.I)
_OPENFAST_ROOTS: dict[str, Direction] = {"rootmflp1": "flap", "rootmedg1": "edge"}
_HAWC2 = re.compile(r"M([xy]) Mbdy: ?blade_?1\b.* coo: ?(blade_?1\b|local)", re.I)
_HAWC2_UPWIND = re.compile(r"Mx (coo|Mbdy):", re.I)
_HUB_WIND = re.compile(
    r"wind1velx|windvxi|horwindv|wsp gl\. coo\.,vy|(hub )?wind([ _]speed)?$", re.I
)


def read_channel_map(
    source: Source, options: ImportOptions = NO_OPTIONS, length: float | None = None
) -> tuple[LoadChannel, ...]:
    table = read_table(source, CHANNEL_MAP, options, length)
    channels = []
    for row, name in enumerate(table.texts["channel"]):
        direction = direction_in(table.texts["direction"][row])
        sign = table["sign"][row] if "sign" in table else recognise(name)[2]
        if direction is None:
            raise table.error(row, "direction", "must be flap or edge")
        if sign not in (1, -1):
            raise table.error(row, "sign", "must be 1 or -1")
        values = {"name": name, "direction": direction, "position": table["position"][row]}
        channels.append(LoadChannel.model_validate(values | {"sign": int(sign)}))
    return tuple(channels)


def recognise(name: str) -> tuple[Direction | None, float | None, int]:
    """The direction, position and sign that a channel's name implies."""
    if found := _OPENFAST.fullmatch(name):
        axis = found[found.lastindex or 0].lower()
        return "flap" if axis == "y" else "edge", 0.0 if "root" in name.lower() else None, 1
    if name.lower() in _OPENFAST_ROOTS:
        return _OPENFAST_ROOTS[name.lower()], 0.0, 1
    sign = -1 if _HAWC2_UPWIND.search(name) else 1
    if found := _HAWC2.search(name):
        along = re.search(r"\bs= ?(\d+\.?\d*) ?\[m\]", name)
        position = float(along[1]) if along else 0.0 if re.search(r"nodenr: ?1\b", name) else None
        return "flap" if found[1].lower() == "x" else "edge", position, sign
    return direction_in(name), position_in(name), sign


def recognised_channels(series_file: SeriesFile) -> tuple[LoadChannel, ...]:
    """The moments whose names give both a direction and a station; the first for each."""
    found: dict[tuple[Direction, float], LoadChannel] = {}
    for name, unit in zip(series_file.names, series_file.units, strict=True):
        direction, position, sign = recognise(name)
        if direction and position is not None and position <= 1000 and MOMENT.parse(unit):
            values = {"name": name, "direction": direction, "position": position, "sign": sign}
            found.setdefault((direction, position), LoadChannel.model_validate(values))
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
