"""Engineering units for input and display; everything inside is SI and radians."""

import math

THIN_SPACE = "\u202f"  # The narrow space that does not break a line.

GRAVITY = 9.80665
DEGREE = math.pi / 180
RPM = math.pi / 30
DAY = 86_400.0
YEAR = 365.25 * DAY

_SI_PER_UNIT = {
    "deg": DEGREE,
    "deg/s": DEGREE,
    "rpm": RPM,
    "%": 0.01,
    "mm": 1e-3,
    "µm": 1e-6,
    "µm/m": 1e-6,
    "t": 1e3,
    "kN": 1e3,
    "MN": 1e6,
    "kN m": 1e3,
    "MN m": 1e6,
    "kN/m": 1e3,
    "kN m/s": 1e3,
    "MN m/rad": 1e6,
    "kW": 1e3,
    "MW": 1e6,
    "kWh": 3.6e6,
    "MWh": 3.6e9,
    "MPa": 1e6,
    "GPa": 1e9,
    "min": 60.0,
    "h": 3600.0,
    "days": DAY,
    "years": YEAR,
}


def si_per(unit: str) -> float:
    """The SI value of one `unit`. A unit that is not listed is SI already."""
    return _SI_PER_UNIT.get(unit, 1.0)


def grouped(value: float, style: str = "") -> str:
    """In a format such as `.1f`, with a thin space between thousands.

    A comma there would read as a decimal mark in much of the world.
    """
    return format(value, f",{style}").replace(",", THIN_SPACE)


def format_number(value: float, digits: int = 4) -> str:
    """`digits` significant figures, without an exponent at everyday sizes."""
    if 10**digits <= abs(value) < 1e9:
        return grouped(value, ".0f")
    return grouped(value, f".{digits}g")


def format_quantity(value: float, unit: str, digits: int = 4) -> str:
    """An SI value as text in `unit`."""
    return f"{format_number(value / si_per(unit), digits)} {unit}".strip()


def percent(share: float) -> str:
    return f"{round(100 * share, 1) + 0.0:.1f} %"


def duration_text(seconds: float) -> str:
    unit = "s" if seconds < 120 else "min" if seconds < 7200 else "h" if seconds < 2e5 else "days"
    return format_quantity(seconds, unit, 3)
