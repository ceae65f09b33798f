"""Gauge calibrations, in words and tables."""

from collections.abc import Sequence
from datetime import datetime

from solver.core.units import format_quantity, percent
from solver.fatigue.gauge_models import NO_POSITION, UNCHECKED, USUAL_DOUBT, Gauge, PullFit
from solver.presentation.table import Cell, Table


def date_text(date: datetime | None) -> str:
    if date is None:
        return ""
    return (
        date.date().isoformat() if date.time() == datetime.min.time() else f"{date:%Y-%m-%d %H:%M}"
    )


def _per_cent(share: float | None) -> float | None:
    return None if share is None else round(100 * share, 2) + 0.0


def _unit(gauge: Gauge) -> str:
    return gauge.units[0] if gauge.units else ""


def gauge_table(gauges: Sequence[Gauge]) -> Table:
    """All that a moment is computed from. A column that no gauge fills is left out."""
    strain = [gauge.without_temperature() for gauge in gauges]
    columns: dict[str, Sequence[Cell]] = {
        "Direction": [gauge.direction for gauge in gauges],
        "Position [m]": [gauge.position for gauge in gauges],
        "Channel": [gauge.channels[0] for gauge in gauges],
        "Unit": [_unit(gauge) for gauge in gauges],
        "Date": [date_text(gauge.date) for gauge in gauges],
        "Gain [N m per unit]": [gauge.weights[0] for gauge in gauges],
        "Zero": [round(gauge.zero[0], 12) + 0.0 for gauge in gauges],
        "Cross gain [N m per unit]": [g.weights[1] if g.weights[1:] else None for g in strain],
        "Thermal gain [N m per degree]": [
            None if g.thermal is None else g.weights[-1] for g in gauges
        ],
        "Cross-talk [%]": [_per_cent(gauge.cross_talk) for gauge in gauges],
        "Scatter [%]": [_per_cent(gauge.scatter) for gauge in gauges],
        "Doubt [%]": [_per_cent(gauge.doubt) for gauge in gauges],
        "Findings": [", ".join(gauge.faults) for gauge in gauges],
    }
    filled = {h: cells for h, cells in columns.items() if any(c not in (None, "") for c in cells)}
    note = "Moment = gain × (reading − zero)"
    if any(gauge.weights[1:] for gauge in strain):
        note += " + cross gain × (other gauge's reading − its zero)"
    if any(gauge.thermal is not None for gauge in gauges):
        note += " + thermal gain × (temperature − that at the start of the pull)"
    note += ". Doubt is that of the gain, at 95 % confidence." if "Doubt [%]" in filled else "."
    return Table("Gauges", list(filled), list(zip(*filled.values(), strict=True)), note)


def calibration_list(gauges: Sequence[Gauge]) -> Table:
    """One row for each calibration, narrow enough for the window."""
    headings = ["Direction", "Position [m]", "Channel", "Date", "Unit", "Gain [N m/unit]"]
    rows: list[list[Cell]] = [
        [
            *(gauge.direction, gauge.position, gauge.channels[0], date_text(gauge.date)),
            *(_unit(gauge), gauge.weights[0], _per_cent(gauge.cross_talk), _per_cent(gauge.doubt)),
            ", ".join(gauge.faults) or "none",
        ]
        for gauge in gauges
    ]
    return Table("Calibrations", [*headings, "Cross-talk [%]", "Doubt [%]", "Findings"], rows)


def is_doubtful(gauge: Gauge) -> bool:
    return (gauge.doubt or 0) > USUAL_DOUBT or not {"implausible", NO_POSITION}.isdisjoint(
        gauge.faults
    )


def pull_summary(fit: PullFit) -> str:
    first, several = fit.gauges[0], len(fit.gauges) > 1
    where = format_quantity(first.position, "m")
    text = f"The gauges at {where} are" if several else f"The {first.direction} gauge at {where} is"
    faults = {fault for gauge in fit.gauges for fault in gauge.faults}
    if NO_POSITION in faults:
        return f"{text} calibrated, but the position is assumed: give it, and read the pull again."
    if "implausible" in faults:
        return f"{text} calibrated, but the gain is implausible."
    terms = ["cross-talk"] * several + ["temperature"] * (first.thermal is not None)
    terms += ["drift"] * any(gauge.drift is not None for gauge in fit.gauges)
    listed = " and ".join(filter(None, (", ".join(terms[:-1]), *terms[-1:])))
    text += f" calibrated, and corrected for {listed}." if terms else " calibrated."
    doubts = [gauge.doubt for gauge in fit.gauges if gauge.doubt is not None]
    if doubts and UNCHECKED not in faults:
        text += f" The fit leaves a doubt of {percent(max(*doubts, 0.001))} in the gain."
    return text


def pull_figures(fit: PullFit) -> list[tuple[str, str]]:
    figures = []
    for gauge in fit.gauges:
        name, unit = gauge.direction.capitalize(), _unit(gauge)
        if gauge.cross_talk is not None:
            figures.append((f"{name} cross-talk", f"{100 * gauge.cross_talk:.2f} %"))
        figures.append(
            (
                f"{name} zero [{unit}]" if unit else f"{name} zero",
                format_quantity(round(gauge.zero[0], 12) + 0.0, ""),
            )
        )
        if gauge.thermal is not None:
            per_degree = f"{name} per degree [{unit}]" if unit else f"{name} per degree"
            figures.append((per_degree, format_quantity(gauge.thermal, "", 3)))
        elif gauge.scatter is not None:
            figures.append((f"{name} scatter", f"{100 * gauge.scatter:.2f} %"))
    return figures
