"""Mapping a file's columns to quantities and units, and the questions to ask if that fails."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from solver.formats.options import Ambiguous, ImportOptions
from solver.formats.tables.columns import (
    ColumnSpec,
    TableSpec,
    implied_unit,
    match_columns,
    match_score,
)
from solver.formats.tables.grid import CellGrid, Remark
from solver.formats.tables.header import Header
from solver.formats.tables.numbers import as_written, to_number
from solver.formats.tables.quantities import FRACTIONS, STIFFNESS, TEXT, unit_size
from solver.formats.tables.titles import lines_around, stiffness_scale, units_given
from solver.formats.target_options import CycleMeasure

_ROWS_JUDGED = 30


@dataclass(frozen=True)
class MappingDraft:
    """A table as far as it is understood: all that a mapping dialog shows.

    `indices` holds the columns that were found, and `ties` those that several headings suit.
    """

    spec: TableSpec
    grid: CellGrid
    header: Header
    options: ImportOptions
    indices: Mapping[str, int]
    ties: Mapping[str, list[int]]

    @property
    def columns(self) -> list[ColumnSpec]:
        return [column for column in self.spec.columns if column.key in self.indices]

    @property
    def lacking(self) -> list[str]:
        keys = [c.key for c in self.spec.columns if c.required and c.key not in self.indices]
        if self.spec.one_of and not any(key in self.indices for key in self.spec.one_of):
            keys.append(self.spec.one_of[0])
        return keys

    @cached_property
    def titles(self) -> list[Remark]:
        return lines_around(self.grid, self.header.rows)

    def _unit_in_title(self, column: ColumnSpec) -> tuple[str, Remark] | None:
        """For a heading that has none: the only unit of its kind that the titles give."""
        found = {
            parsed[1]: (unit, title)
            for title in self.titles
            for unit in units_given(title.text)
            if (parsed := column.quantity.parse(unit)) and parsed[0] not in FRACTIONS
        }
        return next(iter(found.values())) if len(found) == 1 else None

    @property
    def unit_remarks(self) -> list[Remark]:
        """The titles that give a unit to some column, or that only repeat the columns' units."""
        texts = ((column.quantity, self.unit_text(column)) for column in self.columns)
        read = [(kind, kind.parse(text)) for kind, text in texts if text and kind is not TEXT]

        def agrees(unit: str) -> bool:
            return any(parsed and kind.parse(unit) == parsed for kind, parsed in read)

        scaling = [found[1] for column in self.columns if (found := self.scale_in_title(column))]
        return scaling + [
            title
            for title in self.titles
            if (units := units_given(title.text)) and all(map(agrees, units))
            if not re.search(
                r"(?<![\w^])\d", re.sub("|".join(map(re.escape, units)), "", title.text)
            )
        ]

    def rivals(self, number: int) -> list[str]:
        """The keys that a column's heading could name."""
        headings = self.header.headings[number : number + 1]
        return [c.key for c in self.spec.columns if any(match_score(c, h) for h in headings)]

    def unit_text(self, column: ColumnSpec) -> str | None:
        heading = self.header.headings[self.indices[column.key]]
        if column.quantity is TEXT:
            return TEXT.implied
        if unit := self.options.units.get(column.key) or heading.unit:
            scaled = self.scale_in_title(column)
            return f"{scaled[0]} {unit}" if scaled else unit
        unit = implied_unit(column, heading) or self._unit_around(column)
        return unit and f"{heading.scale} {unit}".strip()

    def scale_in_title(self, column: ColumnSpec) -> tuple[str, Remark] | None:
        """For a stiffness whose heading has a unit but no factor of its own."""
        unit = self.header.headings[self.indices[column.key]].unit
        if column.quantity is not STIFFNESS or column.key in self.options.units:
            return None
        if not unit or (parsed := STIFFNESS.parse(unit)) is None:
            return None
        scales = [(scale, each) for each in self.titles if (scale := stiffness_scale(each.text))]
        return scales[0] if len(scales) == 1 and parsed[1] == STIFFNESS.units[parsed[0]] else None

    def _unit_around(self, column: ColumnSpec) -> str | None:
        """The unit that every cell gives, or else the one that a title gives."""
        rows = self.grid.rows[self.header.start :][:_ROWS_JUDGED]
        at = self.indices[column.key]
        written = (as_written(cells[at]) for cells in rows if at < len(cells))
        units = [each.unit for each in written if each and to_number(each.number) != 0]
        if units and all(units):
            return units[0]
        return (self._unit_in_title(column) or (None,))[0]

    def unit(self, column: ColumnSpec) -> tuple[str, float]:
        text = self.unit_text(column)
        unit = column.quantity.parse(text) if text else None
        if unit is None:
            problem = f'"{text}" is not a unit of {column.quantity.name}' if text else "no unit"
            flag = f"--unit {column.key}=UNIT ({', '.join(list(column.quantity.units)[:7])})"
            flag += "" if column.required else f", or --column {column.key}=none"
            raise self.ask(f"{self.describe(column.key)}: {problem}", flag, column.key)
        return unit

    def measure(self, column: ColumnSpec) -> CycleMeasure:
        """What the heading says; `options.moments` serves only where it says nothing."""
        measure = self.header.headings[self.indices[column.key]].measure or self.options.moments
        if measure is None:
            question = f"{self.describe(column.key)} is not labelled as a range or an amplitude"
            raise self.ask(question, "--moments range or --moments amplitude", column.key)
        return measure

    def describe(self, key: str) -> str:
        text = self.header.headings[self.indices[key]].text
        return f'"{text[:60]}"' if text else f"the {key.replace('_', ' ')}"

    def ask(self, question: str, flag: str, key: str | None = None) -> "NeedsMapping":
        row = self.header.start if self.header.row is None else self.header.row
        place = self.grid.place(row, None if key is None else self.indices[key])
        return NeedsMapping(question, flag, self, place)

    def check_complete(self) -> None:
        for key, indices in self.ties.items():
            numbers = " and ".join(str(index + 1) for index in indices)
            question = f"columns {numbers} could each be the {key.replace('_', ' ')}"
            raise self.ask(question, f"--column {key}=NUMBER")
        for column in self.columns:
            heading = self.header.headings[at := self.indices[column.key]]
            for phrase, meaning in column.doubtful.items():
                if heading.says(phrase) and column.key not in self.options.columns:
                    flag = f"--column {column.key}={at + 1} to read it as it stands"
                    raise self.ask(f'"{heading.text}" may hold {meaning}', flag, column.key)
        if lacking := self.lacking:
            names = ", ".join(key.replace("_", " ") for key in lacking)
            flags = " ".join(f"--column {key}=NUMBER" for key in lacking)
            raise self.ask(f"no heading of this {self.spec.name} matches the {names}", flags)


