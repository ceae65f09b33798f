"""The kinds of quantity that tables hold, and the ways people spell their units."""

import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property, lru_cache

from solver.core.numbers import normalised, readings
from solver.core.units import DEGREE, GRAVITY

_TEN_TO_THE = r"(?:10\s*(?:\^|\*\*)\s*|1(?:\.0)?[eE]|10(?=[⁰¹²³⁴-⁹⁻]))([-+]?\d\d?|⁻?[⁰¹²³⁴-⁹]{1,2})"
LEADING_POWER = re.compile(rf"^\s*[xX×*]?\s*{_TEN_TO_THE}")
SCALE = (
    r"(?:10\s*(?:\^|\*\*)\s*[({]?[-+−]?\d\d?(?:(?<=[({]\d)[)}]|(?<=[({].\d)[)}])?"
    r"|10⁻?[⁰¹²³⁴-⁹]{1,2}|(?:1(?:[.,]0+)?[eE]|E(?=[-+]))[-+]?\d\d?|1(?:[ .,']?000)+(?!\d)"
    r"|100(?!\d)|(?i:thousands?|millions?|millionen|billions?|mio|mrd|mia|tsd|tausend|tusind)"
    r"(?![a-z])\.?|[十百千]?万|亿)"
)
"""A power of ten, as it is written beside a unit."""
_SCALES = (
    re.compile(rf"^\s*(?:in\s+|[xX×*·]\s*)?\(?({SCALE})\)?(?:\s*of\b)?"),
    re.compile(rf"(?:\s*[xX×*·]|\s|\s*\(\s*(?:in\s|[xX×*])?)\s*({SCALE})\)?\s*$"),
)
_OF_SPAN = r"\s*(?:of\s*)?(?:blade\s*)?(?:span|length|l)"
_FRACTION = re.compile(
    rf"--?|[–—/1]|m/m|[rxzs]/[rl]|(?:span )?fraction|fraction{_OF_SPAN}|normali[sz]ed|无量纲"
)
_SPELLINGS = {
    "千克每米": "kg/m", "每": "/", " pro ": "/", " pr. ": "/", "lfm": "m", "牛顿": "n",
    "千克": "kg", "公斤": "kg", "吨": "t", "毫米": "mm", "厘米": "cm", "平方米": "m2", "米": "m",
    "千牛": "kn", "兆牛": "mn", "牛": "n", "弧度": "rad", "度": "deg", "秒": "s",
    "°": "deg", "degrees": "deg", "degree": "deg", "grader": "deg", "grad": "deg", "radians": "rad",
    "percent": "%", "prozent": "%", "per": "/", "kilograms": "kg", "kilo": "k", "milli": "m",
    "metres": "m", "meters": "m", "metre": "m", "meter": "m", "newtons": "n", "newton": "n",
    "tonnes": "t", "seconds": "s", "sec": "s", "μ": "u", "inches": "in", "inch": "in",
    "feet": "ft", "foot": "ft", "lbf": "lb", "lbm": "lb", "lbs": "lb", "kips": "kip",
    "plf": "lb/ft", "kgpm": "kg/m",
    '"': "in", "slugs": "slug", "pounds": "lb", "pound": "lb",
    "tonnen": "t", "tonne": "t", "procent": "%",
}  # fmt: skip


@lru_cache(maxsize=4096)
def _plain(unit: str) -> str:
    text = unicodedata.normalize("NFKC", unit.replace("º", "°")).casefold().replace("−", "-")
    text = re.sub(r"(?<![mk])m[*·]m\s*$", "m2", text)
    for spelling, symbol in _SPELLINGS.items():
        text = text.replace(spelling, symbol)
    if _FRACTION.fullmatch(text.strip()):
        return "-"
    text = re.sub(rf"^%{_OF_SPAN}$", "%", text.strip())
    text = re.sub(r"^(ft|in)(\^?2)?[\s·*.-]*(lb|kip)$", r"\3\1\2", text)
    text = re.sub(r"(mm|cm|m|s)\^?-([12])$", r"/\1\2", text.strip()).removesuffix("1")
    return re.sub(r"[\s·∙⋅•・*×.^_\-()]", "", text)


