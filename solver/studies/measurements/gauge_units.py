"""The units that gauges and thermometers are logged in, and a calibration in a log's own units."""

import re
import unicodedata

from solver.core.errors import InputError
from solver.fatigue.gauge_models import Gauge
from solver.formats.series.series_file import SeriesFile
from solver.formats.tables.quantities import FORCE, MOMENT, Quantity

_MICROSTRAIN = ("µm/m", "µε", "ue", "ueps", "µstrain", "microstrain", "microstrains", "µS", "µst")
_MILLISTRAIN = ("mm/m", "mε", "mstrain", "‰")
STRAIN = Quantity(
    "strain",
    dict.fromkeys((*_MICROSTRAIN, "µin/in", "µD", "ppm", "µstr", "micro-ε", "microm/m"), 1e-6)
    | dict.fromkeys(_MILLISTRAIN, 1e-3)
    | dict.fromkeys(("strain", "ε", "mm/mm", "in/in"), 1.0)
    | {"%": 0.01, "nm/m": 1e-9},
)
_VOLTAGE = Quantity("voltage", {"V": 1.0, "volt": 1.0, "volts": 1.0, "mV": 1e-3, "µV": 1e-6})
_BRIDGE = Quantity("bridge output", {"V/V": 1.0, "mV/V": 1e-3, "µV/V": 1e-6})
_DEGREES = {"c": (1.0, 0.0), "k": (1.0, -273.15), "f": (5 / 9, -160 / 9)}
_DEGREE_UNIT = re.compile(r"(?:°|º|o|deg(?:rees?)?|grad)?[\s._]*(c|k|f)(?:elsius|elvin|ahrenheit)?")


def strain_per(unit: str) -> float | None:
    """The strain of one `unit`, or None if it is not a unit of strain."""
    if unit.replace(" ", "") == "m/m":
        return 1.0
    found = STRAIN.parse(unit)
    return found[1] if found else None


def celsius(unit: str) -> tuple[float, float] | None:
    """The factor and offset that turn a temperature in `unit` to °C, or None if it is not one."""
    found = _DEGREE_UNIT.fullmatch(unicodedata.normalize("NFKC", unit).casefold().strip())
    return _DEGREES[found[1]] if found else None


def conversion(given: str, wanted: str) -> tuple[float, float] | None:
    """The factor and offset from one unit to another, or None if they measure different things."""
    if given.casefold().split() == wanted.casefold().split():
        return 1.0, 0.0
    if (one := celsius(given)) and (other := celsius(wanted)):
        return one[0] / other[0], (one[1] - other[1]) / other[0]
    if (size := strain_per(given)) and (other_size := strain_per(wanted)):
        return size / other_size, 0.0
    for quantity in (_VOLTAGE, _BRIDGE, MOMENT, FORCE):
        if (first := quantity.parse(given)) and (second := quantity.parse(wanted)):
            return first[1] / second[1], 0.0
    return None


def gauge_for_log(gauge: Gauge, series_file: SeriesFile) -> tuple[Gauge, list[str]]:
    """The calibration in the units of a log, and notes on what that took.

    The temperature term is dropped if the log has no such channel. Raises `InputError` if a strain
    channel is missing, or is in a unit that cannot be converted to that of the pull.
    """
    name, notes = series_file.path.name, []
    if gauge.thermal is not None:
        try:
            series_file.index(gauge.channels[-1])
        except InputError:
            notes.append(
                f'{name} has no channel "{gauge.channels[-1]}", so the mean moments are not '
                "corrected for temperature. The ranges are not affected."
            )
            gauge = gauge.without_temperature()
    logged = tuple(series_file.units[series_file.index(each)] for each in gauge.channels)
    pulled = gauge.units or ("",) * len(logged)
    weights, zero = list(gauge.weights), list(gauge.zero)
    for at, (channel, unit, own) in enumerate(zip(gauge.channels, logged, pulled, strict=True)):
        if own and not unit:
            notes.append(f'"{channel}" has no unit in {name}; {own} is assumed, as in the pull.')
        elif own:
            if (found := conversion(unit, own)) is None:
                cause = (
                    f'"{channel}" is in {unit}, but it was calibrated in {own}; log it in {own}, '
                    f"or calibrate it in {unit}"
                )
                raise InputError(cause, file=series_file.path)
            weights[at], zero[at] = weights[at] * found[0], (zero[at] - found[1]) / found[0]
    if (tuple(weights), tuple(zero)) == (gauge.weights, gauge.zero):
        return gauge, notes
    units = tuple(unit or own for unit, own in zip(logged, pulled, strict=True))
    return gauge.replace(weights=tuple(weights), zero=tuple(zero), units=units), notes
