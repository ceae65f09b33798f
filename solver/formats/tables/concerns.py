"""What a heading or a line of text looks as if it sets, when a reader has not used it."""

import re
from collections.abc import Iterable, Iterator
from typing import Literal

from solver.core.numbers import normalised
from solver.formats.tables.columns import ANY_POSITION, EXACT, Heading, match_score
from solver.formats.tables.quantities import (
    FORCE,
    LINE_MASS,
    MASS,
    MOMENT,
    STIFFNESS,
    Quantity,
)
from solver.formats.tables.vocabulary import words_of

Concern = Literal[
    "mass", "stiffness", "load", "position", "N", "m", "count", "direction", "scale", "validity"
]
Concerns = frozenset[Concern]

WORDING: dict[Concern, str] = {
    "mass": "a mass",
    "stiffness": "a stiffness",
    "load": "a load",
    "position": "a position",
    "N": "the number of cycles",
    "m": "the S-N slope",
    "count": "a count",
    "direction": "a direction",
    "scale": "a factor",
    "validity": "a correction or a restriction",
}
EVERY_CONCERN: Concerns = frozenset(WORDING)

_BY_UNIT: tuple[tuple[Quantity, Concern], ...] = (
    (MASS, "mass"),
    (LINE_MASS, "mass"),
    (STIFFNESS, "stiffness"),
    (MOMENT, "load"),
    (FORCE, "load"),
)
_BY_WORD: dict[str, Concern] = {
    **dict.fromkeys(("mass", "ballast"), "mass"),
    "stiffness": "stiffness",
    **dict.fromkeys(("amplitude", "range", "moment", "load", "del"), "load"),
    **dict.fromkeys(("cycles", "neq", "nref"), "N"),
    **dict.fromkeys(("slope", "wohler", "woehler", "exponent"), "m"),
    **dict.fromkeys(("count", "quantity", "occurrences", "probability", "hours"), "count"),
    **dict.fromkeys(("factor", "gamma", "γ", "psf"), "scale"),
}
_IN_TEXT: dict[Concern, re.Pattern[str]] = {
    "N": re.compile(r"\b[Nn][_ ]?(?:eq|ref|test)?\s*[=:]\s*\d"),
    "m": re.compile(r"\b[mk]\s*[=:]\s*\d"),
    "scale": re.compile(
        r"(?<![\d\w])(?<!\d )[x×*] ?(?:10\^|1e|10{2,})|\bin (?:10\^|1e\d|1[ .,']?000|thousand"
        r"|million|tausend|tusind)|(?:\+(?!/)|\b(?:add|plus|zzgl\.?)) ?\d[\d.,]* ?%(?! ?/)"
        r"|\b(?:multipl|divid|scaled|skaliert)|乘以",
        re.IGNORECASE,
    ),
    "position": re.compile(
        r"(?:station|position|distance|abst[aä]nd|afstand|maße).{0,20}\b(?:measured|gemessen|målt) "
        r"(?:from|ab|vo[nm]|fra)\b(?! (?:the |der )?(?:blade |blatt)?(?:root|wurzel|rod))"
        r"|(?:adapter|extender|spacer|适配器|过渡段).{0,24}\d ?(?:mm|m|ft|in)\b",
        re.IGNORECASE,
    ),
    "validity": re.compile(
        r"(?:\b(?:(?:changed|corrected|revised|updated|raised|reduced) to|should (?:be|read)"
        r"|instead of|(?:geändert|korrigiert) (?:auf|zu)|(?:ændret|rettet) til|statt)"
        r"|[改正]为) ?\d|(?:m/s|DLC ?[\d.]+)\W+(?:only|nur)\b"
        r"|\b(?:only|nur|kun)\b.{0,16}(?:m/s|DLC)"
        r"|half[ -](?:shell|model)|halbschale|halbmodell|"
        r"\b(?:obsolete|superseded|outdated|invalid|not valid|do not use|removed|deleted|cancell?ed"
        r"|not (?:installed|mounted|fitted|used)|veraltet|ungültig|entfällt|entfernt|udgået"
        r"|ugyldig|fjernet|nicht (?:montiert|verwenden))\b|作废|废弃|已拆除|取消|未安装",
        re.IGNORECASE,
    ),
}
_LEFT_OUT = re.compile(
    r"\b(?:excl|without|not includ|ohne|zzgl|zuzüglich|nicht enthalten|uden|ekskl)"
    r"|不含|不包[含括]|未计",
    re.IGNORECASE,
)
_OTHER_PARTS = re.compile(
    r"\W*(?:floating )?(?:tower|nacelle|generator|monopile|hub mass|turm|gondel|tårn"
    r"|塔[架筒]|机舱)",
    re.IGNORECASE,
)
_UNIT_WORD = re.compile(r"[A-Za-z]+(?:[ ·*.-]?(?:mm|m|ft|in)(?![A-Za-z]))?(?:\^?2)?(?:/[a-z]+)?")
_NOT_A_SETTING = re.compile(
    r"\d+[-/.]\d+[-/.]\d+|\b(?:rev|revision|version|ver|v|page|seite|table|tabelle|tabel|no|nr)\b"
    r"\.? ?[\d.]+|表 ?[\d.-]+|\b[A-Za-z]+-?\d[\w.-]*",
    re.IGNORECASE,
)


