"""The values that a title, a note, a heading or a name states: N, m, the life and the like.

Each number is classed by the words on either side of it, in English, German, Danish or Chinese,
and is then given to the direction that it stands with.
"""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import pairwise
from typing import Literal, NamedTuple

from solver.blade.modes import Direction
from solver.core.numbers import FoundNumber, find_numbers, normalised
from solver.core.units import DAY, YEAR
from solver.formats.lab.names import directions_mentioned

Key = Literal["cycles", "exponent", "life", "frequency", "factor", "ratio"]


class Statement(NamedTuple):
    """`value` is None if it cannot be read. One that `is_guess` has no clear label."""

    key: Key
    value: float | None
    start: int
    end: int
    direction: Direction | None = None
    is_guess: bool = False


def _words(pattern: str) -> re.Pattern[str]:
    return re.compile(pattern, re.IGNORECASE)


_LONGEST_TEXT = 2000
_ALONE = r"(?<![A-Za-zÀ-ÿ/])"
_SIDE = r"(?:flap|edge|schlag|schwenk|kant|挥舞|摆振)[a-z]*"
# What may stand between a label and its value: `N (flap) [-] = ca. 2e6`.
_QUALIFIER = rf"(?:[\s_,/]*(?:{_SIDE}|[\[(][^\[\]()]{{0,24}}[\])]))*"
_LINK = (
    r"[\s_]*(?:[=:≈~,;|\t]|of|is|von|på|af|er|ist|beträgt|为|是|取)*"
    r"\s*(?:ca\.?|approx\.?|about|约)?[\s(]*"
)


def _label(names: str) -> re.Pattern[str]:
    return _words(rf"(?:{names}){_QUALIFIER}{_LINK}(?:{_SIDE}{_LINK})?(?P<minus>-)?$")


