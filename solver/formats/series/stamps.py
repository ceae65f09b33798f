"""Dates and clock times as loggers spell them, in seconds since 1970."""

import math
import re
from collections.abc import Callable, Sequence
from datetime import date
from functools import lru_cache
from itertools import pairwise
from typing import Literal

from solver.core.numbers import normalised
from solver.core.units import DAY

DateOrder = Literal["dmy", "mdy", "ymd"]
DATE_ORDERS: dict[DateOrder, str] = {
    "dmy": "Day, month, year",
    "mdy": "Month, day, year",
    "ymd": "Year, month, day",
}

_MONTHS = (
    "jan|ene|gen", "feb|f[eé]v", "mar|m[äa]e?r|mrz|mrt", "apr|avr|abr", "ma[yijg]|mei",
    "jun|juin|giu", "jul|juil|lug", "aug|ao[uû]|ago", "se[pt]", "o[ck]t|ott|out", "nov",
    "d[eé][cz]|dic|des",
)  # fmt: skip
_MONTH = rf"(?:{'|'.join(_MONTHS)})[^\W\d]*\.?"
_YEAR = r"(?:\d{4}|\d\d)"
_DATE = (
    r"\d{4} ?[-/.年] ?\d\d? ?[-/.月] ?\d\d? ?日?"
    rf"|\d\d?-\d\d?-{_YEAR}|\d\d?/\d\d?/{_YEAR}|\d\d?\. ?\d\d?\. ?{_YEAR}"
    rf"|\d\d?\.?[-/ ]?{_MONTH}[-/ ]?{_YEAR}|{_MONTH}[-/ ] ?\d\d?,?[-/ ]{_YEAR}"
    rf"|\d{{4}}[-/ ]{_MONTH}[-/ ]\d\d?"
)
DATE = re.compile(rf"(?<![\d.:])(?:{_DATE})(?![\d:])", re.IGNORECASE)
_COMPACT = re.compile(r"((?:19|20)\d\d)(\d\d)(\d\d)[T_ -](\d\d):?(\d\d):?(\d\d)")
_ASCTIME = re.compile(rf"(?:\w+ )?({_MONTH}) +(\d\d?) (\d\d?:\S+(?: [A-Z]+)?) (\d{{4}})", re.I)
_WEEKDAY = re.compile(r"[^\W\d]{2,10}\.?,? ")
_ZONES = {"Z": 0, "UTC": 0, "GMT": 0, "CET": 1, "MEZ": 1, "CEST": 2, "MESZ": 2, "BST": 1}
_CLOCK = re.compile(
    r"(?P<before>上午|下午)? ?(?P<h>\d{1,5})(?P<mark>[:.-])(?P<m>[0-5]\d)"
    r"(?:(?P=mark)(?P<s>[0-5]\d|60)(?::(?P<ms>\d{3,9}))?)?(?:[.,](?P<part>\d+))? ?"
    r"(?:(?P<half>[AP])\.?M\.?)? ?(?P<zone>Z|[A-Z]{2,3}[TCZ])? ?"
    r"(?:(?P<sign>[-+])(?P<zh>\d\d?):?(?P<zm>\d\d)?)?"
)
_SECONDS = re.compile(r"(.*\d:\d\d:)([0-5]\d(?:[.,]\d+)?)(?![:\d])(.*)")
_PLAIN_SECONDS = re.compile(r"[0-5]\d(?:\.\d+)?").fullmatch
_FIRST_DAY = date(1970, 1, 1).toordinal()


def stamp_seconds(text: str, order: DateOrder = "dmy") -> float:
    """NaN if the text is no date or time. A time with no date counts from midnight."""
    if parts := _SECONDS.match(text):  # So that each minute of a log is parsed only once.
        return _moment(f"{parts[1]}00{parts[3]}", order) + float(parts[2].replace(",", "."))
    return _moment(text, order)


def stamp_reader(order: DateOrder) -> Callable[[str], float]:
    """As `stamp_seconds`, but sooner for stamps that differ from the last only in their seconds."""
    minute, start = "\0", math.nan

    def seconds(text: str) -> float:
        nonlocal minute, start
        rest = text[len(minute) :]
        if text.startswith(minute) and _PLAIN_SECONDS(rest):
            return start + float(rest)
        if (parts := _SECONDS.match(text)) and not parts[3]:
            minute, start = parts[1], _moment(f"{parts[1]}00", order)
        return stamp_seconds(text, order)

    return seconds


