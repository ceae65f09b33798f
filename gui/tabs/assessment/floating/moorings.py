"""The mooring lines, their shape at rest and their restoring force."""

from PySide6.QtWidgets import QTabWidget

from gui.tabs.assessment.floating.common import NO_PLATFORM, EntryTable, FloatingPage
from gui.tabs.assessment.floating.drawing import PlatformDrawing
from gui.theme import GREY
from gui.widgets.basics import grid
from gui.widgets.plot import Plot
from solver.core.units import format_quantity
from solver.offshore.mooring import Line
from solver.offshore.results import RestState
from solver.project.project import Project

_FIRST_LINE = Line(
    fairlead_x=5,
    fairlead_y=0,
    fairlead_z=-5,
    anchor_x=800,
    anchor_y=0,
    length=900,
    diameter=0.1,
    mass=100,
    stiffness=5e8,
)


class MooringPage(FloatingPage):
    title = "Moorings"

    def build(self) -> None:
        super().build()
        self.form = self.add_form("Lines", "offshore.mooring")
        self.add_form("Site", "offshore.sea", ["depth"])
        self.side = PlatformDrawing("From the side", whole=True)
        self.above = PlatformDrawing("From above", from_above=True, whole=True)
        self.pull = Plot("Line forces against surge", ("Surge", "m"), ("Force", "kN"))
        self.lines = EntryTable("Line", _FIRST_LINE, self._edit)
        views = QTabWidget()
        views.addTab(grid(self.side, self.above), "Layout")
        views.addTab(self.pull, "Restoring force")
        self.add_platform_view(self.lines.under(views))

    def refresh(self, project: Project) -> None:
        super().refresh(project)
        mooring = project.offshore.mooring
        lumped = mooring.model == "lumped"
        self.form.show_fields(segments=lumped, seabed_stiffness=lumped, seabed_damping=lumped)
        self.lines.show_entries(mooring.lines)
        self.watch_rest_state(self._show)

    def _edit(self, lines: tuple[Line, ...]) -> None:
        self.document.edit("Edit the lines", {"offshore.mooring.lines": lines})

    def _show(self, rest: RestState | None) -> None:
        for drawing in (self.side, self.above):
            drawing.show_rest(self.project, rest)
        self.pull.keep_only()
        if rest is None:
            self.answer.say(NO_PLATFORM)
        elif not rest.rest_tension.size:
            self.answer.say("The platform has no lines. Add them in the table.", (), rest.warnings)
        else:
            self._show_lines(rest)

    def _show_lines(self, rest: RestState) -> None:
        self.pull.line("Net upwind force", rest.surge, rest.restoring, GREY, style="dash")
        for index, tension in enumerate(rest.tension.T):
            self.pull.line(f"Line {index + 1}", rest.surge, tension, index)
        ends = (rest.rest_tension.min(), rest.rest_tension.max())
        pulls = " to ".join(dict.fromkeys(format_quantity(end, "kN", 3) for end in ends))
        figures = [
            ("Surge stiffness", format_quantity(rest.surge_stiffness, "kN/m", 3)),
            ("Minimum length on seabed", format_quantity(rest.grounded.min(), "m", 3)),
        ]
        sentence = f"At rest the fairlead tension is {pulls} per line."
        self.answer.say(sentence, figures, rest.warnings)