_CYCLE_WORDS = (
    r"cycles?|cyc\b|zyklen|lastspiel|lastwechsel|schwingspiel|(?-i:LW|LS)\b|cykler|cyklus|cykl\w*"
    r"|svingninger|lastskift|lastveksl|循环|周次|次"
)
_SUBSCRIPT = (
    r"(?:[\s_,.-]?[({]?(?:eq\w*|[aä]e?q\w*|[æe]kv|ref\w*|test|target|pr[üu]e?f|[etrfd])[)}.]?)"
)
_LABELS: tuple[tuple[Key, re.Pattern[str]], ...] = (
    (
        "factor",
        _label(r"(?:factor|faktor|koefficient|beiwert|系数|因子|γ|gamma|\bp?sf\b)[\w ,]{0,24}?"),
    ),
    (
        "ratio",
        _label(rf"{_ALONE}(?-i:R)(?:[\s-](?:ratio|value|wert))?|stress ratio|verhältnis|应力比"),
    ),
    ("cycles", _label(rf"(?<!S-)(?<![kM] ){_ALONE}N{_SUBSCRIPT}?")),
    ("exponent", _label(rf"(?<!N )(?<!N[·.*-]){_ALONE}(?-i:m)(?:[\s_-]?(?:value|wert|værdi|值))?")),
    (
        "exponent",
        _label(
            r"(?:slope|exponent|eksponent|w[öoø]e?hler|steigung|neigung|hældning|haeldning|斜率|指数)"
            r"[^\W\d]*(?: [^\W\d]+){0,2}?"
        ),
    ),
    ("cycles", _label(rf"(?:{_CYCLE_WORDS})[^\W\d]*(?: \w+){{0,3}}?")),
)
_WEAK_SLOPE = _words(rf"{_ALONE}(?-i:[kbM])\s*=\s*$")
_OTHER_SLOPE = _words(r"shear|weibull|wind|höhen|scherung|风|威布尔")
_OTHER_COUNT = _words(r"(serial|serien|part|drawing|bolts?|blades?|stations?|sections?)\W*\w*\W*$")
_CYCLES_AFTER = _words(
    r"[\s_-]*(?:(?:equivalent|eq\.?|load|test|fatigue|full|reference|ref\.?|äquivalente\w?|ækv\w+)\s*)*"
    rf"(?:last|prüf|test|个)?(?:{_CYCLE_WORDS})"
)
_TIME_UNITS = (
    (_words(r"[\s_-]*(?:years?|yrs?|y|a|jahren?|jahr|års?|aar)(?![a-zæøåäöü])|\s*年"), YEAR),
    (_words(r"\s*(?:days|tage|dage)\b"), DAY),
    (_words(r"\s*(?:hours|h|stunden|timer)\b|\s*小时"), 3600.0),
)
_LIFE = _words(r"life|lebensdauer|levetid|寿命|年限")
_YEARS_BEFORE = _words(r"[\[(](?:years?|yrs?|y|a|jahre|år|年)[\])][\s=:,;]*$|years[\s=:,;]+$")
_HERTZ = _words(r"[\s_-]*(?:hz(?![a-z])|赫兹)")
_HERTZ_BEFORE = _words(r"[\[(]hz[\])][\s=:,;]*$")
_OTHER_FREQUENCY = _words(
    r"test\s*fre|natural|eigen|egen|resonan|sampl|abtast|prüffre|excit|anregung|mode\b|filter"
    r"|试验频率|测试频率|固有|采样|激振|加载频率"
)
EQUIVALENT = _words(r"(?-i:DEL)|eq|äq|ækv|ref|等效")
_HAS_UNIT = _words(
    r"[\s_]*(?:%|°|(?:[kM]?N[\s·.*-]?m|[kM]N|mm|m|kg|t|s|rpm|min|[kM]W|[MG]Pa|deg)"
    r"(?![a-zæøåäöü\d])(?![\s_]*(?:[=:]|\d)))"
)
_NEXT_VALUE = _words(
    rf"\s*(?:[\[(][^\[\]()]*[\])]|(?:for|für|in|i)?\s*[^\W\d]+)?\s*"
    rf"(?:[/,;&、-]|or|and|to|oder|und|bzw\.?|bis|eller|og|hhv\.?|或|和|及)\s*(?:{_SIDE}[\s:=]*)?"
)
_ENDS_VALUE = _words(
    rf"\s*(?:$|[/,;.&、()\[\]]|(?:for|für|in|i|or|and|oder|und|og|eller|resp\w*)\b|{_SIDE}"
    r"|glas|carbon|[gc]f(?:rp|k)|kul|玻|碳)"
)
_FOLLOWS_VALUE = _words(r"\s*[\[(]?\s*(?:for|für|in|i)?\s*(?:the\s*)?")
_JOINS_DIRECTIONS = _words(r"[a-z]*[\s_-]*(?:[/,&+、]|and|und|og|or|和|与|及)?[\s_]*")
_DIGITS = {
    word: value
    for words in (
        "one two three four five six seven eight nine ten",
        "eine zwei drei vier fünf sechs sieben acht neun zehn",
        "en to tre fire fem seks syv otte ni ti",
        "一 二 三 四 五 六 七 八 九",
        "壹 两",
    )
    for value, word in enumerate(words.split(), 1)
}
_SPELT = _words(
    rf"(?<![a-z\d-])(?<![十百千万零点\d] )(?<![十百千万零点])(?:{'|'.join(_DIGITS)})"
    r"(?= million|[十百千]万(?![一二三四五六七八九两]))"
)
_POSSIBLE: dict[Key, tuple[float, float]] = {"cycles": (1, 1e12), "exponent": (1, 30)}
_USUAL: dict[Key, tuple[float, float]] = {"cycles": (1e4, 2e9), "exponent": (3, 25)}


def statements_in(text: str) -> list[Statement]:
    """What one line states. Where it gives several values of one thing, all are returned."""
    text = _prepared(text)
    numbers = list(find_numbers(text))
    found: list[Statement] = []
    for at, number in enumerate(numbers):
        begin = numbers[at - 1].end if at else 0
        last = found[-1] if found and found[-1].end >= begin else None
        if statement := _classed(text, number, begin, last):
            found.append(statement)
    return _with_directions(text, [*found, *_unreadable(text, numbers)])


def _prepared(text: str) -> str:
    """Without the digits and letters that belong to a label, but would be read as a number's."""
    text = re.sub(r"，(?!\d{3}(?![\d万]))", "; ", text[:_LONGEST_TEXT])
    text = normalised(text).replace('"', " ")
    text = _SPELT.sub(lambda word: str(_DIGITS[word[0].lower()]), text)
    text = re.sub(r"(?<=\d)( ?[kM])(?=cyc|Cyc)", r"\1 ", text)
    text = re.sub(r"(?<![A-Za-z])N_?0(?=\s*[=:,;])", "N", text)
    text = re.sub(r"(?<=\d) (?=[kKM]\s*=)", "; ", text)
    text = re.sub(r"(?<=[A-Za-z])_|_(?=[A-Za-z])", " ", text)
    text = re.sub(r"(?<![\d.,])1\s*[/:]\s*(?=m\b)", "", text)
    slope = (
        r"(?i)((?:slope|exponent|steigung|neigung|hældning|斜率)[\s=:a-z]{0,8})-?1\s*[/:]\s*(?=\d)"
    )
    return re.sub(slope, r"\1", text)


