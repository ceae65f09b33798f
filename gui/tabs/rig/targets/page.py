"""From the customer's loads to the moments that the test must reach."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from gui import dialogs, studies
from gui.page import Page
from gui.tabs.rig.log_parts import DIRECTION_NAMES, LOG_FILES, open_logs, show_table, stacked
from gui.tabs.rig.targets.views import BasisForm, SpectrumPlot, TargetEditor, TargetPlot
from gui.widgets.basics import button, label, row, show_text
from gui.widgets.fields import ChoiceField
from gui.widgets.form import Collapsible, Form
from gui.widgets.run_bar import JobBar
from gui.widgets.table import TableWidget
from gui.widgets.table_model import Column, Rows
from solver.blade.calibration import DIRECTIONS
from solver.blade.modes import Direction
from solver.core.progress import Progress
from solver.core.units import format_number, format_quantity
from solver.fatigue.lifetime import LifetimeLoads
from solver.fatigue.targets import TargetTable
from solver.presentation.targets import (
    bin_table,
    open_assumptions,
    source_text,
    target_file_table,
    target_summary,
)
from solver.project.project import Project, Slot
from solver.project.slots.fatigue import IMPORTED_LOADS, SIMULATED_LOADS, loads_slot
from solver.studies.rig import targets
from solver.studies.rig.series_import import SeriesImport

if TYPE_CHECKING:
    from solver.formats.imported import Imported

_FACTORS = ("consequence", "variation", "formulation", "other")


def _reweight(project: Project, _: Progress) -> LifetimeLoads:
    return studies.weight_imported(project)


class TargetsPage(Page):
    title = "Targets"

    def build(self) -> None:
        self._warnings: tuple[TargetTable | None, list[str]] = None, []
        self.choice = ChoiceField(lambda: self.refresh(self.project), dict(DIRECTION_NAMES))
        self.choice.setAccessibleName("Direction")
        self._rig_direction: str | None = None
        self.add_input(row(label("Direction"), self.choice), "Design loads")
        self._add_routes()
        self._bases = {each: BasisForm(self.document, each) for each in DIRECTIONS}
        self.add_input(stacked(*self._bases.values()))
        self.test = self.add_form("The test", "targets", ["cycles"])
        self.factors = self.add_form("", "targets.factors")
        life = Form(self.document, "targets.life"), Form(self.document, "wind.climate")
        self.add_input(Collapsible("Design life and climate", stacked(*life)))
        self.goodman = Form(self.document, "targets.goodman")
        self.match = Form(self.document, "rig", ["match"])
        self.add_input(
            Collapsible("Mean correction and strength", stacked(self.match, self.goodman))
        )
        self.bar = self.add_footer(JobBar(self.document, "target_loads"))
        self.save_button = button("Save targets…", self._save, "Saves the test's targets.")
        self.remove_button = button("Remove", lambda: self._take_table(None))
        self.add_footer(row(self.save_button, self.remove_button))
        self._add_views()

    def _add_routes(self) -> None:
        self.open_button = button(
            "Open a table…",
            self._open_tables,
            "A target table, Markov matrices or range-mean-count lists; one file or several.",
        )
        self.import_button = button(
            "Import time series…", self._open_series, "OpenFAST, HAWC2 or CSV results."
        )
        self.simulate_button = button(
            "Simulate the wind bins",
            lambda: self._start(SIMULATED_LOADS, studies.simulate_lifetime),
            "Runs this turbine from cut-in to cut-out and weights the runs over the climate.",
        )
        self.reweight_button = button(
            "Reweight the imported series", lambda: self._start(IMPORTED_LOADS, _reweight)
        )
        routes = (
            row(self.open_button, self.import_button),
            self.simulate_button,
            self.reweight_button,
        )
        self.add_input(stacked(*routes))
        self.source = self.add_input(label(role="quiet"))

    def _add_views(self) -> None:
        self.plot = self.add_view(TargetPlot())
        self.table = TargetEditor(self._take_table, self._paste)
        self.spectrum, self.bins = SpectrumPlot(), TableWidget([])
        columns = [
            Column("File", kind=str, editable=False),
            Column("Mean wind", "m/s", help="Clear it to remove the series.", optional=True),
            Column("Length", "s", editable=False),
        ]
        self.records = TableWidget(columns, self._edit_records)
        forget = button("Remove the series and their targets", lambda: self._edit_records([]))
        self.views = self.add_views(
            {
                "Stations": self.table,
                "Load spectrum": self.spectrum,
                "Wind bins": self.bins,
                "Imported series": stacked(self.records, forget),
            }
        )

    @property
    def direction(self) -> Direction:
        chosen: Direction = self.choice.value()
        return chosen

    @property
    def basis(self) -> BasisForm:
        return self._bases[self.direction]

    def refresh(self, project: Project) -> None:
        if project.rig.direction != self._rig_direction:
            self._rig_direction = project.rig.direction
            self.choice.show_value("edge" if project.rig.direction == "edge" else "flap")
        given, test = (
            project.targets.given(self.direction),
            project.targets.for_test(self.direction),
        )
        slot, records = loads_slot(project, self.direction), project.targets.records
        loads = slot and project.result(slot)
        for each, form in self._bases.items():
            form.setVisible(each == self.direction)
        self.factors.show_fields(**dict.fromkeys(_FACTORS, project.targets.factors.enabled))
        corrected = project.rig.match == "mean-corrected"
        self.goodman.show_fields(mean_factor=corrected, amplitude_factor=corrected)
        show_text(self.source, source_text(project, self.direction))
        for control in (self.save_button, self.remove_button):
            control.setEnabled(given is not None)
        self.reweight_button.setVisible(
            bool(records) and (slot is not IMPORTED_LOADS or project.is_stale(slot))
        )
        self.plot.show_targets(given, test)
        self.table.show_targets(given, test)
        self.spectrum.show_spectrum(given)
        show_table(self.bins, bin_table(loads) if loads else None)
        self.records.show_rows([each.name, each.wind_speed, each.duration] for each in records)
        for index, held in enumerate((given and given.spectrum, loads, records), 1):
            self.views.setTabVisible(index, bool(held))
        self._say(project, test)
        self._correct_for_the_mean(project)

    def _say(self, project: Project, test: TargetTable | None) -> None:
        self.answer.set_stale(targets.targets_are_stale(project, self.direction))
        if test is None:
            self.answer.say(
                f"There are no {self.direction} targets yet. Open the customer's table or cycle "
                "counts, import time series, simulate the wind bins, or paste a table below."
            )
            return
        figures = [
            ("Amplitude", format_quantity(test.amplitude[0], "kN m")),
            ("Range", format_quantity(2 * test.amplitude[0], "kN m")),
            ("Cycles N", format_number(test.cycles)),
            ("S-N slope m", f"{test.exponent:g}"),
            ("Load factor", "none" if test.factor == 1 else f"{test.factor:.4g}"),
            ("Stations", f"{test.position.size}, to {format_quantity(test.position[-1], 'm')}"),
        ]
        path, (read, of_file) = f"targets.{self.direction}", self._warnings
        warnings = open_assumptions(project, self.direction)
        warnings += targets.target_warnings(project, self.direction)
        warnings += of_file if read == project.value_at(path) else ()
        self.answer.say(target_summary(test, self.direction), figures, [*dict.fromkeys(warnings)])

    def _correct_for_the_mean(self, project: Project) -> None:
        direction, table = self.direction, project.targets.given(self.direction)

        def study(given: Project, _: Progress) -> Any:
            wanted = table and given.rig.match == "mean-corrected"
            return targets.corrected_targets(given, direction, np.zeros(1)) if wanted else None

        def show(amplitude: Any) -> None:
            if amplitude is not None and table:
                self.plot.show_about_zero(table.position, amplitude)

        self.document.jobs.start("goodman", lambda p: study(project, p), show, self.answer.fail)

    def _take_table(self, table: TargetTable | None) -> None:
        self.document.edit("Edit the targets", {f"targets.{self.direction}": table})

    def _open_tables(self) -> None:
        if paths := dialogs.ask_open_paths(
            self, "Open targets or cycle counts", dialogs.TABLE_FILES
        ):
            self._read(paths)

    def _paste(self, text: str) -> bool:
        """A table with headings of its own is read as a file would be."""
        from solver.formats.tables.text import Pasted

        heading = text.lstrip().partition("\n")[0]
        foreign = "[" in heading or sum(map(str.isalpha, heading)) > 8
        if foreign and "Amplitude as given" not in heading:
            self._read([Pasted(text)])
            return True
        return False

    def _read(self, sources: list[Any]) -> None:
        from gui.importing.flow import review_import
        from solver.formats.lab.target_import import import_targets

        project, shown = self.project, self.direction

        def show(found: "Imported") -> None:
            if self.direction not in (held := studies.directions_in(found)):
                self.choice.show_value(held[0])
            self._warnings = found.changes[f"targets.{self.direction}"], found.warnings
            self.refresh(self.project)

        review_import(
            self, lambda given: import_targets(sources, given, project, None, shown), show
        )

    def _open_series(self) -> None:
        if paths := dialogs.ask_open_paths(self, "Import time series", LOG_FILES):
            self.import_series(paths)

    def import_series(self, paths: list[Path]) -> None:
        def ask(series_file: Any, options: Any) -> None:
            from gui.importing.log_dialogs import ChannelDialog

            asked = ChannelDialog(self, series_file, self.project.targets.channels, paths)
            asked.ask(lambda: self._import(paths, asked, options))

        open_logs(self, paths, ask)

    def _import(self, paths: list[Path], asked: Any, options: Any) -> None:
        job = paths, asked.channels, asked.speeds, asked.with_unit(options)
        rate, skip = asked.answers.rate, asked.answers.skip

        def study(project: Project, progress: Progress) -> Any:
            counted = studies.count_series(project, SeriesImport(*job, rate, skip), progress)
            return counted, _reweight(counted.added_to(project), progress)

        def take(outcome: Any, source: Project) -> str:
            counted, loads = outcome
            taken = targets.with_lifetime(counted.added_to(self.project), IMPORTED_LOADS, loads)
            self._adopt(IMPORTED_LOADS, loads, counted.added_to(source), taken)
            return f"{len(counted.records)} series counted."

        self.bar.start(study, take)

    def _start(self, slot: Slot[LifetimeLoads], study: Any) -> None:
        replacing = DIRECTIONS if slot is SIMULATED_LOADS else [self.direction]

        def take(loads: LifetimeLoads, source: Project) -> None:
            taken = targets.with_lifetime(self.project, slot, loads, replacing)
            self._adopt(slot, loads, source, taken)

        self.bar.start(study, take)

    def _adopt(
        self, slot: Slot[LifetimeLoads], loads: LifetimeLoads, source: Project, taken: Project
    ) -> None:
        self.document.apply("Take targets from time series", taken)
        self.document.keep_result(slot, loads, source)

    def _edit_records(self, rows: Rows) -> None:
        pairs = zip(self.project.targets.records, rows, strict=False)
        records = tuple(
            each.replace(wind_speed=row[1]) for each, row in pairs if row[1] is not None
        )
        changes: dict[str, Any] = {"targets.records": records}
        for each in () if records else DIRECTIONS:
            if loads_slot(self.project, each) is IMPORTED_LOADS:
                changes[f"targets.{each}"] = None
        self.document.edit("Edit the imported series", changes)
        if records:
            self._start(IMPORTED_LOADS, _reweight)

    def _save(self) -> None:
        from solver.formats.table_writer import write_tables

        held = {
            each: table for each in DIRECTIONS if (table := self.project.targets.for_test(each))
        }
        name, filters = f"{self.project.name} targets.csv", dialogs.SHEET_FILES
        dialogs.save_as(
            self,
            "Save targets",
            name,
            filters,
            lambda to: write_tables([target_file_table(held, self.project)], to),
        )
