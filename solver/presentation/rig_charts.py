"""Test against target moment, as the report draws it."""

from collections.abc import Iterator

import numpy as np

from solver.presentation.report import POSITION_AXIS, Chart, ChartCurve
from solver.rig.results import AxisResponse, Evaluation


def moment_charts(swing: AxisResponse, result: Evaluation, tolerance: float) -> Iterator[Chart]:
    name = swing.direction.capitalize()
    aimed = [each for each in swing.stations if each.target is not None]
    places, targets = np.reshape([(s.position, s.target) for s in aimed], (-1, 2)).T
    curves = [
        ChartCurve("Test amplitude", result.position, swing.amplitude / 1e3),
        ChartCurve("Gravity mean", result.position, swing.mean / 1e3, "dash", 7),
    ]
    curves += [ChartCurve("Target amplitude", places, targets / 1e3, "points", 3)] * bool(aimed)
    yield Chart(f"{name} moment along the blade", POSITION_AXIS, "Moment [kN m]", curves)
    judged = [each for each in aimed if each.ratio is not None and each.status != "outside"]
    if judged:
        x, error = np.transpose([(each.position, 100 * ((each.ratio or 0) - 1)) for each in judged])
        band = ChartCurve("Tolerance", x[[0, -1]], [0, 0], "band", 2, [100 * tolerance] * 2)
        curves = [band, ChartCurve("Test / target − 1", x, error)]
        for status, caption, colour in (("tested", "Tested", 0), ("clamped", "In a clamp zone", 7)):
            if at := [index for index, each in enumerate(judged) if each.status == status]:
                curves.append(ChartCurve(caption, x[at], error[at], "points", colour))
        yield Chart(f"{name} error at the stations", POSITION_AXIS, "Error [%]", curves)