def _classed(
    text: str, number: FoundNumber, begin: int, last: Statement | None
) -> Statement | None:
    """`begin` is the end of the number before, and `last` is what that stated."""
    begin = max(begin, last.end) if last else begin
    before, after = text[max(begin, number.start - 80) : number.start], text[number.end :]
    least, count = min(number.readings.values()), _value("cycles", number)
    unit = _CYCLES_AFTER.match(after)
    # In `m = 10 cycles = 2e6`, the word belongs to the next number.
    if unit and count != 1 and not re.match(r"\w*\s*[=:]\s*\d", after[unit.end() :]):
        is_other = (count or 0) < 1000 and any(label.search(before) for _, label in _LABELS)
        if not is_other:
            return Statement("cycles", count, number.start, number.end + unit.end())
    if (life := _life(before, after, least)) is not None:
        return Statement("life", life, number.start, number.end)
    if _HERTZ.match(after) or _HERTZ_BEFORE.search(before):
        around = _clause(before) + re.split(r"[;,]", after)[0][:30]
        meant = least == 1 or (least > 0 and EQUIVALENT.search(around))
        usable = meant and not _OTHER_FREQUENCY.search(around)
        return Statement("frequency", least, number.start, number.end) if usable else None
    if _HAS_UNIT.match(after):
        return None
    after_length = bool(begin) and last is None
    return _labelled(number, before, after_length) or _unlabelled(number, before, after, last)


def _clause(before: str) -> str:
    return re.split(r"[;,]\s", before)[-1]


def _labelled(number: FoundNumber, before: str, after_length: bool) -> Statement | None:
    """`after_length` says that the text `before` follows a number that could have a unit."""
    for key, pattern in _LABELS:
        if (label := pattern.search(before)) is None:
            continue
        start, lead = number.start - len(label[0]), before[: label.start()]
        if key in ("factor", "ratio"):
            least = min(number.readings.values())
            return Statement(key, -least if label["minus"] else least, start, number.end)
        value = _value(key, number)
        is_usual = value is not None and _USUAL[key][0] <= value <= _USUAL[key][1]
        is_assigned = bool(re.search(r"[=:]", label[0]))
        if key == "exponent":
            # The `m` of `12.5 m` is a unit, but that of `Rev 2 m = 10` is not.
            is_unit = after_length and not lead.strip() and not (is_usual and "=" in label[0])
            is_other = is_unit or lead.endswith("[") or _OTHER_SLOPE.search(_clause(before))
            fits = not is_other and (is_usual or is_assigned)
        else:
            is_plain = is_assigned and not re.match(r"n[\s=:]", label[0])
            is_count = (value or 0) >= 100 and len(label[0]) > 2
            fits = is_usual or (not _OTHER_COUNT.search(lead) and (is_plain or is_count))
        if fits:
            return Statement(key, value, start, number.end)
    return None


def _life(before: str, after: str, value: float) -> float | None:
    if _YEARS_BEFORE.search(before) or (_LIFE.search(before[-16:]) and not after.strip(" ,;.")):
        return value * YEAR if 1 <= value <= 100 else None
    for unit, seconds in _TIME_UNITS:
        if unit.match(after) and (seconds == YEAR or _LIFE.search(before)):
            return value * seconds if 0.9 * YEAR <= value * seconds <= 100 * YEAR else None
    return None