def scale_of(text: str) -> float:
    """The value of a text that matches `SCALE`."""
    text = re.sub(r"^10\s*(?:\^|\*\*)\s*|^E", "1e", normalised(text)).rstrip("s")
    text = re.sub(r"[(){}]", "", text if text[0].isdigit() else f"1 {text}")
    return max(readings(text).values())


def is_scale(text: str) -> bool:
    """Whether a cell is only a factor, such as `×1000` or `(10^6)`; `1000` alone is a value."""
    inner = re.sub(r"^(?:in\s+|[xX×*·]\s*)", "", text.strip("[]()（） "))
    return bool(re.fullmatch(SCALE, inner)) and (inner != text or not text.endswith("0"))


@dataclass(frozen=True, eq=False)
class Quantity:
    """`units` maps each unit to its SI value. `implied` is the unit of a column that names none."""

    name: str
    units: Mapping[str, float]
    implied: str | None = None

    @cached_property
    def _by_spelling(self) -> dict[str, str]:
        spellings = {_plain(unit): unit for unit in self.units}
        return {plain.replace("/", ""): unit for plain, unit in spellings.items()} | spellings

    def parse(self, text: str) -> tuple[str, float] | None:
        """The unit that `text` spells and its SI value, with any power of ten beside it."""
        power = next(filter(None, (pattern.search(text) for pattern in _SCALES)), None)
        rest = text.replace(power[0], "", 1) if power else text
        # Of the prefixes in use, only mega and milli differ by their case alone.
        unit = None if re.match(r"\W*mN", rest) else self._by_spelling.get(_plain(rest))
        if unit is None:
            return None
        return unit, self.units[unit] * (scale_of(power[1]) if power else 1.0)

    def is_surely(self, text: str | None) -> bool:
        """Whether a unit alone shows this quantity; `kg m` is kg/m only under a mass."""
        parsed = self.parse(text or "")
        return parsed is not None and ("/" not in parsed[0] or "/" in _plain(text))


_FORCES = {"N": 1.0, "kN": 1e3, "MN": 1e6}
_LENGTHS = {"m": 1.0, "mm": 1e-3, "cm": 1e-2, "ft": 0.3048, "in": 0.0254}
_POUND, _POUND_FORCE = 0.45359237, 4.4482216152605
_US_FORCES, _US_LENGTHS = {"lb": _POUND_FORCE, "kip": 1e3 * _POUND_FORCE}, ("ft", "in")
FRACTIONS = {"-": 1.0, "%": 0.01}


def _us_units(power: int) -> dict[str, float]:
    return {
        f"{force} {length}{'²' * (power - 1)}": size * _LENGTHS[length] ** power
        for force, size in _US_FORCES.items()
        for length in _US_LENGTHS
    }