@lru_cache(maxsize=256)
def _moment(text: str, order: DateOrder) -> float:
    text = normalised(text).strip(" \t\"'")
    if len(text) > 60:
        return math.nan
    text = _ASCTIME.sub(r"\1 \2 \4 \3", _COMPACT.sub(r"\1-\2-\3 \4:\5:\6", text))
    if elapsed := re.fullmatch(r"(\d+) ?(?:days?,?|d) (.+)", text):
        return int(elapsed[1]) * DAY + _time_of_day(elapsed[2], dated=False)
    if (found := DATE.search(text)) is None:
        return _time_of_day(text, dated=False)
    before = "" if _WEEKDAY.fullmatch(text[: found.start()]) else text[: found.start()]
    clock = f"{before}{text[found.end() :]}".lstrip(" T_,-").rstrip(" ,")
    return _midnight(found[0], order) + (_time_of_day(clock, dated=True) if clock else 0.0)


def _time_of_day(text: str, dated: bool) -> float:
    parts = _CLOCK.fullmatch(text.upper())
    if parts is None or (parts["mark"] != ":" and not (dated and parts["s"])):
        return math.nan
    hours, minutes = int(parts["h"]), int(parts["m"])
    fraction = float(f"0.{parts['ms'] or parts['part'] or 0}")
    if parts["part"] and not parts["s"]:  # A spreadsheet's mm:ss.0
        return 60 * hours + minutes + fraction
    if half := parts["half"] or parts["before"]:
        hours = hours % 12 + 12 * (half in ("P", "下午"))
    ahead = 3600 * _ZONES.get(parts["zone"], 0)
    if parts["sign"]:
        ahead = int(f"{parts['sign']}60") * (60 * int(parts["zh"]) + int(parts["zm"] or 0))
    return 3600 * hours + 60 * minutes + int(parts["s"] or 0) + fraction - ahead


def _midnight(text: str, order: DateOrder) -> float:
    numbers = re.findall(r"\d+", text)
    if len(numbers) == 2:
        month = next(
            n for n, name in enumerate(_MONTHS, 1) if re.search(rf"(?i)(?<![a-z])({name})", text)
        )
        numbers.insert(1, str(month))
        order = "dmy"
    if len(numbers[0]) == 4 or (order == "ymd" and len(numbers[2]) == 4):
        order = "ymd" if len(numbers[0]) == 4 else "dmy"
    year, month, day = (int(numbers[order.index(part)]) for part in "ymd")
    year += 0 if year > 99 else 2000 if year < 70 else 1900
    try:
        return (date(year, month, day).toordinal() - _FIRST_DAY) * DAY
    except ValueError:
        return math.nan


def date_orders(dates: Sequence[str], file_name: str = "") -> list[DateOrder]:
    """The orders that a log's dates, sampled from its start to its end, leave open.

    Under the true order every date exists, and the longest step between two is shortest.
    """
    if not dates:
        return ["dmy"]
    orders: list[DateOrder] = ["dmy", "ymd"] if "." in dates[0] else list(DATE_ORDERS)
    days = {order: [_moment(each, order) for each in dates] for order in orders}

    def misfit(order: DateOrder) -> tuple[int, bool, float]:
        steps = [b - a for a, b in pairwise(days[order]) if not math.isnan(b - a)]
        unread = sum(map(math.isnan, days[order]))
        return unread, min(steps, default=0) < 0, max(map(abs, steps), default=0)

    best = min(map(misfit, orders))
    by_start = {days[order][0]: order for order in reversed(orders) if misfit(order) == best}
    named = re.search(r"(20\d\d)[-_.]?(\d\d)[-_.]?(\d\d)", file_name)
    if named and (day := _moment("-".join(named.groups()), "ymd")) in by_start:
        return [by_start[day]]
    left = [order for order in orders if order in by_start.values()]
    return left[:1] if "." in dates[0] else left  # With points, the day comes first everywhere.
