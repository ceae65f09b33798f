"""The columns of each kind of table, and the matching of headings to them."""

import re
import unicodedata
from collections.abc import Mapping, Sequence, Set
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import Literal

from solver.formats.tables.quantities import (
    FRACTIONS,
    LEADING_POWER,
    LENGTH,
    MOMENT,
    SCALE,
    SPAN,
    STIFFNESS,
    Quantity,
    is_scale,
    is_unit,
    scale_of,
)
from solver.formats.tables.vocabulary import STOP_WORDS, words_of
from solver.formats.target_options import CycleMeasure

EXACT = 100
_MEASURES = frozenset({"range", "amplitude"})
_GAP = re.compile(r"\s+in\s+|\s*[/,:]\s*|[\s_]+|(?<=\w)-|(?=%)|(?<=[一-鿿])(?=[A-Za-z°])")
_TIMES = r"(?<!\d)(?<!\d )(?:(?<![A-Za-z])[xX]|[×*·/]|\bin )\s*"
_MARKED_SCALE = re.compile(rf"{_TIMES}({SCALE})(?!\s*(?:cycles|%|次))")
_ANY_SCALE = re.compile(rf"(?:{_TIMES}|(?<![^\s(\[_])(?!100\b))({SCALE})(?!\s*%)")
_BRACKETED_SCALE = re.compile(rf"[\[(]\s*({SCALE})\s*[\])]")
_OF_LOADS = _MEASURES | {"moment", "load", "target", "del", "flap", "edge"}
_SYMBOLS = frozenset("rzsl")
_NOT_POSITIONS = ("chord", "thickness", "offset", "centre", "gravity", "prebend", "width", "height")
_BRACKETS = re.compile(r"\[([^\[\]]*)\]|\(([^()]*)\)|【([^【】]*)】|\{([^{}]*)\}")


@dataclass(frozen=True, eq=False)
class ColumnSpec:
    """`names` are English headings besides the key; the vocabulary adds their other forms.

    `implied` gives the unit that a heading has by its name alone. A `cyclic` column must say
    whether it holds ranges or amplitudes, and is read as amplitudes. An empty cell is an error
    unless `blank` gives its value. A heading with one of the `weak_names` names yields to any other
    exact one, and a heading with a `excluded` phrase is never this column. With `by_unit`, the
    only heading with a fitting unit is this column whatever its name. `qualifiers` are words that
    may stand beside any of the names. `doubtful` maps a phrase to what the values may then be, and
    the user is asked.
    """

    key: str
    quantity: Quantity
    names: tuple[str, ...] = ()
    required: bool = True
    sign: Literal["any", "non-negative", "positive"] = "any"
    cyclic: bool = False
    blank: float | None = None
    implied: Mapping[str, str] = field(default_factory=dict)
    weak_names: tuple[str, ...] = ()
    excluded: tuple[str, ...] = ()
    by_unit: bool = False
    doubtful: Mapping[str, str] = field(default_factory=dict)
    qualifiers: frozenset[str] = frozenset()

    @property
    def label(self) -> str:
        return self.key.replace("_", " ")


@dataclass(frozen=True)
class TableSpec:
    """`ordered_by` names a column that must rise or fall; the rows are returned rising.

    At least one of the optional columns in `one_of` must be present. A column that is left over
    draws no warning if its heading has one of the `harmless` phrases.
    """

    name: str
    columns: tuple[ColumnSpec, ...]
    ordered_by: str | None = None
    one_of: tuple[str, ...] = ()
    min_rows: int = 1
    harmless: tuple[str, ...] = ()

    def is_met_by(self, keys: Set[str]) -> bool:
        needed = {column.key for column in self.columns if column.required}
        return bool(keys) and needed <= keys and bool(not self.one_of or keys & set(self.one_of))


