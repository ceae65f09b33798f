"""Frequencies and damping from a decay or a sweep."""

from pathlib import Path
from typing import Any

import numpy as np

from gui import studies
from gui.page import Page
from gui.tabs.rig.log_parts import show_table, stacked
from gui.tabs.rig.measurements.job import MeasurementJob
from gui.theme import BLUE, RED
from gui.widgets.basics import button, grid, label, show_text
from gui.widgets.form import Form
from gui.widgets.plot import Plot
from gui.widgets.run_bar import JobBar
from gui.widgets.table import TableWidget
from gui.widgets.table_model import Column, Rows
from solver.core.progress import Progress
from solver.core.provenance import SourceFile
from solver.fatigue.modal.models import CALIBRATION_FIELDS, ModalTestLog, ModalTestResult
from solver.presentation.modal_test import identified_mode_table, modal_test_summary
from solver.project.project import Project

_MODES = {name: name for name in ("other", *CALIBRATION_FIELDS)}


def _identify(project: Project, progress: Progress) -> ModalTestResult | None:
    if project.measurements.ring_log is None:
        return None
    return studies.identify_modes(project, progress)


class ModalTestJob(MeasurementJob):
    title = "Decay or sweep"

    def __init__(self, page: Page, bar: JobBar):
        super().__init__(page, bar)
        self.result: ModalTestResult | None = None
        self._plotted: ModalTestLog | None = None
        self.open_button = button("Open a log…", self.choose_log)
        self.name, self.form = label(role="quiet"), Form(self.document, "measurements.ring")
        self.use_button = button(
            "Use in the calibration",
            self._calibrate,
            "Copies the marked modes to Blade > Calibration. They must be measured on the "
            "full-length blade without fixtures.",
            primary=True,
        )
        self.inputs = stacked(self.open_button, self.name, self.form, self.use_button)
        self.signal = Plot("Signal", ("Time", "s"), ("Reading", ""))
        self.spectrum = Plot("Spectrum", ("Frequency", "Hz"), ("Amplitude", ""), log_y=True)
        self.table = TableWidget([], self._relabel)
        self.table.fit_rows(5)
        self.views = stacked(grid(self.signal, self.spectrum, columns=1), self.table, grow=True)

    def refresh(self, project: Project) -> None:
        log = project.measurements.ring_log
        show_text(self.name, f"{log.channel} in {log.name}" if log else "")
        if log is not self._plotted:
            self._plotted = log
            self.signal.keep_only()
        if log and "Reading" not in self.signal.series:
            self.signal.set_axes(y=(f"Reading [{log.unit}]" if log.unit else "Reading", ""))
            self.signal.line("Reading", log.step * np.arange(log.values.size), log.values, BLUE)
        self.run_live((log, project.measurements.ring, project.blade), _identify, self._show)

    def _show(self, result: ModalTestResult | None) -> None:
        self.result = result
        self.spectrum.keep_only()
        self.use_button.setEnabled(bool(result and any(mode.label for mode in result.modes)))
        mode_column = Column("Mode", kind=str, choices=_MODES, help="Double-click to change it.")
        show_table(self.table, identified_mode_table(result) if result else None, {0: mode_column})
        if result is None:
            self.page.answer.say(
                "Open the log of a decay or a sweep to find frequencies and damping."
            )
            return
        self.signal.rule("Fitted from here", x=result.start, colour=RED)
        self.spectrum.line("Spectrum", result.frequency, result.spectrum, BLUE, width=1)
        if result.modes:
            peaks = [mode.frequency for mode in result.modes]
            heights = np.interp(peaks, result.frequency, result.spectrum)
            self.spectrum.points("Modes", peaks, heights, RED)
            self.spectrum.item.setXRange(0, min(2.5 * peaks[-1], result.frequency[-1]), padding=0)
        figures = [
            (
                f"{mode.label or 'Other'}, {mode.damping:.2%} damping".capitalize(),
                f"{mode.frequency:.4f} Hz",
            )
            for mode in result.modes[:4]
        ]
        self.page.answer.say(modal_test_summary(result), figures, result.warnings)

    def _relabel(self, rows: Rows) -> None:
        labels = [None if row[0] == "other" else row[0] for row in rows]
        peaks = [mode.frequency for mode in self.result.modes] if self.result else []
        marks = tuple(zip(peaks, labels, strict=True))
        self.document.edit("Mark a mode", {"measurements.ring_log.marks": marks})

    def ask(self, series_file: Any, options: Any, paths: list[Path]) -> None:
        from gui.tabs.rig.measurements.log_dialogs import ModalTestDialog

        asked = ModalTestDialog(self.page, series_file)
        asked.ask(
            lambda: self._read(
                series_file, asked.answers.rate, *(c.value() for c in asked.choices.values())
            )
        )

    def _read(self, series_file: Any, rate: float | None, channel: str, drive: str | None) -> None:
        def study(_: Project, progress: Progress) -> tuple[ModalTestLog, SourceFile]:
            timed = series_file.timed(rate) if rate else series_file
            log = studies.read_modal_log(timed, channel, drive, progress)
            return log, SourceFile.of(series_file.path)

        def take(read: tuple[ModalTestLog, SourceFile], _: Project) -> None:
            log, file = read
            ring = self.document.project.measurements.ring.replace(start=None, end=None)
            ring = ring.replace(kind="sweep") if drive else ring
            changes = {"measurements.ring_log": log, "measurements.ring": ring}
            project = self.document.project.updated(changes)
            self.document.apply("Open a log", project.with_source("measurements.ring_log", file))

        self.bar.start(study, take)

    def _calibrate(self) -> None:
        modes = self.result.modes if self.result else ()

        def study(project: Project, _: Progress) -> Any:
            return studies.calibration_changes(project, modes)

        def take(changes: Any, _: Project) -> str:
            self.document.edit("Calibrate to the measured modes", changes)
            return "The measured modes were copied to Blade > Calibration."

        self.bar.start(study, take)
