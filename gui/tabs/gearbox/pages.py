"""The gearbox under the simulated torque."""

from gui.page import Page
from gui.widgets.basics import grid, label
from gui.widgets.form import Collapsible, Form
from gui.widgets.plot import Plot
from gui.widgets.table import Table
from gui.widgets.table_model import Column
from solver.assessment.results import Indicators
from solver.core.progress import Progress
from solver.core.units import format_quantity
from solver.offshore.gearbox.results import GearboxResult
from solver.project.project import Project
from solver.project.slots.assessment import GEARBOX

_SECTIONS = {
    "Low-speed stage": "low_speed",
    "Intermediate stage": "intermediate",
    "High-speed stage": "high_speed",
    "Teeth": "teeth",
}


def _rate(project: Project, progress: Progress) -> Indicators:
    from solver.studies.indicators import turbine_indicators

    return turbine_indicators(project, progress)


class GearboxPage(Page):
    title = "Gearbox"

    def build(self) -> None:
        self.summary = self.add_input(label(role="quiet"), "Gearbox")
        self.forms = {path: Form(self.document, f"gearbox.{path}") for path in _SECTIONS.values()}
        for title, path in _SECTIONS.items():
            self.add_input(Collapsible(title, self.forms[path]))
        self.add_form("Durability", "gearbox.durability")
        self.run_bar = self.add_run(GEARBOX, "Simulate the gearbox", _rate, self._show)
        self.reliability = Plot("Reliability", ("Age", "years"), ("Chance of survival", ""))
        self.forces = [
            Plot(f"{name} sun mesh, peak force", ("Time", "s"), ("Force", "kN"))
            for name in self.project.gearbox.planetary
        ]
        self.gears = Table(
            [
                Column("Gear", kind=str),
                Column("Bending stress", "MPa", digits=4, help="Damage-equivalent."),
                Column("Contact stress", "MPa", digits=4, help="Damage-equivalent."),
                Column("Bending reliability"),
                Column("Contact reliability"),
            ]
        )
        self.bearings = Table(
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
        gearbox = project.gearbox
        stand_in = " These sizes are a stand-in for 5 MW." if gearbox == type(gearbox)() else ""
        self.summary.setText(
            f"Ratio 1:{gearbox.ratio:.4g}, driven by the controlled turbine in the project's wind "
            f"and sea.{stand_in}"
        )

    def _show(self, result: Indicators | None) -> None:
        for plot in (self.reliability, *self.forces):
            plot.keep_only()
        gearbox = result.gearbox if result else None
        self.gears.show_rows(dict(gear).values() for gear in (gearbox.gears if gearbox else ()))
        self.bearings.show_rows(dict(b).values() for b in (gearbox.bearings if gearbox else ()))
        if result is None:
            self.answer.say("Simulate the gearbox to find its load sharing and its reliability.")
        else:
            self._show_gearbox(result.gearbox, result.warnings)

    def _show_gearbox(self, gearbox: GearboxResult, warnings: tuple[str, ...]) -> None:
        for plot, stage in zip(self.forces, gearbox.stages, strict=True):
            for planet, force in enumerate(stage.sun_force.T):
                plot.line(f"Planet {planet + 1}", gearbox.time, force, planet)
        curves = {
            "Bearings": gearbox.bearing_reliability,
            "Tooth bending": gearbox.bending_reliability,
            "Tooth contact": gearbox.contact_reliability,
        }
        for index, (name, curve) in enumerate(curves.items()):
            self.reliability.line(name, gearbox.age, curve, index)
        weakest = min(curves, key=lambda name: curves[name][-1])
        self.answer.say(
            f"After {format_quantity(gearbox.age[-1], 'years')} the lowest reliability is "
            f"{curves[weakest][-1]:.3f}, for {weakest.lower()}.",
            [(f"{stage.name} sharing", f"{stage.load_sharing:.3f}") for stage in gearbox.stages]
            + [(name, f"{curve[-1]:.4f}") for name, curve in curves.items()],
            warnings,
        )


PAGES = (GearboxPage,)
