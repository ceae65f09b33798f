"""The static test at full load: the bent blade above its test and target moments."""

from typing import Any

from PySide6.QtWidgets import QCheckBox, QWidget

from gui import studies
from gui.page import Page
from gui.tabs.rig.parts import ResultTableView
from gui.tabs.static.hall_view import HINT, HallView
from gui.tabs.static.parts import StaticTestChooser, edit_test, static_inputs
from gui.tabs.static.sources import SourceButtons, change_later
from gui.tabs.static.tables import PullTable, TargetTable, ZoneTable
from gui.widgets.basics import button, label, row, tooltip
from gui.widgets.form import ModelForm
from gui.widgets.plot import Plot
from solver.core.progress import Progress
from solver.presentation import static as shown
from solver.presentation.static_drawing import draw_static
from solver.presentation.table import Table
from solver.project.project import Project
from solver.static.editing import with_saddle_at
from solver.static.results import StaticResult
from solver.static.settings import StaticSettings, StaticTest
from solver.static.targets import StaticFactors

_POSITION = ("Position from the root", "m")
_START = (
    "Give this test its targets with the Targets button, and find the saddles. To check pulls of "
    "your own, add them in the table of pulls."
)


class PullsPage(Page):
    title = "Pulls"

    def build(self) -> None:
        self.result: StaticResult | None = None
        self._searched: StaticSettings | None = None
        self._moved = False
        self._build_inputs()
        self.hall = self.add_view(HallView())
        self.hall.setToolTip(tooltip(HINT))
        self.hall.moved.connect(self._move)
        self.hall.released.connect(self._fit_after_move)
        self.document.replaced.connect(self.hall.cancel_drag)
        self.moment = Plot("", _POSITION, ("Moment", "kN m"))
        self.excess = Plot("", _POSITION, ("Over target", "%"))
        self.shear = Plot("", _POSITION, ("Shear force", "kN"))
        self.pulls, self.targets = PullTable(self.document), TargetTable(self.document)
        self.tables = {name: ResultTableView() for name in ("Stations", "Cables", "Root")}
        views: dict[str, QWidget] = {"Moment": row(self.moment, self.excess), "Shear": self.shear}
        self.views = self.add_views(
            {**views, "Edit pulls": self.pulls, "Edit targets": self.targets, **self.tables}
        )

    def _build_inputs(self) -> None:
        self.chooser = self.add_input(StaticTestChooser(self.document), "Test")
        self.test = self.add_input(ModelForm(StaticTest, self._edit_test))
        self.sources = SourceButtons(self)
        add = button("Add a saddle", self._add_saddle)
        self.add_input(row(self.sources.targets, self.sources.pulls, add), "Targets and pulls")
        self.origin = self.add_input(label(role="quiet"))
        self.factors = self.add_input(ModelForm(StaticFactors, self._edit_factor))
        self.limits = self.add_form("The lab's limits", "static.limits")
        self.zones = ZoneTable(self.document)
        self.zones.fit_rows(2)
        self.add_input(self.zones)
        self.add_input(button("Add a forbidden zone", self.zones.insert_row))
        self.options = self.add_form("", "static")
        self.add_input(button("Show the whole campaign", self._show_campaign))
        self.follow = QCheckBox("Fit the forces when a saddle is moved")
        self.follow.setChecked(True)
        self.add_footer(self.follow).setMinimumHeight(28)
        self.find_button = button("Find saddles", self._find, primary=True)
        help = "Keep the saddles and anchors where they are, and find their forces."
        self.fit_button = button("Fit forces", lambda: self._fit(place_anchors=False), help)
        self.add_footer(row(self.find_button, self.fit_button))

    def refresh(self, project: Project) -> None:
        test = project.static.test
        self.test.show_model(test)
        self.test.field("name").setProperty("placeholderText", test.title)
        self.test.show_fields(inverted=test.pull == "sideways")
        self.factors.show_model(test.factors)
        applied = test.factors.enabled
        self.factors.show_fields(variation=applied, consequence=applied, load=applied)
        source = test.targets and (test.targets.source or "values entered by hand")
        self.origin.setText(
            f"The targets are from {source}." if source else "There are no targets."
        )
        self.pulls.show_test(test)
        self.targets.show_test(test)
        zones = project.static.limits.forbidden
        self.zones.show_rows((each.start, each.end) for each in zones)
        self.zones.setVisible(bool(zones))
        self.find_button.setEnabled(test.targets is not None)
        self.fit_button.setEnabled(test.targets is not None and bool(test.pulls))
        self.live("result", static_inputs(project), self._evaluate, self._show)

    def _evaluate(self, project: Project, _: Progress) -> tuple[StaticResult, list[str], str]:
        result = studies.evaluate_static(project)
        reasons = studies.why_unreached(project, result) if project.static == self._searched else []
        return result, reasons, project.static.test.pull

    def _show(self, found: tuple[StaticResult, list[str], str] | None) -> None:
        self.result = result = found[0] if found else None
        self.hall.show_drawing(draw_static(found[0], found[2]) if found else None)
        self.tables["Stations"].present(shown.station_table, result)
        self.tables["Cables"].present(shown.pull_table, result)
        self.tables["Root"].present(_root_table, result)
        self._plot(result)
        if found is None or result is None:
            return
        if not result.pulls:
            self.answer.say(
                _START if result.target is None else "Find the saddles for these targets."
            )
            return
        tone: Any = "bad" if result.violations else "neutral" if result.target is None else "good"
        warnings = (*result.violations[1:], *result.warnings)
        self.answer.say(shown.summary(result, found[1]), shown.key_figures(result), warnings, tone)

    def _plot(self, result: StaticResult | None) -> None:
        for plot in (self.moment, self.excess, self.shear):
            plot.keep_only()
        if result is None:
            return
        curve, stations = result.curve, result.stations.position
        self.moment.line("Test", curve.position, curve.moment, 0)
        if abs(curve.cross).max() > 1e-3 * abs(curve.moment).max():
            self.moment.line("Cross", curve.position, curve.cross, 2, style="dash", width=1)
        self.shear.line("Shear force", curve.position, curve.shear, 0)
        if result.target is not None:
            self.moment.points("Target", stations, result.target, 1, size=6)
            required = stations[list(result.required)]
            self.excess.line("Test over target", required, result.ratios - 1, 0, markers=True)
            self.excess.rule("_zero", y=0)
            self.excess.points("_least range", required[:1], [0.01], size=0)

    def _edit_test(self, name: str, value: Any) -> None:
        stated = {"angle_assumed": False} if name == "angle" else {}
        edit_test(self.document, "Edit the static test", **{name: value, **stated})

    def _edit_factor(self, name: str, value: Any) -> None:
        factors = self.project.static.test.factors.replace(**{name: value})
        edit_test(self.document, "Edit the load factors", factors=factors)

    def _show_campaign(self) -> None:
        window: Any = self.window()
        window.show_page("Fatigue rig", "Campaign")

    def _add_saddle(self) -> None:
        self.views.setCurrentWidget(self.pulls)
        self.pulls.insert_row()

    def _move(self, index: int, position: float) -> None:
        test, blade = self.project.static.test, self.project.blade
        if blade is not None and index < len(test.pulls):
            pulls = with_saddle_at(test.pulls, index, position, test.cut or blade.length)
            if pulls != test.pulls:
                self.hall.await_drawing()
                edit_test(self.document, "Move a saddle", self.hall.gesture, pulls=pulls)
                self._moved = True

    def _fit_after_move(self) -> None:
        moved, self._moved = self._moved, False
        if moved and self.follow.isChecked() and self.fit_button.isEnabled():
            self._fit(place_anchors=True, gesture=self.hall.gesture)

    def _fit(self, place_anchors: bool, gesture: object = None) -> None:
        def study(project: Project, _: Progress) -> Project:
            self._searched = studies.fit_static_forces(project, place_anchors)
            return project.replace(static=self._searched)

        change_later(self, "Move a saddle" if gesture else "Fit the forces", study, gesture)

    def _find(self) -> None:
        def study(project: Project, progress: Progress) -> Project:
            self._searched = studies.plan_static(project, progress)
            return project.replace(static=self._searched)

        change_later(self, "Find saddles", study)


def _root_table(result: StaticResult) -> Table:
    return Table("Root", ("Load on the stand", "Value"), shown.root_reactions(result))
