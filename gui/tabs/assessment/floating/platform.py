"""The hull, its mass, and how it floats."""

from functools import partial
from typing import Any

import numpy as np
from PySide6.QtWidgets import QGridLayout, QTabWidget, QWidget

from gui import dialogs
from gui.tabs.assessment.floating.common import NO_PLATFORM, EntryTable, FloatingPage, Options
from gui.tabs.assessment.floating.drawing import PlatformDrawing
from gui.widgets.basics import button, grid, label, show_text
from gui.widgets.table import TableWidget
from gui.widgets.table_model import Column, Rows
from solver.core.fields import setting
from solver.core.model import Model
from solver.core.units import format_quantity
from solver.offshore.platform import Member
from solver.offshore.results import RestState
from solver.offshore.settings import LARGEST_SCALE, SMALLEST_SCALE
from solver.project.project import Project
from solver.response.channels import PLATFORM_MOTIONS

_FIRST_MEMBER = Member(z1=-20, diameter1=10, z2=10, diameter2=10)
_EXTRAS = {
    "stiffness": "Stiffness [N or N m, per m or rad]",
    "damping": "Damping [N or N m, per m/s or rad/s]",
    "drag": "Drag [N or N m, per (m/s)² or (rad/s)²]",
    "preload": "Preload [N or N m]",
}


class TableOptions(Model):
    length: float = setting(
        1.0, "Length scale", "m", ge=1e-3, le=1e4, help="The ULEN of the WAMIT run to import."
    )


class ScaleOptions(Model):
    factor: float = setting(
        1.1,
        "Length factor",
        ge=SMALLEST_SCALE,
        le=LARGEST_SCALE,
        help="Scales the hull, the lines and the depth by Froude's law, and selects strip theory.",
    )


class PlatformPage(FloatingPage):
    title = "Platform"

    def build(self) -> None:
        super().build()
        self.form = self.add_form("Hull and ballast", "offshore.platform")
        self.tables_note = self.add_input(label(role="quiet"), "Potential flow")
        self.table_options = self.add_input(Options(TableOptions()))
        help = "Choose any one of a body's .1, .3 and .hst files."
        self.import_button = self.add_input(button("Import WAMIT files…", self._import, help))
        self.scale_options = self.add_input(Options(ScaleOptions()), "Resize")
        self.scale_button = self.add_input(button("Scale the platform", self._scale))
        self.side, self.above = (
            PlatformDrawing("From the side"),
            PlatformDrawing("From above", from_above=True),
        )
        self.members = EntryTable("Member", _FIRST_MEMBER, partial(self._edit, "members"))
        self.extras = {name: self._extra_table(name) for name in _EXTRAS}
        hull = self.members.under(grid(self.side, self.above))
        views = QTabWidget()
        views.addTab(hull, "Hull")
        views.addTab(self._extras_view(), "Extra loads")
        self.add_platform_view(views)

    def _extra_table(self, name: str) -> TableWidget:
        def edited(rows: Rows) -> None:
            self._edit(f"extras.{name}", np.squeeze(rows))

        return TableWidget(
            [Column(freedom.capitalize(), digits=4) for freedom in PLATFORM_MOTIONS], edited
        )

    def _extras_view(self) -> QWidget:
        view = QWidget()
        layout = QGridLayout(view)
        for index, (name, table) in enumerate(self.extras.items()):
            line, column = divmod(index, 2)
            layout.addWidget(label(_EXTRAS[name], "heading"), 2 * line, column)
            layout.addWidget(table, 2 * line + 1, column)
        return view

    def refresh(self, project: Project) -> None:
        super().refresh(project)
        platform = project.offshore.platform
        for widget in (self.import_button, self.scale_button):
            widget.setEnabled(platform is not None)
        self.members.show_entries(platform.members if platform else ())
        for name, table in self.extras.items():
            rows = np.atleast_2d(getattr(platform.extras, name)).tolist() if platform else []
            table.show_rows(
                rows, names=[x.capitalize() for x in PLATFORM_MOTIONS] if len(rows) > 1 else ()
            )
        stated = platform is not None and platform.uses_potential_flow
        self.form.show_fields(volume=stated, buoyancy_downwind=stated, buoyancy_left=stated)
        tables = platform.potential if platform else None
        note = f"{tables.source}: {tables.frequency.size} frequencies." if tables else "No tables."
        show_text(self.tables_note, note)
        self.watch_rest_state(self._show)

    def _edit(self, path: str, value: Any) -> None:
        self.document.edit("Edit the platform", {f"offshore.platform.{path}": value})

    def _import(self) -> None:
        path = dialogs.ask_open_path(
            self, "Import WAMIT files", dialogs.file_filter("WAMIT", "hull")
        )
        length = self.table_options.values.length

        def work() -> dict[str, Any]:
            from solver.formats.models.wamit import read_wamit

            return {
                "offshore.platform.potential": read_wamit(str(path), length),
                "offshore.platform.hydrodynamics": "potential",
            }

        if path:
            self.change("Import WAMIT files", work)

    def _scale(self) -> None:
        offshore, factor = self.project.offshore, self.scale_options.values.factor
        self.change("Scale the platform", lambda: {"offshore": offshore.scaled(factor)})

    def _show(self, rest: RestState | None) -> None:
        for drawing in (self.side, self.above):
            drawing.show_rest(self.project, rest)
        if rest is None:
            self.answer.say(NO_PLATFORM)
            return
        figures = [
            ("Displacement", format_quantity(rest.displacement, "t")),
            ("Platform", format_quantity(rest.platform_mass, "t")),
            ("Turbine", format_quantity(rest.turbine_mass, "t")),
        ]
        if not rest.stable:
            self.answer.say("The platform does not float upright.", figures, rest.warnings, "bad")
            return
        for index in (0, 2, 4, 5):
            period = rest.periods[index]
            text = "none" if period is None else format_quantity(period, "s", 3)
            figures.append((f"{PLATFORM_MOTIONS[index].capitalize()} period", text))
        heave, tilt = rest.offset[2], float(np.hypot(*rest.offset[3:5]))
        sentence = (
            f"At rest the platform floats {abs(heave):.2f} m {'above' if heave > 0 else 'below'} "
            f"its design draft and tilts by {np.degrees(tilt):.2f} deg."
        )
        self.answer.say(sentence, figures, rest.warnings)
