"""The main data of the turbine models, side by side, and how to begin a comparison."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QVBoxLayout, QWidget

from gui.widgets.basics import button, label
from gui.widgets.table import TableWidget
from gui.widgets.table_model import Column
from solver.project.project import Project
from solver.studies.assessment.candidates import project_of

_STEPS = (
    "1.  Add a second turbine: from a project or an OpenFAST deck, or as a copy of this one.\n"
    "2.  A copy does not change. Edit this project's blade, turbine, platform, moorings or "
    "gearbox to see the effect of a change.\n"
    "3.  Simulate the turbines: each runs in the same wind and sea, and is scored on the "
    "indicators."
)
# A heading, the value's place in a project, and its display unit in SI.
_FACTS = (
    ("Rated power [kW]", "turbine.rated_power", 1e3),
    ("Blade length [m]", "blade.length", 1),
    ("Hub height [m]", "turbine.hub_height", 1),
    ("Nacelle mass [t]", "turbine.nacelle.mass", 1e3),
    ("Gear ratio", "turbine.drivetrain.gear_ratio", 1),
    ("Platform", "offshore.platform.name", None),
    ("Platform mass [t]", "offshore.platform.mass", 1e3),
    ("Platform's centre of mass, up [m]", "offshore.platform.centre_up", 1),
    ("Water depth [m]", "offshore.sea.depth", 1),
)
_PARTS = {
    "blade": "blade",
    "aero": "aerodynamics",
    "turbine": "turbine",
    "offshore.base": "base",
    "offshore.platform": "platform",
    "offshore.mooring": "moorings",
    "gearbox": "gearbox",
}


class TurbineModelsView(QWidget):
    def __init__(self, open_example: Callable[[], object]):
        super().__init__()
        self.table = TableWidget([])
        self.example_button = button("Open the published comparison", open_example)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 6, 0, 0)
        layout.addWidget(label(_STEPS))
        layout.addWidget(self.example_button, alignment=Qt.AlignmentFlag.AlignLeft)
        layout.addWidget(self.table, 1)

    def refresh(self, project: Project) -> None:
        turbines = project.assessment.machines
        machines = [project_of(turbine, project) for turbine in turbines]
        rows = [[_fact(each, path, unit) for each in machines] for _, path, unit in _FACTS]
        rows.append([_differences(each, machines[0]) for each in machines])
        names = [*(heading for heading, _, _ in _FACTS), "Differs from the first in"]
        self.table.show_rows(rows, [Column(turbine.name) for turbine in turbines], names=names)
        self.example_button.setVisible(len(project.assessment.turbines) < 2)


def _fact(machine: Project, path: str, unit: float | None) -> object:
    if path.startswith("offshore.") and machine.offshore.platform is None:
        return "none"
    value: object = machine
    for name in path.split("."):
        value = getattr(value, name, None)
    if value is None:
        return "from draft" if path == "offshore.platform.mass" else "not given"
    return value / unit if unit and isinstance(value, int | float) else value


def _differences(machine: Project, first: Project) -> str:
    parts = (name for at, name in _PARTS.items() if machine.value_at(at) != first.value_at(at))
    return "" if machine is first else ", ".join(parts) or "nothing"
