"""The turbines side by side."""

from typing import Any

from gui import dialogs, studies
from gui.page import Page
from gui.tabs.assessment.charts import ScoreViews, SimulatedViews
from gui.tabs.assessment.conditions import Conditions
from gui.tabs.assessment.machines import TurbineModelsView
from gui.widgets.basics import button, label, row, show_text
from gui.widgets.table import TableWidget
from gui.widgets.table_model import Column, Rows
from solver.assessment.results import Assessment
from solver.assessment.settings import Candidate
from solver.core.errors import InputError, SpanwiseError
from solver.project.project import Project
from solver.project.slots.assessment import GEARBOX, SIMULATED
from solver.project.storage import SUFFIX, save_project
from solver.studies.assessment.candidates import (
    design_of,
    project_of,
    stored_indicators,
    with_turbine,
)
from solver.studies.assessment.scores import needs_simulation, score, simulated_turbines

_FIGURES = 4


class ComparisonPage(Page):
    title = "Comparison"

    def build(self) -> None:
        self.form = self.add_form("Sources", "assessment", ["scores", "weights"])
        columns = [Column("Name", kind=str), Column("Model", kind=str, editable=False)]
        self.turbines = self.add_input(TableWidget(columns, self._rename), "Turbines")
        self.turbines.fit_rows(4)
        self._build_buttons()
        self.conditions = self.add_input(Conditions(self.document), "Wind and sea")
        self.notes = self.add_input(label(role="quiet"))
        study = studies.simulate_turbines
        self.run_bar = self.add_run(
            SIMULATED, "Simulate the turbines", study, lambda _: None, marks_answer=False
        )
        self.run_bar.finished.connect(self._use_simulation)
        self.scored, self.simulated = ScoreViews(), SimulatedViews()
        self.machines, self.entered = (
            TurbineModelsView(self._open_example),
            TableWidget([], self._enter_scores),
        )
        inputs = {"Models": self.machines, "Entered scores": self.entered}
        self.views = self.add_views(self.scored.views | self.simulated.views | inputs)

    def _build_buttons(self) -> None:
        self.add_button = button("Add from file…", self._add_from_file, "From a project or a deck.")
        frozen = "Add a frozen copy of this project's turbine. Later edits do not change it."
        self.copy_button = button("Add a copy", self._add_copy, frozen)
        self.add_input(row(self.add_button, self.copy_button))
        self.blank_button = button("Add a blank", self._add_blank, "Uses entered scores only.")
        saved = "Save the selected model as a separate project, which you can open and edit."
        self.save_button = button("Save…", self._save_machine, saved)
        self.remove_button = button("Remove", self._remove, "Remove the selected turbines.")
        self.add_input(row(self.blank_button, self.save_button, self.remove_button))
        self.turbines.view.selectionModel().selectionChanged.connect(self._follow_selection)

    def refresh(self, project: Project) -> None:
        settings = project.assessment
        show_text(self.notes, project.notes)
        self.conditions.refresh(project)
        self.machines.refresh(project)
        self.turbines.show_rows(
            [
                each.name,
                "this project's" if each.is_project else "frozen" if each.design else "none",
            ]
            for each in settings.turbines
        )
        self._follow_selection()
        self.entered.show_rows(
            ([each.scores.get(code) for each in settings.turbines] for code in settings.codes),
            [Column(each.name, digits=4, optional=True) for each in settings.turbines],
            names=[f"{each.code} {each.name}" for each in settings.indicators],
        )
        result = self._answer(project)
        self.answer.set_stale(result is not None and needs_simulation(project))
        if result is not None:
            self.scored.show(result)
        # With entered scores no banner would say that these are stale.
        hidden = settings.scores == "entered" and project.is_stale(SIMULATED)
        found = {} if hidden else simulated_turbines(project)
        self.simulated.show(found, [each.name for each in settings.turbines])
        self._offer_views(scored=result is not None, simulated=bool(found))

    def _answer(self, project: Project) -> Assessment | None:
        try:
            result = score(project, allow_stale=True)
        except InputError as error:
            if not needs_simulation(project):
                self.answer.fail(error)
            elif project.blade is None:
                self.answer.say("Open a turbine's files, or the published comparison, to begin.")
            elif len(project.assessment.turbines) == 1:
                self.answer.say("Add a turbine to compare with this one, or simulate it alone.")
            else:
                self.answer.say("Simulate the turbines to score them.")
            return None
        figures = [(f"{t.name}, {t.grade}", f"{t.total:.2f}") for t in result.ranked[:_FIGURES]]
        if edge := result.largest_edge:
            figures.append((f"Largest advantage: {edge[0]}", f"{edge[1]:+.2f}"))
        self.answer.say(result.summary, figures, result.warnings)
        return result

    def _offer_views(self, *, scored: bool, simulated: bool) -> None:
        """Only the views that have something to show."""
        current, was_scored = self.views.currentIndex(), self.views.isTabVisible(0)
        offered = [scored] * len(self.scored.views) + [simulated] * len(self.simulated.views)
        for index, visible in enumerate(offered):
            self.views.setTabVisible(index, visible)
        arrived = scored and not was_scored and self.views.widget(current) is self.machines
        if arrived or not self.views.isTabVisible(current):
            self.views.setCurrentIndex(0 if scored else self.views.indexOf(self.machines))

    def _use_simulation(self) -> None:
        if own := stored_indicators(self.project).get(GEARBOX.stamp(self.project)):
            self.document.keep_result(GEARBOX, own)
        self.document.edit("Scores", {"assessment.scores": "simulated"})

    def _open_example(self) -> None:
        window: Any = self.window()
        window.files.open("example:turbine-comparison")

    def _selected(self) -> list[Candidate]:
        chosen = {at.row() for at in self.turbines.view.selectedIndexes()}
        return [each for at, each in enumerate(self.project.assessment.turbines) if at in chosen]

    def _follow_selection(self) -> None:
        chosen = self._selected()
        self.remove_button.setEnabled(bool(chosen))
        self.save_button.setEnabled(len(chosen) == 1 and chosen[0].design is not None)

    def _rename(self, rows: Rows) -> None:
        pairs = zip(self.project.assessment.turbines, rows, strict=True)
        turbines = tuple(turbine.replace(name=name) for turbine, (name, _) in pairs)
        self.document.edit("Rename a turbine", {"assessment.turbines": turbines})

    def _enter_scores(self, rows: Rows) -> None:
        settings = self.project.assessment
        turbines = tuple(
            turbine.replace(
                scores={c: s for c, s in zip(settings.codes, column, strict=True) if s is not None}
            )
            for turbine, column in zip(settings.turbines, zip(*rows, strict=True), strict=True)
        )
        self.document.edit("Scores", {"assessment.turbines": turbines})

    def _add_from_file(self) -> None:
        from gui.importing.interactive_read import read_interactively

        if path := dialogs.ask_open_path(self, "Add a turbine"):
            read_interactively(
                self,
                lambda options: studies.open_source(str(path), options),
                lambda opened: self._add(opened.project.name, opened.project, opened.warnings),
            )

    def _add_copy(self) -> None:
        self._add("Frozen copy", self.project)

    def _add_blank(self) -> None:
        self._add("Turbine", None)
        self.views.setCurrentWidget(self.entered)

    def _add(self, name: str, source: Project | None, warnings: tuple[str, ...] = ()) -> None:
        try:
            design = design_of(source, warnings) if source else None
            self.document.apply("Add a turbine", with_turbine(self.project, name, design))
        except SpanwiseError as error:
            dialogs.show_error(self, "Add a turbine", str(error))

    def _save_machine(self) -> None:
        machine = project_of(self._selected()[0], self.project)
        name, filters = f"{machine.name}{SUFFIX}", f"Spanwise project (*{SUFFIX})"
        dialogs.save_as(self, "Save a model", name, filters, lambda to: save_project(machine, to))

    def _remove(self) -> None:
        chosen = self._selected()
        kept = tuple(each for each in self.project.assessment.turbines if each not in chosen)
        self.document.edit("Remove a turbine", {"assessment.turbines": kept})
