"""Natural periods and damping, from free-decay tests in still water."""

import numpy as np

from gui import studies
from gui.tabs.assessment.floating.common import NO_PLATFORM, FloatingPage, axis_of
from gui.theme import GREY
from gui.widgets.basics import grid, label
from gui.widgets.plot import Plot
from gui.widgets.table import TableWidget
from gui.widgets.table_model import Column
from solver.core.units import format_quantity
from solver.offshore.results import DecayResult, RestState
from solver.project.project import Project
from solver.project.slots.offshore import DECAY
from solver.response.channels import PLATFORM_MOTIONS


class DecayPage(FloatingPage):
    title = "Free decay"

    def build(self) -> None:
        super().build()
        self.add_form("Model", "offshore.platform", ["hydrodynamics"])
        self.add_form("", "offshore.mooring", ["model"])
        columns = [
            Column("Estimate", "s", digits=4, help="Undamped and linear; updated as you edit."),
            Column("Period", "s", digits=4),
            Column("Damping", "%", digits=3, help="Damping ratio. It increases with amplitude."),
        ]
        self.table = self.add_input(TableWidget(columns), "Natural periods")
        self.table.fit_rows(6)
        note = (
            "The platform is displaced and released in each degree of freedom, in still water and "
            "air. The turbine is rigid."
        )
        self.add_input(label(note, "quiet"))
        self.plots = {
            name: Plot(name.capitalize(), ("Time", "s"), axis_of(f"platform_{name}"))
            for name in PLATFORM_MOTIONS
        }
        self.add_platform_view(
            grid(*(self.plots[PLATFORM_MOTIONS[index]] for index in (0, 4, 1, 3, 2, 5)))
        )
        self._rest: RestState | None = None
        self._result: DecayResult | None = None
        self.bar = self.add_run(DECAY, "Run", studies.free_decay, self._show, self._show)

    def refresh(self, project: Project) -> None:
        super().refresh(project)
        self.bar.setVisible(project.offshore.platform is not None or self.bar.running)
        self.watch_rest_state(self._show_rest)

    def _show_rest(self, rest: RestState | None) -> None:
        self._rest = rest
        self._show(self._result)

    def _show(self, result: DecayResult | None) -> None:
        self._result, rest = result, self._rest
        decays = {decay.freedom: decay for decay in result.decays} if result else {}
        rows = []
        for index, (name, plot) in enumerate(self.plots.items()):
            plot.keep_only()
            if decay := decays.get(name):
                plot.line(f"_{name.capitalize()}", decay.time, decay.motion)
            elif rest and rest.stable and (period := rest.periods[index]):
                cycles = np.linspace(0, 4, 200)
                swing = rest.releases[index] * np.cos(2 * np.pi * cycles)
                plot.line("Undamped estimate", period * cycles, swing, GREY, style="dash", width=1)
            found = (decay.period, decay.damping) if decay else (None, None)
            rows.append([rest.periods[index] if rest and rest.stable else None, *found])
        self.table.show_rows(rows, names=[name.capitalize() for name in PLATFORM_MOTIONS])
        if result is not None:
            periods = {
                name: "none" if decay.period is None else format_quantity(decay.period, "s", 3)
                for name, decay in decays.items()
            }
            figures = [(name.capitalize(), period) for name, period in periods.items()]
            sentence = "The platform has these natural periods in still water."
            self.answer.say(sentence, figures, result.warnings)
        elif self.project.offshore.platform is None:
            self.answer.say(NO_PLATFORM)
        else:
            sentence = "Press Run to simulate free decay in each of the six degrees of freedom."
            self.answer.say(sentence, (), rest.warnings if rest else ())