LENGTH = Quantity("length", _LENGTHS)
SPAN = Quantity("position", _LENGTHS | FRACTIONS)
MASS = Quantity("mass", {"kg": 1.0, "t": 1e3, "g": 1e-3, "lb": _POUND, "kip": 1e3 * _POUND})
LINE_MASS = Quantity(
    "mass per length",
    {"kg/m": 1.0, "kg/mm": 1e3, "t/m": 1e3, "g/mm": 1.0, "g/m": 1e-3, "t/mm": 1e6}
    | {"kg/cm": 100.0, "g/cm": 0.1}
    | {f"lb/{name}": _POUND / _LENGTHS[name] for name in _US_LENGTHS}
    | {"slug/ft": _POUND_FORCE / _LENGTHS["ft"] ** 2}
    | {"lb s²/in²": _POUND_FORCE / _LENGTHS["in"] ** 2},
)
LINE_WEIGHT = Quantity(
    LINE_MASS.name, {**LINE_MASS.units, "N/m": 1 / GRAVITY, "kN/m": 1e3 / GRAVITY}
)
FORCE = Quantity("force", _FORCES | {"GN": 1e9, "daN": 10.0} | _US_FORCES)
MOMENT = Quantity(
    "moment",
    {f"{name} m": size for name, size in _FORCES.items()}
    | {"daN m": 10.0, "N mm": 1e-3, "kN mm": 1.0}
    | _us_units(1),
)
STIFFNESS = Quantity(
    "bending stiffness",
    {f"{name} m²": size for name, size in (_FORCES | {"GN": 1e9}).items()}
    | {
        "N mm²": 1e-6,
        "kN mm²": 1e-3,
        "daN m²": 10.0,
        "N cm²": 1e-4,
        "kN cm²": 0.1,
        "Pa m⁴": 1.0,
        "MPa m⁴": 1e6,
        "GPa m⁴": 1e9,
    }
    | _us_units(2)
    | {"psi in⁴": _POUND_FORCE * _LENGTHS["in"] ** 2},
)
AREA_MOMENT = Quantity(
    "second moment of area", {f"{name}⁴": size**4 for name, size in _LENGTHS.items()}
)
_PSI = _POUND_FORCE / _LENGTHS["in"] ** 2
MODULUS = Quantity(
    "modulus",
    {"Pa": 1.0, "kPa": 1e3, "MPa": 1e6, "GPa": 1e9, "N/m²": 1.0, "N/mm²": 1e6, "kN/mm²": 1e9}
    | {"psi": _PSI, "ksi": 1e3 * _PSI, "Msi": 1e6 * _PSI},
)
ANGLE = Quantity("angle", {"deg": DEGREE, "rad": 1.0})
TIME = Quantity("time", {"s": 1.0, "ms": 1e-3, "min": 60.0, "h": 3600.0})
SPEED = Quantity("speed", {"m/s": 1.0, "km/h": 1 / 3.6})
FREQUENCY = Quantity("frequency", {"Hz": 1.0})
NUMBER = Quantity("number", FRACTIONS, implied="-")
TEXT = Quantity("text", {"-": 1.0}, implied="-")

_QUANTITIES: tuple[Quantity, ...]
_QUANTITIES = (SPAN, MASS, LINE_MASS, FORCE, MOMENT, STIFFNESS, ANGLE, TIME, SPEED, FREQUENCY)
_QUANTITIES += (AREA_MOMENT, MODULUS)
PIECES = ("x", "pcs", "ea", "Stk", "Stück", "块", "个", "件")
_NUMERAL = re.compile(r"-?\d[\d.,]*(?:[eE][-+]?\d+)?")
_OTHER_UNITS = {"m/s2", "v", "mv", "mv/v", "um/m", "uε", "ue", "ustrain", "microstrain", "strain"}
_OTHER_UNITS |= {
    "rpm",
    "kw",
    "w",
    "kgm",
    "kgm2",
    "m2",
    "m4",
    "kgm2/m",
    "kg/m3",
    "pa",
    "mpa",
    "gpa",
    "degc",
    "deg/s",
}


@lru_cache(maxsize=4096)
def is_unit(text: str) -> bool:
    if not 0 < len(text) <= 40 or (text != "1" and _NUMERAL.fullmatch(text)):
        return False
    return _plain(text) in _OTHER_UNITS or any(kind.parse(text) for kind in _QUANTITIES)


def differ(unit: str, other: str) -> bool:
    """Whether two units measure the same quantity, in different sizes."""
    pairs = ((kind.parse(unit), kind.parse(other)) for kind in _QUANTITIES)
    return any(one and two and one[1] != two[1] for one, two in pairs)


def unit_size(unit: str) -> float | None:
    """The SI value of a unit of any quantity."""
    return next((parsed[1] for kind in _QUANTITIES if (parsed := kind.parse(unit))), None)
