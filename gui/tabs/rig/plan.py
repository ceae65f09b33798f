"""The layout on the blade, how well it meets the targets, and the search for a better one."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QSplitter, QTabWidget, QWidget

from gui import dialogs, studies
from gui.page import Page
from gui.tabs.rig.curves import ErrorPlot, MeanPlot, MomentPlot
from gui.tabs.rig.fatigue_tests import FatigueTestChooser
from gui.tabs.rig.fixtures import BRIEF, FULL, FixtureTable, LayoutButtons
from gui.tabs.rig.log_parts import stacked
from gui.tabs.rig.outcome import Alternatives, ConvergenceView
from gui.tabs.rig.parts import ResultTableView, Shown, stay
from gui.tabs.rig.stand_view import HINT, StandView
from gui.widgets.answer import Tone
from gui.widgets.basics import button, label, show_text
from gui.widgets.form import Collapsible, Form
from solver.presentation.rig import tables as rig_tables
from solver.presentation.rig import text as rig_text
from solver.project.project import Project
from solver.project.slots.rig import PLAN
from solver.rig.layout import directions_of
from solver.rig.results import Evaluation, PlanResult

SEARCH_LIMITS = (
    "masses",
    "mass_max",
    "zone_start",
    "zone_end",
    "spacing",
    "span_start",
    "span_end",
)
_ANY_HEIGHT = (1 << 24) - 1
_SEARCH = ("optimiser", "effort", "particles", "iterations")
_RUNNING = ("tip_amplitude", "edge_tip_amplitude", "force")


class PlanPage(Page):
    title = "Plan"

    def build(self) -> None:
        self.shown: Shown | None = None
        self._unconfirmed: list[str] = []
        self._add_inputs()
        self._add_views()
        self.bar = self.add_run(
            PLAN,
            "Find a layout",
            studies.plan_rig,
            self._show_plan,
            self.convergence.show_plan,
            marks_answer=False,
        )
        self.bar.finished.connect(self._take_plan)

    def _add_inputs(self) -> None:
        self.chooser = self.add_input(FatigueTestChooser(self.document), "Test")
        self.test = self.add_form("", "rig", ["direction", "ratio", "phase", "match", "detuning"])
        self.load_button = self.add_input(
            button("Load targets…", self._open_targets, "A table of moments along the blade.")
        )
        self.targets = self.add_input(label(role="quiet"))
        self.brief = self.add_input(FixtureTable(self.document, BRIEF), "Layout")
        self.buttons = LayoutButtons(self.document, self.brief)
        self.add_input(self.buttons.row)
        self.cut = self.add_form("", "rig.layout", ["cut"])
        self.objective = self.add_form("Plan", "rig.search", ["objective"])
        self.tolerance = self.add_form("", "rig", ["tolerance"])
        self.limits = self.add_form(
            "Limits (more on the Lab page)", "rig.limits", [*SEARCH_LIMITS, "shortest_cut"]
        )
        self.search, self.running = (
            Form(self.document, "rig.search", _SEARCH),
            Form(self.document, "rig", _RUNNING),
        )
        self.add_input(
            Collapsible("Search", stacked(self.search, Form(self.document, "", ["seed"])))
        )
        self.add_input(Collapsible("Amplitude", self.running))

    def _add_views(self) -> None:
        self.stand = StandView(self.document)
        self.stand.released.connect(self._after_drag)
        self.moment, self.error, self.mean = MomentPlot(), ErrorPlot(), MeanPlot()
        for plot in (self.moment, self.error, self.mean):
            self.stand.lead(plot)
        curves = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False, handleWidth=0)
        curves.addWidget(self.moment)
        curves.addWidget(self.error)
        curves.setSizes([1060, 1000])
        self.full = FixtureTable(self.document, FULL)
        self.stations, self.loads, self.exciters, self.checks = (
            ResultTableView() for _ in range(4)
        )
        self.exciters.setMaximumHeight(125)
        self.alternatives, self.convergence = Alternatives(self._use), ConvergenceView()
        self.views = QTabWidget()
        views: dict[str, QWidget] = {
            "Moments": curves,
            "Mean": self.mean,
            "Stations": self.stations,
            "Layout": self.full,
            "Exciters and clamps": stacked(self.exciters, self.loads),
            "Limits": self.checks,
            "Alternatives": self.alternatives,
            "Convergence": self.convergence,
        }
        for name, view in views.items():
            self.views.addTab(view, name)
        whole = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False, handleWidth=2)
        whole.addWidget(self.stand)
        whole.addWidget(self.views)
        whole.setSizes([1950, 3400])
        self.add_view(whole)
        self.add_view(label(HINT, "quiet"), stretch=0)

    def refresh(self, project: Project) -> None:
        rig = project.rig
        self.live("layout", *self.stand.study(project), self._show)
        if self.stand.dragging:
            # A sentence of another length would resize the drawing under the pointer.
            self.answer.setFixedHeight(self.answer.height())
            return
        self.brief.show_layout(rig.layout)
        self.full.show_layout(rig.layout)
        self.brief.fit_rows(min(max(len(rig.layout.fixtures), 1), 8))
        self.test.show_fields(
            **dict.fromkeys(("ratio", "phase", "detuning"), rig.direction == "both")
        )
        self.running.show_fields(edge_tip_amplitude=rig.direction == "both")
        missing = [each for each in directions_of(rig.direction) if not project.targets.given(each)]
        self.load_button.setText(f"Load {missing[0]} targets…" if missing else "Load targets…")
        show_text(self.targets, rig_text.targets_note(project))
        before, self._unconfirmed = self._unconfirmed, rig_text.unconfirmed_loads(project)
        if self.shown and self._unconfirmed != before:
            self._say(self.shown[0])
        self.buttons.row.setEnabled(project.blade is not None)
        self.buttons.remove.setEnabled(bool(rig.layout.fixtures))
        kept = any((k.layout, k.direction) == (rig.layout, rig.direction) for k in rig.kept)
        self.buttons.keep.setText("Kept" if kept else "Keep")
        self.buttons.keep.setEnabled(not kept)
        for view in (self.alternatives, self.convergence):
            view.mark(project)

    def _after_drag(self) -> None:
        """The inputs and the plots' ranges were held still while the pointer moved."""
        self.answer.setMinimumHeight(0)
        self.answer.setMaximumHeight(_ANY_HEIGHT)
        self.refresh(self.project)
        if self.shown and self.shown[0].layout == self.project.rig.layout:
            self._show(self.shown)

    def _show(self, shown: Shown | None) -> None:
        self.shown, result = shown, shown[0] if shown else None
        steady, rig = self.stand.dragging, self.project.rig
        self.moment.show_result(result, steady)
        self.error.show_result(result, rig.tolerance, steady)
        self.mean.show_result(result, steady)
        self.stations.present(rig_tables.all_stations, result)
        self.loads.present(rig_tables.fixture_table, result)
        self.exciters.present(rig_tables.exciter_table, result)
        self.checks.present(rig_tables.limit_table, result)
        if result:
            self._say(result)
        self.stand.show_result(shown)

    def _say(self, result: Evaluation) -> None:
        zones = self.project.rig.limits.forbidden
        sentence, warnings = rig_text.summary(result, zones), result.warnings
        plan = self.project.result(PLAN)
        if plan and plan.best.layout == result.layout and not self.project.is_stale(PLAN):
            warnings = tuple(dict.fromkeys((*plan.warnings, *warnings)))
            sentence = sentence if plan.feasible else rig_text.plan_summary(plan, zones)
        within = result.overload is not None and result.overload <= self.project.rig.tolerance
        warnings, within = (*self._unconfirmed, *warnings), within and not self._unconfirmed
        tone: Tone = (
            "bad" if not result.feasible else "good" if within and result.driven else "neutral"
        )
        self.answer.say(sentence, rig_text.key_figures(result), warnings, tone)

    def _show_plan(self, plan: PlanResult | None) -> None:
        self.alternatives.show_plan(plan)
        self.convergence.show_plan(plan)
        count = len(plan.alternatives) if plan else 0
        name = f"Alternatives ({count})" if count else "Alternatives"
        self.views.setTabText(self.views.indexOf(self.alternatives), name)

    def _take_plan(self) -> None:
        """A plan whose inputs were edited during the search is kept, but not put on the blade."""
        if plan := self.project.fresh_result(PLAN):
            self._use(plan.best)
            self._show(self.shown)

    def _use(self, found: Evaluation) -> None:
        rig = self.project.rig.using(found.layout).replace(direction=found.direction)
        self.document.edit("Use a layout", {"rig": rig})

    def _open_targets(self) -> None:
        from gui.importing.flow import review_import

        if path := dialogs.ask_open_path(self, "Load targets", dialogs.TABLE_FILES):
            review_import(self, partial(studies.import_test_targets, self.project, path), stay)
