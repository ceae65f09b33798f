"""Setting and describing the project's targets."""

from collections.abc import Collection, Mapping

import numpy as np

from solver.blade.calibration import DIRECTIONS
from solver.blade.modes import Direction
from solver.core.arrays import Floats
from solver.core.errors import InputError
from solver.core.provenance import Origin, Origins
from solver.core.units import format_number
from solver.fatigue.lifetime import LifetimeLoads
from solver.fatigue.plausibility import target_doubts
from solver.fatigue.targets import DEFAULT_CYCLES, DEFAULT_EXPONENT, TargetTable
from solver.presentation.targets import stale_text
from solver.project.origins import TYPED
from solver.project.project import Project, Slot
from solver.project.slots.fatigue import loads_slot
from solver.rig.strength import given_strength

_LONGEST_TEST = 5e7


def exponents(project: Project) -> dict[Direction, float]:
    """The S-N slope of each direction."""
    tables = {direction: project.targets.given(direction) for direction in DIRECTIONS}
    return {key: table.exponent if table else DEFAULT_EXPONENT for key, table in tables.items()}


def with_tables(project: Project, tables: dict[Direction, TargetTable]) -> Project:
    return project.updated({f"targets.{direction}": table for direction, table in tables.items()})


def restated(project: Project, direction: Direction, basis: Mapping[str, float]) -> Project:
    """With the `cycles` or the `exponent` that the user states for a table, assumed no longer."""
    if not basis or (table := project.targets.given(direction)) is None:
        return project
    values = {"cycles": table.cycles, "exponent": table.exponent, **basis}
    project = with_tables(project, {direction: table.restated(**values)})
    return project.stated({f"targets.{direction}.{name}": basis[name] for name in basis})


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
    origins: Origins = {}
    for direction, spectrum in loads.spectra.items():
        before = project.targets.given(direction)
        if before and direction not in replacing and loads_slot(project, direction) is not slot:
            continue
        cycles = before.cycles if before else DEFAULT_CYCLES
        exponent = exponents(project)[direction]
        tables[direction] = TargetTable.of_spectrum(spectrum, cycles, exponent, loads.source)
        if loads_slot(project, direction) is not slot:
            # What a file left open about the table that is replaced no longer applies.
            path = f"targets.{direction}"
            note = f"No m is given for the {direction} time series; {exponent:g} is assumed."
            is_stated = before and not project.origin(f"{path}.exponent").is_assumed
            assumed = Origin(kind="default", note=note, sets_load=True)
            origins[f"{path}.exponent"] = TYPED if is_stated else assumed
            project = project.updated({path: None})
    return with_tables(project, tables).with_origins(origins).with_result(slot, loads)


def required_targets(project: Project, direction: Direction) -> TargetTable:
    table = project.targets.for_test(direction)
    if table is None:
        raise InputError(f"there are no {direction} targets")
    return table


def corrected_targets(project: Project, direction: Direction, mean: Floats) -> Floats:
    """The test amplitudes about this mean. A guessed strength never lowers one."""
    table, correction = (
        required_targets(project, direction),
        project.targets.mean_correction(direction),
    )
    assert correction is not None
    guessed = ~given_strength(project.targets, direction).stated
    return np.maximum(correction.required(mean), table.amplitude * guessed)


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
    test = project.targets.for_test(direction)
    if test and test.cycles > _LONGEST_TEST:
        found.append(
            f"The {direction} test would run for {format_number(test.cycles)} cycles, which takes "
            "years. Enter fewer test cycles (--cycles), and the amplitudes are converted."
        )
    found += target_doubts(table, direction, project.blade) if table else ()
    if table and table.factor != 1 and project.targets.factors.enabled:
        found.append(
            f"The {direction} table included a load factor of {table.factor:.4g}, which was "
            "replaced."
        )
    return found
