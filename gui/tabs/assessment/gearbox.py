"""The gearbox under the simulated torque."""

from gui import studies
from gui.page import Page
from gui.tabs.assessment.conditions import Conditions
from gui.widgets.basics import grid, label
from gui.widgets.form import Collapsible, Form
from gui.widgets.plot import Plot
from gui.widgets.table import TableWidget
from gui.widgets.table_model import Column
from solver.assessment.results import IndicatorValues
from solver.offshore.gearbox.results import GearboxResult
from solver.project.project import Project
from solver.project.slots.assessment import GEARBOX

_SECTIONS = {
    "Low-speed stage": "low_speed",
    "Intermediate stage": "intermediate",
    "High-speed stage": "high_speed",
    "Teeth": "teeth",
}
_STEADY = "These results are at steady rated torque. Simulate the gearbox for the actual loads."


class GearboxPage(Page):
    title = "Gearbox"

    def build(self) -> None:
        self.add_form("Gearbox", "gearbox", ["stand_in"])
        self.summary = self.add_input(label(role="quiet"))
        self.forms = {path: Form(self.document, f"gearbox.{path}") for path in _SECTIONS.values()}
        for title, path in _SECTIONS.items():
            self.add_input(Collapsible(title, self.forms[path]))
        self.durability = self.add_form("Durability", "gearbox.durability")
        self.conditions = self.add_input(Conditions(self.document), "Wind and sea")
        study = studies.turbine_indicators
        self.run_bar = self.add_run(GEARBOX, "Simulate the gearbox", study, self._show_simulated)
        self._steady: GearboxResult | None = None
        self.reliability = Plot("Reliability", ("Age", "years"), ("Survival probability", ""))
        self.forces = [
            Plot(f"{name} sun mesh, peak force", ("Time", "s"), ("Force", "kN"))
            for name in self.project.gearbox.planetary
        ]
        self.gears = TableWidget(
            [
                Column("Gear", kind=str),
                Column("Bending stress", "MPa", digits=4, help="Damage-equivalent."),
                Column("Contact stress", "MPa", digits=4, help="Damage-equivalent."),
                Column("Bending reliability"),
                Column("Contact reliability"),
            ]
        )
        self.bearings = TableWidget(
            [
                Column("Bearing", kind=str),
                Column("Equivalent load", "kN", digits=4),
                Column("L10 life", "years", digits=4),
                Column("Reliability"),
            ]
        )
        charts = grid(*self.forces, self.reliability)
        self.add_views({"Charts": charts, "Gears": self.gears, "Bearings": self.bearings})

    def refresh(self, project: Project) -> None:
        self.summary.setText(
            f"Two planetary stages and one parallel stage, ratio 1:{project.gearbox.ratio:.4g}."
        )
        self.conditions.refresh(project)
        self.durability.show_fields(running_share=project.assessment.winds == "mean")
        if project.result(GEARBOX) is None:
            inputs = project.blade, project.calibration, project.turbine, project.gearbox
            self.live("steady", inputs, studies.steady_gearbox, self._show_steady)

    def _show_steady(self, gearbox: GearboxResult | None) -> None:
        self._steady = gearbox
        self._show_simulated(self.project.result(GEARBOX))

    def _show_simulated(self, result: IndicatorValues | None) -> None:
        gearbox = result.gearbox if result else self._steady
        for plot in (self.reliability, *self.forces):
            plot.keep_only()
        self.gears.show_rows(dict(gear).values() for gear in (gearbox.gears if gearbox else ()))
        self.bearings.show_rows(dict(b).values() for b in (gearbox.bearings if gearbox else ()))
        if gearbox is None:
            self.answer.say("Simulate the gearbox to find its load sharing and its reliability.")
            return
        self._draw(gearbox)
        self.answer.say(
            gearbox.summary if result else f"{gearbox.summary} {_STEADY}",
            [(f"{each.name} load sharing", f"{each.load_sharing:.3f}") for each in gearbox.stages]
            + [(name, f"{curve[-1]:.4f}") for name, curve in gearbox.curves.items()],
            (result or gearbox).warnings,
        )

    def _draw(self, gearbox: GearboxResult) -> None:
        for plot, stage in zip(self.forces, gearbox.stages, strict=True):
            for planet, force in enumerate(stage.sun_force.T):
                plot.line(f"Planet {planet + 1}", gearbox.time, force, planet)
        for index, (name, curve) in enumerate(gearbox.curves.items()):
            self.reliability.line(name, gearbox.age, curve, index)