class NeedsMapping(Ambiguous):
    """A column, a unit, a decimal mark, or the choice of range or amplitude is ambiguous."""

    def __init__(self, question: str, flag: str, draft: MappingDraft, place: str):
        super().__init__(question, flag, draft.grid.file, place)
        self.draft = draft


def draft_mapping(
    grid: CellGrid, header: Header, spec: TableSpec, options: ImportOptions
) -> MappingDraft:
    keys = {column.key for column in spec.columns}
    told = {key: name for key, name in options.columns.items() if key in keys}
    chosen = {key: _index_of(name, header) for key, name in told.items()}
    indices = {key: index for key, index in chosen.items() if index is not None}
    ties = {}
    for key, found in match_columns(spec, header.headings).items():
        free = _distinct(grid, header, [index for index in found if index not in chosen.values()])
        if key == "position" and len(free) > 1:
            free = _from_zero(grid, header, free)
        if key not in told and len(free) == 1:
            indices[key] = free[0]
        elif key not in told and free:
            ties[key] = free
    draft = MappingDraft(spec, grid, header, options, indices, ties)
    for key, name in told.items():
        if chosen[key] is None and name.casefold() != "none":
            count = len(header.headings)
            raise draft.ask(f'there is no column "{name}"', f"--column {key}=NUMBER (1 to {count})")
    return draft


def _distinct(grid: CellGrid, header: Header, rivals: list[int]) -> list[int]:
    """Hidden columns yield to others, and columns that say the same are no rivals."""
    rivals = [at for at in rivals if not grid.in_hidden_column(at)] or rivals
    if len(rivals) < 2:
        return rivals
    rows = range(header.start, len(grid.rows))
    said = {
        (header.headings[at].unit, header.headings[at].measure, *(grid.cell(r, at) for r in rows))
        for at in rivals
    }
    return rivals[:1] if len(said) == 1 or _same_in_other_units(grid, header, rivals) else rivals


def _from_zero(grid: CellGrid, header: Header, rivals: list[int]) -> list[int]:
    """Of columns that give the same stations from several datums, the one from the root."""
    sizes = [unit_size(header.headings[at].unit or "") for at in rivals]
    rows = range(header.start, min(len(grid.rows), header.start + _ROWS_JUDGED))
    for mark in ("point", "comma") if all(sizes) else ():
        numbers = [[to_number(grid.cell(row, at), mark) for at in rivals] for row in rows]
        complete = [row for row in numbers if None not in row]
        if len(complete) > max(len(rows) / 2, 1):
            values = np.array(complete) * sizes
            alike = np.ptp(values - values[:, :1], axis=0).max() <= 2e-3 * values.max()
            roots = [at for at, low in zip(rivals, values.min(axis=0), strict=True) if low == 0]
            if alike and roots:
                return roots[:1]
    return rivals


def _same_in_other_units(grid: CellGrid, header: Header, rivals: list[int]) -> bool:
    headings = [header.headings[at] for at in rivals]
    sizes = [unit_size(heading.unit or "") for heading in headings]
    if len({heading.name.casefold() for heading in headings}) > 1 or not all(sizes):
        return False
    rows = [cells for cells in grid.rows[header.start :] if len(cells) > max(rivals)]
    numbers = [[to_number(cells[at]) for at in rivals] for cells in rows]
    values = np.array([row for row in numbers if None not in row]).reshape(-1, len(rivals)) * sizes
    return len(values) > 1 and np.allclose(values, values[:, :1], rtol=0.01)


def _index_of(name: str, header: Header) -> int | None:
    known = {str(index + 1): index for index in range(len(header.headings))}
    for index, heading in reversed(list(enumerate(header.headings))):
        known = {heading.name.casefold(): index, heading.text.casefold(): index} | known
    return known.get(name.strip().casefold()) if name.strip() else None
