"""The columns of a target table or a cycle list, and reading them as amplitudes."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from solver.blade.calibration import DIRECTIONS
from solver.core.errors import InputError
from solver.core.numbers import find_numbers, normalised, readings
from solver.core.units import format_number
from solver.fatigue.targets import NO_STRENGTH
from solver.formats.lab.loads.intervals import MIDPOINTS, with_midpoints
from solver.formats.lab.loads.notes import without_parameters
from solver.formats.lab.loads.reading import Reading
from solver.formats.lab.loads.statements import statements_in
from solver.formats.lab.names import direction_in
from solver.formats.options import ImportOptions, NeedsChoice
from solver.formats.tables.columns import ANY_POSITION, ColumnSpec, Heading, TableSpec
from solver.formats.tables.grid import CellGrid
from solver.formats.tables.header import find_header
from solver.formats.tables.mapping import MappingDraft, NeedsMapping, draft_mapping
from solver.formats.tables.numbers import is_number
from solver.formats.tables.parsed import ParsedTable
from solver.formats.tables.quantities import MOMENT, NUMBER, TEXT
from solver.formats.tables.reader import table_from


def _moment(key: str, *names: str) -> ColumnSpec:
    return ColumnSpec(key, MOMENT, names, required=False, sign="non-negative", cyclic=True)


def _number(key: str, *names: str) -> ColumnSpec:
    return ColumnSpec(key, NUMBER, names, required=False, sign="non-negative")


def _for_each_side(column: ColumnSpec) -> list[ColumnSpec]:
    """The column itself, and as `flap …` and `edge …`."""
    named = {side: tuple(f"{side} {name}" for name in column.names) for side in DIRECTIONS}
    return [column, *(replace(column, key=f"{s}_{column.key}", names=named[s]) for s in named)]


_CYCLES = ("count", "n", "neq", "nref", "number cycles", "cycles count", "cycles n")
_SLOPE = ("m", "slope m", "s n slope", "s n slope m", "exponent", "wohler exponent")
MOMENTS = ("amplitude", *DIRECTIONS)
MEANS = ("mean", "flap_mean", "edge_mean")
_BESIDE_POSITION = (
    replace(
        _moment("amplitude", "moment", "target", "load", "del", "damage equivalent load"),
        weak_names=("m", "ma", "m a", "meq", "mx", "my"),
    ),
    *(
        replace(_moment(side, f"{side} del", f"m{side}"), weak_names=(f"m {side}",))
        for side in DIRECTIONS
    ),
    ColumnSpec("mean", MOMENT, required=False, weak_names=("mm", "mmean")),
    *(ColumnSpec(key, MOMENT, required=False) for key in MEANS[1:]),
    ColumnSpec("direction", TEXT, required=False),
    *_for_each_side(_number("cycles", *_CYCLES)),
    _number("occurrences", "repetitions", "repeats"),
    *_for_each_side(ColumnSpec("slope", NUMBER, _SLOPE, False, "positive")),
    ColumnSpec("factor", NUMBER, ("factor included",), False, "positive"),
    ColumnSpec("positive_strength", MOMENT, ("tensile strength", "xt"), False, blank=NO_STRENGTH),
    ColumnSpec(
        "negative_strength", MOMENT, ("compressive strength", "xc"), False, blank=NO_STRENGTH
    ),
)
_POSITION = replace(ANY_POSITION, weak_names=(*ANY_POSITION.weak_names, "radius root"))
TARGET_TABLE = TableSpec("target table", (_POSITION, *_BESIDE_POSITION), one_of=MOMENTS)
_LISTED = tuple(replace(each, required=each.key == "cycles") for each in _BESIDE_POSITION)
ONE_STATION = TableSpec("cycle list", _LISTED, one_of=MOMENTS)

CUMULATIVE = re.compile(r"(?i)cumul|kumul|exceed|summenh|überschreit|overskrid|累[计积]|超越")
_COUNTS = re.compile(
    r"(?i)count|cycles|anzahl|h[äa]e?ufigkeit|zyklen|lastspiel|lastwechsel|schwingspiel|antal|cykl"
    r"|svingning|次数|频次|循环|^n[ _]?(i|eq|ref)?$"
)
_OCCURRENCES = re.compile(
    r"(?i)occurr?enc|repetit|repeat|multiplier|wiederhol|vorkomm|gentag|forekomst|重复|发生次数|出现次数"
)
_SCALE_WORD = re.compile(
    r"(?i)\b(millions?|million[e]?[nr]|mio|thousands?|tsd|tausend)\b|[百千]?万"
)
_OWN_SCALE = ("cycles", "occurrences")


def count_columns(headings: Sequence[Heading]) -> list[int]:
    """The columns whose headings speak of cycles, in however many words."""
    return [
        at
        for at, heading in enumerate(headings)
        if _COUNTS.search(heading.name)
        and not _is_moment(heading)
        and not direction_in(heading.name)
    ]


def by_slope(headings: Sequence[Heading]) -> list[int]:
    """The columns of moments that are headed only by their slope, as in `m=10 [kN m]`."""
    named = (re.fullmatch(r"m\s*=?\s*\d+([.,]\d)?", heading.name) for heading in headings)
    return [at for at, found in enumerate(named) if found and headings[at].unit != "-"]


def _is_moment(heading: Heading) -> bool:
    return bool(heading.unit and MOMENT.parse(heading.unit))


def parse_loads(grid: CellGrid, spec: TableSpec, reading: Reading) -> ParsedTable:
    """A moment column that does not say what it holds is left as it is written.

    The table's `draft` has the user's own options, so that a question asked of it keeps none of
    the choices that are made here.
    """
    options = reading.options
    if type(grid) is CellGrid:  # The rows of a transposed table are not those of its sheet.
        grid = without_parameters(grid, find_header(grid, spec).start)
    draft = draft_mapping(grid, find_header(grid, spec), spec, options)
    if spec is ONE_STATION and draft.indices.keys() & {"flap_cycles", "edge_cycles"}:
        spec = replace(spec, columns=_BESIDE_POSITION)  # It needs no plain column of counts.
    columns = _counts(draft) | _beside_each(draft) | _untied(draft, reading)
    indices = {**draft.indices, **{k: int(at) - 1 for k, at in columns.items() if at != "none"}}
    classes = [indices[key] for key in (*MOMENTS, *MEANS) if key in indices]
    if any(key.endswith("cycles") for key in indices):
        centred = with_midpoints(grid, classes, draft.header.start)
        reading.notes += [MIDPOINTS] * (centred is not grid)
        grid = centred
    scales = {
        key: _count_scale(draft.header.headings[indices[key]])
        for key in indices
        if key.endswith(_OWN_SCALE) and key not in options.units
    }
    # The `m` that ends `S-N slope m` is no metre.
    scales |= {key: 1.0 for key in indices if key.endswith("slope")}
    settled = options.replace(
        columns=options.columns | columns,
        units=dict.fromkeys(scales, "-") | options.units,
        moments="amplitude",
    )
    try:
        table = table_from(grid, spec, settled, reading.length)
    except NeedsMapping as error:
        asked = replace(error.draft, options=options)
        raise NeedsMapping(error.question, error.flag, asked, str(error.place)) from None
    numbers = {key: values * scales.get(key, 1.0) for key, values in table.numbers.items()}
    notes = [note for note in table.notes if "is read in -," not in note]
    draft = replace(table.draft, options=options.replace(columns=settled.columns))
    return replace(table, draft=draft, numbers=numbers, notes=tuple(notes))


def _counts(draft: MappingDraft) -> dict[str, str]:
    """The columns of counts and occurrences, and any value that only the first row gives."""
    headings, grid, start = draft.header.headings, draft.grid, draft.header.start
    taken = {at for key, at in draft.indices.items() if key not in _OWN_SCALE}
    repeats = [
        at for at, h in enumerate(headings) if _OCCURRENCES.search(h.name) and at not in taken
    ]
    counts = [at for at in count_columns(headings) if at not in taken and at not in repeats]
    counts = [at for at in counts if not CUMULATIVE.search(headings[at].name)] or counts
    if not counts and "cycles" not in draft.indices:  # A histogram's "occurrences" are its counts.
        counts, repeats = repeats, []
    found = {"cycles": counts, "occurrences": repeats}
    columns = {key: str(at[0] + 1) for key, at in found.items() if len(at) == 1}
    if "cycles" in columns and not repeats:
        columns["occurrences"] = "none"
    if "cycles" in draft.indices and draft.indices["cycles"] not in repeats:
        columns.pop("cycles", None)
    for key in (c.key for c in draft.spec.columns if c.key.endswith(("cycles", "slope", "factor"))):
        at = int(columns[key]) - 1 if key in columns else draft.indices.get(key)
        rows = [row for row in grid.rows[start + 1 : start + 400] if sum(map(is_number, row)) > 1]
        if at is not None and rows and all(len(row) <= at or row[at] == "" for row in rows):
            columns[key] = "none"
    if "factor" in draft.indices and "incl" not in headings[draft.indices["factor"]].name.lower():
        columns["factor"] = "none"  # A plain "load factor" may be one that is still to be applied.
    return {key: at for key, at in columns.items() if key not in draft.options.columns}


def _beside_each(draft: MappingDraft) -> dict[str, str]:
    """In `flap, mean, N, edge, mean, N`, each mean and N belongs to the direction before it."""
    sides = sorted((draft.indices[each], each) for each in DIRECTIONS if each in draft.indices)
    columns: dict[str, str] = {}
    for key in ("mean", "cycles", "slope") if len(sides) == 2 else ():
        lone = [draft.indices[key]] if key == "mean" and key in draft.indices else []
        found, owned = draft.ties.get(key, lone), [f"{side}_{key}" for _, side in sides]
        is_told = any(each in draft.options.columns for each in (key, *owned))
        if found and not is_told and draft.indices.keys().isdisjoint(owned):
            first, *rest = found
            if sides[0][0] < first < sides[1][0] and all(at > sides[1][0] for at in rest):
                columns |= {name: str(at + 1) for name, at in zip(owned, found, strict=False)}
                columns[key] = "none"
    return columns


def _count_scale(heading: Heading) -> float:
    """The million of `cycles [10^6]`, `cycles (millions)` or `次数（万次）`."""
    text = normalised(heading.text)
    if "%" in text:
        return 0.01
    if word := _SCALE_WORD.search(text):
        return readings(f"1 {word[0].lower().removesuffix('s')}").get("point", 1.0)
    if re.search(r"[\[(]\s*[xX×*]?\s*[Mk]\s*[\])]|\b[Mk]cycles", text):
        return 1e6 if re.search(r"M\s*[\])]|Mcycles", text) else 1e3
    powers = {
        max(number.readings.values())
        for number in find_numbers(text)
        if re.search(r"([\[(/×*]|\bx|\bin)\s*$", text[: number.start])
    }
    return next((power for power in powers if power in (1e3, 1e4, 1e5, 1e6, 1e9)), 1.0)


def _untied(draft: MappingDraft, reading: Reading) -> dict[str, str]:
    """Of several columns of one moment, that for the N or m given, or one that all repeat."""
    chosen = {}
    for key in MOMENTS:
        if key in draft.options.columns:
            continue
        rivals = [at for at, h in enumerate(draft.header.headings) if _is_moment(h)]
        rivals = [at for at in rivals if at in draft.ties.get(key, ()) or _is_rival(draft, key, at)]
        unnamed = key == "amplitude" and key in draft.lacking
        rivals = rivals or by_slope(draft.header.headings) * unnamed
        wanted = {"exponent": reading.options.exponent, "cycles": reading.options.table_cycles}
        fitting = rivals
        for name, value in wanted.items():
            stating = [at for at in fitting if (name, value) in _stated(draft, at)]
            fitting = stating or fitting
        if (rivals[1:] or (rivals and unnamed)) and (
            len(fitting) == 1 or _say_the_same(draft, key, fitting, reading)
        ):
            chosen[key] = str(fitting[0] + 1)
        elif rivals[1:]:
            _ask_basis(draft, fitting, reading)
    return chosen


def _ask_basis(draft: MappingDraft, rivals: Sequence[int], reading: Reading) -> None:
    """Columns for several m or N are chosen by that value, which serves both directions."""
    for key, option, symbol in (("exponent", "exponent", "m"), ("cycles", "table_cycles", "N")):
        values = [dict(_stated(draft, at)).get(key) for at in rivals]
        if all(values) and len(set(values)) > 1 and getattr(reading.options, option) is None:
            choices = {f"{v:.12g}": f"{symbol} = {format_number(v or 0)}" for v in values}
            question = f"there is a column of moments for each {symbol}"
            raise NeedsChoice(question, option, choices, draft.grid.file)


def _is_rival(draft: MappingDraft, key: str, at: int) -> bool:
    others = {index for name, index in draft.indices.items() if name != key}
    return (
        key in draft.indices
        and at not in others
        and bool(_stated(draft, at))
        and (direction_in(draft.header.headings[at].name) == (None if key == "amplitude" else key))
    )


def _stated(draft: MappingDraft, at: int) -> set[tuple[str, float | None]]:
    return {(each.key, each.value) for each in statements_in(draft.header.headings[at].text)}


def _say_the_same(draft: MappingDraft, key: str, rivals: Sequence[int], reading: Reading) -> bool:
    """Whether, as with an amplitude and its range, all give the same amplitudes."""
    if not all(draft.header.headings[at].measure for at in rivals):
        return False
    others = dict.fromkeys(draft.ties, "none")

    def read(at: int) -> ImportOptions:
        columns = draft.options.columns | others | {key: str(at + 1)}
        return draft.options.replace(columns=columns, moments="amplitude")

    try:
        first, *rest = (
            table_from(draft.grid, draft.spec, read(at), reading.length)[key] for at in rivals
        )
    except InputError:
        return False
    return all(np.allclose(first, each, rtol=0.01, atol=1e-3 * first.max()) for each in rest)