def _unlabelled(
    number: FoundNumber, before: str, after: str, last: Statement | None
) -> Statement | None:
    """The second value of `m = 10 or 14`; or a guess, as for the `2e6` of `amplitude at 2e6`."""
    for key, (low, high) in _USUAL.items():
        value = _value(key, number)
        if value is None or not low <= value <= high:
            continue
        statement = Statement(key, value, number.start, number.end)
        if last and last.key == key and _ENDS_VALUE.match(after):
            gap = before[len(before) - (number.start - last.end) :]
            if _NEXT_VALUE.fullmatch(gap):
                return statement._replace(is_guess=last.is_guess)
        is_round = value >= 5e5 and float(f"{value:.2g}") == value
        is_likely = is_round if key == "cycles" else _WEAK_SLOPE.search(before)
        if is_likely and not _OTHER_COUNT.search(before) and not _OTHER_SLOPE.search(before):
            # German texts call the slope k, which is clear enough right after N.
            is_slope = key == "exponent" and last is not None and last.key == "cycles"
            return statement._replace(is_guess=not is_slope)
    return None


def _value(key: Key, number: FoundNumber) -> float | None:
    """`500.000` cycles are half a million, since nobody counts to three decimals."""
    values = set(number.readings.values())
    for low, high in (_POSSIBLE[key], _USUAL[key]):
        values = {value for value in values if low <= value <= high}
        if len(values) < 2:
            break
    if not values and key == "cycles" and 1000 <= max(number.readings.values()) < 1e4:
        return max(number.readings.values())
    return values.pop() if len(values) == 1 else None


def _unreadable(text: str, numbers: list[FoundNumber]) -> Iterator[Statement]:
    """`N = 2.000.00` states an N, although it is no number."""
    starts = {number.start for number in numbers}
    for found in re.finditer(rf"{_ALONE}(N(?:eq|ref)?|m)\s*=\s*(?=\d)", text):
        if found.end() not in starts:
            yield Statement("exponent" if found[1] == "m" else "cycles", None, *found.span())


class _Group(NamedTuple):
    """Directions that are named together, as in `flap and edge`."""

    directions: list[Direction]
    start: int
    end: int


def _groups(text: str) -> list[_Group]:
    groups: list[_Group] = []
    for direction, start, end in directions_mentioned(text):
        if groups and _JOINS_DIRECTIONS.fullmatch(text, groups[-1].end, start):
            groups[-1] = _Group([*groups[-1].directions, direction], groups[-1].start, end)
        else:
            groups.append(_Group([direction], start, end))
    return groups


def _with_directions(text: str, found: list[Statement]) -> list[Statement]:
    """For `flap: N = 1e6`, `N (flap) = 1e6`, `N = 1e6 (flap)` and `N (flap/edge) = 1e6/3e6`."""
    groups = _groups(text)
    if not groups or not found:
        return found
    found = sorted(found, key=lambda each: each.start)
    repeated = {key for key, count in Counter(each.key for each in found).items() if count > 1}
    trailing = {
        at: group
        for at, each in enumerate(found)
        for group in groups
        if group.start >= each.end
        and _FOLLOWS_VALUE.fullmatch(text, each.end, group.start)
        and not re.match(r"[a-z]*\s*[:=]", text[group.end :])
        and not _leads(text, group, found[at + 1 :], groups[0].start < found[0].end)
    }
    scoped = []
    for at, each in enumerate(found):
        above = [g for g in groups if g.start < each.end and g not in trailing.values()]
        later = [g for index, g in trailing.items() if index > at and each.key in repeated]
        group = trailing.get(at) or next(iter(later), above[-1] if above else None)
        # In `flap: N = 1e6; edge: N = 3e6; m = 10`, the slope is that of both.
        if (
            group
            and groups[1:]
            and each.key not in repeated
            and ";" in text[group.end : each.start]
        ):
            group = None
        named = list(dict.fromkeys(group.directions)) if group else []
        scoped.append((each, named))
    return list(_paired(scoped))


def _leads(text: str, group: _Group, following: list[Statement], led: bool) -> bool:
    """Whether a direction between two statements goes with the second, as the line's first did."""
    if not following or not led:
        return False
    return not re.search(r"[,;)\]]", text[group.end : following[0].start])


def _paired(scoped: list[tuple[Statement, list[Direction]]]) -> Iterator[Statement]:
    """Two values in a row under two directions are theirs, in that order."""
    given: dict[int, Direction] = {}
    for at, ((one, named), (other, also)) in enumerate(pairwise(scoped)):
        alone = sum(each.key == one.key for each, _ in scoped) == 2
        in_a_row = one.key == other.key and other.start - one.end <= 3
        if len(named) == 2 and named == also and in_a_row and alone:
            given |= {at: named[0], at + 1: named[1]}
    for at, (each, named) in enumerate(scoped):
        yield each._replace(direction=named[0] if len(named) == 1 else given.get(at))
