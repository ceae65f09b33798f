"""The turbines side by side."""

import numpy as np

from gui import dialogs
from gui.page import Page
from gui.tabs.assessment.radar import Radar
from gui.widgets.basics import button, grid, label, row, show_text
from gui.widgets.plot import Plot
from gui.widgets.table import Table
from gui.widgets.table_model import Column, Rows
from solver.assessment.indicators import MEASURES
from solver.assessment.results import Assessment, Simulated
from solver.core.errors import InputError, SpanwiseError
from solver.core.progress import Progress
from solver.project.project import Project
from solver.project.slots.assessment import SIMULATED
from solver.studies.assessment import (
    design_of,
    needs_simulation,
    score,
    score_table,
    with_turbine,
)

_FIGURES = 5


def _simulate(project: Project, progress: Progress) -> Simulated:
    from solver.studies.indicators import simulate_turbines

    return simulate_turbines(project, progress)


class ComparisonPage(Page):
    title = "Comparison"

    def build(self) -> None:
        self.form = self.add_form("Sources", "assessment", ["scores", "weights"])
        columns = [Column("Name", kind=str), Column("Machine", kind=str, editable=False)]
        self.turbines = self.add_input(Table(columns, self._rename), "Turbines")
        self.turbines.fit_rows(5)
        self.add_button = button("Add from file…", self._add_from_file, "A project or a deck.")
        copy = button("Add a copy", self._add_copy, "This project's turbine, frozen as it is now.")
        self.add_input(row(self.add_button, copy))
        self.blank_button = button("Add a blank", self._add_blank, "One with entered scores only.")
        self.remove_button = button("Remove", self._remove, "The selected turbines.")
        self.add_input(row(self.blank_button, self.remove_button))
        self.notes = self.add_input(label(role="quiet"))
        self.run_bar = self.add_run(SIMULATED, "Simulate the turbines", _simulate, lambda _: None)
        self.run_bar.finished.connect(
            lambda: self.document.edit("Scores", {"assessment.scores": "simulated"})
        )
        self._build_views()

    def _build_views(self) -> None:
        self.totals = Plot("Total", ("Turbine", ""), ("Score, 0 to 100", ""))
        self.totals.item.setYRange(0, 100)
        self.bars = Plot("By indicator", ("Indicator", ""), ("Weight × score", ""))
        self.radar = Radar()
        self.scores, self.measured = Table([]), Table([])
        self.entered = Table([], self._enter_scores)
        self.upsets = Table(
            [
                Column("Indicator", kind=str),
                Column("Weight now", digits=3),
                Column("Weight that changes the winner", digits=3, help="The others keep the sum."),
                Column("Move", digits=3),
                Column("New winner", kind=str),
            ]
        )
        self.views = self.add_views(
            {
                "Charts": grid(grid(self.totals, self.bars, columns=1), grid(self.radar)),
                "Scores": self.scores,
                "Entered scores": self.entered,
                "Simulated indicators": self.measured,
                "Sensitivity": self.upsets,
            }
        )

    def refresh(self, project: Project) -> None:
        settings = project.assessment
        show_text(self.notes, project.notes)
        self.turbines.show_rows(
            [
                each.name,
                "this project's" if each.is_project else "its own" if each.design else "none",
            ]
            for each in settings.turbines
        )
        self.entered.show_rows(
            ([each.scores.get(code) for each in settings.turbines] for code in settings.codes),
            [Column(each.name, digits=4, optional=True) for each in settings.turbines],
            names=[f"{each.code} {each.name}" for each in settings.indicators],
        )
        self._show_measured(project)
        self.answer.set_stale(settings.scores == "simulated" and project.is_stale(SIMULATED))
        try:
            self._show(score(project))
        except InputError as error:
            self._show(None)
            if needs_simulation(project):
                self.answer.say("Simulate the turbines to score them, or choose entered scores.")
            else:
                self.answer.fail(error)

    def _show(self, result: Assessment | None) -> None:
        self.radar.show_assessment(result)
        self.totals.keep_only()
        self.bars.keep_only()
        self.upsets.show_rows(
            [upset.code, upset.weight, upset.needed, upset.needed - upset.weight, upset.rival]
            for upset in (result.upsets if result else ())
        )
        if result is None:
            self.scores.show_rows([])
            return
        (first, *headings), rows = score_table(result)
        self.scores.show_rows(
            rows, [Column(first, kind=str), *(Column(h, digits=4) for h in headings)]
        )
        self.totals.set_categories([turbine.name for turbine in result.turbines])
        self.bars.set_categories(result.codes)
        width = 0.8 / len(result.turbines)
        for index, turbine in enumerate(result.turbines):
            self.totals.bars(
                f"{turbine.name}: {turbine.grade}", [index], [turbine.total], index, width=0.5
            )
            places = np.arange(len(result.codes)) - 0.4 + (index + 0.5) * width
            self.bars.bars(
                turbine.name, places, result.weights * turbine.scores, index, width=width
            )
        figures = [(f"{t.name}, {t.grade}", f"{t.total:.2f}") for t in result.ranked[:_FIGURES]]
        self.answer.say(result.summary, figures, result.warnings)

    def _show_measured(self, project: Project) -> None:
        held = project.fresh_result(SIMULATED)
        found = held.turbines if held else ()
        names = [each.name for each in project.assessment.turbines if each.has_machine]
        self.measured.show_rows(
            [
                *([each.values[key] for each in found] for key in MEASURES),
                [t.tip_offset for t in found],
            ],
            [Column(name, digits=4) for name in names[: len(found)]],
            names=[*(Column(m.label, m.unit).heading for m in MEASURES.values()), "Tip offset"],
        )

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
        from gui.importing.asking import read_asking
        from solver.studies.sources import open_source

        if path := dialogs.ask_open_path(self, "Add a turbine"):
            read_asking(
                self,
                lambda options: open_source(str(path), options).project,
                lambda source: self._add(source.name, source),
            )

    def _add_copy(self) -> None:
        self._add(self.project.name, self.project)

    def _add_blank(self) -> None:
        self._add("Turbine", None)
        self.views.setCurrentWidget(self.entered)

    def _add(self, name: str, source: Project | None) -> None:
        try:
            design = design_of(source) if source else None
            self.document.apply("Add a turbine", with_turbine(self.project, name, design))
        except SpanwiseError as error:
            dialogs.show_error(self, "Add a turbine", str(error))

    def _remove(self) -> None:
        chosen = {at.row() for at in self.turbines.view.selectedIndexes()}
        kept = (t for i, t in enumerate(self.project.assessment.turbines) if i not in chosen)
        self.document.edit("Remove a turbine", {"assessment.turbines": tuple(kept)})
