"""The frequency and moments measured on the stand, and the change of ballast that follows."""

from functools import partial
from typing import Any

from gui import dialogs, studies
from gui.page import Page
from gui.tabs.rig.axis import POSITION
from gui.tabs.rig.curves import errors
from gui.tabs.rig.parts import ListEditor, ResultTableView, column_for, rig_inputs, stay
from gui.theme import BLUE, GREEN, GREY, ORANGE
from gui.widgets.answer import Tone
from gui.widgets.basics import button, row
from gui.widgets.plot import Plot
from gui.widgets.table_model import Rows
from solver.core.progress import Progress
from solver.presentation.rig import correction as rig_correction
from solver.project.project import Project
from solver.rig.editing import with_run_recorded
from solver.rig.first_run import FirstRun, GaugeMoment
from solver.rig.layout import directions_of
from solver.rig.results import BallastCorrection

_FIELDS = tuple(GaugeMoment.model_fields)
_EARLIER = "These readings are of an earlier layout, not of the one on the blade."
_EMPTY = "After a first run on the stand, enter its frequency and the gauges' moment amplitudes."


class FirstRunPage(Page):
    title = "First run"

    def build(self) -> None:
        self.found: BallastCorrection | None = None
        fields = ["frequency", "edge_frequency", "accuracy", "overload"]
        self.form = self.add_form("On the stand", "rig.first_run", fields)
        columns = [column_for(GaugeMoment, name) for name in _FIELDS]
        self.gauges = self.add_input(ListEditor("Gauges", columns, self._edit, self._new_gauge))
        self.gauges.table.fit_rows(9)
        self.open = button("Open a table…", self._open, "Positions and measured moments.")
        self.clear = button("New run", self._clear, "Clear these, to measure the present layout.")
        self.add_input(row(self.open, self.clear))
        self.use = self.add_footer(button("Use the corrected ballast", self._use))
        self.plot = self.add_view(Plot("Test / target", POSITION, ("Error", "%")), stretch=3)
        self.changes, self.readings = ResultTableView(), ResultTableView()
        self.add_view(row(self.changes, self.readings), stretch=2)

    def refresh(self, project: Project) -> None:
        rig, run = project.rig, project.rig.first_run
        tested = run.ran.direction if run.ran else rig.direction
        self.form.show_fields(edge_frequency=tested == "both" or bool(run.edge_frequency))
        self.gauges.table.show_rows([getattr(g, name) for name in _FIELDS] for g in run.moments)
        self.clear.setEnabled(run != FirstRun())
        self.live("correction", rig_inputs(project), _correction, self._show)

    def _show(self, found: BallastCorrection | None) -> None:
        self.found = found
        self.changes.present(rig_correction.change_table, found)
        self.readings.present(rig_correction.gauge_table, found)
        self.use.setEnabled(found is not None and found.after.layout != self.project.rig.layout)
        self.plot.keep_only()
        if found is None:
            self.answer.say(_EMPTY)
            return
        curves = ("Planned", found.planned, GREY), ("Measured", found.before, ORANGE)
        for name, result, colour in (*curves, ("Corrected", found.after, BLUE)):
            for swing, style in zip(result.swings, ("solid", "dash"), strict=False):
                shown = f"{name}, {swing.direction}" if len(result.swings) > 1 else name
                x, y = errors(swing.stations)
                self.plot.line(shown, x, y, colour, style=style, markers=True)
        self.plot.band("To reach", x[[0, -1]], [0, 0], [found.ceiling] * 2, GREEN)
        sentence, figures = rig_correction.summary(found), rig_correction.figures(found)
        tone: Tone = "good" if found.reached else "bad"
        if self.project.rig.layout not in (found.before.layout, found.after.layout):
            sentence, tone = f"{_EARLIER} {sentence}", "neutral"
        self.answer.say(sentence, figures, found.warnings, tone)

    def _new_gauge(self, rows: Rows, _: int) -> list[Any]:
        """At the next target station, with no reading yet."""
        rig = self.project.rig
        direction = (rows[-1][2] if rows else None) or directions_of(rig.direction)[0]
        named = direction if rig.direction == "both" else None
        last = rows[-1][0] if rows else -1.0
        if table := self.project.targets.for_test(direction):
            for position, amplitude in zip(table.position, table.amplitude, strict=True):
                if position > last and amplitude:
                    return [float(position), None, named]
        return [last + 1, None, named]

    def _edit(self, rows: Rows) -> None:
        moments = tuple(
            GaugeMoment(position=p, amplitude=a, direction=d or None) for p, a, d in rows
        )
        rig = self.project.rig
        if not rig.first_run.readings or rig.first_run.ran is None:
            rig = with_run_recorded(rig)
        self.document.edit("Edit the gauges", {"rig": rig.updated({"first_run.moments": moments})})

    def _open(self) -> None:
        from gui.importing.flow import review_import

        if path := dialogs.ask_open_path(self, "Open measured moments", dialogs.TABLE_FILES):
            review_import(self, partial(studies.read_gauge_moments, self.project, path), stay)

    def _clear(self) -> None:
        self.document.edit("Start a new run", {"rig.first_run": FirstRun()})

    def _use(self) -> None:
        if self.found:
            rig = self.project.rig
            rig = rig if rig.first_run.ran else with_run_recorded(rig)
            rig = rig.using(self.found.after.layout).replace(direction=self.found.after.direction)
            self.document.edit("Correct the ballast", {"rig": rig})


def _correction(project: Project, progress: Progress) -> BallastCorrection | None:
    return studies.correct_ballast(project, progress) if project.rig.first_run.readings else None
