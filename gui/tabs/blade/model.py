"""The blade as it was given, and its modes."""

from gui import dialogs
from gui.page import Page
from gui.tabs.blade.modes import ModesView
from gui.tabs.blade.offsets import OffsetsView
from gui.tabs.blade.polars import PolarsView
from gui.tabs.blade.properties import PropertiesView
from gui.tabs.blade.sections import SectionTable
from gui.widgets.basics import button, label, row, show_text
from gui.widgets.campbell import CampbellPlot
from solver.blade.modes import ModeKind
from solver.core.progress import Progress
from solver.core.units import format_quantity
from solver.project.project import Project
from solver.studies.blade.modes import BladeCampbell, BladeModes, blade_campbell, blade_modes

_KINDS: tuple[ModeKind, ...] = ("flap", "edge", "torsion")
_TURBINE = ("rated_power", "rated_speed", "hub_height", "hub_radius")
_NO_BLADE = (
    "There is no mass and stiffness table yet. Open or drop a blade file, "
    "or paste a table from a spreadsheet into the section table."
)


def _modes_if_any(project: Project, _: Progress) -> BladeModes | None:
    return None if project.blade is None else blade_modes(project, count=None)


class ModelPage(Page):
    title = "Model"

    def build(self) -> None:
        self.add_form("Project", "", ["name", "seed"])
        self.notes = self.add_input(label(role="quiet"))
        self.blade_form = self.add_form("Blade", "blade")
        self.add_form("Turbine", "turbine", _TURBINE)
        self.export_button = button("Export…", self._export, "As a table or an ElastoDyn file.")
        self.open_button = button("Open a blade…", self._open, primary=True)
        self.add_footer(row(self.open_button, self.export_button))
        self.properties, self.sections = PropertiesView(), SectionTable(self.document)
        self.modes, self.campbell, self.polars = ModesView(), CampbellPlot(), PolarsView()
        self.offsets = OffsetsView()
        self.views = self.add_views(
            {
                "Properties": self.properties,
                "Offsets": self.offsets,
                "Section table": self.sections,
                "Modes": self.modes,
                "Campbell diagram": self.campbell,
                "Polars": self.polars,
            }
        )
        self.views.currentChanged.connect(lambda: self.refresh(self.project))

    def refresh(self, project: Project) -> None:
        show_text(self.notes, project.notes)
        self.export_button.setEnabled(project.blade is not None)
        self.properties.show_blade(project.blade, project.aero)
        self.sections.show_blade(project.blade)
        self.polars.show_aero(project.aero)
        structure = (project.blade, project.calibration)
        self.live("modes", structure, _modes_if_any, self._show_modes)
        if self.views.currentWidget() is self.offsets:
            self.offsets.show_blade(project.blade)
        if self.views.currentWidget() is self.campbell:
            self.live(
                "campbell",
                (structure, project.turbine),
                lambda given, _: blade_campbell(given),
                self._show_campbell,
                lambda error: self.campbell.show_nothing(f"No diagram: {error}"),
            )

    def _show_campbell(self, result: BladeCampbell) -> None:
        self.campbell.show_curves(result.rotor_speed, result.frequency, result.rated_speed)

    def _show_modes(self, result: BladeModes | None) -> None:
        self.modes.show_modes(result)
        if result is None:
            self.answer.say(_NO_BLADE)
            return
        blade, modes = result.blade, result.modes
        lowest = [
            (direction, format_quantity(modes.frequency[modes.first(direction)], "Hz"))
            for direction in _KINDS
            if direction in modes.direction
        ]
        length, mass = format_quantity(blade.length, "m"), format_quantity(blade.total_mass, "kg")
        calibrated = ", calibrated to the measurements," if self.project.calibration.active else ""
        firsts = " and ".join(
            f"a first {direction} frequency of {hz}" for direction, hz in lowest[:2]
        )
        root = " on a rigid root" if result.root_stiffness else ""
        self.answer.say(
            f"{blade.name}{calibrated} weighs {mass} and has {firsts}{root}.",
            [
                ("Length", length),
                ("Mass", mass),
                ("Centre of gravity", format_quantity(blade.centre_of_gravity, "m")),
                *((f"First {direction} mode", frequency) for direction, frequency in lowest),
                *([] if blade.has_torsion else [("Torsion", "no data")]),
                ("Sections", str(blade.position.size)),
            ],
            result.warnings,
        )

    def _open(self) -> None:
        from gui.importing.flow import import_file

        if path := dialogs.ask_open_path(self, "Open a blade"):
            import_file(self.window(), self.document, path)

    def _export(self) -> None:
        from gui.importing.flow import export_blade

        export_blade(self.window(), self.project)