ROTOR_AXIS = ("hub centre", "rotor centre", "rotor axis")
POSITION = ColumnSpec(
    "position",
    SPAN,
    (
        *("span", "span position", "station", "station position", "position root"),
        *("span position root", "radius position", "span length", "span station"),
    ),
    weak_names=("r", "z", "x", "l", "length", "section"),
    excluded=("tip", *ROTOR_AXIS),
    sign="non-negative",
    doubtful=dict.fromkeys(("previous", "spacing"), "steps from row to row, not from the root"),
    implied=dict.fromkeys(
        ("span fraction", "fraction", "fraction position", "span fraction position", "eta"), "-"
    )
    | {"length fraction": "-"},
)
ANY_POSITION = replace(
    POSITION,
    weak_names=(*POSITION.weak_names, "s", "radius", "radius fraction", "rotor radius"),
    excluded=(),
    qualifiers=frozenset({"root", "tip", "hub", "rotor", "centre", "axis", "measured", "position"}),
)
"""Measured from the root, the rotor axis or the tip; `positions.from_root` tells which."""


@dataclass(frozen=True)
class Heading:
    text: str
    name: str
    unit: str | None = None
    scale: str = ""
    """A power of ten that waits for a unit, from another row or from the user."""

    def scaled(self, scale: str) -> "Heading":
        if self.unit and scale:
            return replace(self, unit=f"{scale} {self.unit}", scale="")
        return replace(self, scale=scale)

    def says(self, *phrases: str) -> bool:
        return any(words_of(phrase) <= words_of(self.name) for phrase in phrases)

    @property
    def measure(self) -> CycleMeasure | None:
        said = words_of(self.name) & _MEASURES
        return None if len(said) != 1 else "range" if "range" in said else "amplitude"


@lru_cache(maxsize=4096)
def parse_heading(text: str) -> Heading:
    """Splits `mass [kg/m]`, `mass (kg/m)`, `mass in kg/m` or `mass_kg_m` into name and unit."""
    plain = "".join(
        unicodedata.normalize("NFKC", letter) if letter > "\u3300" or letter.isspace() else letter
        for letter in text[:200].lstrip("#!% '").rstrip("*†‡ ")
    )
    if ratio := re.fullmatch(r"[rxzsRXZ] ?/ ?[RL](?: ?[\[(](?:[-–1]|(%))[\])])?", plain.strip()):
        return Heading(text, "position", ratio[1] or "-")
    if re.fullmatch(r"% ?(of )?(blade )?(span|length)", text, re.IGNORECASE):
        return Heading(text, plain, "%")
    name, unit = _name_and_unit(plain)
    # In `amplitude at 2 x 10^6 [kN m]` or `amplitude (1e7) [kN m]` the power counts cycles.
    power = (_MARKED_SCALE if not unit or MOMENT.parse(unit) else _ANY_SCALE).search(name)
    if not (power or unit or words_of(name) & _OF_LOADS):
        power = _BRACKETED_SCALE.search(name)
    if power is None:
        return Heading(text, name.strip(), unit)
    name = re.sub(r"\(\s*\)|\[\s*\]", "", f"{name[: power.start()]} {name[power.end() :]}")
    # `EI × 1e-6` can only mean that the column holds that product.
    inverse = bool(unit and STIFFNESS.parse(unit)) and scale_of(power[1]) < 1
    scale = f"{1 / scale_of(power[1]):.0e}" if inverse else power[1]
    return Heading(text, name.strip(), unit).scaled(scale)


def _name_and_unit(plain: str) -> tuple[str, str | None]:
    groups = [(match, match[match.lastindex or 0].strip()) for match in _BRACKETS.finditer(plain)]
    units = [group for group in groups if is_unit(group[1])]
    units = units or [
        (match, inner)
        for match, inner in groups
        if match[0].startswith("[") and inner and not words_of(inner) & _MEASURES
        if not is_scale(inner)
    ]
    if units:
        match, unit = units[-1]
        return f"{plain[: match.start()]} {plain[match.end() :]}", unit
    for gap in _GAP.finditer(plain):
        name, unit = plain[: gap.start()], plain[gap.end() :]
        # `load kN/mm` has a unit that is not known, which is not the same as millimetres.
        ratio = "/" in unit and all(map(is_unit, unit.split("/"))) and "/" not in gap[0]
        if (
            name
            and unit != "1"
            and (unit != "in" or not gap[0].isspace())
            and (ratio or is_unit(unit))
        ):
            # In `amplitude_1e6_kNm` the power may be a scale or the cycles, so the user is asked.
            doubtful = gap[0] in ("_", " ") and LEADING_POWER.match(unit) and MOMENT.parse(unit)
            return name, None if doubtful else unit
    return plain, None


