"""The turbine page: steady curves, natural frequencies, controller and tower."""

import numpy as np

from gui.page import Page
from gui.tabs.response.tower_view import TowerView
from gui.theme import BLUE, RED, SERIES
from gui.widgets.basics import grid
from gui.widgets.campbell import CampbellPlot
from gui.widgets.form import Collapsible, Form
from gui.widgets.plot import Plot
from gui.widgets.table import Table
from gui.widgets.table_model import Column
from solver.core.errors import SpanwiseError
from solver.core.progress import Progress
from solver.core.units import format_quantity
from solver.project.project import Project
from solver.project.slots.turbine import CAMPBELL, CURVES
from solver.response.coupled.results import Campbell, Curves, Gains

_WIND = ("Wind at the hub", "m/s")
_CURVES = {
    "power": ("Electrical power", "kW"),
    "thrust": ("Thrust", "kN"),
    "rotor_speed": ("Rotor speed", "rpm"),
    "pitch": ("Pitch", "deg"),
}


class TurbinePage(Page):
    title = "Turbine and controller"

    def build(self) -> None:
        self.form = self.add_form("Turbine", "turbine")
        self.add_form("Controller", "turbine.controller")
        for title, name in (("Drivetrain", "drivetrain"), ("Model options", "dynamics")):
            self.add_input(Collapsible(title, Form(self.document, f"turbine.{name}")))
        self.plots = {name: Plot(axis[0], _WIND, axis) for name, axis in _CURVES.items()}
        self.campbell, self.tower = CampbellPlot(), TowerView(self.document)
        self.gains = Table([Column("Tuned for this rotor", kind=str), Column("Value", digits=4)])
        self.views = self.add_views(
            {
                "Steady curves": grid(*self.plots.values()),
                "Campbell diagram": self.campbell,
                "Controller gains": self.gains,
                "Tower and nacelle": self.tower,
            }
        )
        self._curves: Curves | SpanwiseError | None = None
        self._campbell: Campbell | SpanwiseError | None = None
        self.views.currentChanged.connect(lambda: self.refresh(self.project))

    def refresh(self, project: Project) -> None:
        self.tower.show_turbine(project.turbine)
        self.live("curves", CURVES.inputs(project), _curves, self._use_curves, self._use_curves)
        if self.views.currentWidget() is self.campbell:
            inputs = CAMPBELL.inputs(project)
            self.live("campbell", inputs, _campbell, self._use_campbell, self._use_campbell)
        self._say()

    def _use_curves(self, outcome: Curves | SpanwiseError) -> None:
        self._curves = outcome
        curves = outcome if isinstance(outcome, Curves) else None
        for name, plot in self.plots.items():
            plot.keep_only()
            if curves:
                plot.line("Steady", curves.wind, getattr(curves, name), BLUE)
            if curves and curves.rated_wind:
                plot.rule("Rated wind", x=curves.rated_wind)
        self.gains.show_rows(_gain_rows(curves.gains) if curves and curves.gains else [])
        self._say()

    def _use_campbell(self, outcome: Campbell | SpanwiseError) -> None:
        self._campbell = outcome
        if isinstance(outcome, Campbell):
            lines = dict(zip(outcome.labels, outcome.frequency, strict=True))
            self.campbell.show_curves(outcome.rotor_speed, lines, outcome.rated_speed)
            for index, label in list(enumerate(lines))[len(SERIES) :]:  # The colours repeat.
                name = label.capitalize()
                self.campbell.line(name, outcome.rotor_speed, lines[label], index, style="dash")
            self.campbell.rule("Minimum speed", x=outcome.least_speed)
            met = np.reshape([(at.rotor_speed, at.frequency) for at in outcome.crossings], (-1, 2))
            self.campbell.points("Crossing", met[:, 0], met[:, 1], RED, symbol="x", size=11)
        else:
            self.campbell.show_nothing()
        self._say()

    def _say(self) -> None:
        outcome = self._campbell if self.views.currentWidget() is self.campbell else self._curves
        if isinstance(outcome, Curves):
            self.answer.say(_curves_sentence(outcome), _curves_figures(outcome), outcome.warnings)
        elif isinstance(outcome, Campbell):
            self.answer.say(*_campbell_answer(outcome), outcome.warnings)
        elif outcome is None:
            self.answer.say("Setting up the turbine…")
        else:
            self.answer.fail(outcome)


def _curves_sentence(curves: Curves) -> str:
    power, energy = (
        format_quantity(curves.rated_power, "kW"),
        format_quantity(curves.yearly_energy, "MWh"),
    )
    reach = f"never reaches {power}"
    if curves.rated_wind is not None:
        reach = f"reaches {power} at {format_quantity(curves.rated_wind, 'm/s', 3)}"
    return f"The turbine {reach}, and yields {energy} a year in this climate."


def _curves_figures(curves: Curves) -> list[tuple[str, str]]:
    return [
        ("Rated rotor speed", format_quantity(curves.rated_speed, "rpm", 3)),
        ("Peak thrust", format_quantity(curves.thrust.max(), "kN")),
        ("Best power coefficient", f"{curves.best_power_coefficient:.3f}"),
        ("At tip-speed ratio", f"{curves.best_tip_speed_ratio:.2f}"),
        ("Pitch at cut-out", format_quantity(curves.pitch[-1], "deg", 3)),
    ]


def _campbell_answer(campbell: Campbell) -> tuple[str, list[tuple[str, str]]]:
    """The lowest harmonics carry the most energy, so their crossings are named first."""
    least, rated = (
        format_quantity(s, "rpm", 3) for s in (campbell.least_speed, campbell.rated_speed)
    )
    crossings = sorted(campbell.crossings, key=lambda at: (at.harmonic, at.rotor_speed))
    count = {0: "no mode crosses", 1: "one mode crosses"}.get(len(crossings))
    harmonics = ", ".join(f"{order}P" for order in campbell.harmonics)
    met = f"{count} a harmonic" if count else f"modes cross a harmonic {len(crossings)} times"
    figures = [
        (f"{at.harmonic}P, {at.label}", format_quantity(at.rotor_speed, "rpm", 3))
        for at in crossings[:4]
    ]
    return f"Between {least} and {rated}, {met} ({harmonics}).", figures


def _gain_rows(gains: Gains) -> list[tuple[str, float | None]]:
    halving = gains.halving_pitch and float(np.degrees(gains.halving_pitch))
    return [
        ("Torque gain, on low-speed shaft speed squared [N m s²]", gains.torque_gain),
        ("Pitch loop frequency [rad/s]", gains.frequency),
        ("Proportional gain at fine pitch, on low-speed shaft speed [s]", gains.proportional),
        ("Integral gain at fine pitch [-]", gains.integral),
        ("Angle above fine pitch at which the gains are halved [deg]", halving),
    ]


def _curves(project: Project, progress: Progress) -> Curves:
    from solver.studies.response.curves import curves

    return curves(project, progress)


def _campbell(project: Project, progress: Progress) -> Campbell:
    from solver.studies.response.campbell import campbell

    return campbell(project, progress)
