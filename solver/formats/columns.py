"""What a kind of table holds, and which heading means which column."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Literal

from solver.formats.options import CycleMeasure
from solver.formats.quantities import FRACTIONS, SPAN, Quantity, is_unit
from solver.formats.vocabulary import FILLERS, words_of

EXACT = 100
_MEASURES = frozenset({"range", "amplitude"})
_BRACKETS = re.compile(r"\[([^\[\]]*)\]|\(([^()]*)\)|【([^【】]*)】|\{([^{}]*)\}")


@dataclass(frozen=True, eq=False)
class Column:
    """`names` are English headings besides the key; the vocabulary adds their other forms.

    `implied` gives the unit that a heading has by its name alone. A `cyclic` column must say
    whether it holds ranges or amplitudes, and is read as amplitudes. An empty cell is an error
    unless `blank` gives its value.
    """

    key: str
    quantity: Quantity
    names: tuple[str, ...] = ()
    required: bool = True
    sign: Literal["any", "non-negative", "positive"] = "any"
    cyclic: bool = False
    blank: float | None = None
    implied: Mapping[str, str] = field(default_factory=dict)

    @property
    def label(self) -> str:
        return self.key.replace("_", " ")


@dataclass(frozen=True)
class TableSpec:
    """`ordered_by` names a column that must rise or fall; the rows are returned rising.

    At least one of the optional columns in `one_of` must be present.
    """

    name: str
    columns: tuple[Column, ...]
    ordered_by: str | None = None
    one_of: tuple[str, ...] = ()
    min_rows: int = 1


POSITION = Column(
    "position",
    SPAN,
    (
        *("span", "span position", "station", "station position", "position root", "r", "z", "x"),
        *("span position root", "radius position", "span length", "length"),
    ),
    sign="non-negative",
    implied=dict.fromkeys(
        ("span fraction", "fraction", "fraction position", "span fraction position", "eta"), "-"
    )
    | dict.fromkeys(("r/L", "x/L", "z/L", "length fraction"), "-"),
)


@dataclass(frozen=True)
class Heading:
    text: str
    name: str
    unit: str | None = None

    @property
    def measure(self) -> CycleMeasure | None:
        said = words_of(self.name) & _MEASURES
        return None if len(said) != 1 else "range" if "range" in said else "amplitude"


@lru_cache(maxsize=4096)
def parse_heading(text: str) -> Heading:
    """Parts `mass [kg/m]`, `mass (kg/m)`, `mass in kg/m` or `mass_kg_m` into name and unit."""
    plain = "".join(
        unicodedata.normalize("NFKC", letter) if letter > "\uff00" else letter
        for letter in text[:200].lstrip("#!% ")
    )
    groups = [(match, match[match.lastindex or 0].strip()) for match in _BRACKETS.finditer(plain)]
    units = [group for group in groups if is_unit(group[1])]
    units = units or [
        (match, inner)
        for match, inner in groups
        if match[0].startswith("[") and inner and not words_of(inner) & _MEASURES
    ]
    if units:
        match, unit = units[-1]
        return Heading(text, f"{plain[: match.start()]} {plain[match.end() :]}".strip(), unit)
    for gap in re.finditer(r"\s+in\s+|\s*[/,:]\s*|[\s_]+|(?<=\w)-|(?=%)", plain):
        name, unit = plain[: gap.start()], plain[gap.end() :]
        # `load kN/mm` has a unit that is not known, which is not the same as millimetres.
        ratio = "/" in unit and all(map(is_unit, unit.split("/"))) and "/" not in gap[0]
        if name and unit != "1" and (ratio or is_unit(unit)):
            return Heading(text, name, unit)
    return Heading(text, plain.strip())


def implied_unit(column: Column, heading: Heading) -> str | None:
    words = words_of(heading.name) - FILLERS
    named = (unit for name, unit in column.implied.items() if words_of(name) - FILLERS == words)
    return next(named, column.quantity.implied)


@lru_cache(maxsize=2**15)
def match_score(column: Column, heading: Heading) -> int:
    """0 for no match; under `EXACT` for a heading that holds a name among other words."""
    words = words_of(heading.name)
    unit = column.quantity.parse(heading.unit) if heading.unit else None
    ignored = FILLERS | _MEASURES if column.cyclic else FILLERS
    measured = column.cyclic and heading.measure is not None
    best = 0
    for name in (column.label, *column.names, *column.implied):
        core = words_of(name) - ignored
        related = bool(core or words_of(name) & words or measured)
        if related and words - ignored == core:
            # Among rivals: a fitting unit, then metres over fractions, then the plainest name.
            fit = 0 if unit is None else EXACT + 4 * (unit[0] not in FRACTIONS)
            best = max(best, EXACT + fit + 2 * measured + (name == column.label))
        elif related and unit and core <= words and max(map(len, core), default=3) > 2:
            best = max(best, 1 + len(core))
    return best


def match_columns(spec: TableSpec, headings: Sequence[Heading]) -> dict[str, list[int]]:
    """The headings that suit each column best. More than one is a tie."""
    claims: dict[str, dict[int, int]] = {}
    for index, heading in enumerate(headings):
        scores = [match_score(column, heading) for column in spec.columns] if heading.name else [0]
        best = max(scores)
        if best >= EXACT or (best and scores.count(best) == 1):
            claims.setdefault(spec.columns[scores.index(best)].key, {})[index] = best
    return {
        key: [index for index, score in scores.items() if score == max(scores.values())]
        for key, scores in claims.items()
    }