def implied_unit(column: ColumnSpec, heading: Heading) -> str | None:
    words = words_of(heading.name) - STOP_WORDS
    named = (unit for name, unit in column.implied.items() if words_of(name) - STOP_WORDS == words)
    return next(named, column.quantity.implied)


@lru_cache(maxsize=2**15)
def match_score(column: ColumnSpec, heading: Heading) -> int:
    """0 for no match; under `EXACT` for a heading that holds a name among other words."""
    words = words_of(heading.name)
    if heading.says(*column.excluded):
        return 0
    unit = column.quantity.parse(heading.unit) if heading.unit else None
    ignored = STOP_WORDS | _MEASURES if column.cyclic else STOP_WORDS
    measured = column.cyclic and heading.measure is not None
    best = 0
    for name in (column.label, *column.names, *column.weak_names, *column.implied):
        core = words_of(name) - ignored
        related = bool(core or words_of(name) & words or measured)
        if (
            not core and name in column.weak_names
        ):  # `Section` with no length unit is only a number.
            related = related and unit is not None and unit[0] not in FRACTIONS
        if related and words - ignored == core:
            # Among rivals: a fitting unit, then metres over fractions, then the plainest name.
            fit = 0 if unit is None else EXACT + 8 * (unit[0] not in FRACTIONS)
            plainness = (name == column.label) + (name not in column.weak_names)
            best = max(best, EXACT + fit + 4 * measured + plainness)
        elif core and unit and core <= words and _is_qualified(column, words, core):
            best = max(best, EXACT + 4 * (unit[0] not in FRACTIONS))
        elif related and unit and core <= words and _is_distinctive(column, name, core):
            best = max(best, 1 + len(core))
    return best


def _is_qualified(column: ColumnSpec, words: frozenset[str], core: frozenset[str]) -> bool:
    """`radius from root` is a position, but `root radius` is not."""
    rest = words - STOP_WORDS - core - (_SYMBOLS if column.qualifiers else set())
    return rest <= column.qualifiers and (not rest or "of" in words or "position" in words)


def _is_distinctive(column: ColumnSpec, name: str, core: frozenset[str]) -> bool:
    """Whether a name still says what a column is when other words stand beside it."""
    return name not in column.weak_names and max(map(len, core), default=3) > 2


def match_columns(spec: TableSpec, headings: Sequence[Heading]) -> dict[str, list[int]]:
    """The headings that suit each column best. More than one is a tie."""
    claims: dict[str, dict[int, int]] = {}
    for index, heading in enumerate(headings):
        scores = [match_score(column, heading) for column in spec.columns] if heading.name else [0]
        best = max(scores)
        if best >= EXACT or (best and scores.count(best) == 1):
            claims.setdefault(spec.columns[scores.index(best)].key, {})[index] = best
    taken = {index for scores in claims.values() for index in scores}
    for column in spec.columns:
        if column.by_unit and claims and column.key not in claims:
            free = (at for at, heading in enumerate(headings) if at not in taken and heading.unit)
            fitting = [at for at in free if column.quantity.is_surely(headings[at].unit)]
            if len(fitting) == 1 and not headings[fitting[0]].says(*column.excluded):
                claims[column.key] = {fitting[0]: 1}
    if claims and any(c.quantity is SPAN and c.qualifiers for c in spec.columns):
        claims = _position_by_unit(headings, taken) | claims
    return {
        key: [index for index, score in scores.items() if score == max(scores.values())]
        for key, scores in claims.items()
    }


def _position_by_unit(headings: Sequence[Heading], taken: Set[int]) -> dict[str, dict[int, int]]:
    """A length under an unknown name, in the first column that has a unit."""
    first = next((at for at, h in enumerate(headings) if h.unit not in (None, "-")), None)
    if first is None or first in taken or headings[first].says(*_NOT_POSITIONS):
        return {}
    return {"position": {first: 1}} if LENGTH.parse(str(headings[first].unit)) else {}