def units_in(text: str) -> Iterator[tuple[str, bool]]:
    """Each word that may be a unit, and whether a number stands before it."""
    text = normalised(text)
    for word in _UNIT_WORD.finditer(text):
        yield word[0], text[: word.start()].rstrip()[-1:].isdigit()


def is_of_another_part(name: str) -> bool:
    """Whether a sheet's name or a line is about the turbine's tower, nacelle or support."""
    return bool(_OTHER_PARTS.match(name))


def concerns_of_text(text: str) -> Concerns:
    """A title that only names its subject, such as `Mass and stiffness`, sets nothing."""
    text = normalised(text[:2000])
    if is_of_another_part(text):
        return frozenset()
    words = {word for at in range(0, len(text), 150) for word in words_of(text[at : at + 200])}
    found = {concern for concern, pattern in _IN_TEXT.items() if pattern.search(text)}
    units = [unit for unit, counted in units_in(text) if len(unit) > 1 or counted]
    found |= _of_units(units)
    if re.search(r"\d", _NOT_A_SETTING.sub("", text)):
        found |= {_BY_WORD[word] for word in words & _BY_WORD.keys()}
    if _LEFT_OUT.search(text):
        found |= {_BY_WORD[word] for word in words & _BY_WORD.keys()}
    if words & {"tip", "hub", "axis", "centre"} and words & {"position", "measured", "station"}:
        found.add("position")
    if "offset" in words and words & {"position", "station", "root"}:
        found.add("position")
    if len(words & {"flap", "edge"}) == 1:
        found.add("direction")
    return frozenset(found)


def concerns_of_heading(heading: Heading) -> Concerns:
    words = words_of(heading.name)
    found = _of_units([heading.unit] if heading.unit else [])
    if heading.unit and FORCE.parse(heading.unit) and words & {"shear", "axial", "stiffness"}:
        return frozenset() if "axial" in words else frozenset({"stiffness"})
    if not found:
        found = {_BY_WORD[word] for word in words & _BY_WORD.keys()}
    if words in ({"n"}, {"number"}) and heading.name != "number":
        found |= {"N", "count"}
    if words in ({"m"}, {"k"}) and not found:
        found.add("m")
    if words & {"direction", "angle", "sector"}:
        found.add("direction")
    if words & {"active", "status"}:
        found.add("validity")
    if match_score(ANY_POSITION, heading) >= EXACT:
        found.add("position")
    return frozenset(found)


def _of_units(units: Iterable[str]) -> set[Concern]:
    return {concern for unit in units for kind, concern in _BY_UNIT if kind.is_surely(unit)}


def worded(concerns: Concerns) -> str:
    *others, last = (text for concern, text in WORDING.items() if concern in concerns)
    return f"{', '.join(others)} or {last}" if others else last
