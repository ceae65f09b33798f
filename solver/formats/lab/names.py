"""The direction and the station in a title, or in the name of a file, a sheet or a channel."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from solver.blade.modes import Direction
from solver.core.numbers import find_numbers, normalised
from solver.formats.tables.quantities import LENGTH
from solver.formats.tables.vocabulary import words_of

_START, _END = (
    r"(?:(?<![^\W\d_])|(?<=[一-鿿])|(?-i:(?<=[a-z])(?=[A-Z])|(?<=\bM)))",
    r"(?-i:(?![a-zæøåäöü]))",
)
_DIRECTION = re.compile(
    rf"(?P<flap>{_START}(?:flap|flatwise|flp{_END}|schlag(?!wort|zeile)|out[\W_]?of[\W_]?plane)"
    r"|挥舞|揮舞|拍打|面外)"
    rf"|(?P<edge>{_START}(?:edge(?:wise|vis)?{_END}|edg{_END}|chordwise|lead[\W_]?lag|schwenk"
    rf"|kant(?:{_END}|vis|ret|mom|last|bøj|ud|test)|in[\W_]?plane)|摆振|擺振|摆阵|面内)",
    re.IGNORECASE,
)
_BLADE_EDGE = re.compile(r"(leading|trailing|cutting)[\s_-]*(?=edge)", re.IGNORECASE)

_UNIT = re.compile(r"[\s_]*(mm|cm|m|ft|meters?|metres?|米|毫米|%)(?![A-Za-zæøåäöü\d^]|\s*=|/[a-z])")
_AT_STATION = re.compile(
    r"(station|section|sect?|position|pos|span|schnitt|stelle|snit|sektion|radius|截面|位置|站位|展向"
    r"|@|(?<![a-z])(at|bei|ved|[rzsx]))[\s_.:=,]*$",
    re.IGNORECASE,
)
_OTHER_LENGTH = re.compile(
    r"(blade|blatt|vinge|length|länge|laenge|længde|rotor|diameter|durchmesser|hub|nabe|nav|height"
    r"|höhe|højde|chord|叶片|长度?|直径|高度|(?<![a-z])(b|l|d|lm|wt))([\s_]*(radius|type))?[\s_.:=-]*$",
    re.IGNORECASE,
)
_OF_BLADE = re.compile(
    r"[\s_-]*(long|lang|(rotor)?(blade|blatt)|vinge|rotor|级?叶片|长)(?![\s_-]*(station|sec))",
    re.IGNORECASE,
)
_OF_SPAN = re.compile(r"[\s_]*(of )?(blade )?(span|length|L\b|blattl|展|叶片长)", re.IGNORECASE)
_FROM_HUB = re.compile(r"(radius|半径|(?<![a-z])r)[\s_.:=,]*$", re.IGNORECASE)
_COUNTER = re.compile(
    r"(?<![a-z])(run|rev|v|case|dlc|lc|no|nr|sg|dms|gauge|ch|channel|blade|b|sec|section|station)"
    r"[\s_]*$",
    re.IGNORECASE,
)
_SPLIT_DECIMAL = re.compile(r"(?<![\d.,])(\d{1,3})([_-])(\d{1,3})(?=[\s_]?m(?![A-Za-z]))")
_AS_DATUM = re.compile(
    r"(\b(from|to|of|ab|vo[nm]|zu[rm]|fra|til)[\s_]+(the |der |dem )?"
    r"(blade |blatt|vinge)?|[距从离])"
    r"(root|wurzel|flan\w+|anschluss|rod(en)?|叶根|根部)|root[\s_-]*(ax[ei]s|coord|frame|system|mean)",
    re.IGNORECASE,
)
_ROOT = re.compile(r"(?<![a-z])rod(en)?(?![a-z])|blattwurzel|blattanschluss", re.IGNORECASE)


class Station(NamedTuple):
    """Metres, or a share of the blade's length if `is_fraction`. A radius may be from the hub."""

    value: float
    is_fraction: bool = False
    is_radius: bool = False


class Mention(NamedTuple):
    direction: Direction
    start: int
    end: int


def directions_mentioned(text: str) -> Iterator[Mention]:
    """Each direction in running text, in which the leading or the trailing edge is none."""
    edges = {found.end() for found in _BLADE_EDGE.finditer(text)}
    for found in _DIRECTION.finditer(text):
        if found.start() not in edges:
            yield Mention("flap" if found["flap"] else "edge", *found.span())


def direction_in(text: str) -> Direction | None:
    """The one direction that a name or a label mentions."""
    said = {*words_of(text) & {"flap", "edge"}}
    said |= {each.direction for each in directions_mentioned(text)}
    return None if len(said) != 1 else "flap" if "flap" in said else "edge"


def position_in(text: str) -> float | None:
    """The metres in a name such as `flap 12.5 m` or `root edge`, if it has one reading."""
    found = stations_in(text)
    return found[0].value if len(found) == 1 and not found[0].is_fraction else None


def stations_in(text: str) -> list[Station]:
    """Each length that could be the station. More than one leaves it in doubt."""
    text = normalised(text[:1000])
    labelled: list[Station] = []
    bare: list[Station] = []
    for spelling in dict.fromkeys(_with_decimals(text, joined) for joined in (True, False)):
        for station, is_labelled in _lengths(spelling):
            (labelled if is_labelled else bare).append(station)
    found = list(dict.fromkeys(labelled or bare))
    text = _AS_DATUM.sub(" ", text)
    at_root = "root" in words_of(text) or _ROOT.search(text)
    return found or [Station(0.0)] * bool(at_root)


def _with_decimals(text: str, joined: bool) -> str:
    """`12_5m` is 12.5 m. In `run_3_5m` or `flap_01_20m` the first number may only be a counter."""

    def spelt(found: re.Match[str]) -> str:
        whole, mark, part = found.groups()
        before = text[: found.start()]
        numbered = _COUNTER.search(before) or re.fullmatch(r"0\d+", whole)
        is_decimal = len(part) == 1 or part in ("25", "75") or part.startswith("0")
        if numbered and not (is_decimal and re.search(r"(?i)(sec|section|station)[\s_]*$", before)):
            return f"{whole}.{part}" if joined and is_decimal else f"{whole}; {part}"
        sure = mark == "_" and is_decimal
        return f"{whole}.{part}" if sure or joined else f"{whole}; {part}"

    return _SPLIT_DECIMAL.sub(spelt, text)


def _lengths(text: str) -> Iterator[tuple[Station, bool]]:
    for number in find_numbers(text):
        before, unit = text[: number.start], _UNIT.match(text, number.end)
        if unit is None or _OTHER_LENGTH.search(before) or _OF_BLADE.match(text, unit.end()):
            continue
        is_labelled, is_fraction = bool(_AT_STATION.search(before)), unit[1] == "%"
        if is_fraction and not (is_labelled or _OF_SPAN.match(text, unit.end())):
            continue
        scale = 0.01 if is_fraction else (LENGTH.parse(unit[1]) or ("m", 1.0))[1]
        values = sorted({round(value * scale, 9) for value in number.readings.values()})
        # `12,500 mm` is no 12.5 mm, and `12.500 m` no 12 km.
        possible = [value for value in values if 0.2 <= value <= 200] or values[:1]
        for value in possible:
            yield Station(value, is_fraction, bool(_FROM_HUB.search(before))), is_labelled
