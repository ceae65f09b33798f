"""The load-step sheet: what to expect at each step, beside what was measured."""

from pathlib import Path
from typing import Any

from gui import dialogs, studies
from gui.page import Page
from gui.tabs.rig.parts import ResultTableView, column_for
from gui.tabs.static.parts import StaticTestChooser, edit_test, static_inputs
from gui.tabs.static.sources import open_table
from gui.widgets.basics import button, label, row
from gui.widgets.plot import Plot
from gui.widgets.table import TableWidget
from gui.widgets.table_model import Column, Rows
from solver.core.units import percent, si_per
from solver.formats.table_writer import write_tables
from solver.presentation.static import sheet_table, step_table
from solver.project.project import Project
from solver.static.results import LoadSteps
from solver.static.settings import StrainGauge

_GAUGE_FIELDS = tuple(StrainGauge.model_fields)
_MEASURED = 4
_SHEET = [
    Column("Step [%]", editable=False),
    Column("Channel", kind=str, editable=False),
    Column("Unit", kind=str, editable=False),
    Column("Expected", editable=False),
    Column("Measured", optional=True, digits=6),
    Column("Difference [%]", editable=False, digits=3),
    Column("Note", kind=str, editable=False),
]


class LoadStepsPage(Page):
    title = "Load steps"

    def build(self) -> None:
        self.result: LoadSteps | None = None
        self.chooser = self.add_input(StaticTestChooser(self.document), "Test")
        self.steps = TableWidget([Column("Load step", "%")], self._edit_steps, _new_step)
        self.steps.fit_rows(5)
        self.add_input(self.steps, "Steps")
        self.open_button = button("Open measured…", self._open, "A saved sheet that is filled in.")
        self.save_button = button("Save sheet…", self._save)
        self.add_input(row(self.save_button, self.open_button), "Sheet")
        self.add_input(
            label("Type or paste the measured values, or fill in a saved sheet.", "quiet")
        )
        gauges = button("Open…", lambda: open_table(self, "Open gauges", studies.import_gauges))
        self.add_input(row(button("Add a gauge", self._add_gauge), gauges), "Strain gauges")
        self.add_input(label("A gauge's offsets are from the elastic centre.", "quiet"))
        self.sheet, self.overview = TableWidget(_SHEET, self._edit_sheet), ResultTableView()
        self.forces = Plot("", ("Load step", "%"), ("Force", "kN"))
        columns = [column_for(StrainGauge, name) for name in _GAUGE_FIELDS]
        self.gauges = TableWidget(columns, self._edit_gauges, _new_gauge)
        self.views = self.add_views(
            {
                "Expected": self.overview,
                "Measured": self.sheet,
                "Forces": self.forces,
                "Strain gauges": self.gauges,
            }
        )
        self.note = self.add_view(label(role="quiet"), 0)

    def refresh(self, project: Project) -> None:
        static = project.static
        self.steps.show_rows([step] for step in static.steps)
        self.gauges.show_rows([getattr(g, name) for name in _GAUGE_FIELDS] for g in static.gauges)
        self.live(
            "steps", static_inputs(project), lambda p, _: studies.static_load_steps(p), self._show
        )

    def _show(self, result: LoadSteps | None) -> None:
        self.result = result
        for each in (self.save_button, self.open_button):
            each.setEnabled(result is not None)
        self.overview.present(step_table, result)
        self.forces.keep_only()
        if result is None:
            self.sheet.show_rows(())
            return
        table = sheet_table(result)
        self.note.setText(table.note)
        self.sheet.show_rows(table.rows, marked=table.marked)
        forces = [line for line in result.lines if line.channel.startswith("Force")]
        for colour, name in enumerate(dict.fromkeys(line.channel for line in forces)):
            points = [(line.step, line.expected) for line in forces if line.channel == name]
            steps, values = zip(*points, strict=True)
            self.forces.line(name.partition(", ")[2], steps, values, colour, markers=True)
        differences = [abs(d) for line in result.lines if (d := line.difference) is not None]
        sentence = "No value has been measured yet."
        if differences:
            most = percent(max(differences))
            sentence = f"The measured values differ from the expected ones by at most {most}."
        self.answer.say(sentence, (), result.warnings, "bad" if table.marked else "neutral")

    def _edit_steps(self, rows: Rows) -> None:
        self.document.edit("Load steps", {"static.steps": tuple(sorted(row[0] for row in rows))})

    def _edit_gauges(self, rows: Rows) -> None:
        gauges = tuple(StrainGauge(**dict(zip(_GAUGE_FIELDS, row, strict=True))) for row in rows)
        self.document.edit("Strain gauges", {"static.gauges": gauges})

    def _add_gauge(self) -> None:
        self.views.setCurrentWidget(self.gauges)
        self.gauges.insert_row()

    def _edit_sheet(self, rows: Rows) -> None:
        """Only the cells that changed, as the sheet may be older than the last entry."""
        test = self.project.static.test
        readings = {(each.step, each.channel): each for each in test.readings}
        lines = self.result.lines if self.result else ()
        for line, new, old in zip(lines, rows, self.sheet.rows, strict=True):
            if (value := new[_MEASURED]) != old[_MEASURED]:
                readings.pop((line.step, line.channel), None)
                if value is not None:
                    readings[line.step, line.channel] = test.reading(
                        line.step, line.channel, value * si_per(line.unit)
                    )
        edit_test(self.document, "Measured values", readings=tuple(readings.values()))

    def _open(self) -> None:
        open_table(self, "Open measured values", studies.import_readings)

    def _save(self) -> None:
        def write(path: Path) -> None:
            table = sheet_table(studies.static_load_steps(self.project))
            write_tables([table], path, number_format=".6g")

        name = f"{self.project.static.test.title}, load steps.xlsx"
        dialogs.save_as(self, "Save the sheet", name, "Workbook (*.xlsx);;CSV (*.csv)", write)


def _new_step(rows: Rows, index: int) -> list[Any]:
    before = rows[index - 1][0] if index else 0.0
    return [(before + rows[index][0]) / 2 if index < len(rows) else before + 0.1]


def _new_gauge(rows: Rows, _: int) -> list[Any]:
    names = {row[0] for row in rows}
    name = next(f"G{n}" for n in range(1, len(rows) + 2) if f"G{n}" not in names)
    return [name, rows[-1][1] if rows else 0.0, 0.0, 0.0]
