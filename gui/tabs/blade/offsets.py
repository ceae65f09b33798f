"""The shape of the blade's axis, and where its sections' centres lie."""

from PySide6.QtWidgets import QVBoxLayout, QWidget

from gui.tabs.blade.properties import SPAN
from gui.widgets.plot import Plot
from solver.blade.centres import centres
from solver.blade.table import Blade


class OffsetsView(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.axis = Plot("Reference axis", SPAN, ("Offset", "m"))
        self.centres = Plot("Centres", SPAN, ("Toward the leading edge", "m"))
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 4, 0, 0)
        layout.addWidget(self.axis)
        layout.addWidget(self.centres)

    def show_blade(self, blade: Blade | None) -> None:
        self.axis.keep_only()
        self.centres.keep_only()
        if blade is not None:
            if blade.prebend is not None:
                self.axis.line("Prebend, downwind", blade.position, blade.prebend, 0)
            if blade.sections is not None and (sweep := blade.sections.sweep) is not None:
                self.axis.line("Sweep, toward the leading edge", blade.position, sweep, 1)
            for index, (name, offset) in enumerate(centres(blade).items()):
                self.centres.line(f"{name.capitalize()} centre", blade.position, offset, index)
        self.axis.set_title("Reference axis" + ("" if self.axis.series else ": straight"))
        known = ", from the reference axis" if self.centres.series else ": none given"
        self.centres.set_title(f"Centres{known}")
