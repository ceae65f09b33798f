"""The scores and the simulated indicators, as charts and tables."""

from collections.abc import Mapping

import numpy as np
from PySide6.QtWidgets import QWidget

from gui.tabs.assessment.radar import Radar
from gui.widgets.basics import grid
from gui.widgets.plot import Plot
from gui.widgets.table import TableWidget
from gui.widgets.table_model import Column
from solver.assessment.indicators import MEASURES
from solver.assessment.results import Assessment, IndicatorValues
from solver.presentation.assessment import score_table

_UPSETS = (
    Column("Indicator", kind=str),
    Column("Current weight", digits=3),
    Column("Weight at rank reversal", digits=3, help="The others are scaled to keep the sum."),
    Column("Change", digits=3),
    Column("New best turbine", kind=str),
)


class ScoreViews:
    def __init__(self) -> None:
        self.totals = Plot("Total", ("Turbine", ""), ("Score, 0 to 100", ""))
        self.totals.item.setYRange(0, 100)
        self.bars = Plot("By indicator", ("Indicator", ""), ("Weight × score", ""))
        self.radar = Radar()
        self.scores, self.upsets = TableWidget([]), TableWidget(_UPSETS)
        self.views: dict[str, QWidget] = {
            "Charts": grid(grid(self.totals, self.bars, columns=1), grid(self.radar)),
            "Scores": self.scores,
            "Sensitivity": self.upsets,
        }

    def show(self, result: Assessment) -> None:
        self.radar.show_assessment(result)
        self.upsets.show_rows(
            [upset.code, upset.weight, upset.needed, upset.needed - upset.weight, upset.rival]
            for upset in result.upsets
        )
        table = score_table(result)
        first, *headings = table.headings
        columns = [Column(first, kind=str), *(Column(heading, digits=4) for heading in headings)]
        self.scores.show_rows(table.rows, columns)
        self.totals.keep_only()
        self.bars.keep_only()
        self.totals.set_categories([turbine.name for turbine in result.turbines])
        self.bars.set_categories(result.codes)
        width = 0.8 / len(result.turbines)
        for index, turbine in enumerate(result.turbines):
            name, shares = turbine.name, result.weights * turbine.scores
            self.totals.bars(f"{name}: {turbine.grade}", [index], [turbine.total], index, width=0.5)
            places = np.arange(len(result.codes)) - 0.4 + (index + 0.5) * width
            self.bars.bars(name, places, shares, index, width=width)


class SimulatedViews:
    def __init__(self) -> None:
        self.values = TableWidget([])
        self.curves = [Plot("", ("Age", "years"), ("Survival probability", "")) for _ in range(3)]
        self.views: dict[str, QWidget] = {
            "Simulated indicators": self.values,
            "Reliability": grid(*self.curves[::-1]),
        }

    def show(self, found: Mapping[str, IndicatorValues], names: list[str]) -> None:
        """`names` are those of all the turbines, whose order gives the colours."""
        rows = [[each.values[key] for each in found.values()] for key in MEASURES]
        self.values.show_rows(
            [*rows, [each.tip_offset for each in found.values()]],
            [Column(name, digits=4) for name in found],
            names=[*(measure.heading for measure in MEASURES.values()), "Tip offset"],
        )
        for plot in self.curves:
            plot.keep_only()
        for name, each in found.items():
            for plot, (title, curve) in zip(self.curves, each.gearbox.curves.items(), strict=True):
                plot.set_title(title)
                plot.line(name, each.gearbox.age, curve, names.index(name))
