"""What a table's positions are measured from, and whether they lie on the blade."""

import re
from typing import NamedTuple

import numpy as np

from solver.core.arrays import Floats
from solver.formats.options import Datum, NeedsChoice, NeedsNumber
from solver.formats.tables.account import Region, used_remark
from solver.formats.tables.columns import ANY_POSITION, ROTOR_AXIS, Heading, match_score
from solver.formats.tables.parsed import ParsedTable
from solver.formats.tables.quantities import FRACTIONS
from solver.formats.tables.vocabulary import STOP_WORDS, words_of

DATUMS = {"root": "The blade root", "hub": "The rotor axis", "tip": "The blade tip"}
SAME_PLACE = 1e-3

_PLACES: dict[Datum, str] = {
    "root": r"(?:blade |blatt|vinge)?(?:root|wurzel|flan[gs]\w*|rod(?:en)?\b)|叶根|根部",
    "hub": r"hub|nabe|nav|rotor ?(?:ax|cent|ach|mitt|zent|aks)|(?:axis|cent\w+) of rotation"
    r"|drehachse|轮毂|风轮中心|旋转中心",
    "tip": r"(?:blade |blatt|vinge)?(?:tip|spitze|spids)|叶尖",
}
_FROM = r"(?:\b(?:from|relative to|origin at|ab|vo[nm]|fra)\b|= ?0 (?:at|an|ved)|[距从自离以])"
_IN_TEXT = {
    datum: re.compile(rf"{_FROM} ?(?:the |der |dem |叶片)?(?:{words})", re.IGNORECASE)
    for datum, words in _PLACES.items()
}
_STRETCH = re.compile(
    rf"(?:\b(?:to|bis|til)\b|[到至]) ?(?:the |zur? |zum )?(?:{'|'.join(_PLACES.values())})", re.I
)


class Stations(NamedTuple):
    """`position` is from the root, row by row. `regions` hold any title that was used."""

    position: Floats
    datum: Datum
    notes: list[str]
    warnings: list[str]
    regions: list[Region]


def datum_in(text: str) -> Datum | None:
    """What a title says that positions are measured from; `from root to tip` is only an order."""
    said = [datum for datum, pattern in _IN_TEXT.items() if pattern.search(text)]
    if re.search(r"hub flange|nabenflansch", text, re.IGNORECASE):
        return "root"
    return said[0] if len(said) == 1 and not _STRETCH.search(text) else None


def stated_datum(table: ParsedTable) -> tuple[Datum | None, list[Region]]:
    """By the heading, or else by a title. A flag serves only where neither says."""
    heading = table.heading("position")
    titles = [(datum, title) for title in table.titles if (datum := datum_in(title.text))]
    said = {datum for datum, _ in titles}
    named = _heading_datum(heading) or (said.pop() if len(said) == 1 else None)
    label = f"positions from {DATUMS.get(str(named), '').lower()}"
    return named, [used_remark(title, label) for datum, title in titles if datum == named]


def _heading_datum(heading: Heading) -> Datum | None:
    if heading.says("root"):
        return "root"
    if heading.says("tip"):
        return "tip"
    return "hub" if heading.says(*ROTOR_AXIS, "hub", "rotor radius") else None


def is_radius(heading: Heading) -> bool:
    """Such a heading is used for the distance from the root as well as from the rotor axis."""
    words = words_of(heading.name) - STOP_WORDS - {"fraction", "position", "station"}
    return words == {"r"} or "radius" in words or "r/R" in heading.text.replace(" ", "")


def is_fraction(table: ParsedTable) -> bool:
    column = next(column for column in table.draft.columns if column.key == "position")
    return table.draft.unit(column)[0] in FRACTIONS


def which_datum(question: str, file: str, *datums: str) -> NeedsChoice:
    return NeedsChoice(question, "positions_from", {d: DATUMS[d] for d in datums}, file)


def from_root(table: ParsedTable, length: float | None, hub_radius: float | None) -> Stations:
    """The stations of a table of loads or fixtures, for a blade whose sizes may not be known.

    A `hub_radius` of zero is a project's default, and counts as not known. A station that is
    off the blade is refused with its cell.
    """
    options, file = table.draft.options, table.draft.grid.file
    length = length or options.length
    hub = (hub_radius or None) if options.hub_radius is None else options.hub_radius
    datum, regions = stated_datum(table)
    notes: list[str] = []
    warnings: list[str] = []
    datum = datum or options.positions_from or _likely_datum(table, length, hub, warnings)
    position = table["position"]
    if datum == "tip":
        if length is None:
            question = "positions are measured from the tip, and the blade's length is not given"
            raise NeedsNumber(question, "length", file)
        position = length - position
        notes.append(f"Positions are measured from the tip, which is {length:g} m from the root.")
    elif datum == "hub":
        if hub is None:
            question = "positions are measured from the rotor axis, and no hub radius is given"
            raise NeedsNumber(question, "hub_radius", file)
        if length and is_fraction(table):  # Of the rotor's radius, not of the blade.
            position = position * (length + hub) / length
        position = position - hub
        notes.append(f"Positions are measured from the rotor axis, {hub:g} m inboard of the root.")
    slack = SAME_PLACE * (length or 1.0)
    for row in np.flatnonzero((position < -slack) | (position > (length or np.inf) + slack))[:1]:
        cause = f"{table['position'][row]:g} m"
        cause += f" from {DATUMS[datum].lower()}" * (datum != "root") + " is not on the blade"
        raise table.error(row, "position", cause + (f" of {length:g} m" if length else ""))
    return Stations(np.clip(position.round(12), 0, length), datum, notes, warnings, regions)


def _is_unknown(table: ParsedTable) -> bool:
    """Whether the column was taken for its unit alone, so that its name may give another datum."""
    told = "position" in table.draft.options.columns
    return not told and not match_score(ANY_POSITION, table.heading("position"))


def _likely_datum(
    table: ParsedTable, length: float | None, hub: float | None, warnings: list[str]
) -> Datum:
    low, high = float(table["position"].min()), float(table["position"].max())
    heading, file = table.heading("position"), table.draft.grid.file
    name, radial = table.draft.describe("position"), is_radius(heading)
    beyond = length is not None and high > length * (1 + SAME_PLACE)
    if radial and length and low > 0 and hub != 0 and is_fraction(table):
        if hub and abs(low * (length + hub) / length - hub) <= SAME_PLACE * length:
            return "hub"
        question = f"{name} could be a share of the blade's length or of the rotor's radius"
        raise which_datum(question, file, "root", "hub")
    if hub == 0 or low < (hub or 0) - SAME_PLACE or low == 0:
        return "root"
    at_hub = hub is not None and abs(low - hub) <= SAME_PLACE
    fits = hub is not None and (length is None or high - hub <= length * (1 + SAME_PLACE))
    if radial and fits and (at_hub or beyond):
        return "hub"
    if beyond and fits:
        question = f"{high:g} m is beyond the tip, unless it is measured from the rotor axis"
        raise which_datum(question, file, "hub", "root")
    if radial and (hub is not None or words_of(heading.name) != {"r"}):
        question = f"{name} could be measured from the blade root or from the rotor axis"
        raise which_datum(question, file, "root", "hub")
    if radial or at_hub or _is_unknown(table):
        reason = f"starts at the hub radius, {low:g} m, but is" if at_hub else "is"
        warnings.append(
            f"{name} {reason} taken as the distance from the blade root. If it is measured from "
            "the rotor axis, give --positions-from hub."
        )
    return "root"
