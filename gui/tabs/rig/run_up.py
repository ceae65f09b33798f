"""Starting the test: the run-up from rest, and the sweep through resonance."""

from gui import studies
from gui.page import Page
from gui.tabs.rig.parts import rig_inputs
from gui.theme import BLUE, GREEN, ORANGE
from gui.widgets.basics import grid, label, row
from gui.widgets.fields import ChoiceField
from gui.widgets.plot import Plot
from solver.presentation.rig import text as rig_text
from solver.presentation.rig.tables import RUN_UP_NAMES
from solver.project.project import Project
from solver.rig.results import DynamicResponse

_FREQUENCY = ("Drive frequency", "Hz")
_COLOURS = (ORANGE, BLUE, GREEN)


class RunUpPage(Page):
    title = "Run-up"

    def build(self) -> None:
        self.found: tuple[DynamicResponse, ...] | None = None
        fields = ["off_resonance", "tip_amplitude", "edge_tip_amplitude", "force"]
        self.form = self.add_form("Drive", "rig", fields)
        self.choice = ChoiceField(lambda: self._show(self.found), {0: "Flap", 1: "Edge"})
        self.choice_row = self.add_input(row(label("Show"), self.choice))
        self.add_form("Air", "rig.air")
        self.add_input(
            label(
                "The exciters keep the eccentric moment, stroke or force that the steady test "
                "needs, and start suddenly from rest. Structural damping is set on the Blade tab.",
                "quiet",
            )
        )
        time, tip = ("Time", "s"), ("Tip deflection", "m")
        self.on, self.off = Plot("At resonance", time, tip), Plot("Off resonance", time, tip)
        self.sweep = Plot("Frequency sweep", _FREQUENCY, ("Tip amplitude", "m"))
        self.phase = Plot("Phase", _FREQUENCY, ("Lag behind the force", "deg"))
        self.add_view(grid(self.on, self.off, self.sweep, self.phase))

    def refresh(self, project: Project) -> None:
        self.form.show_fields(edge_tip_amplitude=project.rig.direction == "both")
        self.choice_row.setVisible(project.rig.direction == "both")
        self.live("run-up", rig_inputs(project), studies.rig_dynamics, self._show)

    def _show(self, found: tuple[DynamicResponse, ...] | None) -> None:
        self.found = found
        for plot in (self.on, self.off, self.sweep, self.phase):
            plot.keep_only()
        if not found:
            return
        shown = found[min(self.choice.value(), len(found) - 1)]
        self.sweep.line("Steady", shown.sweep_frequency, shown.sweep_amplitude, BLUE)
        self.phase.line("Tip", shown.sweep_frequency, shown.sweep_lag, BLUE)
        for name, run, colour in zip(RUN_UP_NAMES, shown.run_ups, _COLOURS, strict=True):
            plot = self.on if run is shown.run_ups[1] else self.off
            plot.line(f"{run.frequency:.3f} Hz", run.time, run.tip, colour, width=1)
            self.sweep.points(
                name.split()[0], [run.frequency], [shown.steady(run.frequency)], colour
            )
        self.on.rule("Steady amplitude", y=shown.tip_amplitude)
        self.answer.say(
            rig_text.run_up_summary(shown), rig_text.run_up_figures(shown), shown.warnings
        )
