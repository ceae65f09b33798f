"""Joining the loads that were read into one target table for each direction."""

from collections.abc import Sequence

import numpy as np

from solver.blade.calibration import DIRECTIONS
from solver.blade.modes import Direction
from solver.core.errors import InputError, errors_in_file
from solver.core.provenance import Origin, Origins
from solver.core.units import format_number
from solver.fatigue.cycles import Cycles, join_cycles
from solver.fatigue.spectrum import Spectrum
from solver.fatigue.targets import DEFAULT_CYCLES, TargetTable
from solver.formats.lab.loads import meaning
from solver.formats.lab.loads.basis import Settled, settle
from solver.formats.lab.loads.counts import SHORTEST_LIFE
from solver.formats.lab.loads.reading import Loads, Reading, by_default
from solver.formats.lab.loads.repeats import ADD, LARGEST
from solver.formats.options import NeedsChoice
from solver.project.origins import TYPED


def assembled(
    loads: Sequence[Loads], name: str, reading: Reading
) -> tuple[dict[Direction, TargetTable], Origins]:
    """The tables, and their origins by path in the project. `name` stands for all the files."""
    parts = {d: found for d in DIRECTIONS if (found := [e for e in loads if e.direction == d])}
    for direction, found in parts.items():
        if found[1:] and (plain := [each for each in found if not each.cycles]):
            cause = f"contains a second {direction} target table; open one at a time"
            if len(plain) == 1:
                cause = f"has both a table and cycle counts for {direction}"
            raise InputError(cause, file=plain[-1].context.file)
    contexts = {direction: [each.context for each in found] for direction, found in parts.items()}
    exponents = settle("exponent", contexts, reading)
    cycles = settle("cycles", {d: contexts[d] for d in parts if not parts[d][0].cycles}, reading)
    tables: dict[Direction, TargetTable] = {}
    origins: Origins = {}
    for direction, found in parts.items():
        own = _joined_origins(found) | {".exponent": exponents[direction].origin}
        for each in found:
            own |= meaning.unapplied(
                direction, each.context, bool(each.cycles) or "mean" in each.columns
            )
        if found[0].cycles:
            tables[direction] = _of_counts(found, exponents[direction].value, name, reading, own)
        else:
            tables[direction] = _of_columns(found[0], cycles[direction], exponents[direction], own)
        origins |= {f"targets.{direction}{part}": origin for part, origin in own.items()}
    return tables, origins


def _joined_origins(loads: Sequence[Loads]) -> Origins:
    """Those of the first part, and every assumption. Each further file is named as a source."""
    origins: Origins = {}
    for each in loads:
        for name, origin in each.origins.items():
            if name not in origins or origin.sets_load > origins[name].sets_load:
                origins[name] = origin
    first = origins[".amplitude"]
    for number, each in enumerate(loads[1:], 2):
        origins[f":part-{number}"] = each.origins[".amplitude"]
    if loads[1:]:
        origins[".amplitude"] = first.replace(place=f"{first.place}, and {len(loads) - 1} more")
    return {".position": first} | origins


def _of_columns(loads: Loads, cycles: Settled, exponent: Settled, origins: Origins) -> TargetTable:
    factor, of_factor = meaning.included_factor(loads.direction, loads.context)
    origins |= of_factor | {".cycles": cycles.origin}
    values = {"cycles": cycles.value, "exponent": exponent.value, "factor": factor}
    with errors_in_file(loads.context.file):
        return TargetTable.model_validate(
            {"position": loads.position, "source": loads.context.name, **values, **loads.columns}
        )


def _of_counts(
    loads: Sequence[Loads], exponent: float, name: str, reading: Reading, origins: Origins
) -> TargetTable:
    """Counted cycles have no N of their own, so any will do."""
    direction, stations = loads[0].direction, dict[float, list[Cycles]]()
    for each in loads:
        for position, cycles in zip(each.position.tolist(), each.cycles, strict=True):
            _add(
                stations.setdefault(position, []),
                cycles,
                f"{direction} cycles at {position:g} m",
                each,
                reading,
            )
    joined = [join_cycles(each) for each in stations.values()]
    total = max(float(each.counts.sum()) for each in joined)
    if total < SHORTEST_LIFE and ":occurrences" not in origins:
        sentence = (
            f"The {direction} counts are taken as the whole life, although they come to only "
            f"{format_number(total)} cycles. If they are those of one record, give --occurrences."
        )
        origins[":life"] = by_default(sentence)
    given = reading.option("table_cycles")
    origins[".cycles"] = TYPED if given else Origin(kind="default")
    origins[".mean"] = origins[".spectrum"] = origins[".amplitude"]
    spectrum = Spectrum.of(list(stations), joined)
    source = f"cycle counts in {name}"
    return TargetTable.of_spectrum(spectrum, given or DEFAULT_CYCLES, exponent, source)


def _add(held: list[Cycles], cycles: Cycles, what: str, loads: Loads, reading: Reading) -> None:
    if any(all(map(np.array_equal, cycles, each)) for each in held):
        answer = reading.option("repeats")
        if answer == LARGEST:
            reading.notes.append(f"The {what} are given twice, and are counted once.")
            return
        if answer != ADD:
            choices = {LARGEST: "Count them once", ADD: "Add them together"}
            raise NeedsChoice(
                f"the same {what} are given twice", "repeats", choices, loads.context.file
            )
    held.append(cycles)
    if len(held) == 2:
        reading.warnings.append(f"Several sets of {what} were added together.")
