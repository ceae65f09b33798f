"""The values that an import would put into the project, as plots and as a table."""

from collections.abc import Iterable
from typing import Any

from PySide6.QtWidgets import QTabWidget

from gui.widgets.basics import row
from gui.widgets.plot import Plot
from gui.widgets.table import TableWidget
from gui.widgets.table_model import Column
from solver.aero.geometry import BladeAero
from solver.blade.table import Blade
from solver.fatigue.targets import TargetTable
from solver.formats.imported import Imported
from solver.rig.layout import Layout

_POSITION = ("Position", "m")


def reading_of(found: Imported) -> QTabWidget | None:
    """None if the import has no values along the blade."""
    targets = {
        path.rpartition(".")[2].capitalize(): value
        for path, value in found.changes.items()
        if isinstance(value, TargetTable)
    }
    layout = found.changes.get("rig.layout")
    if found.blade is not None:
        plots, values = _blade(found.blade)
    elif found.aero is not None:
        plots, values = _geometry(found.aero)
    elif targets:
        plots, values = _targets(targets)
    elif isinstance(layout, Layout):
        plots, values = [], _fixtures(layout)
    else:
        return None
    tabs = QTabWidget()
    if plots:
        tabs.addTab(row(*plots), "Plots as imported")
    tabs.addTab(values, "Values as imported")
    return tabs


def _table(columns: list[Column], *values: Iterable[Any]) -> TableWidget:
    table = TableWidget(columns)
    table.show_rows(zip(*values, strict=True))
    return table


def _blade(blade: Blade) -> tuple[list[Plot], TableWidget]:
    mass = Plot("Mass", _POSITION, ("Mass", "kg/m"))
    mass.line("Mass", blade.position, blade.mass, 0)
    stiffness = Plot("Stiffness", _POSITION, ("Stiffness", "N m²"), log_y=True)
    stiffness.line("Flap", blade.position, blade.flap_stiffness, 0)
    stiffness.line("Edge", blade.position, blade.edge_stiffness, 1)
    columns = [Column(*_POSITION), Column("Mass", "kg/m")]
    columns += [Column(f"{name} stiffness", "N m²") for name in ("Flap", "Edge")]
    values = blade.position, blade.mass, blade.flap_stiffness, blade.edge_stiffness
    return [mass, stiffness], _table(columns, *values)


def _geometry(aero: BladeAero) -> tuple[list[Plot], TableWidget]:
    plots, columns = [], [Column(*_POSITION)]
    for name, unit, values in (("Chord", "m", aero.chord), ("Twist", "deg", aero.twist)):
        plots.append(Plot(name, _POSITION, (name, unit)))
        plots[-1].line(name, aero.position, values, 0)
        columns.append(Column(name, unit))
    return plots, _table(columns, aero.position, aero.chord, aero.twist)


def _targets(tables: dict[str, TargetTable]) -> tuple[list[Plot], TableWidget]:
    plot, rows = Plot("Target amplitude", _POSITION, ("Amplitude", "kN m")), []
    for name, table in tables.items():
        plot.line(name, table.position, table.amplitude, int(name == "Edge"))
        pairs = zip(table.position, table.amplitude, strict=True)
        rows += [(name, *pair, table.cycles, table.exponent) for pair in pairs]
    columns = [Column("Direction", kind=str), Column(*_POSITION), Column("Amplitude", "kN m")]
    return [plot], _table([*columns, Column("N", digits=9), Column("m")], *zip(*rows, strict=True))


def _fixtures(layout: Layout) -> TableWidget:
    table = TableWidget([Column("Kind", kind=str), Column(*_POSITION), Column("Mass", "kg")])
    table.show_rows((each.traits.label, each.position, each.mass) for each in layout.fixtures)
    return table
