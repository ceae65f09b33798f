"""How well all the fatigue tests together cover the service loads, round each section."""

from functools import partial

from PySide6.QtWidgets import QComboBox, QVBoxLayout, QWidget

from gui import dialogs, studies
from gui.page import Page
from gui.tabs.rig.coverage.service_loads import ServiceLoadsBar
from gui.tabs.rig.coverage.views import CoverageMap, OutlinePlot, PolarPlot, StrainPlot
from gui.tabs.rig.parts import ResultTableView
from gui.widgets.basics import button, label, row, show_text
from solver.fatigue.coverage.results import BiaxialChoice, Coverage
from solver.presentation import coverage as shown
from solver.presentation.coverage_notes import places
from solver.project.biaxial_drive import with_drive
from solver.project.campaign import fatigue_tests
from solver.project.project import Project
from solver.project.slots.coverage import BIAXIAL_CHOICE, coverage_inputs

_NO_OUTLINES = (
    "Strain needs the outline of the section: open a windIO file, or a table of position, x and y "
    "from the elastic centre."
)
_NO_BIAXIAL = "Plan a test of flap and edge together, to have its amplitudes and phase chosen."


class CoveragePage(Page):
    title = "Coverage"

    def build(self) -> None:
        self.found: Coverage | None = None
        self._picked: float | None = None
        self.station = self.add_input(QComboBox(), "Station")
        self.station.setAccessibleName("Station")
        self.station.setToolTip("Or click the map.")
        self.station.activated.connect(self._pick)
        self.service = self.add_form("Compared with", "coverage", ["service"])
        self.loads = self.add_input(ServiceLoadsBar(self.document))
        self.outlines = self.add_input(label(role="quiet"), "Outlines of the sections")
        self.open_button = button("Open…", self._open, _NO_OUTLINES)
        self.remove_button = button("Remove", self._remove)
        self.add_input(row(self.open_button, self.remove_button))
        self.rise = self.add_form("Biaxial test", "coverage", ["rise"])
        self.choice = self.add_input(label())
        self.use = self.add_input(button("Use this choice", self._use))
        self.choose = self.add_run(
            BIAXIAL_CHOICE,
            "Choose amplitudes and phase",
            studies.choose_biaxial_drive,
            lambda _: None,
            marks_answer=False,
        )
        self._build_views()

    def _build_views(self) -> None:
        self.map, self.polar = CoverageMap(), PolarPlot()
        self.outline, self.strain = OutlinePlot(), StrainPlot()
        self.table, self.amplitudes = ResultTableView(), ResultTableView()
        self.no_strain, self.basis = label(role="quiet"), label()
        self.map.picked.connect(self._pick)
        plots = row(self.map, self.polar)
        plots.layout().setStretch(0, 3)  # type: ignore[union-attr]
        plots.layout().setStretch(1, 2)  # type: ignore[union-attr]
        self.views = self.add_views(
            {
                "Map": plots,
                "Strain": _stacked(self.no_strain, row(self.outline, self.strain)),
                "Ratios": self.table,
                "At the station": self.amplitudes,
                "Basis and assumptions": _stacked(self.basis, QWidget()),
            }
        )

    def refresh(self, project: Project) -> None:
        given = project.coverage.outlines
        held = given and f"At {places(given.stations)}, from {given.source or 'a script'}."
        self.outlines.setText(held or "None are given, so no strain is shown.")
        self.remove_button.setEnabled(given is not None)
        self._show_choice(project)
        self.live("coverage", coverage_inputs(project), studies.section_coverage, self._show)

    def _show_choice(self, project: Project) -> None:
        has_test = any(each.rig.direction == "both" for each in fatigue_tests(project).values())
        choice: BiaxialChoice | None = project.fresh_result(BIAXIAL_CHOICE)
        text = " ".join([shown.choice_summary(choice), *choice.warnings]) if choice else ""
        show_text(self.choice, text if has_test else _NO_BIAXIAL)
        self.choose.run_button.setEnabled(has_test)
        self.use.setVisible(choice is not None)
        if choice:
            before, after = fatigue_tests(project), fatigue_tests(with_drive(project, choice))
            is_used = before[choice.title].rig == after[choice.title].rig
            self.use.setEnabled(not is_used)
            self.use.setText("This choice is in use" if is_used else "Use this choice")

    def _show(self, found: Coverage | None) -> None:
        self.found = found
        self.map.show_coverage(found)
        self.table.present(shown.ratio_table, found)
        self.station.clear()
        self.basis.clear()
        station = 0
        if found:
            for position, status in zip(found.position, found.status, strict=True):
                note = shown.STATUS[status]
                self.station.addItem(f"{position:.4g} m" + f" ({note})" * bool(note))
            self.basis.setText(
                "\n\n".join([shown.basis(found), shown.ANGLE_NOTE, *found.assumptions])
            )
            assumed = found.assumptions[:1] if not all(found.counted) else ()
            tone = "good" if found.covered == 1 and not found.stale else "neutral"
            warnings = (*assumed, *found.warnings)
            self.answer.say(shown.summary(found), shown.figures(found), warnings, tone)  # type: ignore[arg-type]
            station = found.least.station
            if self._picked is not None:
                station = int(abs(found.position - self._picked).argmin())
        self._show_station(station)

    def _pick(self, station: int) -> None:
        if self.found:
            self._picked = float(self.found.position[station])
            self._show_station(station)

    def _show_station(self, station: int) -> None:
        found = self.found
        strain = found.strain_at(station) if found else None
        self.station.setCurrentIndex(station)
        self.map.mark(station)
        self.polar.show_station(found, station)
        self.amplitudes.present(partial(shown.station_table, station=station), found)
        self.outline.show_strain(strain)
        self.strain.show_strain(strain)
        self.outline.set_title(
            f"Section at {found.position[station]:.4g} m" if found else "Section"
        )
        lack = "No outline reaches this station." if found and found.strain else _NO_OUTLINES
        show_text(self.no_strain, "" if strain else lack)

    def _open(self) -> None:
        from gui.importing.flow import review_import

        if path := dialogs.ask_open_path(self, "Open outlines of the sections"):
            read = partial(studies.read_outlines, self.project, path)
            review_import(self, read, lambda _: self.views.setCurrentIndex(1))

    def _remove(self) -> None:
        self.document.edit("Remove the outlines", {"coverage.outlines": None})

    def _use(self) -> None:
        if choice := self.project.fresh_result(BIAXIAL_CHOICE):
            self.document.apply("Use the amplitudes and phase", with_drive(self.project, choice))


def _stacked(text: QWidget, rest: QWidget) -> QWidget:
    made = QWidget()
    layout = QVBoxLayout(made)
    layout.setContentsMargins(4, 6, 4, 0)
    layout.addWidget(text)
    layout.addWidget(rest, 1)
    return made
