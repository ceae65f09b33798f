"""A file of targets, as an import into a project."""

from solver.blade.calibration import DIRECTIONS
from solver.core.units import format_quantity
from solver.formats.imported import Choice, Imported
from solver.formats.lab.targets import read_targets
from solver.formats.options import ImportOptions
from solver.formats.tables.text import Source


def import_targets(source: Source, options: ImportOptions, length: float | None) -> Imported:
    targets = read_targets(source, options.direction, options, length)
    found = Imported("Target moments", str(source), page="Fatigue rig")
    for direction, table in targets.tables.items():
        found.changes[f"targets.{direction}"] = table
        found.read.append(
            f"{direction.capitalize()} targets at {table.position.size} stations, up to "
            f"{format_quantity(table.amplitude.max(), 'kN m')}: {table.basis}."
        )
    if len(targets.tables) == 1:
        other = next(name for name in DIRECTIONS if name not in targets.tables)
        if other in read_targets(source, other, options, length).tables:
            names = {str(name): name.capitalize() for name in DIRECTIONS}
            found.choices.append(Choice("direction", names, next(iter(targets.tables))))
    found.assumed += targets.notes
    found.warnings += targets.warnings
    return found
