"""Frequencies and damping from free decays, ambient vibration or a sweep."""

from pathlib import Path
from typing import Any

import numpy as np

from gui import studies
from gui.tabs.measurements.log_page import LogPage
from gui.tabs.rig.log_parts import show_table, stacked
from gui.theme import BLUE, GREY, RED
from gui.widgets.basics import button, grid, label, show_text
from gui.widgets.plot import Plot
from gui.widgets.table import TableWidget
from gui.widgets.table_model import Column, Rows
from solver.core.errors import InputError
from solver.core.progress import Progress
from solver.core.provenance import SourceFile
from solver.fatigue.modal.models import CALIBRATION_FIELDS, ModalTestLog, ModalTestResult
from solver.presentation.measurements.modal_test import (
    calibration_text,
    decay_table,
    identified_mode_table,
    modal_test_summary,
    mode_figures,
)
from solver.project.project import Project

_MODES = {name: name for name in ("other", *CALIBRATION_FIELDS)}
_TIME = ("Time", "s")


def _identify(project: Project, progress: Progress) -> ModalTestResult | None:
    if project.measurements.ring_log is None:
        return None
    return studies.identify_modes(project, progress)


class ModalTestPage(LogPage):
    title = "Modal test"

    def build(self) -> None:
        super().build()
        self.result: ModalTestResult | None = None
        self._plotted: ModalTestLog | None = None
        self._simulated = False
        self.open_button = self.add_input(button("Open a log…", self.choose_log), "Log")
        self.name = self.add_input(label(role="quiet"))
        self.form = self.add_form("Identification", "measurements.ring")
        self.use_button = self.add_footer(
            button(
                "Use in the calibration",
                self._calibrate,
                "Copies the marked modes to Blade > Calibration. They must be measured on the "
                "full-length blade without fixtures. A damping that is too uncertain is left out.",
                primary=True,
            )
        )
        self.use_button.setEnabled(False)
        self.signal = Plot("Signal", _TIME, ("Reading", ""))
        self.spectrum = Plot("Spectrum", ("Frequency", "Hz"), ("Amplitude", ""), log_y=True)
        self.envelope = Plot("Free decays", _TIME, ("Amplitude", ""), log_y=True)
        self.damping = Plot("Damping against amplitude", ("Amplitude", ""), ("Damping", "%"))
        self.table, self.decays = TableWidget([], self._relabel), TableWidget([])
        self.table.fit_rows(4)
        self.table.view.selectionModel().selectionChanged.connect(lambda: self._show_mode())
        self.tabs = self.add_views(
            {
                "Signal and spectrum": grid(self.signal, self.spectrum),
                "Damping": grid(self.envelope, self.damping),
                "Each decay": stacked(self.decays, grow=True),
            }
        )
        self.add_view(self.table, 0)

    def refresh(self, project: Project) -> None:
        self._simulated = self.shows_example(project.measurements.ring_log is not None)
        project = self.example if self._simulated else project
        self.form.setEnabled(not self._simulated)
        log = project.measurements.ring_log
        hint = "Pull and release the blade a few times, or sweep it, or let the wind move it."
        show_text(self.name, f"{log.channel} in {log.name}" if log else hint)
        if log is not self._plotted and not (
            log and self._plotted and log.values is self._plotted.values
        ):
            self._plotted = log
            self._show_log(log)
        inputs = (log, project.measurements.ring, project.blade)
        study = self.on_example(_identify) if self._simulated else _identify
        self.live("modes", (*inputs, self._simulated), study, self._show)

    def _show_log(self, log: ModalTestLog | None) -> None:
        self._show(None)
        self.signal.keep_only()
        if log is None:
            return
        self.answer.say("Working…")
        unit = f" [{log.unit}]" if log.unit else ""
        self.signal.set_axes(y=(f"Reading{unit}", ""))
        for plot in (self.spectrum, self.envelope):
            plot.set_axes(y=(f"Amplitude{unit}", ""))
        self.damping.set_axes(x=(f"Amplitude{unit}", ""))
        self.signal.line(
            "Reading", log.step * np.arange(log.values.size), log.values, BLUE, width=1
        )

    def _show(self, result: ModalTestResult | None) -> None:
        self.result = result
        self.spectrum.keep_only()
        is_marked = bool(result and any(mode.label for mode in result.modes))
        self.use_button.setEnabled(is_marked and not self._simulated)
        column = Column("Mode", kind=str, choices=_MODES, help="Double-click to change it.")
        editable = {} if self._simulated else {0: column}
        show_table(self.table, identified_mode_table(result) if result else None, editable)
        self._show_mode()
        if result is None:
            self.answer.say("Open the log of a modal test to find frequencies and damping.")
            return
        self.spectrum.line("Spectrum", result.frequency, result.spectrum, BLUE, width=1)
        if result.modes:
            peaks = [mode.frequency for mode in result.modes]
            near = [
                np.abs(result.frequency - peak) <= max(0.005 * peak, result.frequency[0])
                for peak in peaks
            ]
            heights = [result.spectrum[lines].max(initial=1e-300) for lines in near]
            self.spectrum.points("Modes", peaks, heights, RED)
            self.spectrum.item.setXRange(0, min(2.5 * peaks[-1], result.frequency[-1]), padding=0)
        sentence = "Simulated: " * self._simulated + modal_test_summary(result)
        self.answer.say(sentence, mode_figures(result), result.warnings)

    def _show_mode(self) -> None:
        """The decays of the mode that is selected in the table, or else of the main one."""
        modes, log = self.result.modes if self.result else (), self._plotted
        rows = [
            index.row() for index in self.table.view.selectedIndexes() if index.row() < len(modes)
        ]
        mode = modes[rows[0]] if rows else self.result.main_mode if self.result else None
        self.signal.keep_only(["Reading"])
        self.envelope.keep_only()
        self.damping.keep_only()
        show_table(self.decays, decay_table(mode, log.unit) if mode and log else None)
        if not (mode and mode.pulls and log):
            self.envelope.set_title("Free decays: none in this log" if log else "Free decays")
            return
        self.envelope.set_title(f"Free decays at {mode.frequency:.4g} Hz")
        time = np.concatenate([[*pull.time, np.nan] for pull in mode.pulls])
        size = np.concatenate([[*pull.envelope, np.nan] for pull in mode.pulls])
        middle = np.concatenate(
            [np.full(p.time.size + 1, _mean(log, p.start, p.end)) for p in mode.pulls]
        )
        shown = slice(None, None, time.size // 1500 + 1)
        self.signal.points("Fitted decays", time[shown], (middle + size)[shown], RED, size=3)
        self.envelope.points("Measured", time[shown], size[shown], BLUE, size=3)
        levels, ratios = np.hstack([pull.local_damping() for pull in mode.pulls])
        self.damping.points("Measured", levels, ratios, BLUE, size=5)
        if mode.has_damping:
            ends = np.array([0, mode.amplitude])
            self.damping.line("Fitted", ends, mode.damping_at(ends), RED)
            self.damping.rule("Structural", y=mode.structural, colour=GREY)
            top = max(2 * mode.damping, 1.2 * mode.damping_at(ends).max())
            self.damping.item.setYRange(0, 100 * top)

    def _relabel(self, rows: Rows) -> None:
        if self._simulated:
            raise InputError("open the simulated example to mark its modes")
        labels = [None if row[0] == "other" else row[0] for row in rows]
        peaks = [mode.frequency for mode in self.result.modes] if self.result else []
        marks = tuple(zip(peaks, labels, strict=True))
        self.document.edit("Mark a mode", {"measurements.ring_log.marks": marks})

    def ask(self, series_file: Any, options: Any, paths: list[Path]) -> None:
        from gui.tabs.measurements.calibration_dialogs import ModalTestDialog

        asked = ModalTestDialog(self, series_file)
        asked.ask(
            lambda: self._read(
                series_file, asked.answers.rate, *(c.value() for c in asked.choices.values())
            )
        )

    def _read(self, series_file: Any, rate: float | None, channel: str, drive: str | None) -> None:
        def study(_: Project, progress: Progress) -> tuple[ModalTestLog, SourceFile]:
            timed = series_file.timed(rate) if rate else series_file
            return studies.read_modal_log(timed, channel, drive, progress), SourceFile.of(
                series_file.path
            )

        def take(read: tuple[ModalTestLog, SourceFile], _: Project) -> None:
            self.document.apply("Open a log", studies.with_modal_log(self.project, *read))

        self.bar.start(study, take)

    def _calibrate(self) -> None:
        modes = self.result.modes if self.result else ()

        def take(changes: dict[str, object], _: Project) -> str:
            project = studies.with_calibration(self.project, changes)
            self.document.apply("Calibrate to the measured modes", project)
            return calibration_text(changes, modes)

        self.bar.start(lambda project, _: studies.calibration_changes(project, modes), take)


def _mean(log: ModalTestLog, start: float, end: float) -> float:
    return float(log.values[round(start / log.step) : round(end / log.step)].mean())
