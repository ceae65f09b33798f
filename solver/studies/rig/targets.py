"""Setting and describing the project's targets."""

from collections.abc import Collection

import numpy as np

from solver.blade.calibration import DIRECTIONS
from solver.blade.modes import Direction
from solver.core.errors import InputError
from solver.fatigue.lifetime import LifetimeLoads
from solver.fatigue.targets import DEFAULT_CYCLES, DEFAULT_EXPONENT, TargetTable
from solver.presentation.targets import stale_text
from solver.project.project import Project, Slot
from solver.project.slots.fatigue import loads_slot


def exponents(project: Project) -> dict[Direction, float]:
    """The S-N slope of each direction."""
    tables = {direction: project.targets.given(direction) for direction in DIRECTIONS}
    return {key: table.exponent if table else DEFAULT_EXPONENT for key, table in tables.items()}


def with_tables(project: Project, tables: dict[Direction, TargetTable]) -> Project:
    return project.updated({f"targets.{direction}": table for direction, table in tables.items()})


def with_lifetime(
    project: Project,
    slot: Slot[LifetimeLoads],
    loads: LifetimeLoads,
    replacing: Collection[Direction] = DIRECTIONS,
) -> Project:
    """The project with these loads as its targets, at the N and m that it had.

    A table from another source is replaced only in the directions of `replacing`.
    """
    tables = {}
    for direction, spectrum in loads.spectra.items():
        before = project.targets.given(direction)
        if before and direction not in replacing and loads_slot(project, direction) is not slot:
            continue
        cycles = before.cycles if before else DEFAULT_CYCLES
        exponent = exponents(project)[direction]
        tables[direction] = TargetTable.of_spectrum(spectrum, cycles, exponent, loads.source)
    return with_tables(project, tables).with_result(slot, loads)


def required_targets(project: Project, direction: Direction) -> TargetTable:
    table = project.targets.for_test(direction)
    if table is None:
        raise InputError(f"there are no {direction} targets")
    return table


def targets_are_stale(project: Project, direction: Direction) -> bool:
    """Whether the table came from time series whose blade, wind or weighting has since changed."""
    slot = loads_slot(project, direction)
    return slot is not None and project.is_stale(slot)


def target_warnings(project: Project, direction: Direction) -> list[str]:
    table, slot = project.targets.given(direction), loads_slot(project, direction)
    loads = slot and project.result(slot)
    found = list(loads.warnings) if loads else []
    if targets_are_stale(project, direction):
        found.insert(0, stale_text(direction))
    if table and project.blade and table.position[-1] > project.blade.length:
        found.append(
            f"The {direction} targets extend to {table.position[-1]:g} m, beyond the "
            f"{project.blade.length:g} m blade. Positions are from the root, not the rotor axis."
        )
    if table and (rises := np.flatnonzero(table.amplitude[1:] > 1.05 * table.amplitude[:-1])).size:
        found.append(
            f"The {direction} target rises toward the tip at {table.position[rises[0] + 1]:g} m, "
            "which is unusual for a blade moment. Check that row."
        )
    if table and table.factor != 1 and project.targets.factors.enabled:
        found.append(
            f"The {direction} table included a load factor of {table.factor:.4g}, which was "
            "replaced."
        )
    return found
