"""Bladed results. A run is a set of groups: `run.%41` describes the numbers in `run.$41`."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import numpy as np

from solver.core.arrays import Floats
from solver.core.errors import InputError
from solver.core.files_read import note_read
from solver.core.units import grouped
from solver.formats.series.blocks import SampleBlock, block_rows, rows_of
from solver.formats.series.series_file import SeriesFile, distinct, read_array
from solver.formats.series.text.rows import LongText
from solver.formats.tables.numbers import to_number
from solver.formats.tables.text import read_bytes

SUFFIX = re.compile(r"\.[%$](\d{2,3}|pj)", re.IGNORECASE)
HEADER = re.compile(r"FILE\s.*\r?\nACCESS\s+[DS]\s")
_ENTRY = re.compile(r"^([A-Z]{3,8})[ \t]+(.*(?:\n(?![A-Z]{3,8}\s).*)*)", re.MULTILINE)
_WORD = re.compile(r"'([^']*)'|(\S+)")
_KINDS = {"R*4": "<f4", "R*8": "<f8", "I*4": "<i4"}
# A unit is given by its dimensions, and is SI.
_UNITS = {"F": "N", "L": "m", "T": "s", "A": "rad", "P": "W", "M": "kg", "I": "A", "Q": "var"}
_NAMED_UNITS = {"N": "-", "FL": "N m", "L/TT": "m/s²", "A/TT": "rad/s²", "FL/L": "N m/m"}


class _Group(NamedTuple):
    data: Path
    title: str
    names: list[str]
    units: list[str]
    kind: np.dtype | None
    axis: tuple[float, float, int]  # The first time, the step and the number of steps.

    def rows(self, count: int) -> Iterator[Floats]:
        width = len(self.names)
        if self.kind is None:
            yield from rows_of(_text_numbers(self.data), width, count)
            return
        size = width * self.kind.itemsize
        steps = min(self.axis[2], self.data.stat().st_size // size)
        for first in range(0, steps, count):
            values = min(count, steps - first) * width
            yield read_array(self.data, self.kind, values, first * size).reshape(-1, width)


def open_bladed(path: Path) -> SeriesFile:
    """Any file of a run opens all of its groups that are time series, beginning with its own."""
    own = path.with_suffix(path.suffix.replace("$", "%")) if SUFFIX.fullmatch(path.suffix) else path
    beside = [each for each in sorted(path.parent.iterdir()) if each.stem == path.stem]
    headers = [each for each in beside if re.fullmatch(r"\.%\d+", each.suffix) and each != own]
    groups = [] if own.suffix.lower() == ".%pj" else [_group(own)]
    for header in headers:
        with suppress(InputError):  # Statistics, and groups that were not copied whole.
            groups.append(_group(header))
    if not groups:
        cause = "no Bladed time series, such as a .%41 with its .$41, is in the same folder"
        raise InputError(cause, file=path)
    listed = [(at, column) for at, each in enumerate(groups) for column in range(len(each.names))]
    counts = Counter(name for each in groups for name in each.names)
    names = [n if counts[n] == 1 else f"{g.title}: {n}" for g in groups for n in g.names]
    axes = [each.axis for each in groups]

    def read(chosen: Sequence[int]) -> Iterator[SampleBlock]:
        places = [listed[at] for at in chosen]
        used = list(dict.fromkeys(group for group, _ in places))
        (start, step, steps), done = axes[used[0]], 0
        count = block_rows(sum(len(groups[at].names) for at in used))
        for parts in zip(*(groups[at].rows(count) for at in used), strict=False):
            rows = min(*map(len, parts), steps - done)
            values = [parts[used.index(group)][:rows, column] for group, column in places]
            time = start + step * np.arange(done, done := done + rows, dtype=float)
            if rows:
                yield SampleBlock(time, np.transpose(values).astype(float), done / steps)
        if done < steps:
            series.warn(f"it is cut off after {grouped(done)} of {grouped(steps)} time steps.")

    units = tuple(unit for each in groups for unit in each.units)
    clocks = tuple(axes.index(axes[group]) for group, _ in listed)
    series = SeriesFile(path, distinct(names), units, read, clocks=clocks)
    return series


def _group(header: Path) -> _Group:
    data = header.with_suffix(header.suffix.replace("%", "$"))
    for needed, other in ((header, data), (data, header)):
        if not needed.is_file() or header == data:
            cause = f"is part of a Bladed run, and needs {needed.name} in the same folder"
            raise InputError(cause, file=other)
    text = read_bytes(header, 2**20).decode("cp1252", "replace").replace("\r", "")
    entries = [
        (key, [quoted or bare for quoted, bare in _WORD.findall(value)])
        for key, value in _ENTRY.findall(text.partition("\nULOADS")[0])
    ]
    facts, first = dict(entries), dict(reversed(entries))  # The last axis is time.
    try:
        count, *stations, steps = map(int, facts["DIMENS"])
        if facts["AXISLAB"] != ["Time"] or facts["AXIMETH"] != ["2"] or len(stations) > 1:
            cause = f"holds Bladed results against {' '.join(facts['AXISLAB']).lower()}, not time"
            raise InputError(cause, file=header)
        names, units = facts["VARIAB"], list(map(_unit, facts["VARUNIT"]))
        labels = _stations(first, stations[0]) if stations else [""]
        start, step = (float(f"{float(facts[key][0]):.7g}") for key in ("MIN", "STEP"))
        kind = np.dtype(_KINDS[facts["FORMAT"][0]]) if facts["ACCESS"] == ["D"] else None
        if not len(names) == len(units) == count or len(labels) != [*stations, 1][0] or step <= 0:
            raise ValueError
    except (LookupError, ValueError):
        raise InputError(
            "is not the header of Bladed results, or is damaged", file=header
        ) from None
    note_read(data)
    every = [label + name for label in labels for name in names]
    title = " ".join(facts.get("GENLAB", [header.suffix]))
    return _Group(data, title, every, units * len(labels), kind, (start, step, steps))


def _stations(facts: dict[str, list[str]], count: int) -> list[str]:
    """Such as `20.2m-`, the form in which pyDatView shows them."""
    if "AXITICK" in facts:
        return [f"{tick}-" for tick in facts["AXITICK"]]
    if "AXIVAL" in facts:
        places = [float(each) for each in facts["AXIVAL"]]
    else:
        places = [float(facts["MIN"][0]) + at * float(facts["STEP"][0]) for at in range(count)]
    return [f"{round(place, 3)}{_unit(facts['AXIUNIT'][0]).strip('-')}-" for place in places]


def _unit(dimensions: str) -> str:
    parts = (" ".join(_UNITS.get(each, each) for each in part) for part in dimensions.split("/"))
    return _NAMED_UNITS.get(dimensions, "/".join(parts))


def _text_numbers(data: Path) -> Iterator[Floats]:
    for piece, _ in LongText(data).pieces():
        cells = piece.split()
        try:
            yield np.array(cells, dtype=float)
        except ValueError:
            yield np.array([to_number(cell) for cell in cells], dtype=float)
