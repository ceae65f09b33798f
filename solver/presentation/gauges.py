"""Gauge calibrations, in words and tables."""

from collections.abc import Sequence

from solver.fatigue.gauge_models import Gauge
from solver.presentation.table import Cell, Table


def _over(value: float | None, unit: float) -> float | None:
    return None if value is None else float(value) / unit


def gauge_table(gauges: Sequence[Gauge]) -> Table:
    headings = ["Direction", "Position [m]", "Channel", "Gain [N m per unit]", "Zero"]
    headings += ["Cross gain [N m per unit]", "Cross-talk [%]", "Scatter [%]"]
    rows: list[list[Cell]] = [
        [
            *(gauge.direction, gauge.position, gauge.channels[0], gauge.weights[0], gauge.zero[0]),
            gauge.weights[1] if len(gauge.weights) > 1 else None,
            *(_over(share, 0.01) for share in (gauge.cross_talk, gauge.scatter)),
        ]
        for gauge in gauges
    ]
    note = "Moment = gain × (reading − zero) + cross gain × (other gauge's reading − its zero)."
    return Table("Gauges", headings, rows, note)
