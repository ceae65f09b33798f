"""The blade's response to wind, in words and tables."""

from collections.abc import Mapping
from typing import Any

from solver.core.units import format_quantity, si_per
from solver.presentation.table import Table
from solver.response.results import (
    Channel,
    ModeDamping,
    SpectralResponse,
    TimeResponse,
)

_ROOT, _TIP = "root_out_of_plane", "tip_out_of_plane"


def response_summary(
    spectral: SpectralResponse | None, timed: TimeResponse | None, stale: bool
) -> str:
    parts = []
    if timed:
        runs = "one run" if timed.runs == 1 else f"the average of {timed.runs} runs"
        largest = format_quantity(timed.channels[_ROOT].max, "kN m")
        parts.append(f"{largest} in {runs}" + (" (stale)" if stale else ""))
    if spectral:
        extreme = format_quantity(spectral.channels[_ROOT].extreme, "kN m")
        parts.append(f"{extreme} in the frequency domain")
    return f"The out-of-plane root moment peaks at {', and at '.join(parts)}."


def response_figures(
    first: TimeResponse | SpectralResponse,
    spectral: SpectralResponse | None,
    timed: TimeResponse | None,
) -> list[tuple[str, str]]:
    point = f"{format_quantity(first.rotor_speed, 'rpm', 3)}, {format_quantity(first.pitch, 'deg')}"
    figures = [
        ("Rotor speed, pitch", point),
        ("Mean root moment", format_quantity(first.channels[_ROOT].mean, "kN m")),
    ]
    if timed:
        figures.append(("Tip deflection", format_quantity(timed.channels[_TIP].max, "m", 3)))
    if spectral:
        tip = format_quantity(spectral.channels[_TIP].extreme, "m", 3)
        figures.append(("Tip, frequency domain", tip))
        figures.append(("Peak factor", f"{spectral.channels[_ROOT].peak_factor:.2f}"))
    elif timed and "power" in timed.channels:
        figures.append(("Mean power", format_quantity(timed.channels["power"].mean, "kW")))
    if timed:
        equivalent = format_quantity(timed.channels[_ROOT].equivalent_range, "kN m")
        figures.append(("1 Hz DEL range, m = 10", equivalent))
    return figures


def damping_line(modes: tuple[ModeDamping, ...]) -> str:
    """A line of its own, or nothing if there are no modes."""
    parts = [
        f"{mode.label} ({mode.frequency:.3g} Hz) {format_quantity(mode.damping, '%', 3)}"
        for mode in modes
    ]
    return f"\nDamping in the mean wind: {', '.join(parts)}." if parts else ""


def operating_words(wind: float, rotor_speed: float, pitch: float) -> str:
    turning = format_quantity(rotor_speed, "rpm") if rotor_speed else "parked"
    return f"{format_quantity(wind, 'm/s')}, {turning}, pitch {format_quantity(pitch, 'deg')}"


def channel_row(channel: Any, *values: float) -> list[Any]:
    name = f"{channel.label} [{channel.unit}]"
    largest = max(map(abs, values))
    # Round-off in a constant channel is not a deviation.
    return [name, *(v / si_per(channel.unit) if abs(v) > 1e-9 * largest else 0.0 for v in values)]


def statistics_table(title: str, channels: Mapping[str, Channel]) -> Table:
    headings = ("Channel", "Mean", "Std. dev.", "Minimum", "Maximum", "Equivalent range", "m")
    rows = [
        [
            *channel_row(each, each.mean, each.std, each.min, each.max, each.equivalent_range),
            each.exponent,
        ]
        for each in channels.values()
    ]
    note = "The equivalent load is a range at 1 Hz (N is the duration in seconds), with no factors."
    return Table(title, headings, rows, note)
