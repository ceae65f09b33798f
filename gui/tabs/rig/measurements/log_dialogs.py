"""Asking what the channels of a modal test or a static pull are."""

from PySide6.QtWidgets import QWidget

from gui.importing.log_dialogs import ChannelDialog, LogAnswers, LogDialog
from gui.tabs.rig.log_parts import DIRECTION_NAMES
from solver.blade.calibration import DIRECTIONS
from solver.core.fields import setting
from solver.formats.series.series_file import SeriesFile
from solver.studies.measurements.gauge_calibration import Pull, detect_pull_channels

__all__ = ["ChannelDialog", "ModalTestDialog", "PullDialog"]


class _PullAnswers(LogAnswers):
    position: float = setting(0.0, "Gauges at", "m", ge=0, le=1000, help="From the blade root.")
    pulled_at: float | None = setting(
        None,
        "Pulled at",
        "m",
        gt=0,
        le=1000,
        blank="moments",
        help="Where the loads act, if they were logged as forces. Blank if they are moments.",
    )


class ModalTestDialog(LogDialog):
    def __init__(self, parent: QWidget, series_file: SeriesFile):
        super().__init__(parent, "Decay or sweep", series_file, ["rate"])
        self.add_choice("Response", series_file.names[0])
        self.add_choice("Drive (sweep only)", None, "not logged")


class PullDialog(LogDialog):
    def __init__(self, parent: QWidget, series_file: SeriesFile):
        super().__init__(
            parent, "Static pull", series_file, ["position", "pulled_at", "unit"], _PullAnswers
        )
        evident = detect_pull_channels(series_file)
        for direction in DIRECTIONS:
            for role, name in zip(
                ("gauge", "load"), evident.get(direction, (None, None)), strict=True
            ):
                self.add_choice(f"{direction.capitalize()} {role}", name, "none")
        self.check()

    @property
    def pull(self) -> Pull:
        pairs = {
            each: (self.choices[f"{name} gauge"].value(), self.choices[f"{name} load"].value())
            for each, name in zip(DIRECTIONS, DIRECTION_NAMES.values(), strict=True)
        }
        whole = {direction: pair for direction, pair in pairs.items() if all(pair)}
        return Pull(self.answers.position, whole, self.answers.pulled_at)

    def check(self) -> None:
        loads = [load for _, load in self.pull.channels.values()]
        self.go.setEnabled(not self.lacks_unit(loads) and bool(loads))
